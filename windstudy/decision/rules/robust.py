"""Paper D's two steps: the best expected value, then the steadiest design within a slack of it."""

from dataclasses import replace

import numpy as np

from windstudy.arrays import Bools, Floats
from windstudy.decision.goal import Goal
from windstudy.decision.valuation import Valuation, deviation
from windstudy.spec.objectives import OBJECTIVES

# Below every real score. It falls further with the shortfall, so that a search finds its way back.
_BARRED = -1e13
_OTHER_SLACKS = (0.3, 2.0)  # times the goal's own


def side_goals(goal: Goal) -> list[Goal]:
    """More points on the front between mean and spread."""
    slacks = [goal.slack * share for share in _OTHER_SLACKS if goal.slack]
    return [replace(goal, slack=s, name=f"Steadiest within {100 * s:g} %") for s in slacks]


def score(goal: Goal, view: Valuation) -> Floats:
    (best,) = goal.optima
    mean, spread = view.mean(goal.objective), sigma(goal, view)
    if not OBJECTIVES[goal.objective].is_money or best > 0:
        spread = spread / np.maximum(np.abs(mean), 1e-9)
    shortfall = (floor(goal) - mean) / max(abs(best), 1e-9)
    return np.where(shortfall > 1e-12, _BARRED * (1 + shortfall), -np.minimum(spread, -_BARRED / 2))


def floor(goal: Goal) -> float:
    """The least expected value that the second step accepts."""
    return goal.optima[0] - goal.slack * abs(goal.optima[0])


def reported(goal: Goal, scores: Floats) -> Floats:
    return np.where(scores <= _BARRED, np.nan, -scores)


def worthwhile(goal: Goal, view: Valuation) -> Bools:
    return view.as_margins().mean(goal.objective) >= 0


def sigma(goal: Goal, view: Valuation) -> Floats:
    """Of the outcomes, unless the goal names a method for the part that the years contribute."""
    objective, appraiser = goal.objective, view.appraiser
    if goal.sigma is None or not (appraiser.uncertainty and appraiser.uncertainty.measured):
        return deviation(*view.split(objective))
    if goal.sigma == "yearly":
        values = view.values(objective)
        between_years = (values - appraiser.long_term(values)) ** 2 @ view.probabilities
        sample_correction = between_years / (appraiser.measured_years - 1)
        return np.sqrt(deviation(*view.split(objective)) ** 2 + sample_correction)
    # The method's σ of energy reaches the objective to first order (paper D, eq. 15).
    energy, nudge = appraiser.long_term(view.outcomes.net), 1e-4
    up, down = (view.values_at(objective, energy * (1 + step)) for step in (nudge, -nudge))
    slope = (up - down) / (2 * nudge) * (1 if objective == "aep" else appraiser.persistence)
    of_years = view.outcomes.record_sigma[goal.sigma] * np.sqrt(slope**2 @ view.probabilities)
    return np.hypot(of_years, deviation(*view.split_at(objective, energy)))
