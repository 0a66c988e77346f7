"""Inputs that are more likely slips than meant."""

from collections.abc import Iterator

from windstudy.spec import cables, seabed, wake
from windstudy.spec.checks import mix
from windstudy.spec.study import Study

_BY_PART = (wake.warnings, cables.warnings, seabed.warnings, mix.warnings)


def before_search(study: Study) -> Iterator[str]:
    yield from study.loaded.warnings
    yield from study.loaded.record.warnings if study.loaded.record else ()
    yield from _likely_slips(study)
    yield from _hidden_availability(study)
    for warnings in _BY_PART:
        yield from warnings(study)
    if study.economics and study.economics.electrical == "same_as_civil":
        civil = study.economics.road_price or study.economics.foundation_by_depth
        if not civil and not any(turbine.foundation_price for turbine in study.turbines):
            yield "Electrical works equal the civil works, and those have no price."
    if (
        study.economics
        and study.economics.degradation
        and "degradation" in map(str.lower, study.losses)
    ):
        yield "Degradation is given both in `losses` and in `economics`, and both are applied."


def _hidden_availability(study: Study) -> Iterator[str]:
    varied = any("availability" in map(str.lower, s.losses) for s in study.scenarios)
    for turbine in study.turbines:
        if varied and turbine.availability is not None:
            yield (
                f"'{turbine.name}' has its own `availability`, so the scenarios' do not apply to "
                "it. To add a scenario's loss to it, give that loss another name."
            )


def _likely_slips(study: Study) -> Iterator[str]:
    """Values that could be meant, in some currency or on some site, but more likely are not."""
    for turbine in study.turbines:
        if turbine.price and turbine.price < 10 * turbine.rating:
            yield f"'{turbine.name}' costs only {turbine.price:,g}. Write millions like 2.1 M."
    dearest = max((t.price / t.rating for t in study.turbines if t.price and t.rating), default=0)
    for scenario in study.listed:
        for name, loss in (study.losses | scenario.losses).items():
            if loss > 0.5:
                yield (
                    f"The loss '{name}' takes {loss:.0%} of the energy. If that is the share that "
                    f"is kept, write {1 - loss:.0%}."
                )
        if (economics := study.economics_in(scenario)) is None:
            continue
        if 0 < economics.energy_price < max(1, dearest / 1000):
            price = f"{economics.energy_price:g}"
            yield f"The energy price is only {price} per MWh. For a kWh, write {price} /kWh."
        if 0 < dearest < economics.operating_cost.per_kw:
            yield "A year's `operating_cost.per_kw` is more than a turbine's price. Is it per MW?"
