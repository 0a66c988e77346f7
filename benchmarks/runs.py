"""Whole commands, by the clock on the wall. Run it on a quiet machine with two cores or more.

python benchmarks/runs.py commands    # `check`, and papers A and B with their PDFs
python benchmarks/runs.py jobs        # long searches with one job and with two
python benchmarks/runs.py genetic     # how often `genetic` finds a known optimum
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import windstudy
from windstudy.shipped import STUDIES

RISK_GRID = STUDIES / "risk-grid.yaml"
ROUNDS = 3
BEST_EXPECTED_NPV = 19.300e6  # of risk-grid: eight turbines in one line, with no wake loss


def seconds(*arguments: object) -> float:
    began = time.perf_counter()
    subprocess.run([sys.executable, *map(str, arguments)], check=True, capture_output=True)
    return time.perf_counter() - began


def command(*arguments: object) -> float:
    return seconds("-m", "windstudy", *arguments)


def commands(out: Path) -> None:
    command("run", RISK_GRID, "--out", out, "--format", "none")  # compiles the kernels
    peer = min(seconds("-c", "import numpy, pydantic") for _ in range(3))
    timed = {"`check` risk-grid": min(command("check", RISK_GRID) for _ in range(3))}
    for name in ("risk-grid", "risk-directions", "risk-likeliest"):
        timed[f"`run` {name}"] = command("run", STUDIES / f"{name}.yaml", "--out", out / name)
    print("| command | seconds | times Python's start with numpy and pydantic |\n|---|---:|---:|")
    for name, took in timed.items():
        print(f"| {name} | {took:.1f} | {took / peer:.0f} |")


def jobs(out: Path) -> None:
    """A shared machine's speed drifts from minute to minute, so one job and two take turns."""
    grid = out / "risk-grid.yaml"
    text = RISK_GRID.read_text("utf-8")
    grid.write_text(text.replace("{method: genetic}", "{method: genetic, effort: 16}"), "utf-8")

    def run(study: Path, count: int) -> float:
        return command("run", study, "--out", out / str(count), "--format", "none", "--jobs", count)

    print("| study | one job | two jobs | times as fast | in each round | equal |")
    for study in (grid, STUDIES / "investors.yaml", STUDIES / "horns-rev-concession.yaml"):
        run(study, 2)  # compiles the kernels
        rounds = [(run(study, 1), run(study, 2)) for _ in range(ROUNDS)]
        one, two = (f"{median(times):.0f}" for times in zip(*rounds, strict=True))
        gains = [alone / both for alone, both in rounds]
        each = ", ".join(f"{gain:.2f}" for gain in gains)
        same = len({(out / count / "results.json").read_bytes() for count in "12"}) == 1
        print(f"| {study.stem} | {one} | {two} | {median(gains):.2f} | {each} | {same} |")


def genetic(out: Path) -> None:
    study = windstudy.load(RISK_GRID)
    for seed in range(1, 11):
        results = windstudy.run(study, seed=seed)
        found = results.decisions[1].value or 0
        kinds = [results.designs[d.design or 0].turbines[0].type for d in results.decisions]
        reached = abs(found / BEST_EXPECTED_NPV - 1) < 1e-4
        print(f"seed {seed}: {found:,.0f}, optimum: {reached}; types: {kinds}")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (commands, jobs, genetic)}
    for name in sys.argv[1:] or parts:
        with tempfile.TemporaryDirectory() as scratch:
            parts[name](Path(scratch))
