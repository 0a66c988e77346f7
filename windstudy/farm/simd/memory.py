"""Moving lanes to and from arrays.

Arrays are C-contiguous and positions count elements from the start, whatever the shape. Compiled,
nothing checks bounds; uncompiled, a position out of bounds raises.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numpy.typing import NDArray

from windstudy.arrays import Floats, Singles
from windstudy.farm.simd.lanes import (
    INT32,
    INT64,
    LANES,
    WIDTH,
    Lanes,
    compiles_to,
    repeat,
    shuffle,
)

Indices = NDArray[np.uint32]
_Row = tuple[Lanes, Lanes, Lanes, Lanes]

ROW = 4  # the values in a table row: one 256-bit load
_LANE_NUMBERS = np.arange(WIDTH)
_INTEGERS = ir.VectorType(INT32, WIDTH)


def _pointer(builder: Any, data: Any, position: Any, kind: Any) -> Any:
    return builder.bitcast(builder.gep(data, [position]), kind.as_pointer())


def _emit_load(builder: Any, data: Any, position: Any) -> Any:
    lanes = ir.VectorType(data.type.pointee, WIDTH)
    return builder.load(_pointer(builder, data, position, lanes), align=4)


@compiles_to(LANES, _emit_load)
def load(array: Floats | Singles, position: int | np.int64) -> Lanes:
    return array.reshape(-1)[position + _LANE_NUMBERS]


def _emit_store(builder: Any, data: Any, position: Any, value: Any) -> None:
    builder.store(value, _pointer(builder, data, position, value.type), align=4)


@compiles_to(types.none, _emit_store)
def store(array: Floats | Singles, position: int | np.int64, value: Lanes) -> None:
    array.reshape(-1)[position + _LANE_NUMBERS] = value


def _element(builder: Any, data: Any, position: Any) -> Any:
    return builder.zext(builder.load(builder.gep(data, [position])), INT64)


def _emit_columns(builder: Any, table: Any, starts: list[Any]) -> Any:
    """Load a row for each lane and transpose: several times as fast as four hardware gathers."""
    kind = ir.VectorType(ir.DoubleType(), ROW)
    row = [builder.load(_pointer(builder, table, start, kind), align=8) for start in starts]
    # In this order, each shuffle is one cheap instruction. `WIDTH` must be 8.
    two = [shuffle(builder, row[k], row[k + 2], list(range(8))) for k in (0, 1, 4, 5)]
    columns = []
    for column in range(ROW):
        weave = [place + column % 2 for place in (0, 8, 2, 10, 4, 12, 6, 14)]
        low, high = (shuffle(builder, two[k], two[k + 1], weave) for k in (0, 2))
        picks = [place + column // 2 * 2 for place in (0, 1, 4, 5, 8, 9, 12, 13)]
        columns.append(shuffle(builder, low, high, picks))
    return cgutils.pack_array(builder, columns)


def _emit_rows(builder: Any, table: Any, numbers: Any, position: Any) -> Any:
    places = [builder.add(position, INT64(lane)) for lane in range(WIDTH)]
    starts = [builder.mul(_element(builder, numbers, place), INT64(ROW)) for place in places]
    return _emit_columns(builder, table, starts)


@compiles_to(types.UniTuple(LANES, ROW), _emit_rows)
def rows(table: Floats, numbers: Indices, position: int) -> _Row:
    """The four columns of the table's rows `numbers[position]`, `numbers[position + 1]`, ..."""
    first, second, third, fourth = table[numbers[position + _LANE_NUMBERS]].T
    return first, second, third, fourth


def _emit_rows_at(builder: Any, table: Any, starts: Any, places: Any) -> Any:
    pairs = builder.bitcast(builder.fptosi(places, _INTEGERS), ir.VectorType(INT64, WIDTH // 2))
    lanes = []
    for k in range(WIDTH // 2):  # two lanes leave the vector at a time
        pair = builder.extract_element(pairs, INT32(k))
        lanes += [builder.and_(pair, INT64(2**32 - 1)), builder.lshr(pair, INT64(32))]
    return _emit_columns(builder, table, [_element(builder, starts, lane) for lane in lanes])


@compiles_to(types.UniTuple(LANES, ROW), _emit_rows_at)
def rows_at(table: Floats, starts: Indices, places: Lanes) -> _Row:
    """The four columns of the rows that begin at `starts[int(place)]`, for each lane's place."""
    first, second, third, fourth = table[starts[places.astype(np.int64)] // ROW].T
    return first, second, third, fourth


def _set_bits(byte: int) -> list[int]:
    return [bit for bit in range(8) if byte >> bit & 1]


def _emit_append(builder: Any, data: Any, count: Any, chosen: Any, first: Any) -> Any:
    listing = bytearray(b"".join(bytes(_set_bits(byte)).ljust(8, b"\0") for byte in range(256)))
    name = "windstudy_set_bits"
    table = builder.module.globals.get(name) or cgutils.global_constant(
        builder.module, name, cgutils.make_bytearray(listing)
    )
    start = builder.gep(table, [INT64(0), builder.mul(chosen, INT64(8))])
    eight_bytes = ir.VectorType(ir.IntType(8), WIDTH)
    lanes = builder.load(builder.bitcast(start, eight_bytes.as_pointer()), align=1)
    offset = repeat(builder, builder.trunc(first, INT32))
    numbers = builder.add(builder.zext(lanes, _INTEGERS), offset)
    builder.store(numbers, _pointer(builder, data, count, _INTEGERS), align=4)
    return builder.add(count, builder.ctpop(chosen))


@compiles_to(types.int64, _emit_append)
def append(numbers: Indices, count: int, chosen: int, first: int) -> int:
    """List `first + lane` for each lane set in `chosen`, without a branch; return the new count.

    A whole vector is written, so the places just past the new count hold `first`.
    """
    lanes = _set_bits(chosen)
    numbers[count + _LANE_NUMBERS] = first + np.array(lanes + [0] * (WIDTH - len(lanes)))
    return count + len(lanes)


def _emit_fill(builder: Any, data: Any, position: Any, number: Any) -> None:
    numbers = repeat(builder, builder.trunc(number, INT32))
    builder.store(numbers, _pointer(builder, data, position, _INTEGERS), align=4)


@compiles_to(types.none, _emit_fill)
def fill(numbers: Indices, position: int, number: int) -> None:
    """Write one number to a vector's worth of places."""
    numbers[position + _LANE_NUMBERS] = number
