"""A goal: one criterion at one value of its sweep."""

import math
from dataclasses import dataclass, field

from windstudy.spec.criterion import SigmaMethod
from windstudy.spec.objectives import Objective
from windstudy.spec.rules import RULES, Rule
from windstudy.spec.study import Study


@dataclass(frozen=True)
class Goal:
    """Goals that rank designs alike are equal, whoever holds them."""

    objective: Objective
    rule: str = "expected"
    risk_tolerance: float = math.inf
    tail: float = 1.0
    slack: float = 0.0
    sigma: SigmaMethod | None = None
    scenario: int | None = None  # makes `expected` certain of this scenario
    among: tuple[int, ...] = ()  # or certain that it is one of these
    # From earlier answers, more being better: each scenario's optimum for `regret`, and the best
    # expected value for `robust`.
    optima: tuple[float, ...] = ()
    name: str = field(default="", compare=False)
    criterion: int = field(default=0, compare=False)

    @property
    def traits(self) -> Rule:
        return RULES[self.rule]

    @property
    def is_neutral(self) -> bool:
        """Whether it ranks as the expected value does."""
        settings = self.traits.neutral_at
        return settings is not None and all(getattr(self, k) == v for k, v in settings.items())

    def simplest(self, has_spread: bool) -> "Goal":
        """An equal ranking that other goals are more likely to share."""
        if self.is_neutral or not has_spread:
            return Goal(self.objective, scenario=self.scenario, among=self.among, name=self.name)
        return self


def goals_of(study: Study) -> list[Goal]:
    """By criterion, then by risk tolerance, in the study's order."""
    return [
        Goal(
            objective=criterion.objective or "aep",
            rule=criterion.rule,
            risk_tolerance=tolerance,
            tail=criterion.tail or 1.0,
            slack=criterion.slack or 0.0,
            sigma=criterion.sigma,
            name=criterion.name or RULES[criterion.rule].label,
            criterion=index,
        )
        for index, criterion in enumerate(study.criterion)
        for tolerance in criterion.risk_tolerance or (math.inf,)
    ]
