"""Is the layout that is made for a wake model the best one under it?

    python benchmarks/wake_layouts.py [--plant SYSTEM] [--only gain|cross] [--sites ...] [--jobs N]

`--plant` is ROWP_Irregular_System.yaml of the IEA Wind 740-10-MW reference plants. `gain` searches
its 74 turbines under `gaussian`, beside the published layout. `cross` makes a layout for each model
on each site, and scores it under the others. Times are wall clock, with the kernels compiled.
"""

import argparse
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from iea37 import loaded
from ruamel.yaml import YAML

import windstudy

MODELS = ("jensen", "gaussian", "niayifar", "turbopark")
STUDIES = Path(__file__).parent.parent / "studies"


def plant(system):
    """The study with its published layout."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "plant.yaml"
        command = [sys.executable, "-m", "windstudy", "import", system, "--out", path]
        subprocess.run(command, check=True, capture_output=True)
        return YAML(typ="safe").load(path)


def freed(study, count, spacing):
    return {**study, "design": {"kind": "free", "count": count, "min_spacing": spacing}}


def horns_rev():
    study = YAML(typ="safe").load(STUDIES / "horns-rev-free.yaml")
    return {**study, "wind": {**study["wind"], "turbulence": 0.07}, "references": []}


def made_up(boundary, rose, turbulence, turbine, count):
    wind = {"rose": rose, "weibull": {"scale": 8.5, "shape": 2.1}, "turbulence": turbulence}
    study = {"format": 1, "site": {"boundary": boundary}, "wind": wind, "turbines": [turbine]}
    return freed(study, count, "3 D")


def sites(system):
    ell = {"polygon": [[0, 0], [3000, 0], [3000, 1100], [1400, 1100], [1400, 2600], [0, 2600]]}
    parcels = [
        {"circle": {"centre": [0, 0], "radius": 1300}},
        {"rectangle": [1900, -400, 4300, 900]},
    ]
    westerly, valley = (
        [4, 4, 5, 6, 6, 6, 8, 13, 19, 15, 9, 5],
        [18, 12, 3, 2, 2, 8, 26, 14, 4, 3, 3, 5],
    )
    v80, iea = {"use": "vestas-v80-2.0", "hub_height": 80}, {"use": "iea-3.4", "hub_height": 110}
    return {
        **({"740-10": freed(plant(system), 74, "2 D")} if system else {}),
        "horns-rev": horns_rev(),
        "ell": made_up(ell, westerly, 0.11, v80, 24),
        "parcels": made_up(parcels, valley, 0.08, iea, 18),
    }


def under(study, model):
    return {**study, "wake": {"model": model}}


def searched(study, jobs):
    """The chosen layout's x and y, and the seconds that the run took."""
    study, start = loaded(study), time.perf_counter()
    results = windstudy.run(study, jobs=jobs)
    turbines = results.designs[results.decisions[0].design].turbines
    return np.transpose([(t.x, t.y) for t in turbines]), time.perf_counter() - start


def energies(study, layouts):
    evaluator = windstudy.Evaluator(loaded(study))
    return np.array([evaluator.aep(x, y)[0] for x, y in layouts])


def gain(system, seeds, jobs):
    published = under(plant(system), "gaussian")
    study = freed(published, 74, "2 D")
    before = windstudy.run(loaded(published), jobs=1).designs[0].expected.net_mwh
    searched({**study, "optimizer": {"effort": 0.001}}, jobs)  # compiles
    print("| Seed | Published, MWh | Found, MWh | Gain | Seconds |\n" + "|---:" * 5 + "|")
    for seed in seeds:
        layout, seconds = searched({**study, "seed": seed}, jobs)
        (after,) = energies(study, [layout])
        cells = f"{before:,.0f} | {after:,.0f} | {after / before - 1:+.2%} | {seconds:.0f}"
        print(f"| {seed} | {cells} |", flush=True)


def cross(studies, optimizer, jobs):
    print("The best layout made for another model, against the model's own:\n")
    print(f"| Site | {' | '.join(f'`{model}`' for model in MODELS)} |\n|---" + "|---:" * 4 + "|")
    for name, study in studies.items():
        layouts = [
            searched({**under(study, model), "optimizer": optimizer}, jobs)[0] for model in MODELS
        ]
        table = np.array([energies(under(study, model), layouts) for model in MODELS])
        rivals = [np.delete(row, own).max() / row[own] - 1 for own, row in enumerate(table)]
        print(f"| {name} | {' | '.join(f'{rival:+.3%}' for rival in rivals)} |", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--plant")
    parser.add_argument("--only", choices=["gain", "cross"])
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    parser.add_argument("--sites", nargs="+", choices=["740-10", "horns-rev", "ell", "parcels"])
    parser.add_argument("--jobs", type=int)
    parser.add_argument("--effort", type=float, default=1.0, help="for `cross`")
    parser.add_argument("--restarts", type=int, default=2, help="for `cross`")
    options = parser.parse_args()
    if options.plant and options.only != "cross":
        gain(options.plant, options.seeds, options.jobs)
        print()
    if options.only != "gain":
        known = sites(options.plant)
        chosen = {name: known[name] for name in known if name in (options.sites or known)}
        cross(chosen, {"effort": options.effort, "restarts": options.restarts}, options.jobs)


if __name__ == "__main__":
    main()
