"""Is everything priced that the study needs a price for?"""

from windstudy.errors import Mistake
from windstudy.spec.base import Mistakes
from windstudy.spec.study import Study

_EXAMPLES = {"discount_rate": "6%", "energy_price": "70"}


def to_change(study: Study) -> Mistakes:
    for index, scenario in enumerate(study.scenarios):
        if scenario.economics is not None and study.economics is None:
            yield Mistake(
                "the study has no `economics` for this scenario to change",
                "add `economics` at the top level",
                ("scenarios", index, "economics"),
            )


def required(key: str, study: Study) -> Mistakes:
    merged = (study.economics_in(scenario) for scenario in study.listed)
    if any(economics and key not in economics.model_fields_set for economics in merged):
        fix = f"add it, such as `{key}: {_EXAMPLES[key]}`"
        yield Mistake(f"`{key}` is missing", fix, ("economics", key))


def prices(study: Study) -> Mistakes:
    """A turbine left without a price would be free, and would win every search."""
    if study.design is None:
        return
    by_surface = study.economics is not None and study.economics.cost_surface is not None
    needed = (
        (study.economics is not None and not by_surface)
        or getattr(study.design, "budget", None) is not None
        or any(turbine.price is not None for turbine in study.turbines)
    )
    for index, turbine in enumerate(study.turbines):
        if needed and turbine.price is None:
            yield Mistake(
                f"'{turbine.name}' has no price",
                "add `price`; write 0 if it is counted elsewhere",
                ("turbines", index, "price"),
            )


def loan(study: Study) -> Mistakes:
    debt = study.economics.debt if study.economics else None
    lives = [economics.lifetime for economics in map(study.economics_in, study.listed) if economics]
    if debt is not None and debt.years > (life := min(lives)):
        where = f" in scenario {lives.index(life) + 1}" * (life < max(lives))
        yield Mistake(
            f"the loan runs for {debt.years} years, but the project's life{where} is only {life}",
            f"write `years: {life}` or fewer, or lengthen `lifetime`",
            ("economics", "debt", "years"),
        )
