"""How the search converged, and how far its restarts agree."""

from collections.abc import Iterator, Sequence
from functools import partial
from statistics import median

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.ticker import EngFormatter, MaxNLocator

from windstudy.report.blocks import Block, Cell, Column, Figure, Paragraph, Row, Table
from windstudy.report.figures.style import short
from windstudy.report.naming import OBJECTIVES, decision_name, seeks_least, units_of
from windstudy.report.units import COUNT, FINE_PERCENT, Unit
from windstudy.results.decision import Decision, Search
from windstudy.results.results import Results
from windstudy.wording import capital, counted, listed

_MOST_PANELS = 4
_MOST_ROWS = 30


def blocks(results: Results) -> Iterator[Block]:
    work = results.optimization
    if work is None or not work.evaluations or not (work.exact or work.searches):
        return
    tried = f"The optimizer “{work.method}” made {COUNT.number(work.evaluations)} evaluations"
    if work.exact:
        yield Paragraph(
            f"{tried}. It covered every possible design, so the choices are the best there are."
        )
        return
    searches = [s for s in work.searches if any(r.value is not None for r in s.restarts)]
    yield Paragraph(
        f"{tried} in {counted(len(work.searches), 'search', 'searches')}. Every design that a "
        "search kept was a candidate for every criterion, and was scored by the exact model. A "
        "search cannot prove that no better design exists; restarts that end close together "
        "suggest that little is left to gain."
    )
    yield _restarts(results, searches)
    traced = [s for s in searches if not s.side and any(len(r.history) > 1 for r in s.restarts)]
    yield Figure(
        "convergence",
        "The best value so far, in each restart",
        [partial(_draw, results=results, search=search) for search in traced[:_MOST_PANELS]],
        2.1,
        "A dot marks where a restart ended. Early, poor values may lie outside the frame.",
    )


def _decision(results: Results, search: Search) -> Decision | None:
    """Equal rankings share a search, which takes the name of the first."""
    own = (search.name, search.objective, search.risk_tolerance)
    decisions = (d for d in results.decisions if (d.name, d.objective, d.risk_tolerance) == own)
    return next(decisions, None)


def _name(results: Results, search: Search) -> str:
    decision = _decision(results, search)
    return decision_name(results, decision) if decision else search.name


def _unit(results: Results, search: Search) -> Unit:
    if "slack" in search.traits.settings and all(abs(r.value or 0) < 100 for r in search.restarts):
        return FINE_PERCENT
    return units_of(results).of(search.objective)


def _restarts(results: Results, searches: Sequence[Search]) -> Table:
    units = [_unit(results, search) for search in searches]
    shared = units[0] if len(set(units)) == 1 else None
    rows, outdone = [], []
    for search, unit in zip(searches, units, strict=True):
        values = [restart.value for restart in search.restarts if restart.value is not None]
        values.sort(reverse=not seeks_least(search))
        spread = abs(values[-1] / values[0] - 1) if values[0] and len(values) > 1 else None
        if (decision := _decision(results, search)) and decision.value is not None:
            ahead = unit.rounded(decision.value) - unit.rounded(values[0])
            if (-ahead if seeks_least(search) else ahead) > 0:
                outdone.append(_name(results, search))
        cells: list[Cell] = [
            _name(results, search),
            len(search.restarts),
            sum(restart.evaluations for restart in search.restarts),
            *(values[0], median(values), values[-1], spread),
        ]
        rows.append(Row(cells, unit=None if shared else unit))
    return Table(
        "restarts",
        "The spread between restarts",
        [
            Column("Search for"),
            Column("Restarts", COUNT),
            Column("Evaluations", COUNT),
            *(Column(title, shared, "Value reached") for title in ("Best", "Median", "Worst")),
            Column("Worst from best", FINE_PERCENT),
        ],
        rows,
        f"For {listed(outdone, 4)}, another search found a better design, and the report uses it."
        * bool(outdone),
        printed=len(rows) <= _MOST_ROWS,
    )


def _draw(ax: Axes, results: Results, search: Search) -> None:
    unit = _unit(results, search)
    traces = [
        np.array([*r.history, (max(r.evaluations, r.history[-1][0]), r.history[-1][1])])
        / (1, unit.scale)
        for r in search.restarts
        if r.history
    ]
    steps = [
        np.column_stack([np.repeat(t[:, 0], 2)[1:], np.repeat(t[:, 1], 2)[:-1]]) for t in traces
    ]
    ax.add_collection(LineCollection(steps, colors="C0", linewidths=0.8, alpha=0.7))
    ends = np.array([trace[-1] for trace in traces])
    ax.plot(*ends.T, "o", color="C0", markersize=3.5, clip_on=False)
    # The frame is set by the last nine tenths of the work: a random start would flatten the rest.
    late = np.concatenate(
        [t[max(np.searchsorted(t[:, 0], t[-1, 0] / 10) - 1, 0) :, 1] for t in traces]
    )
    margin = max(0.15 * float(np.ptp(late)), 0.002 * float(np.abs(late).max()), 1e-9)
    ax.set(
        xlim=(0, 1.03 * max(ends[:, 0].max(), 1)), ylim=(late.min() - margin, late.max() + margin)
    )
    ax.xaxis.set_major_locator(MaxNLocator(4, integer=True))
    ax.xaxis.set_major_formatter(EngFormatter())
    figure = search.traits.axis.format(figure=OBJECTIVES[search.objective])
    ax.set(xlabel="Evaluations", ylabel=unit.title(capital(figure)))
    ax.set_title(short(_name(results, search), 40))
