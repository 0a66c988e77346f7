"""Simulated annealing for free layouts and grids.

`surrogate` turns the study into tables, whatever its wake model, objective and rule. `walk` moves
turbines on those, `tournament` shares the moves among layouts, and `ascent` and `polish` end on the
exact model. Layouts are always ranked by their exact scores.
"""

from collections.abc import Sequence

from numpy.random import Generator

from windstudy.farm.layout import Layout
from windstudy.search.optimizers.anneal.work import restart_seconds
from windstudy.search.problem import Problem
from windstudy.search.scorer import Scorer


def restarts(problem: Problem) -> int:
    return 2


def seconds(problem: Problem, effort: float) -> float:
    allowance = problem.study.optimizer.evaluations_each(restarts(problem))
    return restart_seconds(problem, effort, allowance)


def search(problem: Problem, scorer: Scorer, rng: Generator, starts: Sequence[Layout]) -> None:
    from windstudy.search.optimizers.anneal.restart import restart  # `seconds` needs no numba
    from windstudy.search.spaces.free import spaces_of

    spaces = spaces_of(problem)
    if spaces:
        restart(spaces, scorer, rng, starts)
    else:
        scorer.placed_only(0)
