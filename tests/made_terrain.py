"""A small hill, written in each format of wind resource, and a plain model of a farm on it."""

import math

import numpy as np
import tifffile

from tests.farm.wake_reference import lens
from tests.support import T, fixed, small

EAST, NORTH, STEP = 500_000, 6_100_000, 250
X, Y = EAST + STEP * np.arange(7.0), NORTH + STEP * np.arange(5.0)
POINTS = [(EAST + x, NORTH + y) for x, y in ((130, 480), (610, 530), (1120, 410), (700, 905))]
MAST = [EAST + 250, NORTH + 500]
BOUNDARY = {"rectangle": [X[0], Y[0], X[-1], Y[-1]]}
JENSEN = {"model": "jensen", "expansion": 0.075}


def climate(x, y, height=100):
    """f, A and k in four sectors. At a node each is a whole number of a .wrg's steps, and between
    nodes each is bilinear, so that this is also what interpolation must give."""
    i, j = (x - EAST) / STEP, (y - NORTH) / STEP
    frequency = np.array([0.1 + 0.01 * i, 0.2, 0.2 + 0.02 * j, 0.5 - 0.01 * i - 0.02 * j])
    scale = np.array([6 + 0.3 * j, 7 - 0.1 * i, 7.5 + 0.1 * i * j, 8 + 0.4 * i])
    shape = np.array([1.8, 2 + 0.05 * j, 2.2, 2.5 - 0.04 * i])
    return np.array([frequency, scale + math.log2(height / 100), shape])


def level(x, y):
    return 200 + 0.08 * (x - EAST) + 0.06 * (y - NORTH)


def line(x, y, height=100, name="GridPoint", values=None):
    sectors = (climate(x, y, height) if values is None else np.asarray(values)).T
    text = "".join(f"{1000 * f:4.0f}{10 * a:4.0f}{100 * k:5.0f}" for f, a, k in sectors)
    place = f"{name:10}{x:10.1f}{y:10.1f}{level(x, y):8.0f}{height:5.1f}"
    return f"{place}{8:5.2f}{2:6.3f}{400:15.4f}{len(sectors):3d}{text}"


def wrg_lines(height=100, x_fastest=False):
    nodes = [(x, y) for y in Y for x in X] if x_fastest else [(x, y) for x in X for y in Y]
    return [f"{len(X)} {len(Y)} {EAST} {NORTH} {STEP}", *(line(*node, height) for node in nodes)]


def written(folder, name, lines):
    (folder / name).write_text("\n".join(lines) + "\n")
    return name


def wrg(folder, height=100, name="hill.wrg"):
    return written(folder, name, wrg_lines(height))


def rsf(folder, points=POINTS, height=100, name="hill.rsf"):
    lines = [line(*point, height, f"WTG {n}") for n, point in enumerate(points, 1)]
    return written(folder, name, lines)


def at_nodes(function):
    return np.array([[function(x, y) for x in X] for y in Y])


def surfer(folder, name, values):
    head = ["DSAA", f"{len(X)} {len(Y)}", f"{X[0]} {X[-1]}", f"{Y[0]} {Y[-1]}", "0 1000"]
    return written(folder, name, head + [" ".join(f"{v:.7g}" for v in row) for row in values])


def grd_set(folder, heights=(100,)):
    (folder / "grids").mkdir()
    for height in heights:
        values = at_nodes(lambda x, y, height=height: climate(x, y, height))
        for part, title in enumerate(("Sector frequency", "Weibull-A", "Weibull-k")):
            for sector in range(4):
                name = f"Hill   Sector {sector + 1}   Height {height}m   {title}.grd"
                surfer(folder / "grids", name, values[:, :, part, sector])
    surfer(folder / "grids", "Hill   Sector All   Height 100m   Elevation.grd", at_nodes(level))
    return "grids"


def geotiff(folder, name, function, epsg=32632):
    keys = (1, 1, 0, 3, 1024, 0, 1, 1, 1025, 0, 1, 2, 3072, 0, 1, epsg)
    tags = [
        (33550, "d", 3, (STEP, STEP, 0.0)),
        (33922, "d", 6, (0.0, 0.0, 0.0, X[0], Y[-1], 0.0)),
        (34735, "H", len(keys), keys),
    ]
    tifffile.imwrite(folder / name, at_nodes(function)[::-1], extratags=tags)
    return name


def on_hill(file, points=POINTS, **keys):
    study = {"wind": {"file": file}, "wake": JENSEN, "design": fixed(*points)}
    return small(**study | keys)


def mast_wind(file):
    frequency, scale, shape = climate(*MAST).tolist()
    wind = {"rose": frequency, "weibull": {"scale": scale, "shape": shape}}
    return wind | {"sector_spread": "uniform", "position": MAST, "map": {"file": file}}


def mean_speeds(values):
    return values[1] * np.array([math.gamma(1 + 1 / k) for k in values[2]])


def power(speeds):
    return np.interp(speeds, T["curve"]["speed"], T["curve"]["power"], 0, 0)


def plain_energy(points, climates, factors=None):
    """Gross and net MWh of each T under Jensen's model, with every 0.05 m/s and every degree.

    `factors` by [turbine, sector] put all in the first climate, as a map does.
    """
    points, count = np.array(points, float), len(points)
    edges = np.arange(0, 45, 0.05)
    speeds, gross, net = edges[1:] - 0.025, np.zeros(count), np.zeros(count)
    means = np.array([mean_speeds(one) for one in climates])
    shares = means / means.max(axis=0) if factors is None else np.asarray(factors)
    for direction in range(360):
        towards = -np.array([math.sin(math.radians(direction)), math.cos(math.radians(direction))])
        along, across = points @ towards, points @ [towards[1], -towards[0]]
        for side in (-0.25, 0.25):
            sector = round((direction + side) / 90) % 4
            running = {}
            for own in np.argsort(along):
                free, squares = speeds * shares[own, sector], 0.0
                for other, thrust in running.items():
                    radius = 50 + 0.075 * (along[own] - along[other])
                    if along[own] - along[other] > 1e-6:
                        covered = lens(radius, 50, abs(across[own] - across[other]))
                        depth = (1 - np.sqrt(1 - thrust)) * (50 / radius) ** 2 * covered
                        squares += (depth * speeds * shares[other, sector]) ** 2
                waked = free - np.sqrt(squares)
                running[own] = 0.8 * ((waked >= 4) & (waked <= 25))
                often, scale, shape = climates[own if factors is None else 0][:, sector]
                scale /= shares[own, sector] if factors is None else 1
                weights = -np.diff(np.exp(-((edges / scale) ** shape))) * often / 180 * 8.76
                gross[own] += weights @ power(free)
                net[own] += weights @ power(waked)
    return gross, net
