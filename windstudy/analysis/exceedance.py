"""A design's exceedance levels, and the uncertainties behind them."""

from collections.abc import Iterator
from typing import Literal

import numpy as np

from windstudy.arrays import Floats
from windstudy.decision.valuation import deviation
from windstudy.economics.appraisal import Appraiser, Built, Designs
from windstudy.farm.uncertainty import EnergyUncertainty, exceeded
from windstudy.results.exceedance import Exceedance, UncertaintyBudget, UncertaintyItem

_LEVELS = {"p50": 0.5, "p75": 0.75, "p90": 0.9, "p99": 0.99}


def exceedance_of(
    appraiser: Appraiser, designs: Designs, built: Built
) -> tuple[tuple[Exceedance, ...], UncertaintyBudget | None]:
    """Each listed scenario gives a normal distribution, and these are mixed."""
    budget, net = appraiser.uncertainty, (built.energy.net * built.delivered)[0]
    if budget is None or not net.any():
        return (), None
    means = appraiser.long_term(net)
    sensitivity = appraiser.sensitivity(designs, built.energy.net)[0]
    fixed, yearly = means * budget.fixed(sensitivity), means * budget.yearly(sensitivity)
    if budget.measured:
        years = appraiser.measured_years
        yearly = np.sqrt(appraiser.long_term((net - means) ** 2) * years / (years - 1))
    lifetime = int(appraiser.lifetimes[np.argmax(appraiser.probabilities)])
    levels = tuple(
        _levels(appraiser, years, means, np.hypot(fixed, yearly / np.sqrt(years)))
        for years in sorted({1, min(10, lifetime), lifetime})
    )
    shares = appraiser.probabilities * means / (appraiser.probabilities @ means)
    farm = float(shares @ sensitivity)
    items = tuple(_items(appraiser, budget, farm, means, yearly))
    return levels, UncertaintyBudget(
        sensitivity=farm if budget.needs_sensitivity else None, items=items
    )


def _levels(appraiser: Appraiser, years: int, means: Floats, sigmas: Floats) -> Exceedance:
    fading = np.array([s.economics.degradation if s.economics else 0 for s in appraiser.scenarios])
    output = ((1 - fading[:, None]) ** np.arange(years)).mean(axis=1)
    means, sigmas, weights = means * output, sigmas * output, appraiser.probabilities
    total = np.sqrt(deviation(means, weights) ** 2 + weights @ sigmas**2)
    levels = {name: exceeded(share, means, sigmas, weights) for name, share in _LEVELS.items()}
    return Exceedance(years=years, sigma=float(total / (weights @ means)), **levels)


def _items(
    appraiser: Appraiser,
    budget: EnergyUncertainty,
    sensitivity: float,
    means: Floats,
    yearly: Floats,
) -> Iterator[UncertaintyItem]:
    def item(
        name: str,
        kind: Literal["speed", "energy", "yearly", "scenarios"],
        of_energy: float,
        of_speed: float | None = None,
    ) -> UncertaintyItem:
        return UncertaintyItem(name=name, kind=kind, speed_sigma=of_speed, energy_sigma=of_energy)

    given, weights = appraiser.study.uncertainty, appraiser.probabilities
    for name, sigma in given.speed.items() if given else ():
        yield item(name, "speed", sigma * abs(sensitivity), sigma)
    for name, sigma in given.energy.items() if given else ():
        yield item(name, "energy", sigma)
    mean = float(weights @ means)
    if spread := float(deviation(means, weights)):
        yield item("spread of the scenarios", "scenarios", spread / mean)
    name = "year to year, from the record" if budget.measured else "year to year"
    yield item(
        name, "yearly", float(np.sqrt(weights @ yearly**2)) / mean, budget.yearly_speed or None
    )
