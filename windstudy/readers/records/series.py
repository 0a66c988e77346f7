"""Rows of a wind record in base units, and the time that each stands for."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields
from pathlib import Path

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
        return Series(*(getattr(self, each.name)[rows] for each in fields(self)))


@dataclass
class Log:
    """What reading has found so far."""

    paths: tuple[Path, ...]
    rows: int = 0
    dropped: Counter[str] = field(default_factory=Counter)  # rows, by what they had
    sources: dict[str, str] = field(default_factory=dict)  # column and unit, by quantity
    headings: dict[str, bool] = field(default_factory=dict)  # whether each column is used
    height: float | None = None  # of the speed, where the file states it
    level: float | None = None  # of the ground above the sea, likewise
    date_order: str | None = None  # where the dates could have had another
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def mean_of(columns: Sequence[Floats], rows: int) -> Floats:
    """Row by row, of those that have a value there."""
    total, count = np.zeros(rows), np.zeros(rows, np.int8)
    for values in columns:
        total += np.nan_to_num(values)
        count += np.isfinite(values)
    return total / np.where(count, count, np.nan)


def month_of(time: Ints) -> Ints:
    """Months since January 1970."""
    return time.astype("datetime64[s]").astype("datetime64[M]").astype(np.int64)


def month_start(month: Ints) -> Ints:
    """The first second of each month, counted as in `month_of`."""
    return month.astype("datetime64[M]").astype("datetime64[s]").astype(np.int64)


def in_periods(time: Ints, periods: Iterable[tuple[float, float]]) -> Bools:
    """Which of the ordered times lie in any period, from its first second to its last."""
    inside = np.zeros(len(time), bool)
    for first, last in periods:
        inside[np.searchsorted(time, first) : np.searchsorted(time, last, side="right")] = True
    return inside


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


def period_means(series: Series, seconds: Floats, period: str, least: float) -> Series:
    """Means of each hour, day or month of which the share `least` is covered, at its start.

    Direction is that of the mean wind vector.
    """
    unit = {"hour": "h", "day": "D", "month": "M"}[period]
    labels = series.time.astype("datetime64[s]").astype(f"datetime64[{unit}]")
    opens = np.r_[True, labels[1:] != labels[:-1]]  # the rows are in order of time
    starts, group = labels[opens], np.cumsum(opens) - 1
    start, end = (each.astype("datetime64[s]").astype(np.int64) for each in (starts, starts + 1))

    def mean(values: Floats) -> Floats:
        known = np.isfinite(values)
        total = np.bincount(group[known], (seconds * values)[known], len(starts))
        weight = np.bincount(group[known], seconds[known], len(starts))
        return np.divide(total, weight, out=np.full(len(starts), np.nan), where=weight > 0)

    angle = np.radians(series.direction)
    east, north = mean(series.speed * np.sin(angle)), mean(series.speed * np.cos(angle))
    direction: Floats = np.degrees(np.arctan2(east, north)).astype(float).round(9) % 360
    direction[np.hypot(east, north) < 1e-9] = np.nan
    means = Series(start, mean(series.speed), direction, mean(series.density))
    return means.take(np.bincount(group, seconds) >= least * (end - start))


def monthly_density(time: Ints, density: Floats, weight: Floats) -> Floats:
    """The mean air density in each month of the year. One that has none lies between others."""
    month, weight = month_of(time) % 12, weight * np.isfinite(density)
    totals = np.bincount(month, weight, 12)
    sums = np.bincount(month, weight * np.nan_to_num(density), 12)
    if not len(seen := np.flatnonzero(totals)):
        return np.full(12, np.nan)
    return np.interp(np.arange(12), seen, sums[seen] / totals[seen], period=12)
