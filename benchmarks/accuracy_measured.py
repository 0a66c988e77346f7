"""The wake models against measured wakes, with nothing fitted. Needs no peer.

    python benchmarks/accuracy_measured.py FOLDER

docs/accuracy.md gives the origin of each set. In FOLDER, each farm has a layout.csv with easting_m
and northing_m, and a file *power_ct.csv of speed, kW and Ct. The measurements are:

    hornsrev1/measured/Hornsrev1_WFdata_wd270_InnerRowMean.dat     its layout also has column, row
    lillgrund/measured/Lillgrund_WFdata_*.dat, and rows.csv        row, position, layout_index
    wakes/{anholt,ormonde,westermost_rough}/efficiency_by_sector.csv  direction, efficiency, hours
    wakes/wieringermeer/row_wd275.csv          layout_index, power_ratio
    wakes/smarteole/energy_ratio_SMV5.csv      direction, energy_ratio
    wakes/single_wakes/profiles.csv            case, speed, ct, turbulence_total, diameter_m, hub_m,
                                               distance_D, x_D, y_D, speed_ratio
"""

import argparse
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path

import numpy as np
from wake_cases import print_table

from windstudy.farm.curves import tabulated
from windstudy.farm.engine import WakeEngine
from windstudy.spec.site import Site
from windstudy.spec.wake import MODELS, Wake

MIXTURE = {"niayifar": 0.8, "turbopark": 0.2}
DIRECTIONS = np.arange(0, 360, 0.5)
NEAREST = 2.0  # diameters: no model is meant for the near wake


@dataclass(frozen=True)
class Farm:
    folder: str
    diameter: float
    hub_height: float
    speeds: tuple[float, ...]
    turbulence: float
    direction_sigma: float  # degrees: how unsure the measured direction is
    offshore: bool = True


HORNS_REV = Farm("hornsrev1", 80, 70, (8,), 0.07, 5.0)
LILLGRUND = Farm("lillgrund", 93, 65, (9,), 0.06, 3.3)
ANHOLT = Farm("wakes/anholt", 120, 81.6, (8, 9, 10), 0.06, 10.0)
ORMONDE = Farm("wakes/ormonde", 126, 100, (8, 9, 10), 0.06, 10.0)
WESTERMOST = Farm("wakes/westermost_rough", 154, 106, (8, 9, 10), 0.06, 10.0)
WIERINGERMEER = Farm("wakes/wieringermeer", 80, 80, (8.35,), 0.12, 2.5, offshore=False)
SMARTEOLE = Farm("wakes/smarteole", 82, 80, (6.5, 7.5, 8.5, 9.5, 10.5, 11.5), 0.11, 3.0, False)


def read_csv(path):
    return np.genfromtxt(path, delimiter=",", names=True, dtype=None, encoding="utf-8")


def turn(direction):
    return (DIRECTIONS - direction + 180) % 360 - 180


@cache
def efficiencies(folder, farm, model):
    """Power over free power by [turbine, direction], with the speeds equally likely."""
    layout = read_csv(folder / farm.folder / "layout.csv")
    table = np.loadtxt(
        next((folder / farm.folder).glob("*power_ct.csv")), delimiter=",", skiprows=1
    )
    curve, count, speeds = tabulated(*table.T), len(layout), np.array(farm.speeds, float)
    setting = farm.turbulence, [farm.diameter], [curve], DIRECTIONS, speeds
    engine = WakeEngine(Wake(model=model), Site(offshore=farm.offshore), *setting)
    alike = np.zeros(count, int), np.full(count, farm.hub_height), np.ones(count)
    loss = engine.loss_table(layout["easting_m"], layout["northing_m"], *alike, range(count), count)
    blur = np.exp(-0.5 * (turn(DIRECTIONS[:, None]) / farm.direction_sigma) ** 2)
    return (1 - loss.sum(axis=2) / curve.power(speeds).sum()) @ (blur / blur.sum(axis=0))


def in_bin(efficiency, direction, half_width=2.5):
    return efficiency[:, np.abs(turn(direction)) <= half_width].mean(axis=1)


# Each of these gives the model's values, the measured ones and their weights.


def lillgrund(folder, model):
    directions, measured, _ = np.loadtxt(folder / "lillgrund/measured/Lillgrund_WFdata_WFeff.dat").T
    farm = efficiencies(folder, LILLGRUND, model).mean(axis=0)
    return np.interp(directions, DIRECTIONS, farm, period=360), measured, None


