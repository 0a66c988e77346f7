"""Conditional value at risk: the mean of the worst tail of probability."""

import numpy as np

from windstudy.arrays import Floats
from windstudy.decision.goal import Goal
from windstudy.decision.valuation import Valuation


def score(goal: Goal, view: Valuation) -> Floats:
    return tail_mean(*view.split(goal.objective), goal.tail)


def tail_mean(values: Floats, probabilities: Floats, tail: float) -> Floats:
    """The outcome at the tail's edge counts in part."""
    order = np.argsort(values, axis=1, kind="stable")
    within = np.diff(np.minimum(np.cumsum(probabilities[order], axis=1), tail), prepend=0)
    return np.asarray((np.take_along_axis(values, order, axis=1) * within).sum(axis=1) / tail)


def curvature(goal: Goal) -> str:
    return "concave"
