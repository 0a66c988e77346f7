"""A record's sensors, and the removal of values that flags, the analyst or a fault rule out."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from windstudy.arrays import Bools, Floats, Ints
from windstudy.readers.headings import Heading, squash
from windstudy.readers.records import sensors
from windstudy.readers.records.series import (
    HOUR,
    Log,
    Series,
    date_text,
    duration_text,
    durations,
    in_periods,
    mean_of,
)
from windstudy.readers.records.times import ORDERS, counted_time, read_stamps
from windstudy.readers.rows import rows
from windstudy.readers.tables import Column, read_table
from windstudy.readers.text import quoted, refusal, some_of

_GAS_CONSTANT = 287.05  # of dry air, J/(kg K)
_ANEMOMETERS, _VANES = ("speed", "shear", "spare speed"), ("direction", "spare direction")
_COLUMNS = (  # of a cleaning file
    "sensors?(name)?|(data)?column|channel",
    "(start|begin)(time|date|datetime)?|(date|time)?from",
    "(stop|end)(time|date|datetime)?|(date|time)?to|until",
)
_FREEZING = 2.0  # °C, below which ice may stay on a sensor
_MOST_APART = 0.04  # of the mean speed; a mast's shadow costs one or two per cent
_MOST_ICED = 0.001  # the share of the time above which likely icing draws a warning


@dataclass(frozen=True, eq=False)
class Sensor:
    role: str  # as in `columns.Choice`
    names: tuple[str, ...]  # its heading, which may differ between files
    values: Floats  # in base units
    flagged: Bools  # by the file

    @property
    def is_used(self) -> bool:
        return not self.role.startswith("spare")


@dataclass(frozen=True, eq=False)
class Logged:
    """Every sensor's values at the same times."""

    time: Ints
    sensors: tuple[Sensor, ...]

    def of(self, *roles: str) -> list[Sensor]:
        return [sensor for sensor in self.sensors if sensor.role in roles]

    def mean(self, role: str) -> Floats:
        return mean_of([sensor.values for sensor in self.of(role)], len(self.time))

    def take(self, rows: Bools | Ints) -> "Logged":
        taken = (replace(s, values=s.values[rows], flagged=s.flagged[rows]) for s in self.sensors)
        return Logged(self.time[rows], tuple(taken))

    def wind(self) -> Series:
        """Redundant anemometers give their mean, or the one that works."""
        speed, direction, density = map(self.mean, ("speed", "direction", "density"))
        if self.of("east"):
            east, north = self.mean("east"), self.mean("north")
            speed = np.where(np.isnan(speed), np.hypot(east, north), speed)
            bearing = np.degrees(np.arctan2(-east, -north))
            direction = np.where(np.isnan(direction), bearing, direction)
        if self.of("pressure"):
            # Of dry air. Humidity would lower it by up to 1 % in a temperate climate.
            dry = (
                100 * self.mean("pressure") / (_GAS_CONSTANT * (self.mean("temperature") + 273.15))
            )
            density = np.where(np.isnan(density), dry, density)
        # A vane says nothing in a calm.
        return Series(self.time, speed, np.where(speed == 0, np.nan, direction % 360), density)


@dataclass(frozen=True)
class Period:
    """A line of a cleaning file. It covers start ≤ t < stop."""

    sensor: str
    start: float
    stop: float
    place: str  # the file and the line

    def covers(self, heading: str) -> bool:
        sensor = self.sensor.casefold()
        return sensor == "all" or heading.casefold().startswith(sensor)


@dataclass(frozen=True)
class Recovery:
    """What became of one column's rows."""

    name: str
    used: bool
    missing: int
    flagged: int
    cleaned: int
    dead: int
    valid: int
    mean: float | None  # of the valid values, for an anemometer


@dataclass(frozen=True, eq=False)
class Cleaned:
    logged: Logged
    lost: dict[str, Bools]  # the rows whose speed went, by the reason
    recovery: tuple[Recovery, ...]


