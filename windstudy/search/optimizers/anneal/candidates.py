"""Layouts in the running, and the annealing that improves them within a budget of tries."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator

from windstudy.arrays import Floats
from windstudy.search.optimizers.anneal.starts import room_for_points, try_starts
from windstudy.search.optimizers.anneal.walk import TRIES_PER_VISIT, Model, Schedule, walk
from windstudy.search.scorer import Scorer
from windstudy.search.spaces.free import Space

_PAIRS_PER_CALL = 8_000_000  # of turbines, between two chances for Ctrl-C: a fraction of a second


@dataclass(frozen=True, eq=False)
class Candidate:
    placed: Floats  # [(x, y, variant), turbine]
    value: float = -np.inf  # on the surrogate
    excess: float = 0.0  # past the limits, in turbines
    missing: int = 0  # turbines short of the fewest allowed
    genes: Floats | None = None  # of the start that it came from
    score: float = -np.inf  # the scorer's

    @property
    def count(self) -> int:
        return self.placed.shape[1]

    @property
    def rank(self) -> tuple[float, ...]:
        """Less is better."""
        return -self.score, self.missing, self.excess, -self.value


def ranked(candidates: Sequence[Candidate]) -> list[Candidate]:
    """Best first, without repeats of one score."""
    distinct: dict[object, Candidate] = {}
    for candidate in sorted(candidates, key=lambda candidate: candidate.rank):
        known = np.isfinite(candidate.score)
        distinct.setdefault(candidate.score if known else id(candidate), candidate)
    return list(distinct.values())


class Annealer:
    """Runs the kernels on `model`, which may be refitted, and tells the scorer of the work done."""

    def __init__(self, model: Model, space: Space, scorer: Scorer, rng: Generator) -> None:
        self.model, self.space, self.scorer, self.rng = model, space, scorer, rng
        self._points = room_for_points(model)

    def _limited(self, fewest: int, most: int) -> Model:
        return self.model._replace(costs=self.model.costs._replace(fewest=fewest, most=most))

    def best_starts(self, genes: Floats, fewest: int, most: int) -> list[Candidate]:
        """The best start of each family in `genes[family, member, gene]`."""
        model, size = self._limited(fewest, most), max(_PAIRS_PER_CALL // most**2, 1)
        chosen = []
        for family in genes:
            parts = (
                self._best_start(model, family[k : k + size]) for k in range(0, len(family), size)
            )
            chosen.append(min(parts, key=lambda candidate: candidate.rank))
        return chosen

    def _best_start(self, model: Model, genes: Floats) -> Candidate:
        placed = np.empty((len(genes), 3, model.costs.most))
        counts, marks = np.empty(len(genes), np.int64), np.empty((len(genes), 2))
        try_starts(model, genes, self._points, self.rng, placed, counts, marks)
        self.scorer.tick(int(counts.sum()))
        missing = np.maximum(self.space.fewest - counts, 0)
        k = np.lexsort((-marks[:, 0], marks[:, 1], missing))[0]
        best, (value, excess) = placed[k, :, : counts[k]].copy(), marks[k]
        return Candidate(best, value, excess, missing[k], genes[k].copy())

    def anneal(
        self, candidate: Candidate, schedule: Schedule, tries: float, count: int | None = None
    ) -> Candidate:
        """With `count`, turbines are added up to that number, and none is removed."""
        model = self.model if count is None else self._limited(count, count)
        field, now = model.field, candidate.count
        field.x[:now], field.y[:now], field.variants[:now] = candidate.placed
        calls = int(tries * now // _PAIRS_PER_CALL) + 1
        each = int(tries / calls) // TRIES_PER_VISIT * TRIES_PER_VISIT
        cooling = (schedule.cold / schedule.hot) ** (1 / calls)
        for call in range(calls):
            hot = schedule.hot * cooling**call
            leg = schedule._replace(hot=hot, cold=hot * cooling)
            now, value, excess = walk(model, now, leg, each, self.rng)
            self.scorer.tick(each)
        placed = np.array([field.x[:now], field.y[:now], field.variants[:now]])
        return Candidate(placed, value, excess, max(self.space.fewest - now, 0), candidate.genes)

    def scored(self, candidates: Sequence[Candidate]) -> list[Candidate]:
        """With their exact scores. One that lacks turbines is not shown to the scorer."""
        whole = [candidate for candidate in candidates if not candidate.missing]
        done: dict[Candidate, Candidate] = {}
        size = max(_PAIRS_PER_CALL // (200 * max((c.count for c in whole), default=1) ** 2), 1)
        for first in range(0, len(whole), size):
            batch = whole[first : first + size]
            grades = self.scorer.graded([self.space.layout(c.placed) for c in batch])
            for one, score, over in zip(batch, *grades, strict=True):
                done[one] = replace(one, score=-np.inf if over else score, excess=over * one.count)
        return [done.get(candidate, candidate) for candidate in candidates]
