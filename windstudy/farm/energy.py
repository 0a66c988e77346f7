"""The farm model: a layout's energy in every scenario. Nothing else calls the wake engine."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from windstudy.arrays import Floats, Ints
from windstudy.farm.curves import Curve, tabulated
from windstudy.farm.export_limit import ExportLimit, mix_states
from windstudy.farm.fleet import Fleet, Variants, default_speed_step, spanning_edges, speed_edges
from windstudy.farm.layout import Layout, joined
from windstudy.farm.neighbours import Neighbour, neighbours_of
from windstudy.farm.terrain import MappedPower, SectorFlow, WeibullPower
from windstudy.readers.rasters import Raster
from windstudy.spec.study import Study
from windstudy.spec.wake import Wake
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

if TYPE_CHECKING:
    from windstudy.farm.engine import WakeEngine

Hub = tuple[int, float]  # a type and a hub height

_STEP_WITH_LIMIT = 0.5  # m/s: an export limit puts a kink into the farm's power
_PROBE_DIAMETER = 0.01  # m: such a rotor reads the wind at a point, and casts no wake
_PROBES_AT_ONCE = 64
_RASTER_SIDE = 38  # nodes, on which the neighbours' wakes are solved for many points


@dataclass(frozen=True, eq=False)
class Energy:
    """MWh a year, each [design, scenario]."""

    gross: Floats
    wake_loss: Floats  # to its own turbines and to its neighbours'
    net: Floats  # after wakes, `losses` and any export limit
    mean_square: Floats | None = None  # of the farm's waked power, in kW²
    curtailed: Floats | None = None  # by the export limit


class WakeCase(NamedTuple):
    """The scenarios that share a table of wake loss."""

    wake: Wake
    turbulence: float | None  # None where the model does not use it
    built: tuple[int, ...]  # neighbours
    rows: Ints  # the scenarios


class EnergyModel:
    """Gross energy is integrated exactly. Only the wake loss is summed over the flow grid.

    To the engine, the types are the study's, then each neighbour's, then probes. The kernels are
    imported where they are used: a turbine mix needs none, and starts sooner.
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
        limits = [s.economics.export_limit if s.economics else None for s in scenarios]
        self.export_limits = np.array([limit or np.inf for limit in limits])  # kW by scenario
        self.has_export_limit = any(limits)
        self.has_neighbours = bool(study.neighbours) and any(s.built for s in scenarios)
        self._gross: dict[Hub, Floats] = {}
        self._powers: dict[Hub, Floats] = {}
        self._engines: dict[tuple[object, ...], WakeEngine] = {}
        self._rasters: dict[tuple[object, ...], list[Raster]] = {}

    def changed(self, change: Callable[[Scenario], dict[str, Any]]) -> "EnergyModel":
        """The same winds, with each scenario's `wake` or `built` replaced."""
        scenarios = [replace(scenario, **change(scenario)) for scenario in self.scenarios]
        other = EnergyModel(self.study, scenarios, like=self)
        other._gross = self._gross
        if type(self) is EnergyModel:
            other.flow = self.flow
        if isinstance(self.resource, VaryingResource) and not self._grid:
            other._mapped_powers = self._mapped_powers
        return other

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
    def _grid(self) -> GriddedResource | None:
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
    def _sector_flow(self) -> SectorFlow:
        assert self._grid
        ranges = [(curve, (0.0, 1.0, 1.0)) for curve in self.fleet.curves]
        edges = spanning_edges(ranges, self.speed_step)
        return SectorFlow(self._grid.directions, self._grid.sectors, edges)

    @cached_property
    def _scalings(self) -> tuple[list[float], Ints]:
        """On a resource grid: the distinct factors on its speeds, and each scenario's."""
        assert self._grid
        distinct, place = np.unique([*map(self._grid.scaling, self._climates)], return_inverse=True)
        return distinct.tolist(), place

    def wind_at(self, x: float, y: float, hub_height: float) -> tuple[Floats, Floats]:
        """A hub's free speeds and their expected probabilities, each [direction, speed]."""
        place = np.array([[x], [y], [hub_height]])
        likelihoods = np.array([scenario.probability for scenario in self.scenarios])
        if self._grid is None:
            speeds = self.resource.speed_factors(*place).T * self.flow.speeds
            return speeds, np.tensordot(likelihoods, self.flow.weights, 1)
        flow, climates = self._sector_flow, self._grid.climates(*place)
        own, (scalings, of_scenario) = np.maximum(sector_speeds(climates)[0], 0.01), self._scalings
        each = [flow.weights(climates, own * scaling)[0] for scaling in scalings]
        weights = np.tensordot(np.bincount(of_scenario, likelihoods), each, 1)
        by_direction = flow.by_direction(weights[flow.sector_of])
        return np.tile(flow.speeds, (len(by_direction), 1)), by_direction

    # The turbines, and their energy clear of wakes

    @cached_property
    def neighbours(self) -> tuple[Neighbour, ...]:
        return self._like.neighbours if self._like else neighbours_of(self.study, self.scenarios)

    @cached_property
    def _curves(self) -> list[Curve]:
        """Each type's, each neighbour's, each type's again as a probe, and the speed itself."""
        own, speed = self.fleet.curves, tabulated([0, 200], [0, 200], 0.0)
        return [*own, *(neighbour.curve for neighbour in self.neighbours), *own, speed]

    def _as_probes(self, layout: Layout) -> Layout:
        """The same turbines, casting no wakes."""
        return replace(layout, types=layout.types + len(self.fleet.curves) + len(self.neighbours))

    def _are_probes(self, layout: Layout) -> bool:
        return bool(len(layout) and layout.types[0] >= len(self.fleet.curves))

    @cached_property
    def _weibull_powers(self) -> list[WeibullPower]:
        if self._like:
            return self._like._weibull_powers
        powers = {id(curve): WeibullPower(curve) for curve in self._curves}
        return [powers[id(curve)] for curve in self._curves]

    @cached_property
    def _mapped_powers(self) -> list[MappedPower]:
        assert isinstance(self.resource, VaryingResource)
        setting = self._distinct[0], self.resource, self.study.wind.resolution.direction
        powers = {id(curve): MappedPower(curve, *setting) for curve in self._curves}
        return [powers[id(curve)] for curve in self._curves]

    def prepare(self) -> None:
        """Work out now what every copy of this model would otherwise work out again."""
        _ = self.flow
        for type_index, heights in enumerate(self.fleet.heights):
            for height in heights:
                self.variant_gross(type_index, height)
                if isinstance(self.resource, VaryingResource):
                    self._turbine_gross(_alike(*self.resource.site_points.T, type_index, height))

    def variant_gross(self, type_index: int, hub_height: float) -> Floats:
        """MWh a year of one turbine clear of wakes, by scenario, in the scenario's own climate."""
        variant = (type_index, hub_height)
        if variant not in self._gross:
            curve, powers = self._curves[type_index], []
            for given in self._distinct[0]:
                climate, factor = self.resource.at_height(given, hub_height)
                speeds, shares = climate.speed_rule(curve.breaks / factor)
                powers.append(curve.power(speeds * factor) @ shares)
            self._gross[variant] = np.array(powers)[self._distinct[1]] * self.mwh_per_kw
        return self._gross[variant]

    def _turbine_gross(self, layout: Layout) -> Floats:
        """MWh a year by [turbine, scenario]."""
        resource = self.resource
        if self._grid:
            return self._gross_in(self._grid.climates(*layout.hubs), layout.types)
        if not isinstance(resource, VaryingResource):
            variants = zip(layout.types.tolist(), layout.hub_heights.tolist(), strict=True)
            return np.array([self.variant_gross(*variant) for variant in variants])
        factors = resource.sector_factors(*layout.hubs)
        powers = np.empty((len(layout), len(self._distinct[0])))
        for type_index, own in _by_type(layout.types):
            powers[own] = self._mapped_powers[type_index].mean(factors[own])
        return powers[:, self._distinct[1]] * self.mwh_per_kw

    def _gross_in(self, climates: Floats, types: Ints) -> Floats:
        """MWh a year by [turbine, scenario], of turbines on a resource grid."""
        scalings, of_scenario = self._scalings
        powers = np.empty((len(types), len(scalings)))
        for type_index, own in _by_type(types):
            for column, scaling in enumerate(scalings):
                by_sector = self._weibull_powers[type_index].by_sector(climates[own], scaling)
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

    def _free_table(self, layout: Layout) -> Floats:
        """kW without wakes by [group, direction, speed], or with one row for all directions."""
        resource, speeds, curves = self.resource, self.flow.speeds, self.fleet.curves
        groups = len(self.efficiency) if self._by_type else 1
        if not isinstance(resource, VaryingResource):
            return self._free_by_speed(layout, groups)[:, None]
        factors = resource.sector_factors(*layout.hubs)
        by_sector = np.zeros((groups, resource.sectors, len(speeds)))
        for type_index, own in _by_type(layout.types):
            powers = curves[type_index].power(factors[own, :, None] * speeds)
            by_sector[type_index % groups] += powers.sum(axis=0)
        return by_sector if resource.sectors == 1 else resource.shares.T @ by_sector

    # Wakes

    @cached_property
    def cases(self) -> list[WakeCase]:
        rows: dict[tuple[Wake, float | None, tuple[int, ...]], list[int]] = {}
        for row, s in enumerate(self.scenarios):
            turbulence = s.turbulence if s.wake.needs_turbulence else None
            rows.setdefault((s.wake, turbulence, s.built), []).append(row)
        return [WakeCase(*case, np.array(own, np.int64)) for case, own in rows.items()]

    def _engine(self, case: int, *flow: Any, probes: bool = False) -> "WakeEngine":
        """`flow` is the engine's bearings, speeds and rows, where they are not the flow grid's."""
        key = case, probes, *(part.tobytes() for part in flow)
        if key not in self._engines:
            from windstudy.farm.engine import WakeEngine

            diameters = [*self.fleet.diameters, *(each.diameter for each in self.neighbours)]
            diameters += [_PROBE_DIAMETER] * (len(self._curves) - len(diameters)) * probes
            types = diameters, self._curves[: len(diameters)]
            flow = flow or ((self.flow.directions + self.resource.north) % 360, self.flow.speeds)
            wake, turbulence = self.cases[case][:2]
            self._engines[key] = WakeEngine(wake, self.study.site, turbulence, *types, *flow)
        return self._engines[key]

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

    def pair_deficits(self, *arguments: Any) -> Floats:
        return np.asarray(self.single_wake(*arguments)[0])

    def adds_turbulence(self, case: int) -> bool:
        return self._engine(case).adds_turbulence

    def adds_in_squares(self, case: int) -> bool:
        """Whether several wakes combine as the root of the sum of squares, or as a plain sum."""
        return self._engine(case).adds_in_squares

    def loss_table(self, layout: Layout, case: int = 0) -> Floats:
        """kW lost to wakes by [group, direction, speed]. The groups are the types, or one."""
        if self._by_type:
            return self._table(layout, layout.types, len(self.efficiency), case)
        return self._table(layout, np.zeros(len(layout.x), np.int64), 1, case)

    def loss_table_at(self, layout: Layout, bearings: Floats, case: int) -> Floats:
        """kW lost by [bearing, speed] at other grid bearings, for a lone farm in a uniform wind."""
        engine = self._engine(case, bearings, self.flow.speeds)
        factors = self.resource.shears(layout.hub_heights)
        return np.asarray(engine.loss_table(*layout.turbines, factors, 0 * layout.types, 1)[0])

    def _factors(self, layout: Layout) -> Floats:
        """By [turbine, direction], or with one column for all directions."""
        resource = self.resource
        if not isinstance(resource, VaryingResource):
            return resource.shears(layout.hub_heights)[:, None]
        factors = resource.sector_factors(*layout.hubs)
        return factors if resource.sectors == 1 else factors @ resource.shares

    @cached_property
    def _neighbour_factors(self) -> list[Floats]:
        return [neighbour.speed_factors(self.resource) for neighbour in self.neighbours]

    def _among_neighbours(self, layout: Layout, case: int) -> Layout:
        """The layout's turbines, and then those of each neighbour that is built."""
        built, first = self.cases[case].built, len(self.fleet.curves)
        return joined([layout, *(self.neighbours[i].layout(first + i) for i in built)])[0]

    def _table(
        self, layout: Layout, groups: Ints, count: int, case: int, theirs: bool = False
    ) -> Floats:
        """With `theirs`, a group for each of the built neighbours' turbines follows."""
        factors, built = self._factors(layout), self.cases[case].built
        engine = self._engine(case, probes=self._are_probes(layout))
        if not built:
            return engine.loss_table(*layout.turbines, factors, groups, count)
        everyone = self._among_neighbours(layout, case)
        factors = _stacked([factors, *(self._neighbour_factors[index] for index in built)])
        groups = np.append(groups, count + theirs * np.arange(len(everyone) - len(layout)))
        table = engine.loss_table(*everyone.turbines, factors, groups, int(groups[-1]) + 1)
        return table if theirs else table[:count]

    def _grid_table(
        self, layout: Layout, climates: Floats, case: int, summed: bool = True
    ) -> tuple[Floats, Floats, Floats]:
        """On a resource grid: kW lost by [turbine, sector or else bearing, speed] and the
        turbines' climates, with the built neighbours' last; and each sector's windiest speed."""
        flow, speeds = self._sector_flow, sector_speeds(climates)
        windiest = np.maximum(speeds.max(axis=0), 0.01)
        rows = [flow.rows] * summed
        probes = self._are_probes(layout)
        engine = self._engine(case, flow.bearings, flow.speeds, *rows, probes=probes)
        if built := self.cases[case].built:
            layout = self._among_neighbours(layout, case)
            climates = np.concatenate([climates, *(self.neighbours[i].climates for i in built)])
            speeds = sector_speeds(climates)
        factors, count = (speeds / windiest)[:, flow.sector_of], len(layout)
        table = engine.loss_table(*layout.turbines, factors, np.arange(count), count)
        return flow.by_sector(table) if summed else table, climates, windiest

    def _turbine_losses(self, layout: Layout, case: int, theirs: bool = False) -> Floats:
        """MWh lost by [turbine, one of the case's scenarios], and with `theirs` the neighbours'."""
        if self._grid:
            return self._grid_losses(layout, self._grid.climates(*layout.hubs), case, theirs)[0]
        from windstudy.farm.weighing import weigh

        table = self._table(layout, np.arange(len(layout)), len(layout), case, theirs)
        loss, rows = np.empty((len(table), len(self.scenarios))), self.cases[case].rows
        weigh(table, self.flow.weights, rows, loss)
        return loss[:, rows] * self.mwh_per_kw

    def _grid_losses(
        self, layout: Layout, own: Floats, case: int, theirs: bool = False, square: bool = False
    ) -> tuple[Floats, Floats]:
        """As `_turbine_losses`; and with `square`, the mean square of the farm's power."""
        flow, (scalings, of_scenario) = self._sector_flow, self._scalings
        table, climates, windiest = self._grid_table(layout, own, case)
        if not theirs:
            table, climates = table[: len(layout)], own
        if square:
            power, speeds = (
                -table.sum(axis=0),
                (sector_speeds(own) / windiest)[..., None] * flow.speeds,
            )
            for type_index, some in _by_type(layout.types):
                power += self.fleet.curves[type_index].power(speeds[some]).sum(axis=0)
        columns = of_scenario[self.cases[case].rows]
        loss, squares = np.zeros((len(table), len(scalings))), np.zeros(len(scalings))
        for column in set(columns.tolist()):
            weights = flow.weights(climates, windiest * scalings[column])
            loss[:, column] = np.einsum("tsv,tsv->t", table, weights)
            if square:  # no state of the farm has one probability, so the turbines' mean serves
                squares[column] = (weights.mean(axis=0) * power**2).sum()
        return loss[:, columns] * self.mwh_per_kw, squares[columns]

    # Energy

    @cached_property
    def _export(self) -> ExportLimit:
        return ExportLimit(self.export_limits, self.efficiency, self._climates)

    def energy(self, layouts: Sequence[Layout], with_mean_square: bool = False) -> Energy:
        if self._grid:
            return self._energy_on_grid(layouts, with_mean_square)
        from windstudy.farm.weighing import weigh

        gross, kept = self._unwaked(layouts)
        efficiency = self.efficiency if self._by_type else self.efficiency[:1]
        loss = np.empty((len(layouts), *efficiency.shape))  # [design, group, scenario]
        square = np.empty_like(gross) if with_mean_square else None
        curtailed = np.zeros_like(gross) if self.has_export_limit else None
        for design, layout in enumerate(layouts):
            free = self._free_table(layout) if with_mean_square or self.has_export_limit else None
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
            curtailed = np.maximum(curtailed * self.mwh_per_kw, self._least)
            net -= curtailed
        return Energy(gross, loss.sum(axis=1), np.maximum(net, self._least), square, curtailed)

    def _unwaked(self, layouts: Sequence[Layout]) -> tuple[Floats, Floats]:
        """MWh by [design, scenario], before and after `losses`."""
        turbines, starts = joined(layouts)
        if not self.uniform_wind:
            gross = self._turbine_gross(turbines)
            kept = gross * self.efficiency[turbines.types]
            return np.add.reduceat(gross, starts), np.add.reduceat(kept, starts)
        variants, counts = _variant_counts(turbines, starts)
        gross = np.array([self.variant_gross(*variant) for variant in variants])
        return counts @ gross, counts @ (gross * self.efficiency[[t for t, _ in variants]])

    def _energy_on_grid(self, layouts: Sequence[Layout], with_mean_square: bool) -> Energy:
        assert self._grid
        turbines, starts = joined(layouts)
        climates = self._grid.climates(*turbines.hubs)
        gross = self._gross_in(climates, turbines.types)
        loss, square = np.empty_like(gross), np.empty((len(layouts), len(self.scenarios)))
        for design, (layout, start) in enumerate(zip(layouts, starts.tolist(), strict=True)):
            own = slice(start, start + len(layout))
            for case, (*_, rows) in enumerate(self.cases):
                found = self._grid_losses(layout, climates[own], case, square=with_mean_square)
                loss[own, rows], square[design, rows] = found
        net = (gross - loss) * self.efficiency[turbines.types]
        gross, loss, net = np.add.reduceat([gross, loss, net], starts, axis=1)
        return Energy(gross, loss, np.maximum(net, 0), square if with_mean_square else None)

    def mix_energy(self, counts: Floats) -> Energy:
        """Of counts by [design, type], each type at its first hub height and clear of wakes."""
        firsts = [(index, heights[0]) for index, heights in enumerate(self.fleet.heights)]
        gross = np.array([self.variant_gross(*variant) for variant in firsts])
        total, net = counts @ gross, counts @ (gross * self.efficiency)
        if not self.has_export_limit:
            return Energy(total, np.zeros_like(total), net)
        curtailed = self._export.of_mixes(counts, *self.mix_states()) * self.mwh_per_kw
        return Energy(total, np.zeros_like(total), net - curtailed, None, curtailed)

    def mix_states(self) -> tuple[Floats, Floats]:
        """The states of a mix in which it makes power: kW by [type, state] before `losses`, and
        probabilities by [scenario, state]. They give what an export limit takes."""
        return self._mix_states

    @cached_property
    def _mix_states(self) -> tuple[Floats, Floats]:
        factors = [self.resource.shear(heights[0]) for heights in self.fleet.heights]
        variants = list(zip(self.fleet.curves, factors, strict=True))
        powers, probabilities = mix_states(variants, self._distinct[0])
        return powers, probabilities[self._distinct[1]]

    def by_turbine(self, layout: Layout) -> Energy:
        """With a row for each turbine. They bear an export limit in proportion to their energy."""
        each = self._by_turbine(layout)
        if not self.has_export_limit:
            return each
        curtailed = self.energy([layout]).curtailed
        assert curtailed is not None
        curtailed = curtailed * each.net / np.maximum(each.net.sum(axis=0), 1e-9)
        return replace(each, net=each.net - curtailed, curtailed=curtailed)

    def _by_turbine(self, layout: Layout, probes: bool = False) -> Energy:
        gross = self._turbine_gross(layout)
        loss, solved = np.zeros_like(gross), self._as_probes(layout) if probes else layout
        for case, (*_, built, rows) in enumerate(self.cases):
            if built or not probes:
                loss[:, rows] = self._turbine_losses(solved, case)
        return Energy(gross, loss, np.maximum(gross - loss, 0) * self.efficiency[layout.types])

    def lone_energy(self, x: Floats, y: Floats, type_index: int, hub_height: float) -> Floats:
        """Net MWh of one turbine at each point, by [point, scenario], before any export limit.

        It is zero where the wind is not known. The neighbours' wakes are read at the hub alone,
        and for very many points are interpolated.
        """
        if not len(x):
            return np.zeros((0, len(self.scenarios)))
        parts = np.array_split(np.arange(len(x)), len(x) // 2000 + 1)
        layouts = [_alike(x[part], y[part], type_index, hub_height) for part in parts]
        gross = np.concatenate([self._turbine_gross(layout) for layout in layouts])
        net = gross * self.efficiency[type_index]
        if not self.has_neighbours:
            return net
        if len(x) <= _RASTER_SIDE**2:
            return np.asarray(net * (1 - self._shaded(x, y, type_index, hub_height)))
        key = type_index, hub_height, x.min(), x.max(), y.min(), y.max()
        if key not in self._rasters:
            axes = [np.linspace(one.min() - 1, one.max() + 1, _RASTER_SIDE) for one in (x, y)]
            nodes = (one.ravel() for one in np.meshgrid(*axes))
            shares = self._shaded(*nodes, type_index, hub_height).T
            self._rasters[key] = [Raster(*axes, row.reshape(_RASTER_SIDE, -1)) for row in shares]
        points = np.column_stack([x, y])
        return np.asarray(net * (1 - np.array([one.at(points) for one in self._rasters[key]]).T))

    def _shaded(self, x: Floats, y: Floats, type_index: int, hub_height: float) -> Floats:
        """The share that the neighbours take from a lone turbine, by [point, scenario]."""
        shares, calls = np.empty((len(x), len(self.scenarios))), len(x) // _PROBES_AT_ONCE + 1
        # Points that lie far apart seldom stand in each other's way, which saves the engine work.
        order = np.argsort(np.arange(len(x)) * (5**0.5 - 1) / 2 % 1)
        for part in np.array_split(order, calls):
            each = self._by_turbine(_alike(x[part], y[part], type_index, hub_height), probes=True)
            shares[part] = np.minimum(each.wake_loss / np.maximum(each.gross, 1e-9), 1)
        return shares

    def by_direction(self, layout: Layout) -> tuple[Floats, Floats]:
        """Gross and lost mean power in kW, by [scenario, direction]. Each sums to the whole."""
        if self._grid:
            return self._by_direction_on_grid(layout, self._grid.climates(*layout.hubs))
        weights = self.flow.weights
        free = np.broadcast_to(self._free_table(layout).sum(axis=0), weights.shape[1:])
        gross = np.einsum("sdv,dv->sd", weights, free)
        total = gross.sum(axis=1, keepdims=True)
        exact = self._unwaked([layout])[0].T / self.mwh_per_kw
        loss = np.empty_like(gross)
        for case, (*_, rows) in enumerate(self.cases):
            table = self.loss_table(layout, case).sum(axis=0)
            loss[rows] = np.einsum("sdv,dv->sd", weights[rows], table)
        return gross * exact / np.where(total > 0, total, 1), loss

    def _by_direction_on_grid(self, layout: Layout, own: Floats) -> tuple[Floats, Floats]:
        flow, (scalings, of_scenario) = self._sector_flow, self._scalings
        gross, loss = np.zeros((2, len(self.scenarios), len(self.resource.directions)))
        for case, (*_, rows) in enumerate(self.cases):
            table, _, windiest = self._grid_table(layout, own, case, summed=False)
            for column in set(of_scenario[rows].tolist()):
                alike, scaling = rows[of_scenario[rows] == column], scalings[column]
                weights = flow.weights(own, windiest * scaling)[:, flow.sector_of]
                loss[alike] = flow.by_direction(np.einsum("tbv,tbv->b", table[: len(own)], weights))
                for type_index, some in _by_type(layout.types):
                    power = self._weibull_powers[type_index].by_sector(own[some], scaling)
                    gross[alike] += flow.by_direction(power.sum(axis=0)[flow.sector_of])
        return gross, loss

    def neighbour_energy(self, layout: Layout, index: int) -> tuple[Floats, Floats]:
        """A neighbour's MWh by scenario if it is built, after wakes and before any losses of its
        own: without this layout, and what the layout takes from that."""
        model = self.changed(lambda s: {"built": s.built_with(index, True)})
        neighbour, type_index = self.neighbours[index], len(self.fleet.curves) + index
        if self._grid:
            gross = self._gross_in(neighbour.climates, np.full(len(neighbour.x), type_index))
        elif len(neighbour.climates):
            scalings = neighbour.scalings(self.scenarios)
            power = self._weibull_powers[type_index].by_sector
            gross = np.array([[power(neighbour.climates, one).sum() for one in scalings]])
            gross *= self.mwh_per_kw
        else:
            gross = self._turbine_gross(neighbour.on_resource(self.resource, type_index))
        lost = np.empty((2, len(self.scenarios)))
        for case, (*_, built, rows) in enumerate(model.cases):
            first = len(layout) + sum(len(self.neighbours[i].x) for i in built if i < index)
            for row, farm in zip(lost, (self._as_probes(layout), layout), strict=True):
                each = model._turbine_losses(farm, case, theirs=True)
                row[rows] = each[first : first + len(neighbour.x)].sum(axis=0)
        return gross.sum(axis=0) - lost[0], lost[1] - lost[0]

    def speed_shares(
        self, layout: Layout, probes: Layout, direction: int, speed: float, case: int
    ) -> Floats:
        """The share of the free speed that wakes leave at each of some points, when the scenarios'
        wind blows at `speed` from one of the flow grid's directions."""
        bearing = (self.flow.directions[[direction]] + self.resource.north) % 360
        engine = self._engine(case, bearing, np.array([speed]), probes=True)
        farm, built = self._among_neighbours(layout, case), self.cases[case].built
        own = [self._factors(layout), *(self._neighbour_factors[index] for index in built)]
        own, free = (
            [f[:, direction % f.shape[1]] for f in fs] for fs in (own, [self._factors(probes)])
        )
        factors = np.where(free[0] > 0, free[0], own[0].mean())
        shares, types = np.empty(len(probes)), np.full(len(probes), len(self._curves) - 1)
        calls = len(probes) // (2 * _PROBES_AT_ONCE) + 1
        for part in (slice(start, None, calls) for start in range(calls)):
            some = Layout(probes.x[part], probes.y[part], types[part], probes.hub_heights[part])
            everyone, count = joined([some, farm])[0], len(some)
            groups = np.minimum(np.arange(len(everyone)), count)
            inflow = np.concatenate([factors[part], *own])
            lost = engine.loss_table(*everyone.turbines, inflow, groups, count + 1)[:count, 0, 0]
            shares[part] = 1 - lost / (speed * factors[part])
        return shares


def named_losses(scenario: Scenario, availability: float | None) -> dict[str, float]:
    """A scenario's losses for a type, whose own availability displaces the study's."""
    if availability is None:
        return dict(scenario.losses)
    name = next((name for name in scenario.losses if name.lower() == "availability"), None)
    return {**scenario.losses, name or "availability": 1 - availability}


def _efficiency(scenario: Scenario, availability: float | None) -> float:
    return float(np.prod([1 - loss for loss in named_losses(scenario, availability).values()]))


def _alike(x: Floats, y: Floats, type_index: int, hub_height: float) -> Layout:
    return Layout(x, y, np.full(len(x), type_index), np.full(len(x), float(hub_height)))


def _by_type(types: Ints) -> list[tuple[int, Any]]:
    """Each type that is present, with an index of its turbines."""
    present = sorted(set(types.tolist()))
    return [(each, types == each if len(present) > 1 else slice(None)) for each in present]


def _stacked(factors: Sequence[Floats]) -> Floats:
    columns = max(part.shape[1] for part in factors)
    return np.concatenate([np.broadcast_to(part, (len(part), columns)) for part in factors])


def _variant_counts(turbines: Layout, starts: Ints) -> tuple[list[Hub], Floats]:
    """The distinct (type, height) pairs, and how many of each by [design, variant]."""
    distinct, variant = np.unique(turbines.types + 1j * turbines.hub_heights, return_inverse=True)
    design = np.searchsorted(starts, np.arange(len(variant)), side="right") - 1
    counts = np.bincount(design * len(distinct) + variant, minlength=len(starts) * len(distinct))
    variants = [(int(pair.real), pair.imag) for pair in distinct.tolist()]
    return variants, counts.reshape(len(starts), -1).astype(float)
