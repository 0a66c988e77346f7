"""Elementary functions on lanes, good to about 1e-14. The C library's take one value at a time."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils

from windstudy.arrays import Floats
from windstudy.compiled import inline
from windstudy.farm.simd.lanes import (
    DOUBLES,
    FUSED,
    INT64,
    LANES,
    WIDTH,
    Lanes,
    absolute,
    compiles_to,
    maximum,
    minimum,
    repeat,
    sqrt,
    where,
)

_LONGS = ir.VectorType(INT64, WIDTH)
_MANTISSA_BITS = 52
_LN2 = math.log(2)
# Adding this rounds a float64 to a whole number, which is then found in its lowest bits.
_ROUNDER = 1.5 * 2.0**_MANTISSA_BITS


def _emit_polynomial(builder: Any, x: Any, coefficients: Any) -> Any:
    """Estrin's scheme: its chain of dependent steps is far shorter than Horner's."""
    terms = [repeat(builder, term) for term in cgutils.unpack_tuple(builder, coefficients)]
    while len(terms) > 1:
        pairs = zip(terms[::2], terms[1::2], strict=False)
        joined = [builder.fadd(a, builder.fmul(b, x, flags=FUSED), flags=FUSED) for a, b in pairs]
        terms = joined + terms[2 * len(joined) :]
        x = builder.fmul(x, x)
    return terms[0]


@compiles_to(LANES, _emit_polynomial)
def _polynomial(x: Lanes, coefficients: tuple[float, ...]) -> Lanes:
    """The constant term comes first."""
    return np.asarray(np.polynomial.polynomial.polyval(x, coefficients))


def _emit_scaled(builder: Any, x: Any, rounded: Any) -> Any:
    exponent = builder.shl(builder.bitcast(rounded, _LONGS), _LONGS(_MANTISSA_BITS))
    return builder.bitcast(builder.add(builder.bitcast(x, _LONGS), exponent), DOUBLES)


@compiles_to(LANES, _emit_scaled)
def _scaled(x: Lanes, rounded: Lanes) -> Lanes:
    """x·2ⁿ, given n + _ROUNDER."""
    return np.ldexp(x, (rounded - _ROUNDER).astype(np.int32))


def _emit_split(builder: Any, x: Any) -> Any:
    raw = builder.bitcast(x, _LONGS)
    exponent = builder.sub(builder.lshr(raw, _LONGS(_MANTISSA_BITS)), _LONGS(1022))
    mantissa = builder.bitcast(
        builder.sub(raw, builder.shl(exponent, _LONGS(_MANTISSA_BITS))), DOUBLES
    )
    return cgutils.pack_array(builder, [mantissa, builder.sitofp(exponent, DOUBLES)])


@compiles_to(types.UniTuple(LANES, 2), _emit_split)
def _split(x: Lanes) -> tuple[Lanes, Lanes]:
    """A positive x as m·2ⁿ, with m from ½ to 1."""
    mantissa, exponent = np.frexp(x)
    return mantissa, exponent.astype(np.float64)


def _fitted(function: Callable[[Floats], Floats], degree: int, low: float, high: float) -> Any:
    """The coefficients of the polynomial through a function's values at the Chebyshev points."""
    series = np.polynomial.Chebyshev.interpolate(function, degree, domain=[low, high])
    return tuple(map(float, series.convert(kind=np.polynomial.Polynomial).coef))


def _segment_series(t: Floats) -> Floats:
    """The share of a disc in a segment t diameters high, over t^1.5: (8/π)·∫√(t(1 − t)) dt."""
    n = np.arange(60)
    binomials = np.cumprod(np.r_[1.0, (n[:-1] - 0.5) / n[1:]])
    return np.asarray(8 / np.pi * np.polynomial.polynomial.polyval(t, binomials / (n + 1.5)))


_EXP = tuple(1 / math.factorial(n) for n in range(12))
_ATANH = tuple(2 / (2 * n + 1) for n in range(9))
_SEGMENT = _fitted(_segment_series, 13, 0.0, 0.5)


@inline
def exp(x: Lanes) -> Lanes:
    """For x up to 700. Anything below −700 counts as −700."""
    x = maximum(x, -700.0)
    rounded = x * (1 / _LN2) + _ROUNDER
    return _scaled(_polynomial(x - (rounded - _ROUNDER) * _LN2, _EXP), rounded)


@inline
def log(x: Lanes) -> Lanes:
    """For positive x."""
    mantissa, exponent = _split(x)
    z = (mantissa - math.sqrt(0.5)) / (mantissa + math.sqrt(0.5))
    return z * _polynomial(z * z, _ATANH) + (exponent - 0.5) * _LN2


@inline
def segment_share(offset: Lanes) -> Lanes:
    """The share of a disc that lies beyond a line `offset` radii from its centre, either side."""
    height = 0.5 - 0.5 * minimum(absolute(offset), 1.0)
    smaller = height * sqrt(height) * _polynomial(height, _SEGMENT)
    return where(offset < 0.0, 1.0 - smaller, smaller)
