"""`exhaustive` for lattices: every combination of stepped ranges, on the study's own directions."""

import math
from collections.abc import Sequence
from itertools import islice

import numpy as np

from windstudy.farm.layout import Layout
from windstudy.farm.turning import RollingModel
from windstudy.search.optimizers.lattice_trials import BATCH, scouting, space_of
from windstudy.search.problem import Problem
from windstudy.search.scorer import Scorer
from windstudy.search.spaces.lattice import Choice, LatticeSpace

TRIES_ALL = True


def restarts(problem: Problem) -> int:
    return 1


def search(
    problem: Problem, scorer: Scorer, rng: np.random.Generator, starts: Sequence[Layout]
) -> None:
    space = space_of(problem)
    choices = space.choices()
    with scouting(scorer, RollingModel) as scout:
        while batch := list(islice(choices, BATCH)):
            while batch:
                batch = _score(space, scout, batch)


def _score(space: LatticeSpace, scorer: Scorer, batch: list[Choice]) -> list[Choice]:
    """Returns the clipped lattices that cost too much, with fewer turbines, to be tried again."""
    drawn = {choice: space.draw(choice, anywhere=True) for choice in batch}
    fitting = {choice: d.layout for choice, d in drawn.items() if d.layout and d.violation == 0}
    _, excesses = scorer.graded(list(fitting.values()))
    scorer.tick(len(batch) - len(fitting))
    return [
        choice._replace(most=min(len(layout) - 1, math.ceil(len(layout) / (1 + excess))))
        for (choice, layout), excess in zip(fitting.items(), excesses.tolist(), strict=True)
        if excess > 0 and layout.lattice and layout.lattice.clipped
    ]
