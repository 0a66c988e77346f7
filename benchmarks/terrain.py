"""What a wind that varies across the site costs, on one thread. Linux and macOS.

    python benchmarks/terrain.py            # `Evaluator.aep` on a grid, against a uniform site
    python benchmarks/terrain.py reading    # time and memory to load a .wrg of a million points

Times are CPU time.
"""

import itertools
import resource
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from speed import CLIMATE, ROSE, SCALE, SHAPE, horns_rev, in_turns
from wake_cases import HEIGHT, TURBULENCE, load, print_table, study_keys

import windstudy

MODELS = ("jensen", "gaussian", "niayifar", "turbopark")


def write_grid(path, side, step, corner=(-1000, -5000)):
    """Horns Rev's climate, with hills that move each sector's A by up to 15 % either way."""
    y = corner[1] + step * np.arange(side)
    with path.open("w") as file:
        print(side, side, *corner, step, file=file)
        for x in corner[0] + step * np.arange(side):
            hills = np.sin(x / 700 + np.arange(12)) * np.cos(y[:, None] / 900)
            scales = np.rint(10 * np.array(SCALE) * (1 + 0.15 * hills)).astype(int).tolist()
            sectors = "".join(
                f"{10 * f:4.0f}%4d{100 * k:5.0f}" for f, k in zip(ROSE, SHAPE, strict=True)
            )
            for north, own in zip(y, scales, strict=True):
                place = f"GridPoint {x:10.1f}{north:10.1f}{0:8d}{HEIGHT:5.1f}"
                print(f"{place}{10:5.2f}{2.4:6.3f}{800:15.4f} 12{sectors % tuple(own)}", file=file)


def moved(evaluator, case, calls):
    """A millimetre further at each call, so that nothing can be kept from the last."""
    return evaluator.aep(case.x + next(calls) / 1000, case.y)


def ratios(folder):
    write_grid(folder / "hills.wrg", 81, 100)
    file = {"file": str(folder / "hills.wrg")}
    uniform = CLIMATE | {"sector_spread": "uniform"}
    winds = uniform, file | {"turbulence": TURBULENCE}, uniform | {"map": file, "position": [0, 0]}
    rows = []
    for model, count in [(model, count) for model in MODELS for count in (10, 80)]:
        case, calls = horns_rev(model, count), []
        for wind in winds:
            evaluator = windstudy.Evaluator(load(study_keys(case) | {"wind": wind}))
            evaluator.aep(case.x, case.y)
            calls.append((partial(moved, evaluator, case, itertools.count()), 240 // count))
        flat, grid, mapped = in_turns(9, *calls)
        times = f"{flat * 1e3:.2f}", f"{grid / flat:.1f}", f"{mapped / flat:.1f}"
        rows.append((f"`{model}`", str(count), *times))
    print_table(("model", "turbines", "uniform, ms", "grid, ratio", "map, ratio"), rows)


def reading(folder):
    write_grid(folder / "large.wrg", 1000, 10)
    (folder / "study.yaml").write_text(
        "format: 1\nwind: {file: large.wrg}\n"
        "site: {boundary: {rectangle: [0, -4000, 8000, 4000]}}\n"
        f"turbines: [{{use: vestas-v80-2.0, hub_height: {HEIGHT}}}]\n"
        "design: {kind: free, count: 20, min_spacing: 3 D}\n"
    )
    subprocess.run([sys.executable, "-m", "windstudy", "check", folder / "study.yaml"], check=True)
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    megabytes = used.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    print(f"`windstudy check`: {used.ru_utime + used.ru_stime:.1f} s, {megabytes:,.0f} MB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        (reading if "reading" in sys.argv else ratios)(Path(scratch))
