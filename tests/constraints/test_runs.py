"""Whole studies with constraints: searches, warnings, mistakes and the report."""

import pytest

from tests.made_permits import LARGE, RATED, homes, neighbour, permitted
from tests.support import T, fixed, mistakes_in, results_from, study_from
from windstudy import warnings
from windstudy.report.contents import document_of
from windstudy.report.sections import permit
from windstudy.results.results import Results, to_json

SITE = homes((-350, 500), (500, 1400), boundary={"rectangle": [0, 0, 900, 900]})
GRID = {"kind": "grid", "cells": [3, 3], "count": {"to": 4}}


def on_grid(design=None, **keys):
    return permitted(**{"site": SITE, "design": GRID | (design or {}), **keys})


def tables_of(results):
    return {table.key: table for table in document_of(results).tables}


@pytest.fixture(scope="module")
def quiet():
    return results_from(on_grid(constraints={"noise": {"limit": 41}}))


def test_the_gain_from_a_decibel_is_that_of_the_looser_study(quiet):
    """Derived: both grids are enumerated."""
    looser = results_from(on_grid(constraints={"noise": {"limit": 42}}))
    (eased,) = (each for each in quiet.permit.loosened if each.name == "Noise")
    assert eased.gain == pytest.approx(looser.decisions[0].value - quiet.decisions[0].value)
    assert eased.gain > 0
    assert max(d.noise for d in quiet.chosen[0].dwellings) <= 41


def test_the_report_renders_from_the_results_alone(quiet):
    again = Results.model_validate_json(to_json(quiet))
    assert {"permit-figures", "dwellings", "turbulence", "looser-limits"} <= tables_of(again).keys()
    assert permit.summary(again).startswith(
        "The layout meets the limit on noise. At worst, noise is"
    )


def test_the_constraint_to_blame_is_named():
    (decision,) = results_from(
        on_grid(constraints={"noise": {"limit": 25}, "oversail": False})
    ).decisions
    assert decision.design is None
    assert "Noise is to blame" in decision.reason


def test_one_type_gives_the_best_layout_of_each():
    """Derived: each type's own study."""
    design = {"one_type": True, "count": {"to": 3}, "min_spacing": "3 D"}
    results = results_from(on_grid(design, turbines=[RATED, LARGE]))
    for turbine, best in zip((RATED, LARGE), results.permit.by_type, strict=True):
        alone = results_from(on_grid(design, turbines=[turbine])).decisions[0].value
        assert results.designs[best.design].expected.net_mwh == pytest.approx(alone)
    assert "best-of-each-type" in tables_of(results)


def test_an_ellipse_is_written_back_with_its_direction():
    results = results_from(on_grid({"min_spacing": {"along": "5 D", "across": "3 D"}}))
    spacing = Results.model_validate_json(to_json(results)).study.design.min_spacing
    assert (str(spacing.along), str(spacing.across), spacing.direction) == ("5 D", "3 D", 240)


ROADS = {"lifetime": 20, "discount_rate": 0.06, "energy_price": 60, "road_price": 100}
FIELD = {"rectangle": [-500, -500, 1500, 500]}
POND = {"name": "Pond", "rectangle": [400, -100, 600, 100]}


@pytest.mark.parametrize(
    ("points", "keys", "said"),
    [
        ([(0, 0), (240, 0)], {}, "closer than 2.5 D, down to 2.4 D (turbines 1 and 2)"),
        (
            [(0, 0), (0, 480)],
            {"site": {"boundary": FIELD}},
            "the boundary, by up to 30 m (turbine 2)",
        ),
        (
            [(0, 0), (0, 600)],
            {"site": {"boundary": FIELD}},
            "by 100 m: inside the boundary. Outside it, or within its setback: turbine 2",
        ),
        ([(0, 0), (640, 0)], {"site": {"exclusions": POND}}, "over an exclusion, by up to 10 m"),
        ([(0, 4)], {"site": {"roads": [[[-900, 0], [900, 0]]]}}, "on an existing road (turbine 1)"),
        (
            [(0, 0), (1000, 0)],
            {"site": {"exclusions": POND}, "economics": ROADS, "turbines": [{**T, "price": 2e6}]},
            "cross exclusions (Pond)",
        ),
        (
            [(0, 0)],
            {"site": homes((0, 200)), "constraints": {"noise": {"limit": 40}}},
            "noise at H1",
        ),
        ([(0, 0)], {"neighbours": [neighbour((100, 0))]}, "by 30 m: spacing from neighbours"),
        (
            [(0, 0)],
            {"site": homes((0, 900)), "neighbours": [neighbour((2000, 0), turbine=T)]},
            "leaves out Next door",
        ),
    ],
)
def test_check_questions_a_given_layout_and_a_run_says_it_once(points, keys, said):
    given = permitted(design=fixed(*points), **keys)
    for found in (warnings.before_search(study_from(given)), results_from(given).warnings):
        assert sum(said in warning for warning in found) == 1


def test_a_sound_layout_draws_no_such_warning():
    road = [[-900, -300], [900, -300]]
    site = {"boundary": FIELD, "roads": [road], "exclusions": [POND, {"line": road, "setback": 60}]}
    keys = {"site": site, "economics": ROADS, "turbines": [{**T, "price": 2e6}]}
    study = study_from(permitted(design=fixed((0, 200), (0, 450)), **keys))
    assert list(warnings.layouts.before_search(study)) == []


def test_a_searched_layout_is_questioned_too():
    found = results_from(on_grid({"cells": [4, 1], "count": 4})).warnings
    assert any("closer than 2.5 D, down to 2.25 D" in warning for warning in found)


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"constraints": {"noise": {"limit": 40}}}, "needs dwellings"),
        (
            {"constraints": {"noise": True}, "site": homes((0, 900)), "turbines": [T]},
            "`sound_power` of 'T'",
        ),
        (
            {"constraints": {"flicker": True}, "site": homes((0, 900), location=None)},
            "place on the earth",
        ),
        ({"constraints": {"turbulence": True}, "wind": {"speed": 8}}, "ambient turbulence"),
        ({"constraints": {"max_slope": "10%"}}, "ground levels"),
        ({"constraints": {"oversail": False}, "design": None}, "needs a design with positions"),
        ({"design": fixed((0, 0)) | {"min_spacing": {"along": "5 D"}}}, "across"),
        (
            {"design": fixed((0, 0)) | {"min_spacing": {"along": "5 D", "across": 0}}},
            "cannot be flat",
        ),
    ],
)
def test_a_constraint_without_its_inputs_is_refused(keys, said):
    (mistake,) = mistakes_in(permitted(**keys))
    assert said in mistake.message
    assert mistake.line
