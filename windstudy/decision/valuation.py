"""Objectives: what some outcomes are worth in each scenario, always so that more is better."""

from functools import cache
from statistics import NormalDist

import numpy as np

from windstudy.arrays import Floats
from windstudy.economics.appraisal import Appraiser
from windstudy.economics.outcomes import Outcomes
from windstudy.spec import objectives
from windstudy.spec.objectives import OBJECTIVES, Objective

NO_IRR, NO_LCOE = objectives.NO_IRR, objectives.NO_LCOE
ENERGY_FACTORS = 100


def sign_of(objective: Objective) -> int:
    """Turns the objective's own figure into one where more is better, and back."""
    return OBJECTIVES[objective].sign


def is_linear(objective: Objective, appraiser: Appraiser) -> bool:
    """Whether a scenario's value is linear in its energy and costs."""
    return all(
        OBJECTIVES[objective].is_linear(s.economics) for s in appraiser.scenarios if s.economics
    )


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
        if terms is None or objective == "aep":
            return energy
        figure: Floats = getattr(terms, objective)(self.outcomes.project(energy))
        if measure.missing is None:
            return figure
        figure = np.nan_to_num(figure, nan=measure.missing)
        return measure.sign * (figure - self._margins * terms.break_even[objective])


def deviation(values: Floats, probabilities: Floats) -> Floats:
    """The standard deviation along the last axis. Rounding noise counts as none."""
    mean = values @ probabilities
    sigma = np.sqrt((values - mean[..., None]) ** 2 @ probabilities)
    return np.where(sigma > 1e-13 * np.abs(mean), sigma, 0.0)
