"""Routes are checked with shapely and scipy, which share no code with the router."""

import itertools

import numpy as np
import pytest
import shapely
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial import distance_matrix

from windstudy.economics.cables.routes import Routes, Siting, place_substation, route_rows
from windstudy.economics.cables.tree import route_tree, size
from windstudy.farm.lattice import Parallelogram

HORNS_REV = Parallelogram(0, 0, 10, 8, 560, 560, 173, 83)


def tariff(capacity):
    return np.array([[capacity, 1.0, 0.0]])


def tree(x, y, capacity, position=None, rated=None):
    rated = np.ones(len(x)) if rated is None else rated
    substation = place_substation(x, y, rated, tariff(capacity), Siting(position))
    parents = route_tree(x, y, rated, substation, tariff(capacity))
    return Routes(np.vstack([np.column_stack([x, y]), substation]), parents)


def assert_sound(routes, capacity, rated=None):
    count = len(routes.parents)
    loads = np.zeros(count + 1)
    for node, power in enumerate(np.ones(count) if rated is None else rated):
        for _ in range(count):
            loads[node] += power
            if (node := routes.parents[node]) == count:
                break
        assert node == count
    assert loads.max() <= capacity
    lines = np.array([shapely.LineString(routes.path(i)) for i in range(count)])
    assert not shapely.crosses(lines[:, None], lines).any()
    assert not shapely.overlaps(lines[:, None], lines).any()
    assert routes.lengths() == pytest.approx(shapely.length(lines))


@pytest.mark.parametrize("seed", range(40))
def test_a_tree_of_mixed_turbines_keeps_to_capacity_and_never_crosses(seed):
    rng = np.random.default_rng(seed)
    count, capacity = rng.integers(1, 70), rng.integers(3, 30)
    x, y = rng.uniform(0, 5000, (2, count))
    rated = rng.choice([1.0, 2.0, 3.0], count)
    position = tuple(rng.uniform(-3000, 8000, 2)) if seed % 2 else None
    assert_sound(tree(x, y, capacity, position, rated), capacity, rated)


@pytest.mark.parametrize("capacity", [3, 5, 8, 19])
def test_no_cable_of_a_regular_farm_runs_over_a_foundation(capacity):
    x, y = HORNS_REV.positions()
    routes = tree(x, y, capacity)
    assert_sound(routes, capacity)
    towers = shapely.points(x, y)
    for turbine, parent in enumerate(routes.parents):
        near = shapely.dwithin(shapely.LineString(routes.path(turbine)), towers, 5)
        assert set(np.flatnonzero(near)) <= {turbine, parent}


def test_with_room_for_all_the_tree_is_the_minimum_spanning_tree():
    routes = tree(*np.random.default_rng(3).uniform(0, 4000, (2, 12)), capacity=100)
    derived = minimum_spanning_tree(distance_matrix(routes.points, routes.points)).sum()
    assert routes.lengths().sum() == pytest.approx(derived)


@pytest.mark.parametrize("seed", range(4))
def test_six_turbines_get_the_shortest_of_all_groupings(seed):
    routes = tree(*np.random.default_rng(seed).uniform(0, 3000, (2, 6)), 3, (1500.0, -300.0))
    spans = distance_matrix(routes.points, routes.points)
    length = {
        group: minimum_spanning_tree(spans[np.ix_([*group, 6], [*group, 6])]).sum()
        for count in range(4)
        for group in itertools.combinations(range(6), count)
    }
    derived = min(
        sum(length.get(tuple(i for i in range(6) if labels[i] == g), np.inf) for g in range(4))
        for labels in itertools.product(range(4), repeat=6)
    )
    assert routes.lengths().sum() == pytest.approx(derived)


def test_neither_order_nor_origin_changes_a_tree():
    x, y = HORNS_REV.positions()
    order = np.random.default_rng(1).permutation(80)
    moved = tree(x[order] + 424_000, y[order] + 6_150_000, 7)
    assert moved.lengths() == pytest.approx(tree(x, y, 7).lengths()[order])


def test_one_turbine_gets_one_cable():
    assert tree(np.zeros(1), np.zeros(1), 5).lengths() == pytest.approx([100])


def test_the_substation_keeps_to_allowed_ground():
    x, y = HORNS_REV.positions()
    siting = Siting(allowed=lambda x, y: np.hypot(x, y) > 300)
    assert np.hypot(*place_substation(x, y, np.ones(80), tariff(8), siting)) > 300


def test_rows_run_to_the_end_that_faces_the_landfall():
    """Derived: two rows of three, 500 m apart, and a substation 250 m beyond their heads."""
    lattice = Parallelogram(0, 0, 2, 3, 800, 500, 90, 90)
    routes = route_rows(lattice, 1.0, tariff(3), Siting(landfall=(9000, 0), export_cost=5))
    assert routes.parents.tolist() == [1, 2, 6, 4, 5, 6]
    assert routes.substation == pytest.approx((750, 0), abs=1e-9)
    assert routes.lengths().sum() == pytest.approx(4 * 500 + 2 * np.hypot(250, 400))


@pytest.mark.parametrize("staggered", [False, True])
@pytest.mark.parametrize("capacity", [1, 3, 5, 11])
@pytest.mark.parametrize("landfall", [(20_000, 3000), (-20_000, -9000)])
def test_rows_too_long_for_one_cable_are_cut_without_crossing(staggered, capacity, landfall):
    lattice = Parallelogram(0, 0, 5, 11, 900, 600, 62, 70, staggered)
    routes = route_rows(lattice, 1.0, tariff(capacity), Siting(landfall=landfall, export_cost=4))
    assert_sound(routes, capacity)
    assert (routes.parents == 55).sum() == 5 * -(-11 // capacity)


def test_rows_cannot_serve_a_substation_that_stands_among_them():
    assert route_rows(HORNS_REV, 1.0, tariff(8), Siting((30.0, 0.0))) is None
    assert_sound(route_rows(HORNS_REV, 1.0, tariff(8), Siting((1900.0, 3000.0))), 8)


def test_each_cable_is_the_cheapest_that_carries_its_load():
    offer = np.array([[2.0, 10, 0], [9.0, 30, 0], [3.0, 20, 0]])
    loads, cables = size(np.array([1, 2, 3, 4]), np.ones(4), offer)
    assert loads.tolist() == [1, 2, 3, 4]
    assert cables.tolist() == [0, 0, 2, 1]
