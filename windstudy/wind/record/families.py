"""Weibull, lognormal and Rayleigh speed distributions, with their Jacobians (paper D, Table 2).

Each is fitted by maximum likelihood to the speeds above zero. Calms are a weight of their own.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from windstudy.arrays import Floats

# Speeds that never vary have no finite fit. These bounds keep one wider than the speed grid.
_SHAPES = (0.3, 100.0)
_LEAST_LOG_SIGMA = 0.01
_STEP = 0.04  # m/s
SPEEDS = np.r_[0.0, np.arange(_STEP / 2, 60, _STEP), 60.0]  # where a fit becomes a climate


@dataclass(frozen=True)
class _Family:
    """Functions of speeds `u` and parameters `q`."""

    parameters: tuple[str, ...]
    fit: Callable[[Floats, Floats], Floats]  # (u, weights) -> q
    density: Callable[[Floats, Floats], Floats]  # (u, q)
    score: Callable[[Floats, Floats], Floats]  # (u, q) -> ∂ ln density / ∂q, [parameter, speed]
    mean_cube: Callable[[Floats], float]  # (q), to infinity

    def jacobian(self, speeds: Floats, parameters: Floats) -> Floats:
        """∂ density / ∂ parameters, as [parameter, speed]."""
        return self.density(speeds, parameters) * self.score(speeds, parameters)


def _weibull_fit(u: Floats, weights: Floats) -> Floats:
    relative = u / u.max()  # so that no power overflows
    logs = np.log(relative)
    low, high = _SHAPES
    for _ in range(50):  # the likelihood equation rises with the shape, so bisection is safe
        shape = (low + high) / 2
        tilted = weights * relative**shape
        excess = tilted @ logs / tilted.sum() - 1 / shape - weights @ logs
        low, high = (low, shape) if excess > 0 else (shape, high)
    return np.array([shape, u.max() * tilted.sum() ** (1 / shape)])


def _weibull_density(u: Floats, q: Floats) -> Floats:
    power = _weibull_power(u, q)
    return q[0] / u * power * np.exp(-power)


def _weibull_score(u: Floats, q: Floats) -> Floats:
    shape, scale = q
    power = _weibull_power(u, q)
    return np.array([1 / shape + np.log(u / scale) * (1 - power), shape / scale * (power - 1)])


def _weibull_power(u: Floats, q: Floats) -> Floats:
    """(u/scale)^shape, capped where the density has long been zero."""
    return np.exp(np.minimum(q[0] * np.log(u / q[1]), 50))


def _lognormal_fit(u: Floats, weights: Floats) -> Floats:
    mu = weights @ np.log(u)
    return np.array([mu, max(math.sqrt(weights @ (np.log(u) - mu) ** 2), _LEAST_LOG_SIGMA)])


def _lognormal_density(u: Floats, q: Floats) -> Floats:
    mu, sigma = q
    return np.exp(-(((np.log(u) - mu) / sigma) ** 2) / 2) / (u * sigma * math.sqrt(2 * math.pi))


def _lognormal_score(u: Floats, q: Floats) -> Floats:
    mu, sigma = q
    z = (np.log(u) - mu) / sigma
    return np.array([z, z**2 - 1]) / sigma


FAMILIES = {
    "weibull": _Family(
        ("shape", "scale"),
        _weibull_fit,
        _weibull_density,
        _weibull_score,
        lambda q: q[1] ** 3 * math.gamma(1 + 3 / q[0]),
    ),
    "lognormal": _Family(
        ("mu", "sigma"),
        _lognormal_fit,
        _lognormal_density,
        _lognormal_score,
        lambda q: math.exp(3 * q[0] + 4.5 * q[1] ** 2),
    ),
    "rayleigh": _Family(
        ("sigma",),
        lambda u, weights: np.sqrt([weights @ u**2 / 2]),
        lambda u, q: u / q[0] ** 2 * np.exp(-((u / q[0]) ** 2) / 2),
        lambda u, q: np.array([(u / q[0]) ** 2 - 2]) / q[0],
        lambda q: 3 * math.sqrt(math.pi / 2) * q[0] ** 3,
    ),
}


@dataclass(frozen=True, eq=False)
class Fit:
    """A family's parameters, and the share of calms beside it."""

    name: str
    parameters: Floats
    calms: float

    @property
    def family(self) -> _Family:
        return FAMILIES[self.name]

    @property
    def vector(self) -> Floats:
        """All that varies from year to year: the parameters, then the calms."""
        return np.append(self.parameters, self.calms)

    @property
    def mean_cube(self) -> float:
        return (1 - self.calms) * self.family.mean_cube(self.parameters)

    def probabilities(self) -> Floats:
        """At `SPEEDS`. Calms, and the tail past any turbine's cut-out, go to the two ends."""
        body = self.family.density(SPEEDS[1:-1], self.parameters) * _STEP
        blowing = np.append(body, max(0.0, 1 - body.sum()))
        return np.r_[self.calms, (1 - self.calms) * blowing / blowing.sum()]

    def jacobian(self) -> Floats:
        """∂ probabilities / ∂ vector, as [entry, speed]. The two ends make no energy."""
        speeds = SPEEDS[1:-1]
        by_parameter = (1 - self.calms) * self.family.jacobian(speeds, self.parameters)
        by_calms = -self.family.density(speeds, self.parameters)
        return np.pad(np.vstack([by_parameter, by_calms]) * _STEP, ((0, 0), (1, 1)))

    def mean_cube_gradient(self) -> Floats:
        """∂ mean_cube / ∂ vector: the Jacobian integrated far enough for a lognormal's tail."""
        logs, step = np.linspace(-7, 14, 8401, retstep=True)
        speeds = np.exp(logs)
        by_parameter = self.family.jacobian(speeds, self.parameters) @ speeds**4 * step
        return np.append((1 - self.calms) * by_parameter, -self.family.mean_cube(self.parameters))


def fit(name: str, speeds: Floats, probabilities: Floats) -> Fit:
    """Fit a family to distinct speeds with their probabilities, not all of them calm."""
    blowing = speeds > 0
    weights = probabilities[blowing] / probabilities[blowing].sum()
    parameters = FAMILIES[name].fit(speeds[blowing], weights)
    return Fit(name, parameters, float(probabilities[~blowing].sum()))
