"""Limits on the size of the whole farm: its count, its budget and its capacity."""

from collections.abc import Iterator
from typing import Any

from windstudy import limits
from windstudy.arrays import Floats
from windstudy.constraints.base import Cap, Constraint, Limit, OneDesign
from windstudy.economics.appraisal import Appraiser, Designs
from windstudy.economics.outcomes import Outcomes
from windstudy.farm.layout import Layout
from windstudy.spec.study import Study


def most_turbines(design: Any, rating: float, price: float = 0.0) -> int:
    """The most that a layout's caps allow, of turbines with at least this rating and price."""
    caps = ((design.capacity, rating), (design.budget, price))
    room = [int(cap / each + 1e-9) for cap, each in caps if cap and each]
    return int(min([design.count.high or limits.TURBINES, *room]))


class Count(Constraint):
    key, applies_to_mixes, by_construction = "design.count", True, True

    def checks(self, design: OneDesign, outcomes: Outcomes) -> Iterator[Limit]:
        count = getattr(self.study.design, "count", None)
        if count and (count.low > 1 or count.high):
            found = len(design) if isinstance(design, Layout) else round(design.sum())
            yield Limit(
                "Turbines", "count", found, count.low if count.low > 1 else None, count.high
            )


class _DesignCap(Cap):
    """Its limit is a key of `design`. A mix sweeps its budgets, and gives each as `most`."""

    def __init__(self, appraiser: Appraiser, most: float | None = None) -> None:
        super().__init__(appraiser)
        self.most = most or getattr(self.study.design, self.name.lower())

    @classmethod
    def is_set(cls, study: Study) -> bool:
        return isinstance(getattr(study.design, cls.name.lower(), None), int | float)


class Budget(_DesignCap):
    key, name, unit = "design.budget", "Budget", "money"

    def amounts(self, designs: Designs, outcomes: Outcomes) -> Floats:
        return outcomes.base_investment


class Capacity(_DesignCap):
    key, name, unit = "design.capacity", "Capacity", "kW"

    def amounts(self, designs: Designs, outcomes: Outcomes) -> Floats:
        return outcomes.capacity
