"""Wakes: across the ground, under other models, and between the farm and its neighbours."""

from collections.abc import Iterator, Sequence
from functools import partial

from windstudy.report import naming
from windstudy.report.blocks import Block, Cell, Column, Figure, Heading, Paragraph, Row, Table
from windstudy.report.figures.maps import draw_wake_field, field_height
from windstudy.report.naming import OBJECTIVES, of_design, units_of
from windstudy.report.units import (
    COUNT,
    FINE_PERCENT,
    GIVEN_METRES,
    GIVEN_PERCENT,
    GIVEN_SPEED,
    MEGAWATT_HOURS,
    METRES,
    Unit,
)
from windstudy.results.design import Design
from windstudy.results.energy import NeighbourEffect
from windstudy.results.results import Results
from windstudy.wording import capital, named

Possible = Sequence[tuple[float, NeighbourEffect]]  # each with the chance that it is built
_MOST_ROWS = 20
_MOST_TOLD = 3  # neighbours; the table has them all


def summary(results: Results, design: Design) -> str:
    """For the first page: the worst of the study's wake models, and what neighbours take."""
    sentences, percent = [], FINE_PERCENT.text
    if len(own := [model for model in design.wake_models if model.probability]) > 1:
        worst = min(own, key=lambda model: model.net_mwh)
        lower = 1 - worst.net_mwh / (design.expected.net_mwh or 1)
        sentences.append(
            f"If the wake model {worst.name} is right, the energy is {percent(lower)} lower."
        )
    pairs = zip(results.conditions.neighbours, design.neighbours, strict=True)
    if pair := min(pairs, key=lambda pair: _change(pair[1]), default=None):
        farm, effect = pair
        takes, loses = ("takes", "loses") if farm.probability == 1 else ("would take", "lose")
        sentences.append(
            f"The neighbour {named(farm.name)} {takes} {percent(-_change(effect))} of the "
            f"farm's energy, and {loses} {percent(effect.loses_mwh / (effect.own_mwh or 1))} "
            "of its own."
        )
    return " ".join(sentences)


def field_figure(results: Results) -> Figure | None:
    if (field := results.wake_field) is None:
        return None
    speed = GIVEN_SPEED.text(round(field.speed, 1))
    note = (
        f"The wind blows from {field.direction:.0f}° at {speed}. Wakes are drawn at a height "
        f"of {METRES.text(field.height)} as a share of that speed, under the model {field.model}."
    )
    if any(farm.probability < 1 for farm in results.conditions.neighbours):
        note += " Every neighbour is drawn as built."
    caption = f"Wakes in the main wind{of_design(results, field.design)}"
    draw = partial(draw_wake_field, results=results, field=field)
    return Figure("wake-field", caption, draw, field_height(field), note)


def risk_blocks(results: Results, index: int) -> Iterator[Block | None]:
    design = results.designs[index]
    yield Heading("If another wake model is right")
    if design.wake_models:
        yield Paragraph(" ".join(_across_models(results, design)))
        yield _model_table(results, index)
        yield _gain_table(results, index)
    yield Heading("If a neighbour is built")
    pairs = zip(results.conditions.neighbours, design.neighbours, strict=True)
    if possible := [(farm.probability, effect) for farm, effect in pairs if farm.probability < 1]:
        about = _about_neighbours(results, design, possible)
        yield Paragraph(" ".join([*about, *_knowing(results)]))
        yield _outcome_table(results, index, possible)


def _across_models(results: Results, design: Design) -> Iterator[str]:
    units = units_of(results)
    ordered = sorted(design.wake_models, key=lambda model: model.net_mwh)
    low, high = ordered[0], ordered[-1]
    if units.energy.text(low.net_mwh) == units.energy.text(high.net_mwh):
        yield "The choice of wake model makes no difference to the net energy."
        return
    yield (
        f"Nobody knows which wake model is right. The same layout makes from "
        f"{units.energy.text(low.net_mwh)} a year ({low.name}) to "
        f"{units.energy.text(high.net_mwh)} ({high.name})."
    )
    if len(results.study.wakes) > 1:
        yield "The expected figures in this report weigh the study's models by their probabilities."


