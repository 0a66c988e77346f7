"""How numbers are printed: their unit and their digits."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import ROUND_HALF_UP, Decimal
from math import isclose, isfinite

from windstudy.wording import unbroken

MISSING = "–"


@dataclass(frozen=True)
class Number:
    """A table cell that needs more than its value: a set printed value, emphasis or a + sign."""

    value: float | None
    shown: float | None = None
    strong: bool = False
    signed: bool = False


@dataclass(frozen=True)
class Unit:
    """Prints values that come in base units: Unit("GWh", 2, 1e3) prints 12345 MWh as 12.35.

    With `digits=None` a value is printed as it was given, to six significant digits.
    """

    label: str = ""
    digits: int | None = 0
    scale: float = 1.0
    signed: bool = False
    grouped: bool = True

    def number(self, value: float | None) -> str:
        """The value alone, for a cell whose header names the unit."""
        if value is None or not isfinite(value):
            return MISSING
        if self.digits is None:
            rounded = Decimal(f"{value / self.scale:.{7 if value >= 1e6 else 6}g}")
        else:
            rounded = self._steps(value).to_integral_value(ROUND_HALF_UP).scaleb(-self.digits)
        sign = "−" if rounded < 0 else "+" if rounded > 0 and self.signed else ""
        places = "" if self.digits is None else f".{self.digits}"
        return sign + format(abs(rounded), f"{',' if self.grouped else ''}{places}f")

    def text(self, value: float | None) -> str:
        """The value with its unit, for a sentence."""
        number = self.number(value)
        if number == MISSING or not self.label:
            return number
        gap = "" if self.label == "°" else "\N{NO-BREAK SPACE}"
        return number + gap + self.label.replace(" ", "\N{NO-BREAK SPACE}")

    def title(self, name: str) -> str:
        """A header or an axis label, such as "Net energy (GWh)"."""
        return f"{name} ({self.label})" if self.label and name else name or self.label

    def finer(self, more: int = 1) -> "Unit":
        return self if self.digits is None else replace(self, digits=max(0, self.digits + more))

    def exact(self) -> "Unit":
        """For a value that the study gives, which keeps its own digits."""
        return replace(self, digits=None)

    def fitting(self, values: Iterable[float | None], most: int = 4) -> "Unit":
        """With as many more digits, up to `most`, as it takes to print given values unrounded."""
        known = [value for value in values if value is not None]
        finer = (self.finer(more) for more in range(most))
        exact = (u for u in finer if all(isclose(u.rounded(v), v, rel_tol=1e-9) for v in known))
        return next(exact, self.finer(most))

    def with_sign(self) -> "Unit":
        return replace(self, signed=True)

    def resolving(self, groups: Iterable[Iterable[float | None]], most: int = 1) -> "Unit":
        """With up to `most` more digits, if it takes them to tell a group's values apart."""
        lists = [list(group) for group in groups]

        def distinct(unit: Unit) -> int:
            return sum(len(set(map(unit.number, group))) for group in lists)

        return max((self.finer(more) for more in range(most + 1)), key=distinct)

    def rounded(self, value: float) -> float:
        """The value as it prints, in base units."""
        whole = self._steps(value).to_integral_value(ROUND_HALF_UP)
        return float(whole.scaleb(-(self.digits or 0))) * self.scale

    def difference(self, value: float | None, other: float | None) -> Number:
        """A cell for `value` − `other` that is also the difference of the two as printed."""
        if value is None or other is None:
            return Number(None)
        return Number(value - other, self.rounded(value) - self.rounded(other), signed=True)

    def _steps(self, value: float) -> Decimal:
        """The value in last digits, cut to 12 figures so that a tie rounds alike everywhere."""
        return Decimal(f"{value / self.scale:.12g}").scaleb(self.digits or 0)


COUNT = Unit()
YEAR = Unit(grouped=False)
GIVEN = Unit(digits=None)
WHOLE_PERCENT = Unit("%", 0, 0.01)
PERCENT = Unit("%", 1, 0.01)
FINE_PERCENT = Unit("%", 2, 0.01)
GIVEN_PERCENT = Unit("%", None, 0.01)
METRES = Unit("m")
GIVEN_METRES = Unit("m", None)
KILOMETRES = Unit("km", 2, 1e3)
DEGREES = Unit("°", 1)
SPEED = Unit("m/s", 2)
GIVEN_SPEED = Unit("m/s", None)
KILOWATTS = Unit("kW")
GIVEN_KILOWATTS = Unit("kW", None)
MEGAWATTS = Unit("MW", 2, 1e3)
MEGAWATT_HOURS = Unit("MWh")
YEARS = Unit("years", 1)


def money_unit(currency: str, amounts: Iterable[float | None]) -> Unit:
    """Thousands, millions or billions, to give the largest amount three to five digits."""
    largest = _largest(amounts)
    gap = " " if len(currency) > 1 else ""
    for prefix, scale, start in (("bn", 1e9, 1e10), ("M", 1e6, 1e6), ("k", 1e3, 1e4)):
        if largest >= start:
            return Unit(f"{prefix}{gap}{currency}", 2 if largest < 100 * scale else 1, scale)
    return Unit(currency)


def price_unit(currency: str, prices: Iterable[float | None]) -> Unit:
    return Unit(f"{currency}/MWh", 2 if _largest(prices) < 2000 else 0)


def energy_unit(energies: Iterable[float | None]) -> Unit:
    largest = _largest(energies)
    if largest >= 10_000:
        return Unit("GWh", 2 if largest < 1e6 else 1, 1e3)
    return MEGAWATT_HOURS if largest >= 100 else MEGAWATT_HOURS.finer(2)


def chance_text(chance: float) -> str:
    """A probability in whole per cent, which does not round a doubt away."""
    if chance < 0.01:
        return unbroken("under 1 %")
    return unbroken("over 99 %") if 0.99 < chance < 1 else WHOLE_PERCENT.text(chance)


def _largest(values: Iterable[float | None]) -> float:
    return max((abs(v) for v in values if v is not None and isfinite(v)), default=0.0)
