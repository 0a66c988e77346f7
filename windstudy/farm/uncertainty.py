"""The uncertainty of energy beyond the scenarios, and the levels that it will exceed.

Without a record, years are independent and normal. With a record of n years, of mean Ē, the mean
of the next N years is Ē + σ·h·T. T is Student's, since σ comes from a short sample, and h allows
for windy and calm years clustering as fractional Gaussian noise. See docs/records.md.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from statistics import NormalDist

import numpy as np

from windstudy.arrays import Floats, Ints
from windstudy.readers.records.years import LEAST_YEARS
from windstudy.spec.study import Study
from windstudy.spec.uncertainty import YEARLY_SPEED, Uncertainty
from windstudy.wind.scenarios import Scenario, measured_years

_PRIOR_YEARS = 4  # the usual yearly variation counts as a record of so many more years


@dataclass(frozen=True, eq=False)
class EnergyUncertainty:
    """Standard deviations as shares. Those of speed act through the farm's own sensitivity.

    `net`, in MWh, and `sensitivity` are by [..., scenario]. A record's years follow one another
    along that axis, and a *case* is one run of them; without a record each scenario is a case.
    """

    speed: float
    energy: float
    yearly_speed: float
    yearly_energy: float
    record_years: int
    persistence: float  # the Hurst exponent
    probabilities: Floats  # [scenario]
    degradation: Floats  # [scenario]

    @property
    def measured(self) -> bool:
        """Whether the record is long enough to give a σ between years."""
        return self.record_years >= LEAST_YEARS

    @property
    def needs_sensitivity(self) -> bool:
        return bool(self.speed or self.yearly_speed)

    @property
    def varies_by_design(self) -> bool:
        """Whether `lifetime_sigma` differs between designs."""
        return self.needs_sensitivity or self.record_years > 1

    @property
    def is_empty(self) -> bool:
        return not (self.varies_by_design or self.energy or self.yearly_energy)

    @property
    def weights(self) -> Floats:
        """The probability of each case."""
        return self._by_case(self.probabilities).sum(axis=-1)

    def parts(self, net: Floats, sensitivity: Floats) -> tuple[Floats, Floats, Floats]:
        """In MWh by [..., case]: the mean, the σ that lasts, and the σ between years."""
        by_year, sensitivity = self._by_case(net), self._by_case(sensitivity)[..., 0]
        mean, n = by_year.mean(axis=-1), self.record_years
        lasting = mean * np.hypot(sensitivity * self.speed, self.energy)
        yearly = mean * np.hypot(sensitivity * self.yearly_speed, self.yearly_energy)
        if n > 1:
            squares = ((by_year - mean[..., None]) ** 2).sum(axis=-1)
            # Years that cluster differ less among themselves than they do in the long run.
            measured = (n - 1) * squares / (n - n ** (2 * self.persistence - 1))
            yearly = np.sqrt((_PRIOR_YEARS * yearly**2 + measured) / self._freedom)
        return mean, lasting, yearly

    def horizon_factor(self, years: Floats | float) -> Floats:
        """h: the σ of the mean over the coming `years`, over that between years."""
        ahead, n = np.asarray(years, float), self.record_years
        if not n:
            return ahead**-0.5
        past, coming, both = (k ** (2 * self.persistence) for k in (n, ahead, n + ahead))
        return np.asarray(
            np.sqrt(past / n**2 + coming / ahead**2 - (both - past - coming) / (n * ahead))
        )

    def expected(self, years: int, net: Floats) -> Floats:
        """The expected yearly energy over the first `years`, with degradation."""
        return (self._by_case(net).mean(axis=-1) * self._output(years)) @ self.weights

    def level(self, share: float, years: int, net: Floats, sensitivity: Floats) -> Floats:
        """What the mean energy of the first `years` exceeds with probability `share`."""
        output = self._output(years)
        mean, lasting, yearly = (part * output for part in self.parts(net, sensitivity))
        variances, weights = _student_as_normals(self._freedom)
        spread = (yearly * self.horizon_factor(years))[..., None] ** 2 * variances
        sigmas = np.sqrt(lasting[..., None] ** 2 + spread).reshape(*mean.shape[:-1], -1)
        means = np.repeat(mean, len(weights), axis=-1)
        return exceeded(share, means, sigmas, np.outer(self.weights, weights).ravel())

    def deviation(self, years: int, net: Floats, sensitivity: Floats) -> Floats:
        """The σ of that mean in MWh, with the spread of the cases."""
        output = self._output(years)
        mean, lasting, yearly = (part * output for part in self.parts(net, sensitivity))
        between = (mean - (mean @ self.weights)[..., None]) ** 2
        return np.sqrt((between + lasting**2 + yearly**2 * self._variance(years)) @ self.weights)

    def lifetime_sigma(
        self, net: Floats, sensitivity: Floats, lifetimes: Floats, kappa: Floats
    ) -> Floats:
        """Of the mean energy over the life, as a share, beyond what the scenarios carry.

        They carry `kappa` of each measured year's departure from the mean.
        """
        mean, lasting, yearly = self.parts(net, sensitivity)
        life, kappa = (self._by_case(each)[:, 0] for each in (lifetimes, kappa))
        carried = kappa**2 * self._by_case(net).var(axis=-1)
        variance = lasting**2 + np.maximum(yearly**2 * self._variance(life) - carried, 0)
        return np.repeat(np.sqrt(variance) / np.maximum(mean, 1e-9), self.record_years or 1, -1)

    def draws(
        self, rng: np.random.Generator, count: int, years: int, net: Floats, sensitivity: Floats
    ) -> tuple[Ints, Floats]:
        """For one design: each draw's scenario, and its MWh by year before degradation."""
        scenario = rng.choice(len(net), count, p=self.probabilities / self.probabilities.sum())
        case = scenario // (self.record_years or 1)
        mean, lasting, yearly = (part[case, None] for part in self.parts(net, sensitivity))
        level = mean + lasting * rng.standard_normal((count, 1))
        departures = rng.standard_normal((count, years))
        if self.record_years:
            departures = departures @ np.linalg.cholesky(self._covariance(years)).T
            departures /= np.sqrt(rng.chisquare(self._freedom, (count, 1)) / self._freedom)
        return scenario, np.maximum(level + yearly * departures, 0)

    @property
    def _freedom(self) -> int:
        """T's degrees of freedom, or 0 where it is normal."""
        return self.record_years and self.record_years - 1 + _PRIOR_YEARS

    def _variance(self, years: Floats | float) -> Floats:
        """Of h·T."""
        student = self._freedom / (self._freedom - 2) if self._freedom else 1
        return self.horizon_factor(years) ** 2 * student

    def _covariance(self, years: int) -> Floats:
        """Of the coming years' departures from the record's mean, over σ²."""
        n, power = self.record_years, 2 * self.persistence
        lag = np.abs(np.subtract.outer(np.arange(n + years), np.arange(n + years)))
        noise = ((lag + 1) ** power - 2 * lag**power + np.abs(lag - 1) ** power) / 2
        departure = np.hstack([np.full((years, n), -1 / n), np.eye(years)])
        return np.asarray(departure @ noise @ departure.T)

    def _output(self, years: int) -> Floats:
        """The mean output of the first `years` over that of the first, by case."""
        kept = 1 - self._by_case(self.degradation)[:, :1]
        return np.asarray((kept ** np.arange(years)).mean(axis=1))

    def _by_case(self, values: Floats) -> Floats:
        return values.reshape(*values.shape[:-1], -1, self.record_years or 1)


