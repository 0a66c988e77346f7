"""The designs side by side, with the tables of papers A and B."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from math import ceil, isclose

from windstudy.report import naming
from windstudy.report.blocks import (
    Block,
    Cell,
    Column,
    Figure,
    Heading,
    Paragraph,
    Ref,
    Row,
    Section,
    Table,
)
from windstudy.report.figures.maps import draw_map, map_height
from windstudy.report.figures.style import short
from windstudy.report.naming import OBJECTIVES, design_name, is_given, units_of
from windstudy.report.risks import scenarios_in_words
from windstudy.report.sections import directions, investors, outcomes, tolerance
from windstudy.report.sections.money import years_or_never
from windstudy.report.units import COUNT, FINE_PERCENT, GIVEN_PERCENT, KILOWATTS, YEARS, Unit
from windstudy.results.decision import ALIKE, Comparison
from windstudy.results.design import Design
from windstudy.results.results import Results
from windstudy.spec.design import Grid
from windstudy.wording import capital, counted, listed, named

_MOST_DESIGNS = 12
_MAPS_INCHES = 5.0  # all rows together, which leaves room for a table on their page


def section(results: Results) -> Section | None:
    one_view = len(results.scenarios) == len(results.decisions) == 1
    alone = len(results.designs) == 1 and (is_given(results) or one_view)
    if naming.is_mix(results) or naming.featured(results) is None or alone:
        return None
    roles = _roles(results)
    main = _main_designs(results)
    agreed = investors.all_agree(results)
    # Papers A and B search a grid. Their tables stay even where every row is the same design.
    whole = not agreed or isinstance(results.study.design, Grid)
    caption = "Expected results of the main designs"
    blocks: list[Block | None] = [
        Paragraph(_agreement(results) if agreed else _opening(results)),
        *(investors.choices(results) if agreed else ()),
        _role_table(results, roles),
        _side_by_side(results, main, "comparison", caption, printed=whole or len(main) > 1),
        _side_by_side(
            results, range(len(results.designs)), "designs", "Every design", printed=False
        ),
        _maps(results, list(roles)),
    ]
    for each in results.comparisons if agreed else ():
        blocks += investors.information(results, each) if each.perfect_information else ()
    if not whole:
        return Section("decisions", "Decisions", blocks)
    comparison = naming.leading_comparison(results)
    if comparison and naming.is_foreseeable(results) and not is_given(results):
        blocks += [
            Heading("Designing for one scenario"),
            *_own_optima(results, comparison),
            *_against_likeliest(results, comparison),
        ]
    blocks += [Heading("Risk tolerance"), *tolerance.blocks(results)]
    return Section("decisions", "Decisions", blocks)


def _opening(results: Results) -> str:
    text = f"{design_name(results, naming.featured(results) or 0)} is the one on the first page."
    if len(results.scenarios) > 1:
        text += f" Each design was put through all {scenarios_in_words(results)}."
    return text


def _agreement(results: Results) -> str:
    name = design_name(results, naming.featured(results) or 0)
    cases = ["under every criterion of the study"] * (len(results.decisions) > 1)
    cases += ["at any risk tolerance at which building pays"] * bool(results.comparisons)
    cases += ["in every scenario"] * any(len(c.own_designs) > 1 for c in results.comparisons)
    text = f"{name if len(results.designs) > 1 else 'One design'} is the best found"
    text += f" {listed(cases)}." if cases else "."
    if not cases or isinstance(results.study.design, Grid):
        return text
    objective = results.decisions[0].objective
    whole = "the investment" if naming.traits(objective).is_money else "its value"
    return (
        f"{text} Layouts of the same turbines count as that design, unless their "
        f"{OBJECTIVES[objective]} is better by about {GIVEN_PERCENT.text(ALIKE)} of {whole}."
    )


def _main_designs(results: Results) -> list[int]:
    indexes = [*naming.chosen(results), *naming.references(results), *naming.first_steps(results)]
    indexes += [comparison.expected_design for comparison in results.comparisons]
    if leading := naming.leading_comparison(results):
        indexes += [leading.likeliest_design]
    return sorted(list(dict.fromkeys(indexes))[:_MOST_DESIGNS])


def _roles(results: Results) -> dict[int, list[str]]:
    """Why each design is in the report."""
    roles: dict[int, list[str]] = {index: [] for index in range(len(results.designs))}
    for index, design in enumerate(results.designs):
        if design.reference:
            roles[index].append(
                "a reference" if design.eligible else "a reference, not a candidate"
            )
        for build, role in ((True, "chosen by {}"), (False, "best for {}, but not worth building")):
            own = [d for d in results.decisions if (d.design, d.build) == (index, build)]
            if names := [f"“{naming.decision_name(results, d)}”" for d in own]:
                roles[index].append(role.format(listed(names, 4)))
        for each in results.permit.by_type if results.permit else ():
            roles[index] += [f"the best layout of {each.type}"] * (each.design == index)
        for comparison in () if is_given(results) else results.comparisons:
            roles[index] += _roles_in(results, comparison, index, bool(roles[index]))
    return {index: found or ["a candidate"] for index, found in roles.items()}


def _roles_in(results: Results, comparison: Comparison, index: int, known: bool) -> Iterator[str]:
    figure = OBJECTIVES[comparison.objective]
    if comparison.expected_design == index and not known:
        known = True
        yield f"the best expected {figure}"
    best_in = [
        results.scenarios[s].name for s, i in enumerate(comparison.own_designs) if i == index
    ]
    if not best_in and comparison.likeliest_design == index:
        best_in = [results.scenarios[comparison.likeliest_scenario].name]
    if best_in and len(results.scenarios) > 1 and (naming.is_foreseeable(results) or not known):
        yield f"the best {figure} in {listed(map(named, best_in), 4)}"
    elif not known and any(index in (s.before, s.after) for s in comparison.switches):
        yield f"the best {figure} at some other risk tolerance"


def _role_table(results: Results, roles: dict[int, list[str]]) -> Table | None:
    if len(roles) < 2:
        return None
    rows = [
        [
            naming.design_label(results, i),
            naming.makeup(results.designs[i], 4),
            capital("; ".join(why)),
        ]
        for i, why in roles.items()
    ]
    columns = [Column("Design"), Column("Turbines"), Column("Why it is here")]
    return Table("design-list", "The designs in this report", columns, rows)


def _side_by_side(
    results: Results, indexes: Sequence[int], key: str, caption: str, printed: bool = True
) -> Table:
    """Table VI of both papers."""
    designs, units = [results.designs[index] for index in indexes], units_of(results)

    def row(label: str, unit: Unit, value: Callable[[Design], Cell]) -> Row:
        return Row([label, *map(value, designs)], unit=unit)

    hours = results.study.hours_per_year
    rows = [
        row("Turbines", COUNT, naming.turbine_count),
        row("Capacity", units.capacity, lambda d: d.capacity),
        row("Net energy a year", units.energy, lambda d: d.expected.net_mwh),
        row("Mean net power", KILOWATTS, lambda d: 1e3 * d.expected.net_mwh / hours),
        row("Wake loss", FINE_PERCENT, lambda d: naming.wake_share(d.expected)),
    ]
    if any(design.expected.investment for design in designs):
        rows += [row("Investment", units.money, lambda d: d.expected.investment)]
        rows += _cost_groups(designs, units.money)
    if results.study.economics:
        rows += [
            row("NPV", units.money, lambda d: d.expected.npv),
            row("IRR", FINE_PERCENT, lambda d: d.expected.irr),
            row("LCOE", units.price, lambda d: d.expected.lcoe),
            row("Payback", YEARS, lambda d: years_or_never(d.money.payback) if d.money else None),
        ]
    financed = [
        row("Loan", units.money, lambda d: d.debt),
        row("Equity NPV", units.money, lambda d: d.expected.equity_npv),
        row("Equity IRR", FINE_PERCENT, lambda d: d.expected.equity_irr),
    ]
    rows += [each for each in financed if any(cell is not None for cell in each.cells[1:])]
    columns = [Column("Measure"), *(Column(design_name(results, index)) for index in indexes)]
    return Table(key, caption, columns, rows, printed=printed)


def _cost_groups(designs: Sequence[Design], unit: Unit) -> list[Row]:
    costs = [naming.cost_by_group(design) for design in designs]
    names = [name for name in costs[0] if any(own[name] for own in costs)]
    rows = [Row([name, *(own[name] for own in costs)], "part", unit) for name in names]
    return rows if len(rows) > 1 else []


def _maps(results: Results, indexes: list[int]) -> Figure | None:
    if len(indexes) < 2:
        return None
    shown = sorted(list(dict.fromkeys([*_main_designs(results), *indexes]))[:_MOST_DESIGNS])
    per_row = 2 if len(shown) in (2, 4) else 3 if len(shown) <= 6 else 4
    panels = [
        partial(
            draw_map,
            results=results,
            design_index=index,
            title=short(design_name(results, index), 80 // per_row),
            among=shown,
        )
        for index in shown
    ]
    note = "All maps are to one scale. Thin lines between turbines are new roads."
    if not any(results.designs[index].roads for index in shown):
        note = "All maps are to one scale."
    if len(shown) < len(indexes):
        note += " The workbook and the CSV files give the coordinates of the other designs."
    height = min(
        map_height(results, shown, per_row), 2.9, _MAPS_INCHES / ceil(len(shown) / per_row)
    )
    return Figure("layouts", "The layouts", panels, height, note, per_row)


def _own_optima(results: Results, comparison: Comparison) -> Iterator[Block]:
    """Paper A's Table V."""
    objective, figure = comparison.objective, OBJECTIVES[comparison.objective]
    best = ("All scenarios", comparison.expected_design)
    note = "Where the designs differ, the best in a scenario is in bold."
    if not comparison.all_searched:
        note += (
            " Not every scenario had a search of its own, so a better design may exist for some."
        )
    if comparison.own_designs:
        entries = [
            (s.name, i) for s, i in zip(results.scenarios, comparison.own_designs, strict=True)
        ]
        if len(set(comparison.own_designs) | {comparison.expected_design}) == 1:
            name = design_name(results, comparison.expected_design)
            yield Paragraph(
                f"{name} is the best in every scenario, so nothing hangs on which comes true."
            )
        caption = f"{capital(figure)} of each scenario's own best design, in every scenario"
        yield outcomes.matrix(
            results, objective, "scenario-optima", caption, "Made for", [*entries, best], note
        )
        return
    unit = units_of(results).of(objective)
    values = naming.by_scenario(results.designs[comparison.expected_design], objective)
    yield Table(
        "scenario-optima",
        f"The best {figure} in each scenario, and that of the expected-value design",
        [
            Column("Scenario"),
            Column("Its own best design", unit),
            Column(design_name(results, comparison.expected_design), unit),
        ],
        [
            [s.name, *pair]
            for s, *pair in zip(results.scenarios, comparison.optima, values, strict=True)
        ],
        note.partition(". ")[2],
        printed=len(results.scenarios) <= outcomes.MOST_PRINTED,
    )


