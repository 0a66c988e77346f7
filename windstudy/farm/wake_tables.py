"""Power lost to wakes, by direction and speed. Every wake engine is made here."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from windstudy.arrays import Floats, Ints
from windstudy.farm.gross import GrossModel, Hub
from windstudy.farm.layout import Layout, joined
from windstudy.spec.wake import Wake
from windstudy.wind.resource import VaryingResource, sector_speeds

if TYPE_CHECKING:
    from windstudy.farm.engine import WakeEngine

_PROBE_DIAMETER = 0.01  # m: such a rotor reads the wind at a point, and casts no wake


class WakeCase(NamedTuple):
    """The scenarios that share a table of wake loss."""

    wake: Wake
    turbulence: float | None  # None where the model does not use it
    built: tuple[int, ...]  # neighbours
    rows: Ints  # the scenarios


class WakeTables(GrossModel):
    """A `case` is an index into `cases`. The engine's types are the study's, then each neighbour's,
    then probes: rotors so small that they cast no wake.

    The kernels are imported where they are used: a turbine mix needs none, and starts sooner.
    """

    @cached_property
    def _engines(self) -> "dict[tuple[object, ...], WakeEngine]":
        return {}

    @cached_property
    def cases(self) -> list[WakeCase]:
        rows: dict[tuple[Wake, float | None, tuple[int, ...]], list[int]] = {}
        for row, s in enumerate(self.scenarios):
            turbulence = s.turbulence if s.wake.needs_turbulence else None
            rows.setdefault((s.wake, turbulence, s.built), []).append(row)
        return [WakeCase(*case, np.array(own, np.int64)) for case, own in rows.items()]

    def engine(self, case: int, *flow: Any, probes: bool = False) -> "WakeEngine":
        """`flow` is the engine's bearings, speeds and rows, where they are not the flow grid's."""
        key = case, probes, *(part.tobytes() for part in flow)
        if key not in self._engines:
            from windstudy.farm.engine import WakeEngine

            diameters = [*self.fleet.diameters, *(each.diameter for each in self.neighbours)]
            diameters += [_PROBE_DIAMETER] * (len(self.curves) - len(diameters)) * probes
            types = diameters, self.curves[: len(diameters)]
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
        engine = self.engine(case)
        return engine.single_wake(along, across, source, target, speed, added_turbulence)

    def adds_turbulence(self, case: int) -> bool:
        return self.engine(case).adds_turbulence

    def adds_in_squares(self, case: int) -> bool:
        """Whether several wakes combine as the root of the sum of squares, or as a plain sum."""
        return self.engine(case).adds_in_squares

    def loss_table(self, layout: Layout, case: int = 0) -> Floats:
        """kW lost to wakes by [group, direction, speed]. The groups are the types, or one."""
        if self._by_type:
            return self.table(layout, layout.types, len(self.efficiency), case)
        return self.table(layout, np.zeros(len(layout.x), np.int64), 1, case)

    def loss_table_at(self, layout: Layout, bearings: Floats, case: int) -> Floats:
        """kW lost by [bearing, speed] at other grid bearings, for a lone farm in a uniform wind."""
        engine = self.engine(case, bearings, self.flow.speeds)
        factors = self.resource.shears(layout.hub_heights)
        return np.asarray(engine.loss_table(*layout.turbines, factors, 0 * layout.types, 1)[0])

    def factors(self, layout: Layout) -> Floats:
        """Speed factors by [turbine, direction], or with one column for all directions."""
        resource = self.resource
        if not isinstance(resource, VaryingResource):
            return resource.shears(layout.hub_heights)[:, None]
        factors = resource.sector_factors(*layout.hubs)
        return factors if resource.sectors == 1 else factors @ resource.shares

    @cached_property
    def neighbour_factors(self) -> list[Floats]:
        return [neighbour.speed_factors(self.resource) for neighbour in self.neighbours]

    def among_neighbours(self, layout: Layout, case: int) -> Layout:
        """The layout's turbines, and then those of each neighbour that is built."""
        built, first = self.cases[case].built, len(self.fleet.curves)
        return joined([layout, *(self.neighbours[i].layout(first + i) for i in built)])[0]

    def table(
        self, layout: Layout, groups: Ints, count: int, case: int, theirs: bool = False
    ) -> Floats:
        """kW lost by [group, direction, speed], where `groups` puts each turbine in one of `count`.
        With `theirs`, a group for each of the built neighbours' turbines follows."""
        factors, built = self.factors(layout), self.cases[case].built
        engine = self.engine(case, probes=self._are_probes(layout))
        if not built:
            return engine.loss_table(*layout.turbines, factors, groups, count)
        everyone = self.among_neighbours(layout, case)
        factors = _stacked([factors, *(self.neighbour_factors[index] for index in built)])
        groups = np.append(groups, count + theirs * np.arange(len(everyone) - len(layout)))
        table = engine.loss_table(*everyone.turbines, factors, groups, int(groups[-1]) + 1)
        return table if theirs else table[:count]

    def grid_table(
        self, layout: Layout, climates: Floats, case: int, summed: bool = True
    ) -> tuple[Floats, Floats, Floats]:
        """On a resource grid: kW lost by [turbine, sector or else bearing, speed] and the
        turbines' climates, with the built neighbours' last; and each sector's windiest speed."""
        flow, speeds = self.sector_flow, sector_speeds(climates)
        windiest = np.maximum(speeds.max(axis=0), 0.01)
        rows = [flow.rows] * summed
        probes = self._are_probes(layout)
        engine = self.engine(case, flow.bearings, flow.speeds, *rows, probes=probes)
        if built := self.cases[case].built:
            layout = self.among_neighbours(layout, case)
            climates = np.concatenate([climates, *(self.neighbours[i].climates for i in built)])
            speeds = sector_speeds(climates)
        factors, count = (speeds / windiest).take(flow.sector_of, axis=1), len(layout)
        table = engine.loss_table(*layout.turbines, factors, np.arange(count), count)
        return flow.by_sector(table) if summed else table, climates, windiest

    def as_probes(self, layout: Layout) -> Layout:
        """The same turbines, casting no wakes."""
        return replace(layout, types=layout.types + len(self.fleet.curves) + len(self.neighbours))

    def _are_probes(self, layout: Layout) -> bool:
        return bool(len(layout) and layout.types[0] >= len(self.fleet.curves))


def _stacked(factors: Sequence[Floats]) -> Floats:
    columns = max(part.shape[1] for part in factors)
    return np.concatenate([np.broadcast_to(part, (len(part), columns)) for part in factors])
