"""Move all turbines at once, up the exact score.

An exact gradient costs four scores for each turbine, which leaves time for only a few. So each is
used to the full: the surrogate is tilted until its gradient is the exact one, and then supplies the
curvature and the constraints. A tether to the old places serves as a trust region, and the exact
score accepts or refuses each step.
"""

import numpy as np

from windstudy.arrays import Floats
from windstudy.search.optimizers.anneal.candidates import Annealer, Candidate, ranked, tethered
from windstudy.search.optimizers.anneal.model import SLOPE_X, SLOPE_Y
from windstudy.search.optimizers.anneal.places import MARGIN
from windstudy.search.optimizers.anneal.walk import Schedule

_MOST_STEPS = 12
_PROBE = 0.1  # diameters each way: far enough to step over the bins of the surrogate's tables
_RADII = (4.0, 1.0, 0.25)  # of the trust regions tried in one step, against the last that paid
_TRIES = 400  # for each turbine, in each
_SLIGHT = 1.5e-5  # of the farm's energy: a gain that counts as none


def ascend(annealer: Annealer, best: Candidate, tries: float) -> Candidate:
    """Within about the time of so many `tries`."""
    ascent, count, failures = _Ascent(annealer, best.count), best.count, 0
    stepping = len(_RADII) * (_TRIES * count + annealer.score_tries(count))
    # A farm that is too large for two whole gradients has some of its turbines corrected at a time.
    measured = int(min(count, (tries / 2 - stepping) / (4 * ascent.probe_tries)))
    steps = int(tries / (stepping + 4 * measured * ascent.probe_tries)) if measured > 0 else 0
    for _ in range(min(steps, _MOST_STEPS)):
        annealer.model = annealer.surrogate.model(best.placed)
        unit = annealer.surrogate.slopes(best.placed).unit
        if not unit > 0:
            break
        moved = ascent.step(best, ascent.missed_slopes(best, measured, unit))
        failures = 0 if moved.score > best.score + _SLIGHT * count * unit else failures + 1
        best = ranked([best, moved])[0]
        if failures == (1 if annealer.surrogate.is_close else 2):
            break
    return best


class _Ascent:
    def __init__(self, annealer: Annealer, count: int) -> None:
        self._annealer, self._space = annealer, annealer.space
        self.probe_tries = annealer.probe_tries(count)
        self._radius = 2 * annealer.diameter

    def missed_slopes(self, at: Candidate, measured: int, unit: float) -> Floats:
        """The exact gradient less the surrogate's, by [turbine, (east, north)]."""
        rng, length = self._annealer.rng, _PROBE * self._annealer.diameter
        turbines = rng.permutation(at.count)[:measured]
        turn = np.exp(2j * np.pi * rng.random((measured, 1))) * [length, length * 1j]
        own = np.repeat(at.placed[:, turbines], 2, axis=1)
        shifts = np.array([turn.real.ravel(), turn.imag.ravel(), np.zeros(2 * measured)])
        ahead, back = (self._space.settled(own + sign * shifts) for sign in (1, -1))
        probes = np.tile(at.placed, (2, 2 * measured, 1, 1))
        probes[:, np.arange(2 * measured), :, turbines.repeat(2)] = np.stack([ahead.T, back.T], 1)
        missed = self._annealer.missed(list(probes.reshape(-1, 3, at.count)), unit).reshape(2, -1)
        rises = np.nan_to_num(missed[0] - missed[1], posinf=0, neginf=0)
        most = 3 * np.quantile(np.abs(rises), 0.8)  # more is a jump, as when a cable is rerouted
        axes, slopes = (ahead - back)[:2].T.reshape(measured, 2, 2), np.zeros((at.count, 2))
        rises = rises.clip(-most, most).reshape(measured, 2, 1)
        normal = axes.swapaxes(1, 2) @ axes + 0.1 * length**2 * np.eye(2)
        slopes[turbines] = np.linalg.solve(normal, axes.swapaxes(1, 2) @ rises)[..., 0]
        return slopes

    def step(self, start: Candidate, slopes: Floats) -> Candidate:
        """The best of the tilted surrogate's optima, within trust regions of a few sizes."""
        annealer, count, diameter = self._annealer, start.count, self._annealer.diameter
        typical = max(float(np.sqrt((slopes**2).sum() / max(slopes.any(axis=1).sum(), 1))), 1e-12)
        reached = []
        for factor in _RADII:
            radius = factor * self._radius
            own = tethered(start.placed, typical / radius / 2)  # the tilt alone goes that far
            own[:, [SLOPE_X, SLOPE_Y]] = slopes
            warm = 0.02 * typical * min(radius, diameter)
            schedule = Schedule(warm, warm / 100, diameter / 200, min(radius, 2 * diameter), 3.0)
            moved = annealer.anneal(start, schedule, _TRIES * count, None, MARGIN, own)
            reached.append(annealer.mended(moved))
        done = annealer.scored(reached)
        best = ranked(done)[0]
        factor = _RADII[done.index(best)] if best.rank < start.rank else _RADII[-1]
        self._radius = float(np.clip(self._radius * factor, diameter / 10, 8 * diameter))
        return best
