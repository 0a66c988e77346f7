"""The files of a record, read into one set of sensors in order of time."""

import glob
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from windstudy import limits
from windstudy.arrays import Bools, Floats
from windstudy.errors import StudyError
from windstudy.readers.records import columns
from windstudy.readers.records.bulk import read_columns
from windstudy.readers.records.cleaning import Logged, Sensor
from windstudy.readers.records.dialects import as_one_year, open_record, stated_height, stated_level
from windstudy.readers.records.flags import find_flags, flagged_rows
from windstudy.readers.records.series import Log
from windstudy.readers.records.services import service_of
from windstudy.readers.records.settings import Settings, refuse
from windstudy.readers.records.times import Timing, read_timing, settle
from windstudy.readers.records.values import ColumnReader
from windstudy.readers.records.years import refuse_if_short
from windstudy.readers.tables import OVERLONG_FIX, Column, Table
from windstudy.readers.text import locate, quoted, refusal

_MOST_OVERLONG = 0.01
_MOST_CLASHES = 0.01  # of the rows; a clock that is set back repeats far fewer
_MOST_FILES = 20_000  # a file a day for fifty years


@dataclass(frozen=True, eq=False)
class _Part:
    """One file. Its rows have no times until all files have shown the order of day and month."""

    timing: Timing
    sensors: dict[tuple[str, object], Sensor]  # by role and place, which other files share
    overlong: int
    mistake: StudyError | None  # in anything but the times


def find_files(folder: Path, names: Sequence[str]) -> list[Path]:
    """The files that names and patterns mean, each once."""
    paths: list[Path] = []
    for name in names:
        path = locate(folder, name)
        if not set("*?[") & set(name) or path.exists():
            paths.append(path)
            continue
        # Not Path.glob, which takes no absolute pattern.
        found = glob.glob(name.strip().replace("\\", "/"), root_dir=folder)  # noqa: PTH207
        files = [folder / each for each in sorted(found) if (folder / each).is_file()]
        if not files:
            fix = "check the pattern, which is relative to the study file"
            raise refuse(f"no file matches {quoted(name, 80)}", fix, "file")
        paths += files
    if len(paths) > _MOST_FILES:
        message = f"{len(paths):,} files are more than the limit of {_MOST_FILES:,}"
        raise refuse(message, "narrow the pattern, or join the files", "file")
    return list(dict.fromkeys(paths))


def read_sensors(paths: Sequence[Path], settings: Settings) -> tuple[Logged, Log]:
    """All rows that have a time, each time once."""
    parts, room, log = [], limits.RECORD_BYTES, Log(tuple(paths))
    for path in paths:
        table = open_record(path, settings, room)
        room -= len(table.text)
        parts.append(_read_part(table, settings, log))
        del table
    times = _times(parts, settings.short)
    if len(times) == 1 and (typical := as_one_year(times[0])) is not None:
        times = [typical]
        log.notes.append("The record is a typical year of months from several, and is read as one.")
    orders = {p.timing.orders for p in parts if p.timing.stamps.readings}
    log.date_order = settings.date_order or next((o[0] for o in orders if len(o) == 1), None)
    log.dropped["more cells than headings"] = sum(part.overlong for part in parts)
    log.dropped["no readable time"] = sum(int(np.isnan(time).sum()) for time in times)
    log.rows = sum(map(len, times)) + sum(part.overlong for part in parts)
    logged = _joined(parts, times)
    del parts
    return _each_time_once(logged, log), log


def _read_part(table: Table, settings: Settings, log: Log) -> _Part:
    usual = {quantity: (name,) for quantity, name in service_of(table).columns.items()}
    settings = replace(settings, columns={**usual, **settings.columns})
    chosen = {"time": columns.time_columns(table, settings)}
    mistake, flags = None, []
    try:
        choice = columns.choose(table, settings, chosen["time"])
        read = [index for each in choice.columns.values() for index in each]
        flags = find_flags(table, settings, {*chosen["time"], *read}, read)
        chosen |= choice.columns
        log.notes += choice.notes
    except StudyError as error:
        mistake = error
    overlong: list[int] = []
    wanted = [*(index for each in chosen.values() for index in each), *(f.column for f in flags)]
    wanted = list(dict.fromkeys(wanted))
    found = dict(zip(wanted, read_columns(table, wanted, overlong), strict=True))
    count = len(found[wanted[0]].cells)
    if len(overlong) > max(1, _MOST_OVERLONG * count):
        raise refusal(
            table.path,
            f"{len(overlong):,} rows have more cells than there are headings",
            OVERLONG_FIX,
            overlong[0],
        )
    used = {index for role, each in chosen.items() if "spare" not in role for index in each}
    timing = read_timing([found[index] for index in chosen.pop("time")], settings.date_order)
    flagged = {index: np.zeros(count, bool) for index in found}
    for flag in flags:
        if not used.isdisjoint(flag.covers):
            rows = flagged_rows(flag, found[flag.column], log.warnings)
            for index in flag.covers if rows is not None else ():
                flagged[index] |= rows
                used.add(flag.column)
    for index, each in enumerate(table.headings):
        log.headings[each.text] = index in used or log.headings.get(each.text, not each.text)
    try:
        sensors = {} if mistake else _sensors(table, chosen, found, flagged, settings, log)
    except StudyError as error:
        sensors, mistake = {}, error.with_traceback(None)
    return _Part(timing, sensors, len(overlong), mistake)


