"""What the values betray about the instruments: coarse vanes and stuck sensors."""

from collections.abc import Iterator

import numpy as np

from windstudy.arrays import Floats, Ints
from windstudy.readers.records.series import DAY, Series, date_text, duration_text, month_of

_STEPS = (2.0, 5.0, 10.0, 11.25, 15.0, 22.5, 30.0, 45.0)
_STUCK_ROWS = 10
# A real wind can hold one coarse direction for a day, and one speed for far less.
_STUCK_SECONDS = {"speed": DAY, "direction": 3 * DAY}


def direction_steps(series: Series) -> Floats:
    """The step in degrees in which each row's direction was logged; 1 for any finer one.

    It is found month by month, since a station's vane or logger gets replaced.
    """
    steps = np.ones(len(series))
    known = np.flatnonzero(np.isfinite(series.direction))
    direction = series.direction[known]
    month = np.unique(month_of(series.time[known]), return_inverse=True)[1]
    for step in _STEPS:
        multiple = np.rint(direction / step)
        # Loggers round 22.5 to 22 or 23.
        fits = np.abs(direction - multiple * step) <= (0.76 if step % 1 else 1e-6)
        stepped = (np.bincount(month, fits) >= 0.98 * np.bincount(month))[month]
        used = np.flatnonzero(np.bincount(multiple[stepped & fits].astype(np.int64)))
        if len(used) >= 5 and np.diff(used).min() == 1:
            steps[known[stepped]] = step
    return steps


def stuck_sensors(series: Series) -> Iterator[str]:
    """A warning for each of speed and direction that holds one value for too long."""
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
