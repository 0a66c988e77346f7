"""What a mast shows besides its speeds: the shear between heights, and the turbulence."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from windstudy.arrays import Floats
from windstudy.readers.headings import heading
from windstudy.readers.records.cleaning import Logged, Recovery
from windstudy.readers.records.columns import height_of
from windstudy.readers.records.long_term import LongTerm
from windstudy.readers.records.series import Log, duration_text, mean_of
from windstudy.readers.records.settings import refuse

_LEAST_SHEAR_SPEED = 3.0  # m/s
_USUAL_SHEAR = (0.03, 0.45)  # from open sea to forest
_WAKE_SPEEDS = (6, 12)  # m/s, between which wakes cost most
_LEAST_BIN_SPEED = 5  # m/s
_LEAST_BIN_ROWS = 50
_NINETIETH = 1.28  # standard deviations from the mean to the 90th percentile


@dataclass(frozen=True)
class Shear:
    exponent: float
    rows: int
    heights: tuple[float, ...]  # m
    means: tuple[float, ...]  # m/s


@dataclass(frozen=True)
class Turbulence:
    """At the mast's height. The representative σ at speed V is slope·V + offset."""

    intensity: float  # the mean from 6 to 12 m/s
    slope: float
    offset: float  # m/s
    speeds: tuple[float, ...]  # of the 1 m/s bins that hold enough rows
    rows: tuple[int, ...]
    means: tuple[float, ...]  # σ in m/s
    representative: tuple[float, ...]  # the mean σ plus 1.28 of its spread


@dataclass(frozen=True)
class Mast:
    recovery: tuple[Recovery, ...]
    shear: Shear | None
    turbulence: Turbulence | None
    gives_turbulence: bool  # whether `wind.turbulence` is the mast's
    long_term: LongTerm | None


def shear_of(logged: Logged, heights: Mapping[str, float], log: Log) -> Shear | None:
    """The slope of ln ū on ln z, over rows where every anemometer is valid and above 3 m/s."""
    if not heights:
        return None
    anemometers, given = logged.of("shear"), np.array(list(heights.values()))
    for sensor, height in zip(anemometers, given, strict=True):
        if (named := height_of(heading(sensor.names[0]))) and abs(named / height - 1) > 0.05:
            log.warnings.append(
                f"{sensor.names[0]} is named for {named:g} m, but wind.record.shear puts it at "
                f"{height:g} m."
            )
    speeds = np.array([sensor.values for sensor in anemometers])
    rows = (speeds > _LEAST_SHEAR_SPEED).all(axis=0)
    if not rows.any():
        message = f"no row has every one of these anemometers above {_LEAST_SHEAR_SPEED:g} m/s"
        raise refuse(message, "leave out any that is dead or missing", "shear")
    levels = np.unique(given)
    means = np.array([speeds[given == level][:, rows].mean() for level in levels])
    exponent = float(np.polyfit(np.log(levels), np.log(means), 1)[0])
    profile = ", ".join(f"{u:.2f} m/s at {z:g} m" for z, u in zip(levels, means, strict=True))
    text = f"a shear exponent of {exponent:.2f} ({profile})"
    if not -0.5 <= exponent <= 1:
        fix = "check each column's height and unit"
        raise refuse(f"these give {text}, which no site has", fix, "shear")
    if not _USUAL_SHEAR[0] <= exponent <= _USUAL_SHEAR[1]:
        log.warnings.append(f"The mast gives {text}, which few sites have. Are its heights right?")
    if (share := rows.sum() / max((logged.wind().speed > _LEAST_SHEAR_SPEED).sum(), 1)) < 0.5:
        log.warnings.append(
            f"The shear rests on {share:.0%} of the rows with wind, since one of its anemometers "
            "is missing in the others. Shear changes with the season."
        )
    return Shear(exponent, int(rows.sum()), tuple(levels.tolist()), tuple(means.tolist()))


def turbulence_of(logged: Logged, interval: float, log: Log) -> Turbulence | None:
    if not (deviations := logged.of("deviation")):
        return None
    speed, sigma = logged.wind().speed, _deviation(logged)
    known = np.isfinite(speed) & np.isfinite(sigma)
    speed, sigma = speed[known], sigma[known]
    bins = np.floor(speed + 0.5).astype(np.int64)
    counts = np.bincount(bins)
    full = np.flatnonzero(counts >= _LEAST_BIN_ROWS)
    full = full[full > 0]
    fitted = full >= _LEAST_BIN_SPEED
    in_wakes = (speed >= _WAKE_SPEEDS[0]) & (speed <= _WAKE_SPEEDS[1])
    unused = f"The turbulence is not taken from {deviations[0].names[0]}"
    if fitted.sum() < 2 or not in_wakes.any():
        log.notes.append(f"{unused}, which has too few values in winds above 5 m/s.")
        return None
    if not 0.01 <= (intensity := float((sigma / np.maximum(speed, 1))[in_wakes].mean())) <= 0.5:
        log.warnings.append(f"{unused}, which gives an impossible intensity of {intensity:.1%}.")
        return None
    if not 300 <= interval <= 1800:
        log.notes.append(
            f"The record's turbulence is over {duration_text(interval)}, where turbine classes and "
            "wake models assume ten minutes."
        )
    means = np.array([sigma[bins == each].mean() for each in full])
    representative = means + _NINETIETH * np.array(
        [sigma[bins == each].std(ddof=1) for each in full]
    )
    slope, offset = np.polyfit(full[fitted], representative[fitted], 1).tolist()
    by_bin = (tuple(each.tolist()) for each in (full, counts[full], means, representative))
    return Turbulence(intensity, slope, offset, *by_bin)


def _deviation(logged: Logged) -> Floats:
    """An anemometer whose speed is dropped gives no deviation either."""
    speeds, deviations = logged.of("speed"), logged.of("deviation")
    if len(speeds) != len(deviations):
        whole = np.isfinite([sensor.values for sensor in speeds]).all(axis=0)
        return np.where(whole, logged.mean("deviation"), np.nan)
    pairs = zip(speeds, deviations, strict=True)
    return mean_of(
        [np.where(np.isnan(u.values), np.nan, s.values) for u, s in pairs], len(logged.time)
    )
