"""A series cut into years that are well enough covered, with a weight for every row."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from windstudy.arrays import Bools, Floats, Ints
from windstudy.readers.records import sensors
from windstudy.readers.records.series import (
    DAY,
    Log,
    Series,
    date_text,
    duration_text,
    durations,
    in_periods,
    month_of,
    month_shares,
    month_start,
    monthly_density,
    period_means,
)
from windstudy.readers.records.settings import Settings, refuse

LEAST_COVERAGE = 0.8
LEAST_YEARS = 3  # for a σ between years
OR_REFERENCE = ", or a long `reference` for it"
_STRAY = 3 * DAY  # so little of a month is the ragged end of a download


@dataclass(frozen=True, eq=False)
class Block:
    """Twelve months."""

    first_month: int  # since January 1970
    covered: Floats  # the seconds of each month that have a speed

    @property
    def year(self) -> int:
        return 1970 + self.first_month // 12

    @property
    def label(self) -> str:
        return (
            f"{self.year}/{(self.year + 1) % 100:02}" if self.first_month % 12 else f"{self.year}"
        )

    @property
    def edges(self) -> Ints:
        return month_start(self.first_month + np.arange(13))

    @property
    def lengths(self) -> Floats:
        return np.diff(self.edges).astype(np.float64)

    @property
    def coverage(self) -> float:
        return float(self.covered.sum() / self.lengths.sum())

    @property
    def is_used(self) -> bool:
        return self.coverage >= LEAST_COVERAGE - 1e-12


@dataclass(frozen=True, eq=False)
class Year:
    block: Block
    rows: Series  # each has a speed, and a density if any has
    direction_step: Floats
    weight: Floats  # sums to 1


@dataclass(frozen=True, eq=False)
class WindRecord:
    years: tuple[Year, ...]
    blocks: tuple[Block, ...]  # with those that are left out; the mast's, if it is corrected
    density: float | None  # the mean
    interval: float  # the usual seconds between the rows that are used
    paths: tuple[Path, ...]
    rows: int
    dropped: dict[str, int]
    sources: dict[str, str]
    unused: tuple[str, ...]  # headings
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    reference_paths: tuple[Path, ...] = ()  # of the series whose years these are, if corrected
    reference_unused: tuple[str, ...] = ()
    level: float | None = None  # of the ground above the sea, where the file states it

    @property
    def without_direction(self) -> float:
        """The share of time with wind but no direction."""
        lacking = [y.weight @ (np.isnan(y.rows.direction) & (y.rows.speed > 0)) for y in self.years]
        return float(np.mean(lacking))

    @property
    def has_directions(self) -> bool:
        return any(np.isfinite(year.rows.direction).any() for year in self.years)


@dataclass(frozen=True, eq=False)
class Usable:
    """The rows that have a speed and are not excluded."""

    rows: Series
    seconds: Floats  # that each stands for
    interval: float  # the usual seconds between rows


def refuse_if_short(time: Floats) -> None:
    first, last = int(np.nanmin(time)), int(np.nanmax(time))
    if last - first < (LEAST_COVERAGE * 365 - 1) * DAY:
        raise refuse(
            f"the record is too short: it spans {duration_text(last - first)}, from "
            f"{date_text(first)} to {date_text(last)}, and so misses whole seasons",
            f"give a record that covers at least {LEAST_COVERAGE:.0%} of one year{OR_REFERENCE}",
            "file",
        )


def measured_years(usable: Usable, settings: Settings, log: Log) -> WindRecord:
    series, seconds, interval = usable.rows, usable.seconds, usable.interval
    if settings.daily:
        series, interval = period_means(series, seconds, "day", 0.5), DAY
        seconds = np.full(len(series), float(DAY))
    blocks = blocks_of(series, seconds, settings)
    used = [block for block in blocks if block.is_used]
    if not used:
        raise _no_year(blocks, usable.rows, settings)
    logged = _count_unused(usable.rows, series, used, settings, log)
    log.warnings += sensors.doubts(logged)
    log.warnings += _left_out(blocks, settings)
    steps = sensors.direction_steps(series.time, series.direction)
    years = _with_density([_year(block, series, seconds, steps) for block in used], log)
    if not any(year.rows.speed.any() for year in years):
        raise refuse("every speed in the record is zero", "choose another column", "columns")
    return wind_record(years, blocks, interval, log)


def wind_record(
    years: list[Year], blocks: Sequence[Block], interval: float, log: Log
) -> WindRecord:
    densities = [year.weight @ year.rows.density for year in years]
    if np.isnan(densities[0]) and {"temperature", "pressure"} & log.sources.keys():
        log.notes.append("No row has both a temperature and a pressure, so none gives a density.")
    return WindRecord(
        tuple(years),
        tuple(blocks),
        None if np.isnan(densities[0]) else round(float(np.mean(densities)), 12),
        interval,
        log.paths,
        log.rows,
        {reason: count for reason, count in log.dropped.items() if count},
        log.sources,
        tuple(text for text, used in log.headings.items() if not used),
        tuple(dict.fromkeys(log.notes)),
        tuple(dict.fromkeys(log.warnings)),
        level=log.level,
    )


def _usual_interval(time: Ints) -> float:
    interval = float(np.median(np.diff(time))) if len(time) > 1 else DAY
    if interval > 1.5 * DAY:
        message = f"the record's rows are {duration_text(interval)} apart: too coarse for energy"
        raise refuse(message, "give hourly or ten-minute means, or at least daily ones", "file")
    return interval


def usable_rows(series: Series, lost: Mapping[str, Bools], settings: Settings, log: Log) -> Usable:
    """`lost` has the rows whose speed has been removed, by the reason."""
    interval, kept = _usual_interval(series.time), np.ones(len(series), bool)
    reasons = {
        "a time outside the chosen years": ~in_chosen_years(series.time, settings.years),
        "a time in an excluded period": in_periods(series.time, settings.excluded),
        **lost,
        "a missing or impossible speed": np.isnan(series.speed),
    }
    for reason, rows in reasons.items():
        log.dropped[reason] = int((kept & rows).sum())
        kept &= ~rows
    if not kept.any():
        fix = "check `columns`, `missing`, `cleaning` and `exclude`"
        raise refuse("no row of the record has a usable speed", fix)
    return Usable(series.take(kept), durations(series.time)[kept], interval)


def in_chosen_years(time: Ints, years: tuple[int, ...] | None) -> Bools:
    chosen = np.isin(1970 + month_of(time) // 12, years) if years else np.ones(len(time), bool)
    if not chosen.any():
        span = f"{date_text(time[0])} to {date_text(time[-1])}"
        message = f"the record has none of these years: it runs from {span}"
        raise refuse(message, "choose other years, or leave `years` out", "years")
    return chosen


def blocks_of(series: Series, seconds: Floats, settings: Settings) -> list[Block]:
    months, month = np.unique(month_of(series.time), return_inverse=True)
    covered = dict(zip(months.tolist(), np.bincount(month, seconds), strict=True))

    def at(starts: Iterable[int]) -> list[Block]:
        found = [Block(m, np.array([covered.get(m + i, 0.0) for i in range(12)])) for m in starts]
        return [replace(each, covered=np.minimum(each.covered, each.lengths)) for each in found]

    if settings.years:
        return at((year - 1970) * 12 for year in sorted(set(settings.years)))
    # A yearly file may begin with the old year's last row, or end with the new year's first.
    real = [each for each in covered if covered[each] >= DAY] or list(covered)
    # A few stray days start no year, where that would push out a fuller month.
    full = [each for each in real if covered[each] >= 15 * DAY]
    ways = [at(range(first, real[-1] + 1, 12)) for first in full[:1] + real[:1]]

    def kept(way: list[Block]) -> float:
        return sum(b.covered[b.covered > _STRAY].sum() for b in way if b.is_used)

    return max(ways, key=kept, default=[])


def _no_year(blocks: list[Block], series: Series, settings: Settings) -> Exception:
    span = f"speeds run from {date_text(series.time[0])} to {date_text(series.time[-1])}"
    best = max(blocks, key=lambda block: block.coverage, default=None)
    found = f"the best, {best.label}, has {_percent(best.coverage)}" if best else "no day is whole"
    return refuse(
        f"the record is too short or has too many gaps: no year is {LEAST_COVERAGE:.0%} covered "
        f"({found}; {span})",
        "choose other years, or leave `years` out" if settings.years else "give a fuller record",
        "years" if settings.years else "file",
    )


def _count_unused(
    logged: Series, series: Series, used: list[Block], settings: Settings, log: Log
) -> Series:
    """Log the rows that fall outside the used years and days, and return the others."""
    months = np.add.outer([block.first_month for block in used], np.arange(12))
    kept = np.isin(month_of(logged.time), months)
    log.dropped["a time in a year that is left out"] = int((~kept).sum())
    if settings.daily:
        whole = np.isin(logged.time // DAY, series.time // DAY)
        log.dropped["a time in a day that is less than half covered"] = int((kept & ~whole).sum())
        kept &= whole
    return logged.take(kept)


def _left_out(blocks: list[Block], settings: Settings) -> list[str]:
    poor = [f"{b.label} ({_percent(b.coverage)})" for b in blocks if not b.is_used]
    if poor and blocks[-1].covered.sum() <= _STRAY and not settings.years:
        poor.pop()
    if not poor:
        return []
    listed = ", ".join(poor[:12]) + (f" and {len(poor) - 12} more" if len(poor) > 12 else "")
    return [f"Years of the record under {LEAST_COVERAGE:.0%} covered are left out: {listed}."]


def _percent(coverage: float) -> str:
    """The coverage of a year that is left out, never rounded up to the least that counts."""
    return f"{min(coverage, LEAST_COVERAGE - 0.001):.1%}"


def _year(block: Block, series: Series, seconds: Floats, steps: Floats) -> Year:
    bounds = np.searchsorted(series.time, block.edges)
    rows = slice(bounds[0], bounds[-1])
    month = np.repeat(np.arange(12), np.diff(bounds))
    shares = month_shares(block.covered, block.lengths)
    weight = seconds[rows] * shares[month] / np.bincount(month, seconds[rows])[month]
    return Year(block, series.take(rows), steps[rows], weight / weight.sum())


def _with_density(years: list[Year], log: Log) -> list[Year]:
    """Rows without a density take the mean of their month of the year, over the whole record."""
    density = np.concatenate([year.rows.density for year in years])
    known = np.isfinite(density)
    if known.all() or not known.any():
        return years
    weight = np.concatenate([year.weight for year in years]) / len(years)
    time = np.concatenate([year.rows.time for year in years])
    usual = monthly_density(time, density, weight)
    if (lacking := weight[~known].sum()) >= 0.005:
        (log.warnings if lacking > 0.5 else log.notes).append(
            f"The record has no air density for {lacking:.0%} of the time, where the mean of the "
            "same time of year stands in."
        )

    def filled(rows: Series) -> Series:
        stand_in = usual[month_of(rows.time) % 12]
        return replace(rows, density=np.where(np.isnan(rows.density), stand_in, rows.density))

    return [replace(year, rows=filled(year.rows)) for year in years]
