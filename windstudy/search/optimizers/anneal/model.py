"""The surrogate as compiled code holds it, and the steps that put turbines in and take them out."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from windstudy.arrays import Floats
from windstudy.compiled import inline, kernel, step
from windstudy.farm.simd import SIMD_SOURCE
from windstudy.farm.simd.lanes import WIDTH, spread, total
from windstudy.farm.simd.memory import load, store
from windstudy.search.optimizers.anneal.field import JOINS, LEAVES, Field, Wakes, wake_loss
from windstudy.search.optimizers.anneal.loads import (
    Loads,
    Nodes,
    added_excess,
    whole_excess,
    worth_at,
)
from windstudy.search.optimizers.anneal.terms import (
    Costs,
    Tree,
    Values,
    crowded,
    excess,
    road_cost,
    tally,
)
from windstudy.search.spaces.region import REGION_SOURCE, Region, Spacing, apart, settle

# What the exact model has said of one turbine: by how much its turbulence is overstated, and the
# value that the surrogate misses for each metre that it moves from home, east and north.
CREDIT, HOME_X, HOME_Y, SLOPE_X, SLOPE_Y, TETHER = range(6)  # the last costs for each m²
CORRECTIONS = 6
_ZERO = np.float32(0)

_MODULES = ("field", "loads", "model", "pointers", "terms")
_SOURCES = [*map(Path(__file__).with_stem, _MODULES), SIMD_SOURCE, REGION_SOURCE]
model_kernel = kernel(_nrt=False, depends_on=_SOURCES)


class Model(NamedTuple):
    region: Region
    spacing: Spacing
    wakes: Wakes
    costs: Costs
    values: Values
    nodes: Nodes
    loads: Loads
    field: Field
    tree: Tree
    corrections: Floats  # [turbine, correction]


@inline
def gain_of(
    model: Model, count: int, x: float, y: float, variant: int, change: int, penalty: float
) -> float:
    """What turbine `count` adds to the first `count`, before ground and roads, with a `penalty` on
    excess loads. For `change`, see `wake_loss`."""
    own, at = model.corrections, count * CORRECTIONS
    dx, dy = x - own[at + HOME_X], y - own[at + HOME_Y]
    gain = worth_at(model.nodes, model.values.worths, x, y, variant)
    gain += own[at + SLOPE_X] * dx + own[at + SLOPE_Y] * dy - own[at + TETHER] * (dx * dx + dy * dy)
    gain -= wake_loss(model.wakes, model.values.losses, model.field, count, x, y, variant, change)
    if model.loads.lanes:
        gain -= penalty * added_excess(
            model.nodes, model.loads, model.field, count, x, y, variant, own[at + CREDIT], change
        )
    return gain


@step
def exchange(
    model: Model, count: int, x: float, y: float, variant: int, change: int, penalty: float
) -> float:
    """`gain_of`, compiled once for all callers off the hot path. None of them is `inline`, since
    numba would hand that on."""
    return gain_of(model, count, x, y, variant, change, penalty)


@step
def withdraw(model: Model, count: int, turbine: int, penalty: float) -> float:
    """Take out a turbine, which swaps numbers with the last one. Returns what it added."""
    field, directions, last = model.field, model.wakes.directions, count - 1
    x, y, variant = field.x[turbine], field.y[turbine], field.variants[turbine]
    lost = spread(_ZERO)
    for lane in range(0, directions, WIDTH):
        here, there = turbine * directions + lane, last * directions + lane
        lost = lost + load(field.lost, here)
        store(field.sums, here, load(field.sums, there))
        store(field.lost, here, load(field.lost, there))
    store(model.loads.strains, turbine * WIDTH, load(model.loads.strains, last * WIDTH))
    own = model.corrections
    for part in range(CORRECTIONS):
        here, there = turbine * CORRECTIONS + part, last * CORRECTIONS + part
        own[here], own[there] = own[there], own[here]
    field.x[turbine], field.y[turbine] = field.x[last], field.y[last]
    field.variants[turbine] = field.variants[last]
    return exchange(model, last, x, y, variant, LEAVES, penalty) - total(lost)


@step
def appraise(model: Model, count: int) -> tuple[float, float]:
    """The value of the turbines in the field, and how far they are past the limits.

    It works out the sums afresh, which also sheds rounding error.
    """
    region, costs, loads, field = model.region, model.costs, model.loads, model.field
    for lane in range(0, loads.lanes, WIDTH):
        store(loads.sums, lane, 0.0 - load(loads.limits, lane))
    price, ground, rating = tally(costs, region, field, count)
    works = ground + road_cost(costs, region, field, model.tree, count)
    value = -model.values.money * works
    for j in range(count):
        value += exchange(model, j, field.x[j], field.y[j], field.variants[j], JOINS, 0.0)
    return value, excess(costs, price + works, rating) + whole_excess(loads, count)


@inline
def find_room(
    region: Region, spacing: Spacing, field: Field, count: int, x: float, y: float, variant: int
) -> tuple[bool, float, float]:
    """Bring a point inside the site and clear of its neighbours, if a push or two will do it."""
    for _ in range(1 if region.discrete else 3):
        x, y = settle(region, x, y, variant)
        j = crowded(spacing, field, count, x, y, variant)
        if j < 0:
            return True, x, y
        dx, dy = x - field.x[j] + 1e-7, y - field.y[j]
        stretch = 1 / apart(spacing, variant, field.variants[j], dx, dy)
        stretch += 1e-6 / np.sqrt(dx * dx + dy * dy)
        x, y = field.x[j] + dx * stretch, field.y[j] + dy * stretch
    return False, x, y
