"""Time `Evaluator.aep` beside PyWake, FLORIS and FOXES, on one thread. Linux and macOS.

    pip install -r benchmarks/requirements.txt
    python benchmarks/speed.py                      # the ratios to PyWake, and 100 scenarios
    python benchmarks/speed.py sizes                # time and memory at 10, 80 and 800 turbines
    python benchmarks/speed.py compile              # first use, with an empty cache

Times are CPU time. The tools take turns, so that a busy machine slows them alike.
"""

import os

os.environ.update({f"{name}_NUM_THREADS": "1" for name in ("NUMBA", "OMP", "OPENBLAS", "MKL")})

import argparse
import math
import resource
import signal
import subprocess
import sys
import tempfile
import time
from statistics import median

import numpy as np
from wake_cases import HEIGHT, TOOLS, TURBULENCE, Case, print_table, pywake_aep, windstudy_aep

# Horns Rev 1, from Gonzalez-Rodriguez et al. 2021, Table 1.
ROSE = [3.8, 4.3, 5.5, 8.3, 8.7, 6.7, 8.4, 10.5, 11.4, 12.2, 13.9, 6.1]
SCALE = [8.71, 9.36, 9.29, 10.27, 10.89, 10.49, 10.94, 11.23, 11.93, 11.94, 12.17, 10.31]
SHAPE = [2.08, 2.22, 2.41, 2.37, 2.51, 2.75, 2.61, 2.51, 2.33, 2.35, 2.58, 2.01]
CLIMATE = {
    "height": HEIGHT,
    "turbulence": TURBULENCE,
    "rose": ROSE,
    "weibull": {"scale": SCALE, "shape": SHAPE},
}
SHAPES = {10: (5, 2), 80: (10, 8), 800: (32, 25)}
MOST_MB = 4000  # left alone, PyWake passes 20 GB on 800 turbines
ROUNDS = {"jensen": 9, "gaussian": 5, "niayifar": 3, "turbopark": 2}


def horns_rev(model, count=80):
    """Horns Rev's lattice, with each turbine moved by up to 100 m each way; 360 × 22 flow cases."""
    row, place = np.indices(SHAPES[count]).reshape(2, -1)
    shake = np.random.default_rng(1).uniform(-100, 100, (2, count))
    x = 560 * (row + place * np.sin(np.radians(173))) + shake[0]
    y = 560 * place * np.cos(np.radians(173)) + shake[1]
    directions, speeds = np.arange(360.0), np.arange(3.5, 25)
    sector = np.round(directions / 30).astype(int) % 12
    share, scale, shape = (np.take(values, sector)[:, None] for values in (ROSE, SCALE, SHAPE))
    weights = share * -np.diff(np.exp(-((np.arange(3, 26) / scale) ** shape)))
    return Case(model, x, y, directions, speeds, weights / weights.sum())


def seconds(call, repeats=1):
    start = time.process_time()
    for _ in range(repeats):
        call()
    return (time.process_time() - start) / repeats


def in_turns(rounds, *calls):
    """The median time of each warm call, given with its repeats in a round."""
    times = [[seconds(*call) for call in calls] for _ in range(rounds)]
    return map(median, zip(*times, strict=True))


def ratio_row(model):
    case = horns_rev(model)
    table, weibull, peer = windstudy_aep(case), windstudy_aep(case, wind=CLIMATE), pywake_aep(case)
    difference = abs(table() / peer() - 1)
    weibull()
    ours, smooth, theirs = in_turns(ROUNDS[model], (table, 10), (weibull, 10), (peer, 1))
    figures = f"{theirs * 1e3:,.0f}", f"{ours * 1e3:.1f}", f"{theirs / ours:.0f}"
    return f"`{model}`", *figures, f"{difference:.0e}", f"{smooth * 1e3:.1f}"


