"""The free wind at the turbines in every scenario, and their energy clear of wakes."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from windstudy.arrays import Floats, Ints
from windstudy.farm.curves import Curve, tabulated
from windstudy.farm.fleet import Fleet, Variants, default_speed_step, spanning_edges, speed_edges
from windstudy.farm.layout import Layout, all_alike, joined
from windstudy.farm.neighbours import Neighbour, neighbours_of
from windstudy.farm.terrain import MappedPower, SectorFlow, WeibullPower
from windstudy.spec.study import Study
from windstudy.wind.climate import Climate
from windstudy.wind.flow import FlowGrid, direction_window, flow_directions, flow_grid
from windstudy.wind.resource import (
    GriddedResource,
    Resource,
    VaryingResource,
    resource_of,
    sector_speeds,
)
from windstudy.wind.scenarios import Scenario

Hub = tuple[int, float]  # a type and a hub height

_STEP_WITH_LIMIT = 0.5  # m/s: an export limit puts a kink into the farm's power


class GrossModel:
    """Gross energy is integrated exactly, not summed over the flow grid."""

    def __init__(
        self,
        study: Study,
        scenarios: Sequence[Scenario],
        like: "GrossModel | None" = None,
        signed: bool = False,
        more_hubs: Iterable[Hub] = (),
    ) -> None:
        """A model `like` another takes its turbines and resolution, so that the two compare.
        `signed` climates are differences between real ones, and may give negative energy.
        `more_hubs` are (type, hub height) pairs to allow for beside the study's own."""
        self.study, self.scenarios, self._like = study, tuple(scenarios), like
        self.fleet: Fleet = like.fleet if like else Fleet(study, more_hubs)
        self._least_energy = -np.inf if signed else 0.0
        self.mwh_per_kw = study.hours_per_year / 1000
        self.efficiency = np.array(  # [type, scenario]
            [[_efficiency(s, t.availability) for s in scenarios] for t in study.turbines]
        )
        # Types need tables of their own only where their availability differs.
        self._by_type = bool((self.efficiency != self.efficiency[:1]).any())
        limits = [s.economics.export_limit if s.economics else None for s in scenarios]
        self.export_limits = np.array([limit or np.inf for limit in limits])  # kW by scenario
        self.has_export_limit = any(limits)
        self.has_neighbours = bool(study.neighbours) and any(s.built for s in scenarios)
        self._gross: dict[Hub, Floats] = {}
        self._powers: dict[Hub, Floats] = {}

    # The wind

    @property
    def _climates(self) -> list[Climate]:
        return [scenario.climate for scenario in self.scenarios]

    @cached_property
    def _distinct(self) -> tuple[list[Climate], Ints]:
        """The climates, each once, and each scenario's place among them."""
        by_id = {id(climate): climate for climate in self._climates}
        place = {key: index for index, key in enumerate(by_id)}
        return list(by_id.values()), np.array([place[id(c)] for c in self._climates], np.int64)

    @cached_property
    def resource(self) -> Resource:
        climates = self._distinct[0]
        directions = flow_directions(climates, self.study.wind.resolution.direction)
        resource = self._like.resource if self._like else resource_of(self.study)
        return resource.on(directions, direction_window(climates, directions))

    @property
    def uniform_wind(self) -> bool:
        """Whether the free wind is the same everywhere at a given height."""
        return self.resource.uniform

    @cached_property
    def grid(self) -> GriddedResource | None:
        return self.resource if isinstance(self.resource, GriddedResource) else None

    @cached_property
    def _factor_ranges(self) -> list[tuple[Curve, tuple[float, float, float]]]:
        """For each type and height: the least, a typical and the greatest speed factor."""
        hubs = sorted(self.fleet.hubs)
        ranges = {height: self.resource.factor_range(height) for height in {h for _, h in hubs}}
        return [(self.fleet.curves[type_index], ranges[height]) for type_index, height in hubs]

    @property
    def _variants(self) -> Variants:
        return [(curve, typical) for curve, (_, typical, _) in self._factor_ranges]

    @cached_property
    def speed_step(self) -> float:
        """The widest cell of speed, in m/s."""
        if self._like:
            return self._like.speed_step
        if given := self.study.wind.resolution.speed:
            return given
        step = default_speed_step(self._variants, self._distinct[0])
        return min(step, _STEP_WITH_LIMIT) if self.has_export_limit else step

    @cached_property
    def speed_edges(self) -> Floats:
        if self._like:
            return self._like.speed_edges
        if self.uniform_wind:
            return speed_edges(self._variants, self._distinct[0], self.speed_step)
        return spanning_edges(self._factor_ranges, self.speed_step)

    @cached_property
    def flow(self) -> FlowGrid:
        """On a resource grid it holds the site's mean climate, which serves only for estimates."""
        return flow_grid(self._climates, self.study.wind.resolution.direction, self.speed_edges)

    @cached_property
    def sector_flow(self) -> SectorFlow:
        assert self.grid
        ranges = [(curve, (0.0, 1.0, 1.0)) for curve in self.fleet.curves]
        edges = spanning_edges(ranges, self.speed_step)
        return SectorFlow(self.grid.directions, self.grid.sectors, edges)

    @cached_property
    def scalings(self) -> tuple[list[float], Ints]:
        """On a resource grid: the distinct factors on its speeds, and each scenario's."""
        assert self.grid
        distinct, place = np.unique([*map(self.grid.scaling, self._climates)], return_inverse=True)
        return distinct.tolist(), place

    def wind_at(self, x: float, y: float, hub_height: float) -> tuple[Floats, Floats]:
        """A hub's free speeds and their expected probabilities, each [direction, speed]."""
        place = np.array([[x], [y], [hub_height]])
        likelihoods = np.array([scenario.probability for scenario in self.scenarios])
        if self.grid is None:
            speeds = self.resource.speed_factors(*place).T * self.flow.speeds
            return speeds, np.tensordot(likelihoods, self.flow.weights, 1)
        flow, climates = self.sector_flow, self.grid.climates(*place)
        own, (scalings, of_scenario) = np.maximum(sector_speeds(climates)[0], 0.01), self.scalings
        each = [flow.weights(climates, own * scaling)[0] for scaling in scalings]
        weights = np.tensordot(np.bincount(of_scenario, likelihoods), each, 1).astype(float)
        by_direction = flow.by_direction(weights[flow.sector_of])
        return np.tile(flow.speeds, (len(by_direction), 1)), by_direction

    # The turbines, and their energy clear of wakes

    @cached_property
    def neighbours(self) -> tuple[Neighbour, ...]:
        return self._like.neighbours if self._like else neighbours_of(self.study, self.scenarios)

    @cached_property
    def curves(self) -> list[Curve]:
        """By the engine's types: the study's, each neighbour's, the study's again as probes, and a
        last probe whose power equals the wind speed, so that its loss is the deficit."""
        own, speed = self.fleet.curves, tabulated([0, 200], [0, 200], 0.0)
        return [*own, *(neighbour.curve for neighbour in self.neighbours), *own, speed]

    @cached_property
    def weibull_powers(self) -> list[WeibullPower]:
        if self._like:
            return self._like.weibull_powers
        powers = {id(curve): WeibullPower(curve) for curve in self.curves}
        return [powers[id(curve)] for curve in self.curves]

    @cached_property
    def _mapped_powers(self) -> list[MappedPower]:
        assert isinstance(self.resource, VaryingResource)
        setting = self._distinct[0], self.resource
        powers = {id(curve): MappedPower(curve, *setting) for curve in self.curves}
        return [powers[id(curve)] for curve in self.curves]

    def prepare(self) -> None:
        """Work out now what every copy of this model would otherwise work out again."""
        _ = self.flow
        for type_index, heights in enumerate(self.fleet.heights):
            for height in heights:
                self.variant_gross(type_index, height)
                if isinstance(self.resource, VaryingResource):
                    x, y = self.resource.site_points.T
                    self.turbine_gross(all_alike(x, y, type_index, height))

    def variant_gross(self, type_index: int, hub_height: float) -> Floats:
        """MWh a year of one turbine clear of wakes, by scenario, in the scenario's own climate."""
        variant = (type_index, hub_height)
        if variant not in self._gross:
            curve, powers = self.curves[type_index], []
            for given in self._distinct[0]:
                climate, factor = self.resource.at_height(given, hub_height)
                speeds, shares = climate.speed_rule(curve.breaks / factor)
                powers.append(curve.power(speeds * factor) @ shares)
            self._gross[variant] = np.array(powers)[self._distinct[1]] * self.mwh_per_kw
        return self._gross[variant]

    def turbine_gross(self, layout: Layout) -> Floats:
        """MWh a year by [turbine, scenario]."""
        resource = self.resource
        if self.grid:
            return self.gross_in(self.grid.climates(*layout.hubs), layout.types)
        if not isinstance(resource, VaryingResource):
            variants = zip(layout.types.tolist(), layout.hub_heights.tolist(), strict=True)
            return np.array([self.variant_gross(*variant) for variant in variants])
        factors = resource.sector_factors(*layout.hubs)
        powers = np.empty((len(layout), len(self._distinct[0])))
        for type_index, own in each_type(layout.types):
            powers[own] = self._mapped_powers[type_index].mean(factors[own])
        return powers[:, self._distinct[1]] * self.mwh_per_kw

    def gross_in(self, climates: Floats, types: Ints) -> Floats:
        """MWh a year by [turbine, scenario], of turbines on a resource grid."""
        scalings, of_scenario = self.scalings
        powers = np.empty((len(types), len(scalings)))
        for type_index, own in each_type(types):
            for column, scaling in enumerate(scalings):
                by_sector = self.weibull_powers[type_index].by_sector(climates[own], scaling)
                powers[own, column] = by_sector.sum(axis=1)
        return powers[:, of_scenario] * self.mwh_per_kw

    def free_power(self, layout: Layout) -> Floats:
        """kW without wakes at each of the flow grid's speeds, in the scenarios' own climates."""
        return np.asarray(self._free_by_speed(layout, 1)[0])

    def _free_by_speed(self, layout: Layout, groups: int) -> Floats:
        variants, counts = _variant_counts(layout, np.zeros(1, np.int64))
        for type_index, height in set(variants) - self._powers.keys():
            speeds = self.flow.speeds * self.resource.shear(height)
            self._powers[type_index, height] = self.fleet.curves[type_index].power(speeds)
        powers = np.array([self._powers[variant] for variant in variants])
        member = np.array([t % groups for t, _ in variants]) == np.arange(groups)[:, None]
        return np.array([row @ powers for row in counts * member])

    def free_table(self, layout: Layout) -> Floats:
        """kW without wakes by [group, direction, speed], or with one row for all directions."""
        resource, speeds, curves = self.resource, self.flow.speeds, self.fleet.curves
        groups = len(self.efficiency) if self._by_type else 1
        if not isinstance(resource, VaryingResource):
            return self._free_by_speed(layout, groups)[:, None]
        factors = resource.sector_factors(*layout.hubs)
        by_sector = np.zeros((groups, resource.sectors, len(speeds)))
        for type_index, own in each_type(layout.types):
            powers = curves[type_index].power(factors[own, :, None] * speeds)
            by_sector[type_index % groups] += powers.sum(axis=0)
        return by_sector if resource.sectors == 1 else resource.shares.T @ by_sector

    def unwaked(self, layouts: Sequence[Layout]) -> tuple[Floats, Floats]:
        """MWh by [design, scenario], before and after `losses`."""
        turbines, starts = joined(layouts)
        if not self.uniform_wind:
            gross = self.turbine_gross(turbines)
            kept = gross * self.efficiency[turbines.types]
            return np.add.reduceat(gross, starts), np.add.reduceat(kept, starts)
        variants, counts = _variant_counts(turbines, starts)
        gross = np.array([self.variant_gross(*variant) for variant in variants])
        return counts @ gross, counts @ (gross * self.efficiency[[t for t, _ in variants]])