def _npv_of(results: Results, design: Design) -> tuple[str, str]:
    """The field and the name of the first page's NPV. Older results have only that before tax."""
    known = [model.equity_npv for model in design.wake_models]
    known += [effect.equity_npv[0] for effect in design.neighbours]
    if naming.headline(results) == "equity_npv" and None not in known:
        return "equity_npv", OBJECTIVES["equity_npv"]
    return "npv", OBJECTIVES["npv"] + " before tax" * (design.financing is not None)


def _offered(
    key: str, caption: str, offered: Sequence[tuple[Column, Sequence[Cell]]], note: str = ""
) -> Table:
    """A table without the columns that are empty."""
    kept = [(column, cells) for column, cells in offered if any(c is not None for c in cells)]
    rows = list(zip(*(cells for _, cells in kept), strict=True))
    return Table(key, caption, [column for column, _ in kept], rows, note)


def _model_table(results: Results, index: int) -> Table:
    design, units = results.designs[index], units_of(results)
    models, figures = design.wake_models, design.expected
    change = [m.net_mwh / figures.net_mwh - 1 if figures.net_mwh else None for m in models]
    note = "A model with no probability has its default settings, and is in no other figure."
    npv, name = _npv_of(results, design)
    return _offered(
        "wake-models",
        f"The layout under each wake model{of_design(results, index)}",
        [
            (Column("Wake model"), [m.name for m in models]),
            (Column("Probability", GIVEN_PERCENT), [m.probability for m in models]),
            (
                Column("Wake loss", FINE_PERCENT),
                [m.wake_loss_mwh / (figures.gross_mwh or 1) for m in models],
            ),
            (Column("Net energy a year", units.energy), [m.net_mwh for m in models]),
            (Column("Against the expected", FINE_PERCENT.with_sign()), change),
            (Column(capital(name), units.money), [getattr(m, npv) for m in models]),
        ],
        note * any(m.probability is None for m in models),
    )


def _gain_table(results: Results, index: int) -> Table | None:
    """Every layout under every model, where there is more than one to compare."""
    indexes = dict.fromkeys([index, *range(len(results.designs))])
    designs = {at: results.designs[at] for at in indexes if results.designs[at].wake_models}
    if len(designs) < 2:
        return None
    own, decision = designs[index].wake_models, naming.leading(results)
    units = units_of(results)
    unit, (field, subject) = units.money, _npv_of(results, designs[index])
    if decision is None or decision.objective == "aep":
        unit, field, subject = units.energy, "net_mwh", OBJECTIVES["aep"]
    values = {
        at: [getattr(model, field) or 0.0 for model in design.wake_models]
        for at, design in designs.items()
    }
    rows = [Row([naming.design_name(results, at), *row]) for at, row in values.items()]
    for at in (at for at in designs if designs[at].reference and at != index):
        gains = [a - b for a, b in zip(values[index], values[at], strict=True)]
        rows.append(Row([f"Gain over {named(designs[at].reference or '')}", *gains], "subtotal"))
    note = [f"A gain is that of {naming.design_name(results, index)}."] * (len(rows) > len(designs))
    note += ["The chapter on decisions says what each layout is."]
    return Table(
        "wake-model-designs",
        f"The {subject} of each layout under each wake model",
        [Column("Layout"), *(Column(model.name, unit) for model in own)],
        rows,
        " ".join(note),
        printed=len(rows) <= _MOST_ROWS,
    )


def _about_neighbours(results: Results, design: Design, possible: Possible) -> Iterator[str]:
    npv, name = _npv_of(results, design)
    for chance, effect in sorted(possible, key=lambda pair: _change(pair[1]))[:_MOST_TOLD]:
        lost = f"{FINE_PERCENT.text(-_change(effect))} of the net energy"
        built, not_built = getattr(effect, npv)
        if built is not None and not_built is not None:
            lost += f" and {units_of(results).money.text(not_built - built)} of the {name}"
        yield (
            f"If {named(effect.name)} is built, for which the study gives a chance of "
            f"{GIVEN_PERCENT.text(chance)}, its wakes take {lost}."
        )


