"""Time a record of a million rows against pandas.read_csv, and a search on short and long records.

    pip install pandas
    python benchmarks/records.py

Each measurement runs in a process of its own. Memory is measured on Linux only.
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

YEARS = 20
TURBINES = 30


def write_study(folder, minutes):
    """Made-up wind with temperature and pressure."""
    rng = np.random.default_rng(1)
    stamps = np.arange(np.datetime64("2000", "m"), np.datetime64(str(2000 + YEARS), "m"), minutes)
    count = len(stamps)
    columns = (
        9 * rng.weibull(2, count),
        np.degrees(rng.vonmises(4, 1, count)) % 360,
        rng.normal(9, 6, count),
        rng.normal(1000, 9, count),
    )
    rows = zip(stamps.astype(str).tolist(), *(column.tolist() for column in columns), strict=True)
    with (folder / f"{minutes}.csv").open("w", encoding="utf-8") as file:
        file.write("time,speed,direction,temperature,pressure\n")
        file.writelines("{},{:.2f},{:.1f},{:.1f},{:.1f}\n".format(*row) for row in rows)
    study = {
        "format": 1,
        "wind": {"record": {"file": f"{minutes}.csv"}, "resolution": {"speed": 0.5}},
        "turbines": [{"use": "vestas-v80-2.0", "hub_height": 70}],
        "design": {"kind": "fixed", "turbines": [{"x": 0, "y": 0}]},
    }
    (folder / f"{minutes}.yaml").write_text(json.dumps(study), encoding="utf-8")
    return folder / f"{minutes}.yaml", count


def with_pandas(path):
    import pandas as pd

    start = time.process_time()
    pd.read_csv(path.with_suffix(".csv"), parse_dates=["time"])
    return {"read": time.process_time() - start, "memory": peak_megabytes()}


def with_windstudy(path):
    import windstudy
    from windstudy.analysis.resource import resource_results
    from windstudy.wind.record.years import yearly_climates

    start = time.process_time()
    study = windstudy.load(path)
    yearly_climates(study)
    figures = {"read": time.process_time() - start}
    resource_results(study)
    figures |= {"statistics": time.process_time() - start, "memory": peak_megabytes()}
    evaluator = windstudy.Evaluator(study)
    layouts = np.random.default_rng(1).uniform(0, 3000, (301, 2, TURBINES))
    evaluator.aep(*layouts[0])
    start = time.process_time()
    for x, y in layouts[1:]:
        evaluator.aep(x, y)
    return figures | {"evaluation": (time.process_time() - start) / 300}


def peak_megabytes():
    status = Path("/proc/self/status")
    if not status.exists():
        return float("nan")
    return int(status.read_text(encoding="utf-8").split("VmHWM:")[1].split()[0]) / 1000


def measure(tool, path):
    done = subprocess.run([sys.executable, __file__, tool, path], capture_output=True, check=True)
    return json.loads(done.stdout)


def main():
    print(
        "| rows | read and reduce, s | times pandas.read_csv | with all statistics, s "
        "| peak, MB | one evaluation, ms |\n|---|---|---|---|---|---|"
    )
    with tempfile.TemporaryDirectory() as scratch:
        for minutes in (360, 60, 10):
            path, count = write_study(Path(scratch), minutes)
            ours, peer = measure("windstudy", path), measure("pandas", path)
            print(
                f"| {count:,} | {ours['read']:.1f} | {ours['read'] / peer['read']:.1f} "
                f"| {ours['statistics']:.1f} | {ours['memory']:.0f} "
                f"| {1000 * ours['evaluation']:.1f} |"
            )


if __name__ == "__main__":
    if len(sys.argv) == 3:
        tools = {"windstudy": with_windstudy, "pandas": with_pandas}
        print(json.dumps(tools[sys.argv[1]](Path(sys.argv[2]))))
    else:
        main()
