"""The ground: where a tower may stand, and what building there involves."""

from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from windstudy.arrays import Bools, Floats
from windstudy.farm.seabed import Seabed
from windstudy.farm.zones import polygons_in, zone_of
from windstudy.spec.study import Study


class Ground:
    def __init__(self, study: Study) -> None:
        site, diameter = study.site, study.largest_rotor
        self.boundary = [zone_of(area, diameter) for area in site.boundary]
        self.exclusions = [zone_of(area, diameter) for area in site.exclusions]
        self.soft_ground = [(zone_of(area, diameter), area.surcharge) for area in site.soft_ground]
        self.roads = shapely.MultiLineString([road.line for road in site.roads if road.line])
        self.seabed = Seabed(study)
        self.zones = [*self.boundary, *self.exclusions, *(zone for zone, _ in self.soft_ground)]

    @cached_property
    def bounds(self) -> tuple[float, float, float, float]:
        """West, south, east and north of the boundary as drawn."""
        west, south, east, north = shapely.total_bounds([z.outline(0) for z in self.boundary])
        return float(west), float(south), float(east), float(north)

    @cached_property
    def allowed(self) -> BaseGeometry:
        """Polygons, all of whose points are allowed. Arcs cost them 0.03 % of their radius."""
        inside = shapely.union_all([zone.within_setback() for zone in self.boundary])
        clear = inside.difference(shapely.union_all([z.with_setback() for z in self.exclusions]))
        if clear.is_empty:
            return clear
        return shapely.union_all(list(polygons_in(self.seabed.restrict(clear))))

    def boundary_margin(self, x: Floats, y: Floats) -> Floats:
        """Metres to spare inside the boundary and its setback; negative outside."""
        if not self.boundary:
            return np.full(len(x), np.inf)
        return np.asarray(np.max([z.inset(x, y) - z.setback for z in self.boundary], axis=0))

    def exclusion_margin(self, x: Floats, y: Floats) -> Floats:
        """Metres to spare from the nearest exclusion and its setback."""
        margin = np.full(len(x), np.inf)
        for zone in self.exclusions:
            margin = np.minimum(margin, -zone.inset(x, y) - zone.setback)
        return margin

    def allows(self, x: Floats, y: Floats) -> Bools:
        """Whether a tower may stand at each point. An edge is allowed."""
        margin = np.minimum(self.boundary_margin(x, y), self.exclusion_margin(x, y))
        return np.asarray((margin >= -1e-6) & self.seabed.buildable(x, y))

    def levels(self, x: Floats, y: Floats) -> Floats:
        """Metres above sea level; zero where the study gives no ground levels."""
        return np.zeros(np.shape(x))

    def slopes(self, x: Floats, y: Floats) -> Floats:
        """The steepest rise for each metre across."""
        return np.zeros(np.shape(x))

    @cached_property
    def _soft_shapes(self) -> list[tuple[BaseGeometry, float]]:
        return [(zone.outline(zone.setback), surcharge) for zone, surcharge in self.soft_ground]

    def surcharge(self, x: Floats, y: Floats) -> Floats:
        """The share that soft ground adds to a foundation's price at each point."""
        largest = np.zeros(len(x))
        for shape, surcharge in self._soft_shapes:
            shapely.prepare(shape)
            largest = np.maximum(largest, surcharge * shapely.intersects_xy(shape, x, y))
        return largest

    def road_distance(self, x: Floats, y: Floats) -> Floats:
        """Metres to the nearest existing road; infinite where there is none."""
        if self.roads.is_empty:
            return np.full(len(x), np.inf)
        distinct, place = np.unique(x + 1j * y, return_inverse=True)  # a search repeats points
        points = shapely.points(distinct.real, distinct.imag)
        return np.asarray(shapely.distance(self.roads, points))[place]

    def nearest_on_road(self, x: float, y: float) -> tuple[float, float]:
        east, north = shapely.shortest_line(self.roads, shapely.Point(x, y)).coords[0]
        return east, north
