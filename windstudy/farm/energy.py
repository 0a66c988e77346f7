"""A layout's energy in many climates, from one table of its wake loss."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from windstudy.arrays import Floats, Ints
from windstudy.farm.fleet import Fleet
from windstudy.farm.layout import Layout, joined
from windstudy.farm.resolution import default_speed_step, speed_edges
from windstudy.spec.study import Study
from windstudy.spec.wake import MODELS
from windstudy.wind.climate import Climate
from windstudy.wind.flow import FlowGrid, flow_grid
from windstudy.wind.scenarios import Scenario

if TYPE_CHECKING:
    from windstudy.farm.engine import WakeEngine


@dataclass(frozen=True, eq=False)
class Energy:
    """MWh a year, each [design, scenario]."""

    gross: Floats
    wake_loss: Floats
    net: Floats  # after wakes and `losses`
    mean_square: Floats | None = None  # of the farm's waked power, in kW²


class EnergyModel:
    """Gross energy is integrated exactly. Only the wake loss is summed over the flow grid.

    The kernels are imported where they are used: a turbine mix needs none, and starts sooner.
    """

    def __init__(
        self,
        study: Study,
        scenarios: Sequence[Scenario],
        like: "EnergyModel | None" = None,
        signed: bool = False,
        more_hubs: Iterable[tuple[int, float]] = (),
    ) -> None:
        """A model `like` another takes its turbines and resolution, so that the two compare.
        `signed` climates are differences between real ones, and may give negative energy.
        `more_hubs` are (type, hub height) pairs to allow for beside the study's own."""
        self.study, self.scenarios, self._like = study, tuple(scenarios), like
        self.fleet: Fleet = like.fleet if like else Fleet(study, more_hubs)
        self._least = -np.inf if signed else 0.0
        self.mwh_per_kw = study.hours_per_year / 1000
        self.efficiency = np.array(  # [type, scenario]
            [[_efficiency(s, t.availability) for s in scenarios] for t in study.turbines]
        )
        # Types need tables of their own only where their availability differs.
        self._by_type = bool((self.efficiency != self.efficiency[:1]).any())
        self._gross: dict[tuple[int, float], Floats] = {}

    @property
    def _climates(self) -> list[Climate]:
        return [scenario.climate for scenario in self.scenarios]

    @cached_property
    def speed_step(self) -> float:
        """The widest cell of speed, in m/s."""
        if self._like:
            return self._like.speed_step
        return self.study.wind.resolution.speed or default_speed_step(self.fleet, self._climates)

    @cached_property
    def speed_edges(self) -> Floats:
        if self._like:
            return self._like.speed_edges
        return speed_edges(self.fleet, self._climates, self.speed_step)

    @cached_property
    def flow(self) -> FlowGrid:
        return flow_grid(self._climates, self.study.wind.resolution.direction, self.speed_edges)

    @cached_property
    def engines(self) -> list[tuple["WakeEngine", Ints]]:
        """One for each turbulence that the wake model tells apart, with its scenarios."""
        from windstudy.farm.engine import WakeEngine

        study, fleet = self.study, self.fleet
        directions = (self.flow.directions + study.loaded.north) % 360
        used = [
            s.turbulence if MODELS[study.wake.model].needs_turbulence else None
            for s in self.scenarios
        ]
        levels = list(dict.fromkeys(used))
        setting = (list(fleet.diameters), fleet.curves, directions, self.flow.speeds)
        return [
            (
                WakeEngine(study.wake, study.site, level, *setting),
                np.flatnonzero([u == level for u in used]),
            )
            for level in levels
        ]

    def prepare(self) -> None:
        """Work out now what every copy of this model would otherwise work out again."""
        _ = self.flow
        for type_index, heights in enumerate(self.fleet.heights):
            for height in heights:
                self.variant_gross(type_index, height)

    def variant_gross(self, type_index: int, hub_height: float) -> Floats:
        """MWh a year of one turbine clear of wakes, by scenario."""
        variant = (type_index, hub_height)
        if variant not in self._gross:
            powers = [self.fleet.mean_power(*variant, s.climate) for s in self.scenarios]
            self._gross[variant] = np.array(powers) * self.mwh_per_kw
        return self._gross[variant]

    def loss_table(self, layout: Layout, engine: int = 0) -> Floats:
        """kW lost to wakes by [group, direction, speed]. The groups are the types, or one."""
        if self._by_type:
            return self._table(layout, layout.types, len(self.efficiency), engine)
        return self._table(layout, np.zeros(len(layout.x), np.int64), 1, engine)

    def _table(self, layout: Layout, groups: Ints, count: int, engine: int) -> Floats:
        turbines = layout.x, layout.y, layout.types, layout.hub_heights
        factors = self.fleet.speed_factors(layout.hub_heights)
        return self.engines[engine][0].loss_table(*turbines, factors, groups, count)

    def energy(self, layouts: Sequence[Layout], with_mean_square: bool = False) -> Energy:
        from windstudy.farm.weighing import weigh

        turbines, starts = joined(layouts)
        variants, counts = _variant_counts(turbines, starts)
        gross = np.array([self.variant_gross(*variant) for variant in variants])
        kept = gross * self.efficiency[[type_index for type_index, _ in variants]]
        efficiency = self.efficiency if self._by_type else self.efficiency[:1]
        loss = np.empty((len(layouts), *efficiency.shape))  # [design, group, scenario]
        square = np.empty((len(layouts), len(self.scenarios))) if with_mean_square else None
        for engine, (_, rows) in enumerate(self.engines):
            for design, layout in enumerate(layouts):
                table = self.loss_table(layout, engine)
                weigh(table, self.flow.weights, rows, loss[design])
                if square is not None:
                    power = self.free_power(layout) - table.sum(axis=0)
                    weigh(power[None] ** 2, self.flow.weights, rows, square[design, None])
        loss *= self.mwh_per_kw
        net = np.maximum(counts @ kept - (loss * efficiency).sum(axis=1), self._least)
        return Energy(counts @ gross, loss.sum(axis=1), net, square)

    def mix_energy(self, counts: Floats) -> Energy:
        """Of counts by [design, type], each type at its first hub height and clear of wakes."""
        firsts = [(index, heights[0]) for index, heights in enumerate(self.fleet.heights)]
        gross = np.array([self.variant_gross(*variant) for variant in firsts])
        total = counts @ gross
        return Energy(total, np.zeros_like(total), counts @ (gross * self.efficiency))

    def by_turbine(self, layout: Layout) -> Energy:
        """With a row for each turbine."""
        from windstudy.farm.weighing import weigh

        variants = zip(layout.types.tolist(), layout.hub_heights.tolist(), strict=True)
        gross = np.array([self.variant_gross(*variant) for variant in variants])
        loss = np.empty_like(gross)
        for engine, (_, rows) in enumerate(self.engines):
            table = self._table(layout, np.arange(len(layout)), len(layout), engine)
            weigh(table, self.flow.weights, rows, loss)
        loss *= self.mwh_per_kw
        return Energy(gross, loss, np.maximum(gross - loss, 0) * self.efficiency[layout.types])

    def by_direction(self, layout: Layout) -> tuple[Floats, Floats]:
        """Gross and lost mean power in kW, by [scenario, direction]. Each sums to the whole."""
        gross = self.flow.weights @ self.free_power(layout)
        total = gross.sum(axis=1, keepdims=True)
        exact = self.energy([layout]).gross.T / self.mwh_per_kw
        loss = np.empty_like(gross)
        for engine, (_, rows) in enumerate(self.engines):
            table = self.loss_table(layout, engine).sum(axis=0)
            loss[rows] = np.einsum("sdv,dv->sd", self.flow.weights[rows], table)
        return gross * exact / np.where(total > 0, total, 1), loss

    def free_power(self, layout: Layout) -> Floats:
        """The farm's power without wakes at each of the grid's speeds, in kW."""
        variants, counts = _variant_counts(layout, np.zeros(1, np.int64))
        fleet, speeds = self.fleet, self.flow.speeds
        powers = [fleet.curves[t].power(speeds * fleet.speed_factor(h)) for t, h in variants]
        return np.asarray(counts[0] @ np.array(powers))


def named_losses(scenario: Scenario, availability: float | None) -> dict[str, float]:
    """A scenario's losses for a type, whose own availability displaces the study's."""
    if availability is None:
        return dict(scenario.losses)
    name = next((name for name in scenario.losses if name.lower() == "availability"), None)
    return {**scenario.losses, name or "availability": 1 - availability}


def _efficiency(scenario: Scenario, availability: float | None) -> float:
    return float(np.prod([1 - loss for loss in named_losses(scenario, availability).values()]))


def _variant_counts(turbines: Layout, starts: Ints) -> tuple[list[tuple[int, float]], Floats]:
    """The distinct (type, height) pairs, and how many of each by [design, variant]."""
    distinct, variant = np.unique(turbines.types + 1j * turbines.hub_heights, return_inverse=True)
    design = np.searchsorted(starts, np.arange(len(variant)), side="right") - 1
    counts = np.bincount(design * len(distinct) + variant, minlength=len(starts) * len(distinct))
    variants = [(int(pair.real), pair.imag) for pair in distinct.tolist()]
    return variants, counts.reshape(len(starts), -1).astype(float)
