"""The free wind at a place and height, by direction."""

import math
from collections.abc import Sequence
from copy import copy
from functools import cached_property, partial
from typing import Self

import numpy as np

from windstudy.arrays import Bools, Floats
from windstudy.readers.wind_fields import FREQUENCY, SCALE, SHAPE, Shear, WindField, nearest_of
from windstudy.spec.design import Fixed
from windstudy.spec.site import Site
from windstudy.spec.study import Study
from windstudy.wind.climate import Climate, WeibullClimate, weibull_mean
from windstudy.wind.flow import direction_window, flow_grid
from windstudy.wind.rose import Rose, spread_over

_MOST_SAMPLED = 4000  # places that stand for a whole grid
_EVERY_SPEED = np.arange(0.0, 61.0)  # m/s
_CALM = 0.01  # m/s


class Resource:
    """One wind for the whole site, which varies with height alone.

    A speed factor is a hub's free speed over the speed of the scenarios' climates.
    """

    uniform = True

    def __init__(self, study: Study) -> None:
        self.study, self.height = study, reference_height(study)
        self.north = study.loaded.north  # the grid bearing from which directions are counted
        self.directions, self.window = np.zeros(1), 360.0

    def on(self, directions: Floats, window: float) -> Self:
        """For these directions, each of which stands for `window` degrees."""
        other = copy(self)
        other.directions, other.window = directions, window
        return other

    def sector_shares(self, sectors: int) -> Floats:
        """By [sector, direction], for sectors that are counted from the map's north."""
        bearings = self.directions + self.north
        return spread_over(np.eye(sectors), bearings, self.window, "uniform").T.round(6)

    def sector_moments(
        self, climates: Sequence[Climate], weights: Floats, sectors: int
    ) -> tuple[Floats, Floats]:
        """For each of the map's sectors, under a mixture of climates: its probability, and its
        part of the mean speed."""
        grid = flow_grid(climates, 1.0, _EVERY_SPEED)
        turned = self.on(grid.directions, direction_window(climates, grid.directions))
        by_sector = turned.sector_shares(sectors) @ np.average(grid.weights, 0, weights)
        return by_sector.sum(axis=1), by_sector @ grid.speeds

    def shear(self, hub_height: float) -> float:
        """The part of the speed factor that is due to height."""
        return shear_factor(self.study.site, self.height, hub_height)

    def shears(self, hub_heights: Floats) -> Floats:
        heights = hub_heights.tolist()
        distinct = {height: self.shear(height) for height in set(heights)}
        return np.array([distinct[height] for height in heights])

    def at_height(self, climate: Climate, hub_height: float) -> tuple[Climate, float]:
        """A scenario's wind at a hub, as a climate and a factor on its speeds."""
        return climate, self.shear(hub_height)

    def speed_factors(self, x: Floats, y: Floats, hub_heights: Floats) -> Floats:
        """By [turbine, direction]; zero where the wind is not known."""
        return np.repeat(self.shears(hub_heights)[:, None], len(self.directions), axis=1)

    def factor_range(self, hub_height: float) -> tuple[float, float, float]:
        """The least speed factor, one typical of the site's better places, and the greatest."""
        return (self.shear(hub_height),) * 3

    def covers(self, x: Floats, y: Floats, reach: Floats | float = np.inf) -> Bools:
        """Whether the wind is known at each point. A listed place serves those within `reach`."""
        return np.ones(len(x), bool)


class ProfileResource(Resource):
    """One wind for the whole site, whose file gives its climate at several heights."""

    def __init__(self, study: Study, profile: WindField) -> None:
        super().__init__(study)
        self._profile = profile
        self._at: dict[float, tuple[WeibullClimate, float]] = {}

    def _own(self, height: float) -> tuple[WeibullClimate, float]:
        """The file's climate there, and its mean speed."""
        if height not in self._at:
            climates = self._profile.at(np.zeros(1), np.zeros(1), np.array([height]))
            frequency, scale, shape = climates[0]
            rose = Rose(frequency / frequency.sum(), self.study.wind.sector_spread)
            self._at[height] = WeibullClimate(rose, scale, shape), float(mean_speeds(climates)[0])
        return self._at[height]

    def shear(self, hub_height: float) -> float:
        return self._own(hub_height)[1] / self._own(self.height or hub_height)[1]

    def at_height(self, climate: Climate, hub_height: float) -> tuple[Climate, float]:
        if hub_height == self.height:
            return climate, 1.0
        return self._own(hub_height)[0], _scaling(climate, self._own(self.height or hub_height)[0])


