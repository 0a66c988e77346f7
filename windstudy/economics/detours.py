"""The shortest ways round the exclusions that block roads or cables, and roads that take them."""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from typing import Literal

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely.geometry.base import BaseGeometry

from windstudy.arrays import Bools, Floats, Ints
from windstudy.farm.site import Ground
from windstudy.farm.zones import Zone, polygons_in
from windstudy.spec.study import Study

Point = tuple[float, float]
GRAZE = 0.01  # m that a way may cut into an obstacle, so that it can follow an edge
_LINE_WIDTH = 1.0  # m on each side of an exclusion that is a line
_MOST_CORNERS = 400
_MOST_REMEMBERED = 5000
_NEAREST_PIECES = 64  # of the existing roads, that are tried from a point


def footprint(zone: Zone) -> BaseGeometry:
    """An exclusion as drawn: a setback is for towers. A point has nothing but its setback."""
    if zone.core.area:
        return zone.core
    if zone.core.length:
        return zone.core.buffer(_LINE_WIDTH, cap_style="square", join_style="mitre")
    # Its sides lie up to 0.12 % inside the circle, so that a tower on the circle has a way out.
    return zone.core.buffer(zone.radius or zone.setback, quad_segs=16)


def detours_for(study: Study, ground: Ground, what: Literal["roads", "cables"]) -> "Detours | None":
    pairs = zip(study.site.exclusions, ground.exclusions, strict=True)
    shapes = [footprint(zone) for area, zone in pairs if what in area.blocks]
    return Detours(shapely.union_all(shapes), ground.roads) if shapes else None


class Detours:
    """A visibility graph. Points are arrays by [point, (x, y)]. Where there is no way, a distance
    is infinite."""

    def __init__(self, obstacles: BaseGeometry, roads: BaseGeometry) -> None:
        self._obstacles, self._roads = obstacles, roads
        self._solid = obstacles.buffer(-GRAZE, join_style="mitre")
        self._seen: dict[Point, tuple[Floats, Floats]] = {}

    def blocked(self, starts: Floats, ends: Floats) -> Bools:
        """Whether each straight line runs into an obstacle."""
        shapely.prepare(self._solid)
        lines = shapely.linestrings(np.stack(np.broadcast_arrays(starts, ends), axis=1))
        return np.asarray(shapely.intersects(self._solid, lines), dtype=bool)

    def distances(self, points: Floats) -> Floats:
        """By [point, point]."""
        found = _apart(points[:, None], points)
        one, other = np.triu_indices(len(points), 1)
        hidden = self.blocked(points[one], points[other])
        for i, j in zip(one[hidden].tolist(), other[hidden].tolist(), strict=True):
            ways = self._from(points[i])[1] + self._from(points[j])[0]
            found[i, j] = found[j, i] = ways.min(initial=np.inf)
        return found

    def bends(self, start: Floats, end: Floats) -> list[Point]:
        """The corners on the way. There are none if it is straight, or if there is no way."""
        if not self.blocked(start[None], end[None])[0]:
            return []
        ways = self._from(start)[0][:, None] + self._graph[0] + self._from(end)[0]
        if np.isinf(ways).all():
            return []
        corner, last = divmod(int(ways.argmin()), len(ways))
        route = [corner]
        while route[-1] != last:
            route.append(int(self._graph[1][route[-1], last]))
        return [(x, y) for x, y in self._corners[route].tolist()]

    def to_road(self, point: Floats) -> tuple[float, Floats]:
        """The distance to the existing roads, and where the way joins them."""
        direct, (lengths, joints) = self._straight_to_road(point), self._corners_to_road
        ways = self._from(point)[1] + lengths
        if ways.min(initial=np.inf) < direct[0]:
            return float(ways.min()), joints[ways.argmin()]
        return direct

    def _from(self, point: Floats) -> tuple[Floats, Floats]:
        """Distances to each corner: in a straight line, and by the shortest way."""
        key = float(point[0]), float(point[1])
        if key not in self._seen:
            if len(self._seen) > _MOST_REMEMBERED:
                self._seen.clear()
            seen = np.where(
                self.blocked(point, self._corners), np.inf, _apart(point, self._corners)
            )
            visible = np.isfinite(seen)
            ways = seen[visible, None] + self._graph[0][visible]
            self._seen[key] = seen, ways.min(axis=0, initial=np.inf)
        return self._seen[key]

    @cached_property
    def _corners(self) -> Floats:
        """A shortest way bends only at convex corners. Of a very fine outline, they are those of a
        coarser one just outside it."""
        corners, tolerance = _convex_corners(self._obstacles), 0.5
        while len(corners) > _MOST_CORNERS and tolerance < 100:
            grown = self._obstacles.buffer(tolerance, join_style="mitre")
            corners, tolerance = _convex_corners(grown.simplify(tolerance)), 2 * tolerance
        return corners

    @cached_property
    def _graph(self) -> tuple[Floats, Ints]:
        """By [corner, corner]: the distance, and the next corner on the way."""
        from scipy.sparse.csgraph import dijkstra

        corners = self._corners
        lengths = _apart(corners[:, None], corners)
        for i, corner in enumerate(corners):
            hidden = i + 1 + np.flatnonzero(self.blocked(corner, corners[i + 1 :]))
            lengths[i, hidden] = lengths[hidden, i] = np.inf
        lengths, before = dijkstra(lengths, directed=False, return_predecessors=True)
        return lengths, before.T

    @cached_property
    def _pieces(self) -> Floats:
        """Of the existing roads outside the obstacles, by [end, piece, (x, y)]."""
        parts = shapely.get_parts(self._roads.difference(self._obstacles.buffer(-GRAZE / 2)))
        points, part = shapely.get_coordinates(parts, return_index=True)
        return np.array([points[:-1], points[1:]])[:, part[:-1] == part[1:]]

    def _straight_to_road(self, point: Floats) -> tuple[float, Floats]:
        first, last = self._pieces
        span = last - first
        share = ((point - first) * span).sum(axis=1) / (span**2).sum(axis=1).clip(min=1e-12)
        feet = first + share.clip(0, 1)[:, None] * span
        feet = feet[np.argsort(_apart(point, feet), kind="stable")[:_NEAREST_PIECES]]
        feet = feet[~self.blocked(point, feet)]
        return (float(_apart(point, feet[0])), feet[0]) if len(feet) else (np.inf, point)

    @cached_property
    def _corners_to_road(self) -> tuple[Floats, Floats]:
        found = [self._straight_to_road(corner) for corner in self._corners]
        return np.array([length for length, _ in found]), np.array([joint for _, joint in found])


