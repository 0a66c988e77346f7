"""A goal as a straight line through one layout: what it gains per MWh, and loses per unit spent.

The slopes are finite differences of the rule's own score, so a new objective or rule needs nothing.
"""

from dataclasses import dataclass, replace

import numpy as np

from windstudy.arrays import Floats, Ints
from windstudy.decision.goal import Goal
from windstudy.decision.rules import score
from windstudy.decision.valuation import Valuation
from windstudy.economics.appraisal import Appraiser
from windstudy.economics.outcomes import Outcomes

_NUDGE = 1e-5
_MOST_VALUES = 4000  # nudged groups times scenarios


@dataclass(frozen=True, eq=False)
class Slopes:
    energy: Floats  # [scenario], per net MWh
    investment: float  # the loss per unit at the study's own prices
    running: float  # the loss per unit of yearly fixed cost

    def blended(self, other: "Slopes", share: float) -> "Slopes":
        return Slopes(
            self.energy + share * (other.energy - self.energy),
            self.investment + share * (other.investment - self.investment),
            self.running + share * (other.running - self.running),
        )


def slopes_at(outcomes: Outcomes, goal: Goal, appraiser: Appraiser, one_turbine: Floats) -> Slopes:
    """At the first design, scaled so that the energy `one_turbine[scenario]` is worth about 1."""
    chances, net = appraiser.probabilities, outcomes.net[0]
    groups = _groups(net, goal)
    count = int(groups.max()) + 1
    step = _NUDGE * max(float(net.max()), 1.0)
    # Each row nudges one group of scenarios, the investment, or the running cost: up, then down.
    signs = np.vstack([np.eye(count + 2), -np.eye(count + 2)])
    rows = outcomes.take([0] * len(signs))
    nudged = replace(
        rows,
        net=rows.net + step * signs[:, groups],
        investment=rows.investment * (1 + _NUDGE * signs[:, [count]]),
        fixed_cost=rows.fixed_cost * (1 + _NUDGE * signs[:, [count + 1]]),
    )
    up, down = score(goal, Valuation(nudged, appraiser)).reshape(2, -1)
    rises = np.nan_to_num(up - down, posinf=0, neginf=0) / 2
    shares = (chances + 1e-12) / np.bincount(groups, chances + 1e-12)[groups]
    energy = rises[groups] * shares / step
    scale = float(np.abs(energy) @ one_turbine)
    if not scale > 0:  # a flat goal, such as an IRR that does not exist: more energy is the way out
        return Slopes(chances / max(float(chances @ one_turbine), 1e-9), 0.0, 0.0)
    spent = outcomes.base_investment[0], chances @ outcomes.fixed_cost[0]
    investment, running = (
        float(-rise / (_NUDGE * amount * scale)) if amount > 0 else 0.0
        for rise, amount in zip(rises[count:], spent, strict=True)
    )
    return Slopes(energy / scale, investment, running)


def _groups(net: Floats, goal: Goal) -> Ints:
    """Scenarios are nudged one by one or, if they are many, with others of like energy."""
    count = min(len(net), max(_MOST_VALUES // len(net), 8))
    if goal.scenario is not None and count < len(net):
        return (np.arange(len(net)) == goal.scenario).astype(np.int64)
    return np.argsort(np.argsort(net, kind="stable")) * count // len(net)
