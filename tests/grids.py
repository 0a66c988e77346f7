"""Seeded random grid studies that are small enough to enumerate."""

import numpy as np

from tests.support import T, small

TOLERANCES = {"aep": 2000, "npv": 1e6, "lcoe": 3, "irr": 0.02}
TOLERANCES |= {"equity_npv": 1e6, "equity_irr": 0.02}


def every_rule(objective):
    tolerance = TOLERANCES[objective]
    rules = [
        {"rule": "expected"},
        {"rule": "utility", "risk_tolerance": [tolerance, -tolerance]},
        {"rule": "worst_case"},
        {"rule": "cvar", "tail": 0.3},
        {"rule": "regret"},
        {"rule": "robust", "slack": 0.05},
    ]
    return [{"objective": objective} | rule for rule in rules]


def random_grid(seed, method, cells=(4, 3), most=3):
    rng = np.random.default_rng(seed)
    width, height = (rng.uniform(160, 300, 2) * cells).tolist()
    scenarios = [
        {
            "probability": chance,
            "wind": {
                "weibull": {"scale": rng.uniform(6, 9)},
                "rose": rng.dirichlet(np.full(12, 0.4)).tolist(),
            },
            "economics": {"energy_price": rng.uniform(50, 80)},
        }
        for chance in rng.dirichlet(np.full(3, 3.0)).tolist()
    ]
    light = {"speed": [3, 10, 25], "power": [0, 1500, 1500], "thrust": 0.75}
    return small(
        seed=seed,
        site={
            "boundary": {"rectangle": [0, 0, width, height]},
            "roads": [[[0, -100], [width, rng.uniform(-400, -100)]]],
            "soft_ground": {"rectangle": [0, 0, width / 2, height / 2], "surcharge": 0.5},
        },
        wind={"sector_spread": "centres", "weibull": {"shape": 2}},
        scenarios=scenarios,
        turbines=[
            T | {"price": rng.uniform(2.4e6, 3e6), "foundation_price": 2e5},
            T | {"name": "U", "diameter": 110, "curve": light, "price": rng.uniform(2.4e6, 3e6)},
        ],
        economics={"discount_rate": 0.06, "road_price": 150, "other_investment": {"grid": 2e6}},
        design={
            "kind": "grid",
            "cells": list(cells),
            "count": {"to": most},
            "min_spacing": "2 D",
            "budget": 2e6 + most * rng.uniform(2.8e6, 3.3e6),
        },
        optimizer={"method": method},
        criterion=every_rule(list(TOLERANCES)[seed % 4]),
    )
