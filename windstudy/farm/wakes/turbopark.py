"""Ørsted's TurbOPark (Nygaard et al. 2022), with the constants of PyWake's `Nygaard_2022`.

A Gaussian wake that widens with the ambient turbulence and its own, is mirrored in the ground and
averaged over the rotor. Deficits scale with the target's free speed and add in squares.
"""

import math
from typing import NamedTuple

from windstudy.compiled import inline
from windstudy.farm.simd.functions import exp, log
from windstudy.farm.simd.lanes import Lanes, bits, maximum, minimum, spread, sqrt
from windstudy.farm.wakes.bell import centre_deficit, initial_width, widest_start
from windstudy.farm.wakes.model import Pairs, Physics, Reach, Settings

_GROWTH = 0.04  # dσ/ds over the turbulence intensity in the wake
_NEAR, _DECAY = 1.5, 0.8  # Frandsen's added turbulence is 1/(_NEAR + _DECAY·s/(D·√Ct))
_WIDTH_FACTOR = 0.25
_THRUST_LIMIT = 0.96  # in the initial width only
_SIGMAS = 5.0  # beyond the rotor's edge by this much, a deficit is under 4e-6 of the centre's
_TANGENT_AT = 30.0  # rotors downwind: where the bound on σ is tightest
_WIDEST_ROTOR = 20.0  # its radius over σ; beyond this the series of `_rotor_mean` would overflow
_WIDEST_START = widest_start(_WIDTH_FACTOR, _THRUST_LIMIT)


class TurbOPark(NamedTuple):
    turbulence: float

    def reach(self, lowest_hub: float) -> Reach:
        # The wake's turbulence is at most the ambient plus the added at Ct = 1. The σ which that
        # gives is concave, so it lies under its tangent.
        spent = _NEAR + _DECAY * _TANGENT_AT
        start = _WIDEST_START + _GROWTH * (math.log(spent / _NEAR) / _DECAY - _TANGENT_AT / spent)
        return Reach(_SIGMAS * _GROWTH * (self.turbulence + 1 / spent), _SIGMAS * start, 0.5)

    def footprint(self, pairs: Pairs) -> tuple[Lanes, ...]:
        per_rotor = 1.0 / pairs.source_diameter
        across = pairs.across * per_rotor
        rise = (pairs.target_height - pairs.source_height) * per_rotor
        mirrored = (pairs.target_height + pairs.source_height) * per_rotor
        radius = 0.5 * pairs.target_diameter * per_rotor
        return (
            pairs.along * per_rotor,
            across * across + rise * rise,
            across * across + mirrored * mirrored,
            radius * radius,
        )

    def source(self, thrust: Lanes, speed: Lanes, free: Lanes) -> tuple[Lanes, ...]:
        root = sqrt(maximum(thrust, 1e-20))
        start = initial_width(_WIDTH_FACTOR, minimum(thrust, _THRUST_LIMIT))
        return thrust, start, _DECAY * self.turbulence / root, _GROWTH / _DECAY * root

    def term(self, footprint: tuple[float, ...], source: tuple[Lanes, ...]) -> Lanes:
        along, apart_squared, mirrored_squared, radius_squared = footprint
        thrust, start, beta, scale = source
        # dσ/ds = _GROWTH·√(ambient² + added²), integrated from the rotor.
        alpha = _NEAR * self.turbulence
        ratio = alpha + beta * along
        here, at_rotor = sqrt(ratio * ratio + 1.0), math.sqrt(alpha * alpha + 1.0)
        logarithm = log((here + 1.0) * alpha / ((at_rotor + 1.0) * ratio))
        sigma = start + scale * (here - at_rotor - logarithm)

        inverse_variance = 1.0 / (sigma * sigma)
        # A wake far narrower than the rotor is widened, and weakened to keep its integral.
        kept = minimum(inverse_variance, _WIDEST_ROTOR**2 / radius_squared)
        centre = centre_deficit(thrust, inverse_variance) * kept * sigma * sigma
        rotor = 0.5 * radius_squared * kept
        direct = _rotor_mean(0.5 * apart_squared * kept, rotor)
        mirror = _rotor_mean(0.5 * mirrored_squared * kept, rotor)
        return centre * centre * (direct * direct + mirror * mirror)

    def waked(self, free: Lanes, total: Lanes) -> Lanes:
        return free * (1.0 - sqrt(total))


@inline
def _rotor_mean(offset: Lanes, rotor: Lanes) -> Lanes:
    """The mean of a unit Gaussian over a disc, to 1e-9, given c²/2σ² and R²/2σ².

    With those as a and b it is e^(−a−b)·Σₘ b^(m−1)/m!·Σ_{k<m} aᵏ/k!, the series of the
    non-central χ² distribution. All its terms are positive.
    """
    offset = minimum(offset, 0.5 * (_WIDEST_ROTOR + 10.0) ** 2)
    weight = power = inner = total = spread(1.0)
    order = 1.0
    while bits(weight > 1e-8):
        power = power * (offset * (1.0 / order))
        order += 1.0
        weight = weight * (rotor * (1.0 / order))
        inner = inner + power
        total = total + weight * inner
    return total * exp(0.0 - offset - rotor)


def build(settings: Settings) -> Physics:
    turbulence = max(settings.turbulence, 1e-9)  # the closed form is 0/0 in perfectly calm air
    return Physics(TurbOPark(turbulence), adds_in_squares=True, monotone=False)
