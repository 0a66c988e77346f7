"""Where the sun stands in each minute of a year, by NOAA's equations, to about 0.01°."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from windstudy.arrays import Floats, Ints

DAYS, MINUTES_A_DAY = 365, 1440
LOWEST = 3.0  # degrees; haze and obstacles hide a lower sun
_FIRST_DAY = 9131.5  # from J2000 to the start of 2025, a year with no leap day


@dataclass(frozen=True, eq=False)
class Sun:
    """Arrays run over the minutes in which it is more than `LOWEST` above the horizon."""

    minutes: Ints  # from the year's first midnight, in local mean time
    azimuths: Floats  # radians, clockwise from true north, from 0 to 2π
    rises: Floats  # the tangent of the refracted elevation


@lru_cache(maxsize=2)
def sun_over(latitude: float, longitude: float) -> Sun:
    minutes = np.arange(DAYS * MINUTES_A_DAY)
    east = (longitude + 180) % 360 - 180
    days = _FIRST_DAY + (minutes - round(4 * east)) / MINUTES_A_DAY
    # The orbit changes slowly, so it is worked out for each hour.
    hourly = np.append(days[::60], days[-1])
    declination, ahead = (np.interp(days, hourly, angle) for angle in _orbit(hourly / 36525))
    hour_angle = 2 * np.pi * (days % 1) + np.radians(east) + ahead
    sine, cosine = np.sin(np.radians(latitude)), np.cos(np.radians(latitude))
    outward, polar = np.cos(declination) * np.cos(hour_angle), np.sin(declination)
    true = np.degrees(np.arcsin(np.clip(sine * polar + cosine * outward, -1, 1))).clip(min=0)
    seen = true + 1.02 / 60 / np.tan(np.radians(true + 10.3 / (true + 5.11)))  # Sæmundsson
    up = seen > LOWEST
    eastward = -np.cos(declination[up]) * np.sin(hour_angle[up])
    azimuths = np.arctan2(eastward, cosine * polar[up] - sine * outward[up]) % (2 * np.pi)
    return Sun(minutes[up], azimuths, np.tan(np.radians(seen[up].clip(max=89.999))))


def _orbit(centuries: Floats) -> tuple[Floats, Floats]:
    """The declination, and how far the true sun is ahead of the mean one, in radians."""
    mean = np.radians(280.46646 + 36000.76983 * centuries)
    anomaly = np.radians(357.52911 + 35999.05029 * centuries)
    node = np.radians(125.04 - 1934.136 * centuries)
    centre = (1.914602 - 0.004817 * centuries) * np.sin(anomaly) + 0.019993 * np.sin(2 * anomaly)
    apparent = mean + np.radians(centre - 0.00569 - 0.00478 * np.sin(node))
    tilt = np.radians(23.439291 - 0.0130042 * centuries + 0.00256 * np.cos(node))
    ascension = np.arctan2(np.cos(tilt) * np.sin(apparent), np.cos(apparent))
    ahead = (mean - np.radians(0.0057183) - ascension + np.pi) % (2 * np.pi) - np.pi
    return np.arcsin(np.sin(tilt) * np.sin(apparent)), ahead
