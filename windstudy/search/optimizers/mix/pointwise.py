"""Paper C's procedure: solve each scenario alone, then return the optimum nearest to a target.

The target is the guaranteed or the expected value of those optima. The mix returned is optimal
for one scenario only, which is why each decision also has an exact answer.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from windstudy.arrays import Floats, Ints
from windstudy.decision.goal import Goal
from windstudy.search.optimizers.mix.model import MixModel
from windstudy.search.optimizers.mix.solver import PROOF, TIE, Cut, Maximiser, Solution
from windstudy.search.spaces.mix import ROUNDING, MixSpace
from windstudy.spec.objectives import Objective

_GUARANTEED = {"worst_case": True, "expected": False}  # the paper's two rules
_FEW = 2  # a band of so few mixes leaves the procedure no real choice (section 4.1)
MOST_LISTED = 400_000
MOST_PROGRAMMES = 10_000  # in a study: a few minutes, for what is only a comparison
_PROGRAMMES_A_BAND = 10
_BAND_EFFORT = 0.2
_ENERGY_GAP = 1e-4  # the extremes of energy are subset sums, which are slow to pin down


def is_asked(goal: Goal) -> bool:
    return goal.objective == "aep" and goal.rule in _GUARANTEED


def space_of(model: MixModel, amount: float) -> MixSpace:
    """The mixes that could be some scenario's optimum."""
    if model.design.budget:
        return model.affordable(amount)
    return model.space.at_most(model.energy.min(axis=1), amount)


def programmes(model: MixModel) -> int:
    """About how many one scenario takes."""
    return 1 if model.design.budget else _PROGRAMMES_A_BAND * (model.design.minimum_share < 1)


def procedure(
    model: MixModel,
    amount: float,
    goals: Sequence[Goal],
    best_in_each: Callable[[Objective], list[Solution]],
) -> dict[str, Any]:
    """As plain data: the fields of a `Step` in the results, and `answers` by goal."""
    design, weights = model.design, model.appraiser.probabilities
    asked = list(map(is_asked, goals))
    if not any(asked) or not (design.budget or model.linear_energy):
        return {}
    if not design.budget and design.minimum_share == 1:
        return {"pointwise": "no_band"}
    mixes = space_of(model, amount).listed(MOST_LISTED / (10 if design.budget else 1))
    each = programmes(model) if mixes is None else len(mixes) / MOST_LISTED
    allowed = MOST_PROGRAMMES * model.problem.study.optimizer.effort / len(design.sweep)
    if each * len(weights) > allowed or (mixes is None and not (design.budget or model.is_plain)):
        return {"pointwise": "too_large"}
    solutions, narrow = (best_in_each("aep"), 0) if design.budget else _bands(model, amount, mixes)
    step = {
        "pointwise": "done" if all(each.proven for each in solutions) else "unproven",
        "empty_scenarios": sum(not each.found for each in solutions),
        "narrow_scenarios": narrow,
    }
    if step["empty_scenarios"]:
        return step
    optima = np.array([one.ties[np.argmin(one.ties @ model.cost)] for one in solutions])
    distinct, place = np.unique(optima, axis=0, return_inverse=True)
    outcomes, place = model.view(distinct).outcomes, place.ravel()
    figures = (optima, outcomes.base_investment[place], outcomes.net[place, np.arange(len(place))])
    answers = [
        _nearest(model, amount, _GUARANTEED[goal.rule], *figures) if wanted else None
        for goal, wanted in zip(goals, asked, strict=True)
    ]
    return step | {"answers": answers}


def _nearest(
    model: MixModel, amount: float, guaranteed: bool, optima: Ints, costs: Floats, energies: Floats
) -> dict[str, Any]:
    """Eq. 18, 19, 21 and 43 for a budget; eq. 33 to 40 and 44 for a plan."""
    weights = model.appraiser.probabilities
    cost, energy = costs @ weights, energies @ weights
    if guaranteed:
        cost, energy = costs[weights > 0].max(), energies[weights > 0].min()
    if model.design.budget:
        distance, used = np.abs(energies - energy) / (energy or 1.0), costs
    else:
        by_cost = (costs - cost) / (costs.max() or 1.0)
        distance, used = np.hypot(by_cost, (energies - energy) / energies.max()), energies
    # Two scenarios are often equally near. The calmer wins, whatever their order.
    distance = np.where(weights > 0, distance, np.inf)
    tied = np.flatnonzero(distance <= distance.min() + TIE)
    at = int(tied[np.lexsort((costs[tied], energies[tied]))[0]])
    return {
        "mix": optima[at].tolist(),
        "scenario": at,
        "target_cost": float(cost),
        "target_mwh": float(energy),
        "efficiency": float(used[at] / amount),
    }


