"""Numbers with units. A bare number is in the base unit; a string may carry its own."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated, Any

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    PlainSerializer,
    PlainValidator,
    ValidationInfo,
)

from windstudy.readers.headings import KILOWATTS, METRES, METRES_PER_SECOND
from windstudy.spec.base import Refusal

_QUANTITY = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,3})?)\s*(.*)", re.DOTALL)
_SIGNS = {"EUR": "€", "GBP": "£", "JPY": "¥", "CNY": "¥", "INR": "₹", "KRW": "₩"}
_SIGNS |= dict.fromkeys(("USD", "CAD", "AUD", "NZD"), "$")
_LARGEST = 1e18


@dataclass(frozen=True)
class Unit:
    """A kind of quantity, and the factor from each spelling of a unit to its base unit."""

    kind: str
    example: str
    factors: Mapping[str, float]
    money: bool = False

    def read(self, value: object, info: ValidationInfo | None = None) -> float:
        """The value in the base unit."""
        if isinstance(value, bool) or not isinstance(value, int | float | str):
            raise Refusal(f"{self.kind} is needed here", f"write it like {self.example}")
        number = self._from_text(value, info) if isinstance(value, str) else value
        if not abs(number) < _LARGEST:
            raise Refusal(f"{value} is not a usable number", f"write it like {self.example}")
        return float(number)

    def _from_text(self, text: str, info: ValidationInfo | None) -> float:
        bare = text.replace("−", "-")
        if self.money and info is not None and info.context:
            currency = info.context["currency"]
            bare = bare.replace(currency, "").replace(_SIGNS.get(currency, currency), "")
        if re.search(r"\d[,\s]\d", bare):
            raise Refusal(
                f"'{text}' could be read in more than one way",
                f"use a decimal point and no thousands separator, like {self.example}",
            )
        found = _QUANTITY.fullmatch(bare.strip())
        if not found:
            raise Refusal(f"'{text}' is not {self.kind}", f"write it like {self.example}")
        unit = "".join(found[2].split())
        if unit and unit not in self.factors:
            whose = ", in the study's currency" if self.money else ""
            raise Refusal(
                f"'{found[2]}' is not a unit for {self.kind}",
                f"write it like {self.example}{whose}",
            )
        # In decimal, so that 0.07 /kWh is exactly 70.
        return float(Decimal(found[1]) * Decimal(str(self.factors.get(unit, 1))))


def _money(kind: str, example: str, per: Mapping[str, float]) -> Unit:
    sizes = {"": 1, "k": 1e3, "K": 1e3, "M": 1e6, "million": 1e6, "G": 1e9, "bn": 1e9}
    factors = {s + p: size * f for s, size in sizes.items() for p, f in {"": 1, **per}.items()}
    return Unit(kind, example, factors, money=True)


NUMBER = Unit("a number", "2.1", {})
LENGTH = Unit("a length", "400 m or 3 km", METRES | {"mm": 1e-3, "cm": 0.01, "nmi": 1852})
SPEED = Unit("a speed", "8 or 8 m/s", METRES_PER_SECOND | {"kn": METRES_PER_SECOND["knots"]})
ANGLE = Unit("an angle", "270 or 270 deg", {"°": 1, "deg": 1, "degrees": 1})
POWER = Unit("a power", "2000 kW or 2 MW", KILOWATTS | {"GW": 1e6})
ENERGY = Unit("an energy", "15 GWh", {"kWh": 1e-3, "MWh": 1, "GWh": 1e3, "TWh": 1e6})
YEARS = Unit("a time", "20 or 20 years", {"years": 1, "year": 1, "yr": 1, "y": 1})
DENSITY = Unit("an air density", "1.225", {"kg/m3": 1, "kg/m³": 1})
SOUND_LEVEL = Unit("a sound level", "40 or 40 dB(A)", {"dB": 1, "dBA": 1, "dB(A)": 1})
SHARE = Unit("a share", "6% or 0.06", {"%": 0.01})
MONEY = _money("an amount of money", "2.1 M or 80 k", {})
PER_METRE = _money("a price per metre", "100 or 1.5 k", {"/m": 1, "/km": 1e-3})
PER_MWH = _money("a price of energy", "70 or 0.07 /kWh", {"/MWh": 1, "/kWh": 1e3, "/GWh": 1e-3})
PER_KW = _money("a price per kW", "32 or 32 k/MW", {"/kW": 1, "/MW": 1e-3})


def measured(unit: Unit) -> BeforeValidator:
    """Annotates a float as a quantity in `unit`."""

    def read(value: object, info: ValidationInfo) -> float:
        return unit.read(value, info)

    return BeforeValidator(read, json_schema_input_type=float | str)


def between(low: float, high: float, fix: str) -> AfterValidator:
    """Refuses a value that no real study has: it is most likely in another unit."""

    def check(value: float) -> float:
        if not low <= value <= high:
            raise Refusal(f"{value:g} is outside the range {low:g} to {high:g}", fix)
        return value

    return AfterValidator(check)


@dataclass(frozen=True)
class Plausible:
    """The range outside which a quantity draws a warning. Zero never does: it is in no wrong unit.

    The last one in a key's type counts, so a key's own replaces that of its kind of quantity.
    """

    low: float
    high: float
    slip: str = ""  # a sentence that names the likely slip, and its fix
    money: bool = False  # the bounds are in EUR, and follow the study's currency
    least: float = 0.0  # the smallest size, where the range spans zero
    unit: str = ""  # to print; with `%` the bounds are fractions, and with `D` rotor diameters


plausible = Plausible
ANY_VALUE = plausible(-math.inf, math.inf)  # for what only other keys can judge, as coordinates


def _unambiguous_share(value: object, whole: bool = True) -> float:
    """A bare 6 is refused, and so is a bare 1 unless the whole may be meant."""
    share = SHARE.read(value)
    if "%" not in str(value) and (abs(share) > 1 or (abs(share) == 1 and not whole)):
        fix = (
            f"write {share:g}% or {share / 100:g}" if abs(share) < 100 else "give a share, like 6%"
        )
        raise Refusal(f"{share:g} would mean {share:.0%}", fix)
    return share


def _share(low: float, whole: bool) -> BeforeValidator:
    def read(value: object) -> float:
        share = _unambiguous_share(value, whole)
        if not low <= share <= 1 or (share == 1 and not whole):
            top = "100%" if whole else "below 100%"
            raise Refusal(f"{value} is out of range", f"give a share from {low:.0%} to {top}")
        return share

    return BeforeValidator(read, json_schema_input_type=float | str)


@dataclass(frozen=True)
class Distance:
    """A length in metres or in rotor diameters."""

    amount: float
    in_diameters: bool = False

    def metres(self, diameter: float) -> float:
        return self.amount * diameter if self.in_diameters else self.amount

    def __str__(self) -> str:
        return f"{self.amount:g} {'D' if self.in_diameters else 'm'}"


def read_distance(value: object) -> Distance:
    if isinstance(value, Distance):
        return value
    in_diameters = isinstance(value, str) and value.rstrip().endswith(("D", "d"))
    factors = {"D": 1, "d": 1} if in_diameters else LENGTH.factors
    amount = Unit("a distance", "400 m or 3 D", factors).read(value)
    if amount < 0:
        raise Refusal("a distance cannot be negative", "write it like 400 m or 3 D")
    return Distance(amount, in_diameters)


def _write_distance(distance: Distance) -> Any:
    amount = float(distance.amount)
    return f"{amount!r} D" if distance.in_diameters else amount


def _whole_years(value: object) -> int:
    years = YEARS.read(value)
    if years != math.floor(years):
        raise Refusal(f"{years:g} is not a whole number of years", f"write {max(round(years), 1)}")
    return int(years)


_MILLIONS = "Write millions like 2.1 M, and thousands like 80 k."
_PERCENT = "A bare number is a fraction: 0.06 is 6%."

Number = Annotated[float, measured(NUMBER)]
Coordinate = Annotated[float, measured(LENGTH), between(-1e8, 1e8, "give metres"), ANY_VALUE]
Point = tuple[Coordinate, Coordinate]
Length = Annotated[
    float, measured(LENGTH), Field(gt=0), plausible(1, 1e5, "A bare length is in metres.", unit="m")
]
Height = Annotated[
    float,
    measured(LENGTH),
    between(0.5, 1000, "give metres above the ground"),
    plausible(1, 250, "Is it in feet, or above sea level? Write feet like 262 ft.", unit="m"),
]
Speed = Annotated[
    float,
    measured(SPEED),
    between(0, 150, "give m/s"),
    plausible(0, 40, "Is it in km/h or mph? Write the unit, as in 30 km/h.", unit="m/s"),
]
Angle = Annotated[
    float,
    measured(ANGLE),
    between(-720, 720, "give degrees"),
    plausible(-360, 360, "Give degrees.", unit="°"),
]
Power = Annotated[
    float,
    measured(POWER),
    Field(gt=0),
    plausible(100, 1e7, "A bare power is in kW. Write megawatts like 30 MW.", unit="kW"),
]
Energy = Annotated[
    float,
    measured(ENERGY),
    Field(gt=0),
    plausible(200, 3e7, "A bare energy is in MWh. Write others like 15 GWh.", unit="MWh"),
]
Density = Annotated[
    float,
    measured(DENSITY),
    between(0.5, 1.7, "give kg/m³, such as 1.225"),
    plausible(0.85, 1.4, "Air is 1.225 at sea level, and about 1.0 at 2,000 m.", unit="kg/m³"),
]
Years = Annotated[
    int,
    BeforeValidator(_whole_years, json_schema_input_type=int | str),
    Field(ge=1, le=100),
    plausible(1, 50, "Is it in months?", unit="years"),
]
Money = Annotated[float, measured(MONEY), Field(ge=0), plausible(1000, 5e10, _MILLIONS, money=True)]
PricePerMetre = Annotated[
    float,
    measured(PER_METRE),
    Field(ge=0),
    plausible(5, 20_000, "It is per metre. Write others like 150 k/km.", money=True, unit="/m"),
]
PricePerMwh = Annotated[
    float,
    measured(PER_MWH),
    Field(ge=0),
    plausible(1, 500, "It is per MWh. Write others like 0.07 /kWh.", money=True, unit="/MWh"),
]
PricePerKw = Annotated[
    float,
    measured(PER_KW),
    Field(ge=0),
    plausible(1, 5000, "It is per kW. Write others like 32 k/MW.", money=True, unit="/kW"),
]
Share = Annotated[float, _share(0, whole=True), plausible(0, 1, _PERCENT, unit="%")]
Loss = Annotated[float, _share(0, whole=False), plausible(0.001, 0.25, _PERCENT, unit="%")]
Rate = Annotated[
    float, _share(-0.5, whole=False), plausible(-0.05, 0.2, _PERCENT, least=0.001, unit="%")
]
Surcharge = Annotated[
    float,
    BeforeValidator(lambda value: _unambiguous_share(value), json_schema_input_type=float | str),
    Field(ge=0, le=5),
    plausible(0.01, 3, "It is the share that is added: 20% makes the price 1.2 times.", unit="%"),
]
Factor = Annotated[
    float,
    measured(SHARE),
    between(0.5, 3, "give the whole factor: for 10% more, write 110%"),
    plausible(0.7, 1.6, "It is the whole factor: for 10% more, write 110%.", unit="%"),
]
Spacing = Annotated[
    Distance,
    PlainValidator(read_distance, json_schema_input_type=float | str),
    PlainSerializer(_write_distance),
    plausible(0.5, 30, "A bare number is in metres. Write diameters like 3 D.", unit="D"),
]
