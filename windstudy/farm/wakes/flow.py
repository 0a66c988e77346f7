"""The kernel that every model shares: the wind through a farm, a block of speeds at a time."""

from typing import NamedTuple

import numpy as np

from windstudy.arrays import Floats, Ints
from windstudy.compiled import inline, step
from windstudy.farm.simd.lanes import WIDTH, Lanes, bits, maximum, minimum, spread
from windstudy.farm.simd.memory import Indices, load, store
from windstudy.farm.wakes.lookup import CUT_IN, CUT_OUT, DIAMETER, STEADY, CurveTables, look_up
from windstudy.farm.wakes.model import PARTS, WakeModel, reach_of, source_of, term_of, waked_of
from windstudy.farm.wakes.pairs import (
    Links,
    Ranking,
    find_links,
    measure_links,
    new_links,
    new_ranking,
    rank_turbines,
)

SPEED, POWER, THRUST = range(3)


class Grid(NamedTuple):
    """The flow cases in rising order, each with its place in the caller's table."""

    towards: Floats  # [direction, 2]: east and north
    row: Ints  # [direction]
    speeds: Floats  # m/s
    column: Ints  # [speed]


class Farm(NamedTuple):
    """Each by turbine. A turbine's loss is added to the table of its group."""

    x: Floats
    y: Floats
    types: Ints
    hub_heights: Floats
    speed_factors: Floats
    groups: Ints


class _Inflow(NamedTuple):
    """The free stream. Turbines of one type and speed factor are peers, and share a row here."""

    peer: Indices  # [turbine]
    types: Ints  # [peer]
    free: Floats  # [peer, SPEED to THRUST, speed]


class _Span(NamedTuple):
    """Places in the list of speeds."""

    start: int  # below it no turbine has any power to lose
    stop: int  # from it on no turbine makes a wake
    steady: int  # from it on every free speed is on the steady part of its curve
    storm: int  # from it on some free speed is past cut-out


class _Scratch(NamedTuple):
    sources: Floats  # [rank, then peer; part, lane]: what `model.source` gave
    source_row: Indices  # [rank]: its own if it is waked, else its peer's
    losses: Floats  # [group, lane]
    speeds: Floats  # [lane]
    pieces: Indices  # [lane]


def fill_loss_table(
    model: WakeModel,
    tables: CurveTables,
    local_thrust: bool,
    grid: Grid,
    farm: Farm,
    table: Floats,
) -> None:
    """Write the kW lost into a table [group, direction, speed] of zeros."""
    count = len(farm.x)
    turbines, lowest_hub = _turbine_rows(farm, tables, len(table))
    reach = reach_of(model, lowest_hub)
    ranking, links = new_ranking(count), new_links(count)
    scratch = _Scratch(
        np.empty((2 * count, PARTS, WIDTH)),
        np.empty(count, np.uint32),
        np.zeros((len(table), WIDTH)),
        np.empty(WIDTH),
        np.empty(WIDTH, np.uint32),
    )
    inflow = _inflow(farm, tables, grid.speeds, scratch)
    span = _span(inflow, tables, len(grid.speeds))

    for direction in range(len(grid.row)):
        east, north = grid.towards[direction, 0], grid.towards[direction, 1]
        rank_turbines(ranking, turbines, east, north, reach)
        linked = find_links(links, ranking, reach)
        measure_links(model, links, linked, ranking)
        _point_at_sources(scratch, links, ranking, inflow)
        first = span.start if linked else span.stop
        while first < span.stop:
            _start_block(model, scratch, inflow, first)
            steady = _sweep(
                model, tables, local_thrust, farm, inflow, ranking, links, linked, scratch, first
            )
            _file_losses(scratch.losses, table, grid.row[direction], grid.column, first)
            first += WIDTH
            # Faster wind now means no more thrust, so no deeper wakes, and so no loss.
            if steady and first > span.steady:
                first = max(first, span.storm)


@inline
def _sweep(
    model: WakeModel,
    tables: CurveTables,
    local_thrust: bool,
    farm: Farm,
    inflow: _Inflow,
    ranking: Ranking,
    links: Links,
    linked: int,
    scratch: _Scratch,
    first: int,
) -> bool:
    """Solve the waked turbines in order downwind, for the block of speeds from `first`.

    Returns whether, at the block's last speed, all of them are on the steady part of their curves.
    """
    margin = spread(0.0)
    link = 0
    while link < linked:
        rank = links.target[link]
        total = spread(0.0)
        for each in range(link, links.end[rank]):
            parts = links.footprint
            footprint = parts[0, each], parts[1, each], parts[2, each], parts[3, each]
            total = total + term_of(model, footprint, _source(scratch, links.source[each]))
        link = int(links.end[rank])

        turbine = ranking.turbine[rank]
        peer, type_index = inflow.peer[turbine], farm.types[turbine]
        free = _free(inflow, peer, SPEED, first)
        speed = maximum(waked_of(model, free, total), 0.0)
        power, thrust = look_up(tables, type_index, speed, scratch.speeds, scratch.pieces)
        if not local_thrust:
            thrust = _free(inflow, peer, THRUST, first)
        _keep_source(scratch, rank, source_of(model, thrust, speed, free))

        at = farm.groups[turbine] * WIDTH
        loss = _free(inflow, peer, POWER, first) - power
        store(scratch.losses, at, load(scratch.losses, at) + loss)
        margin = minimum(margin, speed - tables.facts[type_index, STEADY])
    return bits(margin >= 0.0) >> (WIDTH - 1) == 1


