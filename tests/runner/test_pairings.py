"""Every wind source, design space and rule work together, or `check` says why not."""

import math
import shutil

import pytest

import windstudy
from tests.grids import every_rule
from tests.made_records import random_winds, times, winds
from tests.support import T, fixed, small, study_from
from windstudy.report.contents import document_of
from windstudy.report.render import render
from windstudy.results.results import Results, to_json
from windstudy.shipped import STUDIES
from windstudy.spec.rules import RULES

COARSE = {"resolution": {"direction": 15, "speed": 2}}
WINDS = {
    "speed": {"wind": {"speed": 8, **COARSE}},
    "weibull": {"wind": {"weibull": {"scale": 8, "shape": 2}, "rose": [10, 20, 30, 40], **COARSE}},
    "table": {
        "wind": {
            "table": {
                "directions": [0, 250],
                "speeds": [6, 9],
                "probability": [[0.1, 0.2], [0.3, 0.4]],
            }
        }
    },
    "file": {"wind": {"file": "mast.tab", **COARSE}, "uncertainty": {"speed": {"mast": "3%"}}},
    "listed": {
        "wind": {"weibull": {"scale": 8, "shape": 2}, **COARSE},
        "scenarios": [
            {"probability": 0.6},
            {"probability": 0.4, "wind": {"speed": 7}, "economics": {"investment_factor": 1.1}},
        ],
    },
    "intervals": {"wind": {"intervals": {"scale": [7, 8], "shape": 2}, **COARSE}},
    "record": {"wind": {"record": {"file": "mast.csv"}, **COARSE}},
}
ROWS = {"rows": 2, "per_row": {"from": 1, "to": 2}, "row_spacing": 300, "spacing": 300}
DESIGNS = {
    "fixed": fixed((100, 100), (500, 200)),
    "grid": {"kind": "grid", "cells": [2, 2], "count": {"to": 3}},
    "free": {"kind": "free", "count": {"from": 2, "to": 3}},
    "lattice": {
        "kind": "lattice",
        **ROWS,
        "orientation": [0, 45],
        "centre_x": 400,
        "centre_y": 400,
    },
    "mix": {"kind": "mix", "budget": "9 M"},
}
OBJECTIVES = ("npv", "aep", "lcoe", "irr")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("winds")
    shutil.copy(STUDIES / "data/from-files/mast.tab", folder)
    time = times("2001-01-01", "2004-01-01", 720)
    (folder / "mast.csv").write_text(winds(time, *random_winds(time)), "utf-8")
    return folder


def test_no_rule_is_left_out():
    assert {criterion["rule"] for criterion in every_rule("npv")} == set(RULES)


@pytest.mark.parametrize("design", DESIGNS)
@pytest.mark.parametrize("wind", WINDS)
def test_each_pairing_gives_a_report_or_a_reason(wind, design, folder):
    row, column = list(WINDS).index(wind), list(DESIGNS).index(design)
    criteria = every_rule(OBJECTIVES[(row + column) % 4])
    written = small(
        site={"boundary": {"rectangle": [0, 0, 800, 800]}, "shear_exponent": 0.1},
        turbines=[T | {"price": "2.5 M"}],
        economics={"discount_rate": "6%", "energy_price": 70, "other_investment": {"grid": "1 M"}},
        design=DESIGNS[design],
        optimizer={"evaluations": 200, "restarts": 1},
        **WINDS[wind],
    )
    try:
        study = study_from(written | {"criterion": criteria}, folder)
    except windstudy.StudyError as error:
        assert all(mistake.key[0] == "criterion" and mistake.fix for mistake in error.mistakes)
        refused = {mistake.key[1] for mistake in error.mistakes}
        criteria = [criterion for index, criterion in enumerate(criteria) if index not in refused]
        study = study_from(written | {"criterion": criteria}, folder)
    results = Results.model_validate_json(to_json(windstudy.run(study, jobs=1)))
    assert {decision.rule for decision in results.decisions} == {c["rule"] for c in criteria}
    assert all(math.isfinite(decision.value) for decision in results.decisions)
    assert document_of(results).tables
    if row == column + 2:  # drawing is slow, so each design space is drawn under one wind
        assert b"<svg" in render(results, ["html"]).files["report.html"]
