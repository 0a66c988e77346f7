"""The methods that this study used, and their limits, in words."""

from collections.abc import Iterator

from windstudy.report.blocks import Block, Bullets, Paragraph, Strong
from windstudy.report.naming import listed_economics
from windstudy.results.inputs import Terrain
from windstudy.results.results import Results
from windstudy.spec.rules import RULES
from windstudy.spec.study import Study
from windstudy.wording import listed

_EFFECTS = {"noise": "noise", "flicker_hours": "shadow flicker"}  # by a dwelling's field
_ACROSS_THE_SITE = {
    "grid": "Each turbine has its own Weibull climate in each sector, interpolated between the "
    "nodes of a resource grid. ",
    "points": "Each turbine has its own Weibull climate in each sector, that of the nearest point "
    "in the resource file. ",
    "map": "The study's climate holds at one place, and is scaled to each turbine by the ratio of "
    "a map's mean speeds. ",
}


def methods(results: Results) -> list[Block]:
    paragraphs = _methods(results.study, results.conditions.terrain or Terrain())
    return [Paragraph([Strong(f"{name}. "), text]) for name, text in paragraphs]


def limits(results: Results) -> Bullets:
    return Bullets(list(_limits(results)))


def _methods(study: Study, terrain: Terrain) -> Iterator[tuple[str, str]]:
    yield "Wind", _wind(study, terrain)
    if study.design is None:
        return
    if study.has_positions:
        yield "Wakes", " ".join(dict.fromkeys(wake.traits.method for wake in study.wakes))
    if study.neighbours:
        yield (
            "Neighbours",
            "Their turbines cast and receive wakes like the farm's own. The external wake loss is "
            "what the farm would get back if they were all removed. Those that are only possible "
            "are built or not independently of each other, of the wind and of the wake model.",
        )
    yield (
        "Energy",
        "Power curves are zero outside their range, and are moved along the speed axis for air "
        "density. Gross energy is before wakes and other losses, and net energy after both. "
        "Losses multiply, each once.",
    )
    if study.economics:
        yield (
            "Money",
            "The net present value (NPV) discounts each year's cash flow from the end of that "
            "year. The internal rate of return (IRR) is the discount rate at which the NPV is "
            "zero. The levelised cost of energy (LCOE) is the present value of all costs divided "
            "by that of the energy. Payback is when the cumulative cash flow reaches zero.",
        )
    if _is_financed(study):
        yield (
            "Tax and financing",
            "Both are worked by year in nominal money. Tax is paid in the same year on revenue "
            "less operating cost, interest and straight-line depreciation. The loan and its "
            "repayments are fixed for a design, and are the same in every scenario. The equity NPV "
            "and IRR are those of the cash that is left for the shareholders.",
        )
    several = len(study.scenarios) > 1 or study.wake_cases > 1
    if several or study.wind.intervals or study.wind.record or study.uncertainty:
        rules = dict.fromkeys(["expected", *(criterion.rule for criterion in study.criterion)])
        yield "Decision rules", " ".join(RULES[rule].method for rule in rules)


def _wind(study: Study, terrain: Terrain) -> str:
    north = "the map's north" if terrain.kind in ("grid", "points") else "north"
    text = f"A direction is where the wind comes from, clockwise from {north}. "
    text += _ACROSS_THE_SITE[terrain.kind] if terrain.kind else ""
    if len(terrain.heights) > 1 and terrain.kind != "map":
        return text + "Between the file's heights the climate is linear in the logarithm of height."
    if study.design is None:
        return text + "All figures hold at the height of the wind data."
    if study.wind.height is None:
        return text + "The wind is taken to hold at every hub as it is given."
    if study.site.shear_exponent is not None:
        return text + "Speeds are carried to each hub by a power law."
    if study.site.roughness is not None:
        return text + "Speeds are carried to each hub by a logarithmic profile."
    return text + "The wind is given at hub height."


def _limits(results: Results) -> Iterator[str]:
    study, terrain = results.study, results.conditions.terrain or Terrain()
    yield (
        "This study is no substitute for an independent energy assessment or a check of site "
        "suitability."
    )
    if study.wind.record and study.wind.record.reference:
        yield "The long-term wind assumes that the reference is consistent, and the future like it."
    elif study.wind.record:
        yield "The record is taken as measured, and is not correlated with a long-term reference."
    if study.design is None:
        return
    if terrain.kind:
        yield (
            f"How the wind varies across the site is taken from {terrain.source}, and is no better "
            "than the flow model behind it. Wakes follow the ground, and the wind has one "
            "direction at all turbines."
        )
    else:
        yield "The wind is the same across the site: terrain, forest and obstacles are left out."
    if not study.has_positions:
        yield "A mix has no positions, so wakes, roads and cables are left out."
    elif study.has_wakes:
        yield (
            "Wake models are engineering approximations. Blockage, atmospheric stability and "
            f"{'unlisted' if study.neighbours else 'neighbouring'} farms are left out, unless a "
            "named loss allows for them."
        )
        if study.neighbours:
            yield "Wake models differ most far downwind, so external wakes are the least sure."
    homes = [home for design in results.designs for home in design.dwellings]
    left_out = [n for key, n in _EFFECTS.items() if all(getattr(h, key) is None for h in homes)]
    yield f"{listed(['Loads', *left_out, 'grid constraints'])} are not checked."
    if _is_financed(study):
        yield (
            "The financing has no construction period, fees, reserve account or working capital, "
            "and the tax follows no one country's rules."
        )
    elif study.economics:
        yield "Cash flows are before tax and financing."


def _is_financed(study: Study) -> bool:
    return any(each.is_financed for each in listed_economics(study))
