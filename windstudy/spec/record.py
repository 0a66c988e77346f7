"""A measured wind record, and how it is read."""

import re
from datetime import datetime, timedelta
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    PlainValidator,
    TypeAdapter,
    ValidationInfo,
    model_validator,
)

from windstudy.readers.records.settings import CONVERSIONS, read_unit
from windstudy.spec.base import (
    AS_IT_IS,
    Model,
    Name,
    Refusal,
    Text,
    Whole,
    choose_from,
    one_or_more,
)
from windstudy.spec.quantities import ANY_VALUE, NUMBER, Height, Number, Unit, between, plausible
from windstudy.spec.ranges import expand

Distribution = Literal["empirical", "kde", "weibull", "lognormal", "rayleigh"]


def _known_unit(text: str, info: ValidationInfo) -> str:
    quantity = str(info.field_name)
    if read_unit(quantity, text) is None:
        fix = choose_from(text, CONVERSIONS[quantity])
        raise Refusal(f"'{text}' is not a unit of {quantity}", fix)
    return text


def _year_list(value: object) -> list[Any]:
    if isinstance(value, dict):
        if not {"from", "to"} <= value.keys():
            raise Refusal(
                "this range needs `from` and `to`", "write it like {from: 2000, to: 2009}"
            )
        value = value if "points" in value else {"step": 1, **value}
    return expand(value, NUMBER.read)


def _moment(text: str) -> datetime:
    try:
        if re.fullmatch(r"\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d)?)?", text):
            return datetime.fromisoformat(text)
    except ValueError:
        pass
    raise Refusal(f"'{text}' is not a date", "write it like 2017-09-04 or 2017-09-04 14:30")


def _is_moment(text: str) -> str:
    _moment(text)
    return text


UnitName = Annotated[Name, AfterValidator(_known_unit)]
Moment = Annotated[Name, AfterValidator(_is_moment)]
Year = Annotated[Whole, between(1800, 2200, "give a year, such as 2009")]
YearList = Annotated[
    tuple[Year, ...],
    BeforeValidator(
        _year_list, json_schema_input_type=int | list[int] | dict[Literal["from", "to"], int]
    ),
]


class Average(Model):
    average: Annotated[tuple[Name, ...], one_or_more(Name), Field(min_length=1, max_length=8)]
    """Anemometers at one height. Each row takes the mean of those that work."""


_OneOrTwo = Annotated[tuple[Name, ...], one_or_more(Name), Field(max_length=2)]
_HOURS = Unit(
    "a time", "1.5 h or 90 min, or `best`", {"h": 1, "hour": 1, "hours": 1, "min": 1 / 60}
)


def _speed(value: object) -> tuple[str, ...] | Average:
    if isinstance(value, dict | Average):
        return Average.model_validate(value)
    if isinstance(value, list) and len(value) > 2:
        fix = "for the mean of several anemometers, write `speed: {average: [...]}`"
        raise Refusal("a speed is one column, or its two components", fix)
    return TypeAdapter[tuple[str, ...]](_OneOrTwo).validate_python(value)


def _lag(value: object) -> float | str:
    if value in ("best", "auto") or value is True:
        return "best"
    if abs(hours := 0.0 if value is False else _HOURS.read(value)) > 24:
        raise Refusal(f"{hours:g} hours is more than a day", "give hours, or write it like 90 min")
    return hours


class Columns(Model):
    """Headings in the file. Each is needed only where the usual names do not settle it."""

    time: Annotated[tuple[Name, ...], one_or_more(Name), Field(max_length=6)] = ()
    """One column; a date and a time of day; or year, month, day and any of hour, minute and
    second."""
    speed: Annotated[
        tuple[Name, ...] | Average,
        PlainValidator(_speed, json_schema_input_type=str | list[str] | Average),
        AS_IT_IS,
    ] = ()
    """The mean speed; `{average: [...]}` of redundant anemometers; or the eastward and northward
    components, which give the direction too."""
    deviation: Annotated[tuple[Name, ...], one_or_more(Name), Field(max_length=8)] = ()
    """The speed's standard deviation, which gives the turbulence; one for each anemometer."""
    direction: Name | None = None
    """Where the wind comes from, in degrees or compass points."""
    temperature: Name | None = None
    """Of the air. With the pressure, it gives the density."""
    pressure: Name | None = None
    """At the site's own level."""
    density: Name | None = None
    """Of the air, in place of temperature and pressure."""

    @property
    def speeds(self) -> tuple[str, ...]:
        return self.speed.average if isinstance(self.speed, Average) else self.speed


