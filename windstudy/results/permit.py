"""How a design stands against the study's constraints."""

from windstudy.results.base import Result


class Check(Result):
    name: str
    unit: str  # "m", "count", "money", "kW", or any other as it is printed
    actual: float
    least: float | None
    most: float | None
    met: bool
    binding: bool  # the design is up against it
