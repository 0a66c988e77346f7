"""Maximising a function of the counts: by enumeration, by local search, or with a bound.

A search calls the same scoring as every other design space. A bound knows only that score's shape,
and is dropped if any mix that is scored turns out to lie above it.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import ceil

import numpy as np

from windstudy.arrays import Bools, Floats, Ints
from windstudy.search.spaces.mix import MixSpace

TIE = 1e-11  # values this close, as a share of their size, are equal
PROOF = 1e-9  # "best" means that no mix is better by more than this share
INFEASIBLE = -1e200  # times (1 + excess), so that a local search finds its way back

# Work is counted, never timed, so that every run agrees. One scenario's energy of one mix is 1.
SHORT_LIST = 1e7  # enumeration is the quickest way up to here
_LONG_LIST = 1.5e9  # about half a minute
_MOST_LISTED = 2_000_000
_SEARCH_WORK = 3e8  # at `effort: 1`, like the next two
_PROGRAMMES = 100
_NODES = 10_000  # of one programme; it cannot be interrupted, and these take a second or two
_TANGENTS = 30
_SCALE = 1e3  # HiGHS's tolerances are absolute, at about 1e-6

Score = Callable[[np.ndarray], Floats]  # counts[mix, type] -> [mix], more is better
Cut = tuple[Floats, float]  # slopes and an offset: the plane slopes @ n + offset


@dataclass(frozen=True)
class Solution:
    """The best mixes found, all of one value, and the most that any mix can score."""

    ties: Ints  # [mix, type]
    value: float
    bound: float

    @classmethod
    def among(cls, mixes: Ints, values: Floats) -> "Solution":
        """The best of a complete list."""
        best = float(np.max(values, initial=-np.inf))
        if best < INFEASIBLE / 2:  # keep the nearest miss, but not as a bound
            return cls(mixes[values == best][:1], best, -np.inf)
        return cls(mixes[values >= best - TIE * abs(best)], best, best)

    def or_better(self, mixes: Ints, values: Floats) -> "Solution":
        """The best of a longer list."""
        new = Solution.among(mixes, values)
        both = np.repeat([self.value, new.value], [len(self.ties), len(new.ties)])
        return Solution.among(np.vstack([self.ties, new.ties]), both)

    @property
    def found(self) -> bool:
        return self.value > INFEASIBLE / 2

    @property
    def proven(self) -> bool:
        return self.bound <= self.value


def tangent(score: Score, point: Floats) -> Cut:
    """A plane over a concave score, close to it at the point.

    The true slopes lie between the forward and the backward differences. Taking whichever raises
    the plane keeps it valid even on a kink, where a central difference would not be.
    """
    types = len(point)
    step = 3e-6 * max(float(point.sum()), 1.0)
    # The points asked for tend to lie on kinks, where the plane would be loose.
    point = np.maximum(point, 0) + step * (4 + 8 * (np.arange(types) * 0.618034 % 1))
    shifts = step * np.eye(types)
    values = score(point + np.vstack([np.zeros(types), shifts, -shifts]))
    forward = (values[1 : types + 1] - values[0]) / step
    return (values[0] - values[types + 1 :]) / step, float(values[0] - forward @ point)


def plane_of(score: Score, types: int) -> Cut:
    """Of a linear score."""
    values = score(1 + np.vstack([np.zeros(types), np.eye(types)]))
    slopes = values[1:] - values[0]
    return slopes, float(values[0] - slopes.sum())


class Maximiser:
    """Holds the incumbent and the bound, which each of its methods may improve.

    `value` is exact, and costs `work` for each mix. `prefer` picks one of some tied mixes.
    """

    def __init__(
        self,
        space: MixSpace,
        value: Score,
        work: float,
        effort: float = 1.0,
        prefer: Callable[[Ints], Ints] = lambda ties: ties[-1],
    ) -> None:
        self.space, self._value, self._prefer = space, value, prefer
        self._work, self._effort, self._spent = work, effort, 0.0
        self._best = Solution(space.lower[None][:0], -np.inf, -np.inf)
        self._bound = np.inf if space.could_hold_any else -np.inf
        self._cuts: list[Cut] = []
        self._refuted = False

    @property
    def solution(self) -> Solution:
        best, bound = self._best, np.inf if self._refuted else self._bound
        ties, value = (best.ties, best.value) if best.found else (best.ties[:0], -np.inf)
        return Solution(ties, value, value if bound <= self._enough else bound)

    def offer(self, mixes: Ints) -> None:
        mixes = np.unique(mixes[self.space.holds(mixes)], axis=0)
        if len(mixes):
            values = self._value(mixes)
            self._spent += len(mixes) * self._work
            self._refuted |= bool(np.any(values > self._height(mixes) + 1e3 * self._tolerance))
            best = self._best.or_better(mixes, values)
            self._best = Solution(np.unique(best.ties, axis=0), best.value, best.value)
            self._refuted |= best.found and best.value > self._bound + 1e3 * self._tolerance

    def limit(self, bound: float) -> None:
        """Take a bound that was proven elsewhere."""
        self._bound = min(self._bound, bound)

    def enumerate(self, long: bool = False) -> bool:
        """Score every mix, if they are few enough."""
        mixes = self.space.listed(
            min((_LONG_LIST if long else SHORT_LIST) / self._work, _MOST_LISTED)
        )
        if mixes is not None:
            self._best = Solution.among(mixes, self._value(mixes) if len(mixes) else np.empty(0))
            self._bound, self._refuted = -np.inf, False
        return mixes is not None

    def climb(self) -> None:
        """Local search from the incumbent, or from farms of one type. It also gathers ties."""
        if not self._best.found:
            self.offer(self.space.starts())
        here, limit = None, self._spent + _SEARCH_WORK * self._effort
        while len(self._best.ties) and self._spent <= limit:
            here, before = self._prefer(self._best.ties), here
            if np.array_equal(here, before):
                break
            mixes = self.space.neighbours(here)
            self.offer(mixes[self._height(mixes) >= self._best.value - self._tolerance])

    def by_milp(
        self,
        cut_at: Callable[[Floats], Cut],
        limit_at: Callable[[Floats], Cut] | None = None,
        gap: float = PROOF,
    ) -> None:
        """Outer approximation, for a concave value. A linear one takes a single programme.

        `cut_at` gives a plane over the value near a point, and `limit_at` one that no feasible mix
        is below zero on. A mix that the programme returns twice breaks a constraint that it does
        not know, or is within its tolerance of one; the space is then split around that mix.
        """
        point = np.maximum(self.space.lower + self.space.upper, 1) / 2 / len(self.space.lower)

        def cut(point: Floats) -> None:
            self._cuts.append(cut_at(point))
            if limit_at:
                slopes, offset = limit_at(point)
                self.space = self.space.at_least(
                    slopes, -offset - PROOF * abs(float(slopes @ point))
                )

        for _ in range(_TANGENTS):  # with fractional counts first, as that is much quicker
            cut(point)
            relaxed, bound = _programme(self.space, self._cuts)
            if relaxed is None or np.allclose(relaxed, point, rtol=0, atol=0.02):
                break
            point = relaxed
        parts, met, left_open = [(bound, self.space)], set(), -np.inf
        for _ in range(ceil(_PROGRAMMES * self._effort)):
            if not (parts := [part for part in parts if part[0] > self._enough]):
                break
            bound, box = parts.pop(int(np.argmax([part[0] for part in parts])))
            box = MixSpace(box.lower, box.upper, self.space.usage, self.space.limits)
            found, tighter = _programme(box, self._cuts, ceil(_NODES * self._effort), gap)
            bound = min(bound, tighter)
            if found is None:
                left_open = max(left_open, bound)
                continue
            mix = np.rint(found).astype(np.int64)
            self.offer(mix[None])
            ended_early = bound - self._height(found[None])[0] > self._tolerance
            if ended_early and (self._height(mix[None])[0] <= self._enough or mix.tobytes() in met):
                left_open = max(left_open, bound)
            elif mix.tobytes() in met:
                parts += [(bound, part) for part in box.without(mix)]
            elif bound > self._enough:
                met.add(mix.tobytes())
                cut(mix.astype(float))
                parts.append((bound, box))
        self._bound = max([left_open, self._enough, *(bound for bound, _ in parts)])

    def by_branching(self, optimism: Callable[[Ints, Ints], Floats]) -> None:
        """Branch and bound, a type at each level. `optimism` is given partial mixes and the
        undecided types, and bounds the value of every completion."""
        space, limit = self.space, self._spent + _SEARCH_WORK * self._effort

        def promising(mixes: Ints, undecided: Ints) -> Bools:
            self._spent += len(mixes) * (len(undecided) + 1) * self._work
            return optimism(mixes, undecided) > self._enough

        # Deciding the poor types first cuts them off near the root.
        order = np.argsort(self._value(space.lower + np.diag(space.upper - space.lower)))
        self._bound = float(optimism(space.lower[None], order)[0])
        for mixes in space.walk(order, promising):
            if self._spent > limit:
                return
            self.offer(mixes)
        self._bound = self._enough

    @property
    def _tolerance(self) -> float:
        """A value such as a regret may be near zero, so its terms set the scale too."""
        if not self._best.found:
            return 1e-6 * max((np.abs(slopes).max() for slopes, _ in self._cuts), default=0.0)
        terms = [np.abs(slopes) @ self._best.ties[0] for slopes, _ in self._cuts[-1:]]
        return PROOF * float(max([abs(self._best.value), *terms]))

    @property
    def _enough(self) -> float:
        """A bound this low proves the incumbent."""
        return self._best.value + self._tolerance if self._best.found else -np.inf

    def _height(self, mixes: np.ndarray) -> Floats:
        heights = [mixes @ slopes + offset for slopes, offset in self._cuts]
        return np.min([np.full(len(mixes), np.inf), *heights], axis=0)


def _programme(
    space: MixSpace, cuts: list[Cut], nodes: int = 0, gap: float = PROOF
) -> tuple[Floats | None, float]:
    """The point of the space that is highest under all the planes, if one was found, and a bound
    on that height. With no `nodes`, counts need not be whole."""
    from scipy.optimize import Bounds, LinearConstraint, milp  # slow; small studies do without

    if not space.could_hold_any:
        return None, -np.inf
    slopes, offsets = np.array([cut[0] for cut in cuts]), np.array([cut[1] for cut in cuts])
    unit = (float(np.abs(slopes).max()) or 1.0) / _SCALE
    sizes = np.maximum(np.abs(space.usage).max(axis=1), 1e-30) / _SCALE
    rows = np.vstack([space.usage / sizes[:, None], -slopes / unit])
    height = np.append(np.zeros(len(sizes)), np.ones(len(cuts)))  # the last variable
    limits = np.append(space.limits / sizes, offsets / unit)
    answer = milp(
        np.append(np.zeros(len(space.lower)), -1.0),
        constraints=LinearConstraint(np.column_stack([rows, height]), ub=limits),
        integrality=np.append(np.full(len(space.lower), nodes > 0), False),
        bounds=Bounds(np.append(space.lower, -np.inf), np.append(space.upper, np.inf)),
        options={"mip_rel_gap": gap / 10, "node_limit": max(nodes, 1)},
    )
    if answer.x is None:
        return None, -np.inf if answer.status == 2 else np.inf
    return answer.x[:-1], -unit * float(answer.mip_dual_bound if nodes else answer.fun)
