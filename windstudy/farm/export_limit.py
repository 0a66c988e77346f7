"""What a limit on the farm's power takes from it, in each wind condition and after `losses`."""

from collections.abc import Sequence

import numpy as np

from windstudy.arrays import Floats, Ints
from windstudy.farm.fleet import Variants
from windstudy.wind.climate import Climate

_STEP = 0.1  # m/s between a mix's states
_HAIR = 1e-9  # m/s outside cut-in and cut-out, where power jumps
_MIXES_AT_ONCE = 5000


class ExportLimit:
    def __init__(self, limits: Floats, efficiency: Floats, climates: Sequence[Climate]) -> None:
        """`limits` are kW by scenario, infinite where there is none; `efficiency` is by
        [type, scenario]."""
        self._limits, self._efficiency = limits, efficiency
        self._in_cells = all(climate.speeds is None for climate in climates)
        self._alike: dict[bytes, list[Ints]] = {}

    def _sharing(self, rows: Ints) -> list[Ints]:
        """These scenarios, in groups that are cut alike. Those with no limit are left out."""
        if (key := rows.tobytes()) not in self._alike:
            rows = rows[np.isfinite(self._limits[rows])]
            terms = np.vstack([self._limits[rows], self._efficiency[:, rows]])
            group = np.unique(terms, axis=1, return_inverse=True)[1].ravel()
            self._alike[key] = [rows[group == each] for each in np.unique(group)]
        return self._alike[key]

    def weigh(self, power: Floats, weights: Floats, rows: Ints, curtailed: Floats) -> None:
        """Set the mean kW `curtailed` in some scenarios, of a layout's waked `power` by
        [group, direction, speed]."""
        from windstudy.farm.weighing import excess_power, weigh  # a mix needs no kernel

        for alike in self._sharing(rows):
            kept = np.ascontiguousarray(self._efficiency[: len(power), alike[0]])
            excess = excess_power(power, kept, self._limits[alike[0]], self._in_cells)
            weigh(excess, weights, alike, curtailed[None])

    def of_mixes(self, counts: Floats, powers: Floats, probabilities: Floats) -> Floats:
        """The mean kW curtailed by [design, scenario], of counts by [design, type]."""
        curtailed = np.zeros((len(counts), len(self._limits)))
        for alike in self._sharing(np.arange(len(self._limits))):
            kept = powers * self._efficiency[:, alike[:1]]
            for start in range(0, len(counts), _MIXES_AT_ONCE):
                some = slice(start, start + _MIXES_AT_ONCE)
                excess = np.maximum(counts[some] @ kept - self._limits[alike[0]], 0)
                curtailed[some, alike] = excess @ probabilities[alike].T
        return curtailed


def mix_states(variants: Variants, climates: Sequence[Climate]) -> tuple[Floats, Floats]:
    """kW by [type, state] and probabilities by [climate, state], of turbines in one free wind.

    Each speed of a climate is shared between the two nearest of some closely spaced ones.
    """
    ends = np.array([curve.breaks[[0, -1]] / factor for curve, factor in variants])
    own = [climate.speeds for climate in climates if climate.speeds is not None]
    jumps = (ends.ravel() + np.array([[-_HAIR], [0], [_HAIR]])).ravel()
    speeds = np.unique(np.concatenate([np.arange(0, ends.max(), _STEP), jumps[jumps > 0], *own]))
    powers = np.array([curve.power(speeds * factor) for curve, factor in variants])
    states, state_of = np.unique(powers, axis=1, return_inverse=True)
    probabilities = np.empty((len(climates), states.shape[1]))
    for row, climate in zip(probabilities, climates, strict=True):
        nodes, shares = climate.speed_rule(speeds)
        below, part = np.divmod(np.interp(nodes, speeds, np.arange(len(speeds))), 1)
        places = np.minimum(np.append(below, below + 1).astype(np.int64), len(speeds) - 1)
        weights = np.append(shares * (1 - part), shares * part)
        row[:] = np.bincount(state_of.ravel()[places], weights, len(row))
    running = states.any(axis=0)
    return states[:, running], probabilities[:, running]
