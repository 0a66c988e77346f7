"""How many of which turbine: each task answers every goal at one budget or planned energy.

Small spaces are enumerated. Larger ones get the bound that `MixModel.shape` allows. With none, or
where it proves nothing, they are still enumerated if that is possible, and else searched locally.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, TypedDict

import numpy as np

from windstudy.arrays import Floats, Ints
from windstudy.decision import rules
from windstudy.decision.goal import Goal, goals_of
from windstudy.decision.rules import robust
from windstudy.decision.valuation import Valuation
from windstudy.search.optimizers.mix import pointwise
from windstudy.search.optimizers.mix.model import MixModel, penalised
from windstudy.search.optimizers.mix.solver import PROOF, Maximiser, Solution, plane_of, tangent
from windstudy.search.problem import Problem
from windstudy.search.scorer import Scorer
from windstudy.search.spaces.mix import ROUNDING, MixSpace
from windstudy.spec.objectives import OBJECTIVES, Objective

TRIES_ALL = True
_EVALUATIONS = 4e7  # that stand for `effort: 1`
_SCENARIO_EFFORT = 0.1
_PROGRAMME_WORK = 2e6  # of scoring, in the time that a small programme takes


class Pick(TypedDict, total=False):
    """One goal's answer, as plain data for a checkpoint."""

    mix: list[int] | None
    gap: float | None  # in the value, or for a plan in the cost; None if unknown
    optima: list[float]  # the earlier answers that its rule needs
    first_step: list[int]
    by_type: list[list[int]]  # under `one_type`, the best mix of each type that has one
    reason: str  # why there is no mix


def restarts(problem: Problem) -> int:
    return len(MixModel(problem).design.sweep)


