"""How designs fare in each scenario."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from windstudy.report import naming
from windstudy.report.blocks import Block, Cell, Column, Figure, Row, Table, best_marked
from windstudy.report.figures.style import legend, short
from windstudy.report.naming import OBJECTIVES, by_scenario, of_design, units_of
from windstudy.report.units import FINE_PERCENT, PERCENT, Unit
from windstudy.results.results import Results
from windstudy.wording import capital

MOST_PRINTED = 30  # scenarios; more go to the spreadsheets, and to a figure
_MOST_ACROSS = 9
_MOST_CELLS = 500
_SPREADSHEET = "The workbook and the CSV files give every scenario's figures."


def energy_blocks(results: Results, index: int) -> Iterator[Block]:
    if len(results.scenarios) > 1:
        unit = units_of(results).energy
        titles = {
            "gross_mwh": "Gross energy",
            "wake_loss_mwh": "Wake loss",
            "net_mwh": "Net energy",
        }
        columns = {key: Column(title, unit) for key, title in titles.items()}
        if not results.designs[index].turbines:
            del columns["wake_loss_mwh"]
        caption = "Yearly energy in each scenario"
        yield scenario_table(results, index, "energy-by-scenario", caption, columns)
    if len(results.scenarios) > MOST_PRINTED and not naming.is_mix(results):  # on its first page
        yield spread_figure(results, [index], "aep", "energy-spread")


def money_blocks(results: Results, index: int) -> Iterator[Block]:
    if len(results.scenarios) > 1:
        units = units_of(results)
        columns = {
            "investment": Column("Investment", units.money),
            "npv": Column("NPV", units.money),
            "irr": Column("IRR", FINE_PERCENT),
            "lcoe": Column("LCOE", units.price),
        }
        subject = "Real returns" if naming.is_real(results) else "Returns"
        subject += " before tax and financing" * bool(results.designs[index].financing)
        caption = f"{subject} in each scenario"
        table = scenario_table(results, index, "money-by-scenario", caption, columns)
        yield replace(table, note=_persistence(results))
    if len(results.scenarios) > MOST_PRINTED:
        figure = spread_figure(results, [index], "npv", "npv-spread")
        yield replace(figure, note=f"{_persistence(results)} {figure.note}".strip())


def _persistence(results: Results) -> str:
    share = results.conditions.persistence
    if share is None or round(share, 6) == 1:
        return ""
    return (
        "One year's wind does not last for the project's life, so these figures count only "
        f"{PERCENT.text(share)} of each year's departure from the mean energy."
    )


def scenario_table(
    results: Results, index: int, key: str, caption: str, columns: dict[str, Column]
) -> Table:
    """One design in each scenario and on average. `columns` are by field of its `Figures`."""
    design = results.designs[index]
    rows = [
        Row([s.name, s.probability, *(getattr(design.by_scenario, f)[i] for f in columns)])
        for i, s in enumerate(results.scenarios)
    ]
    rows.append(Row(["Expected", "", *(getattr(design.expected, f) for f in columns)], "total"))
    return Table(
        key,
        caption + of_design(results, index),
        [Column("Scenario"), Column("Probability", FINE_PERCENT), *columns.values()],
        rows,
        printed=len(results.scenarios) <= MOST_PRINTED,
    )


def matrix(
    results: Results,
    objective: str,
    key: str,
    caption: str,
    heading: str,
    entries: Sequence[tuple[str, int]],
    note: str = "",
) -> Table:
    """Labelled designs against scenarios, with each scenario's best in bold.

    Scenarios run across the page while they fit, and otherwise down it.
    """
    designs = [results.designs[index] for _, index in entries]
    values = [(*by_scenario(d, objective), naming.expected(d, objective)) for d in designs]
    per_scenario = list(zip(*values, strict=True))
    unit = units_of(results).of(objective).resolving(per_scenario)
    marked: list[Sequence[Cell]] = [
        best_marked(column, naming.traits(objective).sign < 0)
        if len(set(map(unit.number, column))) > 1
        else column
        for column in per_scenario
    ]
    names = [*(scenario.name for scenario in results.scenarios), "Expected"]
    labels = [naming.design_label(results, index) for _, index in entries]
    if len(results.scenarios) <= _MOST_ACROSS and sum(map(len, names)) <= 75:
        columns = [Column(heading), Column("Design"), *(Column(name, unit) for name in names)]
        rows = [
            Row([title, label, *cells])
            for (title, _), label, *cells in zip(entries, labels, *marked, strict=True)
        ]
    else:
        columns = [Column("Scenario")]
        columns += [
            Column(f"{title} ({label})", unit, heading)
            for (title, _), label in zip(entries, labels, strict=True)
        ]
        rows = [Row([name, *cells]) for name, cells in zip(names, marked, strict=True)]
        rows[-1] = Row(rows[-1].cells, "total")
    fits = len(results.scenarios) <= MOST_PRINTED and len(entries) * len(names) <= _MOST_CELLS
    return Table(key, caption, columns, rows, note, fits)


def spread_figure(results: Results, indexes: Sequence[int], objective: str, key: str) -> Figure:
    unit = units_of(results).of(objective)
    draw = partial(
        _draw_spread, results=results, indexes=indexes[:6], objective=objective, unit=unit
    )
    caption = f"Distribution of the {OBJECTIVES[objective]} over the scenarios"
    caption += of_design(results, indexes[0]) * (len(indexes) == 1)
    return Figure(key, caption, draw, 2.3, _SPREADSHEET * (len(results.scenarios) > MOST_PRINTED))


def _draw_spread(
    ax: Axes, results: Results, indexes: Sequence[int], objective: str, unit: Unit
) -> None:
    probabilities = np.array([scenario.probability for scenario in results.scenarios])
    for index in indexes:
        values = np.array(by_scenario(results.designs[index], objective), dtype=float)
        order = np.argsort(values)
        ax.step(
            np.append(values[order[0]], values[order]) / unit.scale,
            np.append(0, 100 * probabilities[order].cumsum()),
            where="post",
            label=short(naming.design_name(results, index)),
        )
    ax.set(xlabel=unit.title(capital(OBJECTIVES[objective])), ylim=(0, 101))
    ax.set_ylabel("Chance of this or less (%)")
    if len(indexes) > 1:
        legend(ax)
