"""First layouts: skewed lattices pulled inside the site, some with a row along its edge.

Annealing from random positions stalls about 1 % lower. In a lattice, wakes fall in the lanes
between rows or on top of each other, and moves of one turbine at a time do not build that order.
"""

from collections.abc import Sequence
from typing import cast

import numpy as np
from numpy.random import Generator

from windstudy.arrays import Floats, Ints
from windstudy.compiled import step
from windstudy.search.optimizers.anneal.model import Model, appraise, find_room, model_kernel
from windstudy.search.optimizers.anneal.pointers import bare
from windstudy.search.optimizers.anneal.terms import excess, ground_cost
from windstudy.search.spaces.region import Region, cell_of

# A start is drawn from genes between 0 and 1. The first eight shape and place its lattice.
TURN, ASPECT, SKEW, ALONG, ACROSS, DENSITY, RIM_PHASE, SEAT = range(8)
RIM, COUNT, HUDDLE, VARIANT, OTHER_VARIANT, BLEND = range(8, 14)  # the same for a whole family
GENES = 14
_NONE = cast(int, np.int64(0))  # numba would compile each step once more for a Python 0
_DRIFT = np.array([0.01, 0.04, 0.04, 0.15, 0.15, 0.05, 0.2, 0.02])  # from a parent
_POINTS_PER_TURBINE = 40  # the most lattice points looked at


@step
def _variant(model: Model, genes: Floats, turbine: int) -> int:
    """Half of all starts have one variant, and the rest an even blend of two."""
    blended = (turbine * 0.618034) % 1 < genes[BLEND] - 0.5
    return int(genes[OTHER_VARIANT if blended else VARIANT] * model.costs.variants)


@step
def _count(model: Model, genes: Floats) -> int:
    """A third of all starts have as many turbines as the limits allow."""
    costs, spent, rating, most = model.costs, 0.0, 0.0, _NONE
    while most < costs.most:
        variant = _variant(model, genes, most)
        spent += costs.prices[variant] + costs.road_price * model.spacing.along[variant]
        rating += costs.ratings[variant]
        if most >= costs.fewest and excess(costs, spent, rating) > 0:
            break
        most += 1
    return min(costs.fewest + int(1.5 * genes[COUNT] * (most - costs.fewest)), most)


@step
def _lattice(region: Region, genes: Floats, cell_area: float, points: Floats) -> int:
    """Fill `points[:, :2]` with the points of a lattice over the site. Returns their number."""
    width, height = region.columns * region.cell_width, region.rows * region.cell_height
    reach = np.sqrt(width**2 + height**2) / 2
    stretch = 8.0 ** (genes[ASPECT] ** 2)
    gap, row_gap = np.sqrt(cell_area / stretch), np.sqrt(cell_area * stretch)
    cos, sin = np.cos(np.pi * genes[TURN]), np.sin(np.pi * genes[TURN])
    margin, found = 0.5 * np.sqrt(cell_area), 0
    for row in range(-int(reach / row_gap) - 2, int(reach / row_gap) + 2):
        across = (row + genes[ACROSS]) * row_gap
        shift = (genes[ALONG] + (row + genes[ACROSS]) * genes[SKEW]) % 1
        for place in range(-int(reach / gap) - 2, int(reach / gap) + 2):
            along = (place + shift) * gap
            x, y = along * cos - across * sin, along * sin + across * cos
            near = abs(x) < width / 2 + margin and abs(y) < height / 2 + margin
            if near and found < len(points):
                points[found, 0] = region.west + width / 2 + x
                points[found, 1] = region.south + height / 2 + y
                found += 1
    return found


@step
def _rank(model: Model, genes: Floats, huddled: bool, points: Floats, found: int) -> None:
    """Score the points: deep in the site or, where roads cost money, close to one seat."""
    region = model.region
    east = region.west + region.columns * region.cell_width
    north = region.south + region.rows * region.cell_height
    seat = int(genes[SEAT] * len(region.rim))
    for k in range(found):
        x, y = points[k, 0], points[k, 1]
        beyond = max(region.west - x, x - east, 0.0) + max(region.south - y, y - north, 0.0)
        depth = region.depth[cell_of(region, x, y)] - beyond
        if huddled:
            away = np.sqrt((x - region.rim[seat, 0]) ** 2 + (y - region.rim[seat, 1]) ** 2)
            extra = ground_cost(model.costs, region, x, y, 0) / model.costs.road_price
            depth = 20 * min(depth, 0.0) - away - extra
        points[k, 2] = depth


