"""Objectives: what some outcomes are worth in each scenario, always so that more is better."""

import math
from copy import copy
from functools import cached_property

import numpy as np

from windstudy.arrays import Floats
from windstudy.economics.appraisal import USUAL_SENSITIVITY, Appraiser
from windstudy.economics.cashflow import Project
from windstudy.economics.draws import ENERGY_FACTORS, SLICES, Draws, energy_draws
from windstudy.economics.finance import Loan
from windstudy.economics.outcomes import Outcomes
from windstudy.spec.objectives import HIGHEST_IRR, OBJECTIVES, Objective

# Slices of a distribution: for `rough`, and the most for `fine` in one scenario and in all of them.
_ROUGH, _FINEST, _FINE_IN_ALL = 2, 2000, 8000
_MOST_WORK = 200_000  # of the values found at once, so that their arrays stay in the cache


def sign_of(objective: Objective) -> int:
    """Turns the objective's own figure into one where more is better, and back."""
    return OBJECTIVES[objective].sign


def is_linear(objective: Objective, appraiser: Appraiser) -> bool:
    """Whether a scenario's value is linear in its energy and costs."""
    return all(map(OBJECTIVES[objective].is_linear, appraiser.economics))


class Valuation:
    """Outcomes as the rules see them."""

    _margins = False
    _as_margins: "Valuation | None" = None
    _slices: int | None = None

    def __init__(self, outcomes: Outcomes, appraiser: Appraiser) -> None:
        self.outcomes, self.appraiser = outcomes, appraiser
        self.probabilities = appraiser.probabilities
        self._values: dict[Objective, Floats] = {}
        self._split: dict[Objective, tuple[Floats, Floats]] = {}

    def as_margins(self) -> "Valuation":
        """With values that count from not building at all."""
        if self._as_margins is None:  # it is kept, as every investor asks for the same values
            other = copy(self)
            other._margins, other._values, other._split = True, {}, {}
            self._as_margins = other
        return self._as_margins

    def rough(self) -> "Valuation":
        """Its splits give about the right σ, for a usual sensitivity to wind speed, at next to no
        cost. It serves to thin a search's candidates, and never for a reported figure."""
        return self._sliced(_ROUGH)

    def fine(self) -> "Valuation":
        """With more draws where price or investment is uncertain, for chances and percentiles."""
        return self._sliced(max(min(_FINEST, _FINE_IN_ALL // len(self.probabilities)), SLICES))

    def _sliced(self, slices: int) -> "Valuation":
        other = copy(self)
        other._slices, other._split, other._as_margins = slices, {}, None
        return other

    @cached_property
    def loan(self) -> Loan:
        appraiser, outcomes = self.appraiser, self.outcomes
        shares, project = appraiser.cover_shares(outcomes), appraiser.project(outcomes)
        profits = appraiser.finance.expected_profit(project, self.probabilities, shares)
        return appraiser.finance.loan(outcomes.base_investment, profits)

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
        `uncertainty` has split each scenario into draws of energy, price and investment."""
        if objective not in self._split:
            self._split[objective] = self.split_at(objective, self.energy(objective))
        return self._split[objective]

    def loss_probability(self, objective: Objective) -> Floats:
        """By design: the chance of doing worse than by not building."""
        values, chances = self.as_margins().fine().split(objective)
        return np.minimum((values < 0) @ chances, 1.0)

    def split_at(self, objective: Objective, energy: Floats) -> tuple[Floats, Floats]:
        appraiser, net, rough = self.appraiser, self.outcomes.net, self._slices == _ROUGH
        price, investment = appraiser.money_sigmas
        with_price = bool(price) and objective != "lcoe"
        if objective != "aep" and (with_price or investment):
            draws = appraiser.draws(with_price, self._slices or SLICES)
        elif appraiser.uncertainty and not appraiser.uncertainty.is_empty:
            draws = energy_draws(_ROUGH if rough else ENERGY_FACTORS)
        else:
            return self.values_at(objective, energy), self.probabilities
        usual = np.full_like(net, USUAL_SENSITIVITY)
        sigma = appraiser.lifetime_sigma(
            net, usual if rough else appraiser.sensitivity_in(self.outcomes)
        )
        energy = energy[:, None] * np.maximum(1 + sigma[:, None] * draws.energy, 0.01)
        values = self.values_at(objective, energy, draws).reshape(len(energy), -1)
        return values, np.outer(draws.weights, self.probabilities).ravel()

    def values_at(self, objective: Objective, energy: Floats, draws: Draws | None = None) -> Floats:
        """With `energy` [design, ..., scenario] in place of the designs' own."""
        figure, measure = self.figures(objective, energy, draws), OBJECTIVES[objective]
        if measure.missing is None or self.appraiser.terms is None:
            return figure
        figure = np.nan_to_num(figure, nan=measure.missing, posinf=HIGHEST_IRR)
        model = self.appraiser.finance if measure.of_equity else self.appraiser.terms
        return measure.sign * (figure - self._margins * model.break_even[objective])

    def figures(self, objective: Objective, energy: Floats, draws: Draws | None = None) -> Floats:
        """The objective as a report gives it: not finite where there is no such figure."""
        measure, outcomes = OBJECTIVES[objective], self.outcomes
        if objective == "aep" or self.appraiser.terms is None:
            return energy
        figure = getattr(
            self.appraiser.finance if measure.of_equity else self.appraiser.terms, objective
        )
        shape = (-1, *(1,) * (energy.ndim - 2), energy.shape[-1])
        size, parts = max(_MOST_WORK // (measure.work * math.prod(energy.shape[1:])), 1), []
        for rows in (slice(start, start + size) for start in range(0, len(energy) or 1, size)):
            investment = outcomes.investment[rows].reshape(shape)
            if draws and draws.investment is not None:
                investment = investment * draws.investment
            fixed_cost = outcomes.fixed_cost[rows].reshape(shape)
            project = Project(energy[rows], investment, fixed_cost, draws.price if draws else None)
            parts.append(
                figure(project, self.loan.of(rows)) if measure.of_equity else figure(project)
            )
        return np.asarray(parts[0] if len(parts) == 1 else np.concatenate(parts))


def deviation(values: Floats, probabilities: Floats) -> Floats:
    """The standard deviation along the last axis. Rounding noise counts as none."""
    mean = values @ probabilities
    sigma = np.sqrt((values - mean[..., None]) ** 2 @ probabilities)
    return np.where(sigma > 1e-13 * np.abs(mean), sigma, 0.0)
