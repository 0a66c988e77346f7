"""The mixes that a study allows: whole numbers within bounds and under linear limits."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from windstudy.arrays import Bools, Floats, Ints

# Sums of prices are rounded, so a mix that costs the budget to the cent may seem to pass it.
ROUNDING = 1e-12
_BLOCK = 2048  # mixes made at a time, which bounds the memory of a walk


@dataclass(frozen=True)
class MixSpace:
    """Counts n with lower ≤ n ≤ upper and usage @ n ≤ limits."""

    lower: Ints  # [type]
    upper: Ints  # [type]
    usage: Floats  # [limit, type]
    limits: Floats  # [limit]
    one_type: bool = False  # only `listed` and `holds` know of it: such a space is always small

    @classmethod
    def of(cls, lower: Ints, upper: Ints, fewest: int, most: int) -> "MixSpace":
        """Bounds on each type's count, and on the total."""
        unlimited = cls(lower, upper, np.empty((0, len(lower))), np.empty(0))
        each = np.ones(len(lower))
        return unlimited.at_least(each, fewest).at_most(each, most)

    def at_most(self, usage: Floats, limit: float) -> "MixSpace":
        limit += ROUNDING * abs(limit)
        upper = self.upper
        if np.all(usage >= 0):
            spare = limit - usage @ self.lower
            room = np.divide(spare, usage, out=np.full(len(usage), np.inf), where=usage > 0)
            upper = np.clip(np.floor(self.lower + room), -1, upper).astype(np.int64)
        rows = np.vstack([self.usage, usage])
        return replace(self, upper=upper, usage=rows, limits=np.append(self.limits, limit))

    def at_least(self, usage: Floats, limit: float) -> "MixSpace":
        return self.at_most(-usage, -limit)

    @property
    def could_hold_any(self) -> bool:
        """False if the smallest mix already uses too much of something."""
        return bool(np.all(self.lower <= self.upper))

    def holds(self, mixes: Ints) -> Bools:
        """Which of the mixes [mix, type] are in the space."""
        within = np.all((self.lower <= mixes) & (mixes <= self.upper), axis=1)
        if self.one_type:
            within &= np.count_nonzero(mixes, axis=1) == 1
        return within & np.all(mixes @ self.usage.T <= self.limits, axis=1)

    @cached_property
    def resources(self) -> list[tuple[Floats, float]]:
        """The limits that every turbine uses some of, such as money."""
        rows = zip(self.usage, self.limits, strict=True)
        return [(usage, float(limit)) for usage, limit in rows if np.all(usage > 0)]

    def without(self, mix: Ints) -> Iterator["MixSpace"]:
        """Disjoint spaces that hold every mix but this one."""
        lower, upper = self.lower.copy(), self.upper.copy()
        for at, count in enumerate(mix):
            for low, high in ((lower[at], count - 1), (count + 1, upper[at])):
                if low <= high:
                    part = replace(self, lower=lower.copy(), upper=upper.copy())
                    part.lower[at], part.upper[at] = low, high
                    yield part
            lower[at] = upper[at] = count

    def walk(
        self, order: Ints, promising: Callable[[Ints, Ints], Bools] | None = None
    ) -> Iterator[Ints]:
        """Every mix, in blocks that may be empty, deciding the types' counts in this order.

        `promising` is given partial mixes and the undecided types, and says which to go on with.
        """

        def descend(mixes: Ints, undecided: Ints) -> Iterator[Ints]:
            for children in self._children(mixes, undecided[0], rest := undecided[1:]):
                yield children[:0] if len(rest) else children[self.holds(children)]
                if len(rest):
                    kept = children[promising(children, rest)] if promising else children
                    yield from descend(kept, rest)

        if self.could_hold_any:
            yield from descend(self.lower[None], order)

    def _children(self, mixes: Ints, type_: int, rest: Ints) -> Iterator[Ints]:
        """Each mix with each count of one type that the `rest` could still make feasible."""
        room, use = self.upper - self.lower, self.usage[:, type_]
        relief = np.minimum(self.usage[:, rest], 0) @ room[rest]
        spare = self.limits - relief - mixes @ self.usage.T  # [mix, limit]
        high = np.min(spare[:, use > 0] / use[use > 0] + 1e-9, axis=1, initial=room[type_])
        low = np.ceil(np.max(spare[:, use < 0] / use[use < 0] - 1e-9, axis=1, initial=0))
        sizes = np.maximum(np.floor(high) - low + 1, 0).astype(np.int64)
        ends = np.cumsum(sizes)
        for start in range(0, sizes.sum(), _BLOCK):
            at = np.arange(start, min(start + _BLOCK, ends[-1]))
            parents = np.searchsorted(ends, at, side="right")
            children = mixes[parents]
            children[:, type_] += low[parents].astype(np.int64) + at - (ends - sizes)[parents]
            yield children

    @property
    def least_size(self) -> float:
        """It holds at least so many mixes: the volume of a simplex inside it, or else zero.

        Each point of the simplex rounds down to a mix of the space, and each mix has unit volume.
        """
        corners = self.lower + np.eye(len(self.lower), dtype=np.int64)
        corners = corners[self.holds(corners)]
        one_sided = np.all(self.usage >= 0, axis=1) | np.all(self.usage <= 0, axis=1)
        if self.one_type or not len(corners) or not one_sided.all():
            return 0.0
        spare = (self.limits - self.usage @ corners[0])[:, None]
        fit = np.divide(
            spare, self.usage, out=np.full(self.usage.shape, np.inf), where=self.usage > 0
        )
        sides = np.minimum(fit.min(axis=0, initial=np.inf), self.upper - corners[0])
        sides = sides[sides >= 1]
        return float(np.prod(sides / np.arange(1, len(sides) + 1)))

    def listed(self, most: float) -> Ints | None:
        """All the mixes [mix, type], or None if there are more than `most` of several types."""
        if self.one_type:
            each = np.eye(len(self.lower), dtype=np.int64)
            mixes = np.vstack(
                [np.outer(range(top + 1), one) for top, one in zip(self.upper, each, strict=True)]
            ).astype(np.int64)
            return mixes[self.holds(mixes)]
        if self.least_size > most:
            return None
        blocks, found = [self.lower[None][:0]], 0
        for mixes in self.walk(np.argsort(self.upper - self.lower, kind="stable")):
            blocks.append(mixes)
            found += len(mixes)
            if found > most or len(blocks) > 8 * len(self.lower) * (most / _BLOCK + 2):
                return None
        return np.vstack(blocks)

    def starts(self) -> Ints:
        """Farms of one type in many sizes, and the largest filled up with each other type."""
        extra = [np.diag(np.minimum(self.upper - self.lower, size)) for size in _ladder(2000)]
        alone = np.unique(self.lower + np.vstack(extra), axis=0)
        full = self.lower + extra[-1]
        pairs = [self._with_more(full, type_, self.upper[type_]) for type_ in range(len(full))]
        return np.vstack([alone, *pairs])

    def neighbours(self, mix: Ints) -> Ints:
        """With some of one type taken out, and a few, as many or all that fit of another added."""
        each = np.eye(len(mix), dtype=np.int64)
        cuts = [size * each[at] for at in np.flatnonzero(mix) for size in _ladder(mix[at])]
        fewer = np.maximum(mix - np.array([0 * mix, *cuts]), self.lower)
        taken = mix - fewer
        moves = [fewer]
        for at in range(len(mix)):
            alike = [taken @ usage // usage[at] for usage, _ in self.resources]
            for added in (1, 2, *alike, *(count + 1 for count in alike), self.upper[at]):
                moves.append(self._with_more(fewer, at, added))
        return np.vstack(moves)

    def _with_more(self, mixes: Ints, type_: int, wanted: Floats | int) -> Ints:
        """With as many as are wanted of a type added, or as many as fit."""
        fit = np.min([(limit - mixes @ use) // use[type_] for use, limit in self.resources], 0)
        more = mixes.copy()
        more[:, type_] += np.clip(np.minimum(fit, wanted), 0, None).astype(np.int64)
        return np.minimum(more, self.upper)


def _ladder(top: int) -> list[int]:
    """Counts from one to `top`, in growing steps."""
    return [*(size for size in (1, 2, 3, 5, 8, 13, 21, 34, 55, 89, 233, 610) if size < top), top]
