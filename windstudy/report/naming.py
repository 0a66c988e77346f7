"""What designs, investors and figures are called, and the units in which a report gives them."""

from collections import Counter
from dataclasses import dataclass, replace
from math import fsum
from typing import cast

from windstudy.report import sweeps
from windstudy.report.units import (
    FINE_PERCENT,
    GIVEN_KILOWATTS,
    GIVEN_METRES,
    GIVEN_PERCENT,
    Unit,
    energy_unit,
    money_unit,
    price_unit,
)
from windstudy.results.decision import Comparison, Decision, Search
from windstudy.results.design import Design, Figures, Turbine
from windstudy.results.results import Results
from windstudy.spec import objectives
from windstudy.spec.economics import Economics
from windstudy.spec.quantities import ENERGY, MONEY, PER_MWH
from windstudy.spec.rose import COMPASS
from windstudy.spec.study import Study
from windstudy.wording import counted, listed, unbroken

OBJECTIVES: dict[str, str] = {name: kind.label for name, kind in objectives.OBJECTIVES.items()}
LATTICE_VARIABLES = {
    "rows": "Rows",
    "per_row": "Turbines per row",
    "row_spacing": "Spacing from row to row",
    "spacing": "Spacing along a row",
    "orientation": "Orientation",
    "angle": "Angle",
    "centre_x": "Centre, east",
    "centre_y": "Centre, north",
}
_COST_GROUPS = {
    "turbines": "Turbines, towers and installation",
    "civil": "Civil works",
    "electrical": "Electrical works",
    "other": "Other investment",
}
_FIELDS = {"aep": "net_mwh"}


@dataclass(frozen=True)
class Units:
    """Chosen once for a report, so that a figure reads the same wherever it stands."""

    money: Unit
    energy: Unit
    price: Unit
    capacity: Unit

    def of(self, objective: str) -> Unit:
        units = {ENERGY.kind: self.energy, MONEY.kind: self.money, PER_MWH.kind: self.price}
        return units.get(traits(objective).unit.kind, FINE_PERCENT)


def traits(objective: str) -> objectives.Measure:
    return objectives.OBJECTIVES[cast(objectives.Objective, objective)]


def units_of(results: Results) -> Units:
    figures = [design.expected for design in results.designs]
    currency = results.study.currency
    largest = max((design.capacity for design in results.designs), default=0.0)
    return Units(
        money=money_unit(currency, [v for f in figures for v in (f.investment, f.npv)]),
        energy=energy_unit(f.gross_mwh for f in figures),
        price=price_unit(currency, [f.lcoe for f in figures]),
        capacity=Unit("MW", 2 if largest < 1e5 else 1, 1e3) if largest >= 1e3 else GIVEN_KILOWATTS,
    )


def by_scenario(design: Design, objective: str) -> tuple[float | None, ...]:
    return tuple(getattr(design.by_scenario, _FIELDS.get(objective, objective)))


def expected(design: Design, objective: str) -> float | None:
    value: float | None = getattr(design.expected, _FIELDS.get(objective, objective))
    return value


def leading(results: Results) -> Decision | None:
    """The decision that the report is about: the first criterion's.

    Of its risk tolerances the neutral one is taken, and of its budgets the most efficient.
    """
    answered = [decision for decision in results.decisions if decision.design is not None]
    first = [decision for decision in answered if decision.criterion == answered[0].criterion]
    series = [decision for decision in first if decision.risk_tolerance is None] or [
        decision for decision in first if decision.risk_tolerance == first[0].risk_tolerance
    ]
    return sweeps.most_efficient(results, series) or next(iter(series), None)


def featured(results: Results) -> int | None:
    """The index of the leading decision's design."""
    decision = leading(results)
    return decision.design if decision else None


def headline(results: Results) -> str:
    """The objective in which the first page speaks: the first investor's NPV, else the energy."""
    decision = leading(results)
    if decision and traits(decision.objective).of_equity:
        return "equity_npv"
    return "npv" if any(d.expected.npv is not None for d in results.designs) else "aep"


def leading_comparison(results: Results) -> Comparison | None:
    decision = leading(results)
    return next(
        (c for c in results.comparisons if decision and c.objective == decision.objective), None
    )


def chosen(results: Results) -> list[int]:
    """The designs that some decision takes, the featured one first."""
    indexes = [featured(results), *(decision.design for decision in results.decisions)]
    return [index for index in dict.fromkeys(indexes) if index is not None]


def references(results: Results) -> list[int]:
    return [index for index, design in enumerate(results.designs) if design.reference]


