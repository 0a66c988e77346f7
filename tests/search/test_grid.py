"""Expected values are derived by plain enumeration."""

from itertools import combinations, product

import numpy as np
import pytest

import windstudy
from tests.grids import every_rule, random_grid
from tests.support import mistakes_in, results_from, small, study_from

SQUARE = {"boundary": {"rectangle": [0, 0, 900, 900]}}


def values(results):
    return [decision.value for decision in results.decisions]


@pytest.mark.parametrize("seed", range(4))
def test_genetic_returns_the_exhaustive_optimum_under_every_rule(seed):
    exact = values(results_from(random_grid(seed, "exhaustive")))
    halved = {"optimizer": {"method": "genetic", "restarts": 2}}  # the first two of its four
    found = values(results_from(random_grid(seed, "genetic") | halved))
    assert found == pytest.approx(exact, rel=1e-9)


def test_auto_tries_every_design_of_a_small_grid():
    assert results_from(random_grid(0, "auto", cells=(3, 2))).optimization.exact


def test_exhaustive_equals_a_plain_loop_over_the_public_evaluator():
    written = random_grid(4, "exhaustive", cells=(3, 2)) | {"criterion": every_rule("aep")}
    del written["design"]["budget"]
    study = study_from(written)
    evaluator, (_, _, width, height) = windstudy.Evaluator(study), study.site.boundary[0].rectangle
    centres = list(product((np.arange(3) + 0.5) * width / 3, (np.arange(2) + 0.5) * height / 2))
    rows = [
        evaluator.aep(*zip(*places, strict=True), type=types)
        for count in (1, 2, 3)
        for places in combinations(centres, count)
        for types in product("TU", repeat=count)
        if all(
            np.hypot(*np.subtract(a, b)) >= (220 if "U" in (s, t) else 200)
            for (a, s), (b, t) in combinations(zip(places, types, strict=True), 2)
        )
    ]
    matrix, chances = np.array(rows), np.array([s.probability for s in study.scenarios])
    means = matrix @ chances
    spread = np.sqrt((matrix - means[:, None]) ** 2 @ chances) / means
    results = windstudy.run(study, jobs=1)
    found = {decision.rule: decision.value for decision in results.decisions}
    assert found["expected"] == pytest.approx(means.max())
    assert found["worst_case"] == pytest.approx(matrix.min(axis=1).max())
    assert found["regret"] == pytest.approx((matrix.max(axis=0) - matrix).max(axis=1).min())
    assert found["robust"] == pytest.approx(spread[means >= 0.95 * means.max()].min())
    (comparison,) = results.comparisons
    assert comparison.optima == pytest.approx(matrix.max(axis=0))
    assert comparison.perfect_information == pytest.approx(
        matrix.max(axis=0) @ chances - means.max()
    )


def test_a_space_too_large_to_enumerate_is_refused_with_its_size():
    design = {"kind": "grid", "cells": [8, 8], "count": 6}
    (mistake,) = mistakes_in(small(site=SQUARE, design=design, optimizer={"method": "exhaustive"}))
    assert "74,974,368 designs" in mistake.message


@pytest.mark.parametrize("method", ["genetic", "exhaustive", "anneal"])
def test_capacity_caps_the_farm(method):
    design = {"kind": "grid", "cells": [3, 3], "capacity": "7 MW"}
    results = results_from(
        small(site=SQUARE, design=design, optimizer={"method": method, "effort": 0.1})
    )
    assert results.designs[0].capacity == 6000


@pytest.mark.parametrize("method", ["genetic", "exhaustive"])
@pytest.mark.parametrize(
    ("limits", "words"),
    [
        ({"count": 5, "min_spacing": 500}, "the most that were placed is 4"),
        ({"count": 10}, "the most that were placed is 9"),
        ({"count": 3, "capacity": "5 MW"}, "`capacity`"),
        ({"capacity": "1 MW"}, "`capacity`"),
    ],
)
def test_where_nothing_is_feasible_the_results_say_why(method, limits, words):
    design = {"kind": "grid", "cells": [3, 3]} | limits
    (decision,) = results_from(
        small(site=SQUARE, design=design, optimizer={"method": method})
    ).decisions
    assert (decision.design, decision.value, decision.build) == (None, None, False)
    assert words in decision.reason


def test_evaluations_fix_the_work_of_a_search():
    design = {"kind": "grid", "cells": [6, 6], "count": 5}
    optimizer = {"method": "genetic", "evaluations": 400}
    results = results_from(small(site=SQUARE, design=design, optimizer=optimizer))
    assert 300 <= results.optimization.evaluations <= 400
