"""Paper A's genetic algorithm, on genomes of varying length, with a final climb."""

import random
from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from windstudy.farm.layout import Layout
from windstudy.search.optimizers.genetic.operators import Breeder
from windstudy.search.problem import Problem
from windstudy.search.ranking import Ranking
from windstudy.search.scorer import Scorer
from windstudy.search.spaces.grid import Genome, GridSpace

POPULATION = 40
CROSSOVER = 0.7
MUTATION = 0.7
_STALL = 25  # generations without a better design
_EVALUATIONS_PER_TURBINE = 1000
_CLIMB_SHARE = 0.25


def restarts(problem: Problem) -> int:
    return 4


def search(
    problem: Problem, scorer: Scorer, rng: np.random.Generator, starts: Sequence[Layout]
) -> None:
    space, settings = GridSpace(problem.study, problem.ground), problem.study.optimizer
    chance = random.Random(int(rng.integers(2**63)))
    breeder = Breeder(
        space,
        chance,
        CROSSOVER if settings.crossover is None else settings.crossover,
        MUTATION if settings.mutation is None else settings.mutation,
    )
    size = settings.population or POPULATION
    limit = scorer.allowance or max(
        round(scorer.effort * _EVALUATIONS_PER_TURBINE * max(space.most, 4)), size
    )
    ranking = Ranking(space, scorer)
    known = [genome for layout in starts if (genome := space.genome_of(layout))]
    founders = [*known, *(breeder.founder() for _ in range(size))]
    population = ranking.learn(filter(None, founders), limit)
    if not population:
        scorer.most_placed = breeder.most_placed
        return
    stall = round(_STALL * max(scorer.effort, 1)) if scorer.allowance is None else limit
    best = _evolved(population, breeder, ranking, size, round(limit * (1 - _CLIMB_SHARE)), stall)
    ranking.climb(best, limit)


def _evolved(
    population: list[Genome], breeder: Breeder, ranking: Ranking, size: int, limit: int, stall: int
) -> Genome:
    population = sorted(population, key=ranking.__getitem__, reverse=True)[:size]
    stalled = barren = 0
    while stalled < stall and barren < _STALL and len(ranking) < limit:
        # Slices go by rank: by value, the wheel would depend on the objective's zero and unit.
        wheel = list(accumulate(range(len(population), 0, -1)))
        parents = breeder.chance.choices(population, cum_weights=wheel, k=2 * size)
        children = map(breeder.child, parents[::2], parents[1::2])
        best, tried = population[0], len(ranking)
        survivors = ranking.learn([*population, *filter(None, children)], limit)
        population = sorted(survivors, key=ranking.__getitem__, reverse=True)[:size]
        stalled = stalled + 1 if population[0] == best else 0
        barren = barren + 1 if len(ranking) == tried else 0
    return population[0]
