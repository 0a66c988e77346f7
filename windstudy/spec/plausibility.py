"""Finding the quantities of a study that lie outside the plausible range beside their key."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache, reduce
from typing import Any, get_args

from windstudy.errors import Key, key_text
from windstudy.spec.base import Model, given_keys
from windstudy.spec.quantities import ANY_VALUE, Distance, Plausible
from windstudy.spec.study import Study

# Roughly how much of a currency a euro buys. The ranges are wide, so a factor of two is no matter.
_PER_EURO = {
    code: rate
    for rate, codes in {
        1: "EUR USD GBP CHF € $ £ US$",
        1.7: "CAD AUD NZD SGD BGN",
        5: "PLN RON BRL ILS MYR SAR AED",
        9: "DKK NOK SEK CNY RMB HKD MAD",
        22: "ZAR MXN CZK",
        45: "TWD THB TRY UAH EGP PHP UYU",
        130: "INR JPY RUB KES ISK RSD",
        400: "HUF PKR KZT LKR",
        1300: "KRW CLP ARS NGN",
        4500: "COP",
        22_000: "VND IDR",
    }.items()
    for code in codes.split()
}
_USUAL_PRICE = 1200  # EUR for each kW of a turbine


def per_euro(study: Study) -> float | None:
    """The size of the study's money: by its currency, else by its turbines' prices."""
    prices = [each.price / each.rating for each in study.turbines if each.price and each.rating]
    return _PER_EURO.get(study.currency.upper()) or max(prices, default=0) / _USUAL_PRICE or None


@cache
def range_of(model: type[Model], name: str) -> Plausible | None:
    """A key's own range, with the unit of its kind of quantity."""
    field = model.model_fields[name]
    marks = [*_marks(field.annotation), *(m for m in field.metadata if isinstance(m, Plausible))]
    return reduce(_narrowed, marks) if marks else None


def _marks(annotation: Any) -> Iterator[Plausible]:
    for argument in get_args(annotation):
        yield from [argument] if isinstance(argument, Plausible) else _marks(argument)


def _narrowed(kind: Plausible, own: Plausible) -> Plausible:
    if own == ANY_VALUE:
        return own
    slip, unit = own.slip or kind.slip, own.unit or kind.unit
    return replace(own, slip=slip, unit=unit, money=own.money or kind.money)


def out_of_range(study: Study) -> Iterator[tuple[Key, str]]:
    """Each key with a value outside its range, and a sentence about it."""
    rate = per_euro(study)
    for key, part, name in given_keys(study):
        bounds, given = range_of(type(part), name), getattr(part, name)
        if not bounds or bounds == ANY_VALUE or (bounds.money and rate is None):
            continue
        if given == type(part).model_fields[name].default:
            continue
        if bounds.money and rate:
            bounds = replace(bounds, low=bounds.low * rate, high=bounds.high * rate)
        for place, each in _entries(key, given):
            for value, text in _values(each, bounds.unit, study):
                if not _fits(value, bounds):
                    yield place, _sentence(place, value, text, bounds)
                    break


def _entries(key: Key, given: object) -> list[tuple[Key, object]]:
    """A mapping's entries are told apart, as each has a name."""
    if isinstance(given, dict):
        return [((*key, str(name)), value) for name, value in given.items()]
    return [(key, given)]


def _values(given: Any, unit: str, study: Study) -> Iterator[tuple[float, str]]:
    """The numbers within a key's value, in the unit of its range and as a reader knows them."""
    if hasattr(given, "in_diameters") and unit == "D":
        for amount in getattr(given, "values", None) or [given.amount]:
            distance = Distance(amount, given.in_diameters)
            if rotor := study.largest_rotor:
                yield distance.metres(rotor) / rotor, str(distance)
    elif isinstance(given, tuple) or hasattr(given, "in_diameters"):
        for each in getattr(given, "values", given):
            yield from _values(each, unit, study)
    elif isinstance(given, int | float):
        yield given, _text(given, unit)


def _fits(value: float, bounds: Plausible) -> bool:
    return not value or (bounds.low <= value <= bounds.high and abs(value) >= bounds.least)


def _text(value: float, unit: str) -> str:
    if unit == "%":
        return f"{100 * value:.6g}%"
    number = f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"
    return f"{number} {unit}".strip().replace(" °", "°")


def _sentence(key: Key, value: float, text: str, bounds: Plausible) -> str:
    low, high = _text(bounds.low, "%" * (bounds.unit == "%")), _text(bounds.high, bounds.unit)
    usual = f"outside the usual {low} to {high}"
    if bounds.low <= value <= bounds.high:
        usual = "unusually close to zero"
    advice = _guess(value, bounds) + bounds.slip
    return f"`{key_text(key)}` is {text}, which is {usual}. {advice}".strip()


def _guess(value: float, bounds: Plausible) -> str:
    """A share is often a hundred times out, or is given as what is left of the whole."""
    guesses = [1 - value] * (0.75 < value < 1) + [value / 100, value * 100]
    fitting = [guess for guess in guesses if bounds.unit == "%" and _fits(guess, bounds)]
    return f"Was {_text(fitting[0], '%')} meant? " if fitting else ""
