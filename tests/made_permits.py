"""Small studies with dwellings, sound powers and turbulence classes."""

import numpy as np

from tests.support import T, fixed, small, study_from
from windstudy.constraints.surroundings import Surroundings
from windstudy.economics.appraisal import Appraiser
from windstudy.farm.layout import Layout
from windstudy.search.problem import Problem

LOCATION = {"latitude": 52.8, "longitude": 17.3}
RATED = {**T, "sound_power": 105, "turbulence_class": "A"}
LARGE = {**RATED, "name": "L", "diameter": 130, "hub_height": 120, "sound_power": 107}
WIND = {"weibull": {"scale": 8, "shape": 2}, "turbulence": 0.12}
WESTERLY = {**WIND, "rose": [4, 4, 5, 6, 6, 6, 8, 13, 19, 15, 9, 5]}


def homes(*points, **site):
    dwellings = [{"name": f"H{at}", "point": point} for at, point in enumerate(points, 1)]
    return {"location": LOCATION, "dwellings": dwellings, **site}


def neighbour(*points, **keys):
    return {"name": "Next door", "turbine": LARGE, "design": fixed(*points), **keys}


def permitted(**keys):
    return small(**{"turbines": [RATED], "wind": WESTERLY, **keys})


def problem_of(given, folder=None):
    return Problem(Appraiser(study_from(given, folder)))


def surroundings(given, folder=None):
    return Surroundings(problem_of(given, folder).appraiser)


def constraint(problem, kind):
    return next(each for each in problem.constraints if isinstance(each, kind))


def layout(*points, height=100.0):
    x, y = np.array(points, dtype=float).T.copy()
    return Layout(x, y, np.zeros(len(x), np.int64), np.full(len(x), height))


def scattered(problem, count, seed, width=1500):
    rng, fleet = np.random.default_rng(seed), problem.fleet
    variants = rng.integers(len(fleet.variant_types), size=count)
    x, y = rng.uniform(0, width, (2, count))
    return Layout(x, y, fleet.variant_types[variants], fleet.variant_heights[variants])


def hill(folder, level):
    """`site.elevation` for ground at `level(x, y)`, from −2 to 4 km each way."""
    axis = np.arange(-2000, 4001, 100.0)
    rows = [" ".join(f"{level(x, y):.3f}" for x in axis) for y in axis[::-1]]
    head = f"ncols {len(axis)}\nnrows {len(axis)}\nxllcenter -2000\nyllcenter -2000\ncellsize 100\n"
    (folder / "ground.asc").write_text(head + "\n".join(rows) + "\n")
    return {"file": "ground.asc"}
