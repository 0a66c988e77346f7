"""The real-valued evolutionary algorithm of Gonzalez-Rodriguez et al. (2021), for lattices.

The paper gives the settings but not the operators. Ours are binary tournaments, blend crossover,
a Gaussian mutation of one variable, and survival of the best among parents and children. Where the
paper discards a lattice that does not fit, we rank it below all that do by how far it misses, so
that a tight site still has a way in.
"""

import math
from collections.abc import Sequence
from typing import cast

import numpy as np

from windstudy.arrays import Floats
from windstudy.farm.layout import Layout
from windstudy.search.optimizers import lattice_swaps
from windstudy.search.optimizers.lattice_ranking import CONFIRMING, Pace, pace_of, ranking
from windstudy.search.optimizers.lattice_trials import Trial, Trials, fittest
from windstudy.search.problem import Problem
from windstudy.search.scorer import Scorer
from windstudy.spec.lattice import Lattice

# The paper's, from its sections 2.4 and 3.3.
FOUNDERS, POPULATION, GENERATIONS, STALL = 100, 150, 250, 40
CROSSOVER, MUTATION = 0.80, 0.12
RESTARTS = 5

BLEND = 0.5  # how far beyond its parents a child may lie, as a share of their distance
MUTATION_WIDTH = 0.2  # of a variable's range
PROGRESS = 1e-5  # the least gain that counts as one
RANKING = 40.0  # seconds that an evolution may take if it `is_capped`, at an effort of 1
REFITS = 5, 20  # generations after which the surrogate is fitted to the leaders
_USUAL_GENERATIONS = 2 * STALL
_NEW_SHAPES = 0.2  # the share of unclipped lattices that need a table of their own, roughly


def restarts(problem: Problem) -> int:
    design = cast(Lattice, problem.study.design)
    return 1 if design.is_fixed and design.clip == "best" else RESTARTS


def seconds(problem: Problem, effort: float) -> float:
    pace, design = pace_of(problem), cast(Lattice, problem.study.design)
    tried = FOUNDERS + _population(problem, pace) * _USUAL_GENERATIONS * effort
    own = tried * pace.ranking * (1 if design.clip and not design.is_fixed else _NEW_SHAPES)
    if pace.is_capped:
        own = min(own, RANKING * effort)
    if pace.is_quick:
        own += min(CONFIRMING * effort, pace.full * 30) / 2 + 3 * pace.full
    return own + lattice_swaps.seconds(problem, pace, effort)


def search(
    problem: Problem, scorer: Scorer, rng: np.random.Generator, starts: Sequence[Layout]
) -> None:
    with ranking(scorer) as ranks:
        trials = Trials(ranks)
        evolve(trials, rng, starts, 0.7 if ranks.cheap or trials.space.positions else 1.0)
        trials.settle(ranks.pace.finalists(scorer.effort))
        lattice_swaps.improve(trials, rng)


def _population(problem: Problem, pace: Pace) -> int:
    """Smaller where there is time for only a few generations of the usual size."""
    affordable = RANKING / pace.ranking / STALL if pace.is_capped else POPULATION
    return problem.study.optimizer.population or int(np.clip(affordable, 20, POPULATION))


def evolve(
    trials: Trials,
    rng: np.random.Generator,
    starts: Sequence[Layout],
    progress: float,
    share: float = 1.0,
) -> None:
    """It makes up so much of the task's `progress`. Where the study fixes `evaluations`, it spends
    that `share` of them."""
    scorer, settings, pace = (
        trials.scorer,
        trials.scorer.problem.study.optimizer,
        trials.ranking.pace,
    )
    size, effort = _population(scorer.problem, pace), scorer.effort
    crossover = CROSSOVER if settings.crossover is None else settings.crossover
    mutation = MUTATION if settings.mutation is None else settings.mutation
    most = effort * min(GENERATIONS, RANKING / pace.ranking / size if pace.is_capped else math.inf)
    founders = rng.random((math.ceil(size * FOUNDERS / POPULATION), len(trials.space.axes)))
    population = fittest(trials.run(np.vstack([*trials.points_of(starts), founders])), size)
    usual = STALL if pace.is_quick else _USUAL_GENERATIONS  # on the surrogate, gains end early
    generation = last_gain = 0
    while population and trials.space.axes and trials.left(share) > 0:
        end = min(last_gain + STALL * effort, most)
        if scorer.allowance is None and generation >= end:
            return
        done = generation / max(end, min(usual * effort, most))
        done = scorer.evaluations / (share * scorer.allowance) if scorer.allowance else done
        trials.ranking.task.progress(progress * min(done, 1))
        if generation in REFITS and pace.is_quick:
            population = fittest(trials.leading(population, size, 2), size)
        generation += 1
        leader, children = population[0], _children(population, size, crossover, mutation, rng)
        population = fittest(population + trials.run(children), size)
        if _gains(population[0], leader):
            last_gain = generation


def _gains(new: Trial, old: Trial) -> bool:
    if not old.feasible:
        return new.fitness[0] > old.fitness[0]
    return new.fitness[1] - old.fitness[1] > PROGRESS * abs(old.fitness[1])


def _children(
    ranked: Sequence[Trial], count: int, crossover: float, mutation: float, rng: np.random.Generator
) -> Floats:
    points = np.array([trial.point for trial in ranked])
    first, second = points[rng.integers(len(points), size=(2, 2, count)).min(axis=0)]
    blend = rng.uniform(-BLEND, 1 + BLEND, first.shape)
    children = first + (second - first) * blend * (rng.random((count, 1)) < crossover)
    mutants = np.flatnonzero(rng.random(count) < mutation)
    variables = rng.integers(points.shape[1], size=len(mutants))
    children[mutants, variables] += rng.normal(0, MUTATION_WIDTH, len(mutants))
    return np.asarray(children)