def _sensors(
    table: Table,
    chosen: dict[str, list[int]],
    found: dict[int, Column],
    flagged: dict[int, Bools],
    settings: Settings,
    log: Log,
) -> dict[tuple[str, object], Sensor]:
    reader = ColumnReader(settings, table.preamble, service_of(table))
    speeds = [found[index] for index in chosen.get("speed") or chosen["east"] + chosen["north"]]
    sensors: dict[tuple[str, object], Sensor] = {}
    for role, indices in chosen.items():
        for place, index in enumerate(indices):
            column, name = found[index], found[index].heading.text
            if (values := _values(role, column, speeds[0], reader)) is not None:
                key = role, name if "spare" in role else place
                sensors[key] = Sensor(role, (name,), values, flagged[index])
        read = [sensor for sensor in sensors.values() if sensor.role == role and sensor.is_used]
        if any(np.isfinite(sensor.values).any() for sensor in read):
            names = [sensor.names[0] for sensor in read]
            log.sources.setdefault(role, f"{', '.join(names)}, in {reader.units[names[0]]}")
    if "east" in chosen and "speed" in settings.columns:
        # A year's components change sign, which no anemometer does.
        signed = any((sensors[role, 0].values < 0).mean() > 0.02 for role in ("east", "north"))
        if not signed and not columns.is_component(speeds[0].heading):
            raise columns.two_anemometers([column.heading for column in speeds])
    log.notes += reader.notes
    above = stated_height(table)
    log.level = stated_level(table) or log.level
    log.height = columns.height_of(speeds[0].heading) or above
    log.warnings += [*reader.warnings, *_misnamed(speeds, above, settings)]
    log.warnings += [
        f"The record's direction, {vane.text}, is named like a gust's or a deviation."
        for vane in (table.headings[index] for index in chosen.get("direction", ()))
        if not columns.is_mean(vane)
    ]
    return sensors


def _values(role: str, column: Column, speed: Column, reader: ColumnReader) -> Floats | None:
    if role == "deviation":
        return reader.deviations(column, speed)
    if role in ("east", "north", "shear"):
        return reader.values("speed", column, signed=role != "shear")
    if not role.startswith("spare"):
        return reader.values(role, column)
    with suppress(StudyError):  # a column that the study does not use cannot stop it
        return ColumnReader(reader.settings, reader.preamble).values(role.split()[1], column)
    return None


def _misnamed(speeds: list[Column], above: float | None, settings: Settings) -> Iterator[str]:
    """Where the file says something else of the speed than the study takes it for."""
    height = settings.height
    for each in (column.heading for column in speeds):
        stated = columns.height_of(each) or above
        if stated and not columns.is_level(stated, height) and not settings.any_height:
            taken = (
                f"wind.height is {height:g} m"
                if height
                else "with no wind.height it holds at every hub"
            )
            yield f"The record's speed, {each.text}, is named for {stated:g} m, but {taken}."
        if not columns.is_mean(each):
            yield f"The record's speed, {each.text}, is named like a gust or a deviation."


def _times(parts: Sequence[_Part], may_be_short: bool) -> list[Floats]:
    """Each file's times, or else every cause for refusing the record, the gravest first."""
    errors = [part.mistake for part in parts if part.mistake][:1]
    try:
        times = settle([part.timing for part in parts])
    except StudyError as error:
        errors.insert(0, error)
        # Dates that never pass the 12th are most likely a few days in a row.
        times = [part.timing.shortest() for part in parts]
    try:
        if not may_be_short:
            refuse_if_short(np.concatenate(times))
    except StudyError as error:
        errors.insert(0, error)
    if errors:
        raise StudyError(*(mistake for each in errors for mistake in each.mistakes))
    return times


def _joined(parts: Sequence[_Part], times: list[Floats]) -> Logged:
    """A sensor that a file lacks is missing there."""
    sensors, time = [], np.concatenate(times)
    known = np.isfinite(time)
    for key in dict.fromkeys(key for part in parts for key in part.sensors):
        pieces = [
            part.sensors.pop(key)
            if key in part.sensors
            else Sensor("", (), own * np.nan, np.zeros(len(own), bool))
            for part, own in zip(parts, times, strict=True)
        ]
        names = tuple(dict.fromkeys(name for piece in pieces for name in piece.names))
        values = np.concatenate([piece.values for piece in pieces])[known]
        flagged = np.concatenate([piece.flagged for piece in pieces])[known]
        sensors.append(Sensor(key[0], names, values, flagged))
    return Logged(np.rint(time[known]).astype(np.int64), tuple(sensors))


def _each_time_once(logged: Logged, log: Log) -> Logged:
    """In order of time. Of rows with one stamp, the first of the most complete is kept."""
    if (np.diff(logged.time) > 0).all():
        return logged
    series = logged.wind()
    gaps = 2 * np.isnan(series.speed) + np.isnan(series.direction)
    order = np.lexsort((gaps, series.time))
    first = np.r_[True, np.diff(series.time[order]) > 0]
    log.dropped["a repeated time"] = int((~first).sum())
    clashes = np.count_nonzero(~first[1:] & (np.abs(np.diff(series.speed[order])) > 0.1))
    if clashes > _MOST_CLASHES * len(series):
        log.warnings.append(
            f"{clashes:,} rows of the record repeat a time with another speed, and only the first "
            "counts. It may mix stations or heights, or its times may lack their hours."
        )
    return logged.take(order[first])
