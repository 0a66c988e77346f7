"""A design's exceedance levels, and the uncertainties behind them."""

from collections.abc import Iterator
from typing import Literal

import numpy as np

from windstudy.arrays import Floats
from windstudy.decision.valuation import deviation
from windstudy.economics.appraisal import Appraiser, Built, Designs
from windstudy.farm.uncertainty import EnergyUncertainty, speed_uncertainties
from windstudy.results.exceedance import Exceedance, UncertaintyBudget, UncertaintyItem
from windstudy.spec.study import Study

_LEVELS = {"p50": 0.5, "p75": 0.75, "p90": 0.9, "p99": 0.99}


def exceedance_of(
    appraiser: Appraiser, designs: Designs, built: Built
) -> tuple[tuple[Exceedance, ...], UncertaintyBudget | None]:
    uncertainty, net = appraiser.uncertainty, (built.energy.net * built.delivered)[0]
    if uncertainty is None or not net.any():
        return (), None
    sensitivity = appraiser.sensitivity(designs, built.energy.net)[0]
    lifetime = int(appraiser.lifetimes[np.argmax(appraiser.probabilities)])
    horizons = sorted({1, min(10, lifetime), lifetime})
    energies = appraiser.probabilities * net
    farm = float(energies @ sensitivity / energies.sum())
    items = _items(appraiser.study, uncertainty, farm, uncertainty.parts(net, sensitivity))
    budget = UncertaintyBudget(
        sensitivity=farm if uncertainty.needs_sensitivity else None,
        items=tuple(items),
        record_years=uncertainty.record_years,
        horizon_factors=uncertainty.horizon_factor(np.array(horizons, float)).tolist(),
    )
    return tuple(_levels(uncertainty, years, net, sensitivity) for years in horizons), budget


def _levels(
    uncertainty: EnergyUncertainty, years: int, net: Floats, sensitivity: Floats
) -> Exceedance:
    levels = {
        name: float(uncertainty.level(share, years, net, sensitivity))
        for name, share in _LEVELS.items()
    }
    sigma = uncertainty.deviation(years, net, sensitivity) / uncertainty.expected(years, net)
    return Exceedance(years=years, sigma=float(sigma), **levels)


def _items(
    study: Study, uncertainty: EnergyUncertainty, sensitivity: float, parts: tuple[Floats, ...]
) -> Iterator[UncertaintyItem]:
    def item(
        name: str,
        kind: Literal["speed", "energy", "yearly", "scenarios"],
        of_energy: float,
        of_speed: float | None = None,
    ) -> UncertaintyItem:
        return UncertaintyItem(name=name, kind=kind, speed_sigma=of_speed, energy_sigma=of_energy)

    for name, sigma in speed_uncertainties(study):
        yield item(name, "speed", sigma * abs(sensitivity), sigma)
    for name, sigma in study.uncertainty.energy.items() if study.uncertainty else ():
        yield item(name, "energy", sigma)
    (means, _, yearly), weights = parts, uncertainty.weights
    mean = float(weights @ means)
    if spread := float(deviation(means, weights)):
        yield item("spread of the scenarios", "scenarios", spread / mean)
    share = float(np.sqrt(weights @ yearly**2)) / mean
    if uncertainty.record_years > 1:
        yield item("year to year, from the record", "yearly", share)
    else:
        yield item("year to year", "yearly", share, uncertainty.yearly_speed or None)
