"""The ground: where a tower may stand, and what building there involves."""

from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from windstudy.arrays import Bools, Floats
from windstudy.farm.seabed import Seabed
from windstudy.farm.zones import polygons_in, zone_of
from windstudy.readers.rasters import Raster
from windstudy.readers.wind_fields import GridLayer, nearest_of
from windstudy.spec.study import Study
from windstudy.wind.resource import resource_of

_MARGIN = 0.01  # m inside a grid's edge, so that a point on the allowed area's edge is `known`
_MOST_SLOPE_CELLS = 250_000


class Ground:
    def __init__(self, study: Study) -> None:
        site, diameter = study.site, study.largest_rotor
        self.boundary = [zone_of(area, diameter) for area in site.boundary]
        self.exclusions = [zone_of(area, diameter) for area in site.exclusions]
        self.soft_ground = [(zone_of(area, diameter), area.surcharge) for area in site.soft_ground]
        self.roads = shapely.MultiLineString([road.line for road in site.roads if road.line])
        self.seabed = Seabed(study)
        self._study, self._resource = study, resource_of(study)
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
        return shapely.union_all(
            list(polygons_in(self.without_blanks(self.seabed.restrict(clear))))
        )

    @cached_property
    def landmarks(self) -> Floats:
        """[point, 2]: the corners of `bounds` and any given turbines. Either may be missing."""
        points = [(one.x, one.y) for one in getattr(self._study.design, "turbines", ())]
        return np.reshape([*np.ravel(points), *(self.bounds if self.boundary else ())], (-1, 2))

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
        return np.asarray((margin >= -1e-6) & self.seabed.buildable(x, y) & self.known(x, y))

    @cached_property
    def elevation(self) -> Raster | None:
        return self._study.loaded.ground

    def levels(self, x: Floats, y: Floats) -> Floats:
        """Metres above sea level, or zero without any. Off their grid, the nearest node's."""
        return _nearest_values(self.elevation, x, y) if self.elevation else np.zeros(np.shape(x))

    @cached_property
    def _slopes(self) -> Raster | None:
        """At each node, from the levels on either side of it, or on one side at an edge."""
        if (grid := self.elevation) is None:
            return None
        east, north = _gradient(grid.values, grid.x), _gradient(grid.values.T, grid.y).T
        return Raster(
            grid.x, grid.y, np.where(np.isnan(grid.values), np.nan, np.hypot(east, north))
        )

    def slopes(self, x: Floats, y: Floats) -> Floats:
        """The steepest rise for each metre across, bilinear between the nodes' own."""
        return _nearest_values(self._slopes, x, y) if self._slopes else np.zeros(np.shape(x))

    def steeper_than(self, slope: float) -> BaseGeometry:
        """Polygons that cover all of the site where `slopes` is greater, and little else."""
        if self._slopes is None:
            return shapely.Polygon()
        grid = self._slopes.cropped(self.bounds) if self.boundary else self._slopes
        parts = int(np.clip((_MOST_SLOPE_CELLS / grid.values.size) ** 0.5, 1, 8))
        x, y = (
            np.interp(np.arange((len(axis) - 1) * parts + 1) / parts, np.arange(len(axis)), axis)
            for axis in (grid.x, grid.y)
        )
        fine = grid.at(np.column_stack([each.ravel() for each in np.meshgrid(x, y)]))
        # A bilinear surface is highest at a corner of each cell.
        return _cells(x, y, ~_at_all_corners(~(fine.reshape(len(y), -1) > slope)))

    def known(self, x: Floats, y: Floats) -> Bools:
        """Whether the study's grids give the wind, and any `site.elevation`, at each point."""
        known = self._resource.covers(x, y)
        if elevation := self._study.loaded.elevation:
            known = known & np.isfinite(elevation.at(np.column_stack([x, y])))
        return known

    def without_blanks(self, area: BaseGeometry) -> BaseGeometry:
        """The part of an area in which all is `known`."""
        loaded = self._study.loaded
        field = loaded.wind_field or loaded.map_field
        masks = [
            (g.x, g.y, np.isfinite(g.values)) for g in (loaded.elevation, loaded.speed_map) if g
        ]
        layers = field.layers if field else ()
        masks += [(one.x, one.y, one.filled) for one in layers if isinstance(one, GridLayer)]
        for x, y, filled in masks:
            if area.is_empty:
                break
            near = Raster(x, y, filled).cropped(area.buffer(1).bounds)
            cells = _cells(near.x, near.y, _at_all_corners(near.values.astype(bool)))
            inner = cells.buffer(-_MARGIN, join_style="mitre")
            if not inner.contains(area):
                area = area & inner
        return area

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


def _nearest_values(grid: Raster, x: Floats, y: Floats) -> Floats:
    inside = np.clip(x, grid.x[0], grid.x[-1]).ravel(), np.clip(y, grid.y[0], grid.y[-1]).ravel()
    values = grid.at(np.column_stack(inside))
    if (blank := np.isnan(values)).any():
        rows, columns = np.nonzero(np.isfinite(grid.values))
        nodes = np.column_stack([grid.x[columns], grid.y[rows]])
        nearest = nearest_of(nodes, np.ravel(x)[blank], np.ravel(y)[blank])
        values[blank] = grid.values[rows[nearest], columns[nearest]]
    return values.reshape(np.shape(x))


def _gradient(values: Floats, axis: Floats) -> Floats:
    """Along rows: the mean of the rises on either side of a node, where they are known."""
    steps = np.diff(axis)
    rises = np.diff(values, axis=1) / steps
    if len(steps) > 2:  # a raster's rim of half a cell only repeats the values beside it
        rises[:, [end for end, inner in ((0, 1), (-1, -2)) if steps[end] < 0.6 * steps[inner]]] = (
            np.nan
        )
    padded = np.pad(rises, ((0, 0), (2, 2)), constant_values=np.nan)
    before, after = padded[:, 1:-2], padded[:, 2:-1]
    rise = np.where(
        np.isnan(before), after, np.where(np.isnan(after), before, (before + after) / 2)
    )
    rim = np.where(np.isnan(padded[:, 3:]), padded[:, :-3], padded[:, 3:])
    return np.nan_to_num(np.where(np.isnan(rise), rim, rise))


def _at_all_corners(nodes: Bools) -> Bools:
    return np.asarray(nodes[:-1, :-1] & nodes[:-1, 1:] & nodes[1:, :-1] & nodes[1:, 1:])


def _cells(x: Floats, y: Floats, chosen: Bools) -> BaseGeometry:
    """The union of some cells of a grid, by [row, column]."""
    changes = np.diff(np.pad(chosen, ((0, 0), (1, 1))).astype(np.int8), axis=1)
    (rows, starts), (_, ends) = np.nonzero(changes > 0), np.nonzero(changes < 0)
    if not len(rows):
        return shapely.Polygon()
    return shapely.union_all(shapely.box(x[starts], y[rows], x[ends], y[rows + 1])).simplify(0)
