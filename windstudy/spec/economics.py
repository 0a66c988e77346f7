"""Prices, rates and the project's life."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, PlainValidator, ValidationInfo, model_validator

from windstudy.spec.base import AS_IT_IS, Model, Name, Refusal, one_or_more
from windstudy.spec.cables import Cables
from windstudy.spec.quantities import (
    ANY_VALUE,
    PER_MWH,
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
    plausible,
)
from windstudy.spec.ranges import TurbineCount
from windstudy.spec.seabed import WrittenFoundations

LIFETIME = 20
# Needed by the study or by every scenario, so the model itself cannot insist on them.
REQUIRED = ("discount_rate", "energy_price")

_PRICE = plausible(10, 500, "It is per MWh. Write others like 0.07 /kWh.", money=True, unit="/MWh")
Growth = Annotated[Rate, plausible(-0.08, 0.1, "It is for one year.", least=0.0005)]
Interest = Annotated[Rate, plausible(0.005, 0.25)]


class OperatingCost(Model):
    """The first year's operating cost is the sum of these."""

    per_mwh: Annotated[PricePerMwh, plausible(0.3, 120)] = 0.0
    """For each MWh of net energy."""
    per_kw: Annotated[
        PricePerKw, plausible(2, 350, "It is for one year and one kW. Write others like 32 k/MW.")
    ] = 0.0
    """A year, for each kW of rated power."""
    per_year: Annotated[Money, plausible(1000, 1e9)] = 0.0
    """A year, for the whole farm."""
    growth: Growth = 0.0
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
    smoothing: Annotated[Number, between(0.01, 10, "give a number near 1"), ANY_VALUE] = 0.9
    """The multiquadric's constant c, with ratings counted in MW."""

    @model_validator(mode="after")
    def _each_farm_once(self) -> Self:
        farms = [(point.rated_power, point.count) for point in self.table]
        for index, (power, count) in enumerate(farms):
            if farms.index((power, count)) < index:
                message = f"{count} turbines of {power:g} kW are listed twice"
                raise Refusal(message, "keep one of the two rows", "table", index)
        return self


class Contract(Model):
    """A power purchase agreement or a contract for difference. The rest sells at `energy_price`."""

    price: Annotated[PricePerMwh, _PRICE]
    """Per MWh in the first year, in nominal money: `inflation` does not raise it."""
    share: Annotated[Share, plausible(0.05, 1)] = 1.0
    """Of each year's energy."""
    years: Years | None = None
    """How long it runs. The default is the project's life."""
    growth: Growth = 0.0
    """The price's yearly growth, in nominal money."""


class Tax(Model):
    """On revenue less operating cost, interest and depreciation."""

    rate: Annotated[Loss, plausible(0.03, 0.55)]
    """The share of taxable profit that is paid."""
    depreciation_years: Years | None = None
    """The investment is written off in equal parts over so many years. The default is the
    project's life. Whatever is left at the end of the life is written off then."""
    losses: Literal["carried", "refunded"] = "carried"
    """Whether a loss is set against later profits, or saves tax at once, as it does for an owner
    with other profits."""


_IN_ANY_CASE = BeforeValidator(lambda given: given.lower() if isinstance(given, str) else given)


class Cover(Model):
    """A limit on the loan: in every year, revenue less operating cost is at least `dscr` times the
    debt service."""

    dscr: Annotated[
        Number,
        between(0.5, 10, "give a ratio, such as 1.3"),
        plausible(1, 2.5, "Lenders ask for about 1.2 to 1.5."),
    ]
    """The least debt service cover ratio."""
    energy: Annotated[Literal["p50", "p75", "p90", "p99"], _IN_ANY_CASE] | None = None
    """The exceedance level at which it must hold. The default is the expected energy."""
    years: Years = 10
    """The period of which `energy` is the level: 10 for a ten-year P90, 1 for a one-year P99."""


class Debt(Model):
    """One loan, drawn in year 0. It is the largest that `gearing` and every `cover` allow, and it
    is the same in every scenario."""

    rate: Interest
    """The yearly interest, in nominal money."""
    years: Annotated[Years, plausible(3, 40, "It is the whole term, such as 15.")]
    """It is repaid from year 1 to this year."""
    repayment: Literal["annuity", "equal_principal", "sculpted"] = "annuity"
    """Equal payments, equal parts of the principal, or payments in proportion to each year's
    revenue less operating cost in the first `cover`'s case, or else in the expected one."""
    gearing: (
        Annotated[Share, plausible(0.2, 1, "It is the share that is lent, such as 70%.")] | None
    ) = None
    """The most that is lent, as a share of the investment at the study's own prices."""
    cover: Annotated[tuple[Cover, ...], Field(max_length=10), one_or_more(Cover)] = ()
    """Cover ratios that limit the loan."""


