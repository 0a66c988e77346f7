"""Which limits bind, and what the design would gain if each were a little looser."""

from collections.abc import Iterator

from windstudy.report import naming
from windstudy.report.blocks import Block, Column, Paragraph, Ref, Table
from windstudy.report.units import COUNT, Unit
from windstudy.results.decision import Decision
from windstudy.results.permit import Loosened, Permit
from windstudy.results.results import Results
from windstudy.wording import capital, listed, unbroken


def blocks(results: Results, decision: Decision) -> Iterator[Block]:
    if not (results.permit and results.permit.loosened):
        return
    index = decision.design or 0
    design, units = results.designs[index], naming.units_of(results)
    unit, sign = units.of(decision.objective), naming.traits(decision.objective).sign
    eased = sorted(results.permit.loosened, key=lambda each: -sign * (each.gain or 0))
    gaining = [each for each in eased if unit.rounded(each.gain or 0)]
    clear = [each for each in gaining if each.beyond_scatter]
    pressed = {check.key for check in design.checks if check.binding}
    binding = [each for each in eased if each in clear or each.key in pressed]
    measure = naming.measure(results, decision)
    if decision.traits.needs:
        measure = f"expected {naming.OBJECTIVES[decision.objective]}"
    text = f"None of these limits {'clearly ' * bool(gaining)}holds the design back"
    if binding:
        names = listed(each.name.lower() for each in binding)
        text = f"The design is held back by the limit{'s' * (len(binding) > 1)} on {names}"
    if clear:
        text += (
            f". Easing the limit on {clear[0].name.lower()} ({unbroken(clear[0].step)}) improves "
            f"the {measure} by {unit.text(abs(clear[0].gain or 0))}"
        )
    elif gaining:
        text += ". What looser limits gained is too little to tell from the search's own luck"
    elif binding and not all(each.exact for each in eased):
        text += ". Short searches found nothing to gain from looser ones, though a full one may"
    yield Paragraph([f"{text} (", Ref("looser-limits"), ")."])

    def verdicts(each: Loosened) -> tuple[str, str]:
        binds = "Yes" if each in binding else "Perhaps" if each in gaining else "No"
        if each not in gaining:
            return binds, "None" if each.exact else "None found"
        return binds, "Clear" if each in clear else "May be luck"

    by_energy = decision.objective == "aep"
    columns = [
        *map(Column, ("Limit", "Eased by", "Binds", "Gain")),
        Column(capital(measure), unit.with_sign(), "Change"),
        *[Column("Net energy", units.energy.with_sign(), "Change")] * (not by_energy),
        Column("Turbines", COUNT.with_sign(), "Change"),
    ]
    rows = []
    for each in eased:
        more = each.turbines - naming.turbine_count(design)
        changes = [each.gain, *[each.more_mwh] * (not by_energy), more]
        known = each.exact or each in gaining  # a short search cannot show that there is no gain
        cells = changes if known else [None] * len(changes)
        rows.append((each.name, capital(each.step), *verdicts(each), *cells))
    caption = f"What the design would gain from a looser limit{naming.of_design(results, index)}"
    note = _how(results.permit, unit)
    yield Table("looser-limits", caption, columns, rows, f"{note} The gains do not add up.")


def _how(permit: Permit, unit: Unit) -> str:
    if all(each.exact for each in permit.loosened):
        return "Every design was tried again with one limit eased and the others kept."
    luck = "With fewer than two restarts to compare, the search's own luck is not known."
    if (scatter := permit.scatter) is not None and not unit.rounded(scatter):
        luck = ""
    elif scatter is not None:
        luck = (
            f"A typical restart of the full search ended {unit.text(scatter)} short of this "
            "design, and a gain counts as clear at twice that."
        )
    return (
        "Each row is the best that a short search found from this design, with one limit eased and "
        f"the others kept. A full search may gain more. {luck}"
    ).strip()
