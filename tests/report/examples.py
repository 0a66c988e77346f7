"""Results for every example study, with no search.

A search in float32 differs between machines and takes too long for a test. So the layouts that it
once found are kept in candidates/, and the tests decide among those with the exact evaluator.
After changing an example's site, turbines or design space, search again:

    python -m tests.report.examples NAME...
    pytest tests/report/test_golden.py --snapshot-update
"""

import json
import sys
from dataclasses import fields
from functools import cache
from pathlib import Path

import windstudy
from tests.support import conclude
from windstudy.farm.lattice import Parallelogram
from windstudy.runner.checkpoints import layout_from
from windstudy.shipped import STUDIES

NAMES = sorted(path.stem for path in STUDIES.glob("*.yaml"))
CANDIDATES = Path(__file__).parent / "candidates"
_LATTICE_KEYS = [field.name for field in fields(Parallelogram)]


def needs_search(study):
    design = study.design
    if design is not None and design.kind == "lattice":
        return design.needs_search(study.turbines)
    return design is not None and design.kind in ("grid", "free")


@cache
def example(name):
    study = windstudy.load(STUDIES / f"{name}.yaml")
    if not needs_search(study):
        return windstudy.run(study, jobs=1)
    lines = (CANDIDATES / f"{name}.jsonl").read_text("utf-8").splitlines()
    return conclude(study, [layout_from(json.loads(line)) for line in lines])


def save_candidates(name, results):
    types = [turbine.name for turbine in results.study.turbines]
    lines = []
    for design in (design for design in results.designs if design.eligible):
        lattice = design.lattice
        layout = {
            "x": [round(turbine.x, 4) for turbine in design.turbines],
            "y": [round(turbine.y, 4) for turbine in design.turbines],
            "types": [types.index(turbine.type) for turbine in design.turbines],
            "hub_heights": [turbine.hub_height for turbine in design.turbines],
            "lattice": lattice and {key: getattr(lattice, key) for key in _LATTICE_KEYS},
        }
        lines += [json.dumps(layout, separators=(",", ":")) + "\n"] * (not design.reference)
    (CANDIDATES / f"{name}.jsonl").write_text("".join(lines), "utf-8", newline="\n")


if __name__ == "__main__":
    for name in sys.argv[1:] or NAMES:
        study = windstudy.load(STUDIES / f"{name}.yaml")
        if needs_search(study):
            save_candidates(name, windstudy.run(study))