def first_steps(results: Results) -> list[int]:
    """The designs from which robust decisions set out."""
    return [d.first_step for d in results.decisions if d.first_step is not None]


def is_given(results: Results) -> bool:
    """Whether the study scores a layout rather than searching for one."""
    return results.study.design is not None and not results.study.needs_search


def is_real(results: Results) -> bool:
    """Whether money is net of inflation."""
    return results.study.economics is not None and results.study.economics.inflation is not None


def listed_economics(study: Study) -> list[Economics]:
    """Those of each listed scenario; none in a study without `economics`."""
    return [each for each in map(study.economics_in, study.listed) if each]


def is_mix(results: Results) -> bool:
    return results.study.design is not None and not results.study.has_positions


def is_foreseeable(results: Results) -> bool:
    """Whether a scenario could be known in advance, which a record's year cannot."""
    study = results.study
    return len(results.scenarios) > 1 and (study.wind.record is None or len(study.scenarios) > 1)


def only_years(results: Results) -> bool:
    """Whether the scenarios are just a record's years."""
    study = results.study
    return study.wind.record is not None and len(study.scenarios) < 2 and study.wake_cases == 1


def more_than_scenarios(results: Results) -> bool:
    """Whether an outcome can stray beyond its scenarios: by `uncertainty`, or a record's error."""
    return len(results.scenarios) > 1 and bool(results.study.uncertainty or results.resource)


def likely_range(results: Results, design: Design, objective: str) -> tuple[float, float] | None:
    """The 10th and the 90th percentile, the worse first. None where the scenarios tell the whole
    risk, or the design has no distribution of this objective."""
    spread = design.distribution
    if not (more_than_scenarios(results) and spread and spread.objective == objective):
        return None
    bad, good = (spread.percentile(10), spread.percentile(90))[:: traits(objective).sign]
    return None if bad is None or good is None else (bad, good)


def mean_speed(results: Results) -> float:
    """A record's own, which its binned distribution only approximates."""
    if results.resource and not results.study.scenarios:
        return results.resource.mean_speed
    return results.conditions.mean_speed


