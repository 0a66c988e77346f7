"""A farm model with few wind speeds, for the differences between layouts that are nearly alike."""

from functools import cached_property

import numpy as np

from windstudy.arrays import Floats
from windstudy.farm.energy import EnergyModel

_SPEEDS = 16
_PAST_RATED = (1.05, 1.12, 1.22, 1.4)  # edges, as multiples of the rated speed


class CoarseModel(EnergyModel):
    """Made `like` an exact one. No reported figure comes from it."""

    @staticmethod
    def serves(exact: EnergyModel) -> bool:
        """Whether it would save much. A resource grid and a table of winds set their own speeds."""
        smooth = all(scenario.climate.speeds is None for scenario in exact.scenarios)
        return smooth and not exact.grid and len(exact.flow.speeds) > 1.5 * _SPEEDS

    @cached_property
    def speed_edges(self) -> Floats:
        """One lies at the rated speed, where a faint wake ceases to cost anything."""
        assert self._like
        fine = self._like.speed_edges
        middle = float(np.median([curve.rated_speed / factor for curve, factor in self._variants]))
        below = np.linspace(fine[0], middle, _SPEEDS - len(_PAST_RATED))
        edges = [*below, *(middle * np.array(_PAST_RATED)), fine[-1]]
        return np.unique(np.clip(edges, fine[0], fine[-1]))
