"""The outcome matrix: what each design makes and costs in each scenario."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np

from windstudy.arrays import Floats, Ints


@dataclass(eq=False)
class Outcomes:
    """Arrays are [design, scenario] unless noted. Energy is in MWh a year."""

    gross: Floats
    wake_loss: Floats
    net: Floats  # after wakes, `losses` and cables
    investment: Floats
    fixed_cost: Floats  # the first year's operating cost that does not depend on energy
    base_investment: Floats  # [design], at the study's own prices: what a budget caps
    capacity: Floats  # [design], kW
    designs: np.ndarray  # layouts by [design], or counts by [design, type]
    sensitivity: Floats | None = None  # to wind speed; `Appraiser.sensitivity_in` fills it in
    record_sigma: Mapping[str, Floats] = field(default_factory=dict)  # [design], share, by method

    def __len__(self) -> int:
        return len(self.net)

    def take(self, designs: Ints | Sequence[int]) -> "Outcomes":
        return _combined([self], lambda arrays: arrays[0][list(designs)])


def stacked(parts: Sequence[Outcomes]) -> Outcomes:
    return _combined(parts, np.concatenate)


def _combined(parts: Sequence[Outcomes], combine: Callable[[list[Floats]], Floats]) -> Outcomes:
    def one(values: list[Any]) -> Any:
        if isinstance(values[0], Mapping):
            return {key: combine([value[key] for value in values]) for key in values[0]}
        return None if any(value is None for value in values) else combine(values)

    return Outcomes(*(one([getattr(part, f.name) for part in parts]) for f in fields(Outcomes)))
