"""The energy that a design will exceed, and the uncertainties behind it."""

from typing import Literal

from windstudy.results.base import Result


class Exceedance(Result):
    """Mean yearly energy over the first `years`."""

    years: int
    p50: float
    p75: float
    p90: float
    p99: float
    sigma: float  # as a share of the mean, with the spread of listed scenarios


class UncertaintyItem(Result):
    name: str
    kind: Literal["speed", "energy", "yearly", "scenarios"]
    speed_sigma: float | None  # where it was given for speed
    energy_sigma: float  # a share of the expected energy; for `yearly`, that of one year


class UncertaintyBudget(Result):
    sensitivity: float | None  # the share of energy for each share of speed
    items: tuple[UncertaintyItem, ...]
    record_years: int = 0  # from which the yearly part is predicted; 0 where years are independent
    horizon_factors: tuple[float, ...] = ()  # of the yearly part, for each exceedance horizon
