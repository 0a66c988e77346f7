"""Layouts that no investor could tell apart are one design. All values are derived."""

import numpy as np
import pytest

from tests.made_records import study_of, times, winds
from tests.report.reading import text_of
from tests.support import T, conclude, small, study_from
from windstudy.analysis import alike
from windstudy.economics.appraisal import Appraiser
from windstudy.farm.layout import Layout
from windstudy.report.contents import document_of
from windstudy.report.sections import decisions
from windstudy.search.candidates import valued
from windstudy.search.problem import Problem

ECONOMICS = {"discount_rate": 0.06, "energy_price": 70, "road_price": 100}
SITE = {"boundary": {"rectangle": [0, 0, 3000, 3000]}, "roads": [[[0, 0], [3000, 0]]]}
NORTH, WEST = [1, 0, 0, 0], [0, 0, 0, 1]
CRITERIA = [
    {"name": "Developer"},
    {"name": "Lender", "rule": "worst_case"},
    {"name": "Fund", "rule": "utility", "risk_tolerance": [1e6, -1e6]},
]


def layout(*points):
    x, y = np.array(points, dtype=float).T
    return Layout(x, y, np.zeros(len(x), dtype=np.int64), np.full(len(x), 100.0))


def study(roses=(NORTH, NORTH), prices=(60, 80), **keys):
    scenarios = [
        {"probability": 1 / len(roses), "wind": {"rose": way}, "economics": {"energy_price": price}}
        for way, price in zip(roses, prices, strict=True)
    ]
    plain = {
        "site": SITE,
        "wind": {"speed": 8, "rose": NORTH, "sector_spread": "centres"},
        "turbines": [T | {"price": 3e6}],
        "economics": ECONOMICS,
        "scenarios": scenarios,
        "design": {"kind": "free", "count": {"to": 2}},
        "criterion": CRITERIA,
    }
    return study_from(small(**plain | keys))


def parts_of(results):
    return set(document_of(results).labels)


def test_layouts_that_differ_by_metres_are_one_design_and_the_pages_say_so(monkeypatch):
    """In one line with the wind, the best length of road depends a little on the price."""
    rivals = [layout((500, 0), (500, north)) for north in range(2000, 3000, 5)]
    economics = ECONOMICS | {"road_price": 300}
    close = study(prices=(69, 71), economics=economics), [*rivals, layout((500, 0))]
    with monkeypatch.context() as patch:
        patch.setattr(alike, "ALIKE", 0)
        assert len(conclude(*close).designs) >= 3
    results = conclude(*close)
    assert len(results.designs) == 1
    assert {decision.design for decision in results.decisions} == {0}
    assert "One design is the best found" in decisions.section(results).blocks[0].text
    assert "choices" in parts_of(results)
    assert not parts_of(results) & {"investors", "risk-return", "switches", "utility"}


def test_the_first_criterion_keeps_its_very_best():
    rivals = [layout((500, 0), (1500, metres)) for metres in (9, 3, 6)]
    (design,) = conclude(study(), rivals).designs
    assert max(turbine.y for turbine in design.turbines) == 3


def test_equal_means_stay_apart_where_the_scenarios_tell_them_apart():
    rivals = [layout((500, 500), (500, 1000)), layout((500, 500), (1000, 500))]
    economics = ECONOMICS | {"road_price": 0}
    results = conclude(study((NORTH, WEST), (70, 70), economics=economics), rivals)
    first, second = results.designs
    assert first.expected.npv == pytest.approx(second.expected.npv)
    assert {"investors", "scenario-optima", "utility"} <= parts_of(results)


def test_measured_years_do_not_tell_designs_apart(tmp_path):
    """One year's wind is from the north and the other's from the west, so each layout has one good
    year and one bad."""
    time = times("2001-01-01", "2003-01-01")
    record = winds(time, 8, np.where(time < np.datetime64("2002-01-01"), 0, 270))
    free = {"kind": "free", "count": 2}
    measured = study_of(tmp_path, record, site=SITE, turbines=[T], design=free)
    rivals = [layout((500, 500), (500, 1000)), layout((500, 500), (1000, 500))]
    problem = Problem(Appraiser(measured))
    pool = valued(problem, rivals)
    assert np.ptp(pool.view.values("aep")[:, 0]) > 100
    assert len(alike.without_alike(problem, pool).layouts) == 1


def test_no_design_is_shown_for_an_investor_who_would_build_nothing():
    """One turbine makes −4.5 or 1.5 M, and two −5.5 or 6.6 M. The most cautious prefer one to two,
    and none to either."""
    keys = {"prices": (20, 80), "economics": ECONOMICS | {"other_investment": {"grid": 3.5e6}}}
    rivals = [layout((500, 0), (1500, 0)), layout((500, 0))]
    alone = conclude(study(**keys, criterion=CRITERIA[:1]), rivals)
    assert [len(d.turbines) for d in alone.designs] == [2, 1]  # the best at a price of 20
    assert not alone.comparisons[0].switches
    named = conclude(study(**keys), rivals)
    assert len(named.comparisons[0].switches) == 1


@pytest.mark.parametrize(("north_price", "designs"), [(69.99, 1), (69, 2)])
def test_investors_share_a_design_that_only_unlisted_scenarios_tell_apart(north_price, designs):
    """Each layout is waked in half of the scenarios. The developer would rather lose energy at the
    lower price, and the lender at the higher: by under 2 k at 69.99, where 3 k counts."""
    rivals = [layout((500, 500), (500, 1000)), layout((500, 500), (1000, 500))]
    keys = {"economics": ECONOMICS | {"road_price": 0}, "criterion": CRITERIA[:2]}
    results = conclude(study((NORTH, WEST) * 7, (north_price, 70) * 7, **keys), rivals)
    assert len(results.designs) == designs
    assert [decision.design for decision in results.decisions] == [0, designs - 1]
    assert ("switches" in parts_of(results)) == (designs > 1)


def test_a_switch_says_how_much_better_a_design_left_out_is():
    """Turbines that are alike and unwaked make −1 or 5 M each, so the best count grows with the
    risk tolerance. Of eight counts the report has room for five."""
    rivals = [layout(*((400 * i, 0) for i in range(count))) for count in range(1, 9)]
    keys = {"design": {"kind": "free", "count": {"to": 8}}, "criterion": CRITERIA[:1]}
    results = conclude(study(prices=(20, 80), **keys), rivals)
    each = np.array(results.designs[0].by_scenario.npv) / 8
    counts, switches = np.arange(1, 9), results.comparisons[0].switches
    assert len(results.designs) == len(switches) + 1 == 5
    for switch in switches:
        tolerance = switch.risk_tolerance
        worth = -tolerance * np.log(np.exp(-np.outer(counts, each) / tolerance).mean(axis=1))
        own = worth[len(results.designs[switch.before].turbines) - 1]
        assert switch.missed_gain == pytest.approx(worth.max() - own, abs=1)
    most = max(switch.missed_gain for switch in switches) / 1e6
    assert f"another design that was tried is worth up to {most:.2f} M EUR more" in text_of(results)
