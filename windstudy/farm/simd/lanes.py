"""The `Lanes` type and its arithmetic. Each operation is its numpy meaning, then its LLVM code."""

import operator
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable
from numpy.typing import NDArray

from windstudy.arrays import Bools
from windstudy.compiled import Function

WIDTH = 8

Lanes: TypeAlias = NDArray[Any]  # of float64 or of float32
Mask: TypeAlias = Bools

DOUBLES = ir.VectorType(ir.DoubleType(), WIDTH)
INT32 = ir.IntType(32)
INT64 = ir.IntType(64)
FUSED = ("contract",)  # a·b + c may round once; nothing is reordered


class _Vector(types.Type):
    def __init__(self, name: str, element: Any) -> None:
        super().__init__(name)
        self.element = element


LANES = _Vector("Lanes", types.float64)
_SINGLE_LANES = _Vector("SingleLanes", types.float32)
_MASK = _Vector("Mask", types.boolean)


@register_model(_Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: _Vector) -> None:
        element = manager.lookup(vector.element).get_value_type()
        super().__init__(manager, vector, ir.VectorType(element, WIDTH))


def _lanes_for(arguments: Any) -> _Vector:
    """The lanes that an operation works in, from the types of its arguments."""
    held = [getattr(kind, "dtype", kind) for kind in arguments]
    return _SINGLE_LANES if _SINGLE_LANES in held or types.float32 in held else LANES


def compiles_to(result: Any, emit: Callable[..., Any]) -> Callable[[Function], Function]:
    """Give a Python function its machine code: `emit(builder, *arguments)`, of type `result`.

    An array argument arrives as the pointer to its data, and a float is copied to every lane. A
    result of `LANES` has the precision of the arguments.
    """

    def register(function: Function) -> Function:
        typer = wraps(function)(lambda *kinds: _lanes_for(kinds) if result == LANES else result)
        type_callable(function)(lambda context: typer)
        lower_builtin(function, types.VarArg(types.Any))(_lowering(emit))
        return function

    return register


def _lowering(emit: Callable[..., Any], floats: Any = types.Float) -> Callable[..., Any]:
    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        number = _lanes_for(signature.args).element

        def unwrap(kind: Any, value: Any) -> Any:
            if isinstance(kind, types.Array):
                return context.make_array(kind)(context, builder, value).data
            if isinstance(kind, floats):
                return repeat(builder, context.cast(builder, value, kind, number))
            if isinstance(kind, types.Integer):
                return context.cast(builder, value, kind, types.int64)
            return value

        value = emit(builder, *map(unwrap, signature.args, arguments))
        return context.get_dummy_value() if signature.return_type == types.none else value

    return lower


def repeat(builder: Any, scalar: Any) -> Any:
    """Emit a vector with `scalar` in every lane."""
    empty = ir.Constant(ir.VectorType(scalar.type, WIDTH), ir.Undefined)
    return shuffle(builder, builder.insert_element(empty, scalar, INT32(0)), empty, [0] * WIDTH)


def shuffle(builder: Any, first: Any, second: Any, picks: list[int]) -> Any:
    """Emit the chosen elements of two vectors laid end to end."""
    return builder.shuffle_vector(first, second, ir.VectorType(INT32, len(picks))(picks))


def _intrinsic(name: str) -> Callable[..., Any]:
    def emit(builder: Any, value: Any) -> Any:
        kind = ir.FunctionType(value.type, [value.type])
        symbol = f"llvm.{name}.v{WIDTH}{value.type.element.intrinsic_name}"
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, symbol), [value])

    return emit


def _operator(operations: list[Any], result: Any, emit: Callable[..., Any]) -> None:
    """Define a binary operator between lanes, or between lanes and a number."""

    def typer(left: Any, right: Any) -> Any:
        lanes = _lanes_for((left, right))
        if {kind for kind in (left, right) if not isinstance(kind, types.Number)} != {lanes}:
            return None
        return lanes if result == LANES else result

    for operation in operations:
        type_callable(operation)(lambda context: typer)
        for pair in ((_Vector, _Vector), (_Vector, types.Number), (types.Number, _Vector)):
            lower_builtin(operation, *pair)(_lowering(emit, floats=types.Number))


_operator([operator.add, operator.iadd], LANES, lambda b, x, y: b.fadd(x, y, flags=FUSED))
_operator([operator.sub, operator.isub], LANES, lambda b, x, y: b.fsub(x, y, flags=FUSED))
_operator([operator.mul, operator.imul], LANES, lambda b, x, y: b.fmul(x, y, flags=FUSED))
_operator([operator.truediv], LANES, lambda b, x, y: b.fdiv(x, y))
_operator([operator.lt], _MASK, lambda b, x, y: b.fcmp_ordered("<", x, y))
_operator([operator.gt], _MASK, lambda b, x, y: b.fcmp_ordered(">", x, y))
_operator([operator.ge], _MASK, lambda b, x, y: b.fcmp_ordered(">=", x, y))


@compiles_to(LANES, lambda b, x: x)
def spread(value: float | np.float32) -> Lanes:
    """One number in every lane."""
    return np.full(WIDTH, value)


@compiles_to(LANES, _intrinsic("sqrt"))
def sqrt(x: Lanes) -> Lanes:
    return np.sqrt(x)


@compiles_to(LANES, _intrinsic("fabs"))
def absolute(x: Lanes) -> Lanes:
    return np.abs(x)


@compiles_to(LANES, lambda b, x, y: b.select(b.fcmp_ordered("<", x, y), x, y))
def minimum(x: Lanes, y: Lanes | float) -> Lanes:
    return np.minimum(x, y)


@compiles_to(LANES, lambda b, x, y: b.select(b.fcmp_ordered(">", x, y), x, y))
def maximum(x: Lanes, y: Lanes | float) -> Lanes:
    return np.maximum(x, y)


@compiles_to(LANES, lambda b, mask, x, y: b.select(mask, x, y))
def where(mask: Mask, x: Lanes | float, y: Lanes | float) -> Lanes:
    return np.where(mask, x, y)


def _emit_total(builder: Any, x: Any) -> Any:
    for power in range(WIDTH.bit_length() - 1):
        x = builder.fadd(x, shuffle(builder, x, x, [lane ^ (1 << power) for lane in range(WIDTH)]))
    return builder.extract_element(x, INT32(0))


@compiles_to(types.float32, _emit_total)
def total(x: Lanes) -> float:
    """The sum of float32 lanes."""
    return float(x.sum())


@compiles_to(types.int64, lambda b, mask: b.zext(b.bitcast(mask, ir.IntType(WIDTH)), INT64))
def bits(mask: Mask) -> int:
    """A mask as an integer, with the first lane in the lowest bit. Zero if no lane is set."""
    return sum(1 << lane for lane in range(WIDTH) if mask[lane])
