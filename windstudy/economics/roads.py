"""New roads: the minimum spanning tree of the turbines and the existing roads (Prim, 1957)."""

import numpy as np

from windstudy.arrays import Floats, Ints
from windstudy.compiled import kernel
from windstudy.economics.detours import Detours, length_of, shortest_roads
from windstudy.farm.site import Ground

ROAD, ROOT = -1, -2


def road_lengths(
    ground: Ground, detours: Detours | None, x: Floats, y: Floats, starts: Ints
) -> Floats:
    """Of the new road to each turbine of some joined layouts. The straight tree is the shortest
    unless an obstacle blocks it, and only then are ways round looked for."""
    sources, lengths = road_trees(x, y, ground.road_distance(x, y), starts)
    if detours is None:
        return lengths
    points = np.column_stack([x, y])
    origins = points[sources.clip(min=0)]
    origins[sources == ROOT] = points[sources == ROOT]
    for turbine in np.flatnonzero(sources == ROAD):
        origins[turbine] = ground.nearest_on_road(x[turbine], y[turbine])
    blocked = np.logical_or.reduceat(detours.blocked(origins, points), starts)
    for own in map(slice, starts[blocked], np.append(starts[1:], len(x))[blocked]):
        lengths[own] = list(map(length_of, shortest_roads(ground, detours, x[own], y[own])))
    return lengths


@kernel()
def road_trees(x: Floats, y: Floats, to_road: Floats, starts: Ints) -> tuple[Ints, Floats]:
    """For each turbine of some joined layouts, where its road comes from and how long it is.

    It comes from another turbine, from an existing ROAD, or, where the site has none, is the
    ROOT of its tree.
    """
    source, length = np.full(len(x), ROAD), to_road.copy()
    reached = np.zeros(len(x), np.bool_)
    for design, first in enumerate(starts):
        end = starts[design + 1] if design + 1 < len(starts) else len(x)
        if np.isinf(length[first]):
            source[first], length[first] = ROOT, 0.0
        for _ in range(first, end):
            nearest = -1
            for i in range(first, end):
                if not reached[i] and (nearest < 0 or length[i] < length[nearest]):
                    nearest = i
            reached[nearest] = True
            for i in range(first, end):
                distance = np.sqrt((x[i] - x[nearest]) ** 2 + (y[i] - y[nearest]) ** 2)
                if not reached[i] and distance < length[i]:
                    source[i], length[i] = nearest, distance
    return source, length
