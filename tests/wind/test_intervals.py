"""Intervals as scenarios. Expected values are derived from the trapezoid rule."""

import pytest

from tests.support import T, results_from, small
from windstudy.spec.wind import Intervals
from windstudy.wind.scenarios import interval_points


def points(scale, shape):
    return interval_points(Intervals(scale=scale, shape=shape))


def test_corners_weigh_a_quarter_and_edges_half_of_an_inner_point():
    grid = points({"from": 6, "to": 8, "points": 3}, {"from": 1.6, "to": 1.8, "points": 3})
    assert [16 * weight for _, weight, *_ in grid] == pytest.approx([1, 2, 1, 2, 4, 2, 1, 2, 1])
    assert grid[1] == ("scale 6.0, shape 1.7", pytest.approx(1 / 8), 6, 1.7)


def test_uneven_points_in_any_order_still_give_the_intervals_mean():
    grid = points([9, 6, 6.5, 6], 2)
    assert [scale for _, _, scale, _ in grid] == [6, 6.5, 9]
    assert sum(weight * scale for _, weight, scale, _ in grid) == pytest.approx(7.5)


def test_close_points_keep_distinct_names():
    grid = points({"from": 7, "to": 7.001, "points": 30}, 2)
    assert len({name for name, *_ in grid}) == 30


def test_a_grid_study_under_intervals_equals_one_under_the_same_listed_scenarios():
    keys = {
        "site": {"boundary": {"rectangle": [0, 0, 900, 600]}},
        "turbines": [T],
        "design": {"kind": "grid", "cells": [3, 2], "count": 3},
        "criterion": [{"rule": "expected"}, {"rule": "worst_case"}],
    }
    wind = {"rose": {"W": 0.7, "N": 0.3}, "sector_spread": "centres"}
    intervals = {"scale": {"from": 6, "to": 8, "points": 3}, "shape": 2}
    listed = [
        {"probability": share, "wind": {"weibull": {"scale": scale, "shape": 2}}}
        for scale, share in ((6, 0.25), (7, 0.5), (8, 0.25))
    ]
    one = results_from(small(wind=wind | {"intervals": intervals}, **keys))
    other = results_from(small(wind=wind, scenarios=listed, **keys))
    assert [d.value for d in one.decisions] == pytest.approx([d.value for d in other.decisions])
    assert one.decisions[1].value < one.decisions[0].value
