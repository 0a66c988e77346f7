"""The lowest value in any scenario that can happen."""

import numpy as np

from windstudy.arrays import Floats
from windstudy.decision.goal import Goal
from windstudy.decision.valuation import Valuation


def score(goal: Goal, view: Valuation) -> Floats:
    return np.asarray(view.values(goal.objective)[:, view.probabilities > 0].min(axis=1))


def curvature(goal: Goal) -> str:
    return "concave"
