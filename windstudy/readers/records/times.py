"""The time of each row: from one column or several, in the usual spellings of dates and times.

Cells are grouped by their shape (`00/00/0000 0:00`). A pattern finds the fields of each shape
once, and arithmetic on the digits does the rest, at a million rows a second.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from windstudy.arrays import Floats
from windstudy.readers.records.series import DAY, HOUR, month_start
from windstudy.readers.tables import Column
from windstudy.readers.text import quoted, refusal

# Where the year, the month and the day stand among a date's three numbers.
ORDERS = {"day_first": (2, 1, 0), "month_first": (2, 0, 1), "year_first": (0, 1, 2)}

_MONTHS = (  # English, German, French, Spanish, Dutch
    "jan|ene",
    "feb|f.v",
    "mar|m.r|mrz|mrt|maa",
    "apr|avr|abr",
    "may|mai|mei",
    "jun|juin",
    "jul|juil",
    "aug|ao.|ago",
    "sep",
    "oct|okt",
    "nov",
    "dec|d.c|dez|dic",
)
_CLOCK = (
    r"(?P<hour>00?)(?:[:.h]?(?P<minute>00)(?:[:.]?(?P<second>00)(?:[.,](?P<fraction>0+))?)?)?"
    r" ?(?P<half>[ap](?=\.?m))?(?:\.?m\.?)? ?(?:z|utc|gmt|ut|(?P<zone>[a-z]{3,4}))?"
    r" ?(?:(?P<sign>[-+])(?P<zone_hour>00?)(?::?(?P<zone_minute>00))?(?: utc)?)?"
)
_GAP = r"(?:[-/. ]|[.,] )"
_NAME = r"(?P<name>[a-z?]{3,10})\.?"
_DATES = (
    r"(?P<year>0000)[-/. ](?P<month>00?)[-/. ](?P<day>00?)",
    rf"(?P<first>00?){_GAP}(?P<middle>00?){_GAP}(?P<last>0000|00)",
    rf"(?P<day>00?)(?:st|nd|rd|th)?{_GAP}?{_NAME}{_GAP}?(?P<year>0000|00)",
    rf"{_NAME}{_GAP}(?P<day>00?)(?:st|nd|rd|th)?{_GAP}(?P<year>0000|00)",
    rf"(?P<year>0000){_GAP}{_NAME}{_GAP}(?P<day>00?)",
)
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
_STAMPS = [rf"{_WEEKDAY}{date}(?:(?:,? +|[t_:-]| at ){_CLOCK})?" for date in _DATES]
_STAMPS.append(rf"(?P<year>0000)(?P<month>00)(?P<day>00)(?:[t _:-]?(?=00|0:){_CLOCK})?")
# Those that a change of season brings; any other zone's name is the same throughout a record.
_SUMMER_ZONES = {"cest", "eest", "west", "bst", "edt", "cdt", "mdt", "pdt", "mesz", "aedt", "nzdt"}
_WIDEST = 48
_BLOCK = 100_000
_MOST_SHAPES = 2000  # in a block: twelve months' names times every width of every field
_MOST_UNREADABLE = 0.05
_SPARE_ROWS = 5  # a footer, in however short a file


@dataclass(frozen=True, eq=False)
class Stamps:
    """Rows' times, in seconds since 1970, NaN where there is none."""

    settled: Floats  # of the rows that read one way only
    readings: dict[str, Floats]  # of the others, by each order; empty if there are none

    def under(self, order: str) -> Floats:
        return np.fmax(self.settled, self.readings[order]) if self.readings else self.settled

    def plus(self, seconds: Floats) -> "Stamps":
        readings = {order: time + seconds for order, time in self.readings.items()}
        return Stamps(self.settled + seconds, readings)


def read_stamps(cells: Sequence[str]) -> Stamps:
    settled = np.full(len(cells), np.nan)
    readings: dict[str, Floats] = {}
    for rows, digits, shape in _shapes(cells):
        found = next(filter(None, (re.fullmatch(pattern, shape) for pattern in _STAMPS)), None)
        if found is None:
            continue
        clock = _clock(found, digits)
        if "first" not in found.re.groupindex:
            settled[rows] = _named_date(found, digits) + clock
            continue
        numbers = [_number(found, digits, name) for name in ("first", "middle", "last")]
        for order, places in ORDERS.items():
            time = readings.setdefault(order, np.full(len(cells), np.nan))
            time[rows] = midnight(*(numbers[place] for place in places)) + clock
    return Stamps(settled, readings)


def read_clocks(cells: Sequence[str]) -> Floats:
    """Seconds into the day, from 14:30, 2:30 PM, 1430 or 14."""
    seconds = np.full(len(cells), np.nan)
    for rows, digits, shape in _shapes(cells):
        if found := re.fullmatch(rf"(?:0000-00-00[t ])?{_CLOCK}", shape):  # xlsx may add a day
            seconds[rows] = _clock(found, digits)
    return seconds


