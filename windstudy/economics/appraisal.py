"""Puts designs through every scenario."""

from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, cast

import numpy as np

from windstudy.arrays import Floats
from windstudy.economics.cashflow import Project, persistence, terms_of
from windstudy.economics.costing import Costing
from windstudy.economics.draws import Draws, joint_draws
from windstudy.economics.finance import Finance, finance_of
from windstudy.economics.investment import BillOfQuantities
from windstudy.economics.outcomes import Outcomes
from windstudy.farm.energy import Energy, EnergyModel
from windstudy.farm.layout import Layout
from windstudy.farm.uncertainty import EnergyUncertainty, energy_uncertainty
from windstudy.spec.cables import cables_of
from windstudy.spec.economics import LIFETIME
from windstudy.spec.objectives import OBJECTIVES
from windstudy.spec.rules import RULES
from windstudy.spec.study import Study
from windstudy.spec.uncertainty import Uncertainty
from windstudy.wind.climate import Climate
from windstudy.wind.scenarios import measured_years, scenarios

if TYPE_CHECKING:
    from windstudy.economics.cables.planner import CablePlanner, Network

# Layouts, or the counts of turbine mixes by [design, type].
Designs = Sequence[Layout] | Floats
_NUDGE = 0.01  # of the wind speed, each way, to find the energy's sensitivity
_NUDGES = (1 + _NUDGE, 1 - _NUDGE)
# Wind conditions in all scenarios. With more, the nudged winds are solved in turn, to save memory.
_MOST_SHARING = 5_000_000
# These two only aim the draws and thin a search's candidates. No reported figure rests on them.
USUAL_SENSITIVITY = 1.8
_USUAL_CAPITAL = 0.7  # the investment, over the revenue's present value


@dataclass(frozen=True, eq=False)
class Built:
    """Energy before cable losses, what must be built, and the share left after cable losses."""

    energy: Energy
    quantities: BillOfQuantities
    delivered: Floats | float = 1.0
    networks: Sequence["Network"] = ()


