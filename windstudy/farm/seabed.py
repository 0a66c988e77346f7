"""The depth of the water at any point, and where it lets a turbine stand."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from windstudy.arrays import Bools, Floats
from windstudy.farm.zones import zone_of
from windstudy.readers.rasters import Raster, cells_of
from windstudy.spec.seabed import depth_limit, grid_sign
from windstudy.spec.study import Study

_MARGIN = 0.01  # m inside a depth limit, so that a point on the area's edge passes `buildable`


class Seabed:
    def __init__(self, study: Study) -> None:
        self.depth = study.site.depth
        self.limit = depth_limit(study) or np.inf  # m
        self._grid = study.loaded.depth
        self._sign = grid_sign(study)
        zones = self.depth.zones if self.depth else ()
        diameter = study.largest_rotor
        self.zones = [
            (zone_of(zone, diameter).outline(zone.setback.metres(diameter)), zone.depth)
            for zone in zones
        ]

    def depths(self, x: Floats, y: Floats) -> Floats:
        """In metres: zero or less on land, and NaN where not known."""
        if self._grid is not None:
            return self._sign * _interpolate(self._grid, x, y)
        elsewhere = self.depth.value if self.depth else None
        depths = np.full(np.shape(x), np.nan if elsewhere is None else elsewhere)
        for shape, depth in self.zones:
            shapely.prepare(shape)
            depths[shapely.intersects_xy(shape, x, y)] = depth
        return depths

    def buildable(self, x: Floats, y: Floats) -> Bools:
        if self.depth is None:
            return np.ones(np.shape(x), dtype=bool)
        depths = self.depths(x, y)
        return (depths > 0) & (depths <= self.limit)

    def restrict(self, area: BaseGeometry) -> BaseGeometry:
        """The part of a bounded area in which the water allows a turbine."""
        if self.depth is None or area.is_empty:
            return area
        water = self.between(area.buffer(1, join_style="mitre"), 0.0, self.limit)
        return area & water.buffer(-_MARGIN, join_style="mitre")

    def between(self, area: BaseGeometry, shallow: float, deep: float) -> BaseGeometry:
        """The part of a bounded area that is deeper than `shallow`, and at most `deep`."""
        if self._grid is not None:
            return area & self._between_contours(self._grid, area, shallow, min(deep, 1e6))
        elsewhere = self.depth.value if self.depth else None
        water = area if elsewhere is not None and shallow < elsewhere <= deep else shapely.Polygon()
        for shape, depth in self.zones:
            water = water | (shape & area) if shallow < depth <= deep else water - shape
        return water

    def _between_contours(
        self, grid: Raster, area: BaseGeometry, shallow: float, deep: float
    ) -> BaseGeometry:
        from contourpy import contour_generator

        grid = grid.cropped(area.bounds)
        depths = np.ma.masked_invalid(self._sign * grid.values)
        contours = contour_generator(grid.x, grid.y, depths, corner_mask=False, quad_as_tri=True)
        patches = []
        for points, starts in zip(*contours.filled(shallow, deep), strict=True):
            outer, *holes = np.split(np.asarray(points), np.asarray(starts)[1:-1])
            patches.append(shapely.Polygon(outer, holes).buffer(0))
        return shapely.union_all(patches)


def _interpolate(grid: Raster, x: Floats, y: Floats) -> Floats:
    """Linear on the four triangles between a cell's corners and its middle. NaN off the grid.

    Unlike those of a bilinear surface its contours are straight, so `restrict` is exact.
    """
    (i, u), (j, v) = cells_of(grid.x, x), cells_of(grid.y, y)
    sw, se = grid.values[j, i], grid.values[j, i + 1]
    nw, ne = grid.values[j + 1, i], grid.values[j + 1, i + 1]
    twist = sw - se - nw + ne
    bend = (np.minimum(u, v) + np.maximum(u + v - 1, 0)) / 2  # u·v, made linear on each triangle
    return sw + (se - sw) * u + (nw - sw) * v + twist * bend