def read_periods(path: Path, log: Log) -> list[Period]:
    """The periods of a cleaning file, or of Windographer's flag log. A blank end is open."""
    table = read_table(path, lambda row: all(_found(row, names) for names in _COLUMNS))
    if not table.recognised:
        fix = "head its columns `sensor,start,stop`, or export Windographer's flag log"
        raise refusal(path, "this is not a list of periods to clean", fix, table.header_line or 1)
    # Not the table's own rows, which would take `All` for a total.
    filled = rows(table.text, table.delimiter, table.first_line)
    listed = {line: cells for line, cells in filled if "".join(cells).strip()[:1] not in ("", "#")}

    def column(index: int) -> Column:
        cells = ["".join(each[index : index + 1]).strip() for each in listed.values()]
        return Column(table, table.headings[index], cells, list(listed))

    if not listed:
        return []
    found = [index for names in (*_COLUMNS, "flagname") for index in _found(table.headings, names)]
    sensor, start, stop, *flag = map(column, found)
    for line, cells in listed.items():
        if len(cells) <= max(found[:3]):
            fix = "give a sensor, a start and a stop, of which either time may be blank"
            raise refusal(path, "this row is cut short", fix, line)
    starts, stops = _moments(start, stop, log.date_order)
    periods = []
    for row, line in enumerate(sensor.lines):
        if not sensor.cells[row]:
            raise refusal(path, "this period names no sensor", "name one, or write All", line)
        if stops[row] < starts[row]:
            raise refusal(path, "this period stops before it starts", "correct its times", line)
        if stops[row] == starts[row]:
            log.warnings.append(
                f"The period at {path.name}:{line} stops as it starts, and so cleans nothing. To "
                "clean a whole day, stop at the start of the next."
            )
        # Windographer's flag for values that it has filled in, which are no faults.
        if not (flag and squash(flag[0].cells[row]) == "synthesized"):
            periods.append(
                Period(sensor.cells[row], starts[row], stops[row], f"{path.name}:{line}")
            )
    return periods


def _found(headings: Sequence[Heading], names: str) -> list[int]:
    return [index for index, each in enumerate(headings) if re.fullmatch(names, each.name)][:1]


def _moments(start: Column, stop: Column, usual_order: str | None) -> tuple[Floats, Floats]:
    """Where day and month could be either way round, the record's own order decides."""
    cells, lines, path = [*start.cells, *stop.cells], [*start.lines] * 2, start.table.path
    stamps, blank = read_stamps(cells), np.array([not cell for cell in cells])
    readings = {order: stamps.under(order) for order in ORDERS}
    if all(np.isnan(time).all() for time in readings.values()):
        counted = counted_time(np.r_[start.numbers_or_nan(), stop.numbers_or_nan()])
        readings = dict.fromkeys(ORDERS, counted)
    unread = {order: np.flatnonzero(np.isnan(time) & ~blank) for order, time in readings.items()}
    if len(bad := min(unread.values(), key=len)):
        message = f"{quoted(cells[bad[0]])} is not a time"
        raise refusal(path, message, "write it like 2016-03-09 06:20", lines[bad[0]])
    fitting = [order for order in ORDERS if not len(unread[order])]
    times = [
        readings[order] for order in fitting if usual_order not in fitting or order == usual_order
    ]
    if len(bad := np.flatnonzero(np.ptp(times, axis=0) > 0)):
        message = f"nothing shows which is the day and which the month in {quoted(cells[bad[0]])}"
        fix = "write the dates like 2016-03-09, or set `date_order` under wind.record"
        raise refusal(path, message, fix, lines[bad[0]])
    starts, stops = np.split(times[0], 2)
    return np.nan_to_num(starts, nan=-np.inf), np.nan_to_num(stops, nan=np.inf)


def cleaned(logged: Logged, periods: Sequence[Period], excluded: Bools, log: Log) -> Cleaned:
    """No warning speaks of the `excluded` rows, which the study leaves out in any case."""
    time, seconds = logged.time, durations(logged.time)
    log.warnings += _idle_periods(periods, time, list(log.headings))
    listed = [
        in_periods(time, [(p.start, p.stop - 1) for p in periods if any(map(p.covers, s.names))])
        for s in logged.sensors
    ]
    faults = {
        "a speed that the file flags": [sensor.flagged for sensor in logged.sensors],
        "a speed that the cleaning file removes": listed,
        "a dead anemometer": [_dead(sensor, logged, seconds) for sensor in logged.sensors],
    }
    removed: list[list[Bools]] = [[] for _ in logged.sensors]
    before, lost = logged, {}
    for reason, masks in faults.items():
        for sensor, mask, own in zip(logged.sensors, masks, removed, strict=True):
            own.append(mask & np.isfinite(sensor.values))
        if any(own[-1].any() for own in removed):
            had_speed = np.isfinite(logged.wind().speed)
            logged = Logged(time, tuple(map(_without, logged.sensors, masks)))
            lost[reason] = had_speed & np.isnan(logged.wind().speed)
    recovery: dict[str, Recovery] = {}
    for raw, sensor, own in zip(before.sensors, logged.sensors, removed, strict=True):
        if (dead := own[-1] & ~excluded).any():
            told = log.warnings if sensor.is_used else log.notes
            told.append(_dead_text(raw, time, dead, seconds))
        recovery.setdefault(sensor.names[0], _recovery(sensor, [int(m.sum()) for m in own]))
    # An analyst who lists periods has looked for ice, so a little that is left is no alarm.
    most_iced = _MOST_ICED * (5 if periods else 1)
    log.warnings += _icing(logged, np.where(excluded, 0, seconds), most_iced)
    log.warnings += _disagreement(logged.of("speed"), ~excluded)
    return Cleaned(logged, lost, tuple(recovery.values()))