class Appraiser:
    def __init__(self, study: Study) -> None:
        self.study, self.scenarios = study, scenarios(study)
        self.probabilities = np.array([scenario.probability for scenario in self.scenarios])
        self.energy = EnergyModel(study, self.scenarios)
        self.fleet = self.energy.fleet
        self.costing = Costing(study, self.scenarios, self.fleet)
        self.economics = priced = [s.economics for s in self.scenarios if s.economics]
        self.terms = terms_of(priced) if priced else None
        lifetimes = [e.lifetime for e in priced] or [LIFETIME] * len(self.scenarios)
        self.lifetimes = np.array(lifetimes, dtype=float)
        self.measured_years = measured_years(self.scenarios)
        self.uncertainty = energy_uncertainty(study, self.scenarios)
        self.persistence = np.ones(len(self.scenarios))  # κ of `cashflow.persistence`
        if self.terms and self.measured_years and priced[0].horizon == "lifetime":
            self.persistence = persistence(self.terms, self.measured_years)
        objectives = [OBJECTIVES[criterion.objective or "aep"] for criterion in study.criterion]
        of_equity = any(objective.of_equity for objective in objectives)
        self.is_financed = bool(priced) and (of_equity or any(e.is_financed for e in priced))
        self.covers = priced[0].debt.cover if priced and priced[0].debt else ()
        given = study.uncertainty if priced else None
        self.money_sigmas = (given.price, given.investment) if given else (0.0, 0.0)
        uncertain = self.uncertainty is not None and not self.uncertainty.is_empty
        self.splits = uncertain or any(self.money_sigmas)  # `uncertainty` splits each scenario
        # Where a criterion is sure to ask for the sensitivity, it comes cheapest with the energy.
        asked = any(RULES[criterion.rule].sees_uncertainty for criterion in study.criterion)
        self._eager_sensitivity = asked or (
            of_equity and any(cover.energy for cover in self.covers)
        )
        self._draws: dict[tuple[bool, int], Draws] = {}
        methods = {criterion.sigma for criterion in study.criterion} - {None, "yearly"}
        self._sigma_models = {m: self._sigma_model(m) for m in sorted(map(str, methods))}
        self._scaled_models: dict[tuple[float, ...], EnergyModel] = {}

    def with_energy(self, model: type[EnergyModel]) -> "Appraiser":
        """A copy that finds wake losses in another way."""
        other = copy(self)
        other.energy, other._scaled_models = model(self.study, self.scenarios, like=self.energy), {}
        return other

    def outcomes(self, designs: Designs) -> Outcomes:
        sensitivity = None
        if self._eager_sensitivity and self.uncertainty and self.uncertainty.needs_sensitivity:
            own, *nudged = self._in_winds(designs, (1.0, *_NUDGES))
            built, sensitivity = self.build(designs, own), self._slope(own.net, *nudged)
        else:
            built = self.build(designs)
        energy, quantities = built.energy, built.quantities
        base_investment, investment = self.costing.investments(quantities)
        first_mean = np.maximum(self.long_term(energy.net)[:, 0], 1e-9)
        return Outcomes(
            gross=energy.gross,
            wake_loss=energy.wake_loss,
            net=energy.net * built.delivered,
            investment=investment,
            fixed_cost=self.costing.fixed_costs(quantities),
            base_investment=base_investment,
            capacity=self.costing.capacity(quantities),
            designs=designs if isinstance(designs, np.ndarray) else np.fromiter(designs, object),
            sensitivity=sensitivity,
            record_sigma={
                method: np.linalg.norm(_energy(model, designs).net, axis=1) / first_mean
                for method, model in self._sigma_models.items()
                if model
            },
        )

    def build(self, designs: Designs, energy: Energy | None = None) -> Built:
        energy = energy or self._in_winds(designs, (1.0,))[0]
        if isinstance(designs, np.ndarray):
            return Built(energy, self.costing.mix_quantities(designs))
        quantities = self.costing.layout_quantities(designs)
        if self._planner is None or energy.mean_square is None or self.terms is None:
            return Built(energy, quantities)
        per_kw = self.energy.mwh_per_kw
        kw_value = float(self.probabilities @ self.terms.energy_value) * per_kw
        networks = [
            self._planner.network(layout, self.fleet.ratings[layout.types], float(square), kw_value)
            for layout, square in zip(designs, energy.mean_square @ self.probabilities, strict=True)
        ]
        lost = np.array([[network.loss_factor] for network in networks]) * energy.mean_square
        delivered = 1 - lost * per_kw / np.maximum(energy.gross - energy.wake_loss, 1e-9)
        costs = {name: np.array([n.costs[name] for n in networks]) for name in networks[0].costs}
        quantities = replace(quantities, network_costs=costs)
        return Built(energy, quantities, delivered.clip(0, 1), networks)

    @cached_property
    def _planner(self) -> "CablePlanner | None":
        cables = cables_of(self.study)
        if cables is None:
            return None
        from windstudy.economics.cables.planner import CablePlanner
        from windstudy.economics.detours import detours_for

        ground = self.costing.ground
        return CablePlanner(cables, ground.allows, detours_for(self.study, ground, "cables"))

    def long_term(self, values: Floats) -> Floats:
        """With each measured year's value, on the last axis, replaced by its record's mean."""
        if not self.measured_years:
            return values
        by_year = values.reshape(*values.shape[:-1], -1, self.measured_years)
        return np.repeat(by_year.mean(axis=-1), self.measured_years, axis=-1)

    def lasting(self, net: Floats) -> Floats:
        """The energy that money figures use: one year's wind does not last for a life."""
        if not self.measured_years:
            return net
        mean = self.long_term(net)
        return np.asarray(np.maximum(mean + self.persistence * (net - mean), 0))

    def net_in_wind(self, designs: Designs, factor: float) -> Floats:
        """Net energy before cable losses, with every wind speed multiplied."""
        return self._in_winds(designs, (factor,))[0].net

    def _in_winds(self, designs: Designs, factors: tuple[float, ...]) -> list[Energy]:
        """With every wind speed multiplied by each factor. They share one table of wake loss."""
        is_mix = isinstance(designs, np.ndarray)
        if len(factors) > 1 and (is_mix or self.energy.flow.weights.size > _MOST_SHARING):
            return [self._in_winds(designs, (factor,))[0] for factor in factors]
        squares = 1 in factors and self._planner is not None
        if factors == (1,):
            return [_energy(self.energy, designs, squares)]
        if factors not in self._scaled_models:
            scaled = [
                s if factor == 1 else replace(s, climate=s.climate.scaled(factor))
                for factor in factors
                for s in self.scenarios
            ]
            self._scaled_models[factors] = type(self.energy)(self.study, scaled, like=self.energy)
        whole, count = _energy(self._scaled_models[factors], designs, squares), len(self.scenarios)
        arrays = {key: rows for key, rows in vars(whole).items() if isinstance(rows, np.ndarray)}
        return [
            replace(whole, **{key: rows[:, start : start + count] for key, rows in arrays.items()})
            for start in range(0, count * len(factors), count)
        ]

    def sensitivity(self, designs: Designs, net: Floats) -> Floats:
        """The share by which long-term energy changes for each share of speed. `net` is before
        cable losses."""
        if not (self.uncertainty and self.uncertainty.needs_sensitivity):
            return np.zeros_like(net)
        return self._slope(net, *self._in_winds(designs, (1.0, *_NUDGES))[1:])

    def _slope(self, net: Floats, up: Energy, down: Energy) -> Floats:
        mean = np.maximum(self.long_term(net), 1e-9)
        return self.long_term(up.net - down.net) / (2 * _NUDGE * mean)

    def sensitivity_in(self, outcomes: Outcomes) -> Floats:
        """Worked out when it is first asked for, so that no search pays for it needlessly."""
        if not (self.uncertainty and self.uncertainty.needs_sensitivity):
            return np.zeros_like(outcomes.net)
        if outcomes.sensitivity is None:
            designs, rows = outcomes.designs, np.arange(len(outcomes))
            if designs.ndim == 1:  # finite differences repeat one layout
                _, firsts, rows = np.unique(list(map(id, designs)), True, True)
                designs = designs[firsts].tolist()
            own, *nudged = self._in_winds(designs, (1.0, *_NUDGES))
            outcomes.sensitivity = self._slope(own.net, *nudged)[rows]
        return outcomes.sensitivity

    def lifetime_sigma(self, net: Floats, sensitivity: Floats) -> Floats:
        """Of the mean energy over the life, as a share, beyond what the scenarios carry."""
        return self._exceedance.lifetime_sigma(net, sensitivity, self.lifetimes, self.persistence)

    def draws(self, with_price: bool, slices: int) -> Draws:
        """Of energy, price and investment together."""
        if (with_price, slices) not in self._draws:
            price, investment = self.money_sigmas[0] * with_price, self.money_sigmas[1]
            ones = np.ones(len(self.scenarios))
            effects = [
                self.lifetime_sigma(ones, USUAL_SENSITIVITY * ones),
                price * (self.terms.market_share if self.terms else ones),
                -investment * _USUAL_CAPITAL * ones,
            ]
            drawn = joint_draws(np.column_stack(effects), price, investment, slices)
            self._draws[with_price, slices] = drawn
        return self._draws[with_price, slices]

    @cached_property
    def _exceedance(self) -> EnergyUncertainty:
        """Without `uncertainty` or a record, the scenarios are all that varies."""
        certain = self.study.model_copy(update={"uncertainty": Uncertainty(yearly_energy=0)})
        return cast(
            EnergyUncertainty, self.uncertainty or energy_uncertainty(certain, self.scenarios)
        )

    def energy_share(self, outcomes: Outcomes, level: str | None, years: int) -> Floats:
        """By design: an exceedance level over `years`, such as p90, over their expected energy."""
        if level is None:
            return np.ones(len(outcomes))
        net, chance = outcomes.net, int(level[1:]) / 100
        exceeded = self._exceedance.level(chance, years, net, self.sensitivity_in(outcomes))
        return exceeded / np.maximum(self._exceedance.expected(years, net), 1e-9)

    def cover_shares(self, outcomes: Outcomes) -> Floats:
        """`energy_share` by [cover, design], or for the expected case where there is no cover."""
        cases = [(cover.energy, cover.years) for cover in self.covers] or [(None, 1)]
        return np.array([self.energy_share(outcomes, *case) for case in cases])

    @cached_property
    def finance(self) -> Finance:
        return finance_of(self.economics)

    def project(self, outcomes: Outcomes) -> Project:
        return Project(self.lasting(outcomes.net), outcomes.investment, outcomes.fixed_cost)

    def net_under(self, climates: Sequence[Climate]) -> Callable[[Designs], Floats]:
        """Net energy before cable losses under other climates, which are given as the study's own
        wind is and may be signed. All else is as in the first scenario."""
        model = self._model_under(climates)
        return lambda designs: _energy(model, designs).net

    def _model_under(self, climates: Sequence[Climate]) -> EnergyModel:
        factor = self.study.wind_in(self.study.listed[0]).speed_factor
        scaled = [climate if factor == 1 else climate.scaled(factor) for climate in climates]
        others = [replace(self.scenarios[0], climate=climate) for climate in scaled]
        return EnergyModel(self.study, others, like=self.energy, signed=True)

    def _sigma_model(self, method: str) -> EnergyModel | None:
        from windstudy.wind.record.sigma import sigma_climates

        climates = sigma_climates(self.study, method)
        return self._model_under(climates) if climates else None


def _energy(model: EnergyModel, designs: Designs, with_mean_square: bool = False) -> Energy:
    if isinstance(designs, np.ndarray):
        return model.mix_energy(designs)
    return model.energy(designs, with_mean_square)
