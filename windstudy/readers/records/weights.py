"""The time that each row stands for, so that gaps and changes of logging rate tilt nothing."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from windstudy.arrays import Floats, Ints
from windstudy.readers.records.series import DAY, Series

_WINDOW = 15  # rows, each way, from which the logging interval is scored
_JITTER = 1.5  # a row this many intervals after the last is late, and not yet a gap
_THIN = 0.1  # a month covered less than this cannot speak for all of itself


def durations(time: Ints) -> Floats:
    """Seconds from each row to the next, or the local logging interval where a gap follows."""
    if len(time) < 2:
        return np.zeros(len(time))
    gaps = np.diff(time)
    gaps = np.append(gaps, gaps[-1])
    padded = np.pad(np.minimum(gaps, DAY).astype(np.int32), _WINDOW, mode="reflect")
    # A low rank rather than the median, so that many lost rows do not pass for slower logging.
    rank = _WINDOW // 4
    typical = np.partition(sliding_window_view(padded, _WINDOW), rank, axis=1)[:, rank]
    # Where the rate changes, one of the two sides still has the row's own interval.
    interval = np.maximum(typical[: len(time)], typical[_WINDOW + 1 :])
    return np.where(gaps <= _JITTER * interval, gaps, interval).astype(np.float64)


def month_shares(covered: Floats, lengths: Floats) -> Floats:
    """The share of a year that each of its twelve months' rows stand for.

    A month stands for its own length. What an empty or nearly empty month cannot stand for
    passes to the nearest months on either side, which have the most similar season.
    """
    own = np.minimum(lengths, covered / _THIN)
    shares = own.copy()
    full = np.flatnonzero(own == lengths)
    for month in np.flatnonzero(own < lengths):
        for side in (1, -1):
            nearest = full[np.argmin((side * (full - month)) % 12)]
            shares[nearest] += (lengths[month] - own[month]) / 2
    return shares / lengths.sum()


def daily_means(series: Series, seconds: Floats) -> Series:
    """Means of the days that are at least half covered. Direction is the mean wind vector's."""
    days, day = np.unique(series.time // DAY, return_inverse=True)

    def mean(values: Floats) -> Floats:
        known = np.isfinite(values)
        total = np.bincount(day[known], (seconds * values)[known], len(days))
        weight = np.bincount(day[known], seconds[known], len(days))
        return np.divide(total, weight, out=np.full(len(days), np.nan), where=weight > 0)

    angle = np.radians(series.direction)
    east, north = mean(series.speed * np.sin(angle)), mean(series.speed * np.cos(angle))
    direction: Floats = np.degrees(np.arctan2(east, north)).astype(float).round(9) % 360
    direction[np.hypot(east, north) < 1e-9] = np.nan
    means = Series(days * DAY, mean(series.speed), direction, mean(series.density))
    return means.take(np.bincount(day, seconds) >= DAY / 2)
