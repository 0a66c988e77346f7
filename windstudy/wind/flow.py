"""The directions and speeds at which wakes are evaluated, and each climate's weights on them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from windstudy import limits
from windstudy.arrays import Floats
from windstudy.errors import Mistake, StudyError
from windstudy.spec.base import Mistakes
from windstudy.wind.climate import Climate
from windstudy.wind.rose import even_directions

_MOST_COMMON_SECTORS = 360
_ALL_SPEEDS = np.array([0.0, 100.0])


@dataclass(frozen=True, eq=False)
class FlowGrid:
    directions: Floats  # rising, from true north
    speeds: Floats  # rising
    weights: Floats  # [climate, direction, speed]


def flow_grid(climates: Sequence[Climate], direction_step: float, edges: Floats) -> FlowGrid:
    """One grid for all climates. Those that take any speed are weighed between `edges`."""
    even, middles = _shared_directions(climates, direction_step), (edges[:-1] + edges[1:]) / 2
    own_directions = [even if c.directions is None else c.directions for c in climates]
    own_speeds = [middles if c.speeds is None else c.speeds for c in climates]
    directions = flow_directions(climates, direction_step)
    speeds = np.unique(np.concatenate(own_speeds))
    if mistakes := list(too_many_conditions(len(climates), len(directions), len(speeds))):
        raise StudyError(*mistakes)
    weights = np.zeros((len(climates), len(directions), len(speeds)))
    done: dict[int, Floats] = {}  # wake models and neighbours repeat a climate
    for table, climate, rows, columns in zip(
        weights, climates, own_directions, own_speeds, strict=True
    ):
        if done.setdefault(id(climate), table) is table:
            places = np.ix_(np.searchsorted(directions, rows), np.searchsorted(speeds, columns))
            np.add.at(table, places, climate.weights(even, edges))
        table[:] = done[id(climate)]
    return FlowGrid(directions, speeds, weights)


def flow_directions(climates: Sequence[Climate], widest_step: float) -> Floats:
    even = _shared_directions(climates, widest_step)
    own = [even if climate.directions is None else climate.directions for climate in climates]
    return np.unique(np.concatenate(own))


def direction_window(climates: Sequence[Climate], directions: Floats) -> float:
    """The degrees for which each of a grid's directions stands."""
    return 360 / len(directions) if all(c.directions is None for c in climates) else 1e-4


def _shared_directions(climates: Sequence[Climate], widest_step: float) -> Floats:
    sectors = [climate.sectors for climate in climates if climate.directions is None] or [1]
    common = math.lcm(*sectors)
    return even_directions(common if common <= _MOST_COMMON_SECTORS else max(sectors), widest_step)


def too_many_conditions(climates: int, directions: float, speeds: float) -> Mistakes:
    """For a grid of this size, counted or estimated."""
    conditions = climates * directions * speeds
    if conditions > limits.FLOW_WEIGHTS:
        yield Mistake(
            f"scenarios × directions × speeds come to about {conditions:,.0f} wind conditions, "
            f"more than the limit of {limits.FLOW_WEIGHTS:,}",
            "use fewer scenarios, or a coarser `resolution`",
            ("wind", "resolution"),
        )


def mean_speed(climate: Climate) -> float:
    speeds, probabilities = climate.speed_rule(_ALL_SPEEDS)
    return float(speeds @ probabilities)


def sector_shares(climate: Climate, sectors: int) -> Floats:
    """How often the wind comes from each of some equal sectors, the first centred on north."""
    even = even_directions(sectors, 1.0)
    directions = even if climate.directions is None else climate.directions
    shares = climate.weights(even, _ALL_SPEEDS).sum(axis=1)
    # A direction on the edge between two sectors counts half for each.
    sides = (np.floor(directions * sectors / 360 + 0.5 + nudge) for nudge in (-1e-9, 1e-9))
    totals = sum(np.bincount(side.astype(int) % sectors, shares, sectors) for side in sides)
    return np.asarray(totals / np.sum(totals))
