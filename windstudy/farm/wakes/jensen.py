"""Jensen's top-hat wake, δ = (1 − √(1 − Ct))·(D/W)², added in squares as Katić did."""

from windstudy.farm.simd.lanes import Lanes, sqrt
from windstudy.farm.wakes.model import Pairs, Physics, Settings
from windstudy.farm.wakes.top_hat import TopHat, disc


class Jensen(TopHat):
    def footprint(self, pairs: Pairs) -> tuple[Lanes, ...]:
        dilution, weight = disc(self, pairs)
        return (dilution * dilution * weight,)

    def source(self, thrust: Lanes, speed: Lanes, free: Lanes) -> tuple[Lanes, ...]:
        deficit = free * (1.0 - sqrt(1.0 - thrust))
        return (deficit * deficit,)

    def term(self, footprint: tuple[float, ...], source: tuple[Lanes, ...]) -> Lanes:
        return footprint[0] * source[0]


def build(settings: Settings) -> Physics:
    model = Jensen(settings.expansion, settings.roughness, settings.squared_overlap)
    return Physics(model, adds_in_squares=True, monotone=True)
