"""Bastankhah and Porté-Agel (2014), read at the hub. Deficits scale with waked speed, and add.

The other Gaussian wakes share its functions. Lengths are in rotor diameters.
"""

from typing import NamedTuple

from windstudy.compiled import inline
from windstudy.farm.simd.functions import exp
from windstudy.farm.simd.lanes import Lanes, bits, maximum, minimum, spread, sqrt
from windstudy.farm.wakes import Pairs, Physics, Reach, Rotor, Settings

WIDTH_FACTOR = 0.2
THRUST_LIMIT = 0.899  # in the initial width only, as in PyWake
_SIGMAS = 6.0  # further out, a deficit is under 2e-8 of that on the centre line
_WIDEST_ROTOR = 20.0  # its radius over σ; beyond this the series of `rotor_mean` would overflow


@inline
def initial_width(factor: float, thrust: Lanes) -> Lanes:
    """σ/D at the rotor: factor·√β, where β is the area of the expanded wake over the rotor's."""
    return factor * sqrt(0.5 + 0.5 / sqrt(1.0 - thrust))


def widest_start(factor: float, thrust_limit: float) -> float:
    """`initial_width` at the highest thrust that the model lets into it."""
    return float(factor * (0.5 + 0.5 / (1 - thrust_limit) ** 0.5) ** 0.5)


@inline
def centre_deficit(thrust: Lanes, inverse_variance: Lanes) -> Lanes:
    """1 − √(1 − Ct/8σ²). Close behind a rotor the root would be imaginary: the deficit is 1."""
    return 1.0 - sqrt(maximum(1.0 - 0.125 * thrust * inverse_variance, 0.0))


@inline
def rotor_mean(apart_squared: float, radius_squared: float, inverse_variance: Lanes) -> Lanes:
    """The mean of a unit Gaussian over a disc of radius R, whose centre is c away, to 1e-9.

    With a = c²/2σ² and b = R²/2σ² it is e^(−a−b)·Σₘ b^(m−1)/m!·Σ_{k<m} aᵏ/k!, the series of the
    non-central χ² distribution. All its terms are positive.
    """
    kept, weakened = inverse_variance, spread(1.0)
    if bits(radius_squared * inverse_variance > _WIDEST_ROTOR**2):
        # A wake far narrower than the rotor is widened, and weakened to keep its integral.
        kept = minimum(inverse_variance, _WIDEST_ROTOR**2 / radius_squared)
        weakened = kept / inverse_variance
    rotor = 0.5 * radius_squared * kept
    offset = minimum(0.5 * apart_squared * kept, 0.5 * (_WIDEST_ROTOR + 10.0) ** 2)
    # The first terms are always needed, and go faster without a test between them.
    weight = power = inner = total = spread(1.0)
    for order in (1.0, 2.0, 3.0, 4.0, 5.0, 6.0):
        power = power * (offset * (1.0 / order))
        weight = weight * (rotor * (1.0 / (order + 1.0)))
        inner = inner + power
        total = total + weight * inner
    order = 7.0
    while bits(weight > 1e-8):
        power = power * (offset * (1.0 / order))
        order += 1.0
        weight = weight * (rotor * (1.0 / order))
        inner = inner + power
        total = total + weight * inner
    return weakened * total * exp(0.0 - offset - rotor)


WIDEST_START = widest_start(WIDTH_FACTOR, THRUST_LIMIT)


class Gaussian(NamedTuple):
    expansion: float

    def reach(self, lowest_hub: float) -> Reach:
        return Reach(_SIGMAS * self.expansion, _SIGMAS * WIDEST_START, 0.0)

    def footprint(self, pairs: Pairs) -> tuple[Lanes, ...]:
        per_rotor = 1.0 / pairs.source_diameter
        across = pairs.across * per_rotor
        rise = (pairs.target_height - pairs.source_height) * per_rotor
        return self.expansion * pairs.along * per_rotor, -0.5 * (across * across + rise * rise)

    def source(self, rotor: Rotor) -> tuple[Lanes, ...]:
        start = initial_width(WIDTH_FACTOR, minimum(rotor.thrust, THRUST_LIMIT))
        return rotor.thrust, rotor.speed, start

    def term(self, footprint: tuple[float, ...], source: tuple[Lanes, ...]) -> Lanes:
        growth, exponent = footprint[:2]
        thrust, speed, start = source[:3]
        sigma = start + growth
        inverse_variance = 1.0 / (sigma * sigma)
        return speed * centre_deficit(thrust, inverse_variance) * exp(exponent * inverse_variance)

    def waked(self, free: Lanes, total: Lanes) -> Lanes:
        return free - total


def build(settings: Settings) -> Physics:
    return Physics(Gaussian(settings.expansion), adds_in_squares=False, monotone=False)
