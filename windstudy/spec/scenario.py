"""Listed scenarios, and what each inherits from the study."""

from typing import Any, TypeVar

from pydantic import Field, SerializerFunctionWrapHandler, field_serializer

from windstudy.spec.base import Model, Name
from windstudy.spec.economics import Economics
from windstudy.spec.quantities import Loss, Share
from windstudy.spec.wind import SOURCES, Wind

Part = TypeVar("Part", bound=Model)
# One power table and one cable network serve all scenarios, so these are the study's alone.
STUDY_WIDE = {
    "wind": ("record", "resolution", "map", "position"),
    "economics": ("electrical", "cables", "foundation_by_depth", "horizon", "debt"),
}
_REPLACED_WHOLE = ("rose", "energy_price")


class ListedScenario(Model):
    """One way in which things may turn out. It inherits whatever it does not give."""

    name: Name | None = None
    """Its label. The default is S1, S2 and so on."""
    probability: Share | None = None
    """Required. Those of all scenarios sum to 100%."""
    wind: Wind | None = None
    """Keys of `wind` that differ. A rose is replaced whole."""
    losses: dict[Name, Loss] = Field(default_factory=dict)
    """Losses that differ, or that only this scenario has."""
    economics: Economics | None = None
    """Keys of `economics` that differ."""

    @field_serializer("wind", "economics", mode="wrap")
    def _only_what_differs(self, part: Model | None, dump: SerializerFunctionWrapHandler) -> Any:
        if part is None:
            return None
        return {key: value for key, value in dump(part).items() if key in part.model_fields_set}


def with_nested_keys(study: dict[str, Any]) -> dict[str, Any]:
    """The written study, with each scenario's nested mappings completed from the study's own."""
    if not isinstance(study.get("scenarios"), list):
        return study
    return {**study, "scenarios": [_completed(scenario, study) for scenario in study["scenarios"]]}


def _completed(scenario: Any, study: dict[str, Any]) -> Any:
    if not isinstance(scenario, dict):
        return scenario
    completed = dict(scenario)
    for part in STUDY_WIDE:
        own, base = scenario.get(part), study.get(part)
        if isinstance(own, dict) and isinstance(base, dict):
            completed[part] = {
                key: value if key in _REPLACED_WHOLE else _merged(base.get(key), value)
                for key, value in own.items()
            }
    return completed


def _merged(base: Any, own: Any) -> Any:
    return {**base, **own} if isinstance(base, dict) and isinstance(own, dict) else own


def overridden(base: Part, own: Part | None) -> Part:
    """`base` with the keys that `own` gives."""
    if own is None:
        return base
    return base.model_copy(update={key: getattr(own, key) for key in own.model_fields_set})


def overridden_wind(base: Wind, own: Wind | None) -> Wind:
    """As `overridden`; a scenario's own source of speeds also displaces the study's."""
    if own is not None and isinstance(own.rose, tuple):  # a list counts its own sectors
        base = base.model_copy(update={"sectors": None})
    if own is None or not own.sources:
        return overridden(base, own)
    displaced: dict[str, Any] = dict.fromkeys(SOURCES)
    if own.table or own.file:
        displaced |= {"rose": None, "sectors": None}
    if own.weibull and base.weibull:
        inherited = {k: getattr(base.weibull, k) for k in ("scale", "shape")}
        missing = {k: v for k, v in inherited.items() if not getattr(own.weibull, k)}
        own = own.model_copy(update={"weibull": own.weibull.model_copy(update=missing)})
    return overridden(base.model_copy(update=displaced), own)
