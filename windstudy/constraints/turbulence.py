"""Effective turbulence, in the forms that searches use.

Fatigue damage goes as σ^m, so the wakes' damages add up. A load is a share of the damage that a
turbine's class leaves to spare in the ambient wind, at one speed.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from windstudy.arrays import Floats, Ints
from windstudy.constraints import assessment
from windstudy.constraints.base import Limit, Relaxation, SiteConstraint, changed
from windstudy.constraints.surroundings import WAKE_HALF_WIDTH, WAKE_REACH
from windstudy.economics.outcomes import Outcomes
from windstudy.farm.layout import Layout

_MOST_REMEMBERED = 500
_LEAST_SPARE = 1e-9


@dataclass(frozen=True, eq=False)
class _HubWind:
    """The wind at one hub. Variances are in units of the most allowed, and by speed."""

    bearings: Floats  # rising, from −360° to 360°
    below: Floats  # [bearing, speed]: the probability up to there
    per_variance: Floats  # zero at a speed that is not checked
    ambient: Floats

    def between(self, first: Floats, last: Floats) -> Floats:
        """The probability of each arc, by [arc, speed]."""
        place = np.interp([first, last], self.bearings, np.arange(len(self.bearings)))
        row = place.astype(np.int64)
        low = self.below[row]
        ends = low + (place - row)[..., None] * (self.below[row + 1] - low)
        return np.asarray(ends[1] - ends[0])


class Turbulence(SiteConstraint):
    key, name = "constraints.turbulence", "Turbulence"

    def checks(self, design: Layout, outcomes: Outcomes) -> Iterator[Limit]:
        worst = float(assessment.turbulence_ratios(self.around, design).max())
        most = 1 + self.around.turbulence.allowance
        yield Limit("Turbulence against the turbine's class", "%", 100 * worst, most=100 * most)

    def loosened(self) -> Relaxation:
        more = self.around.turbulence.allowance + 0.02
        return Relaxation(
            "2 points more allowance", changed(self.study, f"{self.key}.allowance", more)
        )

    def excess(self, designs: Sequence[Layout], outcomes: Outcomes) -> Floats:
        worst = (sum(self._damages(layout)).max(axis=1) for layout in designs)  # type: ignore
        return np.array([(each.clip(min=1) ** (1 / self._m) - 1).sum() for each in worst])

    def usage(self, layout: Layout) -> Floats:
        """By turbine: the sum of its loads at the worst speed, with hidden wakes left out."""
        return np.asarray(_shares(*self._damages(layout)).max(axis=1))

    @property
    def reach(self) -> float:  # type: ignore[override]
        return float(WAKE_REACH * self.fleet.diameters.max())

    def pair_loads(self, dx: Floats, dy: Floats, source: int, target: int) -> Floats:
        """By [point, speed], of one variant on another from (dx, dy), in the wind of the site's
        middle. Their sum is an upper bound, since a wake hides those behind it."""
        hub = self._typical(target)
        added = self._pair(hub, dx, dy, np.full(len(dx), self.fleet.variant_types[source]))
        return added / np.maximum(1 - hub.ambient ** (self._m / 2), _LEAST_SPARE)

    def base_loads(self, x: Floats, y: Floats, target: int) -> Floats:
        """By [point, speed], before any of the farm's own wakes: those of the neighbours."""
        hub, others = self._typical(target), self.around.neighbours
        added = np.zeros((len(x), len(self._speeds)))
        for east, north, kind in zip(others.x, others.y, others.types, strict=True):
            near = np.hypot(east - x, north - y) <= WAKE_REACH * self.around.diameters[kind]
            added[near] += self._pair(
                hub, east - x[near], north - y[near], np.full(near.sum(), kind)
            )
        return _shares(hub.ambient ** (self._m / 2), added)

    @property
    def _m(self) -> float:
        return self.around.turbulence.wohler

    @cached_property
    def _speeds(self) -> Floats:
        return np.unique(
            np.concatenate([self.around.speeds(t) for t in range(len(self.fleet.names))])
        )

    @cached_property
    def _slopes(self) -> Floats:
        """0.8/√Ct, per metre of distance, by [type, speed]."""
        thrusts = np.array([curve.thrust(self._speeds) for curve in self.around.curves])
        return 0.8 / np.sqrt(thrusts.clip(min=1e-30)) / self.around.diameters[:, None]

    @cached_property
    def _hubs(self) -> dict[tuple[float, float, int, float], _HubWind]:
        return {}

    def _typical(self, variant: int) -> _HubWind:
        place = self.around.ground.allowed.representative_point()
        kind, height = self.fleet.variant_types[variant], self.fleet.variant_heights[variant]
        return self._hub(place.x, place.y, int(kind), float(height))

    def _hub(self, x: float, y: float, kind: int, height: float) -> _HubWind:
        key = (
            (0.0, 0.0, kind, height) if self.appraiser.energy.uniform_wind else (x, y, kind, height)
        )
        if key not in self._hubs:
            if len(self._hubs) > _MOST_REMEMBERED:
                self._hubs.clear()
            around, speeds = self.around, self._speeds
            rose = around.rose_at(x, y, height, speeds)
            order = np.argsort(rose.bearings)
            middles = (rose.bearings[order] + [[-360], [0]]).ravel()
            sums = np.cumsum(np.tile(rose.shares[order], (2, 1)), axis=0)
            below = np.vstack([0 * sums[:1], np.repeat(sums, 2, axis=0)])
            edges = np.maximum.accumulate(
                (middles[:, None] + [-rose.width / 2, rose.width / 2]).ravel()
            )
            most = around.class_sigma(speeds, kind) * (1 + around.turbulence.allowance - 1e-8)
            per_variance = np.isin(speeds, around.speeds(kind)) / most**2
            ambient = around.ambient_sigma(speeds, height) ** 2 * per_variance
            self._hubs[key] = _HubWind(edges, below, per_variance, ambient)
        return self._hubs[key]

    def _added(self, hub: _HubWind, metres: Floats, kinds: Ints) -> Floats:
        """By [source, speed]: the damage that a wake would add if the wind were always its way."""
        wake = (
            self._speeds / (1.5 + metres[:, None] * self._slopes[kinds])
        ) ** 2 * hub.per_variance
        return np.asarray((hub.ambient + wake) ** (self._m / 2) - hub.ambient ** (self._m / 2))

    def _pair(self, hub: _HubWind, dx: Floats, dy: Floats, kinds: Ints) -> Floats:
        metres, bearings = np.hypot(dx, dy), np.degrees(np.arctan2(dx, dy))
        often = hub.between(bearings - WAKE_HALF_WIDTH, bearings + WAKE_HALF_WIDTH)
        near = metres <= WAKE_REACH * self.around.diameters[kinds]
        return np.asarray(often * self._added(hub, metres, kinds) * near[:, None])

    def _damages(self, layout: Layout) -> tuple[Floats, Floats]:
        """The ambient wind's and the wakes', by [turbine, speed]. Together they may reach 1."""
        from windstudy.constraints.kernels import wake_arcs

        every = self.around.with_neighbours(layout)
        reaches = WAKE_REACH * self.around.diameters[every.types]
        arcs = wake_arcs(every.x, every.y, reaches, len(layout), WAKE_HALF_WIDTH)
        targets, sources = arcs[:, :2].T.astype(np.int64)
        places = (each.tolist() for each in (layout.x, layout.y, layout.types, layout.hub_heights))
        alike: dict[_HubWind, list[int]] = {}
        for turbine, place in enumerate(zip(*places, strict=True)):
            alike.setdefault(self._hub(*place), []).append(turbine)
        ambient, added = np.zeros((2, len(layout), len(self._speeds)))
        for hub, turbines in alike.items():
            whose = np.equal.outer(turbines, targets)
            own = whose.any(axis=0)
            metres, first, last = arcs[own, 2:].T
            each = hub.between(first, last) * self._added(hub, metres, every.types[sources[own]])
            ambient[turbines], added[turbines] = hub.ambient ** (self._m / 2), whose[:, own] @ each
        return ambient, added


def _shares(ambient: Floats, added: Floats) -> Floats:
    """Of what the ambient wind leaves to spare. Above 1 where it leaves nothing."""
    return np.where(ambient < 1, added / np.maximum(1 - ambient, _LEAST_SPARE), ambient + added)
