"""Ranking grid designs for one goal, each only once, and climbing to a local optimum."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TypeVar

from windstudy.search.scorer import Scorer
from windstudy.search.spaces.grid import Genome, GridSpace

Item = TypeVar("Item")
_BATCH = 128


def batches(items: Iterable[Item], size: int) -> Iterator[list[Item]]:
    remaining = iter(items)
    while batch := list(islice(remaining, size)):
        yield batch


class Ranking:
    """Higher ranks are better. Any design within the budget beats all that are past it, and those
    rank by how far past it they are."""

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
