"""`exhaustive` for lattices: every combination of stepped ranges, on the study's own directions."""

import math
from collections.abc import Sequence
from typing import cast

import numpy as np

from windstudy import limits
from windstudy.farm.layout import Layout
from windstudy.farm.turning import RollingModel
from windstudy.search.optimizers import lattice_swaps
from windstudy.search.optimizers.lattice_ranking import Ranking, pace_of, rotating, turns
from windstudy.search.optimizers.lattice_trials import BATCH, Trials
from windstudy.search.problem import Problem
from windstudy.search.scorer import Scorer, batches
from windstudy.search.spaces.lattice import EXHAUSTIVE_COUNTS, Choice, LatticeSpace
from windstudy.spec.lattice import Lattice

TRIES_ALL = True
_Counts = dict[Choice, tuple[int, int]]  # the most turbines known to pass, and the fewest to fail


def restarts(problem: Problem) -> int:
    return 1


def seconds(problem: Problem, effort: float) -> float:
    design, pace = cast(Lattice, problem.study.design), pace_of(problem)
    size = design.size * len(design.machines(problem.study.turbines))
    size *= (
        EXHAUSTIVE_COUNTS if design.clip == "best" and design.count.high != design.count.low else 1
    )
    shared = len(design.orientation.values) if turns(problem) and not design.clip else 1
    return size * (5e-4 + pace.full / shared) + lattice_swaps.seconds(problem, pace, effort)


def search(
    problem: Problem, scorer: Scorer, rng: np.random.Generator, starts: Sequence[Layout]
) -> None:
    with rotating(scorer, RollingModel) as rotated:
        trials = Trials(Ranking(scorer, rotated, quick=False))
        choices = list(trials.space.choices())
        scorer.answer["partial"] = not trials.space.choices_are_all
        for done, batch in enumerate(batches(choices, BATCH)):
            counts = dict.fromkeys(batch, (0, limits.TURBINES + 1))
            while counts:
                counts = _score(trials.space, rotated, counts)
            scorer.estimate = rotated.best_score
            scorer.progress((done + 1) * BATCH / len(choices))
        lattice_swaps.improve(trials, rng)


def _score(space: LatticeSpace, scorer: Scorer, counts: _Counts) -> _Counts:
    """Returns the clipped lattices to try again, in search of the largest that is feasible."""
    drawn = {choice: space.draw(choice, anywhere=True) for choice in counts}
    fitting = {choice: d.layout for choice, d in drawn.items() if d.layout and d.violation == 0}
    _, excesses = scorer.graded(list(fitting.values()))
    scorer.tick(len(counts) - len(fitting))
    again = {}
    for (choice, layout), excess in zip(fitting.items(), excesses.tolist(), strict=True):
        (low, high), count = counts[choice], len(layout)
        low, high = (low, count) if excess > 0 else (count, high)
        low = max(low, space.least - 1)
        if layout.lattice and layout.lattice.clipped and low + 1 < high <= limits.TURBINES:
            guess = math.ceil(count / (1 + excess)) if excess > 0 else (low + high) // 2
            again[choice._replace(most=min(max(guess, low + 1), high - 1))] = low, high
    return again
