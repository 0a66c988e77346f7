"""The real-valued evolutionary algorithm of Gonzalez-Rodriguez et al. (2021), for lattices.

The paper gives the settings but not the operators. Ours are binary tournaments, blend crossover,
a Gaussian mutation of one variable, and survival of the best among parents and children. Where the
paper discards a lattice that does not fit, we rank it below all that do by how far it misses, so
that a tight site still has a way in.
"""

import math
from collections.abc import Sequence

import numpy as np

from windstudy.arrays import Floats
from windstudy.farm.layout import Layout
from windstudy.search.optimizers.lattice_trials import Trial, Trials, fittest, rotating
from windstudy.search.problem import Problem
from windstudy.search.scorer import Scorer

# The paper's, from its sections 2.4 and 3.3.
FOUNDERS, POPULATION, GENERATIONS, STALL = 100, 150, 250, 40
CROSSOVER, MUTATION = 0.80, 0.12
RESTARTS = 5

BLEND = 0.5  # how far beyond its parents a child may lie, as a share of their distance
MUTATION_WIDTH = 0.2  # of a variable's range
PROGRESS = 1e-5  # the least gain that counts as one


def restarts(problem: Problem) -> int:
    return RESTARTS


def search(
    problem: Problem, scorer: Scorer, rng: np.random.Generator, starts: Sequence[Layout]
) -> None:
    with rotating(scorer) as rotated:
        evolve(Trials(rotated), rng, starts)


def evolve(
    trials: Trials, rng: np.random.Generator, starts: Sequence[Layout], share: float = 1.0
) -> None:
    """Where the study fixes `evaluations`, it spends that `share` of them."""
    scorer, settings = trials.scorer, trials.scorer.problem.study.optimizer
    size = settings.population or POPULATION
    crossover = CROSSOVER if settings.crossover is None else settings.crossover
    mutation = MUTATION if settings.mutation is None else settings.mutation
    founders = rng.random((math.ceil(size * FOUNDERS / POPULATION), len(trials.space.axes)))
    population = fittest(trials.run(np.vstack([*trials.points_of(starts), founders])), size)
    generation = last_gain = 0
    while population and trials.space.axes and trials.left(share) > 0:
        stalled = generation - last_gain >= STALL * scorer.effort
        if scorer.allowance is None and (stalled or generation >= GENERATIONS * scorer.effort):
            return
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
