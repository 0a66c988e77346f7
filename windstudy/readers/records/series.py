"""Rows of a wind record in base units, and the time that each stands for."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from windstudy.arrays import Bools, Floats, Ints

HOUR = 3600
DAY = 24 * HOUR
_WINDOW = 15  # rows, each way, from which the logging interval is judged
_JITTER = 1.5  # a row this many intervals after the last is late, and not yet a gap
_THIN = 0.1  # a month covered less than this cannot speak for all of itself


@dataclass(frozen=True, eq=False)
class Series:
    """Equally long columns. NaN marks a missing value."""

    time: Ints  # seconds since 1970
    speed: Floats  # m/s
    direction: Floats  # degrees, from 0 up to 360
    density: Floats  # kg/m³

    def __len__(self) -> int:
        return len(self.time)

    def take(self, rows: Bools | Ints | slice) -> "Series":
        return Series(*(getattr(self, field.name)[rows] for field in fields(self)))


def joined(parts: Sequence[Series]) -> Series:
    names = [field.name for field in fields(Series)]
    return Series(*(np.concatenate([getattr(part, name) for part in parts]) for name in names))


def month_of(time: Ints) -> Ints:
    """Months since January 1970."""
    return time.astype("datetime64[s]").astype("datetime64[M]").astype(np.int64)


def month_start(month: Ints) -> Ints:
    """The first second of each month, counted as in `month_of`."""
    return month.astype("datetime64[M]").astype("datetime64[s]").astype(np.int64)


def date_text(time: int) -> str:
    return str(np.datetime64(int(time), "s").astype("datetime64[D]"))


def duration_text(seconds: float) -> str:
    """Spell a length of time in the largest unit that keeps it readable."""
    for unit, size in (("day", DAY), ("hour", HOUR), ("minute", 60)):
        if seconds >= size:
            count = round(seconds / size)
            return f"{count:,} {unit}" + "s" * (count != 1)
    return f"{seconds:.0f} s"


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