def named_losses(scenario: Scenario, availability: float | None) -> dict[str, float]:
    """A scenario's losses for a type, whose own availability displaces the study's."""
    if availability is None:
        return dict(scenario.losses)
    name = next((name for name in scenario.losses if name.lower() == "availability"), None)
    return {**scenario.losses, name or "availability": 1 - availability}


def _efficiency(scenario: Scenario, availability: float | None) -> float:
    return float(np.prod([1 - loss for loss in named_losses(scenario, availability).values()]))


def each_type(types: Ints) -> list[tuple[int, Any]]:
    """Each type that is present, with an index of its turbines."""
    present = sorted(set(types.tolist()))
    return [(each, types == each if len(present) > 1 else slice(None)) for each in present]


def _variant_counts(turbines: Layout, starts: Ints) -> tuple[list[Hub], Floats]:
    """The distinct (type, height) pairs, and how many of each by [design, variant]."""
    distinct, variant = np.unique(turbines.types + 1j * turbines.hub_heights, return_inverse=True)
    design = np.searchsorted(starts, np.arange(len(variant)), side="right") - 1
    counts = np.bincount(design * len(distinct) + variant, minlength=len(starts) * len(distinct))
    variants = [(int(pair.real), pair.imag) for pair in distinct.tolist()]
    return variants, counts.reshape(len(starts), -1).astype(float)
