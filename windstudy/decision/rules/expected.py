"""The probability-weighted mean (paper A, eq. 1)."""

from windstudy.arrays import Floats
from windstudy.decision.goal import Goal
from windstudy.decision.valuation import Valuation


def score(goal: Goal, view: Valuation) -> Floats:
    if goal.scenario is not None:
        return view.values(goal.objective)[:, goal.scenario]
    if goal.among:
        weights = view.probabilities[list(goal.among)]
        return view.values(goal.objective)[:, list(goal.among)] @ (weights / float(weights.sum()))
    return view.mean(goal.objective)
