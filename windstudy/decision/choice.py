"""Among candidates: the best for a goal, the risk-return front, and where choices switch."""

import math
from collections.abc import Collection
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from windstudy.arrays import Bools, Floats, Ints
from windstudy.decision.goal import Goal
from windstudy.decision.rules import score
from windstudy.decision.rules.utility import certainty_equivalent
from windstudy.decision.valuation import Valuation
from windstudy.spec.objectives import Objective

_TIE = 1e-12


def best(goal: Goal, view: Valuation, among: Collection[int] = ()) -> int:
    """Ties go to the better expected value, then to the cheaper design, then to the earlier one."""
    left = np.array(sorted(among)) if among else np.arange(len(view.outcomes))
    for merit in (score(goal, view), view.mean(goal.objective), -view.outcomes.base_investment):
        left = left[_at_the_top(merit[left])]
    return int(left[0])


def _at_the_top(merit: Floats) -> Bools:
    top = merit.max()
    return np.asarray(merit >= top - _TIE * abs(top))


def front(means: Floats, sigmas: Floats, most: int) -> Ints:
    """Designs that no other beats on both mean and σ, by falling mean, thinned evenly to `most`."""
    order = np.lexsort((sigmas, -means))
    lowest_before = np.minimum.accumulate(np.append(np.inf, sigmas[order]))[:-1]
    kept = order[sigmas[order] < lowest_before * (1 - 1e-9)]
    if len(kept) <= most:
        return kept
    # Closer together near the best mean, where decisions are made.
    given_up = means[kept[0]] - means[kept]
    wanted = given_up[-1] * np.linspace(0, 1, most) ** 3
    return kept[np.unique(np.searchsorted(given_up, wanted).clip(max=len(kept) - 1))]


class Stretch(NamedTuple):
    """A range of risk aversion, 1/ρ, over which one design is the best."""

    design: int
    most_averse: float
    least_averse: float


def stretches(view: Valuation, objective: Objective) -> list[Stretch]:
    """From the most cautious investor to the boldest."""
    values, probabilities = view.split(objective)
    width = float(np.ptp(values, axis=1).max())
    if width <= _TIE * np.abs(values).max():
        return [Stretch(best(Goal(objective), view), math.inf, -math.inf)]

    def chosen(aversion: float) -> int:
        tolerance = 1 / aversion if aversion else math.inf
        return int(np.argmax(_at_the_top(certainty_equivalent(values, probabilities, tolerance))))

    def switches(high: float, low: float, before: int, after: int) -> list[tuple[float, int]]:
        if before == after:
            return []
        middle = (high + low) / 2
        if high - low <= 1e-7 * max(abs(middle), 1e-4 / width):
            return [(middle, after)]
        between = chosen(middle)
        return switches(high, middle, before, between) + switches(middle, low, between, after)

    ladder = np.geomspace(1e5, 1e-2, 57) / width
    probes = [(aversion, chosen(aversion)) for aversion in (*ladder, 0.0, *-ladder[::-1])]
    starts = [(math.inf, probes[0][1])]
    for (high, before), (low, after) in pairwise(probes):
        starts += switches(high, low, before, after)
    ends = [aversion for aversion, _ in starts[1:]] + [-math.inf]
    return [Stretch(design, start, end) for (start, design), end in zip(starts, ends, strict=True)]
