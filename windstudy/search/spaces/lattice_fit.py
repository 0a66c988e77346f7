"""Fitting a lattice to the site: sliding it inside, or clipping it."""

import math
from functools import cached_property

import numpy as np
import shapely
from shapely.affinity import translate
from shapely.geometry.base import BaseGeometry

from windstudy.arrays import Bools, Floats
from windstudy.farm.lattice import Parallelogram
from windstudy.farm.site import Ground

SLACK = 1e-7  # m: a tower on the edge is inside, whatever rounding does to it
# `Ground.allowed` stops short of the true edge by less than these.
FRINGE, FRINGE_OF_ARCS = 0.1, 4e-4  # m, and a share of the radius
SLIDES = 8
SAMPLED = 6  # of the towers outside, whose way back in is measured


class Fit:
    """`free` says whether the centre may move east-west and north-south."""

    def __init__(self, ground: Ground, free: tuple[bool, bool]) -> None:
        self._ground, self._free = ground, np.array(free, dtype=float)
        self.bounded = bool(ground.boundary)

    @cached_property
    def _area(self) -> BaseGeometry:
        return self._grown(SLACK)

    @cached_property
    def _with_fringe(self) -> BaseGeometry:
        zones = self._ground.boundary + self._ground.exclusions
        return self._grown(FRINGE + FRINGE_OF_ARCS * max(z.radius + z.setback for z in zones))

    def _grown(self, metres: float) -> BaseGeometry:
        area = self._ground.allowed.buffer(metres, join_style="mitre")
        shapely.prepare(area)
        return area

    @cached_property
    def bounds(self) -> Floats:
        """[(west, south), (east, north)] of where towers may stand; the origin with no boundary."""
        if not self.bounded:
            return np.zeros((2, 2))
        allowed = self._ground.allowed
        return np.reshape(self._ground.bounds if allowed.is_empty else allowed.bounds, (2, 2))

    def inside(self, x: Floats, y: Floats) -> Bools:
        """`Ground.allows`, which is slow, asked only about the towers on an edge."""
        if not self.bounded:
            return self._ground.allows(x, y)
        inside = np.asarray(shapely.intersects_xy(self._area, x, y))
        rest = np.flatnonzero(~inside)
        on_edge = rest[shapely.intersects_xy(self._with_fringe, x[rest], y[rest])]
        if len(on_edge):
            inside[on_edge] = self._ground.allows(x[on_edge], y[on_edge])
        return inside

    def slid(self, lattice: Parallelogram) -> tuple[Parallelogram, float]:
        """The lattice, moved until it fits if it can, and the metres by which it still misses."""
        x, y = lattice.positions()
        shift, miss = np.zeros(2), math.inf
        for _ in range(SLIDES):
            outside = np.flatnonzero(~self.inside(x + shift[0], y + shift[1]))
            if not len(outside):
                return lattice.moved(*shift.tolist()), 0.0
            if not self.bounded or self._area.is_empty:
                return lattice, float(len(outside))
            if len(outside) > SAMPLED:
                outside = outside[np.arange(SAMPLED) * (len(outside) - 1) // (SAMPLED - 1)]
            ways = self._ways_in(x[outside] + shift[0], y[outside] + shift[1])
            lengths = np.hypot(*ways.T)
            miss = min(miss, float(lengths.max()))
            if not self._free.any():
                break
            # A little past the edge, so that it does not creep into a corner for ever.
            shift += ways[lengths.argmax()] * self._free * 1.05
        return lattice, miss

    def _ways_in(self, x: Floats, y: Floats) -> Floats:
        lines = shapely.shortest_line(self._ground.allowed, shapely.points(x, y))
        ends = shapely.get_coordinates(lines)
        return ends[::2] - ends[1::2]

    def settled(self, lattice: Parallelogram) -> tuple[Parallelogram, float]:
        """As `slid`, but sure to find the nearest place where it fits, if there is one."""
        movable = self.bounded and self._free.any()
        shift = self._least_shift(*lattice.positions()) if movable else None
        return self.slid(lattice) if shift is None else (lattice.moved(*shift), 0.0)

    def _least_shift(self, x: Floats, y: Floats) -> tuple[float, float] | None:
        """Each tower that is still outside narrows the shifts to those that bring it in."""
        low = self.bounds[0] - (x.min(), y.min()) - SLACK
        high = self.bounds[1] - (x.max(), y.max()) + SLACK
        if (low > high).any():
            return None
        ends = low * self._free, high * self._free
        shifts = shapely.box(*low, *high) if self._free.all() else shapely.LineString(ends)
        unchecked = np.ones(len(x), dtype=bool)
        while not shifts.is_empty:
            east, north = shapely.shortest_line(shifts, shapely.Point(0, 0)).coords[0]
            outside = np.flatnonzero(unchecked & ~self.inside(x + east, y + north))
            if not len(outside):
                return east, north
            outermost = outside[np.hypot(x[outside] - x.mean(), y[outside] - y.mean()).argmax()]
            shifts &= translate(self._area, -x[outermost], -y[outermost])
            unchecked[outermost] = False
        return None

    def covering(self, lattice: Parallelogram) -> tuple[int, int]:
        """Odd numbers of rows and of turbines in a row that reach every corner of the site."""
        along, across = lattice.locate(self.bounds[[0, 0, 1, 1], 0], self.bounds[[0, 1, 0, 1], 1])
        rows = math.ceil(np.abs(across).max() / lattice.row_spacing)
        return 2 * rows + 1, 2 * math.ceil(np.abs(along).max() / lattice.spacing) + 1
