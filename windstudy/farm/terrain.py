"""Mean power and the flow cases where the wind varies across the site. No wake is solved here."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from windstudy.arrays import Floats, Ints
from windstudy.farm.curves import Curve
from windstudy.readers.wind_fields import FREQUENCY, SCALE, SHAPE
from windstudy.wind.climate import Climate, gauss_rule, weibull_cells, weibull_mean
from windstudy.wind.flow import direction_window, flow_grid
from windstudy.wind.resource import VaryingResource

if TYPE_CHECKING:
    from scipy.interpolate import RectBivariateSpline

_LOG_SCALES = np.linspace(np.log(0.1), np.log(60), 257)
_LOG_SHAPES = np.linspace(np.log(0.5), np.log(20), 54)
_LOG_STEP = 0.01  # between the speed factors at which mean power is tabulated
_FINE_EDGES = np.linspace(0, 60, 601)  # m/s
_NUDGE = 1e-7  # degrees into a sector from its edge


class WeibullPower:
    """A curve's mean power in kW for any Weibull A and k, from a bicubic table of the integral."""

    def __init__(self, curve: Curve) -> None:
        self._curve = curve

    @cached_property
    def _spline(self) -> "RectBivariateSpline":
        from scipy.interpolate import RectBivariateSpline  # slow to import

        speeds, widths = gauss_rule(self._curve.breaks)
        weights = self._curve.power(speeds) * widths / speeds
        logs = np.log(speeds) - _LOG_SCALES[:, None]
        table = [
            shape * (np.exp(shape * logs - np.exp(shape * logs)) * weights).sum(axis=1)
            for shape in np.exp(_LOG_SHAPES)
        ]
        return RectBivariateSpline(_LOG_SCALES, _LOG_SHAPES, np.transpose(table))

    def by_sector(self, climates: Floats, scaling: float) -> Floats:
        """Each sector's part of the mean power, of climates by [turbine, part, sector]."""
        scale, shape = np.log(climates[:, SCALE] * scaling + 1e-9), np.log(climates[:, SHAPE])
        return np.asarray(climates[:, FREQUENCY] * np.maximum(self._spline.ev(scale, shape), 0))


