"""Paper C's figures: the curves over the wind's band, and each answer along the sweep."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from windstudy.report import naming, sweeps
from windstudy.report.blocks import Draw, Figure
from windstudy.report.figures.style import MARKERS, brand, legend, short
from windstudy.report.sections.mix_text import amount_unit, series_name
from windstudy.report.units import PERCENT, Unit
from windstudy.results.decision import Decision
from windstudy.results.mix import WindBand
from windstudy.results.results import Results

_MOST_CURVES = 6
_MOST_SERIES = 4
_MOST_MARKED = 40

Reading = Callable[[Decision], float | None]


def curves(results: Results, band: WindBand | None, used: list[str]) -> Figure | None:
    if band is None:
        return None
    types = list(results.turbine_types)
    if len(types) > _MOST_CURVES:
        types = sorted(types, key=lambda each: each.name not in used)[:_MOST_CURVES]
    spread = band.lowest != band.highest

    def draw(ax: Axes) -> None:
        peak = max(band.highest) / 100 or 1.0
        low, high = (np.array(density) / peak for density in (band.lowest, band.highest))
        label = "Wind frequency"
        ax.fill_between(band.speeds, low * spread, high, color=brand(0.75), lw=0, label=label)
        for each in types:
            ax.plot(
                each.speed, np.array(each.power) / max(each.power) * 100, label=short(each.name)
            )
        ax.set_xlim(0, min(max(each.speed[-1] for each in types) + 1, 31))
        ax.set_ylim(0, 105)
        ax.set(xlabel="Wind speed (m/s)", ylabel="Share of its own peak (%)")
        legend(ax)

    notes = ["The wind is at its own height, not at each hub."] * bool(results.conditions.height)
    notes += ["The band covers all the scenarios."] * spread
    if len(types) < len(results.turbine_types):
        notes.append(f"The figure shows {len(types)} of the {len(results.turbine_types)} types.")
    caption = "Power curves over the distribution of wind speed"
    return Figure("mix-curves", caption, draw, 2.7, " ".join(notes))


def along_the_sweep(results: Results) -> Figure | None:
    all_series = sweeps.series_of(results)
    if len(all_series[0]) < 2 or not results.designs:
        return None
    shown = all_series[:_MOST_SERIES]
    notes = []
    if any(decision.pointwise for series in shown for decision in series):
        notes.append(
            "Lines give the exact answers. Hollow marks give the pointwise procedure's targets "
            "and its efficiency."
        )
    notes += ["Where criteria agree, one line hides another."] * (len(shown) > 1)
    if len(shown) < len(all_series):
        notes.append(f"The figure shows {len(shown)} of the {len(all_series)} criteria.")
    swept = "budget" if results.decisions[0].budget else "planned energy"
    caption = f"Energy, investment and efficiency as the {swept} grows"
    return Figure("mix-sweep", caption, list(_panels(results, shown)), 2.3, " ".join(notes))


def _panels(results: Results, shown: list[sweeps.Series]) -> Iterator[Draw]:
    units, first = naming.units_of(results), shown[0][0]
    panel = partial(_panel, results=results, shown=shown)
    by_rule = all(s[0].objective == "aep" and s[0].rule not in ("regret", "robust") for s in shown)

    def of_design(key: str) -> Reading:
        return lambda d: (
            None if d.design is None else getattr(results.designs[d.design].expected, key)
        )

    def of_pointwise(key: str) -> Reading:
        return lambda d: getattr(d.pointwise, key, None)

    def investment(decision: Decision) -> float | None:
        return None if decision.design is None else results.designs[decision.design].investment

    if by_rule:
        yield partial(
            panel,
            name="Energy by the criterion",
            unit=units.energy,
            exact=lambda d: d.value,
            pointwise=of_pointwise("target_mwh"),
        )
    else:
        yield partial(panel, name="Expected energy", unit=units.energy, exact=of_design("net_mwh"))
    yield partial(
        panel,
        name="Investment",
        unit=units.money,
        exact=investment,
        pointwise=of_pointwise("target_cost"),
    )
    name = "Share of the budget used" if first.budget else "Share of the plan made"
    yield partial(
        panel,
        name=name,
        unit=PERCENT,
        exact=partial(sweeps.efficiency, results),
        pointwise=of_pointwise("efficiency"),
    )
    objective = next((s[0].objective for s in shown if s[0].objective != "aep"), None)
    if objective or results.study.economics:
        key = objective or "npv"
        yield partial(
            panel,
            name=f"Expected {naming.OBJECTIVES[key]}",
            unit=units.of(key),
            exact=of_design(key),
        )
    else:
        per_mwh = Unit(f"{results.study.currency} per MWh a year")
        energy = of_design("net_mwh")
        yield partial(
            panel,
            name="Investment",
            unit=per_mwh,
            exact=lambda d: (investment(d) or 0) / mwh if (mwh := energy(d)) else None,
        )


def _panel(
    ax: Axes,
    results: Results,
    shown: list[sweeps.Series],
    name: str,
    unit: Unit,
    exact: Reading,
    pointwise: Reading = lambda decision: None,
) -> None:
    swept, lines = amount_unit(results), []
    for series, marker in zip(shown, cycle(MARKERS)):
        ordered = sorted(series, key=sweeps.amount)
        x = [sweeps.amount(decision) / swept.scale for decision in ordered]
        ours, theirs = (np.array([read(d) for d in ordered], float) for read in (exact, pointwise))
        size = 3.5 if len(x) <= _MOST_MARKED else 1.0
        label = short(series_name(results, series))
        (line,) = ax.plot(x, ours / unit.scale, marker=marker, ms=size, label=label)
        hollow: dict[str, Any] = {"ls": "", "mfc": "none", "mew": 0.7, "ms": 1.7 * size}
        ax.plot(x, theirs / unit.scale, marker=marker, color=line.get_color(), **hollow)
        lines.append(line)
    ax.set_xlabel(swept.title("Budget" if results.decisions[0].budget else "Planned energy"))
    ax.set_title(unit.title(name))
    if len(lines) > 1:
        legend(ax, lines)
