"""Compare the wake models with PyWake, with IEA Wind Task 37, and with measured wakes.

    pip install -r benchmarks/requirements.txt
    python benchmarks/accuracy.py [FOLDER]

FOLDER holds the measurements; accuracy_measured.py says which files.
"""

import argparse
from pathlib import Path

import accuracy_measured
import numpy as np
import yaml
from py_wake.examples.data.iea37 import iea37_path
from wake_cases import Case, load, print_table, pywake_power, study_keys, windstudy_aep

import windstudy
from windstudy.farm.energy import EnergyModel
from windstudy.farm.layout import Layout
from windstudy.wind.scenarios import scenarios

MACHINES = ("vestas-v80-2.0", "siemens-swt-93-2.3", "vestas-v112-3.0")
# Nearer than this, a V80's wake is narrower than a V112's rotor, and PyWake's overlap is wrong.
SPACING = 450
LAYOUTS, TURBINES = 10, 25


def random_case(model, rng):
    points = np.empty((0, 2))
    while len(points) < TURBINES:
        point = rng.uniform(0, 3200, 2)
        if (np.hypot(*(points - point).T) > SPACING).all():
            points = np.vstack([points, point])
    directions, speeds = np.sort(rng.uniform(0, 360, 72)), np.arange(3.5, 25)
    weights = rng.uniform(size=(72, 1)) * speeds * np.exp(-((speeds / 10) ** 2))
    types, heights = rng.integers(3, size=TURBINES), rng.uniform(65, 130, TURBINES)
    wind = directions, speeds, weights / weights.sum()
    return Case(model, *points.T, *wind, MACHINES, types, heights, shear_exponent=0.14)


def differences(case):
    """From PyWake: in AEP, and the most in the farm's power in any one flow case from 5 m/s up."""
    theirs = pywake_power(case)().sum(axis=0)
    aep = windstudy_aep(case)() / ((theirs * case.probability).sum() * 8.766)
    study = load(study_keys(case))
    model = EnergyModel(study, scenarios(study))
    layout = Layout(case.x.copy(), case.y.copy(), case.types, case.hub_heights)
    ours = model.free_power(layout) - model.loss_table(layout)[0]
    return abs(aep - 1), np.abs(ours / theirs - 1)[:, case.speeds >= 5].max()


def pywake_row(model):
    rng = np.random.default_rng(1)
    worst = np.max([differences(random_case(model, rng)) for _ in range(LAYOUTS)], axis=0)
    return f"`{model}`", *(f"{difference:.0e}" for difference in worst)


def iea37_definitions(name):
    return yaml.safe_load(Path(iea37_path, name).read_text("utf-8"))["definitions"]


def iea37_row(count):
    example = iea37_definitions(f"iea37-ex{count}.yaml")
    wind = iea37_definitions("iea37-windrose.yaml")["wind_inflow"]["properties"]
    curve = {"cut_in": 4, "rated_speed": 9.8, "cut_out": 25, "rated_power": 3350}
    study = {
        "format": 1,
        "title": "IEA Wind Task 37, case 1",
        "hours_per_year": 8760,
        "wind": {"speed": 9.8, "rose": wind["probability"]["default"], "sector_spread": "centres"},
        "turbines": [
            {"name": "T", "diameter": 130, "hub_height": 110, "curve": {"iea37_cubic": curve}}
        ],
        "wake": {"model": "iea37"},
        "design": {"kind": "fixed", "turbines": [{"x": 0, "y": 0}]},
    }
    positions = example["position"]["items"]
    ours = windstudy.Evaluator(load(study)).aep(positions["xc"], positions["yc"])[0]
    stated = example["plant_energy"]["properties"]["annual_energy_production"]["default"]
    return count, f"{stated:,.5f}", f"{ours:,.5f}", f"{abs(ours / stated - 1):.0e}"


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", nargs="?", type=Path, help="of the measurements")
    folder = parser.parse_args().folder
    headings = "model", "AEP", "farm power in the worst flow case"
    print_table(headings, map(pywake_row, ("jensen", "gaussian", "niayifar", "turbopark")))
    headings = "turbines", "stated MWh", "windstudy", "difference"
    print_table(headings, map(iea37_row, (16, 36, 64)))
    if folder:
        accuracy_measured.report(folder)


if __name__ == "__main__":
    main()
