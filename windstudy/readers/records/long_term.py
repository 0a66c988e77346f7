"""Measure-correlate-predict: a mast's record carried to the long term by a reference series."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from windstudy.arrays import Floats, Ints
from windstudy.readers.headings import METRES_PER_SECOND
from windstudy.readers.records.series import (
    DAY,
    HOUR,
    Series,
    date_text,
    duration_text,
    month_of,
    monthly_density,
    period_means,
)
from windstudy.readers.records.settings import refuse
from windstudy.readers.records.years import Usable, WindRecord, Year


@dataclass(frozen=True)
class _Period:
    seconds: int
    coverage: float  # the share of a period that must have data for its mean to count
    least_pairs: int  # for any fit
    least_in_sector: int  # pairs, for a sector to get a fit of its own
    good_r2: float  # below it the fit draws a warning


_PERIODS = {
    "hour": _Period(HOUR, 0.99, 240, 50, 0.55),
    "day": _Period(DAY, 0.9, 14, 20, 0.7),
    "month": _Period(31 * DAY, 0.9, 4, 20, 0.7),
}
_SYNOPTIC = 6.5 * HOUR  # rows up to six hours apart each stand for the hour in which they fall
_USELESS_R2 = 0.2
_FARTHEST_LAG = 24  # hours
_USUAL_SHEAR = 0.14
_USUAL_RATIO = (0.62, 1.5)  # of the two mean speeds at one height; knots are 1.94 times m/s
_MOST_VEER = 45  # degrees
_LAG_STEP = 600  # seconds
_MOST_POINTS = 1500  # of the scatter that a report draws
_GOLDEN = (5**0.5 - 1) / 2  # its multiples fill an interval evenly


@dataclass(frozen=True)
class Method:
    fit: str
    period: str
    sectors: int
    lag: float | None  # hours added to the reference's times; None for those that correlate best
    height_ratio: float  # the reference's height over the mast's, or 1 where either is unknown


@dataclass(frozen=True)
class LongTerm:
    """The mast's speed is slope·x + offset, for a reference speed x. Lists are by its sector."""

    pairs: int
    r2: float  # of all pairs
    slope: tuple[float, ...]
    offset: tuple[float, ...]
    veer: tuple[float, ...]  # degrees
    sector_pairs: tuple[int, ...]
    own_fit: tuple[bool, ...]  # false where the sector takes the fit of all pairs
    overall: tuple[float, float]  # the slope and offset of all pairs
    mean_speed: float  # over the long term
    sigma: float  # of that mean, by leaving out a month at a time
    measured_mean: float  # of all the mast's rows
    measured: tuple[str, str]  # its first and last day
    mast_interval: float  # the usual seconds between its rows
    lag: float  # hours
    best_lag: float | None
    scatter: tuple[tuple[float, float], ...]  # some pairs, as (reference, mast)


@dataclass(frozen=True, eq=False)
class _Pairs:
    time: Ints
    x: Floats  # the reference's speed
    y: Floats  # the mast's
    sector: Ints
    veer: Floats  # radians