def _change(effect: NeighbourEffect) -> float:
    built, not_built = effect.net_mwh
    return built / not_built - 1 if not_built else 0.0


def _knowing(results: Results) -> Iterator[str]:
    if (comparison := naming.leading_comparison(results)) is None:
        return
    figure, choice = OBJECTIVES[comparison.objective], "the layout"
    if naming.is_given(results):
        if not naming.traits(comparison.objective).is_money:
            return
        choice = "whether to build"
    for name, gain in comparison.neighbour_information.items():
        knowing = f"Knowing the plans for {named(name)} before choosing {choice} would"
        if (amount := naming.gain_text(results, comparison.objective, gain)) is None:
            tried = ", among the layouts tried" * (not naming.is_given(results))
            yield f"{knowing} not improve the expected {figure}{tried}."
        else:
            yield f"{knowing} improve the expected {figure} by {amount}."


def _outcome_table(results: Results, index: int, possible: Possible) -> Table:
    effects, units = [effect for _, effect in possible], units_of(results)
    offered: list[tuple[Column, Sequence[Cell]]] = [
        (Column("Neighbour"), [effect.name for effect in effects]),
        (Column("Chance", GIVEN_PERCENT), [chance for chance, _ in possible]),
    ]
    npv, name = _npv_of(results, results.designs[index])
    for group, key, unit in (
        ("Net energy a year", "net_mwh", units.energy),
        (capital(name), npv, units.money),
    ):
        for side, title in enumerate(("With it", "Without")):
            offered.append((Column(title, unit, group), [getattr(e, key)[side] for e in effects]))
    caption = f"The farm with and without each neighbour{of_design(results, index)}"
    return _offered("neighbour-risks", caption, offered)


def exchange_table(results: Results, index: int) -> Table | None:
    """What each neighbour takes, and what is taken from it."""
    effects = results.designs[index].neighbours
    if not effects:
        return None
    waked = results.designs[index].expected
    clear = waked.gross_mwh - waked.wake_loss_mwh + waked.external_wake_loss_mwh
    columns = [
        Column("Neighbour"),
        Column("Energy", MEGAWATT_HOURS, "It takes from the farm"),
        Column("Share", FINE_PERCENT, "It takes from the farm"),
        Column("Energy", MEGAWATT_HOURS, "The farm takes from it"),
        Column("Share", FINE_PERCENT, "The farm takes from it"),
    ]
    rows = [
        (
            e.name,
            e.takes_mwh,
            e.takes_mwh / (clear or 1),
            e.loses_mwh,
            e.loses_mwh / (e.own_mwh or 1),
        )
        for e in effects
    ]
    note = "Energy is for a year, before other losses."
    if any(farm.probability < 1 for farm in results.conditions.neighbours):
        note += " It holds if the neighbour is built; the loss table weighs it by that chance."
    if len(effects) > 1:
        note += " Wakes overlap, so the neighbours' parts need not add up."
    caption = f"Wakes between the farm and its neighbours{of_design(results, index)}"
    return Table("neighbour-wakes", caption, columns, rows, note)


def neighbour_table(results: Results) -> Table:
    columns = [
        Column("Neighbour"),
        Column("Chance that it is built", GIVEN_PERCENT),
        Column("Turbines", COUNT),
        Column("Type"),
        Column("Rotor", GIVEN_METRES),
        Column("Hub height", GIVEN_METRES),
        Column("Capacity", Unit("MW", 1, 1e3)),
    ]
    rows: list[list[Cell]] = [
        [
            f.name,
            f.probability,
            len(f.points),
            f.turbine,
            f.diameter,
            _span(f.hub_heights),
            f.capacity,
        ]
        for f in results.conditions.neighbours
    ]
    note = "They are in no total of energy, capacity or cost."
    return Table("neighbours", "Neighbouring farms", columns, rows, note)


def _span(heights: Sequence[float]) -> Cell:
    ends = [GIVEN_METRES.number(height) for height in (min(heights), max(heights))]
    return " to ".join(ends) if len(heights) > 1 else heights[0]
