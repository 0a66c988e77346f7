"""The turbines on offer: their curves, heights and prices."""

import re
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, PlainValidator, ValidationInfo, model_validator

from windstudy.readers.headings import STANDARD_DENSITY
from windstudy.spec.base import AS_IT_IS, Model, Name, Refusal, Text
from windstudy.spec.quantities import (
    ANY_VALUE,
    LENGTH,
    NUMBER,
    POWER,
    Density,
    Height,
    Length,
    Money,
    Power,
    PricePerMetre,
    Share,
    Speed,
    Unit,
    between,
    measured,
    plausible,
)
from windstudy.spec.ranges import sweep

Rating = Annotated[
    Power,
    between(0.01, 50_000, "give kW, or write the unit, as in 2 MW"),
    plausible(0.1, 30_000, "It is of one turbine, in kW."),
]
Diameter = Annotated[
    Length, between(0.5, 500, "give metres"), plausible(1, 330, "Write feet like 262 ft.")
]
Availability = Annotated[
    Share,
    between(0.5, 1, "give the time it runs, like 97%"),
    plausible(0.85, 1, "It is the share of the time that the turbine can run, such as 97%."),
]
_DECIBELS = Unit("a sound power", "105 or 105 dB(A)", {"dB(A)": 1, "dBA": 1})
SoundPower = float | tuple[float, ...]
Thrust = tuple[float, ...] | float | Literal["generic"]


def _thrust(value: object, info: ValidationInfo) -> Thrust:
    if value == "generic":
        return "generic"
    fix = "give a thrust coefficient such as 0.8, one for each speed, or `generic`"
    listed = isinstance(value, list | tuple)
    try:
        values = [NUMBER.read(v) for v in (value if isinstance(value, list | tuple) else [value])]
    except Refusal as refusal:
        raise Refusal(refusal.message, fix) from None
    for coefficient in values:
        if not 0 <= coefficient <= 3:
            raise Refusal(f"{coefficient:g} is not a thrust coefficient", fix)
    return tuple(values) if listed else values[0]


def _sound_power(value: object) -> SoundPower:
    fix = "give dB(A) in all, such as 105, or in the eight octave bands from 63 to 8000 Hz"
    listed = isinstance(value, list | tuple)
    levels = tuple(map(_DECIBELS.read, value if isinstance(value, list | tuple) else [value]))
    if listed and len(levels) != 8:
        raise Refusal(f"there are {len(levels)} bands", fix)
    if not all(0 <= level <= 140 for level in levels):
        raise Refusal("this is no turbine's sound power", fix)
    return levels if listed else levels[0]


class CurveColumns(Model):
    """The heading, or the number from 1, of each column that goes by another name."""

    speed: Name | None = None
    """The wind speeds."""
    power: Name | None = None
    """The power."""
    thrust: Name | None = None
    """The thrust coefficient."""


class Cubic(Model):
    cut_in: Annotated[Speed, plausible(1, 6)]
    """The speed at which power starts."""
    rated_speed: Annotated[Speed, plausible(7, 18)]
    """The speed at which it reaches `rated_power`."""
    cut_out: Annotated[Speed, plausible(15, 40)]
    """The last speed with any power."""
    rated_power: Rating
    """In kW."""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if not self.cut_in < self.rated_speed <= self.cut_out:
            raise Refusal("the speeds are out of order", "make cut_in < rated_speed ≤ cut_out")
        return self


