import numpy as np
import pytest

from tests.made_sites import (
    ECONOMICS,
    LARGE,
    SMALL,
    broken_limits,
    priced,
    searched,
)
from tests.support import results_from, small
from tests.test_docs import blocks, data

both = pytest.mark.parametrize("method", ["anneal", "swarm"])
EVEN_WIND = {"speed": 8, "rose": [1 / 12] * 12, "sector_spread": "centres"}
WEST_WIND = {"speed": 8, "rose": {"W": 1}, "sector_spread": "centres"}


def square(side, wind=EVEN_WIND, **design):
    site = {"boundary": {"rectangle": [0, 0, side, side]}}
    return small(site=site, wind=wind, design={"kind": "free", **design})


@both
@pytest.mark.parametrize("limit", [{"budget": 15e6}, {"capacity": 13_000}, {"count": 8}])
def test_layouts_keep_every_limit_on_an_awkward_site(method, limit):
    scorer = searched(
        priced(design={"kind": "free", "min_spacing": "3 D", **limit}), method, effort=0.05
    )
    assert len(scorer.best) >= 4
    assert broken_limits(scorer) == []


@both
def test_turbines_step_out_of_each_others_wakes(method):
    """Derived: four in a row across the wind lose nothing, and each makes 1000 kW."""
    scorer = searched(square(700, WEST_WIND, count=4), method, effort=0.5)
    assert scorer.best_score == pytest.approx(4 * 8760)


def test_the_count_and_the_types_fill_the_capacity():
    """Derived: with no wakes, 7 MW is reached only by two of 2 MW and one of 3 MW."""
    design = {"kind": "free", "capacity": 7000}
    given = priced(design=design, wake={"model": "none"}, criterion={"objective": "aep"})
    best = searched(given, effort=0.2).best
    assert sorted(zip(best.types, best.hub_heights, strict=True)) == [(0, 100), (0, 100), (1, 110)]


def test_with_no_wakes_the_roads_are_as_short_as_they_can_be():
    """Derived: five turbines stand on the existing road, and off its soft stretch."""
    site = {
        "boundary": {"rectangle": [0, 0, 2000, 2000]},
        "roads": [[[0, 0], [2000, 0]]],
        "soft_ground": [{"rectangle": [0, 0, 900, 500], "surcharge": 0.5}],
        "shear_exponent": 0.15,
    }
    design = {"kind": "free", "count": 5}
    best = searched(priced(site=site, design=design, wake={"model": "none"}), effort=0.2).best
    assert best.y.max() < 1
    assert best.x.min() > 900


@both
def test_a_site_that_is_too_small_is_reported_with_the_most_that_were_placed(method):
    """Derived: at 200 m, a square of 220 m holds its corners and no more."""
    scorer = searched(square(220, count=30), method, effort=0.01)
    assert (scorer.best, scorer.most_placed) == (None, 4)


@both
def test_a_site_that_only_just_holds_the_count_is_filled(method):
    scorer = searched(square(400, count=9), method, effort=0.01)
    assert len(scorer.best) == 9
    assert broken_limits(scorer) == []


@both
def test_a_budget_too_small_for_the_count_gives_nothing(method):
    design = {"kind": "free", "count": 5, "budget": 9e6}
    scorer = searched(priced(design=design), method, effort=0.01)
    assert (scorer.best, scorer.most_placed) == (None, None)


@both
@pytest.mark.parametrize("allowance", [30, 1500])
def test_evaluations_fix_the_work_and_a_seed_the_answer(method, allowance):
    first, again = (searched(square(1500, count=6), method, allowance=allowance) for _ in range(2))
    assert 0.6 * allowance <= first.evaluations <= allowance
    assert first.best.key() == again.best.key()


@both
def test_a_start_is_never_lost(method):
    good = searched(square(900, count=8), effort=0.05)
    later = searched(square(900, count=8), method, seed=2, starts=[good.best], allowance=100)
    assert later.best_score >= good.best_score - 1e-6


def test_annealing_beats_the_swarm_and_both_beat_their_first_guess():
    annealed, swarmed = (
        searched(square(1200, count=12), m, effort=0.05) for m in ("anneal", "swarm")
    )
    first_guess = swarmed.found().history[0][1]
    assert annealed.best_score > swarmed.best_score > 1.02 * first_guess


def test_the_manuals_snippet_runs():
    """Derived: 12 MW is six turbines of 2 MW, and each one adds energy."""
    (snippet,) = blocks("docs/layouts.md", "yaml")
    (design,) = results_from(small(wind=EVEN_WIND, **data(snippet))).designs
    assert len(design.turbines) == 6


def risky_grid(seed, method):
    """A small grid under three unlike winds and prices, with an investor for every rule."""
    rng = np.random.default_rng(seed)

    def scenario(name):
        rose = rng.dirichlet(np.full(8, 0.4)).tolist()
        return {
            "name": name,
            "probability": 1 / 3,
            "wind": {"speed": rng.uniform(7, 11), "rose": rose},
            "economics": {"energy_price": rng.uniform(30, 70)},
        }

    objective, tolerance = [("npv", 1e6), ("lcoe", 2), ("irr", 0.02), ("aep", 2000)][seed % 4]
    rules = [
        {"rule": "expected"},
        {"rule": "utility", "risk_tolerance": [tolerance, -tolerance]},
        {"rule": "worst_case"},
        {"rule": "cvar", "tail": 0.5},
        {"rule": "regret"},
        {"rule": "robust", "slack": 0.1},
    ]
    return priced(
        site={
            "boundary": {"rectangle": [0, 0, 1000, 750]},
            "roads": [[[0, -30], [1000, -200]]],
            "shear_exponent": 0.15,
        },
        wind={"height": 80, "sector_spread": "centres"},
        scenarios=[scenario(name) for name in "abc"],
        turbines=[{**SMALL, "hub_height": 100}, LARGE],
        economics={**ECONOMICS, "other_investment": {"grid": 2e6}},
        design={
            "kind": "grid",
            "cells": [4, 3],
            "count": {"to": 4},
            "min_spacing": "2 D",
            "budget": 15e6,
        },
        optimizer={"method": method, "effort": 0.6, "restarts": 1},
        criterion=[{"name": rule["rule"], "objective": objective, **rule} for rule in rules],
    )


def test_on_a_small_grid_annealing_finds_the_exhaustive_optimum_under_every_rule():
    annealed, exhaustive = (
        [decision.value for decision in results_from(risky_grid(0, method)).decisions]
        for method in ("anneal", "exhaustive")
    )
    assert annealed == pytest.approx(exhaustive, rel=1e-9, abs=1e-9)