class MappedPower:
    """A curve's mean power in kW under some climates, with a factor on each sector's speeds."""

    def __init__(
        self, curve: Curve, climates: Sequence[Climate], resource: VaryingResource
    ) -> None:
        self._curve, self._climates, self._resource = curve, climates, resource
        self._rows: dict[int, Floats] = {}

    @cached_property
    def _by_sector(self) -> tuple[Floats, Floats]:
        """Speeds, and their probabilities by [climate, sector, speed]."""
        resource, grids = self._resource, []
        for climate in self._climates:
            # With an odd number to a sector, no direction straddles two and mixes their speeds.
            count = climate.sectors * (360 // climate.sectors | 1)
            grid = flow_grid([climate], 360 / count, _FINE_EDGES)
            window = direction_window([climate], grid.directions)
            shares = resource.on(grid.directions, window).sector_shares(resource.sectors)
            grids.append((grid.speeds, np.einsum("sd,dv->sv", shares, grid.weights[0])))
        speeds = np.unique(np.concatenate([own for own, _ in grids]))
        weights = np.zeros((len(grids), resource.sectors, len(speeds)))
        for table, (own, probabilities) in zip(weights, grids, strict=True):
            table[:, np.searchsorted(speeds, own)] = probabilities
        return speeds, weights

    def _row(self, node: int) -> Floats:
        """By [sector, climate] at one tabulated factor. The sectors sum to the exact integral."""
        if node not in self._rows:
            curve, factor = self._curve, float(np.exp(node * _LOG_STEP))
            rules = (climate.speed_rule(curve.breaks / factor) for climate in self._climates)
            row = np.array([[curve.power(speeds * factor) @ shares for speeds, shares in rules]])
            if self._resource.sectors > 1:
                speeds, weights = self._by_sector
                parts = np.einsum("csv,v->sc", weights, curve.power(speeds * factor))
                row = parts + (row - parts.sum(axis=0)) / len(parts)
            self._rows[node] = row
        return self._rows[node]

    def mean(self, factors: Floats) -> Floats:
        """By [turbine, climate], of factors by [turbine, sector]."""
        if any(climate.speeds is not None for climate in self._climates):
            speeds, weights = self._by_sector  # power is not smooth in the factor, so no table
            return np.asarray(
                np.einsum("tsv,csv->tc", self._curve.power(factors[..., None] * speeds), weights)
            )
        whole, t = np.divmod(np.log(np.where(factors > 0, factors, 1.0)) / _LOG_STEP, 1)
        first, last = int(whole.min()) - 1, int(whole.max()) + 2
        table = np.array([self._row(node) for node in range(first, last + 1)])
        nodes = (whole - first).astype(np.int64) + np.arange(-1, 3)[:, None, None]
        before, after = t * (t - 1), (t + 1) * (t - 2)
        cubic = np.array(
            [before * (2 - t) / 6, after * (t - 1) / 2, -after * t / 2, before * (t + 1) / 6]
        )
        values = table[nodes, np.arange(factors.shape[1])]
        return np.asarray(np.einsum("nts,ntsc->tc", cubic * (factors > 0), values))


class SectorFlow:
    """The directions and speeds at which wakes are solved on a resource grid.

    A speed is that of each sector's windiest turbine. A direction on the edge between two sectors
    comes twice, once in each, and counts half.
    """

    def __init__(self, directions: Floats, sectors: int, edges: Floats) -> None:
        sides = [
            np.floor((directions + n) * sectors / 360 + 0.5) % sectors for n in (-_NUDGE, _NUDGE)
        ]
        on_edge = sides[0] != sides[1]
        self.direction_of = np.append(np.arange(len(directions)), np.flatnonzero(on_edge))
        self.sector_of: Ints = np.append(sides[0], sides[1][on_edge]).astype(np.int64)
        nudges = np.append(-_NUDGE * on_edge, np.full(on_edge.sum(), _NUDGE))
        self.bearings = directions[self.direction_of] + nudges
        halved = on_edge[self.direction_of]
        self.shares = np.where(halved, 0.5, 1.0) * sectors / len(directions)  # of the sector's time
        # The engine adds up the directions that share a sector and a share.
        self.rows: Ints = self.sector_of * (1 + on_edge.any()) + halved
        self._row_shares = np.array([1.0, 0.5][: 1 + on_edge.any()]) * sectors / len(directions)
        self.sectors = sectors
        self.edges = edges
        self.speeds = (self.edges[:-1] + self.edges[1:]) / 2
        self._log_edges = np.log(np.maximum(self.edges, 1e-9))

    def by_sector(self, table: Floats) -> Floats:
        """The mean over each sector's directions, of a table by [turbine, row, speed]."""
        parts = table.reshape(len(table), self.sectors, len(self._row_shares), -1)
        return np.asarray(self._row_shares @ parts)

    def by_direction(self, by_bearing: Floats) -> Floats:
        """Sectors' values, given at each bearing along the first axis, shared among directions."""
        shared = np.zeros((self.direction_of.max() + 1, *by_bearing.shape[1:]))
        np.add.at(shared, self.direction_of, (by_bearing.T * self.shares).T)
        return shared

    def weights(self, climates: Floats, windiest: Floats) -> Floats:
        """Each turbine's own probability of each cell, by [turbine, sector, speed].

        `windiest` is the mean speed that the cells refer to, by sector.
        """
        shape = climates[:, SHAPE]
        log_scale = np.log(windiest / weibull_mean(1.0, shape))[..., None]
        power = np.exp(shape[..., None] * (self._log_edges - log_scale))
        cells = weibull_cells(power, shape[..., None], self.edges)
        return np.asarray(climates[:, FREQUENCY, :, None] * cells)
