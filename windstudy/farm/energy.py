"""The farm model: a layout's energy in every scenario."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from windstudy.arrays import Floats
from windstudy.farm import grid_energy
from windstudy.farm.export_limit import ExportLimit, mix_states
from windstudy.farm.layout import Layout, all_alike
from windstudy.farm.probes import NeighbourLoss
from windstudy.farm.wake_tables import WakeTables
from windstudy.wind.resource import VaryingResource
from windstudy.wind.scenarios import Scenario


@dataclass(frozen=True, eq=False)
class Energy:
    """MWh a year, each [design, scenario]."""

    gross: Floats
    wake_loss: Floats  # to its own turbines and to its neighbours'
    net: Floats  # after wakes, `losses` and any export limit
    mean_square: Floats | None = None  # of the farm's waked power, in kW²
    curtailed: Floats | None = None  # by the export limit


class EnergyModel(WakeTables):
    """Exact gross energy, less the wake loss summed over the flow grid, `losses` and any export
    limit."""

    def changed(self, change: Callable[[Scenario], dict[str, Any]]) -> "EnergyModel":
        """The same winds, with each scenario's `wake` or `built` replaced."""
        scenarios = [replace(scenario, **change(scenario)) for scenario in self.scenarios]
        other = EnergyModel(self.study, scenarios, like=self)
        other._gross = self._gross
        if type(self) is EnergyModel:
            other.flow = self.flow
        if isinstance(self.resource, VaryingResource) and not self.grid:
            other._mapped_powers = self._mapped_powers
        return other

    @cached_property
    def _export(self) -> ExportLimit:
        return ExportLimit(self.export_limits, self.efficiency, self._climates)

    def energy(self, layouts: Sequence[Layout], with_mean_square: bool = False) -> Energy:
        if self.grid:
            gross, loss, net, squares = grid_energy.energy(self, layouts, with_mean_square)
            return Energy(gross, loss, net, squares if with_mean_square else None)
        from windstudy.farm.weighing import weigh

        gross, kept = self.unwaked(layouts)
        efficiency = self.efficiency if self._by_type else self.efficiency[:1]
        loss = np.empty((len(layouts), *efficiency.shape))  # [design, group, scenario]
        square = np.empty_like(gross) if with_mean_square else None
        curtailed = np.zeros_like(gross) if self.has_export_limit else None
        for design, layout in enumerate(layouts):
            free = self.free_table(layout) if with_mean_square or self.has_export_limit else None
            for case, (*_, rows) in enumerate(self.cases):
                table = self.loss_table(layout, case)
                weigh(table, self.flow.weights, rows, loss[design])
                if free is not None and square is not None:
                    power = free.sum(axis=0) - table.sum(axis=0)
                    weigh(power[None] ** 2, self.flow.weights, rows, square[design, None])
                if free is not None and curtailed is not None:
                    self._export.weigh(free - table, self.flow.weights, rows, curtailed[design])
        loss *= self.mwh_per_kw
        net = kept - (loss * efficiency).sum(axis=1)
        if curtailed is not None:
            curtailed = np.maximum(curtailed * self.mwh_per_kw, self._least_energy)
            net -= curtailed
        return Energy(
            gross, loss.sum(axis=1), np.maximum(net, self._least_energy), square, curtailed
        )

    def mix_energy(self, counts: Floats) -> Energy:
        """Of counts by [design, type], each type at its first hub height and clear of wakes."""
        firsts = [(index, heights[0]) for index, heights in enumerate(self.fleet.heights)]
        gross = np.array([self.variant_gross(*variant) for variant in firsts])
        total, net = counts @ gross, counts @ (gross * self.efficiency)
        if not self.has_export_limit:
            return Energy(total, np.zeros_like(total), net)
        curtailed = self._export.of_mixes(counts, *self._mix_states) * self.mwh_per_kw
        return Energy(total, np.zeros_like(total), net - curtailed, None, curtailed)

    @cached_property
    def _mix_states(self) -> tuple[Floats, Floats]:
        """The states of a mix in which it makes power: kW by [type, state] before `losses`, and
        probabilities by [scenario, state]. They give what an export limit takes."""
        factors = [self.resource.shear(heights[0]) for heights in self.fleet.heights]
        variants = list(zip(self.fleet.curves, factors, strict=True))
        powers, probabilities = mix_states(variants, self._distinct[0])
        return powers, probabilities[self._distinct[1]]

    def by_turbine(self, layout: Layout) -> Energy:
        """With a row for each turbine. They bear an export limit in proportion to their energy."""
        each = self.before_export(layout)
        if not self.has_export_limit:
            return each
        curtailed = self.energy([layout]).curtailed
        assert curtailed is not None
        curtailed = curtailed * each.net / np.maximum(each.net.sum(axis=0), 1e-9)
        return replace(each, net=each.net - curtailed, curtailed=curtailed)

    def before_export(self, layout: Layout, probes: bool = False) -> Energy:
        """With a row for each turbine, before any export limit. As `probes` they take no wind from
        each other."""
        gross = self.turbine_gross(layout)
        loss, solved = np.zeros_like(gross), self.as_probes(layout) if probes else layout
        for case, (*_, built, rows) in enumerate(self.cases):
            if built or not probes:
                loss[:, rows] = self.turbine_losses(solved, case)
        return Energy(gross, loss, np.maximum(gross - loss, 0) * self.efficiency[layout.types])

    def turbine_losses(self, layout: Layout, case: int, theirs: bool = False) -> Floats:
        """MWh lost by [turbine, one of the case's scenarios], and with `theirs` the neighbours'."""
        if self.grid:
            return grid_energy.turbine_losses(
                self, layout, self.grid.climates(*layout.hubs), case, theirs
            )[0]
        from windstudy.farm.weighing import weigh

        table = self.table(layout, np.arange(len(layout)), len(layout), case, theirs)
        loss, rows = np.empty((len(table), len(self.scenarios))), self.cases[case].rows
        weigh(table, self.flow.weights, rows, loss)
        return loss[:, rows] * self.mwh_per_kw

    def lone_energy(self, x: Floats, y: Floats, type_index: int, hub_height: float) -> Floats:
        """Net MWh of one turbine at each point, by [point, scenario], among the neighbours and
        before any export limit. It is zero where the wind is not known."""
        if not len(x):
            return np.zeros((0, len(self.scenarios)))
        parts = np.array_split(np.arange(len(x)), len(x) // 2000 + 1)
        layouts = [all_alike(x[part], y[part], type_index, hub_height) for part in parts]
        gross = np.concatenate([self.turbine_gross(layout) for layout in layouts])
        net = gross * self.efficiency[type_index]
        if not self.has_neighbours:
            return net
        return np.asarray(net * (1 - self._neighbour_loss.at(x, y, type_index, hub_height)))

    @cached_property
    def _neighbour_loss(self) -> NeighbourLoss:
        return NeighbourLoss(self)

    def by_direction(self, layout: Layout) -> tuple[Floats, Floats]:
        """Gross and lost mean power in kW, by [scenario, direction]. Each sums to the whole."""
        if self.grid:
            return grid_energy.by_direction(self, layout, self.grid.climates(*layout.hubs))
        weights = self.flow.weights
        free = np.broadcast_to(self.free_table(layout).sum(axis=0), weights.shape[1:])
        gross = np.einsum("sdv,dv->sd", weights, free)
        total = gross.sum(axis=1, keepdims=True)
        exact = self.unwaked([layout])[0].T / self.mwh_per_kw
        loss = np.empty_like(gross)
        for case, (*_, rows) in enumerate(self.cases):
            table = self.loss_table(layout, case).sum(axis=0)
            loss[rows] = np.einsum("sdv,dv->sd", weights[rows], table)
        return gross * exact / np.where(total > 0, total, 1), loss
