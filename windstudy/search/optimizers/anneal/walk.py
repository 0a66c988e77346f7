"""Simulated annealing: lift one turbine out, try it in several places, put it down again."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from windstudy.compiled import inline, step
from windstudy.search.optimizers.anneal.field import JOINS, STAYS_OUT
from windstudy.search.optimizers.anneal.model import (
    CORRECTIONS,
    Model,
    appraise,
    exchange,
    find_room,
    gain_of,
    model_kernel,
    withdraw,
)
from windstudy.search.optimizers.anneal.pointers import bare
from windstudy.search.optimizers.anneal.terms import (
    excess,
    ground_cost,
    road_cost,
    road_distance,
    span_with,
    tally,
)

TRIES_PER_VISIT = 8  # a visit lifts one turbine
_SWEEPS_PER_REBUILD = 30
_OVERSPEND = 0.02  # over the temperature, the penalty on each turbine past a budget or a capacity
_NEW_VARIANT = 0.15  # of the tries
_MOVE_TOO = 0.3  # of those
_SWAP, _BIRTH = 0.1, 0.1  # of the visits


class Schedule(NamedTuple):
    """Temperatures in turbines, and the bounds on the length of a move in metres."""

    hot: float
    cold: float
    shortest: float
    longest: float
    first_penalty: float = 100.0  # in turbines, on a load that passes its limit by as much again
    last_penalty: float = 1000.0

    def leg(self, leg: int, legs: int) -> "Schedule":
        """One of some equal parts."""
        hot, cold = (self.hot * (self.cold / self.hot) ** (k / legs) for k in (leg, leg + 1))
        rise = self.last_penalty / self.first_penalty
        first, last = (self.first_penalty * rise ** (k / legs) for k in (leg, leg + 1))
        return Schedule(*map(float, (hot, cold, self.shortest, self.longest, first, last)))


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
    region, variants = model.region, model.costs.variants
    changed = variants > 1 and rng.random() < _NEW_VARIANT
    if changed:
        variant = int(rng.random() * variants)
    if anywhere:
        x = region.west + rng.random() * region.columns * region.cell_width
        y = region.south + rng.random() * region.rows * region.cell_height
    elif not (changed and standing) or rng.random() < _MOVE_TOO:
        # Any bearing, and every scale of length equally often.
        length = schedule.shortest * (schedule.longest / schedule.shortest) ** rng.random()
        dx, dy = rng.random() - 0.5, rng.random() - 0.5
        length /= np.sqrt(dx * dx + dy * dy + 1e-30)
        x, y = x + dx * length, y + dy * length
    return x, y, variant


@step
def _visit(
    model: Model,
    count: int,
    turbine: int,
    schedule: Schedule,
    temperature: float,
    penalty: float,
    rng: Generator,
) -> int:
    """Move, change or remove a turbine, or for `turbine == count` add one. Returns the count."""
    region, costs, field, money = model.region, model.costs, model.field, model.values.money
    standing = turbine < count
    source = turbine if standing else int(rng.random() * count)
    x, y, variant = field.x[source], field.y[source], field.variants[source]
    gain = 0.0
    if standing:
        gain = withdraw(model, count, turbine, penalty)
        count -= 1
    else:
        for part in range(CORRECTIONS):
            model.corrections[count * CORRECTIONS + part] = 0.0
    price, ground, rating = tally(costs, region, field, count)
    roads = road_cost(costs, region, field, model.tree, count)
    overspend = _OVERSPEND / temperature
    without = -money * roads - overspend * excess(costs, price + ground + roads, rating)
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
            room, new_x, new_y = find_room(
                region, model.spacing, field, count, new_x, new_y, new_variant
            )
            if not room or (standing and new_x == x and new_y == y and new_variant == variant):
                continue
            gain = gain_of(model, count, new_x, new_y, new_variant, STAYS_OUT, penalty)
        works = ground_cost(costs, region, new_x, new_y, new_variant)
        if costs.road_price > 0:
            way = road_distance(costs, region, new_x, new_y)
            length = span_with(model.tree, field.x, field.y, count, new_x, new_y, way)
            works += costs.road_price * length
        spent = price + ground + works + costs.prices[new_variant]
        over = excess(costs, spent, rating + costs.ratings[new_variant])
        new_value = gain - money * works - overspend * over
        if attempt == 0 or _accept(new_value - value, temperature, rng):
            x, y, variant, value, standing = new_x, new_y, new_variant, new_value, True
    if not standing or _accept(without - value, temperature, rng):
        return count
    exchange(model, count, x, y, variant, JOINS, penalty)
    return count + 1


@inline
def _accept(gain: float, temperature: float, rng: Generator) -> bool:
    return gain >= 0 or (gain > -20 * temperature and rng.random() < np.exp(gain / temperature))


@step
def _dearer(model: Model, count: int, x: float, y: float, old: int, new: int) -> float:
    """What the ground adds for another variant in a turbine's place; infinite if it is barred."""
    region, costs = model.region, model.costs
    room, allowed_x, allowed_y = find_room(region, model.spacing, model.field, count, x, y, new)
    if not room or allowed_x != x or allowed_y != y:
        return np.inf
    return ground_cost(costs, region, x, y, new) - ground_cost(costs, region, x, y, old)


@step
def _swap(model: Model, count: int, temperature: float, penalty: float, rng: Generator) -> None:
    """Let two unlike turbines change places, which a budget or a capacity hardly notices."""
    field, rest = model.field, count - 2
    a, b = int(rng.random() * count), int(rng.random() * count)
    a, b = (a, b) if a < b else (b, a)
    one, other = field.variants[a], field.variants[b]
    if one == other:
        return
    ax, ay, bx, by = field.x[a], field.y[a], field.x[b], field.y[b]
    gain = -withdraw(model, count, b, penalty) - withdraw(model, count - 1, a, penalty)
    dearer = _dearer(model, rest, ax, ay, one, other) + _dearer(model, rest, bx, by, other, one)
    if dearer <= 0 or (dearer < np.inf and model.costs.budget == np.inf):
        gain += exchange(model, rest, ax, ay, other, JOINS, penalty)
        gain += exchange(model, rest + 1, bx, by, one, STAYS_OUT, penalty)
        if _accept(gain - model.values.money * dearer, temperature, rng):
            exchange(model, rest + 1, bx, by, one, JOINS, penalty)
            return
        withdraw(model, rest + 1, rest, penalty)
    exchange(model, rest, ax, ay, one, JOINS, penalty)
    exchange(model, rest + 1, bx, by, other, JOINS, penalty)


@model_kernel
def walk(
    tables: Model, count: int, schedule: Schedule, tries: int, rng: Generator
) -> tuple[int, float, float]:
    """Anneal the turbines in the field, at least one. Returns their count, value and excess."""
    model, visits = bare(tables), tries // TRIES_PER_VISIT
    temperature, cooling = schedule.hot, (schedule.cold / schedule.hot) ** (1 / (visits + 1))
    penalty = schedule.first_penalty
    hardening = (schedule.last_penalty / penalty) ** (1 / (visits + 1))
    while True:
        value, over = appraise(model, count)
        if visits == 0:
            return count, value, over
        for _ in range(min(visits, _SWEEPS_PER_REBUILD * count)):
            visits, temperature, penalty = visits - 1, temperature * cooling, penalty * hardening
            born = count < model.costs.most and rng.random() < _BIRTH
            turbine = count if born else int(rng.random() * count)
            count = _visit(model, count, turbine, schedule, temperature, penalty, rng)
            if model.costs.variants > 1 and rng.random() < _SWAP:
                _swap(model, count, temperature, penalty, rng)
