"""Bastankhah and Porté-Agel (2014), read at the hub. Deficits scale with waked speed, and add."""

from typing import NamedTuple

from windstudy.farm.simd.functions import exp
from windstudy.farm.simd.lanes import Lanes, minimum
from windstudy.farm.wakes.bell import centre_deficit, initial_width, widest_start
from windstudy.farm.wakes.model import Pairs, Physics, Reach, Settings

_WIDTH_FACTOR = 0.2
_THRUST_LIMIT = 0.899  # in the initial width only, as in PyWake
_SIGMAS = 6.0  # further out, a deficit is under 2e-8 of that on the centre line
_WIDEST_START = widest_start(_WIDTH_FACTOR, _THRUST_LIMIT)


class Gaussian(NamedTuple):
    expansion: float

    def reach(self, lowest_hub: float) -> Reach:
        return Reach(_SIGMAS * self.expansion, _SIGMAS * _WIDEST_START, 0.0)

    def footprint(self, pairs: Pairs) -> tuple[Lanes, ...]:
        per_rotor = 1.0 / pairs.source_diameter
        across = pairs.across * per_rotor
        rise = (pairs.target_height - pairs.source_height) * per_rotor
        return self.expansion * pairs.along * per_rotor, -0.5 * (across * across + rise * rise)

    def source(self, thrust: Lanes, speed: Lanes, free: Lanes) -> tuple[Lanes, ...]:
        return thrust, speed, initial_width(_WIDTH_FACTOR, minimum(thrust, _THRUST_LIMIT))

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
