"""The study's wake model and curves, boiled down to what the annealer reads.

A wake is sampled from the engine at one typical speed. Other speeds scale it, so that all speeds
fold into one curve of lost energy against deficit for each direction. That is exact where thrust
is constant. Elsewhere it ignores that a waked turbine casts a different wake.
"""

import numpy as np

from windstudy.arrays import Floats, Ints, Singles
from windstudy.farm.energy import EnergyModel
from windstudy.search.optimizers.anneal.profiles import (
    DEFICITS,
    fit_losses,
    fit_wakes,
    lane_directions,
)
from windstudy.search.spaces.free import Space

_MOST_KINDS = 14  # every pair of them has a table
_HARMLESS_STEPS = np.linspace(0, 0.8, 401)


class SampledWakes:
    def __init__(self, energy: EnergyModel, space: Space) -> None:
        self._energy, fleet, flow = energy, energy.fleet, energy.flow
        self._engine = energy.engines[0][0]
        self._variants = list(zip(space.types.tolist(), space.heights.tolist(), strict=True))
        self._speeds = fleet.speed_factors(space.heights)[:, None] * flow.speeds  # [variant, speed]
        lanes, self._lanes = lane_directions(flow.directions + energy.study.loaded.north)
        self._lane_count = len(lanes)
        strengths = np.array([self._strengths(v) for v in range(len(self._variants))])
        typical = self._typical_speed(strengths)
        reference = strengths[:, [typical]]
        self._scales = np.divide(strengths, reference, np.ones_like(strengths), where=reference > 0)
        kinds, leaders = _kinds(space.types, fleet.diameters[space.types], space.heights)

        def sample(source: int, target: int, along: Floats, across: Floats) -> Floats:
            pair = self._variants[leaders[source]], self._variants[leaders[target]]
            speeds = self._speeds[leaders[[source, target]], typical]
            deficits = self._engine.pair_deficits(along, across, *pair, speeds[0])
            return np.asarray(deficits * speeds[0] / max(speeds[1], 1e-9))

        nearest = max(space.spacings.min(), 0.5 * fleet.diameters.min())
        farthest = max(space.width, 2 * nearest)
        self.wakes = fit_wakes(
            sample, kinds, lanes, nearest, farthest, self._engine.adds_in_squares
        )
        self._harmless = np.array([self._harmless_deficits(v) for v in range(len(self._variants))])

    def _strengths(self, variant: int) -> Floats:
        """By speed: the deficit summed across the wake, seven diameters behind."""
        one = self._variants[variant]
        diameter = self._energy.fleet.diameters[one[0]]
        across = np.linspace(0, 2 * diameter, 8)
        return np.array(
            [
                self._engine.pair_deficits(7 * diameter, across, one, one, speed).sum()
                for speed in self._speeds[variant]
            ]
        )

    def _typical_speed(self, strengths: Floats) -> int:
        """The grid's speed below which half of the wake loss falls."""
        often = self._energy.flow.weights.sum(axis=(0, 1))
        at_stake = np.zeros_like(often)
        for (type_index, _), speeds, strength in zip(
            self._variants, self._speeds, strengths, strict=True
        ):
            power = self._energy.fleet.curves[type_index].power
            at_stake += often * strength * np.abs(power(speeds) - power(0.8 * speeds))
        at_stake += 1e-9 * often * strengths.sum(axis=0)
        return int(np.searchsorted(np.cumsum(at_stake), at_stake.sum() / 2))

    def _lost_power(self, variant: int, deficits: Floats) -> Floats:
        """kW by [speed, deficit]."""
        power = self._energy.fleet.curves[self._variants[variant][0]].power
        speeds = self._speeds[variant][:, None]
        return power(speeds) - power(speeds * (1 - self._scales[variant][:, None] * deficits))

    def _harmless_deficits(self, variant: int) -> Floats:
        """By lane: the most that costs nothing, which is not zero for winds above rated speed."""
        costly = np.abs(self._lost_power(variant, _HARMLESS_STEPS[1:])) > 1e-6
        by_speed = np.where(costly.any(axis=1), _HARMLESS_STEPS[costly.argmax(axis=1)], 1.0)
        blows = self._by_lane(self._energy.flow.weights.sum(axis=0)) > 0
        return np.where(blows, by_speed, 1.0).min(axis=1)

    def _by_lane(self, by_direction: Floats) -> Floats:
        table = np.zeros((self._lane_count, by_direction.shape[1]))
        np.add.at(table, self._lanes, by_direction)
        return table

    def losses(self, energy_values: Floats) -> Singles:
        """The annealer's table, given the value of one net MWh in each scenario."""
        energy = self._energy
        weights = {
            type_index: self._by_lane(np.tensordot(energy_values * kept, energy.flow.weights, 1))
            for type_index, kept in enumerate(energy.efficiency * energy.mwh_per_kw)
        }
        table = np.zeros((*self._harmless.shape, len(DEFICITS)))
        for variant, (type_index, _) in enumerate(self._variants):
            for harmless in np.unique(self._harmless[variant]):
                lanes = self._harmless[variant] == harmless
                lost = self._lost_power(variant, harmless + DEFICITS)
                table[variant, lanes] = weights[type_index][lanes] @ lost
        return fit_losses(table, self._harmless)


def _kinds(types: Ints, diameters: Floats, heights: Floats) -> tuple[Ints, Ints]:
    """Each variant's kind, and the variant that stands for each kind: the most unlike ones."""
    traits = np.column_stack([diameters, heights, types * 1e-3])
    gaps = np.linalg.norm(traits[:, None] - traits, axis=2)
    leaders = [0]
    while len(leaders) < min(len(types), _MOST_KINDS):
        leaders.append(int(gaps[leaders].min(axis=0).argmax()))
    return gaps[leaders].argmin(axis=0).astype(np.int64), np.array(leaders)
