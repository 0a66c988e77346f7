"""How designs' energy, capacity factor and cost of energy vary between measured years."""

from collections.abc import Sequence

import numpy as np

from windstudy.economics.appraisal import Appraiser, Designs
from windstudy.readers.records.years import LEAST_YEARS
from windstudy.results.design import Design
from windstudy.results.resource import Sigmas, Spread
from windstudy.wind.record.sigma import METHODS, deviations, sigma_climates, sigma_interval

_LEAST_ENERGY = 1e-9  # MWh


def with_spreads(
    appraiser: Appraiser, designs: Designs, described: Sequence[Design]
) -> list[Design]:
    """`described`, each with its `spread` where the study has a long enough record."""
    years, study = appraiser.measured_years, appraiser.study
    if years < LEAST_YEARS or not described:
        return list(described)
    net = np.array([design.by_scenario.net_mwh for design in described])
    by_year = (net * appraiser.probabilities * years).reshape(len(net), -1, years).sum(axis=1)
    means = np.maximum(by_year.mean(axis=1), _LEAST_ENERGY)
    shares = {"yearly": np.linalg.norm(deviations(by_year.T), axis=0) / means}
    # Signed climates stand in the first listed scenario, before any cable losses.
    first = np.maximum(appraiser.build(designs).energy.net[:, :years].mean(axis=1), _LEAST_ENERGY)
    for method in METHODS[1:]:
        signed = appraiser.net_under(sigma_climates(study, method))(designs)
        shares[method] = np.linalg.norm(signed, axis=1) / first
    spreads = (
        _spread(design, {m: float(shares[m][index]) for m in METHODS}, years, study.hours_per_year)
        for index, design in enumerate(described)
    )
    return [d.model_copy(update={"spread": s}) for d, s in zip(described, spreads, strict=True)]


def _spread(design: Design, shares: dict[str, float], years: int, hours: float) -> Spread:
    def sigmas(mean: float | None) -> Sigmas:
        return Sigmas() if mean is None else Sigmas(**{m: mean * s for m, s in shares.items()})

    net = design.expected.net_mwh
    capacity_factor = net * 1000 / (design.capacity * hours) if design.capacity else 0.0
    return Spread(
        capacity_factor=capacity_factor,
        net_mwh_sigma=sigmas(net),
        capacity_factor_sigma=sigmas(capacity_factor),
        lcoe_sigma=sigmas(design.expected.lcoe),
        net_mwh_sigma_interval=sigma_interval(net * shares["yearly"], years),
    )
