"""What the values show about the instruments: coarse vanes, dead sensors, ice and filled gaps."""

from collections.abc import Iterator

import numpy as np

from windstudy.arrays import Bools, Floats, Ints
from windstudy.readers.records.series import DAY, HOUR, Series, date_text, duration_text, month_of

_STEPS = (2.0, 5.0, 10.0, 11.25, 15.0, 22.5, 30.0, 45.0)  # degrees, in which coarse vanes log
_STUCK_ROWS = 10
# A real wind can hold one coarse direction for a day, and one speed for far less.
_STUCK_SECONDS = {"speed": DAY, "direction": 3 * DAY}
TEN_MINUTE_STEP = 660  # the most seconds between rows of ten-minute data, with a logger's jitter


def direction_steps(time: Ints, directions: Floats) -> Floats:
    """The step in degrees in which each row's direction was logged; 1 for any finer one.

    It is found month by month, since a station's vane or logger gets replaced.
    """
    steps = np.ones(len(time))
    known = np.flatnonzero(np.isfinite(directions))
    direction = directions[known] % 360
    month = np.unique(month_of(time[known]), return_inverse=True)[1]
    for step in _STEPS:
        multiple = np.rint(direction / step)
        # Loggers round 22.5 to 22 or 23.
        fits = np.abs(direction - multiple * step) <= (0.76 if step % 1 else 1e-6)
        stepped = (np.bincount(month, fits) >= 0.98 * np.bincount(month))[month]
        used = np.flatnonzero(np.bincount(multiple[stepped & fits].astype(np.int64)))
        if len(used) >= 5 and np.diff(used).min() == 1:
            steps[known[stepped]] = step
    return steps


def held(values: Floats, seconds: Floats) -> Floats:
    """For each row of ten-minute or finer data, the seconds for which its value stays the same."""
    rows = np.flatnonzero(np.isfinite(values) & (seconds <= TEN_MINUTE_STEP))
    run = np.cumsum(np.diff(values[rows], prepend=np.nan) != 0)
    lengths = np.zeros(len(values))
    lengths[rows] = np.bincount(run, seconds[rows])[run]
    return lengths


def dead_rows(time: Ints, values: Floats, seconds: Floats, is_vane: bool) -> Bools:
    """Where a sensor holds one value for six hours.

    A steady wind stays in one step of a coarse vane for longer, so that one is given three days.
    """
    lengths = held(values, seconds)
    dead = lengths >= 6 * HOUR
    if is_vane and dead.any():
        dead &= (lengths >= _STUCK_SECONDS["direction"]) | (direction_steps(time, values) < 10)
    return dead


def doubts(series: Series) -> Iterator[str]:
    """Warnings about rows that are counted although they may not be measurements."""
    stuck = list(_stuck(series))
    yield from stuck
    speeds, counts = np.unique(series.speed, return_counts=True)
    order = np.argsort(counts)[::-1]
    speed, share = speeds[order[0]], counts[order[0]] / len(series)
    stands_out = len(speeds) > 20 and share > 0.03 and counts[order[0]] > 3 * counts[order[1]]
    told = any(warning.startswith("The record's speed") for warning in stuck)
    if (stands_out or (speed == 0 and share > 0.15)) and not told:
        yield (
            f"The record's speed is exactly {speed:.4g} m/s in {share:.0%} of its rows, which are "
            "counted. If that marks a gap and is no real wind, list the file's number for it under "
            "wind.record.missing."
        )
    directions = series.direction[np.isfinite(series.direction)]
    seen, counts = np.unique(directions, return_counts=True)
    if (
        len(seen) > 12
        and seen[0] == 0
        and counts[0] > 2 * counts[[1, -1]].max() + 0.05 * counts.sum()
    ):
        yield (
            f"The record's direction is exactly north in {counts[0] / counts.sum():.0%} of its "
            "rows with wind, which are counted. If 0 marks a gap, list it under "
            "wind.record.missing."
        )


def _stuck(series: Series) -> Iterator[str]:
    """Coarser data can hold one value for longer than `dead_rows` allows."""
    for name, unit in (("speed", " m/s"), ("direction", "°")):
        values = getattr(series, name)
        known = np.isfinite(values)
        time, values = series.time[known], values[known]
        first, last = _runs(values)
        spans = time[last] - time[first]
        stuck = np.flatnonzero((last - first + 1 >= _STUCK_ROWS) & (spans >= _STUCK_SECONDS[name]))
        if not len(stuck):
            continue
        worst = stuck[np.argmax(spans[stuck])]
        others = f" ({len(stuck)} such spells, {duration_text(spans[stuck].sum())} in all)"
        yield (
            f"The record's {name} stays at {values[first[worst]]:.4g}{unit} from "
            f"{date_text(time[first[worst]])} to {date_text(time[last[worst]])}"
            f"{others if len(stuck) > 1 else ''}. The sensor may be stuck, and those rows are "
            "counted. To leave them out, list the period under wind.record.exclude."
        )


def _runs(values: Floats) -> tuple[Ints, Ints]:
    """The first and last row of each run of equal values."""
    return (
        np.flatnonzero(np.diff(values, prepend=np.nan) != 0),
        np.flatnonzero(np.diff(values, append=np.nan) != 0),
    )
