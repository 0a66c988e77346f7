"""What the designs are worth over a range of risk tolerances, for the controls of the HTML.

A certainty equivalent over all scenarios is that of the groups' own certainty equivalents. So one
figure for each group is enough to decide again, exactly, under any probabilities of the groups.
"""

import math
from collections.abc import Callable, Hashable, Sequence

import numpy as np

from windstudy.arrays import Floats
from windstudy.decision.rules.utility import certainty_equivalent
from windstudy.decision.valuation import Valuation, deviation
from windstudy.results.decision import Attitudes, ScenarioGroup
from windstudy.spec.objectives import NO_LCOE, OBJECTIVES, Objective
from windstudy.wind.scenarios import Scenario

_MOST_GROUPS = 16
_CAUTIOUS_STEPS, _BOLD_STEPS = (1, 1.5, 2, 3, 5, 7), (1, 2, 5)
_REACH = 30  # the tolerances run from σ over this to σ times this


def attitudes_of(objective: Objective, view: Valuation, designs: Sequence[int]) -> Attitudes | None:
    """`view` holds just these designs. None where their outcomes are certain."""
    values, chances = view.split(objective)
    sigma = float(deviation(values, chances).max())
    if not sigma or (values == -NO_LCOE).any():  # which only ranks a scenario without energy
        return None
    margins = view.as_margins()
    tolerances = _tolerances(objective, view, sigma)
    groups = _groups(view.appraiser.scenarios)

    def by_group(values: Floats, chances: Floats, tolerance: float) -> list[list[float]]:
        scenario = np.arange(len(chances)) % len(view.probabilities)
        each = (
            certainty_equivalent(values[:, own], chances[own] / chances[own].sum(), tolerance)
            for own in (np.isin(scenario, group) for group in groups.values())
        )
        return np.column_stack(list(each)).tolist()

    def equivalents(of: Valuation, tolerance: float) -> list[list[float]]:
        """A neutral investor goes by the expected value, which does not see `uncertainty`."""
        if math.isinf(tolerance):
            return by_group(of.values(objective), of.probabilities, tolerance)
        return by_group(*of.split(objective), tolerance)

    is_ratio = OBJECTIVES[objective].is_ratio
    gains, odds = margins.fine().split(objective)  # as `Valuation.loss_probability` has them
    return Attitudes.model_validate(
        {
            "designs": designs,
            "groups": [
                ScenarioGroup(name=name, probability=view.probabilities[group].sum())
                for name, group in groups.items()
            ],
            "tolerances": [None if math.isinf(each) else each for each in tolerances],
            "equivalents": [equivalents(view, each) for each in tolerances],
            "margins": [equivalents(margins, each) for each in tolerances if is_ratio],
            "loss_probability": by_group((gains < 0).astype(float), odds, math.inf),
        }
    )


def _tolerances(objective: Objective, view: Valuation, sigma: float) -> list[float]:
    """Round values and the study's own, from the most cautious through neutral to the boldest."""
    decades = 10.0 ** (math.floor(math.log10(sigma)) + np.arange(-2, 3))
    steps = np.outer([*_CAUTIOUS_STEPS, *(-step for step in _BOLD_STEPS)], decades).ravel()
    found = {float(f"{s:.2g}") for s in steps if sigma / _REACH <= abs(s) <= sigma * _REACH}
    for criterion in view.appraiser.study.criterion:
        found.update(criterion.risk_tolerance or () if criterion.objective == objective else ())
    return sorted(found | {math.inf}, key=lambda tolerance: -1 / tolerance)


def _groups(scenarios: Sequence[Scenario]) -> dict[str, list[int]]:
    """The finest grouping that is short enough to edit. A record's years always stay together."""
    possible = [(index, each) for index, each in enumerate(scenarios) if each.probability > 0]
    keys: tuple[Callable[[Scenario], Hashable], ...] = (
        lambda each: tuple(part for part in each.name.split(", ") if part != each.year),
        lambda each: (each.group, each.wake, each.built),
        lambda each: each.group,
        lambda each: None,
    )
    for key in keys:
        groups: dict[Hashable, list[int]] = {}
        for index, each in possible:
            groups.setdefault(key(each), []).append(index)
        named = {_shared_name([scenarios[i].name for i in own]): own for own in groups.values()}
        if len(named) == len(groups) <= _MOST_GROUPS:
            break
    return named


def _shared_name(names: Sequence[str]) -> str:
    parts = [name.split(", ") for name in names]
    return ", ".join(part for part in parts[0] if all(part in own for own in parts)) or "All"
