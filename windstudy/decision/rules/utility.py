"""Exponential utility (paper A, eq. 2 and 3), ranked by its certainty equivalent."""

import math

import numpy as np

from windstudy.arrays import Floats
from windstudy.decision.goal import Goal
from windstudy.decision.valuation import Valuation


def score(goal: Goal, view: Valuation) -> Floats:
    if math.isinf(goal.risk_tolerance):
        return view.mean(goal.objective)
    return certainty_equivalent(*view.split(goal.objective), goal.risk_tolerance)


def curvature(goal: Goal) -> str:
    return "concave" if goal.risk_tolerance > 0 else "convex"


def certainty_equivalent(values: Floats, probabilities: Floats, tolerance: float) -> Floats:
    """−ρ·ln Σ p·exp(−V/ρ) along the last axis, counted from the outcome that weighs most."""
    if math.isinf(tolerance):
        return values @ probabilities
    values, probabilities = values[..., probabilities > 0], probabilities[probabilities > 0]
    anchor = values.min(axis=-1) if tolerance > 0 else values.max(axis=-1)
    exponents = np.maximum((anchor[..., None] - values) / tolerance, -600)
    total = np.exp(exponents) @ probabilities
    # Near neutrality the sum is close to 1, and only its difference from 1 keeps its digits.
    small = np.log1p(np.maximum(np.expm1(exponents) @ probabilities, -0.5))
    return np.asarray(anchor - tolerance * np.where(total > 0.5, small, np.log(total)))


def unit_utility(value: float, low: float, high: float, tolerance: float) -> float | None:
    """Paper A's utility: 0 at `low` and 1 at `high`. At a certainty equivalent it is the
    expected utility. None where there is no such scale, or it is too far below zero to write."""
    if high <= low:
        return None
    if math.isinf(tolerance):
        return (value - low) / (high - low)
    gain, span = (value - low) / abs(tolerance), (high - low) / abs(tolerance)
    if tolerance > 0:
        return math.expm1(-gain) / math.expm1(-span) if gain > -600 else None
    if span < 600:
        return math.expm1(min(gain, 600)) / math.expm1(span)
    return math.exp(min(gain - span, 600)) - math.exp(-span)
