"""Correct the surrogate from the exact model, at layouts that the search has reached.

The tables start from the wake of a lone turbine. Within a farm, waked turbines have more thrust,
less wind and more turbulence, and terrain or a second wake model changes the losses too.
"""

from collections.abc import Sequence

import numpy as np

from windstudy.arrays import Floats
from windstudy.search.optimizers.anneal.candidates import Annealer, Candidate
from windstudy.search.optimizers.anneal.wakes import Shape

_LAYOUTS = 4
_SECONDS = 0.3  # that a fit takes, beside its exact scores
_MOST_SHARE = 0.1  # of a restart's work
_CLOSE = 0.005  # of the losses: a misfit that is left alone
_BOUNDS = np.array(Shape(0.7, 3.0, 1.0, 0.3, 0.3, 0.2))
_PRIOR = 0.002  # the misfit that is worth a change to the bounds
_NUDGE = 0.03  # of the bounds


def is_affordable(annealer: Annealer, count: int, tries: float) -> bool:
    cost = _LAYOUTS * annealer.score_tries(count) + _SECONDS / annealer.try_seconds(count)
    return cost < _MOST_SHARE * tries


def fit_trend(annealer: Annealer, best: Candidate) -> None:
    """Learn what the surrogate misses when the whole farm moves east or north, or spreads out.

    Its tree of cables knows nothing of the export cable, or of feeders that run side by side.
    """
    surrogate, placed = annealer.surrogate, best.placed
    unit, centre = surrogate.slopes(placed).unit, placed[:2].mean(axis=1, keepdims=True)
    if not unit > 0:
        return

    def terms(points: Floats) -> Floats:
        return np.array([*(points[:2] - centre), np.hypot(*(points[:2] - centre))])

    surrogate.trend[:] = 0
    annealer.model = surrogate.model(placed)
    moves = np.zeros((3, *placed.shape))
    moves[0, 0] = moves[1, 1] = 1
    moves[2, :2] = (placed[:2] - centre) / (terms(placed)[2].mean() + annealer.diameter)
    probes = [annealer.space.settled(placed + annealer.diameter * m) for m in (*moves, *-moves)]
    rises = np.subtract(*annealer.missed(probes, unit).reshape(2, 3))
    shifts = np.subtract(*np.reshape([terms(probe).sum(axis=1) for probe in probes], (2, 3, 3)))
    slopes = np.linalg.lstsq(shifts, np.nan_to_num(rises, posinf=0, neginf=0), rcond=0.05)[0]
    surrogate.trend[:] = slopes @ terms(surrogate.places.points) - (slopes @ terms(placed)).mean()
    annealer.model = surrogate.model(placed)


def calibrate(annealer: Annealer, candidates: Sequence[Candidate]) -> None:
    """Fit the shape of the wakes to the exact losses by direction. The best layout comes first."""
    surrogate, energy = annealer.surrogate, annealer.scorer.problem.appraiser.energy
    chosen = [
        candidates[k] for k in np.unique(np.linspace(0, len(candidates) - 1, _LAYOUTS, dtype=int))
    ]
    sampled, values = surrogate.sampled, surrogate.slopes(chosen[0].placed).energy
    exact = np.empty((len(chosen), sampled.wakes.directions))
    for row, candidate in zip(exact, chosen, strict=True):
        annealer.scorer.tick(1)
        row[:] = sampled.exact_losses(annealer.space.layout(candidate.placed), values)
    size = np.linalg.norm(exact)
    if not size > 0:
        return

    def misfit(numbers: Floats) -> Floats:
        shape, model = Shape(*(numbers * _BOUNDS).tolist()), annealer.model
        losses = model.values._replace(losses=sampled.losses(values, shape))
        annealer.model = model._replace(wakes=sampled.shaped(shape), values=losses)
        errors = np.array([annealer.losses_by_lane(one) for one in chosen]) - exact
        if energy.has_neighbours:  # their wakes take about the same from every layout
            errors -= errors.mean(axis=0)
        return np.append(errors / size, _PRIOR * numbers)

    numbers = np.array(surrogate.shape) / _BOUNDS
    errors = misfit(numbers)
    surrogate.is_close = bool(np.linalg.norm(errors) <= _CLOSE)
    for _ in range(0 if surrogate.is_close else 2):
        rises = [misfit(numbers + nudge) - errors for nudge in _NUDGE * np.eye(len(numbers))]
        step = np.linalg.lstsq(np.transpose(rises) / _NUDGE, -errors, rcond=None)[0]
        for share in (1.0, 0.3):
            trial = np.clip(numbers + share * step, -1, 1)
            if np.linalg.norm(left := misfit(trial)) < np.linalg.norm(errors):
                numbers, errors = trial, left
                break
    surrogate.shape = Shape(*(numbers * _BOUNDS).tolist())
    annealer.model = surrogate.model(chosen[0].placed)
