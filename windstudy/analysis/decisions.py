"""Decisions and comparisons, over the designs that the results hold."""

import math
from collections.abc import Collection, Iterator, Mapping
from itertools import dropwhile, pairwise

import numpy as np

from windstudy.analysis.alike import is_continuous, negligible
from windstudy.analysis.attitudes import attitudes_of
from windstudy.analysis.wakes import neighbour_information
from windstudy.decision.choice import Stretch, best, front, stretches
from windstudy.decision.goal import Goal
from windstudy.decision.rules import reported, robust, score, worthwhile
from windstudy.decision.rules.utility import unit_utility
from windstudy.decision.valuation import Valuation, sign_of
from windstudy.results.base import number
from windstudy.results.decision import Comparison, Decision, Risk, Switch, UnitUtility
from windstudy.spec.criterion import SigmaMethod
from windstudy.spec.objectives import HIGHEST_IRR, NO_IRR, NO_LCOE, OBJECTIVES, Objective

_MOST_OWN_DESIGNS = 12  # scenarios, up to which each one's best design is shown
_MOST_BETWEEN = 3  # designs that are shown only because some investor would choose them
_FRONT = 30  # points kept of the front of mean against σ


def decision_of(goal: Goal, view: Valuation | None, design: int | None) -> Decision:
    """`view` holds the results' designs, and the goal has any earlier answers that it needs."""
    undecided = Decision(
        name=goal.name,
        criterion=goal.criterion,
        objective=goal.objective,
        rule=goal.rule,
        design=None,
        value=None,
        build=False,
        risk_tolerance=number(goal.risk_tolerance),
        tail=goal.tail if "tail" in goal.traits.settings else None,
        slack=goal.slack if "slack" in goal.traits.settings else None,
        sigma=goal.sigma,
    )
    if view is None or design is None:
        return undecided
    scores = score(goal, view)
    figures = reported(goal, scores)
    if goal.objective == "equity_irr":  # the stand-ins that rank a design are no rates of return
        unpaid = (view.values(goal.objective) >= HIGHEST_IRR) @ view.probabilities > 0
        figures = np.where(unpaid | (figures < NO_IRR + 1e-9), np.nan, figures)
    values = tuple(_figure(goal.objective, value) for value in figures)
    return undecided.model_copy(
        update={
            "design": design,
            "value": values[design],
            "values": values,
            "build": bool(worthwhile(goal, view)[design] and view.outcomes.net[design].any()),
            "utility": _unit_utility(goal, view, design, float(scores[design])),
        }
    )


def _figure(objective: Objective, value: float) -> float | None:
    """None for an LCOE that only stands for a scenario without energy."""
    return None if objective == "lcoe" and abs(value) > NO_LCOE * 1e-6 else number(value)


def _unit_utility(
    goal: Goal, view: Valuation, design: int, equivalent: float
) -> UnitUtility | None:
    if "minimum_npv" not in goal.traits.settings or not OBJECTIVES[goal.objective].is_money:
        return None
    values = view.values(goal.objective)[:, view.probabilities > 0]
    minimum = view.appraiser.study.criterion[goal.criterion].minimum_npv
    low = min(float(values.min()), 0.0) if minimum is None else minimum
    high = float(values.max())
    return UnitUtility(
        low=low,
        high=high,
        expected=number(unit_utility(equivalent, low, high, goal.risk_tolerance)),
        below_minimum=minimum is not None and bool(values[design].min() < minimum),
    )


def _own_best(objective: Objective, pool: Valuation) -> dict[int, int]:
    """The best candidate by scenario: for each one where they are few and could be known in
    advance, and otherwise only for the likeliest, if one stands out."""
    count = len(pool.probabilities)
    shown = count <= _MOST_OWN_DESIGNS and not pool.appraiser.measured_years
    only_wakes_differ = pool.appraiser.measured_years and len(pool.appraiser.study.scenarios) < 2
    if not shown and (only_wakes_differ or np.ptp(pool.probabilities) == 0):
        return {}
    scenarios = range(count) if shown else [int(np.argmax(pool.probabilities))]
    return {index: best(Goal(objective, scenario=index), pool) for index in scenarios}


def _stretches(objective: Objective, view: Valuation, chosen: Collection[int]) -> list[Stretch]:
    """A continuous space has a design for every attitude. Those of investors too cautious to build
    anything are left out, unless the study names one."""
    if not is_continuous(view.appraiser):
        return stretches(view, objective)
    named = {*chosen, best(Goal(objective), view)}

    def is_idle(stretch: Stretch) -> bool:
        if stretch.design in named or math.isinf(stretch.least_averse):
            return False
        return not worthwhile(_investor(objective, stretch.least_averse), view)[stretch.design]

    return list(dropwhile(is_idle, stretches(view, objective)))