def seconds(problem: Problem, effort: float) -> float:
    """Solving each scenario alone is the slow part, where the mixes are too many to list."""
    model, goals = MixModel(problem), goals_of(problem.study)
    design, scenarios = model.design, len(problem.appraiser.scenarios)
    space = pointwise.space_of(model, design.sweep[len(design.sweep) // 2])
    if space.listed(pointwise.MOST_LISTED / 10) is not None:
        return 0.03 * len(goals) + 2e-4 * scenarios
    alone = {goal.objective for goal in goals if goal.traits.needs == "scenario_optima"}
    programmes = len(alone) + any(map(pointwise.is_asked, goals)) * pointwise.programmes(model)
    unbounded = [
        g for g in goals if model.shape(g, rules.curvature(g)) not in ("linear", "concave")
    ]
    each_alone = min(programmes * scenarios, pointwise.MOST_PROGRAMMES * effort / len(design.sweep))
    return 0.3 * len(goals) + 2 * effort * len(unbounded) + 0.03 * each_alone


def search(problem: Problem, scorer: Scorer, rng: Any, starts: Sequence[Any]) -> None:
    """Leaves `picks`, by goal, and the `pointwise` procedure's results in the scorer's answer."""
    model, goals = MixModel(problem, scorer.tick, scorer.progress), goals_of(problem.study)
    amount = model.design.sweep[scorer.restart]
    solver = _Solver(model, amount)
    picks: list[Pick] = []
    scorer.answer.update(amount=amount, picks=picks)
    for goal in scorer.in_parts([*goals, None]):
        if goal is not None:
            picks.append(solver.pick(goal))
            continue
        # A search that was cut short may be beaten by what a later one found.
        picks[:] = [solver.improved(*each) for each in zip(goals, picks, strict=True)]
        scorer.answer["pointwise"] = pointwise.procedure(model, amount, goals, solver.best_in_each)


class _Solver:
    def __init__(self, model: MixModel, amount: float) -> None:
        self.model, self.budget = model, amount if model.design.budget else None
        self.least_energy = amount * model.design.minimum_share * (1 - ROUNDING)
        self.space = model.affordable(amount) if self.budget else model.space
        settings = model.problem.study.optimizer
        self.effort = (settings.evaluations or _EVALUATIONS * settings.effort) / _EVALUATIONS
        self.met = self.space.lower[None][:0]  # the earlier answers, as starts
        self._in_each: dict[Objective, list[Solution]] = {}

    def pick(self, goal: Goal) -> Pick:
        pick: Pick = {}
        earlier: list[Solution] = []
        if goal.traits.needs == "scenario_optima":
            earlier = self.best_in_each(goal.objective)
        elif goal.traits.needs == "best_mean":
            earlier = [self.best(Goal(goal.objective), self.budget)]
        if not all(each.found for each in earlier):
            return self._nothing(all(each.proven for each in earlier))
        self._remember(*(each.ties[-1] for each in earlier))
        goal = replace(goal, optima=tuple(each.value for each in earlier))
        found = self.best(goal, self.budget) if self.budget else self.cheapest(goal)
        if not found.found:
            return self._nothing(found.proven)
        if goal.traits.needs == "best_mean":
            pick["first_step"] = self.model.preferred(goal.objective, earlier[0].ties).tolist()
        if self.model.design.one_type:
            pick["by_type"] = self._by_type(goal)
        # Optima that may be too low leave a regret in doubt by as much, and other rules by more.
        doubt = max((each.bound - each.value for each in earlier), default=0.0)
        gap = found.bound - found.value + doubt
        unknown = np.isinf(gap) or (doubt and not rules.curvature(goal)) or self.model.underpriced
        self._remember(mix := self.model.preferred(goal.objective, found.ties))
        return pick | {
            "mix": mix.tolist(),
            "gap": None if unknown else gap,
            "optima": [*goal.optima],
        }

    def improved(self, goal: Goal, pick: Pick) -> Pick:
        if pick["gap"] == 0 or not len(self.met) or (goal.traits.needs and "optima" not in pick):
            return pick
        goal = replace(goal, optima=tuple(pick.get("optima", ())))
        value = self._merit(goal)
        found = Solution.among(self.met, value(self.met))
        gain = found.value - (value(np.array([pick["mix"]]))[0] if pick["mix"] else -np.inf)
        if not found.found or gain <= 0:
            return pick
        gap = None if pick["gap"] is None else float(max(pick["gap"] - gain, 0))
        return pick | {"mix": self.model.preferred(goal.objective, found.ties).tolist(), "gap": gap}

    def best(self, goal: Goal, budget: float | None, alone: bool = False) -> Solution:
        """The affordable mix with the best score. A scenario `alone` gets less effort."""
        model = self.model
        space = model.space if budget is None else model.affordable(budget)
        search = self._maximiser(space, goal, model.feasible_score(goal, budget), alone)

        def with_bound() -> None:
            shape = model.shape(goal, rules.curvature(goal))
            if shape in ("linear", "concave"):
                search.by_milp(model.cuts(model.score(goal), shape))
            elif shape:
                search.climb()
                search.by_branching(model.optimism(goal, shape, space))
            elif goal.rule == "robust":
                self._steadiest(goal, search)

        return self._solved(search, with_bound, alone)

    def cheapest(self, goal: Goal) -> Solution:
        """That makes enough energy, ties going to more. Its value is minus its cost."""
        model, score, saving = self.model, self.model.score(goal), self._saving(goal)
        search = self._maximiser(self.space, goal, saving)
        search.climb()
        if search.solution.found:
            search.space = model.affordable(-search.solution.value)

        def with_bound() -> None:
            shape = model.shape(goal, rules.curvature(goal))
            if shape in ("linear", "concave"):
                spare = model.cuts(lambda mixes: score(mixes) - self.least_energy, shape)
                search.by_milp(lambda point: (-model.cost, -model.lump_sum), spare)
            elif shape:
                most = model.optimism(goal, shape, search.space)
                search.by_branching(
                    lambda mixes, undecided: np.where(
                        most(mixes, undecided) >= self.least_energy,
                        -(mixes @ model.cost) - model.lump_sum,
                        -np.inf,
                    )
                )

        found = self._solved(search, with_bound)
        if not found.found:
            return found
        self._remember(*found.ties)
        richest = self.best(goal, -found.value).ties
        value = float(saving(richest[:1])[0])
        return Solution(richest, value, value if found.proven else found.bound)

    def best_in_each(self, objective: Objective) -> list[Solution]:
        """Each scenario's own optimum, for a budget."""
        if objective not in self._in_each:
            model, goal = self.model, Goal(objective)
            count, bounded = len(model.appraiser.scenarios), model.shape(goal, "linear")
            mixes = self.space.listed(
                count * _PROGRAMME_WORK * (1 if bounded else 10) / model.work(goal) / 4
            )
            if mixes is not None:
                self._in_each[objective] = self._in_list(goal, mixes)
                return self._in_each[objective]
            # Neighbouring scenarios have like optima, so each search starts from the last.
            met, found = self.met, []
            for index in range(count):
                model.progress(index / count)
                found.append(self.best(replace(goal, scenario=index), self.budget, alone=True))
                self.met = np.vstack([met, found[-1].ties[-1:]])
            rivals = self._in_list(goal, np.vstack([each.ties for each in found]))
            self.met = met
            self._in_each[objective] = [
                replace(best, bound=best.value if own.proven else own.bound)
                for best, own in zip(rivals, found, strict=True)
            ]
        return self._in_each[objective]

    def _in_list(self, goal: Goal, mixes: Ints) -> list[Solution]:
        best = [Solution.among(mixes[:0], np.empty(0))] * len(self.model.appraiser.scenarios)
        for block in (mixes[at : at + 5000] for at in range(0, len(mixes), 5000)):
            values = self.model.measure(goal, partial(self._by_scenario, goal))(block)
            best = [old.or_better(block, new) for old, new in zip(best, values.T, strict=True)]
        return best

    def _by_scenario(self, goal: Goal, mixes: Ints, view: Valuation) -> Floats:
        excess = self.model.excess(mixes, view, self.budget)
        return penalised(view.values(goal.objective), excess[:, None])

    def _steadiest(self, goal: Goal, search: Maximiser) -> None:
        """The bound on `robust`'s second step, where the mean is linear and σ is convex.

        σ/mean is not convex. But a mix beats the ratio r just if r·mean − σ is positive, and that
        is concave. Each round takes r from the incumbent, until none beats it (Dinkelbach).
        """
        model, floor = self.model, robust.floor(goal)
        by_method = goal.sigma not in (None, "yearly") and len(model.problem.study.scenarios) > 1
        linear_mean = model.shape(Goal(goal.objective), "linear") == "linear"
        if by_method or not linear_mean or model.shape(goal, "concave") != "concave":
            return None
        slopes, offset = plane_of(model.score(Goal(goal.objective)), model.types)
        search.space = search.space.at_least(slopes, floor - PROOF * abs(floor) - offset)
        per_mean = not OBJECTIVES[goal.objective].is_money or goal.optima[0] > 0
        if search.enumerate() or (per_mean and floor <= 0):
            return None

        def margin(ratio: float, mixes: Ints, view: Valuation) -> Floats:
            mean, sigma = view.mean(goal.objective), robust.sigma(goal, view)
            return (ratio * mean - sigma) / floor - ratio if per_mean else -sigma

        def feasible(ratio: float, mixes: Ints, view: Valuation) -> Floats:
            barred = np.isnan(rules.reported(goal, rules.score(goal, view)))
            excess = model.excess(mixes, view, self.budget) + barred
            return penalised(margin(ratio, mixes, view), excess)

        while True:
            search.climb()
            before = search.solution
            value = model.measure(goal, partial(feasible, -before.value))
            step = self._maximiser(search.space, goal, value)
            step.offer(before.ties)
            step.by_milp(partial(tangent, model.measure(goal, partial(margin, -before.value))))
            search.offer(step.solution.ties)
            if not step.solution.proven:
                return search.limit(min(step.solution.bound, 0.0))
            if search.solution.value <= before.value:
                return search.limit(before.value)

    def _merit(self, goal: Goal) -> Callable[[Ints], Floats]:
        return self.model.feasible_score(goal, self.budget) if self.budget else self._saving(goal)

    def _by_type(self, goal: Goal) -> list[list[int]]:
        mixes = self.space.listed(np.inf)
        assert mixes is not None
        values = self._merit(goal)(mixes)
        found = (Solution.among(mixes[own], values[own]) for own in mixes.T > 0)
        return [self.model.preferred(goal.objective, s.ties).tolist() for s in found if s.found]

    def _saving(self, goal: Goal) -> Callable[[Ints], Floats]:
        def of(mixes: Ints, view: Valuation) -> Floats:
            short = np.maximum(1 - rules.score(goal, view) / self.least_energy, 0)
            excess = self.model.excess(mixes, view, None) + short
            return penalised(-view.outcomes.base_investment, excess)

        return self.model.measure(goal, of)

    def _maximiser(
        self, space: MixSpace, goal: Goal, value: Callable[[Ints], Floats], alone: bool = False
    ) -> Maximiser:
        effort = self.effort * (_SCENARIO_EFFORT if alone else 1)
        prefer = partial(self.model.preferred, goal.objective)
        search = Maximiser(space, value, self.model.work(goal), effort, prefer)
        search.offer(self.met)
        return search

    def _solved(
        self, search: Maximiser, with_bound: Callable[[], None], alone: bool = False
    ) -> Solution:
        exhaustive = self.model.problem.study.optimizer.method == "exhaustive"
        if alone:
            with_bound()
            if not search.solution.proven:
                search.climb()
        elif not search.enumerate(long=exhaustive):
            with_bound()
            if search.solution.proven or not search.enumerate(long=True):
                search.climb()
        return search.solution

    def _remember(self, *mixes: Ints) -> None:
        self.met = np.unique(np.vstack([self.met, *mixes]), axis=0)

    def _nothing(self, proven: bool) -> Pick:
        model = self.model
        if not proven:
            reason = "The search ended without finding a mix, and without ruling one out."
            return {"mix": None, "gap": None, "reason": reason}

        def saving(mixes: Ints, view: Valuation) -> Floats:
            return penalised(-view.outcomes.base_investment, model.excess(mixes, view, None))

        search = self._maximiser(model.space, Goal("aep"), model.measure(Goal("aep"), saving))
        search.climb()
        if not search.solution.found:
            reason = "No mix is within the study's limits."
        elif self.budget:
            least = f"{-search.solution.value:,.0f} {model.problem.study.currency}"
            reason = f"The budget is below the cheapest mix, which costs {least}."
        else:
            reason = "No mix within the study's limits makes this much energy."
        return {"mix": None, "gap": 0.0, "reason": reason}
