"""Every goal of a mix study, at every budget or planned energy."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from windstudy.decision.goal import Goal, goals_of
from windstudy.errors import StudyError
from windstudy.search.mix.market import Market
from windstudy.search.mix.pointwise import Answer
from windstudy.search.mix.question import Budget, Pick, Plan
from windstudy.search.mix.solver import TooManyMixes
from windstudy.search.scorer import Stopped
from windstudy.spec.checks.mix import too_many

# Solving every scenario alone is the slow part, and only a comparison. This is a few minutes.
_PAPER_NODES = 1.2e9


@dataclass
class Answered:
    """One budget or plan. If the run was stopped, it may lack its last picks."""

    amount: float
    picks: list[Pick] = field(default_factory=list)  # by goal
    paper: Literal["done", "unproven", "too_large", "no_band", "not_asked"] = "not_asked"
    by_paper: dict[Goal, Answer] = field(default_factory=dict)
    empty: int = 0
    narrow: int = 0


@dataclass(frozen=True)
class Swept:
    market: Market
    goals: list[Goal]
    steps: list[Answered]
    finished: bool


def sweep(market: Market, step_done: Callable[[], None]) -> Swept:
    goals = goals_of(market.appraiser.study)
    steps = [Answered(amount) for amount in market.mix.sweep]
    try:
        for step in steps:
            question = (Budget if market.mix.budget else Plan)(market, step.amount)
            _exactly(question, goals, step)
            _as_the_paper_does(question, [goal for goal in goals if has_pointwise(goal)], step)
            step_done()
    except Stopped:
        return Swept(market, goals, steps, finished=False)
    return Swept(market, goals, steps, finished=True)


def has_pointwise(goal: Goal) -> bool:
    return goal.objective == "aep" and goal.rule in ("expected", "worst_case")


def _exactly(question: Budget | Plan, goals: list[Goal], step: Answered) -> None:
    market = question.market
    met = market.no_mixes
    for goal in goals:
        try:
            pick = question.exact(goal, met)
        except TooManyMixes:
            reason = market.why_unbounded(goal) or f"`{goal.rule}`"
            raise StudyError(too_many(reason, goal.criterion)) from None
        step.picks.append(pick)
        if pick.mix is not None:
            met = np.unique(np.vstack([met, pick.mix]), axis=0)
    # A search that was cut short may be beaten by what a later one found.
    step.picks = [pick if pick.gap == 0 else question.improved(pick, met) for pick in step.picks]


def _as_the_paper_does(question: Budget | Plan, goals: list[Goal], step: Answered) -> None:
    market = question.market
    allowed = _PAPER_NODES * market.appraiser.study.optimizer.effort / len(market.mix.sweep)
    if not goals:
        return
    if isinstance(question, Plan) and market.mix.minimum_share == 1:
        step.paper = "no_band"
    elif question.nodes_a_scenario * len(market.appraiser.scenarios) > allowed:
        step.paper = "too_large"
    else:
        optima = question.optima
        step.paper = "done" if optima.proven else "unproven"
        step.empty, step.narrow = optima.empty, optima.narrow
        if not optima.empty:
            step.by_paper = {goal: question.by_paper(goal) for goal in goals}
