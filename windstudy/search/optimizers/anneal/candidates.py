"""Layouts in the running, and the annealing that improves them within a budget of tries."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator

from windstudy.arrays import Floats
from windstudy.decision.rules import score
from windstudy.decision.valuation import Valuation
from windstudy.farm.simd.lanes import WIDTH
from windstudy.search.optimizers.anneal.field import typical_blocks
from windstudy.search.optimizers.anneal.model import (
    CORRECTIONS,
    CREDIT,
    HOME_X,
    HOME_Y,
    TETHER,
    Model,
)
from windstudy.search.optimizers.anneal.places import MARGIN
from windstudy.search.optimizers.anneal.starts import room_for_points, try_starts
from windstudy.search.optimizers.anneal.surrogate import Surrogate
from windstudy.search.optimizers.anneal.walk import TRIES_PER_VISIT, Schedule, walk
from windstudy.search.optimizers.anneal.work import is_complete, try_seconds
from windstudy.search.scorer import Scorer, batches, scoring_seconds

_PAIRS_PER_CALL = 4_000_000  # of turbines, between two chances for Ctrl-C: a fraction of a second
_MENDINGS = 7  # each with twice the margin of the last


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


def tethered(placed: Floats, tether: float) -> Floats:
    """Corrections that charge each turbine `tether` for each square metre that it moves."""
    own = np.zeros((placed.shape[1], CORRECTIONS))
    own[:, HOME_X], own[:, HOME_Y], own[:, TETHER] = placed[0], placed[1], tether
    return own


class Annealer:
    """Runs the kernels on `model`, which may be refitted, and tells the scorer of the work done."""

    def __init__(self, surrogate: Surrogate, scorer: Scorer, rng: Generator) -> None:
        self.surrogate, self.space, self.scorer, self.rng = surrogate, surrogate.space, scorer, rng
        self.model = surrogate.model(surrogate.lone)
        self.has_loads = self.model.loads.lanes > 0
        self.diameter = float(scorer.problem.fleet.diameters[self.space.types].mean())
        self._adds = is_complete(scorer.problem)
        self._points = room_for_points(self.model)
        self._done, self._expected = 0.0, np.inf  # in tries

    def try_seconds(self, count: int) -> float:
        blocks = typical_blocks(self.model.wakes, self.space.width / 3)
        return try_seconds(count, blocks, self.model.loads.lanes // WIDTH)

    def score_tries(self, count: int) -> float:
        """How many tries take as long as one exact score."""
        return scoring_seconds(self.scorer.problem, count) / self.try_seconds(count)

    def probe_tries(self, count: int) -> float:
        """As many for one layout of `missed`."""
        speeds = len(self.surrogate.quick.energy.flow.speeds)
        seconds = scoring_seconds(self.scorer.problem, count, speeds)
        return seconds / self.try_seconds(count) + count + 100

    def expect(self, tries: float) -> None:
        """From now on, progress is a share of this much work."""
        self._done, self._expected = 0.0, max(tries, 1.0)

    def worked(self, tries: float, evaluations: int) -> None:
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
        self.worked(counts.sum(), int(counts.sum()))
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
        margin: float | None = None,
        corrections: Floats | None = None,
    ) -> Candidate:
        """With `count`, turbines are added up to that number, and none is removed. With a
        `margin`, loads start from their exact values and keep that share below their limits. With
        `corrections[turbine, correction]` turbines only move."""
        space, now = self.space, candidate.count
        most = space.most if self._adds else max(now, space.fewest)
        model = self._limited(*((space.fewest, most) if count is None else (count, count)))
        field, own = model.field, model.corrections.reshape(-1, CORRECTIONS)
        field.x[:now], field.y[:now], field.variants[:now] = candidate.placed
        own[:] = 0
        if corrections is not None:
            model = model._replace(costs=model.costs._replace(variants=1, fewest=now, most=now))
            own[:now] = corrections
        if margin is not None and self.has_loads:
            walk(model, now, schedule.leg(0, 1), 0, self.rng)
            places = self.surrogate.places
            loads, own[:now, CREDIT] = places.corrected(model.loads, candidate.placed, margin)
            model = model._replace(loads=loads)
        tries = tries if self.scorer.left is None else min(tries, self.scorer.left)
        calls = int(tries * now // _PAIRS_PER_CALL) + 1
        each = int(tries / calls) // TRIES_PER_VISIT * TRIES_PER_VISIT
        for call in range(calls):
            now, value, excess = walk(model, now, schedule.leg(call, calls), each, self.rng)
            self.worked(each, each)
        placed = np.array([field.x[:now], field.y[:now], field.variants[:now]])
        return Candidate(placed, value, excess, max(space.fewest - now, 0), candidate.genes)

    def mended(self, candidate: Candidate) -> Candidate:
        """Moved as little as it takes to bring the exact loads within their limits."""
        size = self.diameter
        for turn in range(_MENDINGS if self.has_loads and not self.space.region.discrete else 0):
            if (
                max(each.max(initial=0) for each in self.surrogate.places.usage(candidate.placed))
                <= 1
            ):
                break
            own = tethered(candidate.placed, 1 / size**2)
            schedule, margin = (
                Schedule(1e-6, 1e-7, size / 1000, size * (1 + turn)),
                3 * MARGIN * 2**turn,
            )
            candidate = self.anneal(candidate, schedule, 100 * candidate.count, None, margin, own)
            if candidate.excess > 0.05:
                break
        return candidate

    def value(self, placed: Floats) -> float:
        """On the surrogate, whatever limits it passes."""
        return self.anneal(Candidate(placed), Schedule(1.0, 1.0, 1.0, 1.0), 0).value

    def missed(self, layouts: Sequence[Floats], unit: float) -> Floats:
        """The score, in this `unit`, less the surrogate's value. Only its differences mean much."""
        quick, count, found = self.surrogate.quick, layouts[0].shape[1], []
        tries = self.probe_tries(count)
        for batch in batches(layouts, int(_PAIRS_PER_CALL / count / tries) + 1):
            view = Valuation(quick.outcomes([*map(self.space.layout, batch)]), quick)
            found.append(score(self.scorer.goal, view) / unit - [*map(self.value, batch)])
            self.worked(len(batch) * tries, len(batch))
        return np.concatenate(found)

    def losses_by_lane(self, candidate: Candidate) -> Floats:
        self.value(candidate.placed)
        lost = self.model.field.lost.reshape(self.space.most, -1)
        return np.asarray(lost[: candidate.count].sum(axis=0, dtype=float))

    def scored(self, candidates: Sequence[Candidate]) -> list[Candidate]:
        """With their exact scores. One that lacks turbines is not shown to the scorer."""
        whole = [candidate for candidate in candidates if not candidate.missing]
        done: dict[Candidate, Candidate] = {}
        grades = self.scorer.graded([self.space.layout(one.placed) for one in whole])
        for one, exact, over in zip(whole, *grades, strict=True):
            done[one] = replace(one, score=-np.inf if over else exact, excess=over * one.count)
        if whole:
            self.worked(len(whole) * self.score_tries(whole[0].count), 0)
        return [done.get(candidate, candidate) for candidate in candidates]
