"""Power and thrust at a speed in each lane, in a time that is the same for any curve."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from windstudy.arrays import Floats
from windstudy.compiled import inline
from windstudy.farm.curves import Curve
from windstudy.farm.simd.lanes import WIDTH, Lanes, bits, maximum, minimum
from windstudy.farm.simd.memory import ROW, Indices, rows, rows_at, store

_BINS = 128  # to each m/s. A power of two, so that breaks at whole and half speeds split no bin.
_SPLIT = 1e300  # marks a bin with a break inside, whose piece must be searched for
# A type's facts: m, three speeds in m/s (see `_steady_from`), and whether any piece is curved.
DIAMETER, CUT_IN, CUT_OUT, STEADY, CURVED = range(5)


class CurveTables(NamedTuple):
    """The pieces of all the types' curves, with one of zeros at either end of each."""

    bins: Indices  # [type, bin]: where its row of `straight` starts
    straight: Floats  # [piece, 4]: kW = a + b·v, Ct = c + d·v. Then, for split bins, _SPLIT.
    curved: Floats  # [piece, 4]: kW += a·v² + b·v³, Ct += c/v³; and the speed at which it ends
    facts: Floats  # [type, 5]: DIAMETER to CURVED


def curve_tables(
    diameters: Sequence[float], curves: Sequence[Curve], fixed_thrust: float | None, monotone: bool
) -> CurveTables:
    edges = np.arange(int(max(curve.cut_out for curve in curves) * _BINS) + 3) / _BINS
    total = sum(len(curve.pieces) + 2 for curve in curves)
    bins, straight, curved, facts = [], [], [], []
    first = 0
    for diameter, curve in zip(diameters, curves, strict=True):
        power = np.pad(curve.pieces, ((1, 1), (0, 0)))
        thrust = np.pad(curve.thrust_pieces, ((1, 1), (0, 0)))
        if fixed_thrust is not None:
            thrust[:] = fixed_thrust, 0, 0
        ends = np.r_[curve.breaks[:-1], np.nextafter(curve.cut_out, np.inf), np.inf]
        piece = np.searchsorted(ends, edges[:-1], side="right")
        bins.append(first + piece + total * (ends[piece] < edges[1:]))
        straight.append(np.column_stack([power[:, :2], thrust[:, :2]]))
        curved.append(np.column_stack([power[:, 2:], thrust[:, 2], ends]))
        steady = _steady_from(curve, fixed_thrust is not None) if monotone else np.inf
        facts.append([diameter, curve.cut_in, curve.cut_out, steady, curved[-1][:, :3].any()])
        first += len(ends)
    return CurveTables(
        ROW * np.array(bins, np.uint32),
        np.vstack([*straight, np.full((total, 4), _SPLIT)]),
        np.vstack(curved),
        np.array(facts, float),
    )


def _steady_from(curve: Curve, any_thrust: bool) -> float:
    """The speed from which, up to cut-out, power is constant and thrust never rises."""
    flat = (curve.pieces == [curve.pieces[-1, 0], 0, 0, 0]).all(axis=1)
    unsteady = np.flatnonzero(~(flat & (any_thrust | (curve.thrust_pieces[:, 1] <= 0))))
    return float(curve.breaks[unsteady[-1] + 1 if len(unsteady) else 0])


@inline
def look_up(
    tables: CurveTables, type_index: int, speed: Lanes, speeds: Floats, pieces: Indices
) -> tuple[Lanes, Lanes]:
    """kW, and Ct capped at 1, for speeds of zero or more. The last two arguments are scratch."""
    bins = tables.bins[type_index]
    place = minimum(speed * _BINS, len(bins) - 1.0)
    a, b, c, d = rows_at(tables.straight, bins, place)
    is_curved = tables.facts[type_index, CURVED] > 0
    if bits(a >= _SPLIT):
        _find_pieces(tables, bins, speed, place, speeds, pieces)
        a, b, c, d = rows(tables.straight, pieces, 0)
        if is_curved:
            a, c = _bend(a, c, speed, rows(tables.curved, pieces, 0))
    elif is_curved:
        a, c = _bend(a, c, speed, rows_at(tables.curved, bins, place))
    return a + b * speed, minimum(maximum(c + d * speed, 0.0), 1.0)


@inline
def _bend(power: Lanes, thrust: Lanes, speed: Lanes, row: tuple[Lanes, ...]) -> tuple[Lanes, Lanes]:
    square = speed * speed
    cube = maximum(square * speed, 1e-30)
    return power + square * (row[0] + row[1] * speed), thrust + row[2] / cube


@inline
def _find_pieces(
    tables: CurveTables, bins: Indices, speed: Lanes, place: Lanes, speeds: Floats, pieces: Indices
) -> None:
    store(speeds, 0, speed)
    store(speeds, WIDTH, place)
    total = len(tables.curved)
    for lane in range(WIDTH):
        piece = np.int64(bins[np.int64(speeds[WIDTH + lane])]) // ROW
        piece -= total * (piece >= total)
        while speeds[lane] >= tables.curved[piece, 3]:
            piece += 1
        pieces[lane] = piece