def _apart(one: Floats, other: Floats) -> Floats:
    return np.asarray(np.linalg.norm(one - other, axis=-1))


def _convex_corners(shape: BaseGeometry) -> Floats:
    corners = [np.empty((0, 2))]
    for polygon in polygons_in(shape):
        for ring in shapely.get_rings(shapely.geometry.polygon.orient(polygon)):
            points = shapely.get_coordinates(shapely.remove_repeated_points(ring))[:-1]
            (ax, ay), (bx, by) = (
                (points - np.roll(points, 1, 0)).T,
                (np.roll(points, -1, 0) - points).T,
            )
            corners.append(points[ax * by - ay * bx > 0])
    return np.vstack(corners)


def shortest_roads(ground: Ground, detours: Detours | None, x: Floats, y: Floats) -> list[Floats]:
    """Each turbine's new road as the points that lead to it: the minimum spanning tree of the
    turbines and the existing roads (Prim, 1957). A road that has no way round goes straight, and
    one of the turbines has no road if the site has none."""
    points = np.column_stack([x, y])
    straight = np.column_stack([_apart(points[:, None], points), ground.road_distance(x, y)])
    lengths, joints = straight.copy(), {}
    if detours:
        lengths[:, :-1] = detours.distances(points)
        for i in range(0 if ground.roads.is_empty else len(x)):
            lengths[i, -1], joints[i] = detours.to_road(points[i])
    # Going through an obstacle is the last resort.
    costs = np.where(np.isinf(lengths), straight + 1e9, lengths)
    sources, least, left = np.full(len(x), -1), costs[:, -1].copy(), np.ones(len(x), dtype=bool)
    roads = [point[None] for point in points]
    for _ in points:
        i = int(np.flatnonzero(left)[least[left].argmin()])
        left[i] = False
        if np.isfinite(least[i]):
            start = points[sources[i]] if sources[i] >= 0 else joints.get(i)
            if start is None or (sources[i] < 0 and np.isinf(lengths[i, -1])):
                start = np.array(ground.nearest_on_road(x[i], y[i]))
            bends = detours.bends(start, points[i]) if detours else []
            roads[i] = np.array([start, *bends, points[i]])
        closer = left & (costs[:, i] < least)
        sources[closer], least[closer] = i, costs[closer, i]
    return roads


def length_of(path: Floats) -> float:
    return float(_apart(path[:-1], path[1:]).sum())


def crossings(paths: Sequence[ArrayLike]) -> int:
    """How many pairs of straight pieces cross. Paths that share a corner or a trench do not."""
    pieces = shapely.linestrings([piece for path in paths for piece in pairwise(np.asarray(path))])
    return int(shapely.STRtree(pieces).query(pieces, "crosses").shape[1]) // 2
