"""The electrical network: cables on offer, the substation and the link to shore."""

import math
import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import Field, model_validator

from windstudy.errors import Mistake
from windstudy.spec.base import Mistakes, Model, Name, Refusal
from windstudy.spec.quantities import (
    ANY_VALUE,
    Money,
    Number,
    Point,
    PricePerKw,
    PricePerMetre,
    Share,
    Unit,
    between,
    measured,
    plausible,
)

if TYPE_CHECKING:
    from windstudy.spec.study import Study

VOLTAGE = Unit("a voltage", "66 or 66 kV", {"kV": 1, "V": 1e-3})
CURRENT = Unit("a current", "775 or 775 A", {"A": 1, "kA": 1e3})
RESISTANCE = Unit("a resistance", "0.04 or 0.04 ohm/km", {"ohm/km": 1, "Ω/km": 1, "ohm/m": 1e3})
Voltage = Annotated[
    float,
    measured(VOLTAGE),
    between(0.4, 800, "give kV, such as 66"),
    plausible(6, 550, "A bare voltage is in kV.", unit="kV"),
]
ExchangeRate = Annotated[Number, Field(gt=0), ANY_VALUE]  # judged by the study's currency

# ORBIT 1.3's array cables: kV, A, Ω/km, and 2024 USD per metre without laying.
PUBLISHED = (
    (33, 600, 0.06, 364),
    (33, 700, 0.04, 547),
    (66, 445, 0.128, 242),
    (66, 775, 0.04, 650),
)
PUBLISHED_CURRENCY = "USD"
_NAMES_CABLES = re.compile(r"electr|cabl|collect|ohmic|wiring|joule|resistive", re.I)
_NAMES_EXPORT = re.compile(r"export|transmission", re.I)


class Cable(Model):
    """A three-phase alternating-current cable."""

    name: Name | None = None
    """Its label. The default gives its voltage and current."""
    voltage: Voltage
    """Between phases, in kV."""
    current: Annotated[
        float,
        measured(CURRENT),
        between(10, 5000, "give amperes, such as 775"),
        plausible(80, 3000, "It is that of one circuit, in A.", unit="A"),
    ]
    """The most that it carries, in A."""
    resistance: Annotated[
        float,
        measured(RESISTANCE),
        between(0, 5, "give Ω/km, such as 0.04"),
        plausible(0.005, 0.8, "It is per km, not per metre.", unit="Ω/km"),
    ]
    """Of one phase, in Ω/km."""
    price: PricePerMetre | None = None
    """Per metre. An array cable's is without laying, and the export cable's is with it."""

    @property
    def label(self) -> str:
        return self.name or f"{self.voltage:g} kV, {self.current:g} A"

    def capacity(self, power_factor: float) -> float:
        """In kW."""
        return math.sqrt(3) * self.voltage * self.current * power_factor


class ExportCable(Cable):
    """It takes the shortest way from the substation, in as many circuits as the farm needs."""

    landfall: Point
    """[x, y] where it meets the shore."""


class Substation(Model):
    price: Annotated[Money, plausible(1e5, 3e9)] | None = None
    """A lump sum."""
    per_kw: Annotated[PricePerKw, plausible(5, 1500)] | None = None
    """Added for each kW of the farm's rated power."""
    position: Point | None = None
    """[x, y]. Left out, it is placed for each layout where its cables cost least."""


class Cables(Model):
    catalogue: Annotated[tuple[Cable, ...], Field(min_length=1, max_length=50)] | None = None
    """The array cables on offer. The default is ORBIT 1.3's four, at 33 and 66 kV, in 2024 USD."""
    exchange_rate: ExchangeRate | None = None
    """The study's currency per USD, for the default catalogue."""
    voltage: Voltage | None = None
    """The array's one voltage, in kV. Left out, the cheapest in the catalogue is taken."""
    power_factor: Annotated[
        Share,
        plausible(0.8, 1, "It is cos φ, such as 0.95."),
        between(0.5, 1, "give cos φ, such as 0.95"),
    ] = 0.95
    """cos φ. A cable carries √3·V·I·cos φ."""
    laying_price: Annotated[PricePerMetre, plausible(5, 4000)] | None = None
    """Per metre of array cable."""
    routing: Literal["rows", "tree"] = "rows"
    """`rows` strings each row of an unclipped lattice from its end, as in paper E. `tree` is
    usually shorter, and every other layout gets it."""
    substation: Substation = Substation.model_construct()
    """The one substation."""
    export: ExportCable | None = None
    """The cable to shore."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for index, cable in enumerate(self.catalogue or ()):
            if cable.price is None:
                raise Refusal("the cable has no price", "give `price`", "catalogue", index)
        if self.catalogue and self.exchange_rate:
            message = "a rate applies only to the default catalogue"
            raise Refusal(message, "remove it, and price your cables as they are", "exchange_rate")
        if not self.on_offer:
            fix = "use a voltage from `catalogue`; the default one has 33 and 66"
            raise Refusal(f"no cable is for {self.voltage:g} kV", fix, "voltage")
        return self

    @property
    def on_offer(self) -> tuple[Cable, ...]:
        """The array cables of the chosen voltage, or of any, priced in the study's currency."""
        rate = self.exchange_rate or 1.0
        catalogue = self.catalogue or (
            Cable(voltage=kv, current=amperes, resistance=ohms, price=price * rate)
            for kv, amperes, ohms, price in PUBLISHED
        )
        return tuple(cable for cable in catalogue if self.voltage in (None, cable.voltage))


