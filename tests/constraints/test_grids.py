"""On a small grid, each search finds what enumeration finds, under each constraint."""

import pytest

from tests.made_permits import LARGE, RATED, hill, homes, neighbour, permitted
from tests.support import results_from

SITE = homes((-300, 500), (600, 1400), (1500, 300), boundary={"rectangle": [0, 0, 1200, 900]})
GRID = {"kind": "grid", "cells": [4, 3], "count": {"to": 6}}
POND = {"circle": {"centre": [1050, 680], "radius": 40}}
CASES = {
    "noise": {"constraints": {"noise": {"limit": 43}}},
    "flicker": {"constraints": {"flicker": {"hours": 60, "minutes": 70}}},
    "turbulence": {"constraints": {"turbulence": {"allowance": 0.08}}},
    "oversail": {"constraints": {"oversail": False}, "site": {**SITE, "exclusions": POND}},
    "slope": {"constraints": {"max_slope": 0.1}},
    "ellipse": {"design": {**GRID, "min_spacing": {"along": "8 D", "across": "3.5 D"}}},
    "neighbour": {
        "design": {**GRID, "min_spacing": "2.9 D"},
        "neighbours": [neighbour((1300, 850))],
    },
    "one type": {
        "design": {**GRID, "count": {"to": 3}, "capacity": 7000, "one_type": True},
        "turbines": [RATED, {**LARGE, "curve": {**RATED["curve"], "power": [0, 3000, 3000]}}],
    },
}
CASES["together"] = {
    "site": CASES["oversail"]["site"],
    "constraints": {
        k: v for case in CASES.values() for k, v in case.get("constraints", {}).items()
    },
}


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
def test_searches_find_the_enumerated_best(case, tmp_path, monkeypatch):
    """Derived. The best of the grid with nothing set is not allowed in any case."""
    monkeypatch.setattr("windstudy.search.stages.wants_trials", lambda study: False)
    keys = {"site": SITE, "design": GRID, **CASES[case]}
    keys["site"] = {**keys["site"], "elevation": hill(tmp_path, lambda x, y: x * x / 18_000)}

    def best(method, **more):
        given = permitted(**keys | more, optimizer={"method": method})
        return results_from(given, tmp_path).decisions[0].value

    exact = best("exhaustive")
    loose = {k: v for k, v in keys["design"].items() if k not in ("min_spacing", "one_type")}
    assert exact < best("exhaustive", constraints={}, design=loose)
    for method in ("anneal", "genetic"):
        assert best(method) == pytest.approx(exact, rel=1e-9), method
