"""Every wind source, design space, constraint and criterion work together, or `check` says why."""

import math
import shutil

import numpy as np
import pytest

import windstudy
from tests.grids import every_rule
from tests.made_records import random_winds, times, winds
from tests.support import T, fixed, mistakes_in, small, study_from
from windstudy.report.contents import document_of
from windstudy.report.render import render
from windstudy.results.results import Results, to_json
from windstudy.shipped import STUDIES
from windstudy.spec.rules import RULES

COARSE = {"resolution": {"direction": 15, "speed": 2}}
MAP = {"height": 100, "position": [400, 400], "map": {"file": "speed.asc"}}
REFERENCE = {"file": "mast.csv", "period": "day", "sectors": 1}
MACHINE = T | {"sound_power": 104, "turbulence_class": "A"}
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
    "wrg": {"wind": {"file": "site.wrg", **COARSE}},
    "map": {"wind": {"weibull": {"scale": 8, "shape": 2}, **MAP, **COARSE}},
    "long-term": {
        "wind": {"record": {"file": "year.csv", "reference": REFERENCE}, **MAP, **COARSE}
    },
    "neighbour": {
        "wind": {"weibull": {"scale": 8, "shape": 2}, "turbulence": "9%", **COARSE},
        "wake": [
            {"model": "niayifar", "probability": 0.8},
            {"model": "jensen", "probability": 0.2},
        ],
        "neighbours": [
            {"name": "West", "probability": 0.6, "turbine": MACHINE, "design": fixed((-700, 400))}
        ],
    },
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
SITE = {"boundary": {"rectangle": [0, 0, 800, 800]}, "shear_exponent": 0.1}
ECONOMICS = {"discount_rate": "6%", "energy_price": 70, "other_investment": {"grid": "1 M"}}
PERMIT = {
    "noise": {"limit": 39},
    "flicker": {"hours": 60},
    "turbulence": {"allowance": "60%"},  # T keeps its full thrust up to cut-out
    "oversail": False,
    "max_slope": "9%",
}
GROUND = {
    "location": {"latitude": 52, "longitude": 10},
    "elevation": {"file": "ground.asc"},
    "dwellings": [{"name": "Mill", "point": [700, 1100]}],
}
FINANCE = {
    "contract": {"share": "50%", "price": 65, "years": 10},
    "export_limit": "3.5 MW",
    "tax": {"rate": "25%", "depreciation_years": 8},
    "debt": {"rate": "5%", "years": 12, "gearing": "70%", "cover": [{"dscr": 1.3}]},
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("winds")
    shutil.copy(STUDIES / "data/from-files/mast.tab", folder)
    time = times("2001-01-01", "2004-01-01", 720)
    speed, direction = random_winds(time)
    (folder / "mast.csv").write_text(winds(time, speed, direction), "utf-8")
    at_site = 1.05 * speed[-730:] + np.random.default_rng(2).normal(0, 0.3, 730)
    year = winds(time[-730:], at_site.clip(0).round(2), direction[-730:])
    (folder / "year.csv").write_text(year, "utf-8")
    x, y = np.meshgrid(*[np.arange(-800, 1601, 200)] * 2)
    head = "ncols 13\nnrows 13\nxllcenter -800\nyllcenter -800\ncellsize 200"
    ground = 100 + 0.02 * x + 0.15 * (y - 600).clip(0)
    for name, values in (("ground", ground), ("speed", 7 + x / 2000)):
        np.savetxt(folder / f"{name}.asc", values[::-1], "%.2f", header=head, comments="")
    points = [
        f"GridPoint {east:10.1f}{north:10.1f}{level:8.1f}100.0 8.00 2.000{400:15.4E}  4"
        + "".join(f"{share:4d}{80 + east // 200:4d}  200" for share in (100, 200, 300, 400))
        for east, north, level in zip(x.flat, y.flat, ground.flat, strict=True)
    ]
    (folder / "site.wrg").write_text("\n".join(["13 13 -800 -800 200", *points, ""]), "utf-8")
    return folder


def test_no_rule_is_left_out():
    assert {criterion["rule"] for criterion in every_rule("npv")} == set(RULES)


def accepted(written, folder):
    """The study without the criteria that are refused, or None if the pairing itself is."""
    try:
        return study_from(written, folder)
    except windstudy.StudyError as error:
        mistakes = error.mistakes
    assert all(mistake.fix for mistake in mistakes)
    refused = {mistake.key[1] for mistake in mistakes if mistake.key[0] == "criterion"}
    if not refused:
        assert all("mix" in mistake.message for mistake in mistakes), mistakes
        return None
    criteria = [c for index, c in enumerate(written["criterion"]) if index not in refused]
    return accepted(written | {"criterion": criteria}, folder)


def reported(study, drawn):
    results = Results.model_validate_json(to_json(windstudy.run(study, jobs=1)))
    assert {decision.rule for decision in results.decisions} == {c.rule for c in study.criterion}
    assert all(math.isfinite(decision.value) for decision in results.decisions)
    assert document_of(results).tables
    if drawn:
        assert b"<svg" in render(results, ["html"]).files["report.html"]
    return results


def pairing(wind, design, objectives):
    row, column = list(WINDS).index(wind), list(DESIGNS).index(design)
    return small(
        site=SITE,
        turbines=[T | {"price": "2.5 M"}],
        economics=ECONOMICS,
        design=DESIGNS[design],
        optimizer={"evaluations": 200, "restarts": 1},
        criterion=every_rule(objectives[(row + column) % len(objectives)]),
        **WINDS[wind],
    )


NEEDS_POSITIONS = ("wrg", "map", "long-term", "neighbour")


@pytest.mark.parametrize("design", DESIGNS)
@pytest.mark.parametrize("wind", WINDS)
def test_each_pairing_gives_a_report_or_a_reason(wind, design, folder):
    study = accepted(pairing(wind, design, OBJECTIVES), folder)
    assert (study is None) == (design == "mix" and wind in NEEDS_POSITIONS)
    if study:  # drawing is slow, so each design space is drawn under one wind
        reported(study, drawn=list(WINDS).index(wind) == list(DESIGNS).index(design) + 2)


@pytest.mark.slow
@pytest.mark.parametrize("design", DESIGNS)
@pytest.mark.parametrize("wind", WINDS)
def test_each_pairing_with_a_permit_and_a_loan(wind, design, folder):
    written = pairing(wind, design, ("equity_npv", "equity_irr"))
    written["economics"] = ECONOMICS | FINANCE
    if design != "mix":  # which has no positions, and takes the loan alone
        written["site"] = SITE | GROUND
        written["wind"] = {"turbulence": "9%"} | written["wind"]
        written |= {"turbines": [MACHINE | {"price": "2.5 M"}], "constraints": PERMIT}
    if wind == "wrg":
        assert "`wind.map`" in "".join(mistake.fix for mistake in mistakes_in(written, folder))
        del written["economics"]["export_limit"]
    study = accepted(written, folder)
    assert (study is None) == (design == "mix" and wind in NEEDS_POSITIONS)
    if study:
        results = reported(study, drawn=wind in NEEDS_POSITIONS)
        assert all(check.met for chosen in results.chosen for check in chosen.checks)
        assert all(chosen.debt > 0 for chosen in results.chosen)


@pytest.mark.parametrize("key", PERMIT)
def test_a_mix_refuses_a_constraint_that_needs_positions(key, folder):
    written = pairing("weibull", "mix", OBJECTIVES) | {"constraints": {key: PERMIT[key]}}
    (mistake,) = mistakes_in(written, folder)
    assert mistake.message == f"`{key}` needs a design with positions"
