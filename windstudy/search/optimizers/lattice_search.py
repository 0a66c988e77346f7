"""`auto` for lattices: `evolutionary`, and then a local search from each family that it met.

A population soon settles on one shape and orientation, often before a better family has had its
other variables tuned. Starting with the same evolution, `auto` meets every lattice that
`evolutionary` does with the same seed.
"""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import cast

import numpy as np

from windstudy.decision.goal import Goal, goals_of
from windstudy.decision.rules import needs_optima
from windstudy.farm.layout import Layout
from windstudy.search.optimizers import evolutionary, lattice_swaps
from windstudy.search.optimizers.lattice_ranking import pace_of, ranking
from windstudy.search.optimizers.lattice_trials import Trial, Trials, fittest
from windstudy.search.problem import Problem
from windstudy.search.scorer import Scorer, Stopped
from windstudy.search.spaces.lattice import fixed_layout
from windstudy.search.trials import leading, under
from windstudy.spec.lattice import Lattice
from windstudy.spec.optimizer import Optimizer

ROUNDS = ((16, 6), (5, 20), (2, 40))  # how many families go on, and for how many steps
TURNS = 24  # orientations at which the evolution's winner is tried again
TRIES = 10  # in a step
FAMILY_WIDTH = 45.0  # degrees of orientation
SHORTEST, LONGEST = 0.002, 0.25  # strides, as shares of a variable's range
EVOLUTION_SHARE = 0.8  # of the study's `evaluations`, where it fixes them
CLIMBING = 15.0  # seconds that the local search may take if it `is_capped`, at an effort of 1
REFERENCE_EFFORT = 0.5


def restarts(problem: Problem) -> int:
    return evolutionary.restarts(problem)


def seconds(problem: Problem, effort: float) -> float:
    if cast(Lattice, problem.study.design).is_fixed:  # few choices are left, and soon all are known
        return evolutionary.seconds(problem, effort)
    pace = pace_of(problem)
    climbing = TRIES * sum(count * steps for count, steps in ROUNDS) * pace.ranking
    return evolutionary.seconds(problem, effort) + effort * min(climbing / 2, CLIMBING)


def search(
    problem: Problem, scorer: Scorer, rng: np.random.Generator, starts: Sequence[Layout]
) -> None:
    with ranking(scorer) as ranks:
        trials = Trials(ranks)
        evolutionary.evolve(trials, rng, starts, 0.5 if ranks.cheap else 0.7, EVOLUTION_SHARE)
        if trials.space.axes:
            _refine(trials, rng)
        else:
            trials.settle(1)
        lattice_swaps.improve(trials, rng)


def best_positions(
    problem: Problem, design: Lattice, should_stop: Callable[[], bool] = lambda: False
) -> Layout:
    """A reference under `clip: best`, for the study's first criterion. It keeps to its own caps and
    the site's constraints if it can, and is reported even if it cannot."""
    study = problem.study.model_copy(update={"design": design, "optimizer": Optimizer()})
    own, goals = under(problem, study), goals_of(study)
    goal = goals[leading(goals)]
    goal = Goal(goal.objective) if needs_optima(goal) else goal
    scorer = Scorer(own, goal, effort=REFERENCE_EFFORT, should_stop=should_stop)
    with suppress(Stopped):
        search(own, scorer, np.random.default_rng(problem.study.seed), ())
    return scorer.best or fixed_layout(problem.study, design)


def _refine(trials: Trials, rng: np.random.Generator) -> None:
    ranks, effort = trials.ranking, trials.scorer.effort
    finalists, tries = ranks.pace.finalists(effort), TRIES * sum(a * b for a, b in ROUNDS)
    length = effort * (min(CLIMBING / ranks.seconds / tries, 1) if ranks.pace.is_capped else 1)
    _turn_the_winner(trials)
    leaders, start = _leaders(trials), ranks.task.share_done
    for done, (count, steps) in enumerate(ROUNDS):
        checked = min(2 * count, max(finalists // 5, 2)) if done else 0
        kept = [*trials.leading(leaders, count, checked), *_best_of_each_type(trials, leaders)]
        leaders = []
        for one in fittest(kept, len(kept)):
            leaders.append(_climb(trials, one, math.ceil(steps * length), rng))
            ranks.task.progress(start + (0.9 - start) * (done + len(leaders) / len(kept)) / 3)
    if trials.space.positions:  # the positions are still to be improved, and are confirmed then
        trials.settle(finalists // 5)
    elif not trials.settle(finalists // 2):
        # The surrogate cannot tell the finalists apart, so the engine takes over from the best.
        best = trials.leading(leaders, 1, len(leaders))
        ranks.give_way()
        for one in trials.rescored(best):
            _climb(trials, one, math.ceil(finalists / TRIES), rng)


def _best_of_each_type(trials: Trials, leaders: Sequence[Trial]) -> list[Trial]:
    """Where the report compares the types, none may be given up."""
    if not getattr(trials.scorer.problem.study.design, "one_type", False):
        return []
    best = {trials.space.type_of(one.choice): one for one in fittest(leaders, len(leaders))[::-1]}
    return trials.run(np.array([one.point for one in best.values()]), fine=True) if best else []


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
