"""Objectives: what some outcomes are worth in each scenario, always so that more is better."""

from collections.abc import Callable
from functools import cache
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from windstudy.arrays import Floats
from windstudy.economics.appraisal import Appraiser
from windstudy.economics.cashflow import Project, Terms
from windstudy.economics.outcomes import Outcomes
from windstudy.spec.criterion import Objective

NO_IRR = -1.0
NO_LCOE = 1e12  # ranks a design that makes no energy
ENERGY_FACTORS = 100


class Measure(NamedTuple):
    """How an objective follows from a project. Each function takes the study's terms."""

    figure: Callable[[Terms, Project], Floats]  # NaN where there is none
    is_linear: bool = False  # in a scenario's energy and costs
    sign: int = 1  # −1 where less is better
    missing: float = 0.0  # what ranks a project that has no such figure
    break_even: Callable[[Terms], Floats] | None = None  # a ratio's figure where the NPV is zero

    @property
    def is_ratio(self) -> bool:
        return self.break_even is not None


OBJECTIVES: dict[Objective, Measure] = {
    "aep": Measure(lambda terms, project: project.energy, is_linear=True),
    "npv": Measure(Terms.npv, is_linear=True),
    "lcoe": Measure(Terms.lcoe, sign=-1, missing=NO_LCOE, break_even=lambda t: t.levelised_price),
    "irr": Measure(Terms.irr, missing=NO_IRR, break_even=lambda terms: terms.rate),
}


def sign_of(objective: Objective) -> int:
    """Turns the objective's own figure into one where more is better, and back."""
    return OBJECTIVES[objective].sign


def is_linear(objective: Objective, appraiser: Appraiser) -> bool:
    """Whether a scenario's value is linear in its energy and costs."""
    return OBJECTIVES[objective].is_linear


@cache
def _normal_slices() -> Floats:
    """The mean of each of some equally likely slices of the standard normal distribution."""
    normal = NormalDist()
    edges = [normal.pdf(normal.inv_cdf(k / ENERGY_FACTORS)) for k in range(1, ENERGY_FACTORS)]
    return -np.diff([0, *edges, 0]) * ENERGY_FACTORS


class Valuation:
    """Outcomes as the rules see them. As `margins`, values count from not building at all."""

    def __init__(self, outcomes: Outcomes, appraiser: Appraiser, margins: bool = False) -> None:
        self.outcomes, self.appraiser, self._margins = outcomes, appraiser, margins
        self.probabilities = appraiser.probabilities
        self._values: dict[Objective, Floats] = {}
        self._split: dict[Objective, tuple[Floats, Floats]] = {}

    def as_margins(self) -> "Valuation":
        return Valuation(self.outcomes, self.appraiser, margins=True)

    def energy(self, objective: Objective) -> Floats:
        """The energy that the objective counts, by [design, scenario]."""
        net = self.outcomes.net
        return net if objective == "aep" else self.appraiser.lasting(net)

    def values(self, objective: Objective) -> Floats:
        """By [design, scenario]."""
        if objective not in self._values:
            self._values[objective] = self.values_at(objective, self.energy(objective))
        return self._values[objective]

    def mean(self, objective: Objective) -> Floats:
        return self.values(objective) @ self.probabilities

    def split(self, objective: Objective) -> tuple[Floats, Floats]:
        """Values by [design, outcome] and the outcomes' probabilities, once the study's
        uncertainty has split each scenario into equally likely energy factors."""
        if objective not in self._split:
            self._split[objective] = self.split_at(objective, self.energy(objective))
        return self._split[objective]

    def split_at(self, objective: Objective, energy: Floats) -> tuple[Floats, Floats]:
        sigma = self.outcomes.lifetime_sigma
        if sigma is None:
            return self.values_at(objective, energy), self.probabilities
        factors = np.maximum(1 + sigma[:, None] * _normal_slices()[:, None], 0.01)
        values = self.values_at(objective, energy[:, None] * factors).reshape(len(energy), -1)
        return values, np.tile(self.probabilities / ENERGY_FACTORS, ENERGY_FACTORS)

    def values_at(self, objective: Objective, energy: Floats) -> Floats:
        """With `energy` [design, ..., scenario] in place of the designs' own."""
        terms, measure = self.appraiser.terms, OBJECTIVES[objective]
        if terms is None:
            return energy
        figure = measure.figure(terms, self.outcomes.project(energy))
        if measure.break_even is None:
            return figure
        figure = np.nan_to_num(figure, nan=measure.missing)
        return measure.sign * (figure - self._margins * measure.break_even(terms))


def deviation(values: Floats, probabilities: Floats) -> Floats:
    """The standard deviation along the last axis. Rounding noise counts as none."""
    mean = values @ probabilities
    sigma = np.sqrt((values - mean[..., None]) ** 2 @ probabilities)
    return np.where(sigma > 1e-13 * np.abs(mean), sigma, 0.0)
