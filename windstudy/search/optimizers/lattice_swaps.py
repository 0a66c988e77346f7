"""The end of a search under `clip: best`: turbines move between the positions of its best lattice.

Each round measures what every turbine and every empty position is worth to the goal, with cables
and all. Those figures, and what two positions take from each other, say which moves to try.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, cast

import numpy as np

from windstudy.arrays import Bools, Floats
from windstudy.farm.lattice import Parallelogram
from windstudy.farm.layout import Layout
from windstudy.search.optimizers.lattice_ranking import Fitness, Pace
from windstudy.search.optimizers.lattice_trials import Trials, fittest
from windstudy.search.problem import Problem
from windstudy.search.spaces.lattice import some_of

if TYPE_CHECKING:
    from windstudy.search.spaces.lattice_positions import Terms

SWAPPING = 12.0  # seconds, at an effort of 1
FEWEST, MOST = 40, 4000  # evaluations
KICKS = 150  # restarts of the first choice, each from the best with a few turbines taken out
PATIENCE = 30  # descents from a few random swaps that find nothing better
TRIES = 12  # moves in a batch


def seconds(problem: Problem, pace: Pace, effort: float) -> float:
    if getattr(problem.study.design, "clip", None) != "best":
        return 0.0
    return _allowed(pace.ranking, effort) * pace.ranking


def _allowed(each: float, effort: float) -> int:
    return int(max(effort * min(SWAPPING / each, MOST), FEWEST))


def improve(trials: Trials, rng: np.random.Generator) -> None:
    ranks, space = trials.ranking, trials.space
    nearest = [one for one in fittest(list(trials.known.values()), 1) if one.stands]
    start = ranks.full.best or (trials.layout(nearest[0]) if nearest else None)
    if space.positions is None or start is None:
        return
    kind, height = start.machine
    x, y = space.on_site(cast(Parallelogram, start.lattice), kind)
    every = Layout(x, y, np.full(len(x), kind), np.full(len(x), height), start.lattice)
    kept = np.isin(x + 1j * y, start.x + 1j * start.y)
    counts = range(space.least, min(space.most_of(start), len(x)) + 1)
    if ranks.cheap:
        ranks.learn([start])
    left = int(np.clip(trials.left(), 1, _allowed(ranks.seconds, ranks.task.effort)))
    swaps = _Swaps(trials, every, counts, left)
    if sum(math.comb(len(x), count) for count in counts) <= left:
        subsets = (one for count in counts for one in itertools.combinations(range(len(x)), count))
        swaps.scored([np.bincount(one, minlength=len(x)) > 0 for one in subsets])
    else:
        swaps.search(space.positions.terms(every, np.flatnonzero(kept)), kept, rng)
    if ranks.cheap:
        ranks.settle(swaps.ranked(), ranks.pace.finalists(ranks.task.effort))


class _Swaps:
    def __init__(self, trials: Trials, every: Layout, counts: range, allowed: int) -> None:
        self._ranks, self._every, self._counts = trials.ranking, every, counts
        self._allowed, self._spent, self._began = allowed, 0, trials.ranking.task.share_done
        self._seen: dict[bytes, Fitness] = {}

    @property
    def _left(self) -> int:
        return self._allowed - self._spent

    def scored(self, subsets: Sequence[Bools]) -> list[Fitness]:
        """Of as many as there are evaluations left for."""
        new = {one.tobytes(): one for one in subsets if one.tobytes() not in self._seen}
        new = dict(itertools.islice(new.items(), self._left))
        for allowed, grade in ((True, self._ranks.graded), (False, self._ranks.measured)):
            own = [key for key, one in new.items() if (one.sum() in self._counts) == allowed]
            scores, excess = grade([some_of(self._every, new[key]) for key in own])
            self._seen |= {key: (-excess[at], scores[at]) for at, key in enumerate(own)}
        self._spent += len(new)
        self._ranks.task.progress(self._began + (1 - self._began) * self._spent / self._allowed)
        return [self._seen.get(one.tobytes(), (-math.inf, -math.inf)) for one in subsets]

    def ranked(self) -> Iterator[tuple[Fitness, Layout]]:
        for key, fitness in sorted(self._seen.items(), key=lambda one: one[1], reverse=True):
            if fitness[0] == 0 and (kept := np.frombuffer(key, bool)).sum() in self._counts:
                yield fitness, some_of(self._every, kept)

    def _best(self, subsets: Sequence[Bools]) -> Bools:
        """Of equals, the first."""
        fitness = self.scored(subsets)
        return subsets[fitness.index(max(fitness))]

    def search(self, terms: "Terms", best: Bools, rng: np.random.Generator) -> None:
        best = here = self._best([best, *self._proposals(terms, best, rng)])
        idle = 0
        while self._left > 0 and idle < PATIENCE:
            before = best
            best = self._best([best, self._descended(terms, here)])
            here, idle = best.copy(), (idle + 1) * (best is before)
            moved = min(int(rng.integers(2, 5)), int(best.sum()), int((~best).sum()))
            for side in (best, ~best):
                here[rng.choice(np.flatnonzero(side), moved, replace=False)] ^= True

    def _proposals(self, terms: "Terms", kept: Bools, rng: np.random.Generator) -> list[Bools]:
        """The last few improvements of an iterated local search on the terms alone."""
        count, found, top = int(kept.sum()), [kept], -math.inf
        for _ in range(int(min(KICKS, 5e7 / (count * len(kept))))):
            noise = rng.normal(0, 0.01 * rng.random(), len(kept))
            fewer = found[-1] & (rng.random(len(kept)) > 0.1)
            shaken = replace(terms, values=terms.values + noise).chosen(fewer, count)
            one = terms.chosen(shaken, count)
            value = (terms.values + terms.gains(one))[one].sum() / 2
            if value > top + 1e-9 and (terms.loads[one].sum(axis=0) <= 1).all():
                found, top = [*found, one], value
            self._ranks.full.tick()
        return found[-TRIES // 2 :]

    def _descended(self, terms: "Terms", kept: Bools) -> Bools:
        """Until a round that starts from fresh measurements finds nothing better."""
        while self._left > 0:
            start, (own, relief) = kept, self._measured(terms, kept)
            for _ in range(len(kept)):
                moves = (one for one in _moves(own, kept, relief) if self._is_new(one))
                was, kept = kept, self._best([kept, *itertools.islice(moves, TRIES)])
                if kept is was:
                    break
            kept = self._best([kept, *(one for one in _flips(kept) if self._may_be(one))])
            if kept is start:
                break
        return kept

    def _is_new(self, kept: Bools) -> bool:
        return kept.tobytes() not in self._seen

    def _may_be(self, kept: Bools) -> bool:
        return not self._is_new(kept) and kept.sum() in self._counts

    def _measured(self, terms: "Terms", kept: Bools) -> tuple["Terms", Floats]:
        """Terms that give each position's true worth to this farm; and by how much adding or
        removing it eases the constraints. With few evaluations left, the marginal ones alone."""
        gains, relief = terms.gains(kept), np.zeros(len(kept))
        edge = gains[kept].min() / 2 + gains[~kept].max(initial=gains[kept].min()) / 2
        tried = np.argsort(np.abs(gains - edge), kind="stable")[: self._left // 3]
        tried = tried[~kept[tried]] if kept.sum() == 1 else tried
        flips = [kept ^ (np.arange(len(kept)) == one) for one in tried]
        base, *others = np.array(self.scored([kept, *flips])).clip(-1e300, 1e300)
        if not len(tried):
            return terms, relief
        relief[tried], rises = (np.array(others) - base).T
        errors = np.where(kept[tried], -rises, rises) / terms.unit - gains[tried]
        values = terms.values + np.median(errors)
        values[tried] = terms.values[tried] + errors
        return replace(terms, values=values), relief


def _flips(kept: Bools) -> Iterator[Bools]:
    return (kept ^ (np.arange(len(kept)) == one) for one in range(len(kept)))


def _moves(terms: "Terms", kept: Bools, relief: Floats) -> Iterator[Bools]:
    """The terms' own best choice, and then swaps: first those that overload no receiver, and of
    these the most promising."""
    yield terms.chosen(kept, int(kept.sum()))
    gains = terms.gains(kept)
    # The others would seldom reach the top of the list.
    worth = np.argsort(gains + 1e3 * np.where(kept, -relief, relief).clip(-1, 1), kind="stable")
    out, into = worth[kept[worth]][:60, None], worth[~kept[worth]][None, -60:]
    rise = gains[into] - gains[out] + terms.between(out, into)
    usage = terms.loads[kept].sum(axis=0)
    loads = terms.loads[:, usage + terms.loads.max(axis=0, initial=0) > 1]
    over = (loads[kept].sum(axis=0) - loads[out] + loads[into] - 1).clip(min=0).sum(axis=2)
    over -= (relief[out] + relief[into]) * (relief.max() > 0)
    for move in np.lexsort((-rise.ravel(), over.ravel())):
        swapped = kept.copy()
        swapped[out[move // into.size]], swapped[into[0, move % into.size]] = False, True
        yield swapped
