"""Limits on the whole farm: its count, budget, capacity and types."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from windstudy import limits
from windstudy.arrays import Floats
from windstudy.constraints.base import Cap, Constraint, Limit, OneDesign, Relaxation, changed
from windstudy.economics.appraisal import Appraiser, Designs
from windstudy.economics.outcomes import Outcomes
from windstudy.farm.layout import Layout
from windstudy.spec.study import Study


def most_turbines(design: Any, rating: float) -> int:
    """The most that a layout's count and capacity allow, of turbines with at least this rating."""
    room = [int(design.capacity / rating + 1e-9)] if design.capacity and rating else []
    return int(min([design.count.high or limits.TURBINES, *room]))


class Count(Constraint):
    key, name = "design.count", "Number of turbines"
    applies_to_mixes = by_construction = True

    def checks(self, design: OneDesign, outcomes: Outcomes) -> Iterator[Limit]:
        count = getattr(self.study.design, "count", None)
        if count and (count.low > 1 or count.high):
            found = len(design) if isinstance(design, Layout) else round(design.sum())
            yield Limit(
                "Turbines", "count", found, count.low if count.low > 1 else None, count.high
            )

    def loosened(self) -> Relaxation | None:
        count = getattr(self.study.design, "count", None)
        if not (count and count.high) or count.high in (count.low, limits.TURBINES):
            return None
        return Relaxation("1 more", changed(self.study, f"{self.key}.high", count.high + 1))


class _DesignCap(Cap):
    """Its limit is a key of `design`. A mix sweeps its budgets, and gives each as `most`."""

    def __init__(self, appraiser: Appraiser, most: float | None = None) -> None:
        super().__init__(appraiser)
        self.most = most or getattr(self.study.design, self.name.lower())

    @classmethod
    def is_set(cls, study: Study) -> bool:
        return isinstance(getattr(study.design, cls.name.lower(), None), int | float)

    def loosened(self) -> Relaxation:
        return Relaxation("10 % more", changed(self.study, self.key, 1.1 * self.most))

    def lifted(self) -> Study:
        return changed(self.study, self.key, None)


class Budget(_DesignCap):
    key, name, unit = "design.budget", "Budget", "money"

    def amounts(self, designs: Designs, outcomes: Outcomes) -> Floats:
        return outcomes.base_investment


class Capacity(_DesignCap):
    key, name, unit = "design.capacity", "Capacity", "kW"

    def amounts(self, designs: Designs, outcomes: Outcomes) -> Floats:
        return outcomes.capacity


class OneType(Cap):
    """Hub heights may still differ. A layout's searches are made for each type in turn."""

    key, name, unit = "design.one_type", "Turbine types", "count"

    @classmethod
    def is_set(cls, study: Study) -> bool:
        return bool(getattr(study.design, "one_type", False))

    def checks(self, design: OneDesign, outcomes: Outcomes) -> Iterator[Limit]:
        types = design.types if isinstance(design, Layout) else np.flatnonzero(design)
        yield Limit(
            "Number of turbine types in the farm", self.unit, len(set(types.tolist())), 1, 1
        )

    def excess(self, designs: Designs, outcomes: Outcomes) -> Floats:
        counts = self.counts(designs)
        return np.asarray(
            (counts.sum(axis=1) - counts.max(axis=1)) / counts.sum(axis=1).clip(min=1)
        )
