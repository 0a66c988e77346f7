"""Paper D's eq. 7 and 8. Expected values are derived."""

import numpy as np
import pytest
from pydantic import ValidationError
from scipy.interpolate import RBFInterpolator

from windstudy.economics.costing import FittedSurface
from windstudy.spec.economics import CostSurface

ROWS = [(1500, 5, 150), (1500, 20, 135), (3000, 5, 140), (3000, 20, 120), (2000, 10, 138)]


def surface(rows=ROWS):
    keys = ("rated_power", "count", "per_kw")
    return FittedSurface(CostSurface(table=[dict(zip(keys, row, strict=True)) for row in rows]))


def test_it_passes_through_the_table_and_is_a_multiquadric_between():
    powers, counts, costs = np.array(ROWS).T
    assert surface().per_kw(powers, counts) == pytest.approx(costs)
    points = np.c_[powers / 1000, counts]
    peer = RBFInterpolator(points, costs, kernel="multiquadric", epsilon=1 / 0.9, degree=-1)
    assert surface().per_kw(2500, 14) == pytest.approx(peer([[2.5, 14]])[0])


def test_a_farm_costs_the_sum_over_its_types():
    costs = surface().annual_cost(np.array([1500.0, 3000.0]), [[5, 20], [0, 5], [0, 0]])
    assert costs == pytest.approx([150 * 7500 + 120 * 60_000, 140 * 15_000, 0])


def test_past_the_table_the_edge_holds():
    assert surface().per_kw(8000, 200) == pytest.approx(120)
    assert surface().covers(3000, 5)
    assert not surface().covers(3000, 4)


def test_a_farm_listed_twice_is_refused():
    with pytest.raises(ValidationError, match="listed twice"):
        surface([*ROWS, (1500, 5, 151)])
