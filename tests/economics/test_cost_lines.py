"""Expected values are derived by hand."""

import numpy as np
import pytest

from tests.support import T, small, study_from
from windstudy.economics import costing
from windstudy.economics.appraisal import Appraiser
from windstudy.economics.investment import CostLine

PRICES = {"price": 2e6, "installation_price": 1e5, "tower_price": 2e3, "foundation_price": 2e5}
ECONOMICS = {"discount_rate": 0.06, "energy_price": 60, "other_investment": {"grid": 1e6}}


def study_of(site=None, **economics):
    turbines = [T | PRICES | {"hub_height": [100, 80]}]
    design = {"kind": "fixed", "turbines": [{"x": 0, "y": 0, "hub_height": 100}]}
    given = small(site=site, turbines=turbines, design=design, economics=ECONOMICS | economics)
    return study_from(given)


def test_the_least_cost_counts_every_line_and_the_factor():
    study = study_of(investment_factor=0.75, electrical="same_as_civil")
    each = 0.75 * (2e6 + 1e5 + 80 * 2e3 + 2 * 2e5)
    assert costing.least_costs(study)[1] == pytest.approx([each])
    assert costing.most_affordable(study, 0.75e6 + 13 * each) == 13
    assert costing.most_affordable(study, 0.75e6 + 13 * each - 1) == 12
    assert costing.most_affordable(study, 1e5) == 0


def test_the_least_cost_takes_the_cheapest_depth():
    zones = [{"rectangle": [-500, -500, 500, 500], "depth": 30}]
    table = {"depth": [10, 30, 50], "price": [9e5, 1e5, 8e5]}
    study = study_of({"depth": zones, "offshore": True}, foundation_by_depth=table)
    assert costing.least_costs(study)[1] == pytest.approx([2e6 + 1e5 + 80 * 2e3 + 1e5])


def test_a_line_in_steps_is_paid_and_is_not_taken_for_linear(monkeypatch):
    def transformers(bill, economics):
        return {"Transformers": 1.5e6 * np.ceil(bill.total(bill.each("rating")) / 20_000)}

    study = study_of(investment_factor=1.1)
    plain, least = Appraiser(study), costing.least_costs(study)[1]
    counts = np.array([[1.0], [10], [11]])
    before = plain.outcomes(counts).base_investment
    lines = (*costing.COST_LINES, CostLine("electrical", transformers))
    monkeypatch.setattr(costing, "COST_LINES", lines)
    stepped = Appraiser(study)
    added = stepped.outcomes(counts).base_investment - before
    assert added == pytest.approx(1.1 * 1.5e6 * np.array([1, 1, 2]))
    assert plain.costing.is_linear
    assert not stepped.costing.is_linear
    assert costing.least_costs(study)[1] == pytest.approx(least)
