"""Frandsen's top-hat wake, δ = (1 − √(1 − 2·Ct·(D/W)²))/2, widening as Jensen's does."""

from windstudy.farm.simd.lanes import Lanes, maximum, sqrt
from windstudy.farm.wakes import Pairs, Physics, Rotor, Settings
from windstudy.farm.wakes.jensen import TopHat, disc


class Frandsen(TopHat):
    def footprint(self, pairs: Pairs) -> tuple[Lanes, ...]:
        return disc(self, pairs)

    def source(self, rotor: Rotor) -> tuple[Lanes, ...]:
        return rotor.thrust, rotor.free

    def term(self, footprint: tuple[float, ...], source: tuple[Lanes, ...]) -> Lanes:
        dilution, weight = footprint[:2]
        thrust, free = source[:2]
        deficit = 0.5 * free * (1.0 - sqrt(maximum(1.0 - 2.0 * dilution * thrust, 0.0)))
        return weight * deficit * deficit


def build(settings: Settings) -> Physics:
    model = Frandsen(settings.expansion, settings.roughness, settings.squared_overlap)
    return Physics(model, adds_in_squares=True, monotone=True)
