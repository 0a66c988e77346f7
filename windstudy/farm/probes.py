"""Wakes read with rotors that cast none: on a neighbour, on a lone turbine, across the ground."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from windstudy.arrays import Floats
from windstudy.farm.layout import Layout, all_alike, joined
from windstudy.readers.rasters import Raster

if TYPE_CHECKING:
    from windstudy.farm.energy import EnergyModel

_PROBES_AT_ONCE = 64
RASTER_SIDE = 38  # nodes, on which the neighbours' wakes are solved for many points


class NeighbourLoss:
    """The share that the neighbours take from a lone turbine. Their wakes are read at the hub
    alone, and for very many points are interpolated."""

    def __init__(self, model: EnergyModel) -> None:
        self._model = model
        self._rasters: dict[tuple[object, ...], list[Raster]] = {}

    def at(self, x: Floats, y: Floats, type_index: int, hub_height: float) -> Floats:
        """By [point, scenario]."""
        if len(x) <= RASTER_SIDE**2:
            return self._solved(x, y, type_index, hub_height)
        key = type_index, hub_height, x.min(), x.max(), y.min(), y.max()
        if key not in self._rasters:
            east, north = (np.linspace(a.min() - 1, a.max() + 1, RASTER_SIDE) for a in (x, y))
            nodes = np.reshape(np.meshgrid(east, north), (2, -1))
            shares = self._solved(nodes[0], nodes[1], type_index, hub_height).T
            self._rasters[key] = [Raster(east, north, s.reshape(RASTER_SIDE, -1)) for s in shares]
        points = np.column_stack([x, y])
        return np.array([one.at(points) for one in self._rasters[key]]).T

    def _solved(self, x: Floats, y: Floats, type_index: int, hub_height: float) -> Floats:
        model = self._model
        shares, calls = np.empty((len(x), len(model.scenarios))), len(x) // _PROBES_AT_ONCE + 1
        # Points that lie far apart seldom stand in each other's way, which saves the engine work.
        order = np.argsort(np.arange(len(x)) * (5**0.5 - 1) / 2 % 1)
        for part in np.array_split(order, calls):
            each = model.before_export(all_alike(x[part], y[part], type_index, hub_height), True)
            shares[part] = np.minimum(each.wake_loss / np.maximum(each.gross, 1e-9), 1)
        return shares


def neighbour_energy(model: EnergyModel, layout: Layout, index: int) -> tuple[Floats, Floats]:
    """A neighbour's MWh by scenario if it is built, after wakes and before any losses of its
    own: without this layout, and what the layout takes from that."""
    other = model.changed(lambda s: {"built": s.built_with(index, True)})
    neighbour, type_index = model.neighbours[index], len(model.fleet.curves) + index
    if model.grid:
        gross = model.gross_in(neighbour.climates, np.full(len(neighbour.x), type_index))
    elif len(neighbour.climates):
        scalings = neighbour.scalings(model.scenarios)
        power = model.weibull_powers[type_index].by_sector
        gross = np.array([[power(neighbour.climates, one).sum() for one in scalings]])
        gross *= model.mwh_per_kw
    else:
        gross = model.turbine_gross(neighbour.on_resource(model.resource, type_index))
    lost = np.empty((2, len(model.scenarios)))
    for case, (*_, built, rows) in enumerate(other.cases):
        first = len(layout) + sum(len(model.neighbours[i].x) for i in built if i < index)
        for row, farm in zip(lost, (model.as_probes(layout), layout), strict=True):
            each = other.turbine_losses(farm, case, theirs=True)
            row[rows] = each[first : first + len(neighbour.x)].sum(axis=0)
    return gross.sum(axis=0) - lost[0], lost[1] - lost[0]


def speed_shares(
    model: EnergyModel, layout: Layout, probes: Layout, direction: int, speed: float, case: int
) -> Floats:
    """The share of the turbines' mean free speed that wakes leave at each of some points, when the
    scenarios' wind blows at `speed` from one of the flow grid's directions."""
    bearing = (model.flow.directions[[direction]] + model.resource.north) % 360
    engine = model.engine(case, bearing, np.array([speed]), probes=True)
    farm, built = model.among_neighbours(layout, case), model.cases[case].built
    every = model.factors(layout), *(model.neighbour_factors[index] for index in built)
    own = [factors[:, direction % factors.shape[1]] for factors in every]
    factor = own[0].mean()
    shares, types = np.empty(len(probes)), np.full(len(probes), len(model.curves) - 1)
    calls = len(probes) // (2 * _PROBES_AT_ONCE) + 1
    for part in (slice(start, None, calls) for start in range(calls)):
        some = Layout(probes.x[part], probes.y[part], types[part], probes.hub_heights[part])
        everyone, count = joined([some, farm])[0], len(some)
        groups = np.minimum(np.arange(len(everyone)), count)
        inflow = np.concatenate([np.full(count, factor), *own])
        lost = engine.loss_table(*everyone.turbines, inflow, groups, count + 1)[:count, 0, 0]
        shares[part] = 1 - lost / (speed * factor)
    return shares
