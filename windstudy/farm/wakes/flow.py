"""The kernel that every model shares: the wind through a farm, a block of speeds at a time.

numba compiles `min`, `max` and each form of `np.empty` as a function of its own, at a tenth of a
second each. So this code compares by hand, and makes all its arrays in one place.
"""

from typing import NamedTuple

import numpy as np

from windstudy.arrays import Floats, Ints
from windstudy.compiled import inline
from windstudy.farm.simd.lanes import WIDTH, Lanes, bits, maximum, minimum, spread
from windstudy.farm.simd.memory import Indices, load, store
from windstudy.farm.wakes import (
    FOOTPRINT_PARTS,
    SOURCE_PARTS,
    Pairs,
    Rotor,
    WakeModel,
    added_turbulence_of,
    footprint_of,
    reach_of,
    source_of,
    term_of,
    waked_of,
)
from windstudy.farm.wakes.lookup import CUT_IN, CUT_OUT, DIAMETER, STEADY, CurveTables, look_up
from windstudy.farm.wakes.pairs import Links, Ranking, find_links, measure_links, rank_turbines

_SOURCE = SOURCE_PARTS * WIDTH


class Grid(NamedTuple):
    """The flow cases in rising order, each with its place in the caller's table."""

    towards: Floats  # [direction, 2]: east and north
    number: Ints  # [direction]: its place in the caller's list
    row: Ints  # [direction]: the row of the table that it is added to
    speeds: Floats  # m/s, and then copies of the last, since a block may start at any speed
    column: Ints  # [speed]


class Farm(NamedTuple):
    """Each by turbine. A turbine's loss is added to the table of its group."""

    x: Floats
    y: Floats
    types: Ints
    hub_heights: Floats
    speed_factors: Floats  # [turbine, the caller's direction], or one column for all directions
    groups: Ints


class _Inflow(NamedTuple):
    """The free stream. Turbines of one type and speed factor are peers, and share a row here."""

    peer: Indices  # [turbine]
    leader: Indices  # [peer]: the first such turbine
    speed: Floats  # [peer, speed]
    power: Floats
    thrust: Floats


class _Span(NamedTuple):
    """Places in the list of speeds."""

    start: int  # below it no turbine has any power to lose
    stop: int  # from it on no turbine makes a wake
    steady: int  # from it on every free speed is on the steady part of its curve
    storm: int  # from it on some free speed is past cut-out


class _Scratch(NamedTuple):
    sources: Floats  # [rank, then peer; part and lane]: what `model.source` gave
    source_row: Indices  # [rank]: its own if it is waked, else its peer's
    losses: Floats  # [group, lane]
    speeds: Floats  # for `look_up`
    pieces: Indices


def fill_loss_table(
    model: WakeModel,
    tables: CurveTables,
    local_thrust: bool,
    grid: Grid,
    farm: Farm,
    table: Floats,
) -> None:
    """Add the kW lost to a table [group, row, speed]."""
    count, width = len(farm.x), np.int64(WIDTH)
    most = count * (count - 1) // 2 + WIDTH  # pages that are never touched cost nothing
    by_speed, by_turbine, index = (count, len(grid.speeds)), (count, np.int64(4)), np.uint32
    turbines, order = np.empty(by_turbine), np.empty(count, index)
    left, right = np.empty(count + WIDTH), np.empty(count + WIDTH)
    ranking = Ranking(order, np.empty(count), np.empty(by_turbine), left, right)
    footprints = np.empty((np.int64(FOOTPRINT_PARTS), most))
    links = Links(np.empty(most, index), np.empty(most, index), np.empty(count, index), footprints)
    free = np.empty(by_speed), np.empty(by_speed), np.empty(by_speed)
    inflow = _Inflow(np.empty(count, index), np.empty(count, index), free[0], free[1], free[2])
    sources, losses = np.empty((2 * count, np.int64(_SOURCE))), np.empty((len(table), width))
    source_row = np.empty(count, index)
    scratch = _Scratch(sources, source_row, losses, np.empty(2 * width), np.empty(width, index))
    if not _solve(
        model, tables, local_thrust, grid, farm, table, turbines, ranking, links, inflow, scratch
    ):
        raise ValueError("a turbine's type or group is out of range")