@step
def _add(model: Model, genes: Floats, count: int, x: float, y: float) -> int:
    field, variant = model.field, _variant(model, genes, count)
    room, x, y = find_room(model.region, model.spacing, field, count, x, y, variant)
    if room:
        field.x[count], field.y[count], field.variants[count] = x, y, variant
    return count + room


@step
def _lay_out(model: Model, genes: Floats, points: Floats, rng: Generator) -> int:
    """Put the start with these genes in the field. Returns its count, which may fall short."""
    region, wanted, count = model.region, _count(model, genes), _NONE
    width, height = region.columns * region.cell_width, region.rows * region.cell_height
    huddled = model.costs.road_price > 0 and genes[HUDDLE] < 0.5
    on_rim = int(wanted * (1.1 * genes[RIM] - 0.25)) if genes[RIM] > 0.5 and not huddled else 0
    for k in range(on_rim):
        point = int((k + genes[RIM_PHASE]) / on_rim * len(region.rim)) % len(region.rim)
        count = _add(model, genes, count, region.rim[point, 0], region.rim[point, 1])
    share = 0.4 + 0.7 * genes[DENSITY] if on_rim else 0.85 + genes[DENSITY]
    cell_area = share * region.area / (wanted - count)
    if huddled:
        tightest = min(model.spacing.along[0] * model.spacing.across[0], cell_area)
        cell_area = tightest * (cell_area / tightest) ** (2 * genes[HUDDLE])
    found = _lattice(region, genes, max(cell_area, 2 * width * height / len(points)), points)
    _rank(model, genes, huddled, points, found)
    for _ in range(min(found, 3 * wanted)):
        if count == wanted:
            break
        best = 0
        for k in range(found):
            best = k if points[k, 2] > points[best, 2] else best
        count = _add(model, genes, count, points[best, 0], points[best, 1])
        points[best, 2] = -np.inf
    for _ in range(4 * (wanted - count)):
        if count < wanted:
            x, y = region.west + rng.random() * width, region.south + rng.random() * height
            count = _add(model, genes, count, x, y)
    return count


def room_for_points(model: Model) -> Floats:
    return np.zeros((_POINTS_PER_TURBINE * (len(model.field.x) + 2), 3))


@model_kernel
def try_starts(
    tables: Model,
    genes: Floats,
    points: Floats,
    rng: Generator,
    placed: Floats,
    counts: Ints,
    marks: Floats,
) -> None:
    """Fill `placed[start, (x, y, variant), turbine]` and `marks[start, (value, excess)]`."""
    model = bare(tables)
    field = model.field
    for start in range(len(genes)):
        counts[start] = count = _lay_out(model, genes[start], points, rng)
        marks[start, 0], marks[start, 1] = appraise(model, count)
        for j in range(count):
            placed[start, 0, j], placed[start, 1, j] = field.x[j], field.y[j]
            placed[start, 2, j] = field.variants[j]


def families(count: int, size: int, parents: Sequence[Floats], rng: Generator) -> Floats:
    """[family, member, gene]. Half the families vary a parent, and the rest are new.

    Members differ only in their lattice, on which an unannealed start is a fair guide. What to
    build and how many to put on the rim are compared after annealing.
    """
    genes = rng.random((count, size, GENES))
    genes[:, :, RIM:] = genes[:, :1, RIM:]
    # Two turbines are in line for a wind and for its opposite, so symmetry about the centre pays.
    centred, square = rng.random((2, count)) < [[0.5], [0.25]]
    genes[centred, :, ALONG : ACROSS + 1] = np.floor(2 * genes[centred, :, ALONG : ACROSS + 1]) / 2
    genes[square, :, ASPECT : SKEW + 1] = 0
    for family in genes[: count // 2 if parents else 0]:
        parent = parents[int(rng.integers(len(parents)))]
        drift = rng.normal(size=(size, RIM)) * _DRIFT * rng.lognormal(0, 0.7, (size, 1))
        family[:, :RIM] = np.abs(parent[:RIM] + drift) % 1
        inherited = np.where(rng.random(GENES - RIM) < 0.8, parent[RIM:], family[0, RIM:])
        inherited[:2] += 0.03 * rng.normal(size=2)  # a turbine or two, on the rim and in all
        family[:, RIM:] = np.clip(inherited, 0, 0.999)
    return genes
