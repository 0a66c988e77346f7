"""The year-to-year σ of power density and of energy, by paper D's methods (eq. 12 to 18).

Both quantities are linear in the probabilities p of the wind conditions, so their variance is
C·Σp·Cᵀ. Each method here gives a root R of Σp = Rᵀ·R, and σ is the length of R·Cᵀ. A row of R is a
signed climate, so a farm's σ costs no more wake calculations than its energy does.
"""

from dataclasses import dataclass, replace
from typing import get_args

import numpy as np

from windstudy.arrays import Floats
from windstudy.readers.records.years import LEAST_YEARS
from windstudy.spec.criterion import SigmaMethod
from windstudy.spec.study import Study
from windstudy.wind.record import families
from windstudy.wind.record.climate import DEGREES, RecordClimate, combined
from windstudy.wind.record.years import MeasuredWind, measured_wind

METHODS: tuple[SigmaMethod, ...] = get_args(SigmaMethod)
CONFIDENCE = 0.9
# Eq. 17 takes logarithms, so a year in which a condition never occurs counts as this rare.
_RAREST = 1e-6


@dataclass(frozen=True, eq=False)
class _Conditions:
    """Sobol sample conditions, with their probability densities."""

    speeds: Floats
    directions: Floats
    volume: float  # that each stands for: m/s, times degrees where directions count
    pooled: Floats
    yearly: Floats  # [year, condition]

    def root(self) -> Floats:
        """Eq. 17 and 18, as [year, condition]."""
        return log_deviations(self.yearly, self.pooled) * self.volume


def sigma_climates(study: Study, method: str) -> list[RecordClimate]:
    """Signed climates: σ of a farm's AEP is the Euclidean norm of its AEPs under them."""
    wind = measured_wind(study)
    if len(wind.years) < LEAST_YEARS:
        return []
    if method == "yearly":
        climates = [year.climate(wind.distribution) for year in wind.years]
        return [combined(climates, list(row)) for row in deviations(np.eye(len(climates)))]
    if method == "parametric":
        family = _parametric_family(wind.distribution)
        rows = _parameter_root(wind, family) @ wind.pooled.fit(family).jacobian()
        shared = wind.pooled.with_roses(families.SPEEDS, rows[0])
        return [replace(shared, probabilities=row) for row in rows]
    conditions = sample_conditions(wind, with_direction=True)
    root = conditions.root()
    if method == "nonparametric":
        return [_climate_at(conditions.speeds, conditions.directions, row) for row in root]
    singles = zip(
        conditions.speeds, conditions.directions, np.linalg.norm(root, axis=0), strict=True
    )
    return [_climate_at(*np.array(single)[:, None]) for single in singles]


def mean_cube_sigma(wind: MeasuredWind, method: str, distribution: str) -> float | None:
    """σ of the mean cube of speed, which is the power density over half the air density."""
    if len(wind.years) < LEAST_YEARS:
        return None
    if method == "yearly":
        parts = deviations(np.array([year.mean_cube(distribution) for year in wind.years]))
    elif method == "parametric":
        family = _parametric_family(distribution)
        parts = _parameter_root(wind, family) @ wind.pooled.fit(family).mean_cube_gradient()
    else:
        conditions = sample_conditions(wind, with_direction=False)
        parts = conditions.root() * conditions.speeds**3
        parts = parts.sum(axis=1) if method == "nonparametric" else parts
    return float(np.linalg.norm(parts))


def _parametric_family(distribution: str) -> str:
    return distribution if distribution in families.FAMILIES else "weibull"


def sample_conditions(wind: MeasuredWind, with_direction: bool) -> _Conditions:
    """Unscrambled Sobol points, up to the record's top speed rounded up to 5 m/s."""
    points = sobol_points(wind.samples)
    top = 5 * np.ceil(wind.pooled.empirical.nodes.max() / 5 + 1e-9)
    speeds, directions = points[:, 0] * top, points[:, 1] * DEGREES
    kernels = [span.kde for span in (wind.pooled, *wind.years)]
    densities = np.array(
        [
            k.of_condition(speeds, directions) if with_direction else k.of_speed(speeds)
            for k in kernels
        ]
    )
    volume = top * (DEGREES if with_direction else 1) / len(points)
    return _Conditions(speeds, directions, volume, densities[0], densities[1:])


def sobol_points(count: int) -> Floats:
    """The first points of the plain Sobol sequence in the unit square, as [point, axis].

    They are those of scipy.stats.qmc, whose import alone takes longer than all four methods.
    """
    gray = np.arange(count) ^ (np.arange(count) >> 1)
    points = np.zeros((count, 2), np.int64)
    steps = np.array([1 << 29, 1 << 29])
    for bit in range(count.bit_length()):
        points[(gray >> bit) % 2 == 1] ^= steps
        steps = np.array([steps[0] >> 1, steps[1] ^ (steps[1] >> 1)])
    return points / (1 << 30)


def deviations(yearly: Floats) -> Floats:
    """A root of the sample covariance of `yearly[year, ...]`."""
    shifted = yearly - yearly[0]  # so that equal years give exactly zero
    return (shifted - shifted.mean(axis=0)) / np.sqrt(len(yearly) - 1)


def log_deviations(yearly: Floats, pooled: Floats) -> Floats:
    """A root of K·Σ·Kᵀ (eq. 18), where Σ is the covariance of the logarithms of `yearly`."""
    return pooled * deviations(np.log(np.maximum(yearly, _RAREST * pooled + 1e-300)))


def sigma_interval(sigma: float, years: int) -> tuple[float, float]:
    """Where the true σ lies at `CONFIDENCE`, if years are normal and independent."""
    from scipy.special import chdtri

    tails = chdtri(years - 1, [(1 - CONFIDENCE) / 2, (1 + CONFIDENCE) / 2])
    low, high = sigma * np.sqrt((years - 1) / tails)
    return float(low), float(high)


def _parameter_root(wind: MeasuredWind, family: str) -> Floats:
    """A square root of Σq, the covariance of the yearly fits."""
    vectors = np.array([year.fit(family).vector for year in wind.years])
    return np.linalg.qr(deviations(vectors))[1]


def _climate_at(speeds: Floats, directions: Floats, probabilities: Floats) -> RecordClimate:
    degrees, rose_of = np.unique(np.rint(directions).astype(int) % DEGREES, return_inverse=True)
    return RecordClimate(speeds, probabilities, np.eye(DEGREES, dtype=np.float32)[degrees], rose_of)
