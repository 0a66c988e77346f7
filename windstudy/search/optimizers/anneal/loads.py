"""What depends on the place: a turbine's worth, and its loads on the limits of a permit.

A load is a share of a limit. Those on a receiver, such as a dwelling's noise, add up over the
turbines. Those of turbulence add up at each turbine, over its neighbours, for eight wind speeds.
"""

from typing import NamedTuple

import numpy as np

from windstudy.arrays import Floats, Singles
from windstudy.compiled import inline
from windstudy.farm.simd.lanes import WIDTH, Lanes, maximum, spread, total
from windstudy.farm.simd.memory import load, store
from windstudy.search.optimizers.anneal.field import BEARINGS, Field

RINGS = 512  # of distance, out to the reach of turbulence
_SPEED_WEIGHT = 0.25  # a turbine that is past its class at one speed is so at several
_ZERO = np.float32(0)


class Nodes(NamedTuple):
    """A raster's nodes, row by row from the south-west. A table is bilinear between them."""

    west: float
    south: float
    width: float  # m between columns
    height: float
    columns: int
    rows: int


class Loads(NamedTuple):
    """Sums start at minus the limit, so whatever is above zero is excess."""

    lanes: int  # a block for the speeds, and then the receivers; zero where there are no limits
    table: Singles  # [variant, node, lane]. The first block is the neighbouring farms' turbulence.
    limits: Singles  # [lane]: about 1
    sums: Singles  # [lane]
    reach: float  # m; zero where turbulence sets no limit
    variants: int
    radial: Singles  # [source, target, ring, speed]
    angular: Singles  # [target, bearing of the source, speed]: a factor on `radial`
    strains: Singles  # [turbine, speed]: its own sums


@inline
def between(nodes: Nodes, x: float, y: float, variant: int) -> tuple[int, int, int, float, float]:
    """A table's row to the south-west of a point, the steps from it to the east and the north,
    and how far along those the point is."""
    u, v = (x - nodes.west) / nodes.width, (y - nodes.south) / nodes.height
    column, row = int(u), int(v)
    east, north = int(column + 1 < nodes.columns), int(row + 1 < nodes.rows) * nodes.columns
    return (variant * nodes.rows + row) * nodes.columns + column, east, north, u - column, v - row


@inline
def worth_at(nodes: Nodes, worths: Floats, x: float, y: float, variant: int) -> float:
    if nodes.columns * nodes.rows == 1:
        return worths[variant]
    at, east, north, u, v = between(nodes, x, y, variant)
    low = worths[at] + u * (worths[at + east] - worths[at])
    high = worths[at + north] + u * (worths[at + north + east] - worths[at + north])
    return low + v * (high - low)


@inline
def _pair_load(loads: Loads, source: int, target: int, ring: int, bearing: int) -> Lanes:
    radial = load(loads.radial, ((source * loads.variants + target) * RINGS + ring) * WIDTH)
    return radial * load(loads.angular, (target * BEARINGS + (bearing & (BEARINGS - 1))) * WIDTH)


@inline
def added_excess(
    nodes: Nodes,
    loads: Loads,
    field: Field,
    count: int,
    x: float,
    y: float,
    variant: int,
    credit: float,
    change: int,
) -> float:
    """What a turbine's being there adds to the excess, where its own limit is higher by `credit`.

    It follows `wake_loss` with the same arguments, and uses the distances which that has left.
    """
    at, east, north, u, v = between(nodes, x, y, variant)
    at, east, north = at * loads.lanes, east * loads.lanes, north * loads.lanes
    sign, grown, own = -1.0 if change < 0 else 1.0, spread(_ZERO), spread(_ZERO)
    for lane in range(0, loads.lanes, WIDTH):
        low = (1 - u) * load(loads.table, at + lane) + u * load(loads.table, at + east + lane)
        high = (1 - u) * load(loads.table, at + north + lane)
        here = (1 - v) * low + v * (high + u * load(loads.table, at + north + east + lane))
        if lane == 0:
            own = here - load(loads.limits, 0) - credit
            continue
        before = load(loads.sums, lane)
        after = before + sign * here
        grown = grown + (maximum(after, 0.0) - maximum(before, 0.0))
        if change != 0:
            store(loads.sums, lane, after)
    for j in range(count if loads.reach > 0 else 0):
        if field.squares[j] < loads.reach * loads.reach:
            ring = int(np.sqrt(field.squares[j]) * (RINGS - 1e-3) / loads.reach)
            bearing, other = field.sights[j] >> 1, field.variants[j]
            own = own + _pair_load(loads, other, variant, ring, bearing)
            before = load(loads.strains, j * WIDTH)
            after = before + sign * _pair_load(loads, variant, other, ring, bearing + BEARINGS // 2)
            grown = grown + _SPEED_WEIGHT * (maximum(after, 0.0) - maximum(before, 0.0))
            if change != 0:
                store(loads.strains, j * WIDTH, after)
    if change > 0:
        store(loads.strains, count * WIDTH, own)
    return total(sign * grown + _SPEED_WEIGHT * maximum(own, 0.0))


@inline
def whole_excess(loads: Loads, count: int) -> float:
    over = spread(_ZERO)
    for lane in range(WIDTH, loads.lanes, WIDTH):
        over = over + maximum(load(loads.sums, lane), 0.0)
    for j in range(count if loads.lanes else 0):
        over = over + _SPEED_WEIGHT * maximum(load(loads.strains, j * WIDTH), 0.0)
    return total(over)
