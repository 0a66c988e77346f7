"""The distribution of the first investor's outcome, for the first page."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes

from windstudy.report import naming
from windstudy.report.blocks import Figure
from windstudy.report.colours import INK
from windstudy.report.units import Unit
from windstudy.results.money import Distribution
from windstudy.results.results import Results
from windstudy.spec.objectives import OBJECTIVES
from windstudy.wording import capital

_MARKED = (10, 50, 90)  # per cent


def figure(results: Results, height: float = 1.9) -> Figure | None:
    """None where the outcome is certain."""
    index = naming.featured(results)
    spread = None if index is None else results.designs[index].distribution
    if index is None or spread is None or not any(spread.percentiles):
        return None
    label, unit = OBJECTIVES[spread.objective].label, naming.units_of(results).of(spread.objective)
    low, high = spread.percentile(10), spread.percentile(90)
    note = f"There is no {label} where the curve is missing." * (None in spread.percentiles)
    if low is not None and high is not None:
        wider = ", counting all uncertainties" * naming.more_than_scenarios(results)
        note = f"With 80 % chance it lies from {unit.text(low)} to {unit.text(high)}{wider}. {note}"
    caption = f"Distribution of the {label}{naming.of_design(results, index)}"
    draw = partial(draw_distribution, spread=spread, unit=unit)
    return Figure("distribution", caption, draw, height, note.strip())


def draw_distribution(ax: Axes, spread: Distribution, unit: Unit) -> None:
    chances, values = np.arange(1, 100), np.array(spread.percentiles, dtype=float) / unit.scale
    ax.plot(values, chances, color="C0")
    if spread.loss_probability and values[0] < 0:
        ax.fill_betweenx(
            chances, values, 0, where=(values < 0).tolist(), color="C1", alpha=0.25, linewidth=0
        )
        ax.axvline(0, color=INK, linewidth=0.6)
    for chance in _MARKED:
        if (value := spread.percentile(chance)) is not None:
            place = (value / unit.scale, chance)
            ax.plot(*place, "o", color="C0")
            # The curve leaves room below and right of its top, and above and left of the rest.
            offset, side = ((4, -8), "left") if chance > 50 else ((-4, 6), "right")
            ax.annotate(
                unit.number(value), place, offset, textcoords="offset points", ha=side, va="center"
            )
    ax.margins(x=0.1)
    ax.set(ylim=(0, 100), yticks=_MARKED, ylabel="Chance of less (%)")
    ax.set_xlabel(unit.title(capital(OBJECTIVES[spread.objective].label)))
