"""`auto` for lattices: `evolutionary`, and then a local search from each family that it met.

A population soon settles on one shape and orientation, often before a better family has had its
other variables tuned. Starting with the same evolution, `auto` meets every lattice that
`evolutionary` does with the same seed.
"""

import math
from collections.abc import Sequence

import numpy as np

from windstudy.farm.layout import Layout
from windstudy.search.optimizers import evolutionary
from windstudy.search.optimizers.lattice_trials import Trial, Trials, fittest, rotating
from windstudy.search.problem import Problem
from windstudy.search.scorer import Scorer

ROUNDS = ((16, 6), (5, 20), (2, 40))  # how many families go on, and for how many steps
TURNS = 24  # orientations at which the evolution's winner is tried again
TRIES = 10  # in a step
FAMILY_WIDTH = 45.0  # degrees of orientation
SHORTEST, LONGEST = 0.002, 0.25  # strides, as shares of a variable's range
EVOLUTION_SHARE = 0.8  # of the study's `evaluations`, where it fixes them


def restarts(problem: Problem) -> int:
    return evolutionary.restarts(problem)


def search(
    problem: Problem, scorer: Scorer, rng: np.random.Generator, starts: Sequence[Layout]
) -> None:
    with rotating(scorer) as rotated:
        trials = Trials(rotated)
        evolutionary.evolve(trials, rng, starts, EVOLUTION_SHARE)
        if not trials.space.axes:
            return
        _turn_the_winner(trials)
        leaders = _leaders(trials)
        for count, steps in ROUNDS:
            steps = math.ceil(steps * rotated.effort)
            leaders = [_climb(trials, one, steps, rng) for one in fittest(leaders, count)]


def _turn_the_winner(trials: Trials) -> None:
    """Gives the families at other orientations a leader that is already tuned in all else."""
    if "orientation" in trials.space.axes and trials.known:
        points = np.tile(fittest(list(trials.known.values()), 1)[0].point, (TURNS, 1))
        points[:, trials.space.axes.index("orientation")] = (np.arange(TURNS) + 0.5) / TURNS
        trials.run(points)


def _leaders(trials: Trials) -> list[Trial]:
    """The best of each family: a turbine, a shape and a sector of orientations."""
    leaders: dict[tuple[float, ...], Trial] = {}
    for trial in fittest(list(trials.known.values()), len(trials.known)):
        choice = trial.choice
        family = (choice.machine, choice.rows, choice.per_row, choice.orientation // FAMILY_WIDTH)
        leaders.setdefault(family, trial)
    return list(leaders.values())


def _climb(trials: Trials, best: Trial, steps: int, rng: np.random.Generator) -> Trial:
    """Each try moves a few variables at once, which lets it follow the edge of the site."""
    shape = (TRIES, len(best.point))
    for _ in range(steps):
        strides = np.exp(rng.uniform(math.log(SHORTEST), math.log(LONGEST), (TRIES, 1)))
        moving = rng.random(shape)
        moving = (moving < 0.3) | (moving == moving.min(axis=1, keepdims=True))
        tries = trials.run(best.point + rng.normal(size=shape) * strides * moving, fine=True)
        best = fittest([best, *tries], 1)[0]
    return best
