"""The uncertainty of energy beyond the scenarios, and the levels that it will exceed."""

import math
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from windstudy.arrays import Floats
from windstudy.readers.records.years import LEAST_YEARS
from windstudy.spec.study import Study
from windstudy.spec.uncertainty import YEARLY_SPEED, Uncertainty


@dataclass(frozen=True)
class EnergyUncertainty:
    """Standard deviations as shares. Those of speed act through the farm's own sensitivity."""

    speed: float
    energy: float
    yearly_speed: float
    yearly_energy: float
    measured: bool  # the scenarios are years, and carry the yearly variation themselves

    @property
    def needs_sensitivity(self) -> bool:
        return bool(self.speed or self.yearly_speed)

    @property
    def is_empty(self) -> bool:
        return not (self.needs_sensitivity or self.energy or self.yearly_energy)

    def fixed(self, sensitivity: Floats) -> Floats:
        return np.hypot(sensitivity * self.speed, self.energy)

    def yearly(self, sensitivity: Floats) -> Floats:
        return np.hypot(sensitivity * self.yearly_speed, self.yearly_energy)

    def over(self, years: Floats, sensitivity: Floats) -> Floats:
        """σ of the mean energy over some years."""
        return np.hypot(self.fixed(sensitivity), self.yearly(sensitivity) / np.sqrt(years))


def uncertainty_of(study: Study, measured_years: int) -> EnergyUncertainty | None:
    if study.uncertainty is None and not measured_years:
        return None
    given = study.uncertainty or Uncertainty()
    measured = measured_years >= LEAST_YEARS
    yearly_speed = YEARLY_SPEED if given.yearly_speed is None else given.yearly_speed
    return EnergyUncertainty(
        speed=math.hypot(*given.speed.values()),
        energy=math.hypot(*given.energy.values()),
        yearly_speed=0.0 if measured or given.yearly_energy is not None else yearly_speed,
        yearly_energy=0.0 if measured else given.yearly_energy or 0.0,
        measured=measured,
    )


def exceeded(share: float, means: Floats, sigmas: Floats, weights: Floats) -> float:
    """The level that a mixture of normal distributions exceeds with probability `share`."""
    own = means + sigmas * NormalDist().inv_cdf(1 - share)
    low, high = float(own.min()), float(own.max())
    widths = np.maximum(sigmas, 1e-12 * (1 + np.abs(means))) * math.sqrt(2)
    while high - low > 1e-11 * max(abs(high), abs(low), 1):
        middle = (low + high) / 2
        above = weights @ [math.erfc(z) / 2 for z in ((middle - means) / widths).tolist()]
        low, high = (middle, high) if above >= share else (low, middle)
    return max(high, 0.0)
