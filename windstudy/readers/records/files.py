"""The files of a record, read into one series in order of time."""

import glob
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from windstudy import limits
from windstudy.arrays import Floats
from windstudy.errors import StudyError
from windstudy.readers.records import columns
from windstudy.readers.records.bulk import read_columns
from windstudy.readers.records.series import Series, joined
from windstudy.readers.records.settings import Settings, refuse
from windstudy.readers.records.times import Timing, read_timing, settle
from windstudy.readers.records.values import Reading
from windstudy.readers.records.years import Log, refuse_if_short
from windstudy.readers.tables import Column, Table, read_table
from windstudy.readers.text import locate, quoted, refusal

_MOST_OVERLONG = 0.01
_MOST_CLASHES = 0.01  # of the rows; a clock that is set back repeats far fewer
_MOST_FILES = 20_000  # a file a day for fifty years


@dataclass(frozen=True, eq=False)
class _Part:
    """One file. Its rows have no times until all files have shown the order of day and month."""

    timing: Timing
    rows: Series
    reading: Reading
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


def read_series(paths: Sequence[Path], settings: Settings) -> tuple[Series, Log]:
    """All rows that have a time, each time once."""
    parts, room = [], limits.RECORD_BYTES
    for path in paths:
        table = _open(path, settings, room)
        room -= len(table.text)
        parts.append(_read_part(table, settings))
        del table
    times = _times(parts)
    log = Log(tuple(paths), sum(len(part.rows) + part.overlong for part in parts))
    log.dropped["more cells than headings"] = sum(part.overlong for part in parts)
    log.dropped["no readable time"] = sum(int(np.isnan(time).sum()) for time in times)
    for part in parts:
        log.notes += part.reading.notes
        log.warnings += part.reading.warnings
        log.sources = part.reading.sources | log.sources
    series = joined([_timed(part.rows, time) for part, time in zip(parts, times, strict=True)])
    return _each_time_once(series, log), log


def _open(path: Path, settings: Settings, limit: int) -> Table:
    table = read_table(
        path, lambda row: columns.is_header(row, settings), sheet=settings.sheet, limit=limit
    )
    if not table.headings:
        fix = "put a row such as `time,speed,direction` above the data"
        raise refusal(path, "no row of headings was found, so this is no wind record", fix)
    return table


def _read_part(table: Table, settings: Settings) -> _Part:
    reading = Reading(settings, table.preamble)
    chosen = {"time": columns.time_columns(table, settings)}
    mistake = None
    try:
        choice = columns.choose(table, settings, chosen["time"])
        chosen |= choice.columns
        reading.notes += choice.notes
    except StudyError as error:
        mistake = error
    overlong: list[int] = []
    read = iter(read_columns(table, [i for each in chosen.values() for i in each], overlong))
    found = {quantity: [next(read) for _ in each] for quantity, each in chosen.items()}
    count = len(found["time"][0].cells)
    if len(overlong) > max(1, _MOST_OVERLONG * count):
        raise refusal(
            table.path,
            f"{len(overlong):,} rows have more cells than there are headings",
            "give every column a heading; with decimal commas, separate cells by semicolons",
            overlong[0],
        )
    timing = read_timing(found["time"], settings.date_order)
    blank = np.full(count, np.nan)
    rows = Series(np.zeros(count, np.int64), blank, blank, blank)
    try:
        rows = rows if mistake else _with_values(rows, found, reading)
    except StudyError as error:
        mistake = error.with_traceback(None)
    return _Part(timing, rows, reading, len(overlong), mistake)


def _with_values(blank: Series, found: dict[str, list[Column]], reading: Reading) -> Series:
    direction, density = blank.direction, blank.density
    if len(found["speed"]) == 2:
        east, north = (reading.values("speed", each, signed=True) for each in found["speed"])
        speed, direction = np.hypot(east, north), np.degrees(np.arctan2(-east, -north))
    else:
        speed = reading.values("speed", found["speed"][0])
    if "direction" in found:
        direction = reading.values("direction", found["direction"][0])
    if "density" in found:
        density = reading.values("density", found["density"][0])
    elif "pressure" in found:
        density = reading.density(found["temperature"][0], found["pressure"][0])
    reading.warnings += _height_warnings(found["speed"][0], reading.settings.height)
    # A vane says nothing in a calm.
    return Series(blank.time, speed, np.where(speed == 0, np.nan, direction % 360), density)


def _height_warnings(speed: Column, height: float | None) -> list[str]:
    stated = columns.height_of(speed.heading)
    if stated is None or (height and abs(height - stated) <= 0.01 * stated):
        return []
    taken = (
        f"wind.height is {height:g} m" if height else "with no wind.height it holds at every hub"
    )
    return [f"The record's speed, {speed.heading.text}, is named for {stated:g} m, but {taken}."]


def _times(parts: Sequence[_Part]) -> list[Floats]:
    """Each file's times, or else every cause for refusing the record, the gravest first."""
    errors = [part.mistake for part in parts if part.mistake][:1]
    try:
        times = settle([part.timing for part in parts])
    except StudyError as error:
        errors.insert(0, error)
        # Dates that never pass the 12th are most likely a few days in a row.
        times = [part.timing.shortest() for part in parts]
    try:
        refuse_if_short(np.concatenate(times))
    except StudyError as error:
        errors.insert(0, error)
    if errors:
        raise StudyError(*(mistake for each in errors for mistake in each.mistakes))
    return times


def _timed(rows: Series, time: Floats) -> Series:
    known = np.isfinite(time)
    return replace(rows.take(known), time=np.rint(time[known]).astype(np.int64))


def _each_time_once(series: Series, log: Log) -> Series:
    """In order of time. Of rows with one stamp, the first of the most complete is kept."""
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
    return series.take(order[first])