def _against_likeliest(results: Results, comparison: Comparison) -> Iterator[Block | None]:
    """Paper B's Tables VII and VIII."""
    objective, figure = comparison.objective, OBJECTIVES[comparison.objective]
    robust, narrow = comparison.expected_design, comparison.likeliest_design
    likeliest = results.scenarios[comparison.likeliest_scenario]
    if results.study.wind.intervals or _as_likely(results, comparison) == len(results.scenarios):
        return  # no scenario stands out
    yield Paragraph(_cost_of_certainty(results, comparison))
    entries = [("All scenarios", robust), (likeliest.name, narrow)]
    caption = (
        f"{capital(figure)} of the expected-value design and of that for the likeliest scenario"
    )
    if robust != narrow:
        yield outcomes.matrix(results, objective, "likeliest", caption, "Made for", entries)
    if robust != narrow and len(results.scenarios) > outcomes.MOST_PRINTED:
        yield outcomes.spread_figure(results, [robust, narrow], objective, "likeliest-spread")
    yield directions.table(results, list(dict.fromkeys([robust, narrow])), "wakes-by-direction")


def _as_likely(results: Results, comparison: Comparison) -> int:
    """How many scenarios share the highest probability."""
    top = results.scenarios[comparison.likeliest_scenario].probability
    return sum(isclose(scenario.probability, top) for scenario in results.scenarios)


