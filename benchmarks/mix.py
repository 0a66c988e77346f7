"""Turbine mixes at a real size: the time that each kind of criterion takes, and its gap.

    python benchmarks/mix.py

Each case has 12 built-in types and 216 scenarios. Prices are drawn around each type's energy: the
narrower their spread, the more mixes are nearly best.
"""

import json
import tempfile
import time
from pathlib import Path

import numpy as np

import windstudy
from windstudy.readers.catalogue import catalogue

TYPES = 12
PRICE_OF_A_YEARLY_MWH = 900
SPREADS = (0.15, 0.01)
BUDGET = {"budget": 400e6}
PLAN = {"planned_energy": 400e3, "minimum_share": 0.9}
CASES = {
    "400 M, `aep`, `expected`, with the pointwise procedure": (BUDGET, {"objective": "aep"}),
    "400 M, `npv`, `expected`": (BUDGET, {}),
    "400 M, `npv`, `cvar`": (BUDGET, {"rule": "cvar"}),
    "400 M, `npv`, averse `utility`": (BUDGET, {"rule": "utility", "risk_tolerance": 1e8}),
    "400 M, `npv`, seeking `utility`": (BUDGET, {"rule": "utility", "risk_tolerance": -1e8}),
    "400 M, `npv`, `regret`": (BUDGET, {"rule": "regret"}),
    "400 M, `npv`, `robust`": (BUDGET, {"rule": "robust"}),
    "400 M, `lcoe`, `expected`": (BUDGET, {"objective": "lcoe"}),
    "400 GWh, `cvar`": (PLAN, {"objective": "aep", "rule": "cvar"}),
    "400 GWh, `expected`, with the pointwise procedure": (PLAN, {"objective": "aep"}),
}


def results_of(question: dict, criterion: dict, prices: np.ndarray):
    intervals = {
        "scale": {"from": 5.6, "to": 6.75, "points": 24},
        "shape": {"from": 1.6, "to": 1.8, "points": 9},
    }
    study = {
        "format": 1,
        "wind": {"intervals": intervals},
        "turbines": [{"use": n, "price": p} for n, p in zip(catalogue(), prices, strict=False)],
        "economics": {
            "discount_rate": 0.06,
            "energy_price": 110,
            "other_investment": {"grid": 5e6},
        },
        "design": {"kind": "mix", **question},
        "criterion": criterion,
    }
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "study.yaml")
        path.write_text(json.dumps(study), encoding="utf-8")
        return windstudy.run(windstudy.load(path), jobs=1)


def main() -> None:
    offers = results_of({"budget": 7e6}, {}, np.full(TYPES, 1e6)).mix.offers
    fair = PRICE_OF_A_YEARLY_MWH * np.array([offer.expected_mwh for offer in offers])
    print("| case | spread of prices | CPU seconds | value | gap |\n|---|---|---|---|---|")
    for name, (question, criterion) in CASES.items():
        for spread in SPREADS:
            shares = np.random.default_rng(1).uniform(1 - spread, 1 + spread, TYPES)
            began = time.process_time()
            (decision,) = results_of(question, criterion, np.round(fair * shares, -2)).decisions
            seconds = time.process_time() - began
            gap = "unknown" if decision.gap is None else f"{decision.gap:.2g}"
            print(
                f"| {name} | ±{spread * 100:g} % | {seconds:.1f} | {decision.value:.9g} | {gap} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
