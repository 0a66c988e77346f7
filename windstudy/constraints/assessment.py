"""Noise, shadow flicker and effective turbulence of one layout, as they are reported and checked.

These follow the methods' equations line by line. No search calls them.
"""

from collections.abc import Iterable, Iterator

import numpy as np

from windstudy.arrays import Bools, Floats
from windstudy.constraints.surroundings import (
    ABSORPTION,
    EAR_HEIGHT,
    WAKE_HALF_WIDTH,
    WAKE_REACH,
    WINDOW_HEIGHT,
    Surroundings,
)
from windstudy.farm.layout import Layout
from windstudy.wind.sun import DAYS, MINUTES_A_DAY

_SUN_BELOW = (0.1, 0.2, 0.4, 0.8, np.inf)  # tangents: a far rotor hides only a low sun


def noise_levels(around: Surroundings, layout: Layout, x: Floats, y: Floats) -> Floats:
    """dB(A) at each point, downwind of every turbine (ISO 9613-2:1996, the general method)."""
    sources, factor = around.with_neighbours(layout), around.noise.ground
    ears = around.ground.levels(x, y) + EAR_HEIGHT
    hubs = around.ground.levels(sources.x, sources.y) + sources.hub_heights
    total = np.zeros(len(x))
    for i, height in enumerate(sources.hub_heights.tolist()):
        level = np.maximum(np.hypot(x - sources.x[i], y - sources.y[i]), 1e-3)
        slant = np.maximum(np.hypot(level, hubs[i] - ears), 1.0)[:, None]
        q = np.maximum(1 - 30 * (height + EAR_HEIGHT) / level, 0)[:, None]
        middle = -3 * q * np.array([1, *[1 - factor] * 7])
        ground = _near(height, level, factor) + _near(EAR_HEIGHT, level, factor) + middle
        lost = 20 * np.log10(slant) + 11 + ABSORPTION * slant / 1000 + ground
        total += (10 ** ((around.sound_powers[sources.types[i]] - lost) / 10)).sum(axis=1)
    return 10 * np.log10(np.maximum(total, 1e-30))


def _near(h: float, level: Floats, factor: float) -> Floats:
    """The ground's attenuation near a source or a receiver at height h, by [point, band]."""
    e = 1 - np.exp(-level / 50)
    r = np.zeros((len(level), 8))
    r[:, 0] = -1.5
    r[:, 1] = 3 * e * np.exp(-0.12 * (h - 5) ** 2)
    r[:, 1] += 5.7 * np.exp(-0.09 * h**2) * (1 - np.exp(-2.8e-6 * level**2))
    r[:, 2] = 8.6 * e * np.exp(-0.09 * h**2)
    r[:, 3] = 14 * e * np.exp(-0.46 * h**2)
    r[:, 4] = 5 * e * np.exp(-0.9 * h**2)
    return -1.5 + factor * (1.5 + r)


def shaded_minutes(
    around: Surroundings, layout: Layout, dwellings: Iterable[int]
) -> Iterator[Bools]:
    """For each of these, by [day, minute]: under a clear sky, with rotors that face the sun."""
    sun = around.sun
    azimuths = (sun.azimuths + np.radians(around.study.loaded.north)) % (2 * np.pi)
    order = np.argsort(azimuths)
    skies = []  # each is in order of azimuth, so that a rotor's part of it is one slice
    for highest in _SUN_BELOW:
        kept = order[sun.rises[order] <= highest]
        own = azimuths[kept]
        skies.append((own, np.sin(own), np.cos(own), sun.rises[kept], sun.minutes[kept]))
    radii = around.diameters[layout.types] / 2
    reaches = np.array([around.flicker.reach.metres(2 * radius) for radius in radii])
    hubs = around.ground.levels(layout.x, layout.y) + layout.hub_heights
    for x, y, level in ((around.x[at], around.y[at], around.levels[at]) for at in dwellings):
        shaded = np.zeros(DAYS * MINUTES_A_DAY, dtype=bool)
        east, north, up = layout.x - x, layout.y - y, hubs - level - WINDOW_HEIGHT
        for i in np.flatnonzero(np.hypot(east, north) <= reaches + 1e-6):
            dx, dy, dz, radius = east[i], north[i], up[i], radii[i]
            nearest = np.sqrt(max(dx**2 + dy**2 - radius**2, 1e-12))
            sky = skies[np.searchsorted(_SUN_BELOW, (dz + radius) / nearest)]
            half = np.arctan2(radius, nearest) + 1e-6
            sides = np.arctan2(dx, dy) + 2 * np.pi * np.array([[0], [1]]) + [-half, half]
            for first, last in np.searchsorted(sky[0], sides):
                _, sines, cosines, rises, minutes = (each[first:last] for each in sky)
                a, c = dx * sines + dy * cosines, dx * cosines - dy * sines
                shaded[minutes[(a > 0) & (c**2 + (dz - a * rises) ** 2 <= radius**2)]] = True
        yield shaded.reshape(DAYS, MINUTES_A_DAY)


def flicker_times(around: Surroundings, layout: Layout) -> tuple[Floats, Floats]:
    """By dwelling: hours a year, and the minutes of the longest day."""
    each = shaded_minutes(around, layout, range(len(around.x)))
    days = np.array([np.count_nonzero(shaded, axis=1) for shaded in each])
    return days.sum(axis=1) / 60, days.max(axis=1).astype(float)


def turbulence_ratios(around: Surroundings, layout: Layout) -> Floats:
    """Each turbine's effective turbulence over its class's, at the worst speed (Frandsen)."""
    sources, m = around.with_neighbours(layout), around.turbulence.wohler
    ratios = np.empty(len(layout))
    for i, (kind, height) in enumerate(zip(layout.types, layout.hub_heights.tolist(), strict=True)):
        speeds = around.speeds(kind)
        rose = around.rose_at(layout.x[i], layout.y[i], height, speeds)
        dx, dy = sources.x - layout.x[i], sources.y - layout.y[i]
        metres, bearings = np.hypot(dx, dy), np.degrees(np.arctan2(dx, dy))
        diameters = metres / around.diameters[sources.types]
        near = [
            j for j in np.argsort(metres, kind="stable") if j != i and diameters[j] <= WAKE_REACH
        ]
        # Between these cuts, neither the wind's likelihood nor the turbine upwind changes.
        starts = rose.bearings - rose.width / 2
        wakes = bearings[near] + [[-WAKE_HALF_WIDTH], [WAKE_HALF_WIDTH]]
        cuts = np.unique(np.concatenate([[0], starts, starts + rose.width, *wakes]) % 360)
        arcs = np.diff(cuts, append=360)
        middles = cuts + arcs / 2
        within = (middles[:, None] - starts) % 360 < rose.width
        likelihood = within @ rose.shares * (arcs / rose.width)[:, None]
        ambient = around.ambient_sigma(speeds, height)
        sigma = np.tile(ambient, (len(cuts), 1))
        for j in reversed(near):  # so that the nearest has the last word
            root = np.sqrt(around.curves[sources.types[j]].thrust(speeds))
            added = speeds * root / np.maximum(1.5 * root + 0.8 * diameters[j], 1e-12)
            behind = np.abs((middles - bearings[j] + 180) % 360 - 180) <= WAKE_HALF_WIDTH
            sigma[behind] = np.hypot(ambient, added)
        effective = np.average(sigma**m, axis=0, weights=likelihood) ** (1 / m)
        ratios[i] = (effective / around.class_sigma(speeds, kind)).max()
    return ratios
