"""Paper A's genetic algorithm, on genomes of varying length, with a final local search.

The paper does not list its five crossovers, so those here are this project's. All scores are exact.
"""

import math
import random
from collections.abc import Iterable, Sequence
from itertools import accumulate

import numpy as np

from windstudy.farm.layout import Layout
from windstudy.search.problem import Problem
from windstudy.search.scorer import Scorer, batches, limits_places, scoring_seconds
from windstudy.search.spaces.grid import AROUND, Gene, Genome, GridSpace, type_groups

POPULATION = 40
CROSSOVER = 0.7
_POPULATIONS = 6  # at most, one after another
MUTATION = 0.7
_STALL = 25  # generations without a better design
_EVALUATIONS_PER_TURBINE = 1000
_CLIMB_SHARE = 0.25
_BATCH = 128
Genes = list[Gene]
_TRIES = 20  # to find room for a turbine at random


class Ranking:
    """Scores each genome once. Higher ranks are better: a feasible design beats all others, which
    rank by how far they miss the constraints."""

    def __init__(self, space: GridSpace, scorer: Scorer) -> None:
        self._space, self._scorer = space, scorer
        self._ranks: dict[Genome, tuple[float, float]] = {}

    def __getitem__(self, genome: Genome) -> tuple[float, float]:
        return self._ranks[genome]

    def __contains__(self, genome: Genome) -> bool:
        return genome in self._ranks

    def __len__(self) -> int:
        return len(self._ranks)

    def learn(self, genomes: Iterable[Genome], limit: int) -> list[Genome]:
        """Those genomes that have a rank once no more than `limit` are ranked in all."""
        distinct = list(dict.fromkeys(genomes))
        new = [genome for genome in distinct if genome not in self][: max(limit - len(self), 0)]
        if new:
            scores, excess = self._scorer.graded(self._space.layouts(new))
            ranks = zip((-excess).tolist(), scores.tolist(), strict=True)
            self._ranks.update(zip(new, ranks, strict=True))
            self._scorer.progress(len(self) / limit)
        return [genome for genome in distinct if genome in self]

    def climb(self, genome: Genome, limit: int) -> Genome:
        """Take simple changes while any is a gain."""
        while True:
            for batch in batches(self._space.neighbours(genome), _BATCH):
                best = max([genome, *self.learn(batch, limit)], key=self.__getitem__)
                if best != genome or len(self) >= limit:
                    break
            else:
                return genome
            if best == genome:
                return genome
            genome = best


