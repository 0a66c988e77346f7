"""How many of which turbine, for each budget or planned energy (paper C)."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from windstudy.report import naming, sweeps
from windstudy.report.blocks import (
    Block,
    Bullets,
    Cell,
    Column,
    Heading,
    Paragraph,
    Section,
    Table,
    best_marked,
)
from windstudy.report.sections import mix_figures, mix_text
from windstudy.report.units import (
    COUNT,
    FINE_PERCENT,
    MISSING,
    Number,
    Unit,
    energy_unit,
    money_unit,
)
from windstudy.results.decision import Decision
from windstudy.results.design import Design
from windstudy.results.mix import MixResults
from windstudy.results.results import Results
from windstudy.spec.objectives import OBJECTIVES

_MOST_PRINTED_ROWS = 240  # over all criteria; the rest go to the data files alone

Field = tuple[Column, Callable[[Decision], Cell]]


def section(results: Results) -> Section | None:
    mix = results.mix
    if mix is None:
        return None
    used = [o.name for o in mix.offers if any((d.counts or {})[o.name] for d in results.designs)]
    texts = (mix_text.procedure(results), mix_text.most_efficient(results))
    return Section(
        "mix",
        "The mix of turbines",
        [
            Paragraph(mix_text.question(results)),
            Heading("Each turbine in this wind"),
            _offers(results, mix),
            mix_figures.curves(results, mix.wind_band, used),
            Heading("How many of each"),
            *(Paragraph(text) for text in texts if text),
            Bullets(list(mix_text.remarks(results, mix.steps))),
            mix_figures.along_the_sweep(results),
            *(_answers(results, used) if used else ()),
            _by_type(results),
        ],
    )


def _offers(results: Results, mix: MixResults) -> Table:
    offers, currency = mix.offers, results.study.currency
    money = money_unit(currency, [offer.investment for offer in offers])
    energy = energy_unit([min(offer.highest_mwh for offer in offers)])
    ranged = any(offer.lowest_mwh < offer.highest_mwh for offer in offers)
    titles = ("Lowest", "Expected", "Highest") if ranged else ("Expected",)
    cost_per_mwh = [o.investment / o.expected_mwh if o.expected_mwh else None for o in offers]
    columns = [
        Column("Type"),
        Column("Investment", money),
        *(Column(title, energy, "Net energy a year") for title in titles),
        Column("Investment for its energy", Unit(f"{currency} per MWh a year")),
    ]
    rows: list[list[Cell]] = [
        [o.name, o.investment, *(getattr(o, f"{title.lower()}_mwh") for title in titles), cell]
        for o, cell in zip(offers, best_marked(cost_per_mwh, lowest=True), strict=True)
    ]
    if limits := getattr(results.study.design, "count_by_type", {}):
        columns += [Column(title, COUNT, "Limits on its count") for title in ("Fewest", "Most")]
        for row, offer in zip(rows, offers, strict=True):
            limit = limits.get(offer.name)
            row += [limit.low, limit.high] if limit else [None, None]
    note = ""
    if mix.lump_sum:
        lump = money_unit(currency, [mix.lump_sum]).text(mix.lump_sum)
        note = f"Every mix also bears {lump} that does not depend on its turbines."
    return Table("mix-turbines", "One turbine of each type", columns, rows, note)


def _by_type(results: Results) -> Table | None:
    """Under `one_type`, for the decision that the report features."""
    decision = naming.leading(results)
    if decision is None or not decision.by_type:
        return None
    units = naming.units_of(results)
    columns = [
        Column("Design"),
        Column("Type"),
        Column("Turbines", COUNT),
        Column("Investment", units.money),
        Column("Expected energy", units.energy),
        Column("Value", naming.value_unit(results, decision)),
    ]
    rows: list[list[Cell]] = []
    for index in decision.by_type:
        mix, label = results.designs[index], naming.design_label(results, index)
        name, count = max((mix.counts or {}).items(), key=lambda each: each[1])
        value = Number(decision.values[index], strong=index == decision.design)
        rows.append([label, name, count, mix.investment, mix.expected.net_mwh, value])
    amount = mix_text.amount_unit(results).text(sweeps.amount(decision))
    note = f"The value is the {naming.measure(results, decision)}."
    if len(rows) < len(results.turbine_types):
        note += " The other types have no mix within the limits."
    return Table("mix-by-type", f"The best mix of each type, for {amount}", columns, rows, note)


def _answers(results: Results, used: list[str]) -> Iterator[Block]:
    all_series = sweeps.series_of(results)
    if len(all_series[0]) == 1:
        named = (Column("Criterion"), lambda d: naming.decision_name(results, d))
        yield from _tables(results, results.decisions, used, named, "", "")
        return
    title = "Budget" if results.decisions[0].budget else "Plan"
    swept = (Column(title, mix_text.amount_unit(results)), sweeps.amount)
    printed = _MOST_PRINTED_ROWS // len(all_series[0])
    for number, series in enumerate(all_series, 1):
        whose = f", for “{mix_text.series_name(results, series)}”" * (len(all_series) > 1)
        for table in _tables(results, series, used, swept, f"-{number}", whose):
            yield replace(table, printed=number <= printed)
    if printed < len(all_series):
        yield Paragraph("Tables too long to print here are in the CSV files and the workbook.")


def _tables(
    results: Results, rows: sweeps.Series, used: list[str], first: Field, suffix: str, whose: str
) -> Iterator[Table]:
    def table(key: str, caption: str, fields: list[Field], note: str = "") -> Table:
        cells = [[read(decision) for _, read in fields] for decision in rows]
        return Table(key + suffix, caption + whose, [c for c, _ in fields], cells, note)

    both = any(decision.pointwise for decision in rows)
    exact = "Exact" if both else ""
    counts: list[Field] = [first, (Column("Design", group=exact), partial(_label, results))]
    counts += _counts(results, used, exact, lambda d: d.design)
    figures = [first, *_exact_figures(results, rows, exact)]
    if both:
        if len(set(map(sweeps.amount, rows))) == 1:  # the investors' matrix then names it
            counts.append((Column("Design", group="Pointwise"), partial(_pointwise_label, results)))
        counts += _counts(results, used, "Pointwise", _pointwise_design)
        figures += _pointwise_figures(results)
    never = len(used) < len(results.turbine_types)
    note = "Types that are in no answer are left out." if never else ""
    if both and not all(decision.pointwise for decision in rows):
        note += " A dash stands where the pointwise procedure gives no answer."
    yield table("mix-counts", "Turbines of each type", counts, note.strip())
    yield table("mix-figures", "What those mixes cost and make", figures, _note(results, rows))


def _label(results: Results, decision: Decision) -> str:
    if decision.design is None:
        return "none"
    label = naming.design_label(results, decision.design)
    return label if decision.build else f"{label}, do not build"


def _pointwise_design(decision: Decision) -> int | None:
    return decision.pointwise.design if decision.pointwise else None


def _pointwise_label(results: Results, decision: Decision) -> str:
    index = _pointwise_design(decision)
    return MISSING if index is None else naming.design_label(results, index)


def _of(results: Results, index: int | None, read: Callable[[Design], Cell]) -> Cell:
    return None if index is None else read(results.designs[index])


def _counts(
    results: Results, names: list[str], group: str, design: Callable[[Decision], int | None]
) -> list[Field]:
    def count(name: str) -> Callable[[Decision], Cell]:
        return lambda d: _of(results, design(d), lambda mix: (mix.counts or {})[name])

    return [(Column(name, COUNT, group), count(name)) for name in names]


def _exact_figures(results: Results, rows: sweeps.Series, group: str) -> Iterator[Field]:
    units = naming.units_of(results)

    def figure(read: Callable[[Design], Cell]) -> Callable[[Decision], Cell]:
        return lambda decision: _of(results, decision.design, read)

    def in_own_unit(
        title: str, unit: Callable[[Decision], Unit], read: Callable[[Decision], float | None]
    ) -> Field:
        """Criteria in one table may differ in their units. Then each cell names its own."""
        distinct = {unit(decision) for decision in rows}
        if len(distinct) == 1:
            return Column(title, distinct.pop(), group), read
        return Column(title, Unit(), group), lambda d: unit(d).text(read(d))

    yield Column("Investment", units.money, group), figure(lambda mix: mix.investment)
    yield Column("Expected energy", units.energy, group), figure(lambda mix: mix.expected.net_mwh)
    if results.study.economics:
        yield Column("Expected NPV", units.money, group), figure(lambda mix: mix.expected.npv)
    if any(d.traits.neutral_at != {} or OBJECTIVES[d.objective].is_ratio for d in rows):
        yield in_own_unit("Value", lambda d: naming.value_unit(results, d), lambda d: d.value)
    if any(decision.gap != 0 for decision in rows):
        yield in_own_unit("Gap", lambda d: mix_text.gap_unit(results, d), lambda d: d.gap)
    swept = len(set(map(sweeps.amount, rows))) > 1
    best = {d.budget for d in sweeps.all_most_efficient(results, rows) if swept}
    yield (
        Column("Efficiency", FINE_PERCENT, group),
        lambda d: Number(sweeps.efficiency(results, d), strong=d.budget in best),
    )


def _pointwise_figures(results: Results) -> list[Field]:
    units = naming.units_of(results)

    def own(key: str) -> Callable[[Decision], Cell]:
        return lambda decision: getattr(decision.pointwise, key, None)

    def investment(d: Decision) -> Cell:
        return _of(results, _pointwise_design(d), lambda mix: mix.investment)

    def value(decision: Decision) -> Cell:
        return (
            decision.values[decision.pointwise.design]
            if decision.pointwise and decision.values
            else None
        )

    return [
        (Column("Investment", units.money, "Pointwise"), investment),
        (Column("Value", units.energy, "Pointwise"), value),
        (Column("Target cost", units.money, "Pointwise"), own("target_cost")),
        (Column("Target energy", units.energy, "Pointwise"), own("target_mwh")),
        (Column("Efficiency", FINE_PERCENT, "Pointwise"), own("efficiency")),
    ]


def _note(results: Results, rows: sweeps.Series) -> str:
    measures = list(dict.fromkeys(naming.measure(results, decision) for decision in rows))
    value = f"the {measures[0]}" if len(measures) == 1 else "what each criterion ranks by"
    notes = [f"The value is {value}."]
    if rows[0].budget:
        notes.append("Efficiency is the investment over the budget.")
    else:
        notes.append("Efficiency is the value over the plan.")
        if any(decision.pointwise for decision in rows):
            notes.append("For a pointwise mix it counts the energy in that mix's own scenario.")
    if any(decision.gap != 0 for decision in rows):
        what = "value" if rows[0].budget else "investment"
        notes.append(
            f"No mix has a better {what} by more than the gap; a dash means it is unknown."
        )
    return " ".join(notes)