def _price_or_curve(given: object, info: ValidationInfo) -> float | dict[int, float]:
    def price(value: object, *key: Any) -> float:
        try:
            amount = PER_MWH.read(value, info)
        except Refusal as refusal:
            raise Refusal(refusal.message, refusal.fix, *key) from None
        if amount < 0:
            raise Refusal("a price cannot be negative", "give the mean price of a year", *key)
        return amount

    example = "write it like {1: 70, 10: 50}, with year 1 the first of operation"
    if isinstance(given, list) or given == {}:
        raise Refusal("a price curve needs years and their prices", example)
    if not isinstance(given, dict):
        return price(given)
    for year in given:
        if not (str(year).isdecimal() and 1 <= int(year) <= 100):
            raise Refusal(f"{year} is not a year of the project's life", example, year)
    return dict(sorted((int(year), price(value, year)) for year, value in given.items()))


EnergyPrice = Annotated[
    float | dict[int, float],
    PlainValidator(_price_or_curve, json_schema_input_type=float | str | dict[int, float | str]),
    AS_IT_IS,
    _PRICE,
]


class Economics(Model):
    lifetime: Annotated[Years, plausible(8, 50, "It is the years of operation, such as 25.")] = (
        LIFETIME
    )
    """Years of operation. The investment falls in the year before the first."""
    discount_rate: Interest = 0.0
    """Required, here or in every scenario. Nominal where `inflation` is given."""
    inflation: Annotated[Rate, plausible(-0.02, 0.15, least=0.001)] | None = None
    """Makes the discount rate nominal. Prices, their growth and all results before tax and
    financing are then real."""
    energy_price: EnergyPrice = 0.0
    """Required, here or in every scenario: the first year's market price per MWh, or a curve by
    year such as {1: 70, 10: 50}, linear between its years and level beyond them. A scenario's
    curve replaces the study's whole."""
    price_growth: Growth = 0.0
    """The market price's yearly growth, on top of any curve."""
    contract: Contract | None = None
    """A share of the energy that is sold at an agreed price."""
    export_limit: Power | None = None
    """The most that the farm may feed into the grid at any moment, after `losses`."""
    degradation: Annotated[
        Loss, plausible(0.0002, 0.025, "It is the loss in each year, not over the life.")
    ] = 0.0
    """How much less energy each year gives than the one before."""
    operating_cost: OperatingCost = OperatingCost.model_construct()
    """The yearly cost of running the farm."""
    cost_surface: CostSurface | None = None
    """A yearly cost per kW, by rated power and count, that is added to the operating cost."""
    decommissioning: Annotated[Share, plausible(0.002, 0.3)] = 0.0
    """A share of the investment, paid at the end of the life."""
    residual_value: Annotated[Share, plausible(0.002, 0.4)] = 0.0
    """A share of the investment, received at the end of the life."""
    road_price: Annotated[PricePerMetre, plausible(5, 3000)] = 0.0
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
    tax: Tax | None = None
    """Tax on profit. It enters `equity_npv` and `equity_irr`, and no other objective."""
    debt: Debt | None = None
    """A loan. It enters `equity_npv` and `equity_irr`, and no other objective."""
    equity_rate: Interest | None = None
    """The return that shareholders ask, in nominal money and after tax, at which `equity_npv` is
    discounted. The default is `discount_rate`."""

    @property
    def price_curve(self) -> dict[int, float]:
        return self.energy_price if isinstance(self.energy_price, dict) else {1: self.energy_price}

    @property
    def first_price(self) -> float:
        return self.price_curve[min(self.price_curve)]

    @property
    def shareholders_rate(self) -> float:
        return self.discount_rate if self.equity_rate is None else self.equity_rate

    @property
    def carries_losses(self) -> bool:
        return self.tax is not None and self.tax.rate > 0 and self.tax.losses == "carried"

    @property
    def is_financed(self) -> bool:
        return bool(self.tax or self.debt) or self.equity_rate is not None
