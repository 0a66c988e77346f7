"""Whole studies with constraints: searches, warnings, mistakes and the report."""

import pytest

from tests.made_permits import LARGE, RATED, homes, layout, neighbour, permitted, problem_of
from tests.support import T, fixed, mistakes_in, results_from, study_from
from windstudy import warnings
from windstudy.analysis.looser_limits import gains, scatter_of
from windstudy.decision.goal import Goal
from windstudy.report.contents import document_of
from windstudy.report.sections import permit
from windstudy.results.results import Results, to_json
from windstudy.search.scorer import Found
from windstudy.search.stages import Search, Searched
from windstudy.search.trials import Trial
from windstudy.warnings import layouts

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


def with_gain(results, scatter, **eased):
    (noise,) = (each for each in results.permit.loosened if each.name == "Noise")
    own = {"loosened": (noise.model_copy(update={"exact": False, **eased}),), "scatter": scatter}
    changed = results.model_copy(update={"permit": results.permit.model_copy(update=own)})
    *_, paragraph, table = permit.section(changed).blocks
    return paragraph.text[0], table.rows[0][3:5]


def test_only_a_clear_gain_is_stated_as_one(quiet):
    said, row = with_gain(quiet, 100.0, gain=500.0, beyond_scatter=True)
    assert "improves the expected net energy by" in said
    assert row == ("Clear", 500.0)
    said, row = with_gain(quiet, 400.0, gain=500.0, beyond_scatter=False)
    assert "improves" not in said
    assert row == ("May be luck", 500.0)
    assert with_gain(quiet, 400.0, gain=0.0)[1] == ("None found", None)


@pytest.mark.parametrize(("ends", "clear"), [((0, 0), True), ((0, 1), False), ((0,), False)])
def test_a_gain_is_set_against_the_scatter_of_the_restarts(ends, clear):
    """Derived: a third turbine adds about a half, and the poor restart lacks one of two."""
    problem = problem_of(on_grid(constraints={"noise": {"limit": 60}}))
    two, one = layout((150, 150), (750, 750)), layout((150, 150))
    three, goal = layout((150, 150), (750, 750), (150, 750)), Goal("aep")

    def search(bests, trial=None):
        restarts = [Found((best,), 1, (), None, (), True, best) for best in bests]
        return Search(goal, bool(trial), "anneal", 1, len(bests), 1, None, (), restarts, trial)

    trial = search([three], Trial("constraints.noise", "Noise", "1 dB more", problem, goal))
    searched = Searched("anneal", [search([(two, one)[at] for at in ends])], False, True, (trial,))
    (eased,) = gains(problem, two, searched, scatter_of(problem, two, searched))
    assert (eased.turbines, eased.beyond_scatter) == (3, clear)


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
    assert list(layouts.before_search(study)) == []


def test_a_turbine_outside_the_boundary_draws_one_warning():
    results = results_from(permitted(design=fixed((0, 0), (0, 900)), site={"boundary": FIELD}))
    assert sum("boundary" in warning for warning in results.warnings) == 1


def test_the_clients_names_stand_in_warnings_and_tables():
    towers = [{"name": "WEA 7", "x": 0, "y": 0}, {"name": "WEA 9", "x": 900, "y": 0}]
    keys = {"site": homes((900, 700)), "neighbours": [neighbour((1200, 0))]}
    results = results_from(permitted(design={"kind": "fixed", "turbines": towers}, **keys))
    said = "those of Next door stand closer than 2.5 D, down to 2.3 D (turbine WEA 9)"
    assert any(said in warning for warning in results.warnings)
    tables = tables_of(results)
    assert "WEA 9" in tables["dwellings"].rows[0]
    assert [row[0] for row in tables["turbulence"].rows] == ["WEA 7", "WEA 9"]
    assert tables["permit-figures"].rows[-1].cells[1] == "Turbine WEA 9"


def test_two_constraints_that_clash_are_both_named():
    """Only the middle column is far enough from the dwellings, and its towers are 3 D apart."""
    site = {**homes((-300, 450), (1200, 450)), "boundary": SITE["boundary"]}
    design = {"count": 3, "min_spacing": "4 D"}
    given = on_grid(design, site=site, constraints={"noise": {"limit": 40}})
    (decision,) = results_from(given).decisions
    assert "without any one of `design.min_spacing` or `constraints.noise`" in decision.reason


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
