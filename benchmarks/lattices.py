"""The lattice optimizers beside paper E's answer, and its scan beside a plain loop.

    python benchmarks/lattices.py [SEEDS]
    python benchmarks/lattices.py lease [SEEDS]     # 200 turbines, ranked on the surrogate

The study is studies/horns-rev-lattice.yaml with `count: 80`, the objective `aep` and no references.
Each run is one restart in one process; a study runs five by default. Every layout is scored at
0.25°. SEEDS is 5 unless given.
"""

import sys
import time
from pathlib import Path

import numpy as np
from wake_cases import load

import windstudy
from windstudy.analysis.lattice_scans import scan
from windstudy.decision.goal import goals_of
from windstudy.economics.appraisal import Appraiser
from windstudy.farm.engine import set_threads
from windstudy.farm.lattice import Parallelogram
from windstudy.farm.turning import TurningModel
from windstudy.readers.yaml_files import read_yaml
from windstudy.search.optimizers import method_for, optimizer
from windstudy.search.problem import Problem
from windstudy.search.scorer import Scorer
from windstudy.search.spaces.lattice import fixed_layout

STUDIES = Path(__file__).parent.parent / "studies"
PAPER = Parallelogram(0, 0, 16, 5, 560, 560, 71.05, 91.16)


def study(method="auto", direction=1.0):
    given = read_yaml(STUDIES / "horns-rev-lattice.yaml").data
    del given["references"], given["published"]
    given["design"]["count"] = 80
    given["wind"]["resolution"] = {"direction": direction}
    given |= {"criterion": {"objective": "aep"}, "optimizer": {"method": method}}
    return load(given)


def lease(seeds):
    spacing = {"from": "5 D", "to": "10 D"}
    design = {"kind": "lattice", "clip": True, "spacing": spacing, "row_spacing": spacing}
    design |= {"orientation": {"from": 0, "to": 180}, "angle": {"from": 60, "to": 120}}
    wind = {"height": 150, "turbulence": 0.06, "weibull": {"scale": 10.5, "shape": 2.2}}
    given = {
        "format": 1,
        "wind": wind | {"rose": [4, 4, 5, 6, 6, 6, 8, 13, 19, 15, 9, 5]},
        "turbines": [{"use": "iea-15", "hub_height": 150, "price": "20 M"}],
        "economics": {"discount_rate": "6%", "energy_price": 66},
        "site": {"offshore": True, "boundary": {"rectangle": [0, 0, "30 km", "20 km"]}},
        "wake": {"model": "turbopark"},
        "design": design | {"count": {"to": 200}},
    }
    problem = Problem(Appraiser(load(given)))
    print("| Seed | NPV, M | Lattices tried | Seconds | One on the engine, seconds |")
    print("|---|---:|---:|---:|---:|")
    for seed in range(1, seeds + 1):
        scorer, start = Scorer(problem, goals_of(problem.study)[0]), time.process_time()
        optimizer(method_for(problem)).search(problem, scorer, np.random.default_rng(seed), [])
        ended = time.process_time()
        problem.appraiser.outcomes([scorer.best])
        times = f"{ended - start:.0f} | {time.process_time() - ended:.2f}"
        print(f"| {seed} | {scorer.best_score / 1e6:,.1f} | {scorer.evaluations:,} | {times} |")


def searches(seeds):
    fine = windstudy.Evaluator(study(direction=0.25))
    paper = fine.aep(*PAPER.positions())[0]
    print(f"The paper's layout makes {paper / 1e3:.3f} GWh.\n")
    print("| Optimizer | Worst seed against the paper | Best seed | Seconds a restart |")
    print("|---|---:|---:|---:|")
    for method in ("evolutionary", "auto"):
        problem, gains = Problem(Appraiser(study(method))), []
        start = time.process_time()
        for seed in range(1, seeds + 1):
            scorer = Scorer(problem, goals_of(problem.study)[0])
            optimizer(method_for(problem)).search(problem, scorer, np.random.default_rng(seed), [])
            gains.append(fine.aep(scorer.best.x, scorer.best.y)[0] / paper - 1)
        seconds = (time.process_time() - start) / seeds
        print(f"| `{method}` | {min(gains):+.4%} | {max(gains):+.4%} | {seconds:.1f} |")


def full_scan():
    built = windstudy.load(STUDIES / "horns-rev-as-built.yaml")
    problem, layout = Problem(Appraiser(built)), fixed_layout(built, built.design)
    start = time.process_time()
    model = TurningModel(built, problem.appraiser.scenarios)
    found = scan(problem, model, layout, layout.lattice, "smooth")
    seconds, energy = time.process_time() - start, np.array(found.net_mwh)
    turn, column = np.unravel_index(energy.argmax(), energy.shape)

    share = energy[65, found.angles.index(91)] / energy.max()

    evaluator, start = windstudy.Evaluator(built), time.process_time()
    for orientation in range(180):
        evaluator.aep(*Parallelogram(0, 0, 10, 8, 560, 560, orientation, 90).positions())
    plain = (time.process_time() - start) * len(found.angles)
    print(
        f"\nThe scan of {energy.size:,} layouts takes {seconds:.2f} s; one by one it would take "
        f"{plain:.0f} s, going by 180 of them. It peaks at {turn}° and "
        f"{found.angles[column]:.0f}°. The paper's 65° and 91° give {share:.3%} of that."
    )


if __name__ == "__main__":
    set_threads(1)
    count = int(sys.argv[-1]) if sys.argv[-1].isdigit() else 5
    if "lease" in sys.argv:
        lease(count)
    else:
        searches(count)
        full_scan()
