"""Who can wake whom in one direction. A turbine's rank is its place in the order downwind."""

from typing import NamedTuple

from windstudy.arrays import Floats
from windstudy.compiled import inline
from windstudy.farm.simd.lanes import WIDTH, bits
from windstudy.farm.simd.memory import Indices, append, fill, load, rows, store
from windstudy.farm.wakes import Pairs, Reach, WakeModel, footprint_of

# Metres. Turbines level with each other must not wake each other through rounding.
ABREAST = 1e-6


class Ranking(NamedTuple):
    turbine: Indices  # [rank]
    along: Floats  # [rank]
    placed: Floats  # [rank, 4]: along, across, diameter, hub height
    left: Floats  # [rank]: where each side of its wake's cone, drawn back, crosses along = 0
    right: Floats


class Links(NamedTuple):
    """The pairs within reach, by target and then by source."""

    source: Indices  # [link]: a rank
    target: Indices
    end: Indices  # [rank]: one past its last link as a target
    footprint: Floats  # [part, link]


@inline
def rank_turbines(
    ranking: Ranking, turbines: Floats, east: float, north: float, reach: Reach
) -> None:
    """Order the rows (x, y, diameter, hub height) for a wind that blows towards (east, north).

    The order of the last direction is nearly right, so an insertion sort is nearly free. Ties go
    by number, so that the result does not depend on which direction came before.
    """
    order, along = ranking.turbine, ranking.along
    for rank in range(len(order)):
        turbine = order[rank]
        distance = turbines[turbine, 0] * east + turbines[turbine, 1] * north
        place = rank
        while place > 0 and (
            along[place - 1] > distance
            or (along[place - 1] == distance and order[place - 1] > turbine)
        ):
            along[place], order[place] = along[place - 1], order[place - 1]
            place -= 1
        along[place], order[place] = distance, turbine
    for rank in range(len(order)):
        turbine = order[rank]
        across = turbines[turbine, 0] * north - turbines[turbine, 1] * east
        diameter = turbines[turbine, 2]
        ranking.placed[rank, 0], ranking.placed[rank, 1] = along[rank], across
        ranking.placed[rank, 2], ranking.placed[rank, 3] = diameter, turbines[turbine, 3]
        half_width = reach.source * diameter - reach.slope * along[rank]
        ranking.left[rank], ranking.right[rank] = across - half_width, across + half_width


@inline
def find_links(links: Links, ranking: Ranking, reach: Reach) -> int:
    """List the pairs within reach and return their number. Two comparisons settle each pair."""
    count = upwind = 0
    for target in range(len(ranking.turbine)):
        along, across = ranking.placed[target, 0], ranking.placed[target, 1]
        while ranking.along[upwind] < along - ABREAST:
            upwind += 1
        half_width = reach.target * ranking.placed[target, 2] + reach.slope * along
        for first in range(0, upwind, WIDTH):
            inside = bits(load(ranking.left, first) < across + half_width)
            inside &= bits(load(ranking.right, first) > across - half_width)
            inside &= (1 << (upwind - first if upwind - first < WIDTH else WIDTH)) - 1
            fill(links.target, count, target)
            count = append(links.source, count, inside, first)
        links.end[target] = count
    if count:  # the last vector is filled up with copies of a real pair
        fill(links.source, count, links.source[count - 1])
        fill(links.target, count, links.target[count - 1])
    return count


@inline
def measure_links(model: WakeModel, links: Links, count: int, ranking: Ranking) -> None:
    stride = links.footprint.shape[1]
    for first in range(0, count, WIDTH):
        along, across, diameter, height = rows(ranking.placed, links.source, first)
        target = rows(ranking.placed, links.target, first)
        pairs = Pairs(target[0] - along, target[1] - across, diameter, height, target[2], target[3])
        for part, values in enumerate(footprint_of(model, pairs)):
            store(links.footprint, part * stride + first, values)