class Curve(Model):
    """Power and thrust against speed: linear between the points, and zero outside them."""

    speed: tuple[Annotated[Speed, ANY_VALUE], ...] | None = None
    """In m/s."""
    power: tuple[Annotated[float, measured(POWER), Field(ge=0), ANY_VALUE], ...] | None = None
    """In kW, one for each speed."""
    thrust: (
        Annotated[
            Thrust, PlainValidator(_thrust, json_schema_input_type=Thrust), AS_IT_IS, ANY_VALUE
        ]
        | None
    ) = None
    """Thrust coefficient: one for each speed, one for all, or `generic`, which is 0.8 up to rated
    speed and falls with its cube above."""
    cubic: Cubic | None = None
    """Power that grows as v³ − cut_in³ up to rated speed."""
    iea37_cubic: Cubic | None = None
    """Power that grows as (v − cut_in)³, as in the IEA Wind Task 37 case studies."""
    file: Text | None = None
    """A file that holds the curve. The turbine's `mode`, `select`, `sheet`, `columns` and
    `power_unit` apply to it."""
    air_density: Density = STANDARD_DENSITY
    """The density for which the curve holds."""

    @model_validator(mode="before")
    @classmethod
    def _by_rising_speed(cls, given: object) -> object:
        """The order of a table's rows carries no meaning."""
        if not isinstance(given, dict) or not isinstance(speeds := given.get("speed"), list):
            return given
        if not all(type(speed) in (int, float) for speed in speeds):
            return given
        order = sorted(range(len(speeds)), key=speeds.__getitem__)
        return {
            key: [column[row] for row in order]
            if isinstance(column, list) and len(column) == len(order)
            else column
            for key, column in given.items()
        }

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if sum(bool(form) for form in (self.speed, self.cubic, self.iea37_cubic)) > 1:
            raise Refusal("the curve is given twice", "keep one of speed, cubic and iea37_cubic")
        if (self.speed is None) != (self.power is None):
            raise Refusal("`speed` and `power` go together", "give both lists")
        for key, column in (("power", self.power), ("thrust", self.thrust)):
            if isinstance(column, tuple) and len(column) != len(self.speed or ()):
                message = f"{len(column)} values for {len(self.speed or ())} speeds"
                raise Refusal(message, "give one value for each of the curve's `speed`", key)
        if self.speed is None or self.power is None:
            return self
        if len(self.speed) < 2 or any(a >= b for a, b in pairwise(self.speed)):
            raise Refusal("speeds are repeated or too few", "give two or more, rising", "speed")
        if max(self.power) <= 0:
            raise Refusal("the curve makes no power", "give the power in kW", "power")
        return self

    @property
    def top(self) -> float:
        """The greatest power in kW, or zero where the curve gives none."""
        cubic = self.cubic or self.iea37_cubic
        return cubic.rated_power if cubic else max(self.power or (0.0,))


def _turbulence_letter(value: object) -> object:
    """A data sheet gives the wind class with it, as in IEC IIA."""
    found = re.fullmatch(r"(?:IEC)? ?(?:I{1,3}|[123])? ?(A\+|[ABC])", str(value).upper())
    return found[1] if found else value


TurbulenceClass = Annotated[
    Literal["A+", "A", "B", "C"], BeforeValidator(_turbulence_letter, json_schema_input_type=str)
]


class Turbine(Model):
    name: Name | None = None
    """Its name in layouts and results. The default is its `use`, else its file's stem."""
    use: Text | None = None
    """A built-in turbine; `windstudy turbines` lists them. Other keys here override its own."""
    file: Text | None = None
    """A WAsP .wtg, .pow, FLORIS or windIO YAML, CSV or xlsx file."""
    mode: Text | None = None
    """Which of a .wtg file's operating modes to take. The default is the first."""
    select: Text | None = None
    """Which turbine to take, where the file holds several."""
    sheet: Text | None = None
    """Which sheet of an xlsx file to read."""
    columns: CurveColumns | None = None
    """Names the columns of a table whose headings are not recognised, or that has several."""
    power_unit: Literal["W", "kW", "MW"] | None = None
    """The unit of the power in a file that does not state it."""
    diameter: Diameter | None = None
    """Of the rotor, in metres."""
    hub_height: Annotated[tuple[Height, ...], sweep(LENGTH)] | None = None
    """In metres: one value, or the list or stepped range from which a search chooses."""
    curve: Curve | None = None
    """Power and thrust."""
    rated_power: Rating | None = None
    """For `capacity` and `per_kw`. The default is the top of the curve."""
    availability: Availability | None = None
    """The share of the time that this type runs. It takes the place of `losses.availability`."""
    sound_power: (
        Annotated[
            SoundPower,
            PlainValidator(_sound_power, json_schema_input_type=float | str | list[float | str]),
            AS_IT_IS,
            plausible(55, 116, "It is the sound power at the hub, such as 105.", unit="dB(A)"),
        ]
        | None
    ) = None
    """In dB(A), at its loudest: in all, or in the eight octave bands from 63 to 8000 Hz."""
    turbulence_class: TurbulenceClass | None = None
    """Its turbulence class in IEC 61400-1: A+, A, B or C. Of a whole class such as IIA, the letter
    counts."""
    price: (
        Annotated[Money, plausible(1000, 6e7, "It is of one turbine. Write it like 2.1 M.")] | None
    ) = None
    """Of one turbine."""
    installation_price: Annotated[
        Money, plausible(1000, 3e7, "It is of one turbine, such as 300 k.")
    ] = 0.0
    """Of installing one."""
    tower_price: Annotated[
        PricePerMetre, plausible(100, 50_000, "It is for each metre of hub height, such as 6 k.")
    ] = 0.0
    """Per metre of hub height."""
    foundation_price: Annotated[
        Money, plausible(1000, 5e7, "It is of one foundation, such as 350 k.")
    ] = 0.0
    """Of one foundation, before surcharges."""

    @property
    def rating(self) -> float:
        """Rated power in kW, once the curve is resolved."""
        return self.rated_power or (self.curve.top if self.curve else 0.0)
