"""Arithmetic on several values at once: float64 for the wake kernels, float32 for the annealer.

A loop that numba may or may not vectorise is a poor base for a speed promise. Compiled, a `Lanes`
is one LLVM vector, which becomes whatever registers the processor has. Uncompiled, it is a numpy
array of `WIDTH` values, so the same kernels run, and can be debugged, with NUMBA_DISABLE_JIT=1.

An operation is in float32 if any of its arguments is. Those in `functions` and the reading of table
rows take float64 alone.
"""

from pathlib import Path

SIMD_SOURCE = Path(__file__).parent
