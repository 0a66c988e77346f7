"""Layouts in the running, and the annealing that improves them within a budget of tries."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator

from windstudy.arrays import Floats
from windstudy.farm.simd.lanes import WIDTH
from windstudy.search.optimizers.anneal.field import typical_blocks
from windstudy.search.optimizers.anneal.model import CORRECTIONS, CREDIT, Model
from windstudy.search.optimizers.anneal.starts import room_for_points, try_starts
from windstudy.search.optimizers.anneal.surrogate import Surrogate
from windstudy.search.optimizers.anneal.walk import TRIES_PER_VISIT, Schedule, walk
from windstudy.search.optimizers.anneal.work import is_complete, try_seconds
from windstudy.search.scorer import Scorer, scoring_seconds

_PAIRS_PER_CALL = 4_000_000  # of turbines, between two chances for Ctrl-C: a fraction of a second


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

    def __init__(self, surrogate: Surrogate, scorer: Scorer, rng: Generator) -> None:
        self.surrogate, self.space, self.scorer, self.rng = surrogate, surrogate.space, scorer, rng
        self.model = surrogate.model(surrogate.lone)
        self.has_loads = self.model.loads.lanes > 0
        self._adds = is_complete(scorer.problem)
        self._points = room_for_points(self.model)
        self._done, self._expected = 0.0, np.inf  # in tries

    def try_seconds(self, count: int) -> float:
        blocks = typical_blocks(self.model.wakes, self.space.width / 3)
        return try_seconds(count, blocks, self.model.loads.lanes // WIDTH)

    def score_tries(self, count: int) -> float:
        """How many tries take as long as one exact score."""
        return scoring_seconds(self.scorer.problem, count) / self.try_seconds(count)

    def expect(self, tries: float) -> None:
        """From now on, progress is a share of this much work."""
        self._done, self._expected = 0.0, max(tries, 1.0)

    def _worked(self, tries: float, evaluations: int) -> None:
        self._done += tries
        self.scorer.progress(min(self._done / self._expected, 0.99))
        self.scorer.tick(evaluations)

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
        model.corrections[:] = 0
        try_starts(model, genes, self._points, self.rng, placed, counts, marks)
        self._worked(counts.sum(), int(counts.sum()))
        missing = np.maximum(self.space.fewest - counts, 0)
        k = np.lexsort((-marks[:, 0], marks[:, 1], missing))[0]
        best, (value, excess) = placed[k, :, : counts[k]].copy(), marks[k]
        return Candidate(best, value, excess, missing[k], genes[k].copy())

    def anneal(
        self,
        candidate: Candidate,
        schedule: Schedule,
        tries: float,
        count: int | None = None,
        exact_loads: bool = False,
        corrections: Floats | None = None,
    ) -> Candidate:
        """With `count`, turbines are added up to that number, and none is removed. With
        `corrections[turbine, correction]` they only move."""
        space, now = self.space, candidate.count
        most = space.most if self._adds else max(now, space.fewest)
        model = self._limited(*((space.fewest, most) if count is None else (count, count)))
        field, own = model.field, model.corrections.reshape(-1, CORRECTIONS)
        field.x[:now], field.y[:now], field.variants[:now] = candidate.placed
        own[:] = 0
        if corrections is not None:
            model = model._replace(costs=model.costs._replace(variants=1, fewest=now, most=now))
            own[:now] = corrections
        if exact_loads and self.has_loads:
            walk(model, now, schedule.leg(0, 1), 0, self.rng)
            layout = space.layout(candidate.placed)
            loads, own[:now, CREDIT] = self.surrogate.places.corrected(model.loads, layout)
            model = model._replace(loads=loads)
        calls = int(tries * now // _PAIRS_PER_CALL) + 1
        each = int(tries / calls) // TRIES_PER_VISIT * TRIES_PER_VISIT
        for call in range(calls):
            now, value, excess = walk(model, now, schedule.leg(call, calls), each, self.rng)
            self._worked(each, each)
        placed = np.array([field.x[:now], field.y[:now], field.variants[:now]])
        return Candidate(placed, value, excess, max(space.fewest - now, 0), candidate.genes)

    def scored(self, candidates: Sequence[Candidate]) -> list[Candidate]:
        """With their exact scores. One that lacks turbines is not shown to the scorer."""
        whole = [candidate for candidate in candidates if not candidate.missing]
        done: dict[Candidate, Candidate] = {}
        grades = self.scorer.graded([self.space.layout(one.placed) for one in whole])
        for one, score, over in zip(whole, *grades, strict=True):
            done[one] = replace(one, score=-np.inf if over else score, excess=over * one.count)
        if whole:
            self._worked(len(whole) * self.score_tries(whole[0].count), 0)
        return [done.get(candidate, candidate) for candidate in candidates]