class Units(Model):
    """Units that the file leaves out or gets wrong. Each may have a factor, as in `0.1 m/s`."""

    speed: UnitName | None = None
    """m/s, km/h, mph, knots, ft/s or cm/s. With none here or in the file, m/s."""
    direction: UnitName | None = None
    """deg, rad or gon; `10 deg` for tens of degrees."""
    temperature: UnitName | None = None
    """degC, degF or K."""
    pressure: UnitName | None = None
    """hPa, Pa, kPa, bar, atm, inHg, mmHg or psi."""


class Period(Model):
    first: Moment = Field(alias="from")
    """Its first day or moment, like 2017-09-04 or 2017-09-04 14:30."""
    last: Moment = Field(alias="to")
    """Its last day or moment, which is left out too."""

    @property
    def seconds(self) -> tuple[int, int]:
        """The first and the last second, counted from 1970."""
        first, last = (
            (_moment(text) - datetime(1970, 1, 1)) // timedelta(seconds=1)
            for text in (self.first, self.last)
        )
        return first, last + (0 if ":" in self.last else 86_399)

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.seconds[1] < self.seconds[0]:
            raise Refusal("the period runs backwards", "swap `from` and `to`")
        return self


class Source(Model):
    """How a time series is read."""

    file: Annotated[tuple[Text, ...], one_or_more(Text), Field(min_length=1)]
    """One file, a list, or a pattern such as `buoy/*.txt.gz`: delimited text or xlsx."""
    sheet: Name | None = None
    """The sheet of a workbook, where several hold a record."""
    columns: Columns = Columns.model_construct()
    """Which columns to read."""
    units: Units = Units.model_construct()
    """Their units, which override the file's."""
    missing: Annotated[tuple[Number, ...], one_or_more(Number), ANY_VALUE] = ()
    """Numbers that mark a missing value. Blanks, words, and impossible values such as 999 and
    -999 always do."""
    date_order: Literal["day_first", "month_first", "year_first"] | None = None
    """How to read dates such as 09/01/16, where the record itself does not show it."""
    keep: dict[Name, Annotated[tuple[Text, ...], one_or_more(Text)]] = Field(default_factory=dict)
    """For a column of quality flags, the codes of good values, as in `{QC: [1, 2]}`."""
    cleaning: Annotated[tuple[Text, ...], one_or_more(Text), Field(max_length=100)] = ()
    """A table of sensor, start and stop, or Windographer's flag log. A period removes the values
    of every column whose name begins with its sensor, or of `All`, up to but not at its stop."""
    exclude: Annotated[tuple[Period, ...], one_or_more(Period), Field(max_length=5000)] = ()
    """Periods to leave out for all sensors."""
    years: YearList | None = None
    """The calendar years to use, as `{from, to}` or a list. Left out, the years are twelve-month
    blocks from the record's first month."""
    average: Literal["none", "daily"] = "none"
    """`daily` uses each day's mean, as paper D does. That understates energy."""


class Reference(Source):
    """A long series from nearby, such as a reanalysis, that overlaps the record."""

    height: Height | None = None
    """Of its speed. It picks the column, where the file has several."""
    method: Literal["variance_ratio", "least_squares", "orthogonal"] = "variance_ratio"
    """The straight line from its speeds to the record's. `least_squares` narrows the
    distribution of speed, which biases the energy."""
    period: Literal["hour", "day", "month"] = "hour"
    """Over which both series are averaged for the fit."""
    sectors: Annotated[Whole, Field(ge=1, le=36)] = 12
    """Of the reference's direction, each with a fit of its own."""
    lag: Annotated[
        float | Literal["best"],
        PlainValidator(_lag, json_schema_input_type=float | str),
        AS_IT_IS,
        plausible(-14, 14, "It is in hours, and time zones differ by less.", unit="h"),
    ] = 0.0
    """Hours to add to its times, or `best` for those at which it correlates best."""


class Record(Source):
    shear: Annotated[dict[Name, Height], Field(max_length=40)] = Field(default_factory=dict)
    """Anemometers and their heights, as in `{Spd80m: 80, Spd40m: 40}`. They give
    `site.shear_exponent`."""
    reference: Reference | None = None
    """A long series that carries the record to the long term. Its years become the scenarios."""
    distribution: Distribution = "empirical"
    """What stands for each year: its own rows, a kernel density, or a fitted family."""
    samples: Annotated[Whole, Field(ge=8, le=1024)] = 100
    """The number of Sobol sample conditions of the two nonparametric σ methods."""

    @model_validator(mode="after")
    def _two_heights(self) -> Self:
        if len(set(self.shear.values())) == 1:
            fix = "add one at another height, or give site.shear_exponent"
            raise Refusal("shear takes anemometers at two heights or more", fix, "shear")
        return self
