"""A study's mixes as functions of the counts, and which bound holds for each of its goals."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from windstudy.arrays import Floats, Ints
from windstudy.constraints import total_excess
from windstudy.constraints.caps import Budget, Capacity, Count
from windstudy.decision import rules
from windstudy.decision.goal import Goal
from windstudy.decision.valuation import ENERGY_FACTORS, Valuation, is_linear
from windstudy.search.optimizers.mix.solver import (
    INFEASIBLE,
    Cut,
    Score,
    Solution,
    plane_of,
    tangent,
)
from windstudy.search.problem import Problem
from windstudy.search.spaces.mix import MixSpace
from windstudy.spec.mix import Mix
from windstudy.spec.objectives import OBJECTIVES, Objective

_WORK_PER_CALL = 2e6  # keeps the arrays of one call to the appraiser small
_PRICE_MARGIN = 0.97
# These are where an NPV is zero, so they are ratios of linear terms if that NPV is linear.
_ZERO_OF: dict[Objective, Objective] = {"lcoe": "npv", "irr": "npv"}


class MixModel:
    """`tick` is called often during a search, and raises to stop it. `progress` is told the share
    that is done of a pass over the scenarios."""

    def __init__(
        self,
        problem: Problem,
        tick: Callable[[], None] = lambda: None,
        progress: Callable[[float], None] = lambda share: None,
    ) -> None:
        self.progress = progress
        assert isinstance(problem.study.design, Mix)
        self.problem, self.appraiser, self.tick = problem, problem.appraiser, tick
        self.design, self.types = problem.study.design, len(problem.fleet.names)
        ones = self.appraiser.outcomes(np.vstack([np.zeros(self.types), np.eye(self.types)]))
        self.lump_sum = float(ones.base_investment[0])
        self.cost = ones.base_investment[1:] - self.lump_sum  # [type], of one turbine alone
        self.energy = ones.net[1:]  # [type, scenario], likewise
        self.linear_cost = self.appraiser.costing.investment_is_linear
        self.linear_energy = not self.appraiser.energy.has_export_limit
        known = all(isinstance(each, Count | Capacity) for each in problem.constraints)
        self.is_plain = self.linear_cost and known  # `affordable` holds only feasible mixes
        self.underpriced = False  # some mix costs less than `least_cost` says

    @cached_property
    def space(self) -> MixSpace:
        """Within the limits on counts and capacity. Other constraints are checked mix by mix."""
        design, fleet = self.design, self.problem.fleet
        lower, upper = map(np.array, design.bounds(fleet.names))
        space = MixSpace.of(lower, upper, design.count.low, design.most)
        space = replace(space, one_type=design.one_type)
        return space.at_most(fleet.ratings, design.capacity) if design.capacity else space

    @cached_property
    def least_cost(self) -> Floats:
        """By type. Where cost is not linear, a mix is assumed to cost no less than its turbines
        would at the lowest average price of each type alone, less a margin."""
        if self.linear_cost:
            return self.cost
        counts, costing = np.arange(1.0, self.design.most + 1), self.appraiser.costing
        bills = (
            self.appraiser.build(np.outer(counts, one)).quantities for one in np.eye(self.types)
        )
        averages = [(costing.investments(bill)[0] - self.lump_sum) / counts for bill in bills]
        return _PRICE_MARGIN * np.maximum(np.min(averages, axis=1), 0)

    def affordable(self, budget: float) -> MixSpace:
        return self.space.at_most(self.least_cost, budget - self.lump_sum)

    def view(self, mixes: np.ndarray) -> Valuation:
        self.tick()
        outcomes = self.appraiser.outcomes(mixes.astype(float))
        if not self.linear_cost and np.issubdtype(mixes.dtype, np.integer):
            least = mixes @ self.least_cost + self.lump_sum
            self.underpriced |= bool(np.any(outcomes.base_investment < least))
        return Valuation(outcomes, self.appraiser)

    def excess(self, mixes: Ints, view: Valuation, budget: float | None) -> Floats:
        cap = [Budget(self.appraiser, budget)] if budget else []
        return total_excess([*self.problem.constraints, *cap], mixes.astype(float), view.outcomes)

    def work(self, goal: Goal) -> float:
        """Of scoring one mix, where one scenario's energy is 1."""
        each = OBJECTIVES[goal.objective].work
        split = self.appraiser.splits and goal.traits.sees_uncertainty and not goal.is_neutral
        return 10 + len(self.appraiser.scenarios) * each * (ENERGY_FACTORS if split else 1)

    def measure(self, goal: Goal, figure: Callable[[np.ndarray, Valuation], Floats]) -> Score:
        """A function of the counts alone, which takes a long list in parts."""
        size = max(int(_WORK_PER_CALL / self.work(goal)), 1)

        def of(mixes: np.ndarray) -> Floats:
            parts = (mixes[at : at + size] for at in range(0, len(mixes), size))
            return np.concatenate(
                [figure(part, self.view(part)) for part in parts] or [np.empty(0)]
            )

        return of

    def score(self, goal: Goal) -> Score:
        """Whatever the constraints, and for fractional counts too."""
        return self.measure(goal, lambda _, view: rules.score(goal, view))

    def feasible_score(self, goal: Goal, budget: float | None) -> Score:
        return self.measure(
            goal, lambda n, view: penalised(rules.score(goal, view), self.excess(n, view, budget))
        )

    def investment(self, mixes: Ints) -> Floats:
        return self.measure(Goal("aep"), lambda _, view: view.outcomes.base_investment)(mixes)

    def preferred(self, objective: Objective, ties: Ints) -> Ints:
        """Of equally good mixes: the better mean, then the more energy, then the cheaper.

        LCOE and IRR are often the same for any number of one type. Then the budget is used.
        """
        means = (self.score(Goal(objective)), self.score(Goal("aep")))
        for merit in (*means, lambda mixes: -self.investment(mixes)):
            ties = Solution.among(ties, merit(ties)).ties if len(ties) > 1 else ties
        return np.array(max(ties.tolist()))

    def shape(self, goal: Goal, curvature: str | None) -> str | None:
        """Of a score in the counts, given the rule's curvature in the outcomes: `linear`,
        `concave`, `convex`, `ratio`, or None where no bound is known.

        This is all that the bounds assume. They ignore constraints other than counts, capacity
        and budget, which can only make them looser.
        """
        appraiser, ratio = self.appraiser, OBJECTIVES[goal.objective].is_ratio
        own = self._value_shape(_ZERO_OF.get(goal.objective, goal.objective))
        if curvature is None or own is None:
            return None
        drawn = goal.traits.sees_uncertainty and not goal.is_neutral
        drawn_money = drawn and goal.objective != "aep" and any(appraiser.money_sigmas)
        # With an uncertain wind speed each mix has its own σ, which is not linear.
        own_sigma = drawn and appraiser.uncertainty and appraiser.uncertainty.varies_by_design
        if own_sigma and (ratio or appraiser.measured_years or drawn_money or own != "linear"):
            return None
        if drawn_money and not self.linear_energy:  # at a low price, more energy may be worth less
            return None
        if own == "concave":
            return None if ratio or curvature == "convex" else "concave"
        return "ratio" if ratio else curvature

    def _value_shape(self, objective: Objective) -> str | None:
        """Of one scenario's value in the counts: `linear`, `concave` or None.

        An export limit makes energy concave, and so any value that rises with energy. Tax with
        carried losses is due on each new peak of the cumulative profit, so it is convex.
        """
        appraiser, measure = self.appraiser, OBJECTIVES[objective]
        if not self.linear_cost:
            return None
        if objective == "aep" or appraiser.terms is None:
            return "linear" if self.linear_energy else "concave"
        untaxed = (each.model_copy(update={"tax": None}) for each in appraiser.economics)
        if not (appraiser.costing.is_linear and all(map(measure.is_linear, untaxed))):
            return None
        terms, linear = appraiser.terms, is_linear(objective, appraiser)
        terms = appraiser.finance.terms if measure.of_equity else terms
        rises = (terms.per_unit.operating_profit[0] >= 0).all() and appraiser.persistence.max() <= 1
        if not (self.linear_energy or rises) or not (linear or np.all(terms.rate >= 0)):
            return None
        return "linear" if linear and self.linear_energy else "concave"

    def cuts(self, score: Score, shape: str) -> Callable[[Floats], Cut]:
        """Gives a plane over a linear or a concave score, near any point."""
        if shape == "linear":
            plane = plane_of(score, self.types)
            return lambda point: plane
        return partial(tangent, score)

    def optimism(self, goal: Goal, shape: str, space: MixSpace) -> Callable[[Ints, Ints], Floats]:
        """Bounds a convex score or a ratio over every completion of some partial mixes.

        Each completion is a blend of these corners: adding nothing, or all that fit of one type.
        A convex score is greatest at a corner. So is a ratio, in each outcome alone.
        """
        usage, limit = min(space.resources, key=lambda row: np.sum(np.log(row[1] / row[0])))
        split = goal.traits.sees_uncertainty and not goal.is_neutral

        def of(mixes: Ints, undecided: Ints) -> Floats:
            undecided = undecided[space.upper[undecided] > space.lower[undecided]]
            steps = np.vstack([np.zeros(self.types), np.diag(1 / usage)[undecided]])
            size = max(int(_WORK_PER_CALL / self.work(goal) / len(steps)), 1)
            hopes = []
            for part in (mixes[at : at + size] for at in range(0, len(mixes), size)):
                spare = np.maximum(limit - part @ usage, 0)
                corners = part[:, None] + spare[:, None, None] * steps + 1e-12  # never no turbines
                view = self.view(corners.reshape(-1, self.types))
                if shape == "convex":
                    hopes.append(rules.score(goal, view).reshape(len(part), -1).max(axis=1))
                    continue
                values, weights = view.values(goal.objective), view.probabilities
                values, weights = view.split(goal.objective) if split else (values, weights)
                best = values.reshape(len(part), len(steps), -1).max(axis=1)
                hopes.append(rules.score(goal, _Given(best, weights)))
            return np.concatenate(hopes)

        return of


def penalised(values: Floats, excess: Floats) -> Floats:
    return np.where(excess > 0, INFEASIBLE * (1 + excess), values)


class _Given(Valuation):
    """Shows a rule values that belong to no one design."""

    def __init__(self, values: Floats, probabilities: Floats) -> None:
        self._given, self.probabilities = values, probabilities

    def values(self, objective: Objective) -> Floats:
        return self._given

    def split(self, objective: Objective) -> tuple[Floats, Floats]:
        return self._given, self.probabilities