def corrected(
    mast: Usable, reference: Usable, years: WindRecord, method: Method, warnings: list[str]
) -> tuple[list[Year], LongTerm]:
    """The reference's `years` as the mast would have measured them."""
    period, count = _PERIODS[method.period], method.sectors
    _refuse_if_coarse(mast, reference, method)
    best = _best_lag(mast, reference)
    lag = (best[0] if best else 0.0) if method.lag is None else method.lag
    pairs = _paired(mast, reference, method, lag)
    r = _correlation(pairs.x, pairs.y)
    warnings += _doubts(pairs, r, mast, method, best if best and abs(best[0] - lag) >= 3 else None)
    slope, offset = _lines(pairs.x, pairs.y, pairs.sector, method)
    sector_pairs = np.bincount(pairs.sector, minlength=count + 1)[:count]
    own_fit = (slope != slope[-1])[:count] | (sector_pairs == len(pairs.x))
    veer = _veers(pairs, count, period.least_in_sector)
    density = monthly_density(mast.rows.time, mast.rows.density, mast.seconds)

    def at_mast(year: Year) -> Year:
        rows, sector = year.rows, _sector(year.rows.direction, count)
        speed = np.maximum(slope[sector] * rows.speed + offset[sector], 0)
        # Directions logged in steps are spread over them first, as a veer is finer than a step.
        within = (np.arange(len(rows)) * _GOLDEN % 1 - 0.5) * year.direction_step
        direction = (rows.direction + within + veer[sector]) % 360
        turned = Series(rows.time, speed, direction, density[month_of(rows.time) % 12])
        return replace(year, rows=turned, direction_step=np.ones(len(rows)))

    new = [at_mast(year) for year in years.years]
    every = -(-len(pairs.x) // _MOST_POINTS)
    return new, LongTerm(
        pairs=len(pairs.x),
        r2=r**2,
        slope=tuple(slope[:count].tolist()),
        offset=tuple(offset[:count].tolist()),
        veer=tuple(veer[:count].tolist()),
        sector_pairs=tuple(sector_pairs.tolist()),
        own_fit=tuple(own_fit.tolist()),
        overall=(float(slope[-1]), float(offset[-1])),
        mean_speed=float(np.mean([year.weight @ year.rows.speed for year in new])),
        sigma=_jackknife(pairs, years, method),
        measured_mean=float(np.average(mast.rows.speed, weights=mast.seconds)),
        measured=(date_text(mast.rows.time[0]), date_text(mast.rows.time[-1])),
        mast_interval=mast.interval,
        lag=lag,
        best_lag=best and best[0],
        scatter=tuple(map(tuple, np.c_[pairs.x, pairs.y][::every].round(2).tolist())),
    )


def _refuse_if_coarse(mast: Usable, reference: Usable, method: Method) -> None:
    for name, each in (("record", mast), ("reference", reference)):
        if each.interval > max(1.1 * _PERIODS[method.period].seconds, _SYNOPTIC):
            message = f"the {name}'s rows are {duration_text(each.interval)} apart"
            message += f", so it has no mean for each {method.period}"
            raise refuse(message, "write `period: day` under `reference`", "reference", "period")


def _means(series: Usable, period: str, lag: float = 0.0) -> Series:
    rows = replace(series.rows, time=series.rows.time - round(lag * HOUR))
    return period_means(rows, series.seconds, period, _PERIODS[period].coverage)


def _paired(mast: Usable, reference: Usable, method: Method, lag: float) -> _Pairs:
    # The mast's times are moved, since its rows are the finer ones.
    own, other = _means(mast, method.period, lag), _means(reference, method.period)
    time, rows, others = np.intersect1d(own.time, other.time, return_indices=True)
    if len(time) < (least := _PERIODS[method.period].least_pairs):
        spans = [
            f"{date_text(each.rows.time[0])} to {date_text(each.rows.time[-1])}"
            for each in (mast, reference)
        ]
        apart = mast.rows.time[0] > reference.rows.time[-1]
        apart |= mast.rows.time[-1] < reference.rows.time[0]
        shared = f"shares only {len(time)} whole {method.period}s with the record"
        shared += f", where a fit takes {least}"
        raise refuse(
            f"the reference {'does not overlap the record' if apart else shared}: the record runs "
            f"from {spans[0]}, and the reference from {spans[1]}",
            "give a reference that covers the measured period"
            + ", or choose another `period`" * (not apart),
            "reference",
        )
    own, other = own.take(rows), other.take(others)
    veer = np.radians(own.direction - other.direction)
    return _Pairs(time, other.speed, own.speed, _sector(other.direction, method.sectors), veer)


def _sector(direction: Floats, count: int) -> Ints:
    """The first is centred on north. A row without a direction gets `count`."""
    return np.nan_to_num(np.floor(direction * count / 360 + 0.5) % count, nan=count).astype(
        np.int64
    )


def _correlation(x: Floats, y: Floats) -> float:
    return float(np.corrcoef(x, y)[0, 1]) if len(x) > 2 and np.ptp(x) and np.ptp(y) else 0.0


def _line(x: Floats, y: Floats, fit: str) -> tuple[float, float]:
    (xx, xy), (_, yy) = np.cov(x, y)
    if fit == "variance_ratio":
        slope = np.sqrt(yy / xx)
    elif fit == "least_squares":
        slope = xy / xx
    else:
        slope = (yy - xx + np.hypot(yy - xx, 2 * xy)) / (2 * xy)
    return slope, y.mean() - slope * x.mean()


def _lines(x: Floats, y: Floats, sector: Ints, method: Method) -> tuple[Floats, Floats]:
    """Slopes and offsets by sector, and last those of all pairs."""
    lines = np.tile(_line(x, y, method.fit), (method.sectors + 1, 1))
    for each in range(method.sectors) if method.sectors > 1 else ():
        own = x[sector == each], y[sector == each]
        if len(own[0]) >= _PERIODS[method.period].least_in_sector and _correlation(*own) > 0:
            lines[each] = _line(*own, method.fit)
    return lines[:, 0], lines[:, 1]


def _veers(pairs: _Pairs, count: int, least: int) -> Floats:
    """The mean degrees from the reference's direction to the mast's, as `_lines` orders them."""
    known = np.isfinite(pairs.veer)
    turns, sector = np.exp(1j * pairs.veer[known]), pairs.sector[known]
    own = [turns[sector == each] for each in range(count + 1)]
    return np.angle([(each if len(each) >= least else turns).sum() for each in own], deg=True)


def _jackknife(pairs: _Pairs, years: WindRecord, method: Method) -> float:
    """The σ of the long-term mean. Whole months are left out, as one hour's error is the next's.

    Under four months there are too few of them, and weeks stand in.
    """
    speed = np.concatenate([year.rows.speed for year in years.years])
    sector = np.concatenate([_sector(y.rows.direction, method.sectors) for y in years.years])
    weight = np.concatenate([year.weight for year in years.years]) / len(years.years)
    blocks = month_of(pairs.time)
    if len(np.unique(blocks)) < 4:
        blocks = pairs.time // (7 * DAY)
    means = []
    for block in np.unique(blocks):
        kept = blocks != block
        if _correlation(pairs.x[kept], pairs.y[kept]):
            slope, offset = _lines(pairs.x[kept], pairs.y[kept], pairs.sector[kept], method)
            means.append(weight @ np.maximum(slope[sector] * speed + offset[sector], 0))
    return float(np.sqrt((len(means) - 1) * np.var(means))) if means else 0.0


def _best_lag(mast: Usable, reference: Usable) -> tuple[float, float] | None:
    """The hours to add to the reference's times at which hourly means correlate best, and r²."""
    if max(mast.interval, reference.interval) > _SYNOPTIC:
        return None
    other, found = _means(reference, "hour"), {}
    step = max(_LAG_STEP, round(mast.interval / _LAG_STEP) * _LAG_STEP)
    for part in np.arange(0, HOUR, step) / HOUR:
        own = _means(mast, "hour", part)
        for whole in range(-_FARTHEST_LAG, _FARTHEST_LAG + 1) if len(other) else ():
            time = own.time - whole * HOUR
            at = np.searchsorted(other.time, time).clip(max=len(other) - 1)
            if (shared := other.time[at] == time).sum() >= _PERIODS["hour"].least_pairs:
                found[whole + float(part)] = _correlation(
                    other.speed[at[shared]], own.speed[shared]
                )
    best = max(found, key=found.__getitem__, default=None)
    return None if best is None or found[best] <= 0 else (best, found[best] ** 2)


def _doubts(
    pairs: _Pairs, r: float, mast: Usable, method: Method, better: tuple[float, float] | None
) -> Iterator[str]:
    """`better` is a lag far from the one applied, with its r². A useless fit is refused."""
    weak = f"correlates badly with the record: r² is {r**2:.2f} between means by {method.period}"
    if better and better[1] < _USELESS_R2:
        better = None
    if r <= 0 or r**2 < _USELESS_R2:
        fix = "check its place, its columns and the order of day and month; or choose another"
        if better:
            fix = (
                f"its clock seems to differ: `lag: {better[0]:.3g}` gives an r² of {better[1]:.2f}"
            )
        message = f"the reference {weak}" + ", and one falls as the other rises" * (r < -0.3)
        raise refuse(message, fix, "reference")
    if max(r**2, better[1] if better else 0) < _PERIODS[method.period].good_r2:
        yield f"The reference {weak}. It may be too far away to stand for the site."
    if better:
        yield (
            f"The reference correlates best with {better[0]:.3g} hours added to its times "
            f"(hourly r² {better[1]:.2f}, where the fit has {r**2:.2f}). Is it "
            "in another time zone? wind.record.reference.lag shifts it."
        )
    ratio = float(pairs.x.mean() / pairs.y.mean()) / method.height_ratio**_USUAL_SHEAR
    if not _USUAL_RATIO[0] < ratio < _USUAL_RATIO[1]:
        units = {name: factor for name, factor in METRES_PER_SECOND.items() if factor != 1}
        unit = min(units, key=lambda name: abs(np.log(units[name] * max(ratio, 1 / ratio))))
        yield (
            f"The reference averages {pairs.x.mean():.1f} m/s where the record has "
            f"{pairs.y.mean():.1f} m/s, so one may be in another unit, such as {unit}. Check "
            "`units.speed` of both"
            + ", or give wind.record.reference.height" * (method.height_ratio == 1)
            + "."
        )
    if abs(veer := np.angle(np.nansum(np.exp(1j * pairs.veer)), deg=True)) > _MOST_VEER:
        yield (
            f"The record's directions lie {abs(veer):.0f}° from the reference's on average, and "
            "the long-term wind follows the record's. Is its vane turned, or does one of them "
            "give where the wind goes?"
        )
    if (span := mast.rows.time[-1] - mast.rows.time[0]) < 350 * DAY:
        yield (
            f"The record is shorter than a year: it spans {duration_text(span)}. Its fit, shear, "
            "turbulence and air density miss whole seasons, and the fit's own uncertainty does not "
            "count that."
        )
    elif (months := len(np.unique(month_of(pairs.time) % 12))) < 11:
        yield (
            f"The reference overlaps the record in only {months} months of the year, so the fit "
            "misses whole seasons."
        )
