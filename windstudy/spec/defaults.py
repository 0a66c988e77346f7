"""Defaults that depend on the rest of the study, and the list of all that were used."""

from collections.abc import Iterator
from typing import Any

from pydantic import BaseModel

from windstudy.errors import Key, key_text
from windstudy.spec.criterion import Criterion
from windstudy.spec.lattice import Lattice
from windstudy.spec.quantities import Distance
from windstudy.spec.rules import RULES
from windstudy.spec.study import Study
from windstudy.spec.wake import unread_options

_LABELS = ("format", "title", "name", "report", "published", "references", "scenarios", "kind")
_ONLY_WITH_DESIGN = ("wake", "optimizer", "criterion", "seed", "hours_per_year", "wind.resolution")


def with_defaults(study: Study) -> Study:
    """Fill in scenario names and each criterion's objective and settings."""
    scenarios = tuple(
        scenario.model_copy(update={"name": scenario.name or f"S{number}"})
        for number, scenario in enumerate(study.scenarios, 1)
    )
    criteria = tuple(_completed(criterion, study) for criterion in study.criterion)
    return study.model_copy(update={"scenarios": scenarios, "criterion": criteria})


def _completed(criterion: Criterion, study: Study) -> Criterion:
    by_money = study.economics and not getattr(study.design, "planned_energy", None)
    defaults: dict[str, Any] = {"objective": "npv" if by_money else "aep"}
    defaults |= RULES[criterion.rule].settings
    missing = {key: value for key, value in defaults.items() if getattr(criterion, key) is None}
    return criterion.model_copy(update=missing)


def defaults_of(written: Study, resolved: Study) -> tuple[tuple[str, str], ...]:
    """Each key that the study left out and that shapes its results, with the value taken."""
    found = ((key_text(key), _spelt(value)) for key, value in _left_out(written, resolved, ()))
    idle = _without_effect(resolved)
    return tuple((key, value) for key, value in found if not key.startswith(idle))


def _left_out(written: Any, resolved: Any, key: Key) -> Iterator[tuple[Key, Any]]:
    if isinstance(resolved, tuple) and isinstance(written, tuple) and len(written) == len(resolved):
        for index, (one, other) in enumerate(zip(written, resolved, strict=True)):
            if isinstance(other, BaseModel):
                yield from _left_out(one, other, (*key, index) if len(written) > 1 else key)
    if not isinstance(resolved, BaseModel) or type(written) is not type(resolved):
        return
    for name, field in type(resolved).model_fields.items():
        value, below = getattr(resolved, name), (*key, field.alias or name)
        if name in _LABELS:
            continue
        if isinstance(value, BaseModel | tuple):
            yield from _left_out(getattr(written, name), value, below)
        elif name not in written.model_fields_set and _is_default(key, value, field.default):
            yield below, value


def _is_default(key: Key, value: object, default: object) -> bool:
    """False for a value that a file gave, and for one that only means that there is nothing."""
    if value is None or isinstance(value, dict) or value == Distance(0):
        return False
    return value == default or key[:1] == ("criterion",)


def _without_effect(study: Study) -> tuple[str, ...]:
    kind = study.design.kind if study.design else None
    winds = [study.wind_in(scenario) for scenario in study.listed]
    idle = ["wind.speed_factor", "economics.investment_factor"]
    if not study.site.boundary or not study.constraints.named:
        idle += ["constraints.oversail"]
    if len(study.turbines) < 2 or kind == "fixed":
        idle += ["design.one_type"]
    if kind is None:
        idle += _ONLY_WITH_DESIGN
    if kind == "mix":
        idle += ["wake", "optimizer", "seed", "site.offshore", "wind.resolution"]
    if all(w.sector_spread == "centres" and w.rose for w in winds):
        idle += ["wind.resolution.direction"]
    if isinstance(study.design, Lattice) and study.design.is_fixed:
        idle += ["design.count"]
    if not getattr(study.design, "planned_energy", None):
        idle += ["design.minimum_share"]
    for index in range(len(study.neighbours)):
        farm = key_text(("neighbours", index)) if len(study.neighbours) > 1 else "neighbours"
        idle += [f"{farm}.design.{key}" for key in ("min_spacing", "one_type", "count")]
        idle += [f"{farm}.turbine.{key}_price" for key in ("installation", "tower", "foundation")]
    idle += ["wake.probability", *(key for key, _, _ in unread_options(study))]
    if kind == "fixed" or (
        isinstance(study.design, Lattice) and not study.design.needs_search(study.turbines)
    ):
        idle += ["optimizer", "seed"]
    if not any(wind.rose or wind.file for wind in winds) or kind == "mix":
        idle += ["wind.sector_spread"]
    if all(wind.table for wind in winds):
        idle += ["wind.resolution"]
    if study.wind.record is None:
        idle += ["economics.horizon", "uncertainty.persistence"]
    if not any(turbine.price for turbine in study.turbines):
        prices = ("installation_price", "tower_price", "foundation_price")
        owners = ["turbines", *(f"turbines[{index}]" for index in range(len(study.turbines)))]
        idle += ["currency", *(f"{owner}.{price}" for owner in owners for price in prices)]
    return tuple(idle)


def _spelt(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:g}" if isinstance(value, float) else str(value)
