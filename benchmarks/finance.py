"""The CPU time of a run for `equity_npv`, as a ratio to that of the same study for `npv`.

    python benchmarks/finance.py [CASE ...]

The peer has no tax and no loan. The other has the costliest financing: carried losses, and a loan
sculpted on the P90, which needs each design's sensitivity to the wind speed. The wind has only
three directions, so that cheap wakes leave the money a large share of the time.
"""

import json
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import windstudy

ROUNDS = 3
ECONOMICS = {"discount_rate": 0.07, "energy_price": 75, "operating_cost": {"per_kw": 40}}
FINANCE = {
    "tax": {"rate": 0.25, "depreciation_years": 10, "losses": "carried"},
    "debt": {
        "rate": 0.05,
        "years": 15,
        "repayment": "sculpted",
        "gearing": 0.8,
        "cover": {"dscr": 1.3, "energy": "p90"},
    },
}
STUDY = {
    "format": 1,
    "site": {"boundary": {"rectangle": [0, 0, 2400, 2000]}},
    "wind": {
        "weibull": {"scale": 8.5, "shape": 2},
        "rose": {"SW": 0.3, "W": 0.5, "NW": 0.2},
        "sector_spread": "centres",
    },
    "scenarios": [{"probability": 1 / 3, "wind": {"speed_factor": f}} for f in (0.93, 1, 1.07)],
    "turbines": [
        {"use": "vestas-v80-2.0", "price": 2.4e6},
        {"use": "vestas-v112-3.0", "price": 4.4e6},
    ],
    "uncertainty": {"speed": {"mast": 0.03}, "price": 0.1, "investment": 0.05},
}
GRID = {"kind": "grid", "cells": [6, 5], "count": {"to": 12}}
LATTICE = {
    "kind": "lattice",
    "rows": 4,
    "per_row": 4,
    "spacing": {"from": 300, "to": 550},
    "row_spacing": {"from": 300, "to": 550},
    "orientation": {"from": 0, "to": 180},
}
CASES = {
    "exhaustive": {
        "design": GRID | {"cells": [4, 3], "count": {"to": 4}},
        "optimizer": {"method": "exhaustive"},
    },
    "genetic": {"design": GRID, "optimizer": {"method": "genetic", "evaluations": 2000}},
    "anneal": {"design": {"kind": "free", "count": {"to": 12}}, "optimizer": {"effort": 0.02}},
    "lattice": {"design": LATTICE, "turbines": STUDY["turbines"][:1], "optimizer": {"effort": 0.1}},
    "mix": {
        "site": {},
        "wind": {
            "intervals": {"scale": {"from": 7, "to": 8.5, "points": 8}, "shape": [1.8, 2, 2.2]}
        },
        "turbines": [
            {"use": name, "price": price}
            for name, price in (
                ("vestas-v80-2.0", 2.4e6),
                ("vestas-v112-3.0", 4.4e6),
                ("iea-3.4", 5.5e6),
                ("nrel-6", 9.4e6),
                ("iea-10", 14.6e6),
                ("iea-15", 22.5e6),
            )
        ],
        "design": {"kind": "mix", "budget": 400e6},
    },
}
RULES = {"expected": {}, "cvar": {"tail": 0.2}}


def seconds(keys: dict, rule: str, objective: str) -> float:
    economics = ECONOMICS | (FINANCE if objective == "equity_npv" else {})
    criterion = {"objective": objective, "rule": rule} | RULES[rule]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "study.yaml")
        written = STUDY | keys | {"economics": economics, "criterion": criterion}
        path.write_text(json.dumps(written), encoding="utf-8")
        study = windstudy.load(path)
    began = time.process_time()
    windstudy.run(study, jobs=1)
    return time.process_time() - began


def main() -> None:
    print("| search | rule | `npv`, CPU seconds | `equity_npv` | ratio |\n|---|---|---:|---:|---:|")
    for name in sys.argv[1:] or CASES:
        for rule in RULES:
            rounds = [
                [seconds(CASES[name], rule, objective) for objective in ("npv", "equity_npv")]
                for _ in range(ROUNDS)  # the median leaves out the first, which loads kernels
            ]
            plain, financed = map(median, zip(*rounds, strict=True))
            row = f"| {name} | {rule} | {plain:.2f} | {financed:.2f} | {financed / plain:.2f} |"
            print(row, flush=True)


if __name__ == "__main__":
    main()
