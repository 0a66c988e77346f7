"""What `uncertainty` does to money. Expected values are derived, by hand or by plain sampling."""

import numpy as np
import pytest

from tests.made_finance import CARRIED, CONTRACT, project
from tests.support import results_from, small

YEARS = np.arange(1, 21)
OTHERS = [
    [],
    [{"rule": "worst_case"}],
    [{"rule": "cvar", "tail": 0.2}],
    [{"objective": "aep", "rule": "utility", "risk_tolerance": 5000}],
]


@pytest.mark.parametrize("uncertainty", [{"energy": {"all": 0.1}}, {"speed": {"mast": 0.05}}])
def test_spread_front_and_chance_of_a_loss_do_not_depend_on_the_criteria(uncertainty):
    """At 8 m/s, 5 % of speed is 10 % of T's energy, and the usual 6 % a year is 12 %."""
    from scipy.stats import norm

    study = small(
        site={"boundary": {"rectangle": [0, 0, 1500, 500]}},
        wake={"model": "none"},
        uncertainty=uncertainty,
        economics={"discount_rate": 0.06, "energy_price": 60},
        design={"kind": "grid", "cells": [3, 1], "count": {"to": 3}},
    )
    study["turbines"] = [study["turbines"][0] | {"price": 5.5e6}]
    revenue = 8760 * 60 * (1.06**-YEARS).sum()
    sigma, mean = revenue * np.sqrt(0.1**2 + 0.12**2 / 20), revenue - 5.5e6
    for others in OTHERS:
        results = results_from(study | {"criterion": [{"objective": "npv"}, *others]})
        index, comparison = results.decisions[0].design, results.comparisons[0]
        assert comparison.risks[index].sigma == pytest.approx(3 * sigma, rel=2e-3)
        front = [(risk.mean, risk.sigma) for risk in comparison.front]
        assert front == pytest.approx(np.outer([3, 2, 1], [mean, sigma]), rel=2e-3)
        design = results.designs[index]
        assert design.money.loss_probability == pytest.approx(norm.cdf(-mean / sigma), abs=0.005)
        assert design.distribution.loss_probability == pytest.approx(design.money.loss_probability)


def sampled_equity_npv(energy, price, investment, count=200_000):
    """Of the made project with its contract and carried losses."""
    rng = np.random.default_rng(1)

    def lognormal(sigma):
        spread = np.sqrt(np.log(1 + sigma**2))
        return rng.lognormal(-(spread**2) / 2, spread, count)

    mwh, market = 150_000 * rng.normal(1, energy, count), 60 * lognormal(price)
    cost, service = 70e6 * lognormal(investment), 49e6 / (1.05 ** -YEARS[:15]).sum()
    value, owed, carried = 49e6 - cost, 49e6, 0
    for year in YEARS:
        made, share, paid = mwh * 0.998 ** (year - 1), 0.7 * (year <= 12), service * (year <= 15)
        profit = made * (share * 60 + (1 - share) * market * 1.01 ** (year - 1))
        profit -= (2e6 + 2 * made) * 1.02 ** (year - 1)
        taxable = profit - 0.05 * owed - cost / 10 * (year <= 10) - carried
        carried, owed = np.maximum(-taxable, 0), owed * 1.05 - paid
        value += (profit - paid - 0.25 * np.maximum(taxable, 0)) / 1.08**year
    return np.sort(value)


@pytest.mark.parametrize(
    ("energy", "price", "investment"), [(0, 0.2, 0), (0, 0, 0.1), (0.08, 0.15, 0.06)]
)
def test_price_and_investment_spread_the_equity_npv(energy, price, investment):
    uncertainty = {"price": price, "investment": investment, "yearly_energy": 0}
    rules = [{}, {"rule": "cvar", "tail": 0.1}, {"rule": "utility", "risk_tolerance": 1e7}]
    results = results_from(
        project(
            {"tax": CARRIED, "contract": CONTRACT},
            uncertainty=uncertainty | {"energy": {"all": energy}},
            criterion=[rule | {"objective": "equity_npv"} for rule in rules],
        )
    )
    design, values = results.designs[0], sampled_equity_npv(energy, price, investment)
    near = {"abs": 0.02 * values.std()}
    assert results.comparisons[0].risks[0].sigma == pytest.approx(values.std(), rel=0.01)
    assert results.decisions[1].value == pytest.approx(values[:20_000].mean(), **near)
    equivalent = -1e7 * np.log(np.exp(-values / 1e7).mean())
    assert results.decisions[2].value == pytest.approx(equivalent, **near)
    assert design.financing.loss_probability == pytest.approx((values < 0).mean(), abs=0.005)
    percentiles = np.percentile(values, [10, 50, 90])
    assert design.distribution.percentiles[9::40] == pytest.approx(percentiles, **near)


def test_a_contract_for_all_of_the_energy_takes_the_price_risk_away():
    uncertainty = {"price": 0.2, "yearly_energy": 0}
    results = results_from(project({"contract": {"price": 66}}, uncertainty=uncertainty))
    assert results.comparisons[0].risks[0].sigma == 0
    assert results.designs[0].distribution is None
