"""Short searches with one constraint eased or lifted: what does it cost, and is it to blame?"""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass

from windstudy.constraints import Constraint
from windstudy.constraints.base import SiteConstraint, binds
from windstudy.decision.choice import best
from windstudy.decision.goal import Goal, goals_of
from windstudy.decision.rules import informed, needs_optima
from windstudy.farm.layout import Layout
from windstudy.search.candidates import Pool
from windstudy.search.problem import Problem
from windstudy.spec.constraints import EllipticalSpacing
from windstudy.spec.study import Study

TRIAL_EFFORT = 0.1


@dataclass(frozen=True, eq=False)
class Trial:
    key: str  # of the constraint
    name: str
    step: str | None  # by how much it is eased; None where it is lifted
    problem: Problem
    goal: Goal
    starts: tuple[Layout, ...] = ()


def leading(goals: Sequence[Goal]) -> int:
    """The goal that a report is about: the first criterion's, with no risk tolerance if it can."""
    first = [at for at, goal in enumerate(goals) if goal.criterion == goals[0].criterion]
    return next((at for at in first if goals[at].risk_tolerance == Goal.risk_tolerance), 0)


def wants_trials(study: Study) -> bool:
    """A search always presses on its spacing and its caps, so those alone call for none."""
    spacing = getattr(study.design, "min_spacing", None)
    return bool(study.constraints.named) or isinstance(spacing, EllipticalSpacing)


def trials_for(problem: Problem, pool: Pool | None) -> list[Trial]:
    goals = goals_of(problem.study)
    chooser = goals[leading(goals)]
    # Regret and steadiness are measured against the designs within the study's own limits.
    goal = Goal(chooser.objective) if needs_optima(chooser) else chooser
    if pool is None:
        lifted = ((each, each.lifted()) for each in problem.constraints)
        return [Trial(c.key, c.name, None, under(problem, s), goal) for c, s in lifted if s]
    pick = best(informed(chooser, pool.view), pool.view)
    layout, outcomes = pool.layouts[pick], pool.view.outcomes.take([pick])

    def may_bind(constraint: Constraint) -> bool:
        # Noise may forbid one more turbine, and still be well within its limit without it.
        limits = constraint.checks(layout, outcomes)
        return isinstance(constraint, SiteConstraint) or any(binds(x, len(layout)) for x in limits)

    return [
        Trial(each.key, each.name, eased.step, under(problem, eased.study), goal, (layout,))
        for each in problem.constraints
        if may_bind(each) and (eased := each.loosened())
    ]


def under(problem: Problem, study: Study) -> Problem:
    """Constraints change no energy or cost, so the appraiser's tables serve as they are."""
    appraiser = copy(problem.appraiser)
    appraiser.study = study
    return Problem(appraiser)