@inline
def _solve(
    model: WakeModel,
    tables: CurveTables,
    local_thrust: bool,
    grid: Grid,
    farm: Farm,
    table: Floats,
    turbines: Floats,
    ranking: Ranking,
    links: Links,
    inflow: _Inflow,
    scratch: _Scratch,
) -> bool:
    """Apart from the making of its arrays, so that it counts no references to them."""
    count, order = len(farm.x), ranking.turbine
    sources, source_row, losses = scratch.sources, scratch.source_row, scratch.losses
    lowest_hub = np.inf
    for turbine in range(count):
        kind, group, hub = farm.types[turbine], farm.groups[turbine], farm.hub_heights[turbine]
        if (kind < 0) | (kind >= len(tables.facts)) | (group < 0) | (group >= len(table)):
            return False
        # From the first turbine, since map coordinates would use up half the digits.
        turbines[turbine, 0] = farm.x[turbine] - farm.x[0]
        turbines[turbine, 1] = farm.y[turbine] - farm.y[0]
        turbines[turbine, 2], turbines[turbine, 3] = tables.facts[kind, DIAMETER], hub
        order[turbine] = turbine
        lowest_hub = hub if hub < lowest_hub else lowest_hub
    reach = reach_of(model, lowest_hub)

    in_order = True
    for place in range(len(grid.column)):
        in_order &= grid.column[place] == place
    factors, last = farm.speed_factors, -1
    peers, span = count, _Span(count, count, count, count)  # the first direction sets them
    for direction in range(len(grid.row)):
        row = grid.row[direction]
        column = grid.number[direction] * (factors.shape[1] > 1)
        changed = last < 0
        for turbine in range(count * (last >= 0) * (column != last)):
            changed |= factors[turbine, column] != factors[turbine, last]
        if changed:
            peers, span = _fill_inflow(inflow, farm, column, tables, grid, scratch)
        last = column

        east, north = grid.towards[direction, 0], grid.towards[direction, 1]
        rank_turbines(ranking, turbines, east, north, reach)
        linked = find_links(links, ranking, reach)
        measure_links(model, links, linked, ranking)
        for rank in range(count):
            is_waked = links.end[rank] > (links.end[rank - 1] if rank else 0)
            source_row[rank] = rank if is_waked else count + inflow.peer[order[rank]]
        first = span.start if linked else span.stop
        while first < span.stop:
            for group in range(len(table)):
                store(losses, group * WIDTH, spread(0.0))
            for peer in range(peers):
                at = peer * len(grid.speeds) + first
                speed = load(inflow.speed, at)
                rotor = Rotor(speed, speed, load(inflow.thrust, at), spread(0.0))
                _keep_source(model, rotor, sources, count + peer)
            steady = _sweep(
                model, tables, local_thrust, farm, inflow, order, links, linked, scratch, first
            )
            lanes = len(grid.column) - first
            for group in range(len(table)):
                if in_order & (lanes >= WIDTH):  # on terrain every turbine is a group
                    at = (group * table.shape[1] + row) * table.shape[2] + first
                    store(table, at, load(table, at) + load(losses, group * WIDTH))
                    continue
                for lane in range(lanes if lanes < WIDTH else WIDTH):
                    table[group, row, grid.column[first + lane]] += losses[group, lane]
            first += WIDTH
            # Faster wind now means no more thrust, so no deeper wakes, and so no loss.
            if steady and span.steady < first < span.storm:
                first = span.storm
    return True


@inline
def _sweep(
    model: WakeModel,
    tables: CurveTables,
    local_thrust: bool,
    farm: Farm,
    inflow: _Inflow,
    order: Indices,
    links: Links,
    linked: int,
    scratch: _Scratch,
    first: int,
) -> bool:
    """Solve the waked turbines in order downwind, for the block of speeds from `first`.

    Returns whether, at the block's last speed, all of them are on the steady part of their curves.
    """
    parts, sources = links.footprint, scratch.sources
    margin = spread(0.0)
    link = np.int64(0)
    while link < linked:
        rank = np.int64(links.target[link])
        end = np.int64(links.end[rank])
        total = added = spread(0.0)
        for each in range(link, end):
            # The compiler drops the loads of the parts that a model does not read.
            footprint = parts[0, each], parts[1, each], parts[2, each], parts[3, each]
            source = _source(sources, np.int64(scratch.source_row[links.source[each]]))
            total = total + term_of(model, footprint, source)
            added = maximum(added, added_turbulence_of(model, footprint, source))
        link = end

        turbine = order[rank]
        kind, at = farm.types[turbine], inflow.peer[turbine] * inflow.speed.shape[1] + first
        free = load(inflow.speed, at)
        speed = maximum(waked_of(model, free, total), 0.0)
        power, thrust = look_up(tables, kind, speed, scratch.speeds, scratch.pieces)
        if not local_thrust:
            thrust = load(inflow.thrust, at)
        _keep_source(model, Rotor(free, speed, thrust, added), sources, rank)

        loss, group = load(inflow.power, at) - power, farm.groups[turbine] * WIDTH
        store(scratch.losses, group, load(scratch.losses, group) + loss)
        margin = minimum(margin, speed - tables.facts[kind, STEADY])
    return bits(margin >= 0.0) >> (WIDTH - 1) == 1


