"""A measured wind record, and how it is read."""

import re
from datetime import datetime, timedelta
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    ValidationInfo,
    model_validator,
)

from windstudy.readers.records.settings import CONVERSIONS, read_unit
from windstudy.spec.base import Model, Name, Refusal, Text, Whole, choose_from, one_or_more
from windstudy.spec.quantities import NUMBER, Number, between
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


class Columns(Model):
    """Headings in the file. Each is needed only where the usual names do not settle it."""

    time: Annotated[tuple[Name, ...], one_or_more(Name), Field(max_length=6)] = ()
    """One column; a date and a time of day; or year, month, day and any of hour, minute and
    second."""
    speed: Annotated[tuple[Name, ...], one_or_more(Name), Field(max_length=2)] = ()
    """The mean speed, or its eastward and northward components, which give the direction too."""
    direction: Name | None = None
    """Where the wind comes from, in degrees or compass points."""
    temperature: Name | None = None
    """Of the air. With the pressure, it gives the density."""
    pressure: Name | None = None
    """At the site's own level."""
    density: Name | None = None
    """Of the air, in place of temperature and pressure."""


class Units(Model):
    """Units that the file leaves out or gets wrong. Each may have a factor, as in `0.1 m/s`."""

    speed: UnitName | None = None
    """m/s, km/h, mph, knots, ft/s or cm/s. With none here or in the file, m/s."""
    direction: UnitName | None = None
    """deg or rad."""
    temperature: UnitName | None = None
    """degC, degF or K."""
    pressure: UnitName | None = None
    """hPa, Pa, kPa, bar, inHg or mmHg."""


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


class Record(Model):
    file: Annotated[tuple[Text, ...], one_or_more(Text), Field(min_length=1)]
    """One file, a list, or a pattern such as `buoy/*.txt.gz`: delimited text or xlsx."""
    sheet: Name | None = None
    """The sheet of a workbook, where several hold a record."""
    columns: Columns = Columns.model_construct()
    """Which columns to read."""
    units: Units = Units.model_construct()
    """Their units, which override the file's."""
    missing: Annotated[tuple[Number, ...], one_or_more(Number)] = ()
    """Numbers that mark a missing value. Blanks, words, and impossible values such as 999 and
    -999 always do."""
    date_order: Literal["day_first", "month_first", "year_first"] | None = None
    """How to read dates such as 09/01/16, where the record itself does not show it."""
    exclude: Annotated[tuple[Period, ...], one_or_more(Period), Field(max_length=5000)] = ()
    """Periods to leave out, such as those of an iced or failed sensor."""
    years: YearList | None = None
    """The calendar years to use, as `{from, to}` or a list. Left out, the years are twelve-month
    blocks from the record's first month."""
    average: Literal["none", "daily"] = "none"
    """`daily` uses each day's mean, as paper D does. That understates energy."""
    distribution: Distribution = "empirical"
    """What stands for each year: its own rows, a kernel density, or a fitted family."""
    samples: Annotated[Whole, Field(ge=8, le=1024)] = 100
    """The number of Sobol sample conditions of the two nonparametric σ methods."""
