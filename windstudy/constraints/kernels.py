"""Compiled forms of shadow flicker and effective turbulence, for searches."""

from typing import NamedTuple

import numpy as np

from windstudy.arrays import Floats, Ints
from windstudy.compiled import inline, kernel


class Sky(NamedTuple):
    """The sun's minutes in equal slices of azimuth, each in order of elevation."""

    starts: Ints  # [slice + 1]
    sines: Floats  # [minute], of the grid azimuth
    cosines: Floats
    rises: Floats  # the tangent of the elevation
    days: Ints
    seasons: Ints  # [day]


@kernel()
def shade(rotors: Floats, ends: Ints, windows: Floats, sky: Sky) -> Floats:
    """Shaded minutes by [farm, window, figure]: the year's, then each season's longest day's.

    `rotors` is [rotor, (x, y, z, radius, reach)], of farms that stop before `ends`, and `windows`
    is [window, (x, y, z)].
    """
    found = np.zeros((len(ends), len(windows), 2 + sky.seasons.max()))
    counted, by_day = np.full(len(sky.days), -1), np.zeros(len(sky.seasons))
    slices = len(sky.starts) - 1
    for farm in range(len(ends)):
        for w in range(len(windows)):
            turn, total = farm * len(windows) + w, 0
            for r in range(ends[farm - 1] if farm else 0, ends[farm]):
                dx, dy = rotors[r, 0] - windows[w, 0], rotors[r, 1] - windows[w, 1]
                dz, radius = rotors[r, 2] - windows[w, 2], rotors[r, 3]
                far = np.sqrt(dx * dx + dy * dy) + 1e-9
                if far > rotors[r, 4] + 1e-6:
                    continue
                near = np.sqrt(max(far * far - radius * radius, 1e-12))
                lowest, highest = max(dz - radius, 0.0) / far, (dz + radius) / near
                middle = slices * (1 + np.arctan2(dx, dy) / (2 * np.pi))
                half = slices * np.arctan2(radius, near) / (2 * np.pi) + 1e-6
                for turned in range(int(middle - half), int(middle + half) + 1):
                    first, last = sky.starts[turned % slices], sky.starts[turned % slices + 1]
                    for k in range(_first_from(sky.rises, first, last, lowest), last):
                        if sky.rises[k] > highest:
                            break
                        ahead = dx * sky.sines[k] + dy * sky.cosines[k]
                        aside = dx * sky.cosines[k] - dy * sky.sines[k]
                        above = dz - ahead * sky.rises[k]
                        hit = ahead > 0 and aside * aside + above * above <= radius * radius
                        if hit and counted[k] != turn:
                            counted[k] = turn
                            by_day[sky.days[k]] += 1
                            total += 1
            found[farm, w, 0] = total
            for day in range(len(by_day) if total else 0):
                figure = 1 + sky.seasons[day]
                found[farm, w, figure] = max(found[farm, w, figure], by_day[day])
                by_day[day] = 0
    return found


@inline
def _first_from(rising: Floats, first: int, last: int, least: float) -> int:
    while first < last:
        middle = (first + last) // 2
        first, last = (middle + 1, last) if rising[middle] < least else (first, middle)
    return first


@kernel()
def wake_arcs(x: Floats, y: Floats, reaches: Floats, own: int, half: float) -> Floats:
    """Where each of the first `own` turbines has another as the nearest upwind, by
    [arc, (turbine, source, distance, first bearing, last bearing)], in degrees from −360 to 360.

    All wakes are equally wide, so what nearer ones leave of a wake is one arc.
    """
    arcs, count = np.empty((own * len(x), 5)), 0
    sources, gaps, bearings = np.empty(len(x), np.int64), np.empty(len(x)), np.empty(len(x))
    for i in range(own):
        near = 0
        for j in range(len(x)):
            gap = np.hypot(x[j] - x[i], y[j] - y[i])
            if j != i and gap <= reaches[j]:
                sources[near], gaps[near] = j, gap
                bearings[near] = np.arctan2(x[j] - x[i], y[j] - y[i]) * 180 / np.pi
                near += 1
        for a in range(near):
            low, high = -half, half
            for b in range(near):
                if gaps[b] < gaps[a] or (gaps[b] == gaps[a] and b < a):
                    turn = (bearings[b] - bearings[a] + 180) % 360 - 180
                    if turn < 0:
                        low = max(low, turn + half)
                    else:
                        high = min(high, turn - half)
            if low < high:
                arcs[count, 0], arcs[count, 1], arcs[count, 2] = i, sources[a], gaps[a]
                arcs[count, 3], arcs[count, 4] = bearings[a] + low, bearings[a] + high
                count += 1
    return arcs[:count]
