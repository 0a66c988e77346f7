"""`exhaustive` for lattices: every combination of stepped ranges, on the study's own directions."""

import math
from collections.abc import Sequence

import numpy as np

from windstudy import limits
from windstudy.farm.layout import Layout
from windstudy.farm.turning import RollingModel
from windstudy.search.optimizers.lattice_trials import BATCH, rotating, space_of
from windstudy.search.problem import Problem
from windstudy.search.scorer import Scorer, batches
from windstudy.search.spaces.lattice import Choice, LatticeSpace

TRIES_ALL = True
_Counts = dict[Choice, tuple[int, int]]  # the most turbines known to pass, and the fewest to fail


def restarts(problem: Problem) -> int:
    return 1


def search(
    problem: Problem, scorer: Scorer, rng: np.random.Generator, starts: Sequence[Layout]
) -> None:
    space = space_of(problem)
    with rotating(scorer, RollingModel) as rotated:
        for batch in batches(space.choices(), BATCH):
            counts = dict.fromkeys(batch, (0, limits.TURBINES + 1))
            while counts:
                counts = _score(space, rotated, counts)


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
