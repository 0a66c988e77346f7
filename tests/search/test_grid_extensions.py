"""A cost line and a constraint that no optimizer knows. Expected values are from enumeration."""

import numpy as np
import pytest

from tests.grids import random_grid
from tests.made_sites import broken_limits, priced, searched
from windstudy import constraints
from windstudy.constraints.base import Cap
from windstudy.economics import costing
from windstudy.economics.investment import CostLine


class SweptArea(Cap):
    name, unit, most = "Swept area", "m²", 27_000.0

    def amounts(self, designs, outcomes):
        return self.counts(designs) @ (np.pi / 4 * self.fleet.diameters**2)


def transformers(bill, economics):
    return {"Transformers": 3e6 * np.ceil(bill.total(bill.each("rating")) / 5500)}


@pytest.fixture(params=["cost line", "constraint"])
def extension(request, monkeypatch):
    if request.param == "cost line":
        lines = (*costing.COST_LINES, CostLine("electrical", transformers))
        monkeypatch.setattr(costing, "COST_LINES", lines)
    else:
        monkeypatch.setattr(constraints, "CONSTRAINTS", [*constraints.CONSTRAINTS, SweptArea])


@pytest.mark.parametrize("method", ["anneal", "genetic"])
def test_a_small_grid_gives_the_optimum(extension, method):
    given = random_grid(1, method, cells=(3, 3), most=4)
    given["design"]["budget"] = 18e6
    best = searched(given, "exhaustive").best_score
    assert searched(given, method, effort=0.5).best_score == pytest.approx(best, rel=1e-9)


@pytest.mark.parametrize("method", ["anneal", "swarm"])
def test_a_free_layout_is_feasible(extension, method):
    design = {"kind": "free", "count": {"from": 2, "to": 9}, "budget": 20e6}
    scorer = searched(priced(design=design), method, effort=0.05)
    assert scorer.best is not None
    assert broken_limits(scorer) == []