@inline
def _free(inflow: _Inflow, peer: int, quantity: int, first: int) -> Lanes:
    return load(inflow.free, (3 * peer + quantity) * inflow.free.shape[2] + first)


@inline
def _source(scratch: _Scratch, rank: int) -> tuple[Lanes, ...]:
    """The compiler drops the loads of the parts that a model does not read."""
    values, at = scratch.sources, scratch.source_row[rank] * PARTS * WIDTH
    first, second = load(values, at), load(values, at + WIDTH)
    return first, second, load(values, at + 2 * WIDTH), load(values, at + 3 * WIDTH)


@inline
def _keep_source(scratch: _Scratch, row: int, source: tuple[Lanes, ...]) -> None:
    for part, values in enumerate(source):
        store(scratch.sources, (row * PARTS + part) * WIDTH, values)


@inline
def _point_at_sources(scratch: _Scratch, links: Links, ranking: Ranking, inflow: _Inflow) -> None:
    count, start = len(ranking.turbine), np.uint32(0)
    for rank in range(count):
        shared = count + inflow.peer[ranking.turbine[rank]]
        scratch.source_row[rank] = rank if links.end[rank] > start else shared
        start = links.end[rank]


@inline
def _start_block(model: WakeModel, scratch: _Scratch, inflow: _Inflow, first: int) -> None:
    for peer in range(len(inflow.types)):
        free = _free(inflow, peer, SPEED, first)
        source = source_of(model, _free(inflow, peer, THRUST, first), free, free)
        _keep_source(scratch, len(inflow.peer) + peer, source)


@inline
def _file_losses(losses: Floats, table: Floats, row: int, column: Ints, first: int) -> None:
    for group in range(len(losses)):
        for lane in range(min(WIDTH, len(column) - first)):
            table[group, row, column[first + lane]] = losses[group, lane]
        store(losses, group * WIDTH, spread(0.0))


@step
def _turbine_rows(farm: Farm, tables: CurveTables, group_count: int) -> tuple[Floats, float]:
    """Rows of x, y, diameter and hub height, and the lowest hub."""
    count = len(farm.x)
    if not (
        len(farm.y) == len(farm.types) == len(farm.hub_heights) == count
        and len(farm.speed_factors) == len(farm.groups) == count
    ):
        raise ValueError("the turbines' arrays differ in length")
    turbines, lowest_hub = np.empty((count, 4)), np.inf
    for turbine in range(count):
        type_index = farm.types[turbine]
        if not (0 <= type_index < len(tables.facts) and 0 <= farm.groups[turbine] < group_count):
            raise ValueError("a turbine's type or group is out of range")
        # From the first turbine, since map coordinates would use up half the digits.
        turbines[turbine, 0] = farm.x[turbine] - farm.x[0]
        turbines[turbine, 1] = farm.y[turbine] - farm.y[0]
        turbines[turbine, 2] = tables.facts[type_index, DIAMETER]
        turbines[turbine, 3] = farm.hub_heights[turbine]
        lowest_hub = min(lowest_hub, farm.hub_heights[turbine])
    return turbines, lowest_hub


@step
def _inflow(farm: Farm, tables: CurveTables, speeds: Floats, scratch: _Scratch) -> _Inflow:
    count = len(farm.x)
    peer_of, types, factors = np.empty(count, np.uint32), np.empty(count, np.int64), np.empty(count)
    peers = 0
    for turbine in range(count):
        types[peers], factors[peers] = farm.types[turbine], farm.speed_factors[turbine]
        peer = 0
        while peer < peers and (types[peer] != types[peers] or factors[peer] != factors[peers]):
            peer += 1
        peer_of[turbine] = peer
        peers = max(peers, peer + 1)

    padded = (len(speeds) // WIDTH + 2) * WIDTH  # a block may start at any speed
    free = np.empty((peers, 3, padded))
    for peer in range(peers):
        for place in range(padded):
            free[peer, SPEED, place] = speeds[min(place, len(speeds) - 1)] * factors[peer]
        for at in range(3 * peer * padded, (3 * peer + 1) * padded, WIDTH):
            speed = maximum(load(free, at), 0.0)
            power, thrust = look_up(tables, types[peer], speed, scratch.speeds, scratch.pieces)
            store(free, at + POWER * padded, power)
            store(free, at + THRUST * padded, thrust)
    return _Inflow(peer_of, types[:peers], free)


@inline
def _span(inflow: _Inflow, tables: CurveTables, speed_count: int) -> _Span:
    start, stop, steady, storm = speed_count, 0, 0, speed_count
    for peer in range(len(inflow.types)):
        facts = tables.facts[inflow.types[peer]]
        for place in range(speed_count):
            speed = inflow.free[peer, SPEED, place]
            if speed >= facts[CUT_IN]:
                start = min(start, place)
            if inflow.free[peer, THRUST, place] > 0:
                stop = max(stop, place + 1)
            if speed < facts[STEADY]:
                steady = max(steady, place + 1)
            if speed > facts[CUT_OUT]:
                storm = min(storm, place)
    return _Span(start, stop, steady, storm)
