"""Roads and cables go round the exclusions that block them. Every length is derived by hand."""

import math

import numpy as np
import pytest
import shapely

from tests.made_permits import layout, problem_of
from tests.support import T, fixed, results_from, small

LAKE = {"name": "Lake", "rectangle": [400, -300, 600, 100]}
ROUND_THE_LAKE = 2 * math.hypot(400, 100) + 200
ECONOMICS = {"lifetime": 20, "discount_rate": 0.06, "energy_price": 60, "road_price": 100}
CABLE = {"voltage": 33, "current": 600, "resistance": 0.06, "price": 300}


def priced(*points, economics=ECONOMICS, **site):
    return small(
        turbines=[{**T, "price": 2e6}], design=fixed(*points), site=site, economics=economics
    )


def road_length(*points, **site):
    costing = problem_of(priced(*points, **site)).appraiser.costing
    return costing.layout_quantities([layout((0, 2000)), layout(*points)]).road_lengths[1:].sum()


def blocking(shape, what="roads"):
    return [{**shape, "blocks": what}]


def test_a_road_goes_round_and_is_paid_for():
    straight, round_it = (
        results_from(priced((0, 0), (1000, 0), exclusions=blocking(LAKE, what)))
        for what in ("cables", "roads")
    )
    design = round_it.designs[0]
    assert design.road_length == pytest.approx(ROUND_THE_LAKE)
    assert [end for _, end in design.roads] == [(400, 100), (600, 100), (1000, 0)]
    assert design.investment - straight.designs[0].investment == pytest.approx(
        100 * (ROUND_THE_LAKE - 1000)
    )
    assert any("cross exclusions (Lake)" in warning for warning in straight.warnings)
    assert not any("cross exclusions" in warning for warning in round_it.warnings)


def test_round_a_circle_it_follows_two_tangents_and_an_arc():
    pond = {"circle": {"centre": [500, 0], "radius": 300}, "setback": 100}
    expected = 2 * 400 + 300 * (math.pi - 2 * math.acos(0.6))
    assert road_length((0, 0), (1000, 0), exclusions=blocking(pond)) == pytest.approx(
        expected, rel=1e-3
    )


def test_the_tree_changes_where_the_way_round_is_long():
    wall = {"rectangle": [190, -2000, 210, 500]}
    length = road_length((0, 0), (400, 0), (200, 600), exclusions=blocking(wall))
    assert length == pytest.approx(2 * math.hypot(200, 600))


def test_the_existing_road_is_reached_round_the_obstacle():
    site = {"exclusions": blocking(LAKE), "roads": [[[1000, -3000], [1000, 3000]]]}
    assert road_length((0, 0), **site) == pytest.approx(math.hypot(400, 100) + 600)


def test_a_finely_drawn_shore_is_kept_clear_of():
    turns = np.linspace(0, 2 * np.pi, 1500, endpoint=False)
    shore = np.column_stack([500 + 300 * np.cos(turns), 300 * np.sin(turns)])
    given = priced((0, 0), (1000, 0), exclusions=blocking({"polygon": shore.tolist()}))
    design = results_from(given).designs[0]
    assert not shapely.MultiLineString(design.roads).crosses(shapely.Polygon(shore))
    assert design.road_length == pytest.approx(800 + 300 * (math.pi - 2 * math.acos(0.6)), rel=2e-3)


def test_an_island_has_no_way_round():
    moat = {"name": "Moat", "rectangle": [700, -300, 1300, 300]}
    moat["holes"] = [[[800, -200], [1200, -200], [1200, 200], [800, 200]]]
    results = results_from(priced((0, 0), (1000, 0), exclusions=blocking(moat)))
    assert results.designs[0].road_length == 1000
    assert any("(Moat). They block roads, but there is no way" in w for w in results.warnings)


def test_array_and_export_cables_go_round():
    cables = {
        "catalogue": [CABLE],
        "substation": {"position": [1000, 0]},
        "export": {**CABLE, "landfall": [0, -200]},
    }
    economics = {**ECONOMICS, "road_price": 0, "electrical": "cables", "cables": cables}
    results = results_from(priced((0, 0), economics=economics, exclusions=blocking(LAKE, "cables")))
    network = results.designs[0].network
    assert network.segments[0].length == pytest.approx(ROUND_THE_LAKE)
    assert network.segments[0].price == pytest.approx(300 * ROUND_THE_LAKE)
    assert network.export.length == pytest.approx(500 + 200 + math.hypot(400, 100))
    assert not any("cross" in warning for warning in results.warnings)


def test_a_farm_round_a_wreck_has_no_cable_through_it():
    wreck = {"rectangle": [650, 150, 850, 1350]}
    points = [(500 * i, 500 * j) for i in range(5) for j in range(4)]
    cables = {"catalogue": [{**CABLE, "current": 200}]}
    economics = {**ECONOMICS, "road_price": 0, "electrical": "cables", "cables": cables}
    results = results_from(
        priced(*points, economics=economics, exclusions=blocking(wreck, "cables"))
    )
    paths = shapely.MultiLineString([s.path for s in results.designs[0].network.segments])
    assert not paths.intersects(shapely.box(651, 151, 849, 1349))
    assert not any("cross" in warning for warning in results.warnings)


@pytest.mark.parametrize(
    "shape", [{"circle": {"centre": [0, 0], "radius": 600}}, {"point": [0, 0], "setback": 600}]
)
@pytest.mark.parametrize("bearing", [0, 1, 47.3])
def test_towers_on_the_very_edge_are_joined_along_it(shape, bearing):
    """A search puts towers just there."""
    turn = math.radians(bearing)
    x, y = 600 * math.sin(turn), 600 * math.cos(turn)
    results = results_from(priced((x, y), (-x, -y), exclusions=blocking(shape)))
    assert results.designs[0].road_length == pytest.approx(600 * math.pi, rel=2e-3)
    assert not any("cross exclusions" in warning for warning in results.warnings)


def test_a_tower_inside_a_points_setback_has_no_way_out():
    nest = {"name": "Nest", "point": [0, 0], "setback": 300}
    results = results_from(priced((100, 50), (1000, 0), exclusions=blocking(nest)))
    assert any("(Nest). They block roads, but there is no way" in w for w in results.warnings)
