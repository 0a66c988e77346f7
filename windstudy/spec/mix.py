"""The design space `mix`: how many of which turbine, with no positions."""

from collections.abc import Iterable
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from windstudy import limits
from windstudy.spec.base import Model, Name, Refusal, Whole
from windstudy.spec.quantities import ENERGY, MONEY, Energy, Money, Power, Share
from windstudy.spec.ranges import CountRange, Counts, range_or_exactly, sweep

_TypeCount = Annotated[Whole, Field(ge=0, le=limits.TURBINES)]


class TypeCountRange(CountRange):
    """Limits on how many turbines are of one type."""

    low: _TypeCount = Field(0, alias="from")
    """The fewest."""
    high: _TypeCount | None = Field(None, alias="to")
    """The most."""

    @field_validator("low", mode="before")
    @classmethod
    def _at_least_one(cls, low: object) -> object:
        """Unlike a whole design, a type may have no turbines."""
        return low


TypeCounts = Annotated[
    TypeCountRange,
    range_or_exactly(TypeCountRange, 0, "{to: 10}, {from: 2, to: 10}, or 4 for exactly four"),
]


class Mix(Model):
    """Counts of each turbine type. There are no positions, so wakes and roads are left out."""

    kind: Literal["mix"]
    budget: Annotated[tuple[Annotated[Money, Field(gt=0)], ...], sweep(MONEY)] | None = None
    """The most that may be invested, at the study's own prices rather than a scenario's. A list
    or a stepped range gives a decision for each value."""
    planned_energy: Annotated[tuple[Energy, ...], sweep(ENERGY)] | None = None
    """In place of `budget`: the yearly net energy to reach at least cost, in MWh. A list or a
    stepped range gives a decision for each value."""
    minimum_share: Annotated[Share, Field(gt=0)] = 1.0
    """The share of `planned_energy` that is enough. Paper C's procedure needs less than 100%."""
    count: Counts = CountRange.model_construct()
    """How many turbines in all: a number or a range."""
    count_by_type: dict[Name, TypeCounts] = Field(default_factory=dict)
    """By a turbine's name, how many of it: a number, or a range such as `{to: 10}`."""
    capacity: Power | None = None
    """The most rated power, in kW."""
    one_type: bool = False
    """All turbines are of one type, and the report sets the best of each type side by side."""

    @model_validator(mode="after")
    def _one_question(self) -> Self:
        if self.budget is None and self.planned_energy is None:
            raise Refusal(
                "a mix needs a `budget` or a `planned_energy`",
                "add one, such as `budget: 20 M` or `planned_energy: 15 GWh`",
            )
        if self.budget is not None and self.planned_energy is not None:
            raise Refusal(
                "a mix has a `budget` or a `planned_energy`, not both",
                "keep one, and ask the other question in a second study",
                "planned_energy",
            )
        if self.budget is not None and self.minimum_share != 1:
            raise Refusal(
                "`minimum_share` has no meaning with a `budget`",
                "remove it, or give a `planned_energy`",
                "minimum_share",
            )
        return self

    @property
    def sweep(self) -> tuple[float, ...]:
        """The budgets or the planned energies."""
        return self.budget or self.planned_energy or ()

    @property
    def most(self) -> int:
        """The most turbines in all."""
        return self.count.high or limits.TURBINES

    def bounds(self, names: Iterable[str]) -> tuple[list[int], list[int]]:
        """The fewest and the most of each of the named types."""
        ranges = [self.count_by_type.get(name, TypeCountRange.model_construct()) for name in names]
        upper = [self.most if each.high is None else min(each.high, self.most) for each in ranges]
        return [each.low for each in ranges], upper
