"""Fixed draws of the lasting uncertainties, into which the rules split each scenario."""

from functools import cache
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from windstudy.arrays import Floats

ENERGY_FACTORS = 100
SLICES = 48
_REACH = 4.5  # standard deviations, beyond which each tail is one slice
_GOLDEN_ANGLE = np.pi * (3 - 5**0.5)
_NORMAL = NormalDist()


class Draws(NamedTuple):
    """By [draw, scenario], or by [draw, 1] where they are the same in every scenario."""

    weights: Floats  # [draw]
    energy: Floats  # in standard deviations
    price: Floats | None = None  # a factor on the market price
    investment: Floats | None = None  # a factor


@cache
def energy_draws(slices: int = ENERGY_FACTORS) -> Draws:
    """The means of equally likely slices of the normal distribution. Two slices give ±1."""
    edges = [_NORMAL.pdf(_NORMAL.inv_cdf(k / slices)) for k in range(1, slices)]
    means = -np.diff([0, *edges, 0]) * slices if slices > 2 else np.array([-1.0, 1.0])
    return Draws(np.full(slices, 1 / slices), means[:, None])


def joint_draws(effects: Floats, price: float, investment: float, slices: int = SLICES) -> Draws:
    """Of a normal energy, and of a lognormal price and investment with mean 1 and these σ.

    An outcome varies mostly along one direction of the three: `effects[scenario]` says roughly what
    one σ of each does to it. That direction is cut into slices, which reach far into the tails.
    Each slice holds a triangle of draws across it, with the right mean and covariance.
    """
    weights, points = _sliced(slices)
    mirror = effects / np.maximum(np.linalg.norm(effects, axis=1, keepdims=True), 1e-300)
    mirror[:, 0] += 1  # Householder's reflection takes the first axis to that direction
    mirror /= np.linalg.norm(mirror, axis=1, keepdims=True)
    normals = points.T[:, :, None] - 2 * mirror.T[:, None] * (points @ mirror.T)

    def lognormal(sigma: float, normal: Floats) -> Floats:
        factors = np.exp(np.sqrt(np.log1p(sigma**2)) * normal)
        return np.asarray(factors / (weights @ factors))

    return Draws(
        weights, normals[0], lognormal(price, normals[1]), lognormal(investment, normals[2])
    )


@cache
def _sliced(slices: int) -> tuple[Floats, Floats]:
    """Weights, and points by [draw, axis] of the standard normal distribution."""
    if slices == 2:
        return np.full(2, 0.5), np.array([[-1.0, 0, 0], [1.0, 0, 0]])
    edges = np.linspace(-_REACH, _REACH, slices - 1).tolist()
    weights = np.diff([0, *map(_NORMAL.cdf, edges), 1])
    along = -np.diff([0, *map(_NORMAL.pdf, edges), 0]) / weights
    along /= np.sqrt(weights @ along**2)
    turn = (_GOLDEN_ANGLE * np.arange(slices)[:, None] + 2 * np.pi / 3 * np.arange(3)).ravel()
    points = np.column_stack([np.repeat(along, 3), 2**0.5 * np.cos(turn), 2**0.5 * np.sin(turn)])
    return np.repeat(weights / 3, 3), points
