"""Records that say some things outside their headings: in a row of heights, or by convention."""

import calendar
import re
from dataclasses import replace
from itertools import islice
from pathlib import Path

import numpy as np

from windstudy.arrays import Floats
from windstudy.readers.headings import METRES, heading, squash
from windstudy.readers.numbers import is_number, number
from windstudy.readers.records import columns
from windstudy.readers.records.series import DAY, month_of, month_start
from windstudy.readers.records.settings import Settings
from windstudy.readers.rows import BLANKS, rows
from windstudy.readers.tables import Table, parse_table, read_table
from windstudy.readers.text import refusal

_SRW_NAMES = re.compile("temp(erature)?|pres(sure)?|speed|velocity|dir(ection)?")
_HEIGHT_ROW = re.compile(r"((sensor|hub|measurement)?(heights?|level)|h|z)m?")
# Not `Station Height`, which is the ground's.
_STATED_HEIGHT = re.compile(
    r"(?i)\b(?:hub|measurement|anemometer|sensor)[-_ ]height\s*[=:]\s*(\d+\.?\d*)(?![\d.]| ?f)"
    r"|^[#\s]*height(?: above ground)?\s*[=:]\s*(\d+\.?\d*) ?m\b"
)
_STATED_LEVEL = re.compile(
    r"(?i)^[#\s\"]*(?:site |station )?(?:elevation|altitude)\s*[=:]?[\s,]*"
    r"(\d{1,5}(?:\.\d+)?) ?(m|met(?:er|re)s|ft|feet)\b"
)
_TYPICAL_YEAR = 2001  # stands in where a file names no one year


def stated_height(table: Table) -> float | None:
    """The one height in metres that a column of heights or the lines above the table give."""
    found = {
        float(next(filter(None, texts)))
        for line in table.preamble
        for texts in _STATED_HEIGHT.findall(line[:1000])
    }
    if is_number(cell := first_cell(table, "(sensor|hub|measurement)height|heightagl")):
        found.add(number(cell))
    return found.pop() or None if len(found) == 1 else None


def stated_level(table: Table) -> float | None:
    """Metres above the sea, where a line above the table gives the site's with a unit."""
    for line in table.preamble:
        if found := _STATED_LEVEL.match(line[:200]):
            return float(found[1]) * (METRES["ft"] if found[2].lower().startswith("f") else 1)
    return None


def first_cell(table: Table, names: str) -> str:
    """The first cell under a heading that fits `names`, for a column that holds one value."""
    cells = zip(table.headings, table.first_row, strict=False)
    return next((cell.strip() for each, cell in cells if re.fullmatch(names, each.name)), "")


def as_one_year(time: Floats) -> Floats | None:
    """A typical year takes each month from another year. This gives it one year's dates."""
    if not (known := np.isfinite(time)).any():
        return None
    month = month_of(time[known].astype(np.int64))
    months, counts = np.unique(month, return_counts=True)
    months = months[counts > len(month) / 24]  # a month may end with the next one's midnight
    in_order = (np.diff(month % 12) < 0).sum() <= 1
    if sorted(months % 12) != list(range(12)) or np.ptp(months) < 24 or not in_order:
        return None
    moved = time.copy()
    moved[known] += month_start((_TYPICAL_YEAR - 1970) * 12 + month % 12) - month_start(month)
    return moved


def open_record(path: Path, settings: Settings, limit: int) -> Table:
    table = read_table(
        path, lambda row: columns.is_header(row, settings), sheet=settings.sheet, limit=limit
    )
    if srw := _as_srw(table):
        return srw
    split = table.delimiter == BLANKS and len(table.headings) != len(table.first_row)
    if split or not table.recognised:  # so that a file is refused for the column that it lacks
        delimiter = None if split else table.delimiter
        others = (
            parse_table(table.text, path, has_one, delimiter)
            for has_one in (columns.has_time, columns.has_speed)
        )
        table = next(
            (t for t in others if t.recognised and len(t.headings) == len(t.first_row)), table
        )
    if not table.headings:
        fix = "put a row such as `time,speed,direction` above the data"
        raise refusal(path, "no row of headings was found, so this is no wind record", fix)
    return _with_heights(table)


def _with_heights(table: Table) -> Table:
    """A row of heights under the names, as windpowerlib writes, joins the headings."""
    first = list(islice(table.rows(), 3))
    if len(first) < 3 or len(first[0][1]) != len(table.headings):
        return table
    label, *heights = (cell.strip() for cell in first[0][1])
    blank = not label and first[2][1][0].strip() and all(map(is_number, heights))
    if not (blank or _HEIGHT_ROW.fullmatch(squash(label))):
        return table
    headings = [
        replace(each, text=f"{each.text} {number(height):g}m") if is_number(height) else each
        for each, height in zip(table.headings[1:], heights, strict=True)
    ]
    # pandas puts the name of the time on a row of its own.
    data = first[1] if "".join(first[1][1][1:]).strip() else first[2]
    return replace(table, headings=(heading("time"), *headings), first_line=data[0])


def _as_srw(table: Table) -> Table | None:
    """SAM's wind resource file has rows of names, units and heights, and one year with no times."""
    head = [
        [cell.strip() for cell in row[1]] for row in islice(rows(table.text, table.delimiter), 5)
    ]
    names = list(filter(None, head[2])) if len(head) == 5 else []
    if len(names) < 2 or not all(_SRW_NAMES.fullmatch(squash(name)) for name in names):
        return None
    if min(map(len, head[3:])) < len(names) or any(map(is_number, head[3])):
        return None
    lines = table.text.rstrip(f"\n {table.delimiter}").split("\n")
    count, given = len(lines) - 5, (*head[0], *[""] * 5)[4]
    days = next((days for days in (365, 366) if count and count % (24 * days) == 0), None)
    if days is None:
        message = f"an .srw file holds one year, and this has {count:,} rows"
        raise refusal(table.path, message, "give 8,760 rows, or a multiple for shorter steps")
    year = int(given) if re.fullmatch(r"(19|20)\d\d", given) else _TYPICAL_YEAR
    year = next(y for y in range(year, year + 9) if days == 365 or calendar.isleap(y))
    step = days * DAY // count
    times = np.arange(np.datetime64(f"{year}", "s"), np.datetime64(f"{year + 1}", "s"), step)
    if len(times) > count:  # SAM leaves out the leap day
        times = times[times.astype("datetime64[D]") != np.datetime64(f"{year}-02-29")]
    dated = map(table.delimiter.join, zip(times.astype(str).tolist(), lines[5:], strict=False))
    headings = [
        replace(heading(name, unit), text=f"{name} {height}m")
        for name, unit, height in zip(names, head[3], head[4], strict=False)
    ]
    text = "\n".join([*lines[:5], *dated])
    return replace(
        table, text=text, headings=(heading("time"), *headings), header_line=3, first_line=6
    )
