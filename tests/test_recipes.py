"""The recipes of docs/architecture.md, as they stand. Values are derived or from enumeration."""

import itertools
import math
import sys
import types
from importlib import import_module

import numpy as np
import pytest

import windstudy
from tests.grids import random_grid
from tests.report.reading import text_of
from tests.support import T, results_from, small, study_from
from tests.test_docs import blocks
from windstudy.decision.goal import goals_of
from windstudy.decision.rules import score
from windstudy.decision.valuation import Valuation
from windstudy.economics.appraisal import Appraiser
from windstudy.spec.optimizer import SPACES

PAGE = "docs/architecture.md"
NAMES = ("rule", "cost line", "constraint", "optimizer", "reader", "wake model")
RECIPES = dict(
    zip(NAMES, zip(blocks(PAGE, "python"), blocks(PAGE, "text"), strict=True), strict=True)
)
DESIGNS = {
    "grid": {"kind": "grid", "cells": [3, 2], "count": {"to": 4}},
    "free": {"kind": "free", "count": {"to": 6}},
    "lattice": {
        "kind": "lattice",
        "rows": {"from": 1, "to": 2},
        "per_row": {"from": 1, "to": 3},
        "row_spacing": 230,
        "spacing": 230,
        "orientation": [0, 90],
    },
    "mix": {"kind": "mix", "budget": "25 M"},
}


def module_name(path):
    return path.removesuffix(".py").removesuffix("/__init__").replace("/", ".")


@pytest.fixture
def register(monkeypatch):
    def follow(recipe):
        source, line = RECIPES[recipe]
        module = types.ModuleType(module_name(source.split()[1]))
        exec(source, vars(module))
        monkeypatch.setitem(sys.modules, module.__name__, module)
        _, name, _, path = line.splitlines()[0].split()
        home = import_module(module_name(path))
        names, registry = vars(home) | vars(module), getattr(home, name)
        if isinstance(registry, dict):
            monkeypatch.setitem(registry, *eval(f"{{{line}}}", names).popitem())
        else:
            monkeypatch.setattr(home, name, (*registry, *eval(f"[{line}]", names)))

    return follow


def offered(recipe, kind, method):
    given = random_grid(1, method, cells=(3, 3))
    del given["site"]["soft_ground"], given["economics"]["road_price"]
    given["economics"]["other_investment"] = {}
    rule = "one_sigma" if recipe == "rule" else "expected"
    return given | {
        "design": DESIGNS[kind],
        "uncertainty": {"energy": {"power curve": "10%"}},
        "criterion": {"objective": "npv", "rule": rule},
        "optimizer": {"method": method, "effort": 1 if kind == "grid" else 0.05},
    }


def best_mix(study, recipe):
    counts = np.array(list(itertools.product(range(12), repeat=2))[1:], dtype=float)
    appraiser = Appraiser(study)
    outcomes = appraiser.outcomes(counts)
    allowed = outcomes.base_investment <= 25e6
    if recipe == "constraint":
        allowed &= counts @ [100**2, 110**2] * math.pi / 4 <= 25_000
    return score(goals_of(study)[0], Valuation(outcomes, appraiser))[allowed].max()


@pytest.mark.parametrize("kind", DESIGNS)
@pytest.mark.parametrize("recipe", NAMES[:3])
def test_every_optimizer_follows_it(recipe, kind, register):
    register(recipe)
    values = []
    for method in (method for method, kinds in SPACES.items() if kind in kinds):
        study = study_from(offered(recipe, kind, method))
        results = windstudy.run(study, jobs=1)
        (design,) = results.chosen
        assert all(check.met for check in design.checks)
        counts = design.counts or {n: [t.type for t in design.turbines].count(n) for n in "TU"}
        if recipe == "constraint":
            assert (counts["T"] * 100**2 + counts["U"] * 110**2) * math.pi / 4 <= 25_000
        if recipe == "cost line":
            (line,) = (cost for cost in design.costs if cost.name == "Transformers")
            assert line.amount == pytest.approx(3e6 * math.ceil(design.capacity / 5000))
        values.append(results.decisions[0].value)
    if kind in ("grid", "mix"):  # on a grid, `exhaustive` comes last
        best = best_mix(study, recipe) if kind == "mix" else values[-1]
        assert values == pytest.approx([best] * len(values), rel=1e-9)


def test_a_new_rule_sees_uncertainty_and_is_named_in_the_report(register):
    register("rule")
    given = small(uncertainty={"energy": {"curve": "12%"}, "yearly_energy": 0})
    results = results_from(given | {"criterion": {"rule": "one_sigma"}})
    assert results.decisions[0].value == pytest.approx(8760 * 0.88, rel=2e-4)
    assert "mean net energy less one σ" in text_of(results, "summary")


def test_a_new_optimizer_finds_the_best_of_a_tiny_grid(register):
    register("optimizer")
    given = random_grid(0, "exhaustive", cells=(2, 2), most=2) | {"criterion": {"objective": "aep"}}
    guessed = results_from(given | {"optimizer": {"method": "guessing"}})
    assert guessed.optimization.method == "guessing"
    assert guessed.decisions[0].value == pytest.approx(results_from(given).decisions[0].value)


def test_a_new_reader_is_found_by_its_suffix(register, tmp_path):
    register("reader")
    (tmp_path / "t.pairs").write_text("4 = 0\n12 = 2000\n25 = 2000\n", "utf-8")
    turbine = {"file": "t.pairs", "diameter": T["diameter"]}
    study = study_from(small(turbines=[turbine], design=None), tmp_path)
    assert study.turbines[0].curve.power == (0, 2000, 2000)


@pytest.mark.slow
def test_a_new_wake_model_scores_a_pair_and_steers_the_searches(register):
    register("wake model")
    wind = {"speed": 8, "rose": {"W": 1}, "sector_spread": "centres"}
    given = small(wind=wind, wake={"model": "parabolic"})
    speed = 8 * (1 - (1 - math.sqrt(0.2)) / 2)  # 500 m downwind, the wake is twice as wide
    pair = windstudy.Evaluator(study_from(given)).aep([0, 500], [0, 0])
    assert pair[0] == pytest.approx(8.76 * (1000 + 250 * (speed - 4)))
    site = {"boundary": {"rectangle": [0, 0, 900, 600]}}
    rows = DESIGNS["lattice"] | {"rows": 1, "per_row": 3}
    for design in ({"kind": "free", "count": 3}, rows):
        results = results_from(
            given | {"site": site, "design": design, "optimizer": {"effort": 0.05}}
        )
        assert results.decisions[0].value == pytest.approx(3 * 8760)  # clear of each other's wakes
    assert "Each wake is a parabola." in text_of(results, "appendix")