def design_label(results: Results, index: int) -> str:
    """A, B and so on, or a reference's own name."""
    if name := results.designs[index].reference:
        return name
    number = sum(design.reference is None for design in results.designs[: index + 1])
    letters = ""
    while number:
        number, letter = divmod(number - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return letters


def design_name(results: Results, index: int) -> str:
    """Such as "Design A", or a reference's own name."""
    return results.designs[index].reference or unbroken(f"Design {design_label(results, index)}")


def of_design(results: Results, index: int) -> str:
    """Ends a caption with the design that it is about, where there is more than one."""
    return f", {design_name(results, index)}" if len(results.designs) > 1 else ""


def turbine_count(design: Design) -> int:
    return sum(design.counts.values()) if design.counts else len(design.turbines or ())


def turbine_names(design: Design) -> list[str]:
    """The client's own, else their numbers."""
    return [t.name or str(number) for number, t in enumerate(design.turbines or (), start=1)]


def capacity_factor(results: Results, design: Design) -> float | None:
    full = design.capacity * results.study.hours_per_year / 1e3
    return design.expected.net_mwh / full if full else None


def wake_share(energy: Figures | Turbine) -> float:
    return energy.wake_loss_mwh / energy.gross_mwh if energy.gross_mwh else 0.0


def cost_by_group(design: Design) -> dict[str, float]:
    """The investment by the groups' names."""
    return {
        name: fsum(cost.amount for cost in design.costs if cost.group == group)
        for group, name in _COST_GROUPS.items()
    }


def machines(design: Design) -> Counter[tuple[str, float | None]]:
    """How many there are of each type and hub height."""
    if design.counts is not None:
        return Counter({(name, None): count for name, count in design.counts.items() if count})
    return Counter((turbine.type, turbine.hub_height) for turbine in design.turbines or ())


def makeup(design: Design, most: int | None = None) -> str:
    """Such as "6 × V80 at 100 m and 2 × V90 at 80 m"."""
    return listed(
        (
            unbroken(f"{count:,} × ")
            + name
            + (f" at {GIVEN_METRES.text(height)}" if height else "")
            for (name, height), count in machines(design).most_common()
        ),
        most,
        "kinds",
    )


def in_words(design: Design) -> str:
    """Such as "eight V80 turbines with hubs at 100 m"."""
    kinds, count = machines(design), turbine_count(design)
    if len(kinds) != 1:
        return counted(count, "turbine") + (f" ({makeup(design, 4)})" if kinds else "")
    ((name, height),) = kinds
    hubs = f" with {'hubs' if count > 1 else 'its hub'} at {GIVEN_METRES.text(height)}"
    return counted(count, f"{name} turbine") + (hubs if height else "")


def tolerance_text(results: Results, objective: str, tolerance: float | None) -> str:
    if tolerance is None:
        return "neutral"
    return unbroken(f"ρ = {units_of(results).of(objective).exact().text(tolerance)}")


def attitude_of(results: Results, decision: Decision) -> str | None:
    """What to call an investor of whom the study gives only the risk tolerance."""
    if (
        "risk_tolerance" not in decision.traits.settings
        or results.study.criterion[decision.criterion].name
        or is_mix(results)
    ):
        return None
    if decision.risk_tolerance is None:
        return "neutral"
    return "cautious" if decision.risk_tolerance > 0 else "risk-seeking"


def decision_name(results: Results, decision: Decision) -> str:
    """The investor's name, with whatever tells this decision from others of that name."""
    if attitude := attitude_of(results, decision):
        several = len({d.objective for d in results.decisions if attitude_of(results, d)}) > 1
        tolerance = tolerance_text(results, decision.objective, decision.risk_tolerance)
        told_by = [OBJECTIVES[decision.objective]] * several + [tolerance] * (attitude != "neutral")
        return ", ".join([attitude.capitalize(), *told_by])
    namesakes = [other for other in results.decisions if other.name == decision.name]
    if len(namesakes) == 1:
        return decision.name
    units = units_of(results)
    marks = {
        "objective": OBJECTIVES[decision.objective],
        "risk_tolerance": tolerance_text(results, decision.objective, decision.risk_tolerance),
        "tail": f"tail {GIVEN_PERCENT.text(decision.tail)}",
        "slack": f"slack {GIVEN_PERCENT.text(decision.slack)}",
        "sigma": f"{(decision.sigma or 'outcome').replace('_', ' ')} σ",
        "budget": units.money.exact().text(decision.budget),
        "planned_energy": units.energy.exact().text(decision.planned_energy),
    }
    differing = [key for key in marks if len({getattr(d, key) for d in namesakes}) > 1]
    return ", ".join([decision.name, *(marks[key] for key in differing)])


def measure(results: Results, decision: Decision) -> str:
    """What a decision's value is, such as "mean NPV in the worst 10 % of outcomes"."""
    return ("expected {figure}" if decision.is_neutral else decision.traits.measure).format(
        figure=OBJECTIVES[decision.objective],
        worst="dearest" if traits(decision.objective).sign < 0 else "worst",
        spread="spread" if is_absolute_spread(results, decision) else "relative spread",
        risk_tolerance=tolerance_text(results, decision.objective, decision.risk_tolerance),
        tail=GIVEN_PERCENT.text(decision.tail),
        slack=GIVEN_PERCENT.text(decision.slack),
    )


def seeks_least(decision: Decision | Search) -> bool:
    return decision.traits.needs is not None or traits(decision.objective).sign < 0


def is_absolute_spread(results: Results, decision: Decision) -> bool:
    """`robust` ranks by σ alone where the best expected NPV is not positive."""
    if not traits(decision.objective).is_money or decision.first_step is None:
        return False
    return (expected(results.designs[decision.first_step], decision.objective) or 0.0) <= 0


def value_unit(results: Results, decision: Decision) -> Unit:
    if decision.slack is not None and not is_absolute_spread(results, decision):
        return replace(FINE_PERCENT, label="% of mean")
    return units_of(results).of(decision.objective)


def gain_text(results: Results, objective: str, gain: float) -> str | None:
    """An improvement in the objective, with its unit. None if it would print as zero."""
    unit = units_of(results).of(objective).resolving([[0.0, gain]], most=2)
    if unit.number(gain) == unit.number(0.0):
        return None
    return unit.text(gain).replace("%", "percentage points")


def exceedance_name(level: str, years: int | None) -> str:
    """Such as "10-year P90"."""
    return f"{years}-year {level.upper()}"


def check_result(met: bool, at_the_limit: bool) -> str:
    return "Not met" if not met else "Met, at the limit" if at_the_limit else "Met"


def direction_name(degrees: float, among: tuple[float, ...]) -> str:
    """A compass point, if all the directions `among` which it stands are such points."""
    if all(direction % 22.5 == 0 for direction in among):
        return COMPASS[round(degrees / 22.5) % 16]
    return f"{degrees:.4g}°"