def worth_showing(objective: Objective, pool: Valuation, chosen: list[int]) -> list[int]:
    """The candidates that a comparison refers to, beyond those already `chosen`."""
    shown = [best(Goal(objective), pool), *_own_best(objective, pool).values()]
    return shown + _for_other_attitudes(objective, pool, chosen, [*chosen, *shown])


def _for_other_attitudes(
    objective: Objective, pool: Valuation, chosen: list[int], shown: list[int]
) -> list[int]:
    """In turn, the candidate that adds most for an investor in the middle of its range of risk
    tolerance. In a continuous space that investor must build it, and gain more than `ALIKE`."""
    others = [s for s in _stretches(objective, pool, chosen) if s.design not in shown]
    scale = float(np.ptp(pool.split(objective)[0], axis=1).max())
    if not (others and scale):
        return []
    # The arctangent makes the ranges of the most extreme attitudes finite.
    angles = np.arctan(scale * np.array([(s.most_averse, s.least_averse) for s in others]))
    investors = [_investor(objective, aversion) for aversion in np.tan(angles.mean(axis=1)) / scale]
    designs = [stretch.design for stretch in others]
    worth = np.array([score(investor, pool) for investor in investors])
    own, least = worth[np.arange(len(designs)), designs], np.zeros(len(designs))
    if is_continuous(pool.appraiser):
        builds = [worthwhile(i, pool)[d] for i, d in zip(investors, designs, strict=True)]
        least = np.where(builds, negligible(objective, pool)[designs], np.inf)
    added: list[int] = []
    for _ in range(_MOST_BETWEEN):
        gains = own - worth[:, shown + added].max(axis=1) - least
        added += [designs[int(gains.argmax())]] if gains.max() > 0 else []
    widest_first = np.argsort(angles[:, 1] - angles[:, 0], kind="stable")
    return [designs[at] for at in widest_first if designs[at] in added]


def _investor(objective: Objective, aversion: float) -> Goal:
    return Goal(objective, "utility", risk_tolerance=1 / aversion if aversion else math.inf)


def _switches(
    objective: Objective,
    pool: Valuation,
    eligible: Valuation,
    place: Mapping[int, int],
    chosen: Collection[int],
) -> Iterator[Switch]:
    held, designs = list(place), list(place.values())
    for before, after in pairwise(_stretches(objective, eligible, chosen)):
        worth = score(_investor(objective, after.most_averse), pool)
        yield Switch(
            risk_tolerance=1 / after.most_averse,
            before=designs[before.design],
            after=designs[after.design],
            missed_gain=worth.max() - worth[held].max(),
        )


def comparison_of(
    objective: Objective,
    sigma: SigmaMethod | None,
    pool: Valuation,
    shown: Valuation,
    place: Mapping[int, int],
    chosen: Collection[int],
    all_searched: bool,
) -> Comparison:
    """`place` gives the index in `shown` of each candidate of `pool` that is there, and `chosen`
    those of the decisions."""
    sign, measure = sign_of(objective), Goal(objective, sigma=sigma)
    means, sigmas = pool.mean(objective), robust.sigma(measure, pool)
    optima = pool.values(objective).max(axis=0)
    expected, own = place[best(Goal(objective), pool)], _own_best(objective, pool)
    likeliest = int(np.argmax(pool.probabilities))
    eligible = Valuation(pool.outcomes.take(list(place)), pool.appraiser)
    on_front = {
        *front(means, sigmas, _FRONT).tolist(),
        *(set(front(means, sigmas, len(means)).tolist()) & set(place)),
    }
    # With foresight, a loss is not built.
    nothing = 0 if OBJECTIVES[objective].is_money else -np.inf
    gain = float(pool.probabilities @ np.maximum(optima, nothing) - max(means.max(), nothing))
    return Comparison(
        objective=objective,
        expected_design=expected,
        likeliest_scenario=likeliest,
        likeliest_design=place[own[likeliest]] if own else expected,
        optima=tuple((sign * optima).tolist()),
        own_designs=tuple(place[index] for index in own.values())
        if len(own) == len(optima)
        else (),
        all_searched=all_searched,
        perfect_information=gain if gain > 1e-11 * abs(means.max()) else 0.0,
        neighbour_information=neighbour_information(objective, pool),
        risks=tuple(
            Risk(mean=sign * mean, sigma=spread, design=design)
            for design, (mean, spread) in enumerate(
                zip(shown.mean(objective), robust.sigma(measure, shown), strict=True)
            )
        ),
        front=tuple(
            Risk(mean=sign * means[index], sigma=sigmas[index], design=place.get(index))
            for index in sorted(on_front, key=lambda index: -means[index])
        ),
        sigma=sigma,
        switches=tuple(_switches(objective, pool, eligible, place, chosen)),
        attitudes=attitudes_of(objective, eligible, list(place.values())),
    )
