"""The farm model: a layout's energy in every scenario. Nothing else calls the wake engine."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from windstudy.arrays import Floats, Ints
from windstudy.farm.fleet import Fleet, Neighbour, Variants, default_speed_step, speed_edges
from windstudy.farm.layout import Layout, joined
from windstudy.spec.study import Study
from windstudy.spec.wake import Wake
from windstudy.wind.climate import Climate
from windstudy.wind.flow import FlowGrid, flow_directions, flow_grid
from windstudy.wind.resource import Resource
from windstudy.wind.scenarios import Scenario

if TYPE_CHECKING:
    from windstudy.farm.engine import WakeEngine

Hub = tuple[int, float]  # a type and a hub height


@dataclass(frozen=True, eq=False)
class Energy:
    """MWh a year, each [design, scenario]."""

    gross: Floats
    wake_loss: Floats
    net: Floats  # after wakes and `losses`
    mean_square: Floats | None = None  # of the farm's waked power, in kW²


class WakeCase(NamedTuple):
    """The scenarios that share a table of wake loss."""

    wake: Wake
    turbulence: float | None  # None where the model does not use it
    built: tuple[int, ...]  # neighbours
    rows: Ints  # the scenarios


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
        more_hubs: Iterable[Hub] = (),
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
        self.neighbours: tuple[Neighbour, ...] = ()
        self.has_export_limit = False
        self._gross: dict[Hub, Floats] = {}
        self._engines: dict[tuple[int, bytes | None], WakeEngine] = {}

    @property
    def _climates(self) -> list[Climate]:
        return [scenario.climate for scenario in self.scenarios]

    @cached_property
    def resource(self) -> Resource:
        step = self.study.wind.resolution.direction
        return Resource(self.study, flow_directions(self._climates, step))

    @property
    def uniform_wind(self) -> bool:
        """Whether the free wind is the same everywhere at a given height."""
        return self.resource.uniform

    @property
    def has_neighbours(self) -> bool:
        return bool(self.neighbours)

    @property
    def _variants(self) -> Variants:
        return [(self.fleet.curves[t], self.resource.shear(h)) for t, h in sorted(self.fleet.hubs)]

    @cached_property
    def speed_step(self) -> float:
        """The widest cell of speed, in m/s."""
        if self._like:
            return self._like.speed_step
        given = self.study.wind.resolution.speed
        return given or default_speed_step(self._variants, self._climates)

    @cached_property
    def speed_edges(self) -> Floats:
        if self._like:
            return self._like.speed_edges
        return speed_edges(self._variants, self._climates, self.speed_step)

    @cached_property
    def flow(self) -> FlowGrid:
        return flow_grid(self._climates, self.study.wind.resolution.direction, self.speed_edges)

    @cached_property
    def cases(self) -> list[WakeCase]:
        rows: dict[tuple[Wake, float | None, tuple[int, ...]], list[int]] = {}
        for row, s in enumerate(self.scenarios):
            turbulence = s.turbulence if s.wake.needs_turbulence else None
            rows.setdefault((s.wake, turbulence, s.built), []).append(row)
        return [WakeCase(*case, np.array(own, np.int64)) for case, own in rows.items()]

    @property
    def engines(self) -> list[tuple["WakeEngine", Ints]]:
        return [(self._engine(index), case.rows) for index, case in enumerate(self.cases)]

    def _engine(self, case: int, bearings: Floats | None = None) -> "WakeEngine":
        key = case, None if bearings is None else bearings.tobytes()
        if key not in self._engines:
            from windstudy.farm.engine import WakeEngine

            if bearings is None:
                bearings = (self.flow.directions + self.resource.north) % 360
            wake, turbulence = self.cases[case].wake, self.cases[case].turbulence
            setting = list(self.fleet.diameters), self.fleet.curves, bearings, self.flow.speeds
            self._engines[key] = WakeEngine(wake, self.study.site, turbulence, *setting)
        return self._engines[key]

    def pair_deficits(
        self, along: ArrayLike, across: ArrayLike, source: Hub, target: Hub, speed: float, case: int
    ) -> Floats:
        """The share of the free speed that one turbine takes from another, `along` m downwind."""
        return np.asarray(self._engine(case).single_wake(along, across, source, target, speed)[0])

    def single_wake(
        self,
        along: ArrayLike,
        across: ArrayLike,
        source: Hub,
        target: Hub,
        speed: float,
        case: int,
        added_turbulence: float = 0.0,
    ) -> Floats:
        """The share of the free speed that one turbine takes from another, `along` m downwind,
        and then the turbulence intensity that it adds there."""
        engine = self._engine(case)
        return engine.single_wake(along, across, source, target, speed, added_turbulence)

    def adds_turbulence(self, case: int) -> bool:
        return self._engine(case).adds_turbulence

    def adds_in_squares(self, case: int) -> bool:
        """Whether several wakes combine as the root of the sum of squares, or as a plain sum."""
        return self._engine(case).adds_in_squares

    def prepare(self) -> None:
        """Work out now what every copy of this model would otherwise work out again."""
        _ = self.flow
        for type_index, heights in enumerate(self.fleet.heights):
            for height in heights:
                self.variant_gross(type_index, height)

    def variant_gross(self, type_index: int, hub_height: float) -> Floats:
        """MWh a year of one turbine clear of wakes, by scenario, in the scenario's own climate."""
        variant = (type_index, hub_height)
        if variant not in self._gross:
            curve, factor = self.fleet.curves[type_index], self.resource.shear(hub_height)
            rules = (climate.speed_rule(curve.breaks / factor) for climate in self._climates)
            powers = [curve.power(speeds * factor) @ shares for speeds, shares in rules]
            self._gross[variant] = np.array(powers) * self.mwh_per_kw
        return self._gross[variant]

    def lone_energy(self, x: Floats, y: Floats, type_index: int, hub_height: float) -> Floats:
        """Net MWh of one turbine at each point, by [point, scenario], before any export limit."""
        net = self.variant_gross(type_index, hub_height) * self.efficiency[type_index]
        return np.tile(net, (len(x), 1))

    def wind_at(self, x: float, y: float, hub_height: float) -> tuple[Floats, Floats]:
        """A hub's free speeds and their expected probabilities, each [direction, speed]."""
        factors = self.resource.speed_factors(*np.array([[x], [y], [hub_height]]))
        likelihoods = [scenario.probability for scenario in self.scenarios]
        return factors.T * self.flow.speeds, np.tensordot(likelihoods, self.flow.weights, 1)

    def loss_table(self, layout: Layout, case: int = 0) -> Floats:
        """kW lost to wakes by [group, direction, speed]. The groups are the types, or one."""
        if self._by_type:
            return self._table(layout, layout.types, len(self.efficiency), case)
        return self._table(layout, np.zeros(len(layout.x), np.int64), 1, case)

    def loss_table_at(self, layout: Layout, bearings: Floats, case: int) -> Floats:
        """kW lost by [bearing, speed] at other grid bearings, for a lone farm in a uniform wind."""
        return np.asarray(self._table(layout, 0 * layout.types, 1, case, bearings)[0])

    def _table(
        self, layout: Layout, groups: Ints, count: int, case: int, bearings: Floats | None = None
    ) -> Floats:
        turbines = layout.x, layout.y, layout.types, layout.hub_heights
        factors = self.resource.shears(layout.hub_heights)
        return self._engine(case, bearings).loss_table(*turbines, factors, groups, count)

    def energy(self, layouts: Sequence[Layout], with_mean_square: bool = False) -> Energy:
        from windstudy.farm.weighing import weigh

        turbines, starts = joined(layouts)
        variants, counts = _variant_counts(turbines, starts)
        gross = np.array([self.variant_gross(*variant) for variant in variants])
        kept = gross * self.efficiency[[type_index for type_index, _ in variants]]
        efficiency = self.efficiency if self._by_type else self.efficiency[:1]
        loss = np.empty((len(layouts), *efficiency.shape))  # [design, group, scenario]
        square = np.empty((len(layouts), len(self.scenarios))) if with_mean_square else None
        for case, (*_, rows) in enumerate(self.cases):
            for design, layout in enumerate(layouts):
                table = self.loss_table(layout, case)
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
        for case, (*_, rows) in enumerate(self.cases):
            table = self._table(layout, np.arange(len(layout)), len(layout), case)
            weigh(table, self.flow.weights, rows, loss)
        loss *= self.mwh_per_kw
        return Energy(gross, loss, np.maximum(gross - loss, 0) * self.efficiency[layout.types])

    def by_direction(self, layout: Layout) -> tuple[Floats, Floats]:
        """Gross and lost mean power in kW, by [scenario, direction]. Each sums to the whole."""
        gross = self.flow.weights @ self.free_power(layout)
        total = gross.sum(axis=1, keepdims=True)
        exact = self.energy([layout]).gross.T / self.mwh_per_kw
        loss = np.empty_like(gross)
        for case, (*_, rows) in enumerate(self.cases):
            table = self.loss_table(layout, case).sum(axis=0)
            loss[rows] = np.einsum("sdv,dv->sd", self.flow.weights[rows], table)
        return gross * exact / np.where(total > 0, total, 1), loss

    def free_power(self, layout: Layout) -> Floats:
        """The farm's power without wakes at each of the grid's speeds, in kW."""
        variants, counts = _variant_counts(layout, np.zeros(1, np.int64))
        curves, shear = self.fleet.curves, self.resource.shear
        powers = [curves[t].power(self.flow.speeds * shear(h)) for t, h in variants]
        return np.asarray(counts[0] @ np.array(powers))


def named_losses(scenario: Scenario, availability: float | None) -> dict[str, float]:
    """A scenario's losses for a type, whose own availability displaces the study's."""
    if availability is None:
        return dict(scenario.losses)
    name = next((name for name in scenario.losses if name.lower() == "availability"), None)
    return {**scenario.losses, name or "availability": 1 - availability}


def _efficiency(scenario: Scenario, availability: float | None) -> float:
    return float(np.prod([1 - loss for loss in named_losses(scenario, availability).values()]))


def _variant_counts(turbines: Layout, starts: Ints) -> tuple[list[Hub], Floats]:
    """The distinct (type, height) pairs, and how many of each by [design, variant]."""
    distinct, variant = np.unique(turbines.types + 1j * turbines.hub_heights, return_inverse=True)
    design = np.searchsorted(starts, np.arange(len(variant)), side="right") - 1
    counts = np.bincount(design * len(distinct) + variant, minlength=len(starts) * len(distinct))
    variants = [(int(pair.real), pair.imag) for pair in distinct.tolist()]
    return variants, counts.reshape(len(starts), -1).astype(float)
