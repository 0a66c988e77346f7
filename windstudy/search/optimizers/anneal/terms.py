"""The goal and the limits as the annealer sees them: a sum over turbines, roads and wakes.

The unit of value is what the goal gains from the energy of one unwaked turbine.
"""

from typing import NamedTuple

import numpy as np

from windstudy.arrays import Floats, Ints, Singles
from windstudy.compiled import inline, step
from windstudy.search.optimizers.anneal.field import Field
from windstudy.search.spaces.region import Region, Spacing, apart, cell_of, foot


class Costs(NamedTuple):
    """Investment and limits. A variant is one type of turbine at one hub height."""

    prices: Floats  # [variant], on the cheapest ground
    layers: Ints  # [variant]
    ground: Floats  # [layer, cell]: what dearer ground adds; no cells where all is alike
    road_price: float  # per metre of the tree
    roads: Floats  # [piece, (x0, y0, x1, y1)] of the existing roads
    nearest_road: Ints  # [cell]
    no_road: float  # m: stands for the distance to the roads where there are none
    budget: float  # for all of the above
    ratings: Floats  # [variant], in kW
    capacity: float  # kW
    variants: int  # that a turbine may change to
    fewest: int
    most: int


class Values(NamedTuple):
    worths: Floats  # [variant, node]: clear of the farm's wakes, on the cheapest ground, no road
    money: float  # of one unit spent on ground or roads
    losses: Singles  # see `field`


class Tree(NamedTuple):
    """The shortest network of roads. Node 0 is the existing roads, and turbine j is node j + 1."""

    order: Ints  # nodes, each after its parent
    parents: Ints
    lengths: Floats  # [node]: to its parent
    reach: Floats  # [node]: room to work


@inline
def ground_cost(costs: Costs, region: Region, x: float, y: float, variant: int) -> float:
    if costs.ground.shape[1] == 0:
        return 0.0
    return costs.ground[costs.layers[variant], cell_of(region, x, y)]


@inline
def road_distance(costs: Costs, region: Region, x: float, y: float) -> float:
    """Metres to the existing roads."""
    if len(costs.roads) == 0:
        return costs.no_road
    road, k = costs.roads, costs.nearest_road[cell_of(region, x, y)]
    foot_x, foot_y = foot(x, y, road[k, 0], road[k, 1], road[k, 2], road[k, 3])
    return np.sqrt((foot_x - x) ** 2 + (foot_y - y) ** 2)


@step
def road_cost(costs: Costs, region: Region, field: Field, tree: Tree, count: int) -> float:
    """Also leaves `tree` spanning these turbines."""
    if costs.road_price == 0:
        return 0.0
    for j in range(count):
        tree.lengths[j + 1] = road_distance(costs, region, field.x[j], field.y[j])
    return costs.road_price * span(tree, field.x, field.y, count)


@inline
def tally(costs: Costs, region: Region, field: Field, count: int) -> tuple[float, float, float]:
    """The turbines' prices, what their ground adds, and their ratings."""
    price = ground = rating = 0.0
    for j in range(count):
        variant = field.variants[j]
        price += costs.prices[variant]
        ground += ground_cost(costs, region, field.x[j], field.y[j], variant)
        rating += costs.ratings[variant]
    return price, ground, rating


@inline
def excess(costs: Costs, spent: float, rating: float) -> float:
    """How far past the budget and the capacity, in turbines."""
    over_budget = max(spent - costs.budget, 0.0) / max(costs.prices[0], 1e-9)
    return over_budget + max(rating - costs.capacity, 0.0) / costs.ratings[0]


@inline
def crowded(spacing: Spacing, field: Field, count: int, x: float, y: float, variant: int) -> int:
    """A turbine that stands too close to (x, y), or -1."""
    near, reach = 0, spacing.longest * spacing.longest
    for j in range(count):  # this loop runs in vectors, and mostly spares the next
        dx, dy = x - field.x[j], y - field.y[j]
        near += dx * dx + dy * dy < reach
    for j in range(count if near else 0):
        dx, dy = x - field.x[j], y - field.y[j]
        if dx * dx + dy * dy < reach and apart(spacing, variant, field.variants[j], dx, dy) < 1:
            return j
    return -1


def empty_tree(turbines: int) -> Tree:
    return Tree(*np.zeros((2, turbines + 1), np.int64), *np.zeros((2, turbines + 1)))


@inline
def span(tree: Tree, x: Floats, y: Floats, count: int) -> float:
    """Prim's method. On entry `tree.lengths` holds each turbine's distance from node 0."""
    order, parents, lengths = tree.order, tree.parents, tree.lengths
    for node in range(count + 1):
        order[node], parents[node] = node, 0
        lengths[node] **= 2
    whole = 0.0
    for joined in range(1, count + 1):
        last, nearest, least = order[joined - 1], joined, np.inf
        for place in range(joined, count + 1):
            node = order[place]
            if last > 0:
                square = (x[node - 1] - x[last - 1]) ** 2 + (y[node - 1] - y[last - 1]) ** 2
                closer = square < lengths[node]
                parents[node] = last if closer else parents[node]
                lengths[node] = square if closer else lengths[node]
            if lengths[node] < least:
                nearest, least = place, lengths[node]
        order[joined], order[nearest] = order[nearest], order[joined]
        lengths[order[joined]] = np.sqrt(least)
        whole += np.sqrt(least)
    return whole


@inline
def span_with(
    tree: Tree, x: Floats, y: Floats, count: int, new_x: float, new_y: float, to_road: float
) -> float:
    """The length with one more turbine, `to_road` from node 0, in one pass from the leaves up.

    Of a node's two ways out, to its parent and to the newcomer, the shorter is always built. The
    longer becomes a way from the parent to the newcomer.
    """
    reach = tree.reach
    reach[0] = to_road
    for j in range(count):
        reach[j + 1] = np.sqrt((x[j] - new_x) ** 2 + (y[j] - new_y) ** 2)
    whole = 0.0
    for place in range(count, 0, -1):
        node = tree.order[place]
        parent, length = tree.parents[node], tree.lengths[node]
        whole += min(reach[node], length)
        reach[parent] = min(reach[parent], max(reach[node], length))
    return whole + reach[0]
