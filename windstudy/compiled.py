"""The ways in which a function becomes compiled code."""

import hashlib
from collections.abc import Callable, Iterable
from pathlib import Path
from types import FunctionType, SimpleNamespace
from typing import Any, TypeVar, cast

import numba
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

Function = TypeVar("Function", bound=Callable[..., Any])


class _Unfinished(JITCodeLibrary):
    """The LLVM code of a function that only kernels call. numba would optimise it and make machine
    code of it, and then do both again in each caller, up to the kernel. Once, there, is enough."""

    def _optimize_final_module(self) -> None:
        pass

    def _optimize_functions(self, module: Any) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0

    @property
    def codegen(self) -> Any:
        """With no machine code, there is no place to put the address of its environment."""
        return SimpleNamespace(set_env=lambda name, environment: None)


class _PartCompiler(Compiler):
    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.state.library = _Unfinished(self.state.targetctx.codegen(), "part")


# Nothing calls these functions from C, and a wrapper for that would compile each a second time.
_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}
_PART_OPTIONS = {"pipeline_class": _PartCompiler, "no_cpython_wrapper": True, **_OPTIONS}
# For code that allocates nothing. Without numba's runtime, passing an array counts no references.
INLINE_OPTIONS = {"forceinline": True, "_nrt": False, **_PART_OPTIONS}


def kernel(
    *, depends_on: Iterable[Path] = (), variant: str = "", **options: Any
) -> Callable[[Function], Function]:
    """Compile on first use, and cache on disk wherever there is a place to write.

    numba notices only edits to a kernel's own file, so `depends_on` names the other source files
    or folders whose code it calls. A `variant` gets cache files of its own: two processes that
    compile different signatures into the same files at once can swap them.
    """
    options = {"nogil": True, **_OPTIONS, **options}
    suffix = "".join(f"_{part}" for part in (variant, _digest(depends_on)) if part)

    def compile_lazily(function: Function) -> Function:
        named = _renamed(function, suffix) if suffix else function
        try:
            return cast(Function, numba.njit(cache=True, **options)(named))
        except RuntimeError:  # a read-only install with no writable home
            return cast(Function, numba.njit(**options)(named))

    return compile_lazily


def step(function: Function) -> Function:
    """A part of a kernel: compiled with its caller, and plain Python when called from Python."""
    return cast(Function, numba.extending.register_jitable(**_PART_OPTIONS)(function))


def inline(function: Function) -> Function:
    """A `step` for hot loops, which costs no call. It cannot make arrays."""
    return cast(Function, numba.extending.register_jitable(**INLINE_OPTIONS)(function))


def _digest(paths: Iterable[Path]) -> str:
    files = [file for path in paths for file in sorted(path.glob("*.py")) or [path]]
    sources = b"".join(file.read_bytes() for file in files if file.is_file())
    return hashlib.sha256(sources).hexdigest()[:10] if sources else ""


def _renamed(function: Any, suffix: str) -> Any:
    """A copy under a longer name, which is what numba names its cache files by."""
    copy = FunctionType(
        function.__code__, function.__globals__, None, function.__defaults__, function.__closure__
    )
    copy.__qualname__ = function.__qualname__ + suffix
    return copy
