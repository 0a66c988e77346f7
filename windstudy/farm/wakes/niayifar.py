"""Niayifar and Porté-Agel (2016), with the constants of PyWake's `Niayifar_PorteAgel_2016`.

The wake of `gaussian`, averaged over the rotor. It widens with the turbulence at its source, to
which the wakes upwind add as Crespo and Hernández (1996) found.
"""

from typing import NamedTuple

from windstudy.farm.simd.functions import exp, log
from windstudy.farm.simd.lanes import Lanes, bits, maximum, minimum, spread, sqrt
from windstudy.farm.wakes import Pairs, Physics, Reach, Rotor, Settings
from windstudy.farm.wakes.gaussian import (
    THRUST_LIMIT,
    WIDEST_START,
    WIDTH_FACTOR,
    centre_deficit,
    initial_width,
    rotor_mean,
)
from windstudy.farm.wakes.jensen import overlap

_SLOPE, _LEAST_GROWTH = 0.3837, 0.003678  # dσ/ds = _SLOPE·I + _LEAST_GROWTH
# The added turbulence is _ADDED·a^_BY_INDUCTION·I₀^_BY_AMBIENT·(s/D)^_BY_DISTANCE.
_ADDED, _BY_INDUCTION, _BY_AMBIENT, _BY_DISTANCE = 0.73, 0.8325, 0.0325, -0.32
_SIGMAS = 4.5  # beyond the rotor's edge by this much, a deficit is under 4e-5 of the centre's
_MOST_ADDED = 0.25  # two rotors behind a Ct of 0.92. More than that narrows the reach in σ.


class Niayifar(NamedTuple):
    turbulence: float
    added_scale: float  # _ADDED·I₀^_BY_AMBIENT

    def reach(self, lowest_hub: float) -> Reach:
        growth = _SLOPE * (self.turbulence**2 + _MOST_ADDED**2) ** 0.5 + _LEAST_GROWTH
        return Reach(_SIGMAS * growth, _SIGMAS * WIDEST_START, 0.5)

    def footprint(self, pairs: Pairs) -> tuple[Lanes, ...]:
        per_rotor = 1.0 / pairs.source_diameter
        rise, along = pairs.target_height - pairs.source_height, pairs.along * per_rotor
        apart = sqrt(pairs.across * pairs.across + rise * rise + 1e-20) * per_rotor
        return along, apart, 0.5 * pairs.target_diameter * per_rotor, exp(_BY_DISTANCE * log(along))

    def source(self, rotor: Rotor) -> tuple[Lanes, ...]:
        added = rotor.added_turbulence
        growth = _SLOPE * sqrt(self.turbulence * self.turbulence + added * added) + _LEAST_GROWTH
        start = initial_width(WIDTH_FACTOR, minimum(rotor.thrust, THRUST_LIMIT))
        induction = maximum(0.5 - 0.5 * sqrt(1.0 - rotor.thrust), 1e-10)
        adds = self.added_scale * exp(_BY_INDUCTION * log(induction))
        return start, growth, rotor.thrust, rotor.speed, adds

    def term(self, footprint: tuple[float, ...], source: tuple[Lanes, ...]) -> Lanes:
        along, apart, radius, _ = footprint
        start, growth, thrust, speed, _ = source
        sigma = start + growth * along
        # `reach` allows for the most turbulent wake, and most are far narrower.
        if not bits(_SIGMAS * sigma > apart - radius):
            return spread(0.0)
        inverse_variance = 1.0 / (sigma * sigma)
        mean = rotor_mean(apart * apart, radius * radius, inverse_variance)
        return speed * centre_deficit(thrust, inverse_variance) * mean

    def added_turbulence(self, footprint: tuple[float, ...], source: tuple[Lanes, ...]) -> Lanes:
        """Weighed by the share of the rotor within 2σ of the wake's axis."""
        along, apart, radius, decay = footprint
        start, growth, _, _, adds = source
        wake = 2.0 * (start + growth * along)
        if not bits(wake > apart - radius):
            return spread(0.0)
        return adds * decay * overlap(wake, spread(radius), spread(apart))

    def waked(self, free: Lanes, total: Lanes) -> Lanes:
        return free - total


def build(settings: Settings) -> Physics:
    model = Niayifar(settings.turbulence, _ADDED * settings.turbulence**_BY_AMBIENT)
    return Physics(model, adds_in_squares=False, monotone=False)