def lillgrund_rows(folder, model):
    """Each waked turbine of four rows in two directions, over the first of its row."""
    efficiency, folder = efficiencies(folder, LILLGRUND, model), folder / "lillgrund/measured"
    places, ours, theirs = read_csv(folder / "rows.csv"), [], []
    for file in sorted(folder.glob("Lillgrund_WFdata_wd*_Row*.dat")):
        direction, row = file.stem.split("_")[-2:]
        measured = np.loadtxt(file)[:, 1]
        turbines = places["layout_index"][places["row"] == row][np.isfinite(measured)]
        power = in_bin(efficiency, float(direction.removeprefix("wd")))[turbines]
        ours += [*power[1:] / power[0]]
        theirs += [*measured[np.isfinite(measured)][1:]]
    return np.array(ours), np.array(theirs), None


def horns_rev_row(folder, model, farm=HORNS_REV):
    """The six inner rows in a west wind, over their first turbines."""
    layout = read_csv(folder / "hornsrev1/layout.csv")
    measured = np.loadtxt(folder / "hornsrev1/measured/Hornsrev1_WFdata_wd270_InnerRowMean.dat")
    inner = (layout["row"] >= 2) & (layout["row"] <= 7)
    power = in_bin(efficiencies(folder, farm, model), 270)
    line = np.array([power[inner & (layout["column"] == k)].mean() for k in range(1, 11)])
    return line[1:] / line[0], measured[1:, 1] / measured[0, 1], None


def by_sector(farm, folder, model):
    measured = read_csv(folder / farm.folder / "efficiency_by_sector.csv")
    efficiency = efficiencies(folder, farm, model)
    ours = [in_bin(efficiency, direction, 15).mean() for direction in measured["direction"]]
    return np.array(ours), measured["efficiency"], measured["hours"]


def wieringermeer(folder, model):
    measured = read_csv(folder / WIERINGERMEER.folder / "row_wd275.csv")
    power = in_bin(efficiencies(folder, WIERINGERMEER, model), 275, 3)[measured["layout_index"]]
    return power[1:] / power[0], measured["power_ratio"][1:], None


def smarteole(folder, model):
    measured = read_csv(folder / SMARTEOLE.folder / "energy_ratio_SMV5.csv")
    efficiency = efficiencies(folder, SMARTEOLE, model)
    ours = [in_bin(efficiency, direction, 1)[4] for direction in measured["direction"]]
    return np.array(ours), measured["energy_ratio"], None


def single_wakes(name, folder, model):
    """The speed at points at hub height, over the free speed."""
    points = read_csv(folder / "wakes/single_wakes/profiles.csv")
    points = points[np.char.startswith(points["case"], name) & (points["distance_D"] >= NEAREST)]
    ours = np.empty(len(points))
    for case in set(points["case"]):
        own = points["case"] == case
        first = points[own][0]
        rotor, hub, speed = (float(first[key]) for key in ("diameter_m", "hub_m", "speed"))
        curve = tabulated([1, 30], [1, 1], float(first["ct"]))
        streamwise = first["turbulence_total"] / 0.8
        setting = streamwise, [rotor, 0.01], [curve] * 2, np.zeros(1), np.array([speed])
        engine = WakeEngine(Wake(model=model), Site(), *setting)
        along, across = (rotor * points[key][own] for key in ("x_D", "y_D"))
        ours[own] = 1 - engine.single_wake(along, across, (0, hub), (1, hub), speed)[0]
    return ours, points["speed_ratio"], None


FARMS = {
    "Lillgrund": lillgrund,
    "its rows": lillgrund_rows,
    "Horns Rev row": horns_rev_row,
    "Anholt": partial(by_sector, ANHOLT),
    "Ormonde": partial(by_sector, ORMONDE),
    "Westermost Rough": partial(by_sector, WESTERMOST),
    "Wieringermeer row": wieringermeer,
    "Smarteole": smarteole,
}
OTHERS = {
    "Horns Rev row at 7°": partial(horns_rev_row, farm=replace(HORNS_REV, direction_sigma=7.0)),
    **{name: partial(single_wakes, name) for name in ("Wieringermeer", "Nibe", "Nordtank")},
}


def errors(compare, folder, weights):
    """Bias and RMS error in points, of the weighed mean of some models."""
    each = [compare(folder, model) for model in weights]
    _, measured, hours = each[0]
    error = 100 * (np.dot([*weights.values()], [ours for ours, *_ in each]) - measured)
    return np.average(error, weights=hours), np.sqrt(np.average(error**2, weights=hours))


def row(name, weights, sets, folder):
    found = [errors(compare, folder, weights) for compare in sets.values()]
    cells = [f"{bias:+.1f}, {rms:.1f}".replace("-", "−") for bias, rms in found]
    return name, *cells, *[f"{np.mean(found, axis=0)[1]:.1f}"] * (sets is FARMS)


def report(folder):
    rows = {f"`{model}`": {model: 1.0} for model in MODELS if model != "none"} | {"80/20": MIXTURE}
    for sets, last in ((FARMS, ["mean RMS"]), (OTHERS, [])):
        print_table(("", *sets, *last), (row(*one, sets, folder) for one in rows.items()))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    report(parser.parse_args().folder)
