"""One budget or one planned energy, answered for any goal: exactly, and as paper C does."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from windstudy.arrays import Ints
from windstudy.decision.goal import Goal
from windstudy.decision.rules import needs_optima, robust
from windstudy.search.mix import pointwise, scenarios, solver
from windstudy.search.mix.branching import Solution
from windstudy.search.mix.market import Market
from windstudy.search.mix.pointwise import Answer, Optima
from windstudy.search.mix.space import ROUNDING
from windstudy.search.mix.worth import Linear, Score
from windstudy.spec.criterion import Objective

NODES = 4e7  # for one decision at `effort: 1`: several seconds
_SHARE_FOR_A_SCENARIO = 0.02


@dataclass(frozen=True)
class Pick:
    """A goal's exact answer. The goal carries the earlier answers that its rule needs."""

    goal: Goal
    mix: Ints | None
    gap: float | None = 0.0  # in the value, or for a plan in the cost; None if unknown
    first_step: Ints | None = None


def least_investment(market: Market) -> float | None:
    """Of any mix within the limits on counts and capacity."""
    saving = Linear(lambda mixes: -(mixes @ market.cost), 100.0)
    found = solver.best(market.space, saving, market.no_mixes, NODES)
    return market.lump_sum - found.value if found.found else None


def _nodes(market: Market) -> float:
    optimizer = market.appraiser.study.optimizer
    return optimizer.evaluations or NODES * optimizer.effort


def _pick(market: Market, goal: Goal, solution: Solution) -> Pick:
    mix = market.favourite(solution.ties, goal.objective) if solution.found else None
    gap = 0.0 if solution.proven else solution.ceiling - solution.value
    return Pick(goal, mix, gap if np.isfinite(gap) else None)


def _improved(market: Market, pick: Pick, mixes: Ints, merit: Score) -> Pick:
    """The pick, or a better one of the mixes, whose gap is smaller by as much."""
    found = Solution.among(mixes, merit(mixes))
    own = -np.inf if pick.mix is None else merit(pick.mix[None])[0]
    if found.value <= own:
        return pick
    gap = None if pick.gap is None else float(max(pick.gap - (found.value - own), 0))
    return replace(pick, mix=market.favourite(found.ties, pick.goal.objective), gap=gap)


class Budget:
    """Which affordable mix is best?"""

    def __init__(self, market: Market, amount: float) -> None:
        self.market, self.amount = market, amount
        self.space = market.affordable(amount)
        self._nodes = _nodes(market)
        self._in_each: dict[Objective, list[Solution]] = {}

    def exact(self, goal: Goal, starts: Ints) -> Pick:
        if goal.rule == "regret":
            return self._least_regret(goal, starts)
        if goal.rule == "robust":
            return self._robust(goal, starts)
        return _pick(self.market, goal, self._best(goal, starts))

    def improved(self, pick: Pick, mixes: Ints) -> Pick:
        if needs_optima(pick.goal) and not pick.goal.optima:
            return pick
        return _improved(self.market, pick, mixes, self.market.worth(pick.goal).score)

    @property
    def nodes_a_scenario(self) -> float:
        return scenarios.nodes_for_budget(self.space)

    def by_paper(self, goal: Goal) -> Answer:
        weights = self.market.appraiser.probabilities
        return pointwise.for_budget(self.optima, weights, goal.rule == "worst_case", self.amount)

    @cached_property
    def optima(self) -> Optima:
        market = self.market
        return Optima.of(self._best_in_each("aep"), market.energy, market.cost, market.lump_sum)

    def _best(self, goal: Goal, starts: Ints) -> Solution:
        return solver.best(self.space, self.market.worth(goal), starts, self._nodes)

    def _best_in_each(self, objective: Objective) -> list[Solution]:
        if objective not in self._in_each:
            nodes = self._nodes * _SHARE_FOR_A_SCENARIO
            found = scenarios.best_in_each(self.market, self.space, objective, nodes)
            self._in_each[objective] = found
        return self._in_each[objective]

    def _least_regret(self, goal: Goal, starts: Ints) -> Pick:
        own = self._best_in_each(goal.objective)
        if not all(each.found for each in own):
            return Pick(goal, None, 0.0 if all(each.proven for each in own) else None)
        optima = np.array([each.value for each in own])
        starts = np.unique(np.vstack([starts, *(each.ties[:1] for each in own)]), axis=0)
        # Regret may be zero, and ties are scored as a share. So the search adds a constant to it.
        shifted = replace(goal, optima=tuple(optima + np.abs(optima).max()))
        goal = replace(goal, optima=tuple(optima.tolist()))
        pick = _pick(self.market, goal, self._best(shifted, starts))
        # Optima that may be too low leave every regret in doubt by as much.
        doubt = max(each.ceiling - each.value for each in own)
        return pick if pick.gap is None else replace(pick, gap=pick.gap + doubt)

    def _robust(self, goal: Goal, starts: Ints) -> Pick:
        market, plain = self.market, Goal(goal.objective)
        first = self._best(plain, starts)
        if not first.found:
            return _pick(market, goal, first)
        goal = replace(goal, optima=(first.value,))
        if market.why_unbounded(goal) is None:
            second = solver.steadiest(
                self.space,
                market.worth(goal),
                market.worth(plain),
                market.sigma(goal),
                first,
                robust.floor(goal),
                per_mean=goal.objective != "npv" or first.value > 0,
                nodes=self._nodes,
            )
        else:
            second = self._best(goal, first.ties)
        pick = _pick(market, goal, second)
        first_step = market.favourite(first.ties, goal.objective)
        return replace(pick, gap=pick.gap if first.proven else None, first_step=first_step)


class Plan:
    """Which is the cheapest mix that makes enough?"""

    def __init__(self, market: Market, amount: float) -> None:
        self.market, self.amount = market, amount
        self.space = market.space
        self.least = amount * market.mix.minimum_share
        self._nodes = _nodes(market)

    def exact(self, goal: Goal, starts: Ints) -> Pick:
        market = self.market
        worth = market.worth(goal)
        found = solver.cheapest(self.space, worth, market.cost, self.least, starts, self._nodes)
        return _pick(market, goal, found)

    def improved(self, pick: Pick, mixes: Ints) -> Pick:
        enough = self.market.worth(pick.goal).score(mixes) >= self.least * (1 - ROUNDING)
        return _improved(self.market, pick, mixes[enough], lambda some: -(some @ self.market.cost))

    @cached_property
    def _listed(self) -> Ints | None:
        return scenarios.mixes_under(self.market, self.amount)

    @property
    def nodes_a_scenario(self) -> float:
        return scenarios.nodes_for_plan(self._listed)

    def by_paper(self, goal: Goal) -> Answer:
        weights = self.market.appraiser.probabilities
        return pointwise.for_plan(self.optima, weights, goal.rule == "worst_case", self.amount)

    @cached_property
    def optima(self) -> Optima:
        market, nodes = self.market, self._nodes * _SHARE_FOR_A_SCENARIO
        solutions, narrow = scenarios.efficient_in_each(market, self.amount, self._listed, nodes)
        optima = Optima.of(solutions, market.energy, market.cost, market.lump_sum)
        return replace(optima, narrow=narrow)