def _bands(model: MixModel, plan: float, mixes: Ints | None) -> tuple[list[Solution], int]:
    """The efficient mix of each scenario's band, and how many bands hold only one or two."""
    band = Band(plan * model.design.minimum_share, plan)
    found: list[tuple[Solution, bool]] = []
    if mixes is not None:
        excess = model.measure(Goal("aep"), lambda part, view: model.excess(part, view, None))
        mixes = mixes if model.is_plain else mixes[excess(mixes) == 0]
        counts = mixes.astype(float)
        costs = counts @ model.cost + model.lump_sum if model.is_plain else model.investment(mixes)
    for energy in model.energy.T:
        model.progress(len(found) / model.energy.shape[1])
        model.tick()
        if mixes is None:
            found.append(band.search(model.space, energy, model.cost, model.lump_sum))
        else:
            found.append(band.among(mixes, counts @ energy, costs))
    return [solution for solution, _ in found], sum(narrow for _, narrow in found)


@dataclass(frozen=True)
class Band:
    """The energies from a minimum to the plan, in one scenario (eq. 23 to 32).

    Its efficient mix is the nearest to the band's least cost and full energy. Cost is measured on
    a scale that the band's four extremes set.
    """

    least: float  # MWh: E_min
    plan: float  # MWh: E_0

    def among(self, mixes: Ints, energies: Floats, costs: Floats) -> tuple[Solution, bool]:
        """The efficient mix of a complete list, and whether the band holds only one or two."""
        low, high = self.least * (1 - ROUNDING), self.plan * (1 + ROUNDING)
        inside = np.flatnonzero((low <= energies) & (energies <= high))
        if not len(inside):
            return Solution.among(mixes[:0], np.empty(0)), False
        energies, costs = energies[inside], costs[inside]
        distance = np.hypot(*self._offsets(costs, energies, *self._scale(costs, energies)))
        return Solution.among(mixes[inside], -distance), len(inside) <= _FEW

    def search(
        self, space: MixSpace, energy: Floats, cost: Floats, lump_sum: float
    ) -> tuple[Solution, bool]:
        """As `among`, for a space too large to list. Energy and cost are by type."""
        band = space.at_most(energy, self.plan).at_least(energy, self.least)
        aims = ((-cost, PROOF), (cost, PROOF), (-energy, _ENERGY_GAP), (energy, _ENERGY_GAP))
        extremes = [_extreme(band, slopes, gap) for slopes, gap in aims]
        if not all(each.found for each in extremes):
            return next(each for each in extremes if not each.found), False
        known = np.unique(np.vstack([each.ties for each in extremes]), axis=0)
        c_min, span = self._scale(known @ cost + lump_sum, known @ energy)

        def offsets(mixes: np.ndarray) -> tuple[Floats, Floats]:
            return self._offsets(mixes @ cost + lump_sum, mixes @ energy, c_min, span)

        def cut_at(point: Floats) -> Cut:
            """A distance is no less than its part along any bearing."""
            bearing = np.arctan2(*offsets(point))
            by_cost, by_energy = np.sin(bearing) / span, np.cos(bearing) / (self.plan - self.least)
            offset = by_cost * (c_min - lump_sum) - by_energy * self.plan
            return by_energy * energy - by_cost * cost, float(offset)

        search = Maximiser(band, lambda mixes: -np.hypot(*offsets(mixes)), 1, _BAND_EFFORT)
        search.offer(known)
        search.by_milp(cut_at)
        best = search.solution
        proven = all(each.proven for each in (*extremes, best))
        narrow = len(known) <= _FEW and band.listed(_FEW) is not None
        return Solution(best.ties, best.value, best.value if proven else 0.0), narrow

    def _scale(self, costs: Floats, energies: Floats) -> tuple[float, float]:
        """c_min and c_0 − c_min (eq. 27 and 26), from what the band's two ends would cost."""
        c_min = self.least * costs.min() / energies.min()
        return c_min, self.plan * costs.max() / energies.max() - c_min or 1.0  # all may be free

    def _offsets(
        self, costs: Floats, energies: Floats, c_min: float, span: float
    ) -> tuple[Floats, Floats]:
        """λ and θ (eq. 28 and 29)."""
        return (costs - c_min) / span, (self.plan - energies) / (self.plan - self.least)


def _extreme(space: MixSpace, slopes: Floats, gap: float) -> Solution:
    search = Maximiser(space, lambda mixes: mixes @ slopes, 1, _BAND_EFFORT)
    search.by_milp(lambda point: (slopes, 0.0), gap=gap)
    return search.solution