@inline
def _source(sources: Floats, row: int | np.int64) -> tuple[Lanes, ...]:
    at = row * _SOURCE
    one, two, three = load(sources, at), load(sources, at + WIDTH), load(sources, at + 2 * WIDTH)
    return one, two, three, load(sources, at + 3 * WIDTH), load(sources, at + 4 * WIDTH)


@inline
def _keep_source(model: WakeModel, rotor: Rotor, sources: Floats, row: int | np.int64) -> None:
    for part, values in enumerate(source_of(model, rotor)):
        store(sources, row * _SOURCE + part * WIDTH, values)


@inline
def _fill_inflow(
    inflow: _Inflow, farm: Farm, column: int, tables: CurveTables, grid: Grid, scratch: _Scratch
) -> tuple[int, _Span]:
    """For one column of the speed factors. Returns the number of peers, and the speeds to solve."""
    types, factors, count = farm.types, farm.speed_factors, len(grid.column)
    peers, start, stop, steady, storm = 0, count, 0, 0, count
    for turbine in range(len(types)):
        kind, factor = types[turbine], factors[turbine, column]
        inflow.leader[peers] = turbine
        peer = peers if factors.shape[1] > 1 else 0  # on terrain no two are alike
        while peer < peers and (
            (factors[inflow.leader[peer], column] != factor) | (types[inflow.leader[peer]] != kind)
        ):
            peer += 1
        inflow.peer[turbine] = peer
        if peer < peers:
            continue
        peers += 1
        for first in range(0, len(grid.speeds), WIDTH):
            free, at = load(grid.speeds, first) * factor, peer * len(grid.speeds) + first
            power, thrust = look_up(
                tables, kind, maximum(free, 0.0), scratch.speeds, scratch.pieces
            )
            store(inflow.speed, at, free)
            store(inflow.power, at, power)
            store(inflow.thrust, at, thrust)
        for place in range(count):
            speed = inflow.speed[peer, place]
            start = place if (place < start) & (speed >= tables.facts[kind, CUT_IN]) else start
            stop = place + 1 if (place >= stop) & (inflow.thrust[peer, place] > 0) else stop
            steady = (
                place + 1 if (place >= steady) & (speed < tables.facts[kind, STEADY]) else steady
            )
            storm = place if (place < storm) & (speed > tables.facts[kind, CUT_OUT]) else storm
    return peers, _Span(start, stop, steady, storm)


def fill_single_wake(
    model: WakeModel,
    along: Floats,
    across: Floats,
    sizes: tuple[float, float, float, float],
    state: tuple[float, float],
    out: Floats,
) -> None:
    """Write one wake's deficit, as a share of the speed, and added turbulence into out[:, point].

    `sizes` are the last four fields of `Pairs`, and `state` the last two of the source's `Rotor`.
    The arrays are whole vectors long.
    """
    one, width = spread(1.0), np.int64(WIDTH)
    sources, parts = np.empty((np.int64(1), np.int64(_SOURCE))), np.empty((width, width))
    _keep_source(model, Rotor(one, one, spread(state[0]), spread(state[1])), sources, np.int64(0))
    source = _source(sources, np.int64(0))
    ends = spread(sizes[0]), spread(sizes[1]), spread(sizes[2]), spread(sizes[3])
    for first in range(0, len(along), WIDTH):
        pairs = Pairs(load(along, first), load(across, first), *ends)
        for part, values in enumerate(footprint_of(model, pairs)):
            store(parts, part * WIDTH, values)
        for lane in range(WIDTH):
            footprint = parts[0, lane], parts[1, lane], parts[2, lane], parts[3, lane]
            speed = maximum(waked_of(model, one, term_of(model, footprint, source)), 0.0)
            store(parts, 4 * WIDTH, 1.0 - speed)
            store(parts, 5 * WIDTH, added_turbulence_of(model, footprint, source))
            out[0, first + lane], out[1, first + lane] = parts[4, 0], parts[5, 0]
