"""Studies with a layout to search, for the optimizers' tests."""

import numpy as np

from tests.support import T, small, study_from
from windstudy.constraints import limits_of
from windstudy.decision.goal import goals_of
from windstudy.economics.appraisal import Appraiser
from windstudy.search.optimizers import optimizer
from windstudy.search.problem import Problem
from windstudy.search.scorer import Scorer

SMALL = {**T, "hub_height": [80, 100], "price": 2e6, "tower_price": 4e3, "foundation_price": 3e5}
LARGE = {
    "name": "L",
    "diameter": 130,
    "hub_height": 110,
    "curve": {"cubic": {"cut_in": 3, "rated_speed": 11, "cut_out": 25, "rated_power": 3000}},
    "price": 3.6e6,
    "foundation_price": 4e5,
}
LARGE["curve"]["thrust"] = "generic"
WIND = {
    "height": 80,
    "turbulence": 0.08,
    "weibull": {"scale": 8, "shape": 2},
    "rose": [2, 3, 5, 8, 12, 25, 30, 15],
    "resolution": {"direction": 5},
}
ECONOMICS = {"lifetime": 20, "discount_rate": 0.06, "energy_price": 60, "road_price": 150}
EAST, NORTH = 500_000, 6_100_000


def far_out(*points):
    return [[EAST + x, NORTH + y] for x, y in points]


# Concave, in two parts, with a hole and a setback, at UTM-sized coordinates.
AWKWARD = {
    "boundary": [
        {
            "polygon": far_out((0, 0), (1500, 0), (1500, 500), (600, 500), (600, 1400), (0, 1400)),
            "holes": [far_out((100, 800), (400, 800), (400, 1100), (100, 1100))],
        },
        {"circle": {"centre": far_out((1700, 1400))[0], "radius": 250}},
    ],
    "exclusions": [{"circle": {"centre": far_out((900, 100))[0], "radius": 20}, "setback": 180}],
    "soft_ground": [{"rectangle": [EAST, NORTH, EAST + 500, NORTH + 500], "surcharge": 0.6}],
    "roads": [far_out((-100, -50), (800, -80), (2000, -50))],
    "shear_exponent": 0.15,
}


def priced(**keys):
    """Two types on the awkward site, with roads and soft ground to pay for."""
    design = {"kind": "free", "count": {"to": 7}, "min_spacing": "3 D"}
    study = {"site": AWKWARD, "wind": WIND, "turbines": [SMALL, LARGE], "economics": ECONOMICS}
    return small(**{**study, "design": design, **keys})


def problem_from(given):
    return Problem(Appraiser(study_from(given)))


def searched(given, method="anneal", seed=1, starts=(), **settings):
    """The scorer, after one restart on the study's first goal."""
    problem = problem_from(given)
    scorer = Scorer(problem, goals_of(problem.study)[0], **settings)
    optimizer(method).search(problem, scorer, np.random.default_rng(seed), starts)
    return scorer


def broken_limits(scorer):
    """Those that any layout breaks which the search has put forward."""
    layouts = scorer.found().candidates
    outcomes = scorer.problem.appraiser.outcomes(layouts)
    return [
        limit
        for index, layout in enumerate(layouts)
        for limit in limits_of(scorer.problem.constraints, layout, outcomes.take([index]))
        if not limit.met
    ]
