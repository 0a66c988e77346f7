"""Is every turbine complete, once its file or built-in entry is read?"""

from windstudy.errors import Mistake
from windstudy.spec.base import Mistakes
from windstudy.spec.study import Study


def offered(study: Study) -> Mistakes:
    if study.design is not None and not study.turbines:
        fix = "add one, such as `turbines: [{use: vestas-v80-2.0}]`"
        yield Mistake("the design has no turbines to choose from", fix, ("turbines",))


def names(study: Study) -> Mistakes:
    seen = set()
    for index, turbine in enumerate(study.turbines):
        if turbine.name is None:
            yield Mistake("the turbine has no name", "add `name`", ("turbines", index, "name"))
        elif turbine.name in seen:
            message = f"two turbines are named '{turbine.name}'"
            yield Mistake(message, "give each its own `name`", ("turbines", index, "name"))
        seen.add(turbine.name)


def curves(study: Study) -> Mistakes:
    for index, turbine in enumerate(study.turbines):
        key = ("turbines", index, "curve")
        top = turbine.curve.top if turbine.curve else 0
        if not top:
            fix = "give `use`, `file`, or a `curve` with `speed` and `power`"
            yield Mistake("the turbine has no power curve", fix, key)
        elif top > 50_000:
            fix = "give it in kW; these look like watts"
            yield Mistake(f"the curve reaches {top:,.0f} kW", fix, key)
        elif turbine.rated_power and not 0.5 < top / turbine.rated_power < 1.5:
            message = (
                f"the curve reaches {top:,g} kW, but the rating is {turbine.rated_power:,g} kW"
            )
            yield Mistake(message, "give both in kW, or write their units", key)
        elif turbine.diameter and top < 0.005 * turbine.diameter**2:
            message = f"the curve reaches only {top:g} kW, for a rotor of {turbine.diameter:g} m"
            yield Mistake(message, "give it in kW; these look like megawatts", key)


def thrust(study: Study) -> Mistakes:
    if not study.has_positions or not any(wake.needs_thrust for wake in study.wakes):
        return
    for index, turbine in enumerate(study.turbines):
        if turbine.curve and turbine.curve.top and turbine.curve.thrust is None:
            yield Mistake(
                f"'{turbine.name}' has no thrust curve, and the wake model needs one",
                "in its `curve`, give `thrust`: a list, one value such as 0.8, or `generic`",
                ("turbines", index, "curve", "thrust"),
            )


def sizes(study: Study) -> Mistakes:
    heights_matter = study.design is not None and study.wind.height is not None
    for index, turbine in enumerate(study.turbines):
        place = ("turbines", index)
        if study.has_positions and turbine.diameter is None:
            yield Mistake("`diameter` is missing", "add it, in metres", (*place, "diameter"))
        if turbine.hub_height is None:
            if study.has_positions or heights_matter or turbine.tower_price:
                fix = "add it, in metres"
                yield Mistake("`hub_height` is missing", fix, (*place, "hub_height"))
        elif turbine.diameter and min(turbine.hub_height) < turbine.diameter / 2:
            yield Mistake(
                f"a rotor of {turbine.diameter:g} m would reach the ground from a hub at "
                f"{min(turbine.hub_height):g} m",
                "raise the hub, or correct the diameter",
                (*place, "hub_height"),
            )