def midnight(year: Floats, month: Floats, day: Floats) -> Floats:
    """The start of each day, or NaN where the calendar has no such day."""
    year = np.where(year < 100, year + np.where(year < 50, 2000, 1900), year)
    real = (year >= 1800) & (year <= 2200) & (month >= 1) & (month <= 12) & (day >= 1)
    months = np.where(real, (year - 1970) * 12 + month - 1, 0).astype(np.int64)
    time = month_start(months) + (day - 1) * DAY
    return np.where(real & (time < month_start(months + 1)), time, np.nan)


def counted_time(numbers: Floats) -> Floats:
    """Times given as a spreadsheet's days since 1900, or as seconds or milliseconds since 1970."""
    known = numbers[np.isfinite(numbers)]
    typical = np.median(known) if len(known) else 0
    if 15_000 < typical < 75_000:
        time = (numbers - 25_569) * DAY
        minutes = np.rint(time / 60) * 60  # a day with five decimals is only good to a second
        time = np.where(np.abs(time - minutes) < 5, minutes, time)
    elif 1e8 < typical < 5e9 or 1e11 < typical < 5e12:
        time = numbers / (1000 if typical > 1e11 else 1)
    else:
        return np.full(len(numbers), np.nan)
    return np.where(np.abs(time) < 5e9, time, np.nan)


def _shapes(cells: Sequence[str]) -> Iterator[tuple[NDArray[np.intp], NDArray[np.uint8], str]]:
    """For each shape: its rows, their characters as [row, place], and the shape itself."""
    for start in range(0, len(cells), _BLOCK):
        block = list(cells[start : start + _BLOCK])
        width = min(max(map(len, block)), _WIDEST) or 1
        codes = np.array(block, dtype=f"U{width}").view(np.uint32).reshape(-1, width)
        blank = (codes == 0xA0) | (codes == 0x202F)
        characters = np.where(codes < 128, codes, np.where(blank, ord(" "), ord("?")))
        characters = characters.astype(np.uint8)
        is_digit = (characters >= ord("0")) & (characters <= ord("9"))
        shapes = np.where(is_digit, np.uint8(ord("0")), characters).view(f"S{width}").ravel()
        order = np.argsort(shapes, kind="stable")
        changes = np.flatnonzero(shapes[order[1:]] != shapes[order[:-1]]) + 1
        for rows in sorted(np.split(order, changes), key=len, reverse=True)[:_MOST_SHAPES]:
            yield start + rows, characters[rows], shapes[rows[0]].decode().lower()


def _number(found: re.Match[str], digits: NDArray[np.uint8], name: str) -> Floats:
    """The value of a field, which is 0 where the shape has none."""
    start, end = found.span(name)
    return (digits[:, start:end] - ord("0")) @ 10.0 ** np.arange(end - start - 1, -1, -1)


def _named_date(found: re.Match[str], digits: NDArray[np.uint8]) -> Floats:
    if "name" in found.re.groupindex:
        named = (n for n, names in enumerate(_MONTHS, 1) if re.match(names, found["name"]))
        month = np.full(len(digits), float(next(named, 0)))
    else:
        month = _number(found, digits, "month")
    return midnight(_number(found, digits, "year"), month, _number(found, digits, "day"))


def _clock(found: re.Match[str], digits: NDArray[np.uint8]) -> Floats:
    hour, minute, second, fraction, zone_hour, zone_minute = (
        _number(found, digits, name)
        for name in ("hour", "minute", "second", "fraction", "zone_hour", "zone_minute")
    )
    real = (hour <= 24) & (minute < 60) & (second <= 60)
    if found["half"]:
        hour = hour % 12 + 12 * (found["half"] == "p")
    offset = (zone_hour * HOUR + zone_minute * 60) * (-1 if found["sign"] == "-" else 1)
    offset += HOUR * (found["zone"] in _SUMMER_ZONES)
    second = second + fraction / 10 ** len(found["fraction"] or "")
    return np.where(real, hour * HOUR + minute * 60 + second - offset, np.nan)


@dataclass(frozen=True, eq=False)
class Timing:
    """One file's times, perhaps not yet settled between day and month."""

    path: Path
    stamps: Stamps
    orders: tuple[str, ...]  # those that fit the file
    example: str  # a cell that reads in several ways
    line: int

    @property
    def is_ambiguous(self) -> bool:
        return len(self.orders) > 1

    def shortest(self) -> Floats:
        """The reading under which the times move least."""
        return min((self.stamps.under(order) for order in self.orders), key=_time_travelled)


def read_timing(columns: Sequence[Column], order: str | None) -> Timing:
    """`columns` are a stamp; a date and a clock; or year, month, day, hour, minute and second."""
    first = columns[0]
    stamps = _stamps(columns)
    orders: tuple[str, ...] = (order or "year_first",)
    if stamps.readings:
        orders = _fitting_orders(first, stamps, order)
    _refuse_if_unreadable(columns, stamps.under(orders[0]))
    row = int(np.argmax(np.isnan(stamps.settled) & np.isfinite(stamps.under(orders[0]))))
    return Timing(first.table.path, stamps, orders, first.cells[row], int(first.lines[row]))


