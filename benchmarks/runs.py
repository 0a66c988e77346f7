"""Whole commands, by the clock on the wall. Run it on a quiet machine with two cores or more.

python benchmarks/runs.py commands    # `check`, and papers A and B with their PDFs
python benchmarks/runs.py jobs        # long searches with one job and with two
python benchmarks/runs.py genetic     # how often `genetic` finds a known optimum
python benchmarks/runs.py estimates [STUDY...]   # `check` against runs of these, or all examples
python benchmarks/runs.py interrupts [STUDY...]  # how soon Ctrl-C is heeded, all through a run
"""

import re
import signal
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
MOMENTS = 12
SECONDS_IN = {"s": 1, "min": 60, "h": 3600, "days": 86400}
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


def started(*arguments: object) -> subprocess.Popen[str]:
    words = [sys.executable, "-m", "windstudy", *map(str, arguments)]
    return subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)


def memory(process: int) -> float:
    """GB of a process and its children on Linux, with what they share counted once."""
    try:
        kilobytes = Path(f"/proc/{process}/smaps_rollup").read_text("ascii").split("Pss:")[1]
        lists = [
            file.read_text("ascii") for file in Path(f"/proc/{process}").glob("task/*/children")
        ]
    except (OSError, IndexError):
        return 0.0
    return int(kilobytes.split()[0]) * 1024e-9 + sum(map(memory, map(int, " ".join(lists).split())))


def estimates(out: Path, *studies: str) -> None:
    """A study that needs a kernel compiled is checked and run a second time."""
    print("| study | `check`, s | estimate, s | run, s | ratio | estimate, GB | run, GB |")
    for study in map(Path, studies or sorted(STUDIES.glob("*.yaml"))):
        for _ in range(2):
            began = time.perf_counter()
            said = started("check", study).communicate()[0]
            checked, peak = time.perf_counter(), 0.0
            with started("run", study, "--out", out / study.stem) as process:
                while process.poll() is None:
                    peak = max(peak, memory(process.pid))
                    time.sleep(0.25)
            took = time.perf_counter() - checked
            if "compiling" not in said:
                break
        ((count, unit, gigabytes),) = re.findall(r"about ([\d,]+) (\w+) .* ([\d.]+) GB", said)
        guess = int(count.replace(",", "")) * SECONDS_IN[unit]
        times = f"{checked - began:.1f} | {guess} | {took:.0f} | {guess / took:.2f}"
        print(f"| {study.stem} | {times} | {gigabytes} | {peak:.1f} |", flush=True)


def interrupts(out: Path, *studies: str) -> None:
    """A stopped search is concluded and rendered, so there it is heeded once results are saved."""
    print("| study | seconds until the results are saved or the program ends, from start to end |")
    for study in map(Path, studies or [STUDIES / "starter.yaml"]):
        whole = min(command("run", study, "--out", out / "whole") for _ in range(2))
        waits = []
        for moment in range(1, MOMENTS + 1):
            saved = out / f"{study.stem}-{moment}" / "results.json"
            with started("run", study, "--out", saved.parent) as process:
                time.sleep(whole * moment / (MOMENTS + 1))
                rendering, sent = saved.exists(), time.perf_counter()
                process.send_signal(signal.SIGINT)
                while process.poll() is None and (rendering or not saved.exists()):
                    time.sleep(0.02)
                waits.append(f"{time.perf_counter() - sent:.1f}")
                process.send_signal(signal.SIGINT)
        print(f"| {study.stem} | {', '.join(waits)} |", flush=True)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (commands, jobs, genetic, estimates, interrupts)}
    studies = [word for word in sys.argv[1:] if word not in parts]
    for name in [word for word in sys.argv[1:] if word in parts] or parts:
        with tempfile.TemporaryDirectory() as scratch:
            parts[name](Path(scratch), *studies)