def _cost_of_certainty(results: Results, comparison: Comparison) -> list[str | Ref]:
    objective, place = comparison.objective, comparison.likeliest_scenario
    indexes = (comparison.expected_design, comparison.likeliest_design)
    first, second = (design_name(results, index) for index in indexes)
    scenario = results.scenarios[place]
    chance = FINE_PERCENT.text(scenario.probability)
    ties = _as_likely(results, comparison)
    which = (
        f"One of the {counted(ties, 'likeliest scenario')}"
        if ties > 1
        else "The likeliest scenario"
    )
    opening = f"{which} is {named(scenario.name)}, at {chance}."
    if indexes[0] == indexes[1]:
        return [
            f"{opening} Designing for it alone also gives {first}, the best over all scenarios."
        ]
    designs = [results.designs[index] for index in indexes]
    there = [naming.by_scenario(design, objective)[place] for design in designs]
    overall = [naming.expected(design, objective) for design in designs]
    unit = units_of(results).of(objective).resolving([there, overall])
    return [
        f"{opening} Designing for it alone gives {second}, whose {OBJECTIVES[objective]} there is "
        f"{unit.text(there[1])} against {unit.text(there[0])} for {first}. Over all scenarios it "
        f"is expected to give {unit.text(overall[1])} against {unit.text(overall[0])}. ",
        Ref("comparison"),
        " sets the two side by side.",
    ]
