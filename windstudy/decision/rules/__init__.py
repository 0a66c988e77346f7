"""Rules reduce a design's outcomes to one score, where more is better.

A rule is a line in spec/rules.py and the module of its name, with `score(goal, view)`. If the line
says that it `needs` an earlier answer, that is in `goal.optima`. The module may also have:

- `curvature(goal)`, if its score never falls as an outcome rises, and is "linear", "concave" or
  "convex" in the outcomes. The solver of mixes needs this to prove an optimum
- `side_goals(goal)`, for further searches that only a comparison in the report needs
- `reported(goal, scores)`, if its value is not a figure of the objective
- `worthwhile(goal, view)`, if a score of zero does not mark the point of not building
"""

from dataclasses import replace
from functools import cache
from importlib import import_module
from types import ModuleType

import numpy as np

from windstudy.arrays import Bools, Floats
from windstudy.decision.goal import Goal
from windstudy.decision.valuation import Valuation, sign_of


@cache
def _module(rule: str) -> ModuleType:
    return import_module(f"{__name__}.{rule}")


def score(goal: Goal, view: Valuation) -> Floats:
    """By design."""
    return np.asarray(_module(goal.rule).score(goal, view))


def needs_optima(goal: Goal) -> bool:
    return goal.traits.needs is not None


def informed(goal: Goal, view: Valuation) -> Goal:
    """The goal with the earlier answers that it needs, taken from the designs in `view`."""
    if not needs_optima(goal):
        return goal
    if goal.traits.needs == "best_mean":
        return replace(goal, optima=(float(view.mean(goal.objective).max()),))
    return replace(goal, optima=tuple(view.values(goal.objective).max(axis=0).tolist()))


def curvature(goal: Goal) -> str | None:
    own = getattr(_module(goal.rule), "curvature", None)
    return "linear" if goal.is_neutral else own(goal) if own else None


def side_goals(goal: Goal) -> list[Goal]:
    own = getattr(_module(goal.rule), "side_goals", None)
    return own(goal) if own else []


def reported(goal: Goal, scores: Floats) -> Floats:
    """Scores as the figures that a report gives; NaN where the rule bars a design."""
    own = getattr(_module(goal.rule), "reported", None)
    return np.asarray(own(goal, scores) if own else sign_of(goal.objective) * scores) + 0.0


def worthwhile(goal: Goal, view: Valuation) -> Bools:
    """Whether this investor prefers each design to not building."""
    own = getattr(_module(goal.rule), "worthwhile", None)
    return np.asarray(own(goal, view) if own else score(goal, view.as_margins()) >= 0)
