"""A study's turbines and goals, in the terms that the searches over counts use."""

from collections.abc import Callable, Iterator
from functools import cached_property, partial

import numpy as np

from windstudy.arrays import Bools, Floats, Ints
from windstudy.decision import rules
from windstudy.decision.goal import Goal
from windstudy.decision.rules import robust
from windstudy.decision.valuation import NO_IRR, NO_LCOE, Valuation
from windstudy.economics.appraisal import Appraiser
from windstudy.economics.cashflow import Project, Terms, terms_of
from windstudy.search.mix.branching import Solution
from windstudy.search.mix.ratios import Ratio
from windstudy.search.mix.space import Space
from windstudy.search.mix.worth import Concave, Convex, Linear, Score, Worth
from windstudy.spec.checks.mix import outcome_work, why_unbounded
from windstudy.spec.criterion import Criterion, Objective
from windstudy.spec.mix import Mix

_WORK_PER_NODE = 8  # outcomes scored in the time that a search takes to make one node
_WORK_PER_CALL = 2e6  # keeps the arrays of one call to the appraiser small
_CAUTIOUS = ("worst_case", "cvar", "regret")


class Market:
    """What one turbine of each type costs and makes, and which mixes the study allows."""

    def __init__(
        self, appraiser: Appraiser, mix: Mix, tick: Callable[[], None] = lambda: None
    ) -> None:
        """`tick` is called often during a search, and raises to stop it."""
        self.appraiser, self.mix, self.tick = appraiser, mix, tick
        self.types = len(appraiser.fleet.names)
        self.no_mixes = np.empty((0, self.types), dtype=np.int64)
        ones = appraiser.outcomes(np.vstack([np.zeros(self.types), np.eye(self.types)]))
        self.lump_sum = float(ones.base_investment[0])
        self.cost = ones.base_investment[1:] - self.lump_sum  # [type]
        self.energy = ones.net[1:]  # [type, scenario]

    def unstoppable(self) -> "Market":
        return Market(self.appraiser, self.mix)

    @cached_property
    def space(self) -> Space:
        """Within the limits on counts and capacity."""
        mix, fleet = self.mix, self.appraiser.fleet
        lower, upper = map(np.array, mix.bounds(fleet.names))
        upper = np.where(self._twins(unlimited=upper == mix.most), lower, upper)
        space = Space.of(lower, upper, mix.count.low, mix.most)
        return space.at_most(fleet.ratings, mix.capacity) if mix.capacity else space

    def _twins(self, unlimited: Bools) -> Bools:
        """Types that differ only in name from an earlier one with no limit, which can stand in.

        Every way of sharing turbines between twins ties, and a proof would have to try them all.
        """
        study, twins = self.appraiser.study, np.zeros(self.types, dtype=bool)
        if study.economics and study.economics.cost_surface:  # it counts each type apart
            return twins
        plain = [turbine.model_dump(exclude={"name"}) for turbine in study.turbines]
        for index, turbine in enumerate(plain):
            twins[index] = any(unlimited[at] and plain[at] == turbine for at in range(index))
        return twins

    def affordable(self, budget: float) -> Space:
        return self.space.at_most(self.cost, budget - self.lump_sum)

    def view(self, mixes: np.ndarray) -> Valuation:
        self.tick()
        return Valuation(self.appraiser.outcomes(mixes.astype(float)), self.appraiser)

    def worth(self, goal: Goal) -> Worth:
        """The goal's score, as the class that says how it can be bounded."""
        score = self._in_parts(goal, lambda view: rules.score(goal, view))
        cost = self._work(goal) / _WORK_PER_NODE
        if goal.rule == "robust" or self.why_unbounded(goal):
            return Worth(score, cost)
        if goal.objective in ("lcoe", "irr"):
            return self._ratio(goal, score, cost)
        if goal.rule == "expected" or (goal.rule == "utility" and np.isinf(goal.risk_tolerance)):
            return Linear(score, cost)
        if goal.rule == "utility":
            return (Concave if goal.risk_tolerance > 0 else Convex)(score, cost)
        return (Concave if goal.rule in _CAUTIOUS else Worth)(score, cost)

    def in_each_scenario(self, objective: Objective) -> Iterator[Linear | Ratio]:
        """The objective in each scenario alone, at a small share of the cost of all together.

        Energy, investment and running costs are linear in the counts where there is a bound.
        """
        ones = self.view(np.vstack([np.zeros(self.types), np.eye(self.types)]))
        project = ones.outcomes.project(ones.energy(objective))
        cost = outcome_work(_criterion(Goal(objective)), 1, False) / _WORK_PER_NODE
        for index, scenario in enumerate(self.appraiser.scenarios):
            self.tick()
            if objective in ("aep", "npv") or scenario.economics is None:
                yield Linear(_linear(ones.values(objective)[:, index]), cost)
                continue
            parts = (project.energy, project.investment, project.fixed_cost)
            ratio = partial(
                _ratio_in_one,
                objective,
                terms_of([scenario.economics]),
                [_linear(part[:, [index]]) for part in parts],
            )
            yield Ratio.of_one_outcome(ratio, cost)

    def why_unbounded(self, goal: Goal) -> str | None:
        budget = self.appraiser.uncertainty
        by_speed = budget is not None and budget.needs_sensitivity
        return why_unbounded(self.appraiser.study, _criterion(goal), by_speed)

    def sigma(self, goal: Goal) -> Score:
        return self._in_parts(goal, lambda view: robust.sigma(goal, view))

    def values(self, objective: Objective) -> Score:
        """Gives [mix, scenario]."""
        return self._in_parts(Goal(objective), lambda view: view.values(objective))

    def favourite(self, ties: Ints, objective: Objective) -> Ints:
        """Of equally good mixes: the better mean, then the more energy, then the cheaper.

        LCOE and IRR are often the same for any number of one type. Then the budget is used.
        """
        weights = self.appraiser.probabilities
        if len(ties) > 1:
            ties = Solution.among(ties, self.values(objective)(ties) @ weights).ties
            ties = Solution.among(ties, ties @ self.energy @ weights).ties
            ties = Solution.among(ties, -(ties @ self.cost)).ties
        return np.array(max(ties.tolist()))

    def _ratio(self, goal: Goal, score: Score, cost: float) -> Ratio:
        sample = self.view(np.ones((1, self.types)))

        def outcomes(view: Valuation) -> tuple[Floats, Floats]:
            if goal.rule == "cvar" or np.isfinite(goal.risk_tolerance):
                return view.split(goal.objective)
            return view.values(goal.objective), view.probabilities

        weights = outcomes(sample)[1]
        by_outcome = self._in_parts(goal, lambda view: outcomes(view)[0])
        return Ratio(
            score,
            cost,
            by_outcome,
            lambda best: rules.score(goal, _Given(best, weights)),
            len(weights),
        )

    def _work(self, goal: Goal) -> float:
        budget = self.appraiser.uncertainty
        uncertain = budget is not None and not budget.is_empty
        return outcome_work(_criterion(goal), len(self.appraiser.scenarios), uncertain)

    def _in_parts(self, goal: Goal, figure: Callable[[Valuation], Floats]) -> Score:
        size = max(int(_WORK_PER_CALL / self._work(goal)), 1)

        def of(mixes: np.ndarray) -> Floats:
            parts = [figure(self.view(mixes[at : at + size])) for at in range(0, len(mixes), size)]
            return np.concatenate(parts) if parts else np.empty(0)

        return of


def _linear(ones: Floats) -> Score:
    """From a figure for no turbines, and then for one of each type."""
    slopes = ones[1:] - ones[0]
    return lambda mixes: mixes @ slopes + ones[0]


def _ratio_in_one(
    objective: Objective, terms: Terms, parts: list[Score], mixes: np.ndarray
) -> Floats:
    project = Project(*(part(mixes) for part in parts))
    if objective == "lcoe":
        return -np.nan_to_num(terms.lcoe(project), nan=NO_LCOE)
    return np.nan_to_num(terms.irr(project), nan=NO_IRR)


def _criterion(goal: Goal) -> Criterion:
    return Criterion.model_construct(objective=goal.objective, rule=goal.rule, sigma=goal.sigma)


class _Given(Valuation):
    """Shows a rule values that belong to no one design."""

    def __init__(self, values: Floats, probabilities: Floats) -> None:
        self._given, self.probabilities = values, probabilities

    def values(self, objective: Objective) -> Floats:
        return self._given

    def split(self, objective: Objective) -> tuple[Floats, Floats]:
        return self._given, self.probabilities