class VaryingResource(Resource):
    """A wind that differs from place to place, in each of some equal sectors."""

    uniform = False
    sectors = 1
    shares: Floats  # of each direction that lies in each sector, by [sector, direction]

    @property
    def known_points(self) -> Floats:
        """The nodes or listed places at which the wind is given, as [point, 2]."""
        raise NotImplementedError

    def sector_factors(self, x: Floats, y: Floats, hub_heights: Floats) -> Floats:
        """Speed factors by [turbine, sector]; zero where the wind is not known."""
        raise NotImplementedError

    def on(self, directions: Floats, window: float) -> Self:
        other = super().on(directions, window)
        other.shares = other.sector_shares(self.sectors)
        return other

    def speed_factors(self, x: Floats, y: Floats, hub_heights: Floats) -> Floats:
        return self.sector_factors(x, y, hub_heights) @ self.shares

    def nearest_covered(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """The same points, with any at which the wind is not known moved to where it is."""
        off, x, y = ~self.covers(x, y), x.copy(), y.copy()
        if off.any():
            points = self.known_points
            x[off], y[off] = points[nearest_of(points, x[off], y[off])].T
        return x, y

    @cached_property
    def site_points(self) -> Floats:
        """Places that stand for the site: the nodes within its boundary, or its given turbines."""
        design, points = self.study.design, self.known_points
        inside = points[_within_boundary(self.study.site, points)]
        if isinstance(design, Fixed) and not (len(inside) and self.is_grid):
            inside = np.array([(position.x, position.y) for position in design.turbines])
            inside = inside[self.covers(inside[:, 0], inside[:, 1])]
        return _thinned(inside if len(inside) else points)

    @property
    def is_grid(self) -> bool:
        return True

    def factor_range(self, hub_height: float) -> tuple[float, float, float]:
        site, everywhere = (
            self.sector_factors(points[:, 0], points[:, 1], np.full(len(points), hub_height))
            for points in (self.site_points, _thinned(self.known_points))
        )
        both = np.concatenate([site, everywhere])
        typical = np.percentile(site, 90, axis=0).mean()
        return float(both[both > 0].min()), float(typical), float(both.max())


class MappedResource(VaryingResource):
    """The study's own climate holds at `wind.position`, and a map carries it elsewhere."""

    def __init__(self, study: Study) -> None:
        super().__init__(study)
        self._field, self._raster = study.loaded.map_field, study.loaded.speed_map
        self.sectors = self._field.sectors if self._field else 1
        self._position = np.array([study.wind.position], float)

    @cached_property
    def known_points(self) -> Floats:
        if self._field:
            return self._field.points
        assert self._raster
        rows, columns = np.nonzero(self._raster.values > 0)
        return np.column_stack([self._raster.x[columns], self._raster.y[rows]])

    @property
    def is_grid(self) -> bool:
        return self._field is None or self._field.is_grid

    def _speeds(self, x: Floats, y: Floats, heights: Floats, reach: Floats | float) -> Floats:
        """The map's mean speeds by [point, sector], and NaN where it has none."""
        if self._field:
            climates = self._field.at(x, y, heights, None, reach)
            return sector_speeds(climates)
        assert self._raster
        return self._raster.at(np.column_stack([x, y]))[:, None]

    def covers(self, x: Floats, y: Floats, reach: Floats | float = np.inf) -> Bools:
        return np.asarray(self._speeds(x, y, np.full(len(x), 100.0), reach)[:, 0] > 0)

    def sector_factors(self, x: Floats, y: Floats, hub_heights: Floats) -> Floats:
        layered = self._field is not None and len(self._field.layers) > 1
        heights = hub_heights if layered else hub_heights[:1]
        east, north = np.repeat(self._position, len(heights), axis=0).T
        both = np.append(x, east), np.append(y, north), np.append(hub_heights, heights)
        speeds = self._speeds(*both, np.inf)
        ratios = speeds[: len(x)] / speeds[len(x) :]
        return np.where(ratios > 0, ratios, 0.0) * self.shears(hub_heights)[:, None]


class GriddedResource(VaryingResource):
    """Each place has a Weibull climate of its own. The scenarios hold the site's mean climate."""

    def __init__(self, study: Study, field: WindField) -> None:
        super().__init__(study)
        self.field, self.sectors, self.north = field, field.sectors, 0.0
        self._shear = site_shear(study.site)
        self._mean_speeds: dict[float, float] = {}

    @cached_property
    def known_points(self) -> Floats:
        return self.field.points

    @property
    def is_grid(self) -> bool:
        return self.field.is_grid

    def covers(self, x: Floats, y: Floats, reach: Floats | float = np.inf) -> Bools:
        return np.isfinite(self.field.at(x, y, np.full(len(x), 100.0), None, reach)[:, 0, 0])

    def climates(self, x: Floats, y: Floats, hub_heights: Floats) -> Floats:
        """By [turbine, part, sector], where the parts are FREQUENCY, SCALE and SHAPE. Where the
        wind is not known, the frequency is zero."""
        climates = self.field.at(x, y, hub_heights, self._shear)
        climates[np.isnan(climates[:, 0, 0])] = [[0.0], [0.0], [2.0]]
        return climates

    def _over_site(self, height: float) -> Floats:
        x, y = self.site_points.T
        return self.climates(x, y, np.full(len(x), height))

    @cached_property
    def mean_climate(self) -> WeibullClimate:
        """At the reference height. It has the site's mean speed in each sector."""
        climates = self._over_site(self.height or self.field.heights[0])
        weights = climates[:, FREQUENCY] + 1e-12
        speeds = sector_speeds(climates)
        mean, shape = (np.average(one, 0, weights) for one in (speeds, climates[:, SHAPE]))
        rose = Rose(weights.sum(axis=0) / weights.sum(), "uniform")
        return WeibullClimate(rose, np.maximum(mean, _CALM) / weibull_mean(1.0, shape), shape)

    def scaling(self, climate: Climate) -> float:
        """The factor that a scenario puts on every speed."""
        return _scaling(climate, self.mean_climate)

    def shear(self, hub_height: float) -> float:
        heights = hub_height, self.height or hub_height
        for height in set(heights) - self._mean_speeds.keys():
            self._mean_speeds[height] = float(mean_speeds(self._over_site(height)).mean())
        return self._mean_speeds[heights[0]] / self._mean_speeds[heights[1]]

    def sector_factors(self, x: Floats, y: Floats, hub_heights: Floats) -> Floats:
        own, mean = self.climates(x, y, hub_heights), self.mean_climate
        return sector_speeds(own) / weibull_mean(mean.scale, mean.shape)


def resource_of(study: Study) -> Resource:
    loaded = study.loaded
    if loaded.wind_field:
        return GriddedResource(study, loaded.wind_field)
    if loaded.map_field or loaded.speed_map:
        return MappedResource(study)
    return ProfileResource(study, loaded.profile) if loaded.profile else Resource(study)


def sector_speeds(climates: Floats) -> Floats:
    """The mean speed in each sector, of climates by [point, part, sector]."""
    return weibull_mean(climates[:, SCALE], climates[:, SHAPE])


def mean_speeds(climates: Floats) -> Floats:
    """Over all directions, of climates by [point, part, sector]."""
    return np.asarray((climates[:, FREQUENCY] * sector_speeds(climates)).sum(axis=1))


def reference_height(study: Study) -> float | None:
    """The height to which all scenarios' speeds are brought, so that they share one power table."""
    return study.wind_in(study.listed[0]).height


def shear_factor(site: Site, measured_at: float | None, height: float) -> float:
    """The speed at `height` over that at `measured_at`. With no such height, it is the same."""
    if measured_at is None or height == measured_at:
        return 1.0
    if site.shear_exponent is not None:
        return float((height / measured_at) ** site.shear_exponent)
    if site.roughness is None:
        raise ValueError(
            f"the wind is given at {measured_at:g} m, so a hub at {height:g} m needs "
            "`site.roughness` or `site.shear_exponent`"
        )
    return math.log(height / site.roughness) / math.log(measured_at / site.roughness)


def site_shear(site: Site) -> Shear | None:
    """`shear_factor` for arrays, or None where the site has no law of shear."""
    if site.shear_exponent is None and site.roughness is None:
        return None
    return partial(_shear_factors, site)


def _shear_factors(site: Site, starts: Floats, ends: Floats) -> Floats:
    pairs = list(zip(np.where(starts > 0, starts, ends).tolist(), ends.tolist(), strict=True))
    distinct = {pair: shear_factor(site, *pair) for pair in set(pairs)}
    return np.array([distinct[pair] for pair in pairs])


def _scaling(climate: Climate, unscaled: WeibullClimate) -> float:
    assert isinstance(climate, WeibullClimate)
    return float(climate.scale.sum() / unscaled.scale.sum())


def _thinned(points: Floats) -> Floats:
    """An even sample. The golden ratio keeps it from falling in step with a grid's rows."""
    if len(points) <= _MOST_SAMPLED:
        return points
    shares = np.arange(_MOST_SAMPLED) * (5**0.5 - 1) / 2 % 1
    return points[np.sort((shares * len(points)).astype(np.int64))]


def _within_boundary(site: Site, points: Floats) -> Bools:
    import shapely

    x, y, inside = points[:, 0], points[:, 1], np.zeros(len(points), bool)
    for area in site.boundary:
        if area.circle:
            inside |= np.hypot(*(points - area.circle.centre).T) <= area.circle.radius
        elif area.polygon or area.rectangle:
            shape = (
                shapely.box(*area.rectangle) if area.rectangle else shapely.Polygon(area.polygon)
            )
            inside |= shapely.intersects_xy(shape, x, y)
    return inside
