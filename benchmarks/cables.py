"""The length of windstudy's cable tree beside that of OptiWindNet's heuristic router.

    pip install optiwindnet
    python benchmarks/cables.py

Both get the same turbines, substation and capacity, and one cable type, so both seek the least
length. OptiWindNet runs its default `EWRouter`, whose feeders may bend around other strings. Its
time includes the navigation mesh, which it builds for each new layout.
"""

import time
from importlib.metadata import version

import numpy as np
import shapely
from optiwindnet.api import WindFarmNetwork

from windstudy.economics.cables.routes import Routes, Siting, place_substation
from windstudy.economics.cables.tree import route_tree
from windstudy.farm.lattice import Parallelogram

CAPACITIES = (5, 8, 12, 16)  # turbines on a string


def horns_rev():
    return np.column_stack(Parallelogram(0, 0, 10, 8, 560, 560, 173, 83).positions())


def irregular(seed):
    """80 turbines at random on 7 km by 5 km, at least 400 m apart."""
    rng, points = np.random.default_rng(seed), []
    while len(points) < 80:
        point = rng.uniform(-1, 1, 2) * (3500, 2500)
        if all(np.hypot(*(point - other)) > 400 for other in points):
            points.append(point)
    return np.array(points)


def ours(turbines, substation, tariff):
    parents = route_tree(*turbines.T, np.ones(len(turbines)), substation, tariff)
    return Routes(np.vstack([turbines, substation]), parents)


def theirs(turbines, substation, capacity):
    network = WindFarmNetwork(capacity, turbinesC=turbines, substationsC=np.array([substation]))
    network.optimize()
    return network.length()


def timed(function, *arguments):
    start = time.process_time()
    return function(*arguments), time.process_time() - start


def crossings(routes):
    """Counted by shapely, not by the router's own test."""
    lines = np.array([shapely.LineString(routes.path(i)) for i in range(len(routes.parents))])
    return int(shapely.crosses(lines[:, None], lines).sum()) // 2


def compare(turbines, position, capacity):
    tariff = np.array([[capacity, 1.0, 0.0]])
    substation = place_substation(*turbines.T, np.ones(len(turbines)), tariff, Siting(position))
    routes, our_time = timed(ours, turbines, substation, tariff)
    length, their_time = timed(theirs, turbines, substation, capacity)
    return routes.lengths().sum(), length, crossings(routes), our_time, their_time


def main():
    cases = [("Horns Rev", horns_rev(), (1900.0, 2520.0))]
    cases += [(f"Irregular {seed}", irregular(seed), (3900.0, 1000.0)) for seed in (1, 2, 3)]
    compare(horns_rev(), None, 8)  # both compile on first use
    print(f"km of cable: windstudy / OptiWindNet {version('optiwindnet')} (difference)\n")
    print("| Layout | Substation |", " | ".join(f"{n} a string" for n in CAPACITIES), "|")
    print("|---|---|" + "---:|" * len(CAPACITIES))
    runs = []
    for name, turbines, outside in cases:
        for label, position in (("placed", None), ("outside", outside)):
            row = [compare(turbines, position, capacity) for capacity in CAPACITIES]
            cells = (f"{a / 1e3:.1f} / {b / 1e3:.1f} ({a / b - 1:+.1%})" for a, b, *_ in row)
            print(f"| {name} | {label} |", " | ".join(cells), "|")
            runs += row
    length, peer_length, crossed, seconds, peer_seconds = np.array(runs).T
    print(f"\nMean {np.mean(length / peer_length - 1):+.1%}; {crossed.sum():.0f} crossings.")
    print(
        f"Median {np.median(seconds) * 1e3:.1f} ms against {np.median(peer_seconds) * 1e3:.0f} ms."
    )


if __name__ == "__main__":
    main()
