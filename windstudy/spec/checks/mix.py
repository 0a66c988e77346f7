"""Can a mix's question be answered?"""

from collections.abc import Iterator

from windstudy import limits
from windstudy.errors import Mistake
from windstudy.spec.base import Mistakes, choose_from
from windstudy.spec.checks.criterion import decision_count
from windstudy.spec.mix import Mix
from windstudy.spec.rules import RULES
from windstudy.spec.study import Study
from windstudy.spec.turbines import Turbine

_BY_TYPE = ("design", "count_by_type")


def counts(study: Study) -> Mistakes:
    mix = study.design
    if not isinstance(mix, Mix):
        return
    names = [str(turbine.name) for turbine in study.turbines]
    for name in mix.count_by_type:
        if name not in names:
            fix = choose_from(name, names)
            yield Mistake(f"no turbine is named '{name}'", fix, (*_BY_TYPE, name))
    lower, upper = mix.bounds(names)
    if sum(lower) > mix.most:
        message = f"these ask for {sum(lower):,} turbines or more, and the most is {mix.most:,}"
        yield Mistake(message, "lower them, or raise `count`", _BY_TYPE)
    if names and sum(upper) < mix.count.low:
        message = f"these allow {sum(upper):,} turbines, and the fewest is {mix.count.low:,}"
        yield Mistake(message, "raise them, or lower `count`", _BY_TYPE)


def turbines(study: Study) -> Mistakes:
    mix = study.design
    if not isinstance(mix, Mix):
        return
    priced = any(turbine.price is not None for turbine in study.turbines)
    by_surface = study.economics is not None and study.economics.cost_surface is not None
    for index, turbine in enumerate(study.turbines):
        place = ("turbines", index)
        if len(turbine.hub_height or ()) > 1:
            fix = "give one, or list each height as a turbine with its own `name`"
            yield Mistake("a mix takes one hub height for each type", fix, (*place, "hub_height"))
        if turbine.price is None:
            if not priced and (by_surface or not (mix.budget or study.economics)):
                message = f"'{turbine.name}' has no price, and a mix is chosen by its cost"
                yield Mistake(message, "add `price`", (*place, "price"))
        elif _least_cost(turbine) == 0 and mix.bounds([str(turbine.name)])[1] == [limits.TURBINES]:
            yield Mistake(
                f"'{turbine.name}' costs nothing, and nothing limits how many are bought",
                "give its price, or limit it in `design.count_by_type`",
                (*place, "price"),
            )


def economics(study: Study) -> Mistakes:
    if not isinstance(study.design, Mix) or study.economics is None:
        return
    if study.economics.electrical == "cables":
        fix = "put a lump sum in `other_investment`, or a sum a turbine in `installation_price`"
        message = "a mix has no positions to lay cables between"
        yield Mistake(message, fix, ("economics", "electrical"))
    if study.economics.foundation_by_depth and study.site.depth and study.site.depth.varies:
        message = "a mix has no positions at which to read the depth"
        fix = "give one depth, or each turbine a `foundation_price`"
        yield Mistake(message, fix, ("economics", "foundation_by_depth"))


def criteria(study: Study) -> Mistakes:
    mix = study.design
    if not isinstance(mix, Mix):
        return
    for index, criterion in enumerate(study.criterion if mix.planned_energy else ()):
        if criterion.objective != "aep":
            yield Mistake(
                f"a planned energy is met by energy, not by `{criterion.objective}`",
                "write `objective: aep`, or give a `budget` instead",
                ("criterion", index, "objective"),
            )
        if RULES[criterion.rule].needs:
            yield Mistake(
                f"the rule `{criterion.rule}` gives no energy to hold against a plan",
                "use `expected`, `worst_case`, `cvar` or `utility`, or give a `budget` instead",
                ("criterion", index, "rule"),
            )
    decisions = len(mix.sweep) * decision_count(study)
    if decisions > limits.GOALS:
        message = f"{decisions:,} decisions are more than the limit of {limits.GOALS:,}"
        key = ("design", "budget" if mix.budget else "planned_energy")
        yield Mistake(message, "shorten the sweeps", key)


def _least_cost(turbine: Turbine) -> float:
    """Before surcharges and electrical works."""
    tower = turbine.tower_price * min(turbine.hub_height or (0,))
    return (turbine.price or 0) + turbine.installation_price + tower + turbine.foundation_price


def warnings(study: Study) -> Iterator[str]:
    if isinstance(study.design, Mix) and study.economics and study.economics.road_price:
        yield "A mix has no positions, so `road_price` adds nothing to its investment."