def cables_of(study: "Study") -> Cables | None:
    """The network's settings, or None where the study prices no network."""
    if study.economics is None or study.economics.electrical != "cables":
        return None
    return study.economics.cables or Cables()


def exchange_mistakes(study: "Study", rate: float | None, currency: str, *key: str) -> Mistakes:
    """Published prices enter a study in another currency only at a rate that it gives."""
    if study.currency != currency and rate is None:
        yield Mistake(
            f"the default prices are in {currency}, and the study is in {study.currency}",
            f"give `{key[-1]}.exchange_rate` in {study.currency} per {currency}, or other prices",
            key,
        )
    elif study.currency == currency and rate not in (None, 1):
        message = f"the default prices are already in {currency}"
        yield Mistake(message, "remove `exchange_rate`", (*key, "exchange_rate"))


def mistakes(study: "Study") -> Mistakes:
    key = ("economics", "cables")
    cables = cables_of(study)
    if cables is None:
        if study.economics and study.economics.cables:
            yield Mistake("these cables would not be used", "add `electrical: cables`", key)
        return
    if study.design and study.design.kind == "mix":  # refused with the mix's other mistakes
        return
    if cables.catalogue is None:
        yield from exchange_mistakes(study, cables.exchange_rate, PUBLISHED_CURRENCY, *key)
    yield from _losses_counted_twice(study, cables)
    most = max(cable.capacity(cables.power_factor) for cable in cables.on_offer)
    for turbine in study.turbines:
        if turbine.rating > most:
            yield Mistake(
                f"no cable carries one {turbine.name}: it is rated {turbine.rating:,.0f} kW, and "
                f"the largest takes {most:,.0f} kW",
                "add a larger cable to `catalogue`",
                key,
            )


def _is_modelled(name: str, cables: Cables) -> bool:
    """Whether a loss or a cost is named for a part that the network already has."""
    parts = re.split(r"(?i)(?<![a-z])and(?![a-z])|[&+,/]", name)
    return any(
        cables.export is not None if _NAMES_EXPORT.search(part) else _NAMES_CABLES.search(part)
        for part in parts
    )


def _losses_counted_twice(study: "Study", cables: Cables) -> Mistakes:
    owners = [((), study.losses)] + [
        (("scenarios", index), scenario.losses) for index, scenario in enumerate(study.scenarios)
    ]
    for owner, losses in owners:
        for name, share in losses.items():
            if share and _is_modelled(name, cables):
                yield Mistake(
                    "`electrical: cables` computes the cables' losses, so they would count twice",
                    "remove it; call a loss outside the cables by its place, such as `transformer`",
                    (*owner, "losses", name),
                )


def warnings(study: "Study") -> Iterator[str]:
    cables = cables_of(study)
    if cables is None or study.economics is None:
        return
    substation = cables.substation
    unpriced = {
        "Laying the array cables (`laying_price`)": cables.laying_price is None,
        "The substation (`substation`)": substation.price is None and substation.per_kw is None,
        "The export cable (`export`)": cables.export is None or cables.export.price is None,
    }
    for part, left_out in unpriced.items():
        if left_out:
            yield f"{part} has no price under `economics.cables`, and counts as zero."
    for name in study.economics.other_investment:
        if _is_modelled(name, cables):
            yield (
                f"`other_investment` has '{name}' beside `electrical: cables`. "
                "Check that the network is not paid for twice."
            )
