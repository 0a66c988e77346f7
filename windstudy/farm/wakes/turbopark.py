"""Ørsted's TurbOPark (Nygaard et al. 2022), with the constants of PyWake's `Nygaard_2022`.

A Gaussian wake that widens with the ambient turbulence and its own, is mirrored in the ground and
averaged over the rotor. Deficits scale with the target's free speed and add in squares.
"""

import math
from typing import NamedTuple

from windstudy.farm.simd.functions import log
from windstudy.farm.simd.lanes import Lanes, maximum, minimum, sqrt
from windstudy.farm.wakes import Pairs, Physics, Reach, Rotor, Settings
from windstudy.farm.wakes.gaussian import (
    centre_deficit,
    initial_width,
    rotor_mean,
    widest_start,
)

_GROWTH = 0.04  # dσ/ds over the turbulence intensity in the wake
_NEAR, _DECAY = 1.5, 0.8  # Frandsen's added turbulence is 1/(_NEAR + _DECAY·s/(D·√Ct))
_WIDTH_FACTOR = 0.25
_THRUST_LIMIT = 0.96  # in the initial width only
_SIGMAS = 5.0  # beyond the rotor's edge by this much, a deficit is under 4e-6 of the centre's
_TANGENT_AT = 30.0  # rotors downwind: where the bound on σ is tightest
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

    def source(self, rotor: Rotor) -> tuple[Lanes, ...]:
        thrust = rotor.thrust
        root = sqrt(maximum(thrust, 1e-20))
        start = initial_width(_WIDTH_FACTOR, minimum(thrust, _THRUST_LIMIT))
        return thrust, start, _DECAY * self.turbulence / root, _GROWTH / _DECAY * root

    def term(self, footprint: tuple[float, ...], source: tuple[Lanes, ...]) -> Lanes:
        along, apart_squared, mirrored_squared, radius_squared = footprint
        thrust, start, beta, scale = source[:4]
        # dσ/ds = _GROWTH·√(ambient² + added²), integrated from the rotor.
        alpha = _NEAR * self.turbulence
        ratio = alpha + beta * along
        here, at_rotor = sqrt(ratio * ratio + 1.0), math.sqrt(alpha * alpha + 1.0)
        logarithm = log((here + 1.0) * alpha / ((at_rotor + 1.0) * ratio))
        sigma = start + scale * (here - at_rotor - logarithm)

        inverse_variance = 1.0 / (sigma * sigma)
        centre = centre_deficit(thrust, inverse_variance)
        direct = rotor_mean(apart_squared, radius_squared, inverse_variance)
        mirror = rotor_mean(mirrored_squared, radius_squared, inverse_variance)
        return centre * centre * (direct * direct + mirror * mirror)

    def waked(self, free: Lanes, total: Lanes) -> Lanes:
        return free * (1.0 - sqrt(total))


def build(settings: Settings) -> Physics:
    turbulence = max(settings.turbulence, 1e-9)  # the closed form is 0/0 in perfectly calm air
    return Physics(TurbOPark(turbulence), adds_in_squares=True, monotone=False)