class Breeder:
    def __init__(
        self, space: GridSpace, chance: random.Random, crossover: float, mutation: float
    ) -> None:
        self.space, self.chance = space, chance
        self._crossover, self._mutation = crossover, mutation
        self.most_placed = 0
        self._crossovers = (self._cut, self._shuffle, self._halves, self._machines, self._graft)
        self._mutations = (
            *(self._jump, self._step, self._join, self._join, self._shift),
            *(self._change_one, self._change_all, self._add, self._remove),
        )

    def founder(self) -> Genome | None:
        """Scattered at random or set out in rows, and most often all of one variant."""
        space, chance = self.space, self.chance
        if not space.cells:
            return None
        count = chance.randint(min(space.fewest, space.most), space.most)
        common = chance.randrange(space.variants) if chance.random() < 0.7 else None
        cells = (
            self._rows(count) if chance.random() < 0.5 else chance.sample(range(space.cells), count)
        )
        return self.repaired(
            [(c, chance.randrange(space.variants) if common is None else common) for c in cells]
        )

    def child(self, mother: Genome, father: Genome) -> Genome | None:
        chance, genes = self.chance, list(mother)
        if chance.random() < self._crossover:
            genes = chance.choice(self._crossovers)(mother, father) or genes
        if chance.random() < self._mutation:
            genes = chance.choice(self._mutations)(genes)
            while genes and chance.random() < 0.3:
                genes = chance.choice(self._mutations)(genes)
        return self.repaired(genes)

    def repaired(self, genes: Genes) -> Genome | None:
        """Drop turbines that crowd others or pass the cap, then add any that the count lacks."""
        space = self.space
        if len(genes) > space.most or not space.is_spaced(genes):
            self.chance.shuffle(genes)
            genes = self._filled([], genes, space.most)
        if len(genes) < space.fewest:
            variant = genes[0][1] if genes else self.chance.randrange(space.variants)
            # At random first; where that jams, in the cells' own order, which packs closely.
            scattered = self.chance.sample(
                range(space.cells), min(space.cells, _TRIES * space.fewest)
            )
            genes = self._filled(genes, [(cell, variant) for cell in scattered], space.fewest)
            if len(genes) < space.fewest:
                self.most_placed = max(self.most_placed, len(genes))
                packed = [(cell, variant) for cell in range(space.cells)]
                genes = self._filled(genes[:1], packed, space.fewest)
        self.most_placed = max(self.most_placed, len(genes))
        return tuple(sorted(genes)) if space.fewest <= len(genes) <= space.most else None

    def _filled(self, genes: Genes, offered: Sequence[Gene], count: int) -> Genes:
        for gene in offered:
            if len(genes) >= count:
                break
            if self.space.fits(gene, genes):
                genes.append(gene)
        return genes

    def _rows(self, count: int) -> list[int]:
        cells: list[int] = []
        east, north = self.chance.choice(AROUND)
        stride = self.chance.choice((1, 1, 2, 3))
        while len(cells) < count:
            cell: int | None = self.chance.randrange(self.space.cells)
            while cell is not None and len(cells) < count:
                cells.append(cell)
                cell = self.space.beside(cell, east * stride, north * stride)
        return cells

    # Crossovers

    def _cut(self, mother: Genome, father: Genome) -> Genes:
        """The head of one list of turbines and the tail of the other, so the length may change."""
        head, tail = self.chance.randint(1, len(mother)), self.chance.randrange(len(father))
        return [*mother[:head], *father[tail:]]

    def _shuffle(self, mother: Genome, father: Genome) -> Genes:
        """The turbines that both have, and each of the others by the toss of a coin."""
        both = set(mother).intersection(father)
        return [
            g for g in dict.fromkeys(mother + father) if g in both or self.chance.random() < 0.5
        ]

    def _halves(self, mother: Genome, father: Genome) -> Genes:
        """One parent's turbines on one side of a line across the site, and the other's beyond."""
        bearing = self.chance.uniform(0, math.tau)
        east, north = math.sin(bearing), math.cos(bearing)

        def along(gene: Gene) -> float:
            column, row = self.space.places[gene[0]]
            return column * east + row * north

        line = along(self.chance.choice(mother))
        return [g for g in mother if along(g) <= line] + [g for g in father if along(g) > line]

    def _machines(self, mother: Genome, father: Genome) -> Genes:
        """One parent's positions with the other's types and heights."""
        return [(cell, father[index % len(father)][1]) for index, (cell, _) in enumerate(mother)]

    def _graft(self, mother: Genome, father: Genome) -> Genes:
        """A run of one parent's turbines, moved whole to stand beside one of the other's."""
        first = self.chance.randrange(len(father))
        run = father[first : self.chance.randint(first + 1, len(father))]
        source = self.space.places[self.chance.choice((run[0], run[-1]))[0]]
        target = self.space.places[self.chance.choice(mother)[0]]
        east, north = self.chance.choice(AROUND)
        moved = self.space.shifted(run, target[0] + east - source[0], target[1] + north - source[1])
        return [*self.chance.sample(mother, max(len(mother) - len(moved), 1)), *moved]

    # Mutations

    def _take(self, genes: Genes) -> Gene:
        return genes.pop(self.chance.randrange(len(genes)))

    def _near(self, cell: int) -> int:
        near = self.space.beside(cell, *self.chance.choice(AROUND))
        return self.chance.randrange(self.space.cells) if near is None else near

    def _jump(self, genes: Genes) -> Genes:
        _, variant = self._take(genes)
        return [*genes, (self.chance.randrange(self.space.cells), variant)]

    def _step(self, genes: Genes) -> Genes:
        cell, variant = self._take(genes)
        return [*genes, (self._near(cell), variant)]

    def _join(self, genes: Genes) -> Genes:
        """Move one turbine next to another, which saves road."""
        host, _ = self.chance.choice(genes)
        _, variant = self._take(genes)
        return [*genes, (self._near(host), variant)]

    def _shift(self, genes: Genes) -> Genes:
        return self.space.shifted(genes, *self.chance.choice(AROUND))

    def _change_one(self, genes: Genes) -> Genes:
        cell, _ = self._take(genes)
        return [*genes, (cell, self.chance.randrange(self.space.variants))]

    def _change_all(self, genes: Genes) -> Genes:
        variant = self.chance.randrange(self.space.variants)
        return [(cell, variant) for cell, _ in genes]

    def _add(self, genes: Genes) -> Genes:
        host, variant = self.chance.choice(genes)
        anywhere = self.chance.random() < 0.5
        cell = self.chance.randrange(self.space.cells) if anywhere else self._near(host)
        return [*genes, (cell, variant)]

    def _remove(self, genes: Genes) -> Genes:
        self._take(genes)
        return genes


