"""How a design stands against the study's constraints."""

from typing import Literal

from windstudy.results.base import Result


class Check(Result):
    name: str
    unit: Literal["m", "count", "money", "kW"]
    actual: float
    least: float | None
    most: float | None
    met: bool
    binding: bool  # the design is up against it