def _without(sensor: Sensor, gone: Bools) -> Sensor:
    return replace(sensor, values=np.where(gone, np.nan, sensor.values)) if gone.any() else sensor


def _dead(sensor: Sensor, logged: Logged, seconds: Floats) -> Bools:
    if sensor.role not in _ANEMOMETERS + _VANES:
        return np.zeros(len(seconds), bool)
    dead = sensors.dead_rows(logged.time, sensor.values, seconds, sensor.role in _VANES)
    # With nothing else to go on, as in a made-up steady wind, the rows count and draw a warning.
    alone = sensor.role in ("speed", "direction") and len(logged.of(sensor.role)) == 1
    return np.zeros_like(dead) if alone and dead.sum() == np.isfinite(sensor.values).sum() else dead


def _dead_text(sensor: Sensor, time: Ints, dead: Bools, seconds: Floats) -> str:
    spells = np.split(np.flatnonzero(dead), np.flatnonzero(np.diff(time[dead]) > 6 * HOUR) + 1)
    worst, is_vane = max(spells, key=len), sensor.role in _VANES
    total = f" ({len(spells)} such spells, {duration_text(seconds[dead].sum())} in all)"
    first, last = date_text(time[worst[0]]), date_text(time[worst[-1]])
    when = f"on {first}" if first == last else f"from {first} to {last}"
    dropped = "Those values are dropped" + ", and the speeds are kept" * is_vane
    outcome = dropped if sensor.is_used else "The study does not use it"
    return (
        f"The {'vane' if is_vane else 'anemometer'} {sensor.names[0]} is dead or iced {when}: it "
        f"stays at {sensor.values[worst[0]]:.4g}{'°' if is_vane else ' m/s'}"
        f"{total * (len(spells) > 1)}. {outcome}."
    )


def _recovery(sensor: Sensor, removed: list[int]) -> Recovery:
    valid = sensor.values[np.isfinite(sensor.values)]
    mean = float(valid.mean()) if sensor.role in _ANEMOMETERS and len(valid) else None
    missing = len(sensor.values) - len(valid) - sum(removed)
    flagged, listed, dead = removed
    return Recovery(
        sensor.names[0], sensor.is_used, missing, flagged, listed, dead, len(valid), mean
    )


def _idle_periods(periods: Sequence[Period], time: Ints, headings: list[str]) -> Iterator[str]:
    by_sensor = {period.sensor: period for period in reversed(periods)}
    for period in [p for p in by_sensor.values() if not any(map(p.covers, headings))][-10:]:
        yield (
            f"No column of the record begins with {quoted(period.sensor)}, so the period at "
            f"{period.place} cleans nothing. The columns are {some_of(headings, period.sensor)}."
        )
    if periods and not any(p.start <= time[-1] and p.stop > time[0] for p in periods):
        yield (
            f"No period of the cleaning file falls within the record, which runs from "
            f"{date_text(time[0])} to {date_text(time[-1])}. Is it another mast's?"
        )


def _disagreement(anemometers: list[Sensor], rows: Bools) -> Iterator[str]:
    for one, other in pairwise(anemometers):
        both = rows & np.isfinite(one.values + other.values)
        totals = one.values[both].sum(), other.values[both].sum()
        if np.ptp(totals) > _MOST_APART * max(totals):
            means = " and ".join(f"{total / both.sum():.2f}" for total in totals)
            yield (
                f"The anemometers {one.names[0]} and {other.names[0]} are averaged, but read "
                f"{means} m/s over the same rows. Is one faulty, or at another height?"
            )


def _icing(logged: Logged, seconds: Floats, most: float) -> Iterator[str]:
    """No simple rule matches an analyst's list of iced periods, so this only warns."""
    thermometers = logged.of("temperature", "spare temperature")
    if not thermometers or seconds.min() > sensors.TEN_MINUTE_STEP:
        return
    still = np.zeros(len(seconds), bool)
    for sensor in logged.of("speed", "direction"):
        own = (sensors.held(sensor.values, seconds) >= HOUR) & (seconds > 0)
        if sensor.role in _VANES and own.any():
            own &= sensors.direction_steps(logged.time, sensor.values) < 5
        still |= own & (own.mean() < 0.9)  # more is a stuck sensor, which has its own warning
    iced = still & (thermometers[0].values < _FREEZING) & np.isfinite(logged.mean("speed"))
    if seconds[iced].sum() > max(6 * HOUR, most * seconds.sum()):
        days, counts = np.unique(logged.time[iced] // (24 * HOUR), return_counts=True)
        worst = ", ".join(
            date_text(day * 24 * HOUR) for day in sorted(days[np.argsort(-counts)[:3]])
        )
        yield (
            f"Icing is likely: below {_FREEZING:g} °C the anemometer or the vane stands still for "
            f"{duration_text(seconds[iced].sum())} in all, longest on {worst}. Those rows are "
            "counted. To leave them out, list them in a file named at wind.record.cleaning."
        )