def ratios():
    headings = "model", "PyWake, ms", "windstudy, ms", "ratio", "AEP differs by"
    print_table((*headings, "windstudy on the Weibull climate, ms"), map(ratio_row, ROUNDS))

    case = horns_rev("jensen")
    factors = np.linspace(0.9, 1.1, 100).tolist()
    listed = [{"probability": 0.01, "wind": {"speed_factor": factor}} for factor in factors]
    calls = [windstudy_aep(case, wind=CLIMATE, **more) for more in ({}, {"scenarios": listed})]
    for call in calls:
        call()
    one, hundred = in_turns(15, *((call, 10) for call in calls))
    row = f"{one * 1e3:.2f}", f"{hundred * 1e3:.2f}", f"{hundred / one:.2f}"
    print_table(("1 scenario, ms", "100 scenarios, ms", "ratio"), [row])


def in_own_process(tool, model, count, limit=300, **variables):
    """The figures that `one` prints."""
    command = [sys.executable, __file__, "one", tool, model, str(count), f"--limit={limit}"]
    printed = subprocess.check_output(command, env=os.environ | variables, text=True)
    return [float(figure) for figure in printed.split()[-4:]]


def peak_mb():
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (1e6 if sys.platform == "darwin" else 1e3)


def one(tool, model, count, limit):
    """Print the seconds of the first and of a later call, the MWh, and the process's peak MB."""

    def stop_at_a_limit(*_):
        spent = time.process_time() - start
        if spent > limit or peak_mb() > MOST_MB:
            signal.setitimer(signal.ITIMER_PROF, 0)
            print(spent, math.inf, math.nan, peak_mb())
            sys.exit()

    call, answers = TOOLS[tool](horns_rev(model, int(count))), []
    start = time.process_time()
    signal.signal(signal.SIGPROF, stop_at_a_limit)
    signal.setitimer(signal.ITIMER_PROF, 0.2, 0.2)
    times = [seconds(lambda: answers.append(call()))]
    signal.setitimer(signal.ITIMER_PROF, 0)
    if times[0] < 5:  # a slower call gains little from being warm
        repeats = math.ceil(0.2 / max(seconds(call), 0.001))
        times += [seconds(call, repeats) for _ in range(2 if repeats > 1 else 1)]
    print(times[0], min(times), answers[0], peak_mb())


def size_row(tool, model, limit):
    runs = {count: in_own_process(tool, model, count, limit) for count in SHAPES}
    cells = []
    for first, warm, _, peak in runs.values():
        taken = f"{warm:.3g} s" if warm > 1 else f"{warm * 1e3:.3g} ms"
        stopped = f"stopped at {first:.0f} s and {peak:,.0f} MB"
        cells.append(f"{taken}, {peak:,.0f} MB" if warm < math.inf else stopped)
    return f"{tool} `{model}`", *cells, f"{runs[80][2] / 1000:.2f}"


def sizes(limit):
    for model in ROUNDS:  # the compiler's own memory is no part of an evaluation
        in_own_process("windstudy", model, 10)
    runs = [("windstudy", model) for model in ROUNDS] + [(tool, "jensen") for tool in TOOLS][1:]
    headings = "tool", *(f"{count} turbines" for count in SHAPES), "GWh at 80"
    print_table(headings, (size_row(*run, limit) for run in runs))


def compile_row(model):
    with tempfile.TemporaryDirectory() as cache:
        runs = [in_own_process("windstudy", model, 10, NUMBA_CACHE_DIR=cache) for _ in range(2)]
    return f"`{model}`", *(f"{run[0]:.1f}" for run in runs)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("part", nargs="?", choices=("ratios", "sizes", "compile", "one"))
    parser.add_argument("case", nargs="*", help="for `one`: a tool, a model and a size")
    parser.add_argument("--limit", type=float, default=20, help="seconds for each tool and size")
    given = parser.parse_args()
    if given.part == "one":
        one(*given.case, given.limit)
    elif given.part == "sizes":
        sizes(given.limit)
    elif given.part == "compile":
        headings = "model", "first call, s", "first call of the next process, s"
        print_table(headings, map(compile_row, ROUNDS))
    else:
        ratios()


if __name__ == "__main__":
    main()
