"""Searches for equity NPV, with carried losses and an export limit. Values are derived by hand or
by enumeration. tests/runner/test_mix_enumeration.py has the mixes."""

import numpy as np
import pytest

from tests.grids import random_grid
from tests.support import T, results_from, small

FINANCE = {
    "tax": {"rate": 0.3, "depreciation_years": 6},
    "debt": {"rate": 0.05, "years": 12, "gearing": 0.8, "cover": {"dscr": 1.3, "energy": "p90"}},
    "equity_rate": 0.08,
}
RULES = [
    {"objective": "equity_npv"} | rule
    for rule in (
        {"rule": "expected"},
        {"rule": "utility", "risk_tolerance": 1e6},
        {"rule": "cvar", "tail": 0.3},
        {"rule": "regret"},
    )
] + [{"objective": "equity_irr"}]
UNCERTAINTY = {"speed": {"mast": 0.03}, "price": 0.1, "investment": 0.05}


def values(results):
    return [decision.value for decision in results.decisions]


@pytest.mark.parametrize("method", ["genetic", "anneal"])
@pytest.mark.parametrize("seed", [0, pytest.param(2, marks=pytest.mark.slow)])
def test_on_a_grid_each_optimizer_finds_what_enumeration_finds(method, seed):
    study = random_grid(seed, "exhaustive", cells=(3, 3)) | {
        "criterion": RULES if seed else RULES[:1]
    }
    study["economics"] |= FINANCE | {"export_limit": 4000}
    study["uncertainty"] = UNCERTAINTY
    exact = results_from(study)
    design = exact.designs[exact.decisions[0].design]
    assert design.capacity > 4000
    assert max(design.financing.cash_flow.losses_carried) > 0
    found = results_from(study | {"optimizer": {"method": method, "effort": 0.2}})
    assert values(found) == pytest.approx(values(exact), rel=1e-9)


@pytest.mark.parametrize("kind", ["grid", "free", "mix"])
def test_the_search_overplants_while_another_turbine_pays(kind):
    """Each T makes 500 kW at 6 m/s and 2000 kW at 12, for half of the year each, and sells a
    steady kW for 7,035 in present value. Behind 4 MW the third to the eighth add 250 kW each,
    worth 1.76 M, and a ninth adds nothing."""
    annuity = (1.06 ** -np.arange(1, 21)).sum()
    design = {"kind": kind, "count": {"to": 10}, "budget": 30e6}
    design |= {"cells": [5, 2]} if kind == "grid" else {}
    winds = [{"probability": 0.5, "wind": {"speed": speed}} for speed in (6, 12)]
    for price, count, mean_kw in ((1.5e6, 8, 4000), (2e6, 2, 2500)):
        study = small(
            site=None if kind == "mix" else {"boundary": {"rectangle": [0, 0, 5000, 2000]}},
            wake=None if kind == "mix" else {"model": "none"},
            scenarios=winds,
            turbines=[T | {"price": price}],
            economics={"discount_rate": 0.06, "energy_price": 70, "export_limit": "4 MW"},
            design=design,
            optimizer={"effort": 0.05},
            criterion={"objective": "equity_npv"},
        )
        results = results_from(study)
        (decision,) = results.decisions
        assert results.designs[decision.design].capacity == 2000 * count
        assert decision.value == pytest.approx(mean_kw * 8.76 * 70 * annuity - count * price)
