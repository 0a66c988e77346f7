"""Ranges that a study writes: `{from, to}`, and with `step` or `points` short for a list."""

import math
from collections.abc import Callable
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, ValidationInfo, field_validator, model_validator

from windstudy import limits
from windstudy.spec.base import Count, Model, Refusal, choose_from
from windstudy.spec.quantities import Unit

_KEYS = ("from", "to", "step", "points")
WrittenSweep = (
    float | str | list[float | str] | dict[Literal["from", "to", "step", "points"], float | str]
)


def expand(value: object, read: Callable[[object], float]) -> list[Any]:
    """One value, a list or a stepped range, as a list. `read` gives a range's ends and step."""
    if isinstance(value, dict):
        return _stepped(value, read)
    values = list(value) if isinstance(value, list | tuple) else [value]
    if not values:
        raise Refusal("the list is empty", "give at least one value")
    _refuse_if_long(len(values))
    return values


def sweep(unit: Unit) -> BeforeValidator:
    """Annotates a tuple of quantities that may be written as one value, a list or a range."""

    def read(value: object, info: ValidationInfo) -> list[Any]:
        return expand(value, lambda end: unit.read(end, info))

    return BeforeValidator(read, json_schema_input_type=WrittenSweep)


def _stepped(given: dict[Any, Any], read: Callable[[object], float]) -> list[float]:
    for key in given:
        if key not in _KEYS:
            raise Refusal("unknown key in a range", choose_from(key, _KEYS), key)
    if "from" not in given or "to" not in given or ("step" in given) == ("points" in given):
        ends = f"from: {given.get('from', 60)}, to: {given.get('to', 100)}"
        raise Refusal(
            "this range needs `from`, `to`, and either `step` or `points`",
            f"write it like {{{ends}, points: 5}}",
        )
    low, high = read(given["from"]), read(given["to"])
    if high < low:
        raise Refusal("the range runs backwards", "swap `from` and `to`")
    if "points" in given:
        points = given["points"]
        if type(points) is not int or points < (2 if high > low else 1):
            raise Refusal("too few points, or not a whole number", "give 2 or more", "points")
        step = (high - low) / max(points - 1, 1)
    else:
        step = read(given["step"])
        if step <= 0:
            raise Refusal("the step must be more than zero", "give a positive step", "step")
        points = math.floor(min((high - low) / step, 1e15) + 1e-9) + 1
    _refuse_if_long(points)
    return [float(f"{low + index * step:.15g}") for index in range(points)]


def _refuse_if_long(length: int) -> None:
    if length > limits.SWEEP:
        raise Refusal(
            f"{length:,} values are more than the limit of {limits.SWEEP:,}", "use a larger step"
        )


TurbineCount = Annotated[Count, Field(le=limits.TURBINES)]


class CountRange(Model):
    """A number of turbines, or the range in which to search for it."""

    low: TurbineCount = Field(1, alias="from")
    """The fewest turbines."""
    high: TurbineCount | None = Field(None, alias="to")
    """The most turbines. Left out, only the site, `budget` and `capacity` limit them."""

    @field_validator("low", mode="before")
    @classmethod
    def _at_least_one(cls, low: object) -> object:
        """Not building is weighed in every study, so a design has at least one turbine."""
        return 1 if type(low) is int and low == 0 else low

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.high is not None and self.high < self.low:
            raise Refusal("the range runs backwards", "swap `from` and `to`")
        return self


def range_or_exactly(model: type[CountRange], fewest: int, examples: str) -> BeforeValidator:
    """Let a range of counts be written as one number."""

    def as_range(value: object) -> object:
        if isinstance(value, dict | model):
            return value
        if type(value) not in (int, float) or value not in range(fewest, limits.TURBINES + 1):
            raise Refusal(
                f"{value} is not a count of turbines from {fewest} to {limits.TURBINES:,}",
                f"write it like {examples}",
            )
        return {"from": value, "to": value}

    return BeforeValidator(as_range, json_schema_input_type=int | model)


Counts = Annotated[CountRange, range_or_exactly(CountRange, 1, "12 or {from: 4, to: 12}")]
