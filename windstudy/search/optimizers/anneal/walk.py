"""Simulated annealing: lift one turbine out, try it in several places, put it down again."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from windstudy.compiled import inline, kernel, step
from windstudy.farm.simd import SIMD_SOURCE
from windstudy.search.optimizers.anneal.field import (
    Field,
    Wakes,
    exchange,
    rebuild,
    wake_loss,
    withdraw,
)
from windstudy.search.optimizers.anneal.terms import (
    Costs,
    Tree,
    Values,
    crowded,
    excess,
    ground_cost,
    road_cost,
    road_distance,
    span_with,
    tally,
)
from windstudy.search.spaces.region import REGION_SOURCE, Region, settle

TRIES_PER_VISIT = 8  # a visit lifts one turbine
_SWEEPS_PER_REBUILD = 30
_OVERSPEND = 0.02  # over the temperature, the penalty on each turbine past a limit
_NEW_VARIANT = 0.15  # of the tries
_MOVE_TOO = 0.3  # of those
_SWAP, _BIRTH = 0.1, 0.1  # of the visits

_SOURCES = [Path(__file__).with_stem(name) for name in ("field", "terms", "walk")]
model_kernel = kernel(
    _nrt=False, no_cfunc_wrapper=True, depends_on=[*_SOURCES, SIMD_SOURCE, REGION_SOURCE]
)


class Model(NamedTuple):
    region: Region
    wakes: Wakes
    costs: Costs
    values: Values
    field: Field
    tree: Tree


class Schedule(NamedTuple):
    """Temperatures in turbines, and the bounds on the length of a move in metres."""

    hot: float
    cold: float
    shortest: float
    longest: float


@step
def appraise(model: Model, count: int) -> tuple[float, float]:
    """The value of the turbines in the field, and how far they are past the limits."""
    region, wakes, costs, values, field, tree = model
    price, ground, rating = tally(costs, region, field, count)
    works = ground + road_cost(costs, region, field, tree, count)
    value = -rebuild(wakes, values.losses, field, count) - values.money * works
    for j in range(count):
        value += values.worths[field.variants[j]]
    return value, excess(costs, price + works, rating)


@inline
def find_room(
    region: Region, costs: Costs, field: Field, count: int, x: float, y: float, variant: int
) -> tuple[bool, float, float]:
    """Bring a point inside the site and clear of its neighbours, if a push or two will do it."""
    for _ in range(1 if region.discrete else 3):
        x, y = settle(region, x, y)
        j = crowded(costs, field, count, x, y, variant)
        if j < 0:
            return True, x, y
        dx, dy = x - field.x[j] + 1e-7, y - field.y[j]
        spacing = max(costs.spacings[variant], costs.spacings[field.variants[j]]) + 1e-6
        stretch = spacing / np.sqrt(dx * dx + dy * dy + 1e-30)
        x, y = field.x[j] + dx * stretch, field.y[j] + dy * stretch
    return False, x, y


@inline
def _stride(schedule: Schedule, rng: Generator) -> tuple[float, float]:
    """Any bearing, and every scale of length equally often."""
    length = schedule.shortest * (schedule.longest / schedule.shortest) ** rng.random()
    dx, dy = rng.random() - 0.5, rng.random() - 0.5
    length /= np.sqrt(dx * dx + dy * dy + 1e-30)
    return dx * length, dy * length


@inline
def _propose(
    model: Model,
    x: float,
    y: float,
    variant: int,
    standing: bool,
    anywhere: bool,
    schedule: Schedule,
    rng: Generator,
) -> tuple[float, float, int]:
    """Another place, another variant, or both."""
    region, variants = model.region, len(model.costs.prices)
    changed = variants > 1 and rng.random() < _NEW_VARIANT
    if changed:
        variant = int(rng.random() * variants)
    if anywhere:
        x = region.west + rng.random() * region.columns * region.cell_width
        y = region.south + rng.random() * region.rows * region.cell_height
    elif not (changed and standing) or rng.random() < _MOVE_TOO:
        dx, dy = _stride(schedule, rng)
        x, y = x + dx, y + dy
    return x, y, variant


@step
def _visit(
    model: Model, count: int, turbine: int, schedule: Schedule, temperature: float, rng: Generator
) -> int:
    """Move, change or remove a turbine, or for `turbine == count` add one. Returns the count."""
    region, wakes, costs, values, field, tree = model
    standing = turbine < count
    source = turbine if standing else int(rng.random() * count)
    x, y, variant = field.x[source], field.y[source], field.variants[source]
    loss = 0.0
    if standing:
        loss = withdraw(wakes, values.losses, field, count, turbine)
        count -= 1
    price, ground, rating = tally(costs, region, field, count)
    roads = road_cost(costs, region, field, tree, count)
    penalty = _OVERSPEND / temperature
    without = -values.money * roads - penalty * excess(costs, price + ground + roads, rating)
    if count < costs.fewest:
        without = -np.inf
    value = without
    for attempt in range(0 if standing else 1, TRIES_PER_VISIT + 1):
        new_x, new_y, new_variant = x, y, variant
        if attempt > 0:  # attempt 0 values the turbine where it stood
            anywhere = not standing and attempt % 2 == 0
            new_x, new_y, new_variant = _propose(
                model, x, y, variant, standing, anywhere, schedule, rng
            )
            room, new_x, new_y = find_room(region, costs, field, count, new_x, new_y, new_variant)
            if not room or (standing and new_x == x and new_y == y and new_variant == variant):
                continue
            loss = wake_loss(wakes, values.losses, field, count, new_x, new_y, new_variant, 0)
        works = ground_cost(costs, region, new_x, new_y, new_variant)
        if costs.road_price > 0:
            way = road_distance(costs, region, new_x, new_y)
            works += costs.road_price * span_with(tree, field.x, field.y, count, new_x, new_y, way)
        spent = price + ground + works + costs.prices[new_variant]
        over = excess(costs, spent, rating + costs.ratings[new_variant])
        new_value = values.worths[new_variant] - loss - values.money * works - penalty * over
        if attempt == 0 or _accept(new_value - value, temperature, rng):
            x, y, variant, value, standing = new_x, new_y, new_variant, new_value, True
    if not standing or _accept(without - value, temperature, rng):
        return count
    exchange(wakes, values.losses, field, count, x, y, variant, 1)
    return count + 1


@inline
def _accept(gain: float, temperature: float, rng: Generator) -> bool:
    return gain >= 0 or (gain > -20 * temperature and rng.random() < np.exp(gain / temperature))


@step
def _swap(model: Model, count: int, temperature: float, rng: Generator) -> None:
    """Let two unlike turbines change places, which a budget or a capacity hardly notices."""
    region, wakes, costs, values, field, _ = model
    a, b = int(rng.random() * count), int(rng.random() * count)
    a, b = max(a, b), min(a, b)
    one, other = field.variants[a], field.variants[b]
    if one == other:
        return
    ax, ay, bx, by = field.x[a], field.y[a], field.x[b], field.y[b]
    gain = withdraw(wakes, values.losses, field, count, a)
    gain += withdraw(wakes, values.losses, field, count - 1, b)
    count -= 2
    room = max(
        crowded(costs, field, count, ax, ay, other), crowded(costs, field, count, bx, by, one)
    )
    dearer = ground_cost(costs, region, ax, ay, other) - ground_cost(costs, region, ax, ay, one)
    dearer += ground_cost(costs, region, bx, by, one) - ground_cost(costs, region, bx, by, other)
    if room < 0 and (dearer <= 0 or costs.budget == np.inf):
        gain -= exchange(wakes, values.losses, field, count, ax, ay, other, 1)
        gain -= exchange(wakes, values.losses, field, count + 1, bx, by, one, 0)
        if _accept(gain - values.money * dearer, temperature, rng):
            exchange(wakes, values.losses, field, count + 1, bx, by, one, 1)
            return
        withdraw(wakes, values.losses, field, count + 1, count)
    exchange(wakes, values.losses, field, count, ax, ay, one, 1)
    exchange(wakes, values.losses, field, count + 1, bx, by, other, 1)


@model_kernel
def walk(
    model: Model, count: int, schedule: Schedule, tries: int, rng: Generator
) -> tuple[int, float, float]:
    """Anneal the turbines in the field, at least one. Returns their count, value and excess."""
    costs, visits = model.costs, tries // TRIES_PER_VISIT
    temperature, cooling = schedule.hot, (schedule.cold / schedule.hot) ** (1 / max(visits, 1))
    until_rebuild = 0
    for _ in range(visits):
        if until_rebuild == 0:
            rebuild(model.wakes, model.values.losses, model.field, count)
            until_rebuild = _SWEEPS_PER_REBUILD * count
        until_rebuild -= 1
        temperature *= cooling
        turbine = (
            count if count < costs.most and rng.random() < _BIRTH else int(rng.random() * count)
        )
        count = _visit(model, count, turbine, schedule, temperature, rng)
        if len(costs.prices) > 1 and rng.random() < _SWAP:
            _swap(model, count, temperature, rng)
    value, over = appraise(model, count)
    return count, value, over
