"""Which searches a study needs: independent ones, then those whose rules need their answers."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from windstudy.decision.choice import best
from windstudy.decision.goal import Goal, goals_of
from windstudy.decision.rules import informed, needs_optima, score
from windstudy.farm.layout import Layout
from windstudy.search.candidates import Pool
from windstudy.search.problem import Problem
from windstudy.search.scorer import Found

MOST_OWN_SEARCHES = 12  # scenarios whose own optimum is searched for
_MOST_FOR_REGRET = 40
_FEW = 3  # where scenarios are many and differ little from their neighbours
_FRONT_SLACKS = (0.3, 2.0)  # times a robust criterion's own
_STARTS = 4


@dataclass(frozen=True, eq=False)
class Search:
    goal: Goal
    side: bool  # it serves a comparison or another rule, rather than a criterion
    restarts: list[Found] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class Searched:
    method: str
    searches: list[Search]
    tried_all: bool
    finished: bool

    @property
    def restarts(self) -> list[Found]:
        return [found for search in self.searches for found in search.restarts]

    @property
    def candidates(self) -> list[Layout]:
        return [layout for found in self.restarts for layout in found.candidates]


def has_spread(problem: Problem) -> bool:
    appraiser = problem.appraiser
    return len(appraiser.scenarios) > 1 or appraiser.splits


def distinct_goals(problem: Problem) -> list[Goal]:
    spread = has_spread(problem)
    return list(dict.fromkeys(goal.simplest(spread) for goal in goals_of(problem.study)))


def first_searches(problem: Problem) -> list[Search]:
    goals = distinct_goals(problem)
    searches = [Search(goal, side=False) for goal in goals if not needs_optima(goal)]
    for objective in dict.fromkeys(goal.objective for goal in goals):
        rules = {goal.rule for goal in goals if goal.objective == objective}
        if "expected" not in rules:
            searches.append(Search(Goal(objective, name="Expected value"), "robust" not in rules))
        for index in _own_searches(problem, for_regret="regret" in rules):
            name = problem.appraiser.scenarios[index].name
            own = Goal(objective, scenario=index, name=f"Best in {name}")
            searches.append(Search(own, side="regret" not in rules))
    return searches


def _own_searches(problem: Problem, for_regret: bool) -> list[int]:
    """The scenarios whose own optimum is searched for: all, or a spread from calm to windy."""
    appraiser = problem.appraiser
    count = len(appraiser.scenarios)
    # No one can learn beforehand which measured year will come.
    if count == 1 or (appraiser.measured_years and not for_regret):
        return []
    if count <= (_MOST_FOR_REGRET if for_regret else MOST_OWN_SEARCHES):
        return list(range(count))
    energy = appraiser.energy.variant_gross(0, appraiser.fleet.heights[0][0])
    ranks = np.linspace(0, count - 1, MOST_OWN_SEARCHES if for_regret else _FEW).round().astype(int)
    likeliest = int(np.argmax(appraiser.probabilities))
    return sorted({likeliest, *np.argsort(energy, kind="stable")[ranks].tolist()})


def later_searches(goals: Sequence[Goal], pool: Pool) -> list[Search]:
    searches = [Search(informed(goal, pool.view), side=False) for goal in goals]
    return searches + [
        Search(replace(s.goal, slack=slack, name=f"Steadiest within {100 * slack:g} %"), side=True)
        for s in searches
        if s.goal.rule == "robust" and s.goal.slack
        for slack in (s.goal.slack * share for share in _FRONT_SLACKS)
    ]


def starts_for(goal: Goal, pool: Pool) -> list[Layout]:
    ranked = np.argsort(-score(goal, pool.view), kind="stable")[:_STARTS].tolist()
    chosen = dict.fromkeys([*ranked, best(Goal(goal.objective), pool.view)])
    return [pool.layouts[index] for index in chosen]
