"""The largest shortfall from any scenario's own optimum, made as small as can be."""

import numpy as np

from windstudy.arrays import Bools, Floats
from windstudy.decision.goal import Goal
from windstudy.decision.valuation import Valuation


def score(goal: Goal, view: Valuation) -> Floats:
    return -_largest(np.array(goal.optima) - view.values(goal.objective), view)


def reported(goal: Goal, scores: Floats) -> Floats:
    return np.maximum(-scores, 0)


def worthwhile(goal: Goal, view: Valuation) -> Bools:
    """Not building is one more design, worth nothing in every scenario."""
    margins = view.as_margins().values(goal.objective)
    best = np.maximum(np.array(goal.optima) + (margins - view.values(goal.objective))[:1], 0)
    return _largest(best - margins, view) <= _largest(best, view)


def _largest(shortfalls: Floats, view: Valuation) -> Floats:
    return np.asarray(shortfalls[:, view.probabilities > 0].max(axis=1))


def curvature(goal: Goal) -> str:
    return "concave"
