"""What a study and a report need to know of each rule. Its score is in decision/rules/."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated, Literal

from windstudy.spec.base import registered


@dataclass(frozen=True)
class Rule:
    """`measure` names its value in a sentence, and `axis` on a figure. They may hold {figure},
    {worst}, {spread} and the rule's settings."""

    label: str
    measure: str
    axis: str = "{figure}"
    method: str = ""  # for the report's appendix
    settings: Mapping[str, float | None] = field(default_factory=dict)  # with their defaults
    neutral_at: Mapping[str, float] | None = None  # the settings that make it the expected value
    sees_uncertainty: bool = True  # whether the study's `uncertainty` enters its score
    # What must be found first. Its value is then measured against that, and less is better.
    needs: Literal["best_mean", "scenario_optima"] | None = None


RULES = {
    "expected": Rule(
        "Expected value",
        "expected {figure}",
        method="The expected value is the mean over the scenarios, weighted by probability.",
        neutral_at={},
        sees_uncertainty=False,
    ),
    "utility": Rule(
        "Utility",
        "certainty equivalent of {figure} at {risk_tolerance}",
        "certainty equiv.",
        "The certainty equivalent is the sure value that an investor would swap for the uncertain "
        "one, under an exponential utility with risk tolerance ρ. A small positive ρ is very "
        "cautious, and a negative one seeks risk.",
        settings={"risk_tolerance": None, "minimum_npv": None},
        neutral_at={"risk_tolerance": math.inf},
    ),
    "worst_case": Rule(
        "Worst case",
        "{figure} in the {worst} scenario",
        "worst {figure}",
        "The worst case is the value in the least favourable scenario, however unlikely.",
        sees_uncertainty=False,
    ),
    "cvar": Rule(
        "CVaR",
        "mean {figure} in the {worst} {tail} of outcomes",
        "tail {figure}",
        "The conditional value at risk (CVaR) is the mean of the least favourable outcomes that "
        "together make up the stated share of probability.",
        settings={"tail": 0.1},
        neutral_at={"tail": 1.0},
    ),
    "regret": Rule(
        "Least regret",
        "maximum regret in {figure}",
        "regret",
        "A design's regret in a scenario is its shortfall from the best design found for that "
        "scenario. The design with the smallest largest regret is chosen.",
        sees_uncertainty=False,
        needs="scenario_optima",
    ),
    "robust": Rule(
        "Robust",
        "{spread} of {figure} within {slack} of the best mean",
        "spread",
        "The robust design has the least relative spread among those whose expected value is "
        "within the stated slack of the best.",
        settings={"slack": 0.05, "sigma": None},
        needs="best_mean",
    ),
}


RuleName = Annotated[str, *registered(RULES, "a rule")]