def energy_uncertainty(study: Study, scenarios: Sequence[Scenario]) -> EnergyUncertainty | None:
    record_years = measured_years(scenarios)
    if study.uncertainty is None and not record_years:
        return None
    given = study.uncertainty or Uncertainty()
    yearly_speed = YEARLY_SPEED if given.yearly_speed is None else given.yearly_speed
    return EnergyUncertainty(
        speed=math.hypot(*(sigma for _, sigma in speed_uncertainties(study))),
        energy=math.hypot(*given.energy.values()),
        yearly_speed=yearly_speed if given.yearly_energy is None else 0.0,
        yearly_energy=given.yearly_energy or 0.0,
        record_years=record_years,
        persistence=given.persistence,
        probabilities=np.array([scenario.probability for scenario in scenarios]),
        degradation=np.array([s.economics.degradation if s.economics else 0.0 for s in scenarios]),
    )


def speed_uncertainties(study: Study) -> list[tuple[str, float]]:
    """The study's own by name, and that of a long-term correction."""
    named = list(study.uncertainty.speed.items()) if study.uncertainty else []
    fit = study.loaded.mast and study.loaded.mast.long_term
    return [*named, ("long-term fit, from the data", fit.sigma / fit.mean_speed)] if fit else named


def exceeded(share: float, means: Floats, sigmas: Floats, weights: Floats) -> Floats:
    """The level that a mixture of normals, on the last axis, exceeds with probability `share`."""
    from scipy.special import ndtr

    own = means + sigmas * NormalDist().inv_cdf(1 - share)
    low, high, level = own.min(axis=-1), own.max(axis=-1), own @ weights
    tolerance = 1e-11 * (1 + np.abs(own).max(axis=-1))
    widths = np.maximum(sigmas, 0.1 * tolerance[..., None])
    unsettled = high - low > tolerance
    for _ in range(200):  # Newton's method, and bisection wherever a step leaves the bracket
        if not unsettled.any():
            break
        z = (means - level[..., None]) / widths
        surplus = ndtr(z) @ weights - share
        density = (np.exp(-(z**2) / 2) / widths) @ weights / math.sqrt(2 * math.pi)
        low, high = np.where(surplus >= 0, level, low), np.where(surplus >= 0, high, level)
        stepped = level + surplus / np.maximum(density, 1e-200)
        inside = (density > 1e-200) & (stepped >= low) & (stepped <= high)
        level = np.where(unsettled, np.where(inside, stepped, (low + high) / 2), level)
        unsettled &= (high - low > tolerance) & ~(inside & (np.abs(surplus) < 1e-7))
    return np.asarray(np.maximum(level, 0.0))


@cache
def _student_as_normals(freedom: int) -> tuple[Floats, Floats]:
    """Variances and weights of normals that mix to Student's distribution, to about 1e-6.

    It is a normal whose precision is χ²/ν. This is the trapezoid rule in that one's logarithm.
    """
    if not freedom:
        return np.ones(1), np.ones(1)
    logs = np.arange(-30, 31) * 0.8 * math.sqrt(2 / freedom)
    weights = np.exp(freedom / 2 * (1 + logs - np.exp(logs)))
    kept = weights > 1e-7
    return np.exp(-logs[kept]), weights[kept] / weights[kept].sum()