def restarts(problem: Problem) -> int:
    return 4


def seconds(problem: Problem, effort: float) -> float:
    study, most = problem.study, GridSpace(problem.study, problem.ground).most
    given = study.optimizer.evaluations_each(restarts(problem))
    # A search that stalls uses about half of its limit.
    evaluations = given or len(type_groups(study)) * _evaluations(most, effort) / 2
    return evaluations * (scoring_seconds(problem, most) + 1e-5 * most)


def _evaluations(most: int, effort: float) -> int:
    return round(effort * _EVALUATIONS_PER_TURBINE * max(most, 4))


def search(
    problem: Problem, scorer: Scorer, rng: np.random.Generator, starts: Sequence[Layout]
) -> None:
    for types in scorer.in_parts(type_groups(problem.study)):
        evolve(scorer, types, rng, starts)


def evolve(
    scorer: Scorer,
    types: Sequence[int],
    rng: np.random.Generator,
    starts: Sequence[Layout],
    most_evaluations: float = math.inf,
) -> None:
    """One run among the designs of some types."""
    problem, settings = scorer.problem, scorer.problem.study.optimizer
    space = GridSpace(problem.study, problem.ground, problem.constraints, types)
    chance = random.Random(int(rng.integers(2**63)))
    breeder = Breeder(
        space,
        chance,
        CROSSOVER if settings.crossover is None else settings.crossover,
        MUTATION if settings.mutation is None else settings.mutation,
    )
    size = settings.population or POPULATION
    wanted = int(min(_evaluations(space.most, scorer.effort), most_evaluations))
    limit = max(wanted, size) if scorer.left is None else scorer.left
    ranking = Ranking(space, scorer)
    known = [genome for layout in starts if (genome := space.genome_of(layout))]
    stall = round(_STALL * max(scorer.effort, 1)) if scorer.allowance is None else limit
    # Limits such as noise part the feasible layouts into pockets, and a population stays in one.
    for _ in range(_POPULATIONS if any(map(limits_places, problem.constraints)) else 1):
        founders, known = [*known, *(breeder.founder() for _ in range(size))], []
        population = ranking.learn(filter(None, founders), limit)
        if not population:
            break
        bred = round(limit * (1 - _CLIMB_SHARE))
        ranking.climb(_evolved(population, breeder, ranking, size, bred, stall), limit)
        if len(ranking) > limit / 2:
            break
    if not len(ranking) and limit:
        scorer.placed_only(breeder.most_placed)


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
