"""Merging the candidates that no investor could tell apart.

Searches for different criteria often end on one layout, give or take some metres. The pool is
thinned before anyone chooses, so each investor still gets the best of the designs in the report.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from windstudy.arrays import Floats
from windstudy.decision.choice import best
from windstudy.decision.goal import Goal, goals_of
from windstudy.decision.rules import informed, score, worthwhile
from windstudy.decision.valuation import Valuation
from windstudy.economics.appraisal import Appraiser
from windstudy.farm.layout import Layout
from windstudy.results.decision import ALIKE
from windstudy.search.candidates import Pool
from windstudy.search.problem import Problem
from windstudy.search.spaces import space_of
from windstudy.search.trials import leading
from windstudy.spec.objectives import NO_LCOE, OBJECTIVES, Objective


def is_continuous(appraiser: Appraiser) -> bool:
    """Designs that can be counted, such as a grid's, differ by whole steps, and none is dropped."""
    study = appraiser.study
    return study.needs_search and space_of(study, appraiser.costing.ground).size() is None


def without_alike(problem: Problem, pool: Pool | None) -> Pool | None:
    """A candidate gives way to an earlier one with the same turbines, unless it is better by more
    than `ALIKE` in some scenario or for some investor. Measured years count by their mean and
    their worst."""
    if pool is None or not is_continuous(problem.appraiser):
        return pool
    view, goals = pool.view, [informed(goal, pool.view) for goal in goals_of(problem.study)]
    merits, slack = map(np.hstack, zip(*_merits(goals, view), strict=True))
    kinds: dict[bytes, int] = {}
    turbines = np.array([kinds.setdefault(_turbines(one), len(kinds)) for one in pool.layouts])

    lead, keys = goals[leading(goals)], {x.key() for x in problem.references.values()}
    certain = [best(lead, view)]
    certain += [best(Goal(g.objective), view) for g in goals if g.traits.needs == "best_mean"]
    certain += [at for at, layout in enumerate(pool.layouts) if keys and layout.key() in keys]
    by_mean = np.argsort(-view.mean(lead.objective), kind="stable").tolist()
    kept, waiting = [], np.ones(len(turbines), dtype=bool)
    for at in dict.fromkeys([*certain, *(best(goal, view) for goal in goals), *by_mean]):
        if waiting[at] or at in certain:
            kept.append(at)
            rivals = np.flatnonzero(waiting & (turbines == turbines[at]))
            waiting[rivals] = (merits[rivals] - merits[at] > slack[rivals]).any(axis=1)
    kept.sort()
    return Pool(
        [pool.layouts[at] for at in kept], Valuation(view.outcomes.take(kept), view.appraiser)
    )


def shared_picks(goals: Sequence[Goal], pool: Pool) -> list[int]:
    """Each goal's best candidate, or else another goal's with the same turbines that is as good
    to within `ALIKE`. The pool may hold both, because some scenario tells them apart."""
    view, picks = pool.view, [best(goal, pool.view) for goal in goals]
    if not is_continuous(view.appraiser):
        return picks
    taken = [picks[leading(goals)]]
    for at, (goal, pick) in enumerate(zip(goals, picks, strict=True)):
        if goal.traits.needs != "best_mean":  # that one ranks by a spread
            scores, builds = score(goal, view), worthwhile(goal, view)
            close = scores[pick] - scores <= negligible(goal.objective, view)
            alike = (
                other
                for other in taken
                if close[other] and builds[other] == builds[pick]
                if _turbines(pool.layouts[other]) == _turbines(pool.layouts[pick])
            )
            picks[at] = next(alike, pick)
        taken.append(picks[at])
    return picks


def _turbines(layout: Layout) -> bytes:
    return np.array(sorted(zip(layout.types, layout.hub_heights, strict=True))).tobytes()


def _merits(goals: Sequence[Goal], view: Valuation) -> Iterator[tuple[Floats, Floats]]:
    """Figures by [design, figure], more being better, and the differences that do not count."""
    for objective in dict.fromkeys(goal.objective for goal in goals):
        values, possible = view.values(objective), view.probabilities > 0
        if view.appraiser.measured_years:  # no one can bet on which year will come
            worst = values[:, possible].min(axis=1)
            values = np.column_stack([view.appraiser.long_term(values)[:, possible], worst])
        else:
            values = values[:, possible]
        yield values, np.broadcast_to(negligible(objective, view)[:, None], values.shape)
    for goal in dict.fromkeys(goals):
        scores = score(goal, view)[:, None]
        if goal.traits.needs != "best_mean":
            yield scores, negligible(goal.objective, view)[:, None]
            continue
        # It ranks by the spread, which the front also needs of the designs that it bars.
        for spread in (scores, score(replace(goal, slack=np.inf), view)[:, None]):
            yield spread, ALIKE * np.abs(spread)


def negligible(objective: Objective, view: Valuation) -> Floats:
    """By design, the difference that does not count. An NPV may be near zero, so its measure is
    the investment."""
    if OBJECTIVES[objective].is_money:
        return ALIKE * view.outcomes.base_investment
    sizes = np.abs(view.values(objective))
    return np.asarray(ALIKE * np.where(sizes < NO_LCOE, sizes, 0) @ view.probabilities)
