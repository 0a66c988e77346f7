"""Puts designs through every scenario."""

from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from windstudy.arrays import Floats
from windstudy.economics.cashflow import persistence, terms_of
from windstudy.economics.costing import Costing
from windstudy.economics.investment import BillOfQuantities
from windstudy.economics.outcomes import Outcomes
from windstudy.farm.energy import Energy, EnergyModel
from windstudy.farm.layout import Layout
from windstudy.farm.uncertainty import uncertainty_of
from windstudy.spec.cables import cables_of
from windstudy.spec.economics import LIFETIME
from windstudy.spec.rules import RULES
from windstudy.spec.study import Study
from windstudy.wind.climate import Climate
from windstudy.wind.scenarios import scenarios

if TYPE_CHECKING:
    from windstudy.economics.cables.planner import CablePlanner, Network

# Layouts, or the counts of turbine mixes by [design, type].
Designs = Sequence[Layout] | Floats
_NUDGE = 0.01  # of the wind speed, each way, to find the energy's sensitivity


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
        priced = [scenario.economics for scenario in self.scenarios if scenario.economics]
        self.terms = terms_of(priced) if priced else None
        lifetimes = [e.lifetime for e in priced] or [LIFETIME] * len(self.scenarios)
        self.lifetimes = np.array(lifetimes, dtype=float)
        self.measured_years = len({scenario.year for scenario in self.scenarios} - {None})
        self.uncertainty = uncertainty_of(study, self.measured_years)
        self.persistence = np.ones(len(self.scenarios))  # κ
        if self.terms and self.measured_years and priced[0].horizon == "lifetime":
            self.persistence = persistence(self.terms, self.measured_years)
        at_risk = any(RULES[criterion.rule].sees_uncertainty for criterion in study.criterion)
        self.splits = at_risk and self.uncertainty is not None and not self.uncertainty.is_empty
        methods = {criterion.sigma for criterion in study.criterion} - {None, "yearly"}
        self._sigma_models = {str(m): self._sigma_model(str(m)) for m in sorted(map(str, methods))}
        self._windier: dict[float, EnergyModel] = {}

    def with_energy(self, model: type[EnergyModel]) -> "Appraiser":
        """A copy that finds wake losses in another way."""
        other = copy(self)
        other.energy, other._windier = model(self.study, self.scenarios, like=self.energy), {}
        return other

    def outcomes(self, designs: Designs) -> Outcomes:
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
            lifetime_sigma=self.lifetime_sigma(designs, energy.net) if self.splits else None,
            record_sigma={
                method: np.linalg.norm(_energy(model, designs).net, axis=1) / first_mean
                for method, model in self._sigma_models.items()
                if model
            },
        )

    def build(self, designs: Designs) -> Built:
        if isinstance(designs, np.ndarray):
            return Built(self.energy.mix_energy(designs), self.costing.mix_quantities(designs))
        energy = self.energy.energy(designs, with_mean_square=self._planner is not None)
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

        return CablePlanner(cables, self.costing.ground.allows)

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
        if factor not in self._windier:
            scaled = [replace(s, climate=s.climate.scaled(factor)) for s in self.scenarios]
            self._windier[factor] = type(self.energy)(self.study, scaled, like=self.energy)
        return _energy(self._windier[factor], designs).net

    def sensitivity(self, designs: Designs, net: Floats) -> Floats:
        """The share by which long-term energy changes for each share of speed."""
        if not (self.uncertainty and self.uncertainty.needs_sensitivity):
            return np.zeros_like(net)
        rise = self.net_in_wind(designs, 1 + _NUDGE) - self.net_in_wind(designs, 1 - _NUDGE)
        return self.long_term(rise) / (2 * _NUDGE * np.maximum(self.long_term(net), 1e-9))

    def lifetime_sigma(self, designs: Designs, net: Floats) -> Floats | None:
        """Of the mean energy over the life, as a share, beyond what the scenarios carry."""
        if self.uncertainty is None:
            return None
        return self.uncertainty.over(self.lifetimes, self.sensitivity(designs, net))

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


def _energy(model: EnergyModel, designs: Designs) -> Energy:
    return model.mix_energy(designs) if isinstance(designs, np.ndarray) else model.energy(designs)
