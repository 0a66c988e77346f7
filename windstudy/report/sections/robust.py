"""Paper D's two steps side by side (its Table 8), and the whole front between mean and spread."""

from collections.abc import Iterator
from functools import partial

from matplotlib.axes import Axes

from windstudy.report.blocks import (
    Block,
    Cell,
    Column,
    Figure,
    Heading,
    Paragraph,
    Row,
    Section,
    Table,
)
from windstudy.report.figures.maps import draw_map, map_height
from windstudy.report.figures.style import legend
from windstudy.report.naming import (
    OBJECTIVES,
    capacity_factor,
    decision_name,
    design_name,
    expected,
    is_absolute_spread,
    is_mix,
    makeup,
    references,
    traits,
    units_of,
)
from windstudy.report.sections.distributions import DIAGONAL_NOTE, METHODS
from windstudy.report.units import FINE_PERCENT, GIVEN_PERCENT, PERCENT, Unit
from windstudy.results.decision import Decision, Risk
from windstudy.results.design import Design
from windstudy.results.results import Results
from windstudy.wording import capital

_MOST_DECISIONS = 4
_MOST_REFERENCES = 3


def section(results: Results) -> Section | None:
    robust = [d for d in results.decisions if d.design is not None and d.first_step is not None]
    blocks: list[Block | None] = []
    for number, decision in enumerate(robust[:_MOST_DECISIONS], 1):
        if len(robust) > 1:
            blocks.append(Heading(decision_name(results, decision)))
        blocks += _Steps(results, decision, f"-{number}" * (number > 1)).blocks()
    return Section("robust", "The robust design", blocks) if blocks else None


