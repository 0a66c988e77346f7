"""Tries every design of a small grid."""

from collections.abc import Sequence
from itertools import islice

import numpy as np

from windstudy.farm.layout import Layout
from windstudy.search.problem import Problem
from windstudy.search.scorer import Scorer, batches, scoring_seconds
from windstudy.search.spaces.grid import GridSpace

TRIES_ALL = True
_ONE_TASK = 20_000  # designs
_SHARES = 8


def restarts(problem: Problem) -> int:
    """Each takes its share of the designs."""
    return _SHARES if GridSpace(problem.study, problem.ground).size > _ONE_TASK else 1


def seconds(problem: Problem, effort: float) -> float:
    space = GridSpace(problem.study, problem.ground)
    return space.size * scoring_seconds(problem, space.most) / restarts(problem)


def search(
    problem: Problem, scorer: Scorer, rng: np.random.Generator, starts: Sequence[Layout]
) -> None:
    space, shares = GridSpace(problem.study, problem.ground, problem.constraints), restarts(problem)
    size = space.size
    for genomes in batches(islice(space.every_genome(), scorer.restart, None, shares), 256):
        scorer.scores(space.layouts(genomes))
        scorer.progress(scorer.evaluations * shares / size)