def settle(timings: Sequence[Timing]) -> list[Floats]:
    """Each file's times. One that cannot tell day from month follows those that can."""
    shown = {t.orders[0] for t in timings if t.stamps.readings and not t.is_ambiguous}
    times = []
    for timing in timings:
        orders = [o for o in timing.orders if not timing.is_ambiguous or o in shown]
        if len(orders) != 1:
            raise refusal(
                timing.path,
                f"the dates are ambiguous: nothing shows whether {quoted(timing.example)} is "
                + " or ".join(order.replace("_", " ") for order in timing.orders),
                "set `date_order` under wind.record to " + " or ".join(timing.orders),
                timing.line,
            )
        times.append(timing.stamps.under(orders[0]))
    return times


def _stamps(columns: Sequence[Column]) -> Stamps:
    if len(columns) > 2:
        year, month, day, *clock = (column.numbers_or_nan() for column in columns)
        time = midnight(year, month, day)
        for values, seconds, most in zip(clock, (HOUR, 60, 1), (24, 59, 60), strict=False):
            time += np.where((values >= 0) & (values <= most), values * seconds, np.nan)
        return Stamps(time, {})
    stamps = read_stamps(columns[0].cells)
    if not stamps.readings and np.isnan(stamps.settled).mean() > 0.5:
        counted = counted_time(columns[0].numbers_or_nan())
        stamps = Stamps(counted, {}) if np.isfinite(counted).mean() > 0.5 else stamps
    if len(columns) == 1:
        return stamps
    # A date may have its time of day already.
    times = np.fmax.reduce([stamps.settled, *stamps.readings.values()])
    apart = np.diff(times[np.isfinite(times)]) % DAY
    is_whole = np.count_nonzero(apart) > len(apart) / 2
    return stamps if is_whole else stamps.plus(_clocks(columns[1]))


def _clocks(column: Column) -> Floats:
    if any(":" in cell for cell in column.cells[:50]):
        return read_clocks(column.cells)
    numbers = column.numbers_or_nan()
    largest = np.nanmax(numbers, initial=0)
    if largest > 24:  # 10 is then ten past midnight
        return read_clocks([cell.zfill(6 if largest > 2400 else 4) for cell in column.cells])
    if np.isnan(numbers).all():
        return read_clocks(column.cells)
    return np.rint(numbers * (DAY if largest < 1 else HOUR))


def _fitting_orders(column: Column, stamps: Stamps, given: str | None) -> tuple[str, ...]:
    """The orders under which the dates exist. A misfit would drop some rows and misplace others."""
    readable = {order: np.isfinite(time) for order, time in stamps.readings.items()}
    any_way = np.logical_or.reduce(list(readable.values()))
    misfits = {order: np.flatnonzero(any_way & ~rows) for order, rows in readable.items()}
    best = given or min(ORDERS, key=lambda order: len(misfits[order]))
    if len(misfits[best]) > any_way.sum() / 1000:
        row = misfits[best][0]
        raise refusal(
            column.table.path,
            f"{quoted(column.cells[row])} cannot be {best.replace('_', ' ')}, as "
            + ("`date_order` says" if given else "other dates in the file are"),
            "correct `date_order`" if given else "export the file with dates like 2016-01-09",
            int(column.lines[row]),
        )
    if given:
        return (given,)
    # With two-digit years most dates exist under any order, but a wrong one leaps about in time.
    fitting = [order for order in ORDERS if len(misfits[order]) <= any_way.sum() / 1000]
    travelled = {order: _time_travelled(stamps.under(order)) for order in fitting}
    least = min(travelled.values())
    fitting = [order for order in fitting if travelled[order] <= max(4 * least, 365 * DAY)]
    first = stamps.readings[fitting[0]]
    alike = all(np.array_equal(first, stamps.readings[o], equal_nan=True) for o in fitting)
    return tuple(fitting[:1] if alike else fitting)


def _time_travelled(time: Floats) -> float:
    """How far the times move in all from row to row, which a wrong order multiplies."""
    return float(np.abs(np.diff(time[np.isfinite(time)])).sum())


def _refuse_if_unreadable(columns: Sequence[Column], time: Floats) -> None:
    unreadable = np.flatnonzero(np.isnan(time))
    if len(unreadable) < min(len(time), max(_SPARE_ROWS, _MOST_UNREADABLE * len(time))):
        return
    row = unreadable[0]
    raise refusal(
        columns[0].table.path,
        f"{len(unreadable):,} of {len(time):,} rows have no readable time, such as "
        + quoted(" ".join(column.cells[row] for column in columns)),
        "write times like 2016-01-09 15:30, or name their column at wind.record.columns.time",
        int(columns[0].lines[row]),
    )