class _Steps:
    """One robust decision."""

    def __init__(self, results: Results, decision: Decision, suffix: str) -> None:
        self.results, self.decision, self.suffix = results, decision, suffix
        self.first, self.second = decision.first_step or 0, decision.design or 0
        self.objective = OBJECTIVES[decision.objective]
        self.unit = units_of(results).of(decision.objective)
        self.absolute = is_absolute_spread(results, decision)
        self.spread_unit = self.unit if self.absolute else FINE_PERCENT
        # The front holds σ by one method, which need not be this decision's.
        same = (c for c in results.comparisons if c.objective == decision.objective)
        self.comparison = next((c for c in same if c.sigma == decision.sigma), None)

    def blocks(self) -> Iterator[Block | None]:
        yield Paragraph(f"{self._method()} {self._outcome()}")
        yield self._table()
        yield self._maps()
        yield from self._front()

    def _spread(self, index: int) -> float | None:
        """What the second step ranks by."""
        if self.comparison:
            return self._spread_of(self.comparison.risks[index])
        return self.decision.values[index] if self.decision.values else None

    def _spread_of(self, risk: Risk) -> float:
        return risk.sigma if self.absolute or not risk.mean else risk.sigma / abs(risk.mean)

    def _method(self) -> str:
        method = self.decision.sigma
        source = f"by the method “{METHODS[method].lower()}”" if method else "over the outcomes"
        return (
            f"Step 1 finds the best expected {self.objective}. Step 2 finds the steadiest design "
            f"within {GIVEN_PERCENT.text(self.decision.slack)} of it: the one with the least σ of "
            f"{self.objective}{'' if self.absolute else ' as a share of its mean'}, {source}."
        )

    def _outcome(self) -> str:
        if self.first == self.second:
            return "Both steps give the same design: no steadier one was found within that slack."
        first, second = (self.results.designs[index] for index in (self.first, self.second))
        means = [expected(design, self.decision.objective) for design in (first, second)]
        spreads = [self._spread(index) for index in (self.first, self.second)]
        unit, spread_unit = self.unit.resolving([means]), self.spread_unit.resolving([spreads])
        return (
            f"From step 1 to step 2 the spread goes from {spread_unit.text(spreads[0])} to "
            f"{spread_unit.text(spreads[1])}, and the expected {self.objective} from "
            f"{unit.text(means[0])} to {unit.text(means[1])}."
        )

    def _table(self) -> Table:
        results = self.results
        indexes = [self.first, self.second, *references(results)[:_MOST_REFERENCES]]
        designs = [results.designs[index] for index in indexes]
        lines = list(self._lines(designs))
        ranked = f"Ranked by: σ of {self.objective}" + ("" if self.absolute else " over its mean")
        lines.append((ranked, self.spread_unit, [self._spread(index) for index in indexes]))
        makeups = [makeup(design, 3) for design in designs]
        rows = [Row(["Turbines", *makeups[:2], "", *makeups[2:]])]
        for name, unit, values in lines:
            if any(value is not None for value in values):
                rows.append(Row([name, *values[:2], _change(*values[:2]), *values[2:]], unit=unit))
        names = [design_name(results, index) for index in indexes]
        notes = ["One year's σ is the sample σ of the measured years."] * bool(designs[0].spread)
        notes += [DIAGONAL_NOTE] * (self.decision.sigma == "nonparametric_diagonal")
        return Table(
            f"robust-steps{self.suffix}",
            "The best design on average against the steadiest near it",
            [
                Column("Figure"),
                Column(f"Step 1: {names[0]}"),
                Column(f"Step 2: {names[1]}"),
                Column("Change", Unit()),
                *map(Column, names[2:]),
            ],
            rows,
            note=" ".join(notes),
        )

    def _lines(self, designs: list[Design]) -> Iterator[tuple[str, Unit, list[float | None]]]:
        units = units_of(self.results)
        net = [design.expected.net_mwh for design in designs]
        yield "Net energy", units.energy, list(net)
        yield "Capacity factor", FINE_PERCENT, [capacity_factor(self.results, d) for d in designs]
        sigmas = [d.spread.net_mwh_sigma.yearly if d.spread else None for d in designs]
        yield "One year's σ of energy over its mean", FINE_PERCENT, list(map(_ratio, sigmas, net))
        yield "Investment", units.money, [design.expected.investment or None for design in designs]
        for objective in dict.fromkeys(("lcoe", "npv", self.decision.objective)):
            if objective != "aep":
                values = [expected(design, objective) for design in designs]
                yield f"Expected {OBJECTIVES[objective]}", units.of(objective), values

    def _maps(self) -> Figure | None:
        if is_mix(self.results) or self.first == self.second:
            return None

        def draw(step: int, index: int, ax: Axes) -> None:
            title = f"Step {step}: {design_name(self.results, index)}"
            draw_map(ax, self.results, index, title, among=(self.first, self.second))

        panels = [partial(draw, 1, self.first), partial(draw, 2, self.second)]
        height = map_height(self.results, (self.first, self.second), per_row=2)
        return Figure(f"robust-maps{self.suffix}", "The two steps' layouts", panels, height)

    def _front(self) -> Iterator[Block]:
        front = self.comparison.front if self.comparison else ()
        if len(front) < 2:
            return
        yield Figure(
            f"robust-front{self.suffix}",
            f"The price of steadiness: expected {self.objective} against its spread",
            partial(self._draw_front, front),
            note="No design that the searches met is better on both counts than one on the line.",
        )
        yield Table(
            f"robust-front-points{self.suffix}",
            f"The front of expected {self.objective} against its spread",
            [Column(f"Expected {self.objective}", self.unit), Column("σ", self.unit.finer(2))],
            [[risk.mean, risk.sigma] for risk in front],
            printed=False,
        )

    def _draw_front(self, front: tuple[Risk, ...], ax: Axes) -> None:
        def place(risk: Risk) -> tuple[float, float]:
            return risk.mean / self.unit.scale, self._spread_of(risk) / self.spread_unit.scale

        # The front is in σ. In σ over the mean it may turn back, or go on to the second step.
        risks = self.comparison.risks if self.comparison else ()
        steadier = [front[0]]
        for risk in sorted([*front, risks[self.second]], key=lambda r: abs(r.mean - front[0].mean)):
            if self._spread_of(risk) < self._spread_of(steadier[-1]):
                steadier.append(risk)
        ax.plot(*zip(*map(place, steadier), strict=True), ".-", color="C2", lw=0.9, label="Front")
        for step, index, mark in ((1, self.first, "s"), (2, self.second, "o")):
            ax.plot(*place(risks[index]), mark, color=f"C{2 - step}", ms=7, label=f"Step {step}")
        best, worse = risks[self.first].mean, -traits(self.decision.objective).sign
        limit = best + worse * (self.decision.slack or 0) * abs(best)
        ax.axvline(limit / self.unit.scale, color="C0", ls=":", lw=1, label="End of the slack")
        spread = f"σ of {self.objective}" + ("" if self.absolute else " over its mean")
        ax.set_xlabel(self.unit.title(capital(f"expected {self.objective}")))
        ax.set_ylabel(self.spread_unit.title(spread))
        legend(ax)


def _ratio(part: float | None, whole: float) -> float | None:
    return part / whole if part is not None and whole else None


def _change(before: float | None, after: float | None) -> Cell:
    """As text, because its row has another unit."""
    if not before or after is None:
        return ""
    return PERCENT.with_sign().text((after - before) / abs(before))
