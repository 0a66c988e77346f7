"""Energy models for lattices. Turning a lattice is turning the rose, and moving it changes nothing,
so one table of wake loss serves a shape at every orientation. `can_turn` says where that holds."""

from collections import OrderedDict
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from windstudy.arrays import Floats, Ints
from windstudy.farm.energy import EnergyModel
from windstudy.farm.lattice import heading
from windstudy.farm.layout import Layout
from windstudy.wind.flow import FlowGrid, flow_grid
from windstudy.wind.scenarios import Scenario

_ROSE_STEP = 1.0  # degrees between the directions at which a `TurningModel` weighs its tables
_CACHE_BYTES = 100_000_000


def can_turn(model: EnergyModel) -> bool:
    return model.uniform_wind and not (model.has_neighbours or model.has_export_limit)


def takes_every_direction(scenarios: Sequence[Scenario]) -> bool:
    """False for a table of winds or a rose on its centre lines, which cannot be turned a little."""
    return all(scenario.climate.directions is None for scenario in scenarios)


class _CachingModel(EnergyModel):
    """For layouts of one type and height that were drawn from a lattice."""

    @cached_property
    def _tables(self) -> OrderedDict[tuple[object, ...], Floats]:
        """The least recently used comes first. A table holds for any climate, so is shared."""
        return self._like._tables if isinstance(self._like, type(self)) else OrderedDict()

    @property
    def bearings(self) -> int:
        """How many evenly spaced directions a cached table has."""
        return len(self.flow.directions)

    @cached_property
    def _form(self) -> tuple[object, ...]:
        """Only models that agree in this can read each other's tables."""
        return self.bearings, takes_every_direction(self.scenarios), self.flow.speeds.tobytes()

    def _table_after_turning(self, layout: Layout, back: float, case: int) -> Floats:
        """kW lost by [bearing, speed], with the layout turned `back` degrees anticlockwise."""
        sine, cosine = heading(back)
        east, north = layout.x - layout.x.mean(), layout.y - layout.y.mean()
        # Rounded before use, so that a table is the same whether or not it was cached.
        points = np.round([east * cosine - north * sine, east * sine + north * cosine], 6) + 0.0
        key = (self._form, self.cases[case][:2], layout.machine, points.tobytes())
        if key not in self._tables:
            table = self._tables[key] = self._solve(layout, points, case)
            if len(self._tables) > max(1, _CACHE_BYTES // table.nbytes):
                self._tables.popitem(last=False)
        self._tables.move_to_end(key)
        return self._tables[key]

    def _solve(self, layout: Layout, points: Floats, case: int) -> Floats:
        turned = replace(layout, x=points[0], y=points[1])
        east, west = np.array_split(np.arange(self.bearings) * 360 / self.bearings, 2)
        first = self.loss_table_at(turned, east, case)
        # A parallelogram looks the same from opposite directions.
        if self.bearings % 2 == 0 and np.abs(points + points[:, ::-1]).max() < 1e-5:
            return np.concatenate([first, first])
        return np.concatenate([first, self.loss_table_at(turned, west, case)])

    def _grouped(self, table: Floats, layout: Layout) -> Floats:
        if not self._by_type:
            return table[None]
        groups = np.zeros((len(self.efficiency), *table.shape))
        groups[layout.types[0]] = table
        return groups


class RollingModel(_CachingModel):
    """The study's own figures, to rounding. Orientations that are a whole number of its direction
    steps apart share a table. It needs a wind that takes every direction."""

    def loss_table(self, layout: Layout, case: int = 0) -> Floats:
        step, north = 360 / self.bearings, self.resource.north
        steps = int(np.floor(_orientation(layout) / step + 1e-9))
        table = self._table_after_turning(layout, steps * step + north, case)
        return self._grouped(np.roll(table, steps, axis=0), layout)


class TurningModel(_CachingModel):
    """Wakes every half degree from the lattice's own rows, whatever the study's resolution.

    Those directions turn with the lattice, so no orientation gains by slipping between them.
    """

    @cached_property
    def flow(self) -> FlowGrid:
        return flow_grid(self._climates, _ROSE_STEP, self.speed_edges)

    @cached_property
    def bearings(self) -> int:
        return 2 * len(self.flow.directions) if takes_every_direction(self.scenarios) else 720

    def _solve(self, layout: Layout, points: Floats, case: int) -> Floats:
        table = super()._solve(layout, points, case)
        if not takes_every_direction(self.scenarios):
            return table
        # The rose reads every second bearing, so each must stand for its neighbours too.
        return (np.roll(table, 1, axis=0) + 2 * table + np.roll(table, -1, axis=0)) / 4

    def table_from_rows(self, layout: Layout, case: int) -> Floats:
        """kW lost by [bearing from the lattice's rows, speed]."""
        own = layout.lattice
        if own and own.angle > 90 and own.has_mirror_image:
            image = replace(own, centre_x=0, centre_y=0, orientation=0, angle=180 - own.angle)
            mirrored = Layout(*image.positions(), layout.types, layout.hub_heights, image)
            return np.roll(self._table_after_turning(mirrored, 0, case)[::-1], 1, axis=0)
        return self._table_after_turning(layout, _orientation(layout), case)

    def _between(self, orientations: Floats | float) -> tuple[Ints, Ints, Floats]:
        """The bearings on either side of each direction, and the share of the second."""
        seen = self.flow.directions + self.resource.north - np.asarray(orientations)[..., None]
        whole, share = np.divmod(seen * self.bearings / 360, 1)
        before = whole.astype(np.int64) % self.bearings
        return before, (before + 1) % self.bearings, share

    def loss_table(self, layout: Layout, case: int = 0) -> Floats:
        table = self.table_from_rows(layout, case)
        before, after, share = self._between(_orientation(layout))
        low = table.take(before, axis=0)
        return self._grouped(low + (table.take(after, axis=0) - low) * share[:, None], layout)

    def net_by_orientation(self, layouts: Sequence[Layout], orientations: Floats) -> Floats:
        """Expected net MWh before cable losses, by [lattice, orientation].

        The lattices have the same number, type and height of turbines.
        """
        type_index, height = layouts[0].machine
        kept = np.array([s.probability for s in self.scenarios]) * self.efficiency[type_index]
        unwaked = len(layouts[0]) * self.variant_gross(type_index, height) @ kept
        net = np.full((len(layouts), len(orientations)), unwaked)
        before, after, share = self._between(orientations)
        count = len(self.flow.directions)
        before, after = (bearing * count + np.arange(count) for bearing in (before, after))
        for case, (*_, rows) in enumerate(self.cases):
            weights = np.einsum("s,sdv->vd", kept[rows], self.flow.weights[rows])
            for own, layout in zip(net, layouts, strict=True):
                # By [bearing, direction], which `before` and `after` index flat.
                lost = self.table_from_rows(layout, case) @ weights
                low = lost.take(before)
                own -= (low + (lost.take(after) - low) * share).sum(axis=1) * self.mwh_per_kw
        return net


def _orientation(layout: Layout) -> float:
    return layout.lattice.orientation if layout.lattice else 0.0
