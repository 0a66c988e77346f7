"""A cheap energy model that ranks large lattices. No figure from it is ever reported.

Each turbine's exposure in a direction is a sum over the single wakes that reach it. A lattice has
few distinct offsets between turbines, so each wake is looked up once. The power lost at a given
exposure is not modelled but fitted, by least squares, to the engine's tables for a few lattices.
That takes in whatever the wake model does with thrust, waked speed and added turbulence.

Terrain and neighbours scale each turbine's energy by its place. They are taken not to change the
share that the farm's own wakes take.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import product
from typing import NamedTuple, cast

import numpy as np
from scipy.ndimage import map_coordinates

from windstudy.arrays import Floats, Ints, Singles
from windstudy.compiled import kernel
from windstudy.farm.energy import Energy, EnergyModel
from windstudy.farm.gross import Hub
from windstudy.farm.lattice import Parallelogram
from windstudy.farm.layout import Layout
from windstudy.farm.lone_energy import LoneEnergyMap
from windstudy.farm.simd import SIMD_SOURCE
from windstudy.farm.simd.lanes import WIDTH, sqrt
from windstudy.farm.simd.memory import load, store
from windstudy.farm.turning import TurningModel
from windstudy.farm.weighing import weigh

_BEARINGS = 360
_KNOTS = 32  # of the fitted loss, evenly spaced in the fourth root of the exposure
_NEAREST, _PER_DOUBLING, _DISTANCES = 0.5, 12, 132  # rotors: wakes are sampled out to a thousand
_PER_BEARING = 8  # samples of a wake between two bearings
_FAINT = 1e-3  # of the deficit on its axis: where a wake ends
# The fit chooses the power in which deficits add, and the turbulence in which wakes start.
_POWERS, _ADDED_TURBULENCE = (1.0, 1.3, 1.6, 2.0), (0.04, 0.08, 0.14)
_STIFFNESS = 1e-4  # of the fitted loss, against the weight of the data
_FIRST_SAMPLES, _MOST_SAMPLES = 3, 5


def sampled_wake(model: EnergyModel, hub: Hub, case: int, added: float = 0.0) -> Floats:
    """Deficits by [distance, angle off the axis], at the speed that gives half the top power."""
    powers = model.fleet.curves[hub[0]].power(speeds := np.arange(0, 40, 0.25))
    speed = float(speeds[np.argmax(powers >= powers.max() / 2)])
    doublings = np.arange(_DISTANCES)[:, None] / _PER_DOUBLING
    far = model.fleet.diameters[hub[0]] * _NEAREST * 2**doublings
    off = np.radians(np.arange((_BEARINGS // 4 + 3 * WIDTH) * _PER_BEARING) / _PER_BEARING)
    wake = model.single_wake(far * np.cos(off), far * np.sin(off), hub, hub, speed, case, added)
    return np.asarray(wake[0])


def pair_losses(model: EnergyModel, hub: Hub, values: Floats) -> Callable[[Floats, Floats], Floats]:
    """What two turbines, so many metres east and north of each other, take from each other, at
    these `values` of a net MWh by scenario. Rough: it goes as the deficit that each adds."""
    speeds = model.flow.speeds * model.resource.shear(hub[1])
    power = model.fleet.curves[hub[0]].power
    per_deficit = np.maximum(power(speeds) - power(0.9 * speeds), 0) / 0.1 * model.mwh_per_kw
    likely = values * model.efficiency[hub[0]]
    bearings = np.rint(model.flow.directions + model.resource.north).astype(np.int64) % 180
    turn = np.abs((np.arange(180)[:, None] - np.arange(180) + 90) % 180 - 90)
    table = np.zeros((_DISTANCES, 180))
    for case, (*_, rows) in enumerate(model.cases):
        deficits = sampled_wake(model, hub, case, _ADDED_TURBULENCE[0])[:, ::_PER_BEARING]
        if model.adds_in_squares(case):  # on top of a typical farm's
            deficits = np.hypot(deficits, 0.04) - 0.04
        at_stake = np.tensordot(likely[rows], model.flow.weights[rows], 1) @ per_deficit
        table += deficits[:, turn] @ np.bincount(bearings, at_stake, 180)

    def lost(east: Floats, north: Floats) -> Floats:
        rotors = np.hypot(east, north) / model.fleet.diameters[hub[0]]
        far = _PER_DOUBLING * np.log2(np.maximum(rotors / _NEAREST, 1))
        bearing = np.rint(np.degrees(np.arctan2(east, north))).astype(np.int64) % 180
        return np.where(rotors > 0, map_coordinates(table, [far, bearing], order=1), 0.0)

    return lost


class _Fit(NamedTuple):
    powered: Singles  # deficits to a power, by [distance, angle off the axis]
    widths: Ints  # [distance]: the bearings on either side of the axis that a wake reaches
    losses: Floats  # kW by [knot, speed]


class LatticeSurrogate(TurningModel):
    """It learns from a `TurningModel`'s tables as it meets lattices."""

    bearings = _BEARINGS
    heartbeat: Callable[[], None] = staticmethod(lambda: None)  # called between those tables

    @cached_property
    def _first(self) -> "LatticeSurrogate":
        """Copies for windier climates use its fits and its map."""
        return self._like._first if isinstance(self._like, LatticeSurrogate) else self

    @cached_property
    def _samples(self) -> dict[Hub, list[Layout]]:
        return {}

    @cached_property
    def _fits(self) -> dict[tuple[Hub, object], _Fit]:
        return {}

    @cached_property
    def _unwaked_powers(self) -> dict[Hub, tuple[Floats, Floats]]:
        """One turbine's kW by speed, and its mean by scenario."""
        return {}

    @cached_property
    def _exact(self) -> TurningModel:
        like = self._like
        own = isinstance(like, TurningModel)
        return cast(TurningModel, like) if own else TurningModel(self.study, self.scenarios, like)

    @cached_property
    def site(self) -> LoneEnergyMap:
        return LoneEnergyMap(cast(EnergyModel, self._exact._like))

    def learn(self, layouts: Sequence[Layout]) -> None:
        """Fit afresh to these lattices and the latest of the earlier ones."""
        cases = {case[:2]: index for index, case in enumerate(self.cases)}
        for hub in dict.fromkeys(one.machine for one in layouts):
            samples = [*self._samples.get(hub, ()), *(one for one in layouts if one.machine == hub)]
            samples = self._samples[hub] = samples[-_MOST_SAMPLES:]
            for wake, case in cases.items():
                tables = []
                for layout in samples:
                    tables.append(self._exact.table_from_rows(layout, case)[::2])
                    self.heartbeat()
                self._fits[hub, wake] = self._fitted(hub, case, samples, np.vstack(tables))
        self._tables.clear()

    def _fitted(self, hub: Hub, case: int, samples: Sequence[Layout], lost: Floats) -> _Fit:
        bend = np.diff(np.eye(_KNOTS), 2, axis=0)[:, 1:]  # no exposure, the first knot, is no loss
        levels = _ADDED_TURBULENCE if self.adds_turbulence(case) else (0.0,)
        fits = []
        for deficits, power in product([sampled_wake(self, hub, case, a) for a in levels], _POWERS):
            reached = (deficits > _FAINT * deficits[:, :1]).sum(axis=1) // _PER_BEARING + 1
            fit = _Fit((deficits**power).astype(np.float32), reached.clip(max=_BEARINGS // 4), lost)
            turbines = np.vstack([self._by_exposure(one, fit) for one in samples])[:, 1:]
            normal = turbines.T @ turbines
            normal += (_STIFFNESS * normal.diagonal().mean() + 1e-9) * bend.T @ bend
            losses = np.linalg.lstsq(normal, turbines.T @ lost, rcond=None)[0]
            error = np.square((turbines @ losses - lost).sum(axis=1)).sum()
            fits.append((error, fit._replace(losses=np.pad(losses, ((1, 0), (0, 0))))))
        return min(fits, key=lambda scored: scored[0])[1]

    def _by_exposure(self, layout: Layout, fit: _Fit) -> Floats:
        """How many turbines there are by [bearing from the rows, knot]."""
        lattice = cast(Parallelogram, layout.lattice)
        along, across = lattice.steps(layout.x, layout.y)
        x, y = replace(lattice, orientation=0).place(
            along.astype(float) * lattice.step, across.astype(float) * lattice.row_spacing
        )
        places = across * (2 * along.max() + 1) + along
        rotor = self.fleet.diameters[layout.types[0]]
        offsets = np.full((2, 2 * places.max() + 1), -1, np.int64)
        size = min(len(x) ** 2, offsets.shape[1]) * (2 * fit.widths.max() + 3 * WIDTH)
        wakes, sums = np.empty(size, np.float32), np.zeros(2 * _BEARINGS + 4 * WIDTH, np.float32)
        counts = np.zeros((_BEARINGS, _KNOTS))
        _count_exposures(x / rotor, y / rotor, places, *fit[:2], offsets, wakes, sums, counts)
        return counts

    def _solve(self, layout: Layout, points: Floats, case: int) -> Floats:
        fit = self._first._fits[layout.machine, self.cases[case][:2]]
        return self._by_exposure(layout, fit) @ fit.losses

    def energy(self, layouts: Sequence[Layout], with_mean_square: bool = False) -> Energy:
        first = self._first
        for layout in sorted(layouts, key=len, reverse=True):
            known = first._samples.get(layout.machine, ())
            if len(known) < _FIRST_SAMPLES or len(layout) > 2 * max(map(len, known)):
                first.learn([layout])
        means = np.array([self._means(one, with_mean_square) for one in layouts])
        kept, square, curtailed = means.transpose(1, 0, 2)
        factors = np.array([first._site_factors(one) for one in layouts])
        factors = np.tile(factors, len(self.scenarios) // len(first.scenarios))
        gross = factors * [len(one) * self.variant_gross(*one.machine) for one in layouts]
        efficiency = self.efficiency[[one.types[0] for one in layouts]]
        net = np.maximum(gross * kept * efficiency - curtailed * self.mwh_per_kw, 0)
        square = square * factors**2 if with_mean_square else None
        return Energy(gross, gross * (1 - kept), net, square)

    def _means(self, layout: Layout, with_mean_square: bool) -> Floats:
        """By scenario: the share of power that wakes leave, the mean square of that power, and the
        kW that an export limit takes."""
        kind, height = hub = layout.machine
        weights, means = self.flow.weights, np.zeros((3, len(self.scenarios)))
        if hub not in self._unwaked_powers:
            free = self.fleet.curves[kind].power(self.flow.speeds * self.resource.shear(height))
            self._unwaked_powers[hub] = free, np.maximum(weights.sum(axis=1) @ free, 1e-9)
        free, mean = self._unwaked_powers[hub]
        powers: dict[object, Floats] = {}  # the same with and without a neighbour
        for case, (wake, turbulence, _, rows) in enumerate(self.cases):
            if (wake, turbulence) not in powers:
                power = len(layout) * free - self.loss_table(layout, case).sum(axis=0)
                powers[wake, turbulence] = np.array([power, power**2][: 1 + with_mean_square])
            power = powers[wake, turbulence]
            weigh(power, weights, rows, means)
            for row in rows if self.has_export_limit else ():
                over = power[0] * self.efficiency[kind, row] - self.export_limits[row]
                means[2, row] = (np.maximum(over, 0) * weights[row]).sum()
        means[0] /= len(layout) * mean
        return means

    def _site_factors(self, layout: Layout) -> Floats:
        """By scenario: what terrain and neighbours make of the turbines' mean energy."""
        if self.site.is_flat:
            return np.ones(len(self.scenarios))
        own = self.site.at(layout.x, layout.y, layout.machine).mean(axis=0)
        return np.asarray(own / np.maximum(self.site.usual(layout.machine), 1e-9))


@kernel(depends_on=[SIMD_SOURCE], _nrt=False)
def _count_exposures(
    x: Floats,
    y: Floats,
    places: Ints,
    powered: Singles,
    widths: Ints,
    offsets: Ints,
    wakes: Singles,
    sums: Singles,
    counts: Floats,
) -> None:
    """Pairs with the same difference of `places` are the same distance and bearing apart.

    `offsets` holds, for each such difference, where its wake starts in `wakes`, and then its first
    bearing and its number of bearings, packed together. Both are whole numbers of vectors.
    """
    middle, used = offsets.shape[1] // 2, 0
    for target in range(len(x)):
        for source in range(len(x)):
            if source == target:
                continue
            offset = middle + places[source] - places[target]
            if offsets[0, offset] < 0:
                east, north = x[source] - x[target], y[source] - y[target]
                far = _PER_DOUBLING / 2 * np.log2((east * east + north * north) / _NEAREST**2)
                far = 0.0 if far < 0 else far if far < _DISTANCES - 2 else _DISTANCES - 2.0
                near = int(far)
                axis = np.arctan2(east, north) * (_BEARINGS / 2 / np.pi)
                axis += _BEARINGS * (axis < widths[near])
                first = int(axis + 1 - widths[near]) // WIDTH * WIDTH
                length = (int(axis + widths[near]) - first) // WIDTH * WIDTH + WIDTH
                for step in range(length):
                    angle = int(np.abs(first + step - axis) * _PER_BEARING + 0.5)
                    low, high = powered[near, angle], powered[near + 1, angle]
                    wakes[used + step] = low + (high - low) * (far - near)
                offsets[0, offset], offsets[1, offset] = used, first << 16 | length
                used += length
            start, first = offsets[0, offset], offsets[1, offset] >> 16
            for step in range(0, offsets[1, offset] & 0xFFFF, WIDTH):
                store(sums, first + step, load(sums, first + step) + load(wakes, start + step))
        for first in range(0, _BEARINGS, WIDTH):
            exposure = load(sums, first) + load(sums, first + _BEARINGS)
            store(sums, first, sqrt(sqrt(exposure)) * (_KNOTS - 2.0))
        for bearing in range(_BEARINGS):
            place = sums[bearing] if sums[bearing] < _KNOTS - 1.001 else _KNOTS - 1.001
            knot = int(place)
            counts[bearing, knot] += knot + 1 - place
            counts[bearing, knot + 1] += place - knot
            sums[bearing] = sums[bearing + _BEARINGS] = 0.0
