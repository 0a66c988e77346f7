"""Prices, rates and the project's life."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from windstudy.spec.base import Model, Name, Refusal
from windstudy.spec.cables import Cables
from windstudy.spec.quantities import (
    Factor,
    Height,
    Loss,
    Money,
    Number,
    Power,
    PricePerKw,
    PricePerMetre,
    PricePerMwh,
    Rate,
    Share,
    Surcharge,
    Years,
    between,
)
from windstudy.spec.ranges import TurbineCount
from windstudy.spec.seabed import WrittenFoundations

LIFETIME = 20
# Needed by the study or by every scenario, so the model itself cannot insist on them.
REQUIRED = ("discount_rate", "energy_price")


class OperatingCost(Model):
    """The first year's operating cost is the sum of these."""

    per_mwh: PricePerMwh = 0.0
    """For each MWh of net energy."""
    per_kw: PricePerKw = 0.0
    """A year, for each kW of rated power."""
    per_year: Money = 0.0
    """A year, for the whole farm."""
    growth: Rate = 0.0
    """Its yearly growth."""


class TallTower(Model):
    above: Height
    """The hub height above which a tower counts as tall."""
    surcharge: Surcharge
    """Added to its foundation price."""


class CostPoint(Model):
    """A farm of one turbine type whose yearly cost is known."""

    rated_power: Annotated[Power, between(20, 50_000, "give kW, or write it like 2.5 MW")]
    """Of each turbine."""
    count: TurbineCount
    """The number of turbines."""
    per_kw: PricePerKw
    """The farm's cost a year, for each kW of rated power."""


class CostSurface(Model):
    table: Annotated[tuple[CostPoint, ...], Field(min_length=1, max_length=1000)]
    """The known costs. Past the table's lowest or highest rating or count, the cost per kW stays
    as it is at that edge."""
    smoothing: Annotated[Number, between(0.01, 10, "give a number near 1")] = 0.9
    """The multiquadric's constant c, with ratings counted in MW."""

    @model_validator(mode="after")
    def _each_farm_once(self) -> Self:
        farms = [(point.rated_power, point.count) for point in self.table]
        for index, (power, count) in enumerate(farms):
            if farms.index((power, count)) < index:
                message = f"{count} turbines of {power:g} kW are listed twice"
                raise Refusal(message, "keep one of the two rows", "table", index)
        return self


class Economics(Model):
    lifetime: Years = LIFETIME
    """Years of operation. The investment falls in the year before the first."""
    discount_rate: Rate = 0.0
    """Required, here or in every scenario. Nominal where `inflation` is given."""
    inflation: Rate | None = None
    """Makes the discount rate nominal. Prices, their growth and all results are then real."""
    energy_price: PricePerMwh = 0.0
    """Required, here or in every scenario: the first year's price per MWh."""
    price_growth: Rate = 0.0
    """The energy price's yearly growth."""
    degradation: Loss = 0.0
    """How much less energy each year gives than the one before."""
    operating_cost: OperatingCost = OperatingCost.model_construct()
    """The yearly cost of running the farm."""
    cost_surface: CostSurface | None = None
    """A yearly cost per kW, by rated power and count, that is added to the operating cost."""
    decommissioning: Share = 0.0
    """A share of the investment, paid at the end of the life."""
    residual_value: Share = 0.0
    """A share of the investment, received at the end of the life."""
    road_price: PricePerMetre = 0.0
    """Per metre of new road."""
    tall_tower: TallTower | None = None
    """A dearer foundation for a tall tower."""
    foundation_by_depth: WrittenFoundations | None = None
    """Foundation prices by water depth, in place of each turbine's `foundation_price`."""
    electrical: Literal["none", "same_as_civil", "cables"] = "none"
    """The electrical works: not priced here, equal to foundations plus roads, or a real network."""
    cables: Cables | None = None
    """The network's catalogue and prices, for `electrical: cables`."""
    other_investment: dict[Name, Money] = Field(default_factory=dict)
    """Named lump sums."""
    investment_factor: Factor = 1.0
    """Multiplies the whole investment: a contingency, or a scenario's cost overrun."""
    horizon: Literal["lifetime", "year"] = "lifetime"
    """With a record: whether a measured year's money figures allow for its averaging out over
    the project's life, or take that year for every year."""
