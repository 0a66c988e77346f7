"""The simplified Gaussian wake of the IEA Wind Task 37 case studies. Thrust is always 8/9."""

from typing import NamedTuple

from windstudy.farm.simd.functions import exp
from windstudy.farm.simd.lanes import Lanes, spread, sqrt
from windstudy.farm.wakes import Pairs, Physics, Reach, Rotor, Settings
from windstudy.farm.wakes.gaussian import centre_deficit
from windstudy.spec.wake import IEA37_EXPANSION, IEA37_THRUST

_INITIAL_WIDTH = 8**-0.5
_SIGMAS = 7.5  # further out, a deficit is under 1e-12 of that on the centre line


class Iea37(NamedTuple):
    expansion: float

    def reach(self, lowest_hub: float) -> Reach:
        return Reach(_SIGMAS * self.expansion, _SIGMAS * _INITIAL_WIDTH, 0.0)

    def footprint(self, pairs: Pairs) -> tuple[Lanes, ...]:
        diameter = pairs.source_diameter
        sigma = self.expansion * pairs.along + _INITIAL_WIDTH * diameter
        inverse_variance = 1.0 / (sigma * sigma)
        centre = centre_deficit(spread(IEA37_THRUST), diameter * diameter * inverse_variance)
        rise = pairs.target_height - pairs.source_height
        exponent = -1.0 * (pairs.across * pairs.across + rise * rise) * inverse_variance
        return (centre * centre * exp(exponent),)  # δ²

    def source(self, rotor: Rotor) -> tuple[Lanes, ...]:
        return (rotor.thrust,)  # never read: a wake here does not depend on the speed

    def term(self, footprint: tuple[float, ...], source: tuple[Lanes, ...]) -> Lanes:
        return spread(footprint[0])

    def waked(self, free: Lanes, total: Lanes) -> Lanes:
        return free * (1.0 - sqrt(total))


def build(settings: Settings) -> Physics:
    return Physics(
        Iea37(IEA37_EXPANSION), adds_in_squares=True, monotone=True, fixed_thrust=IEA37_THRUST
    )
