"""The wind record: its quality, its years, and the spread that follows from them."""

from collections.abc import Iterator
from statistics import fmean

from windstudy.report.blocks import (
    Block,
    Column,
    Heading,
    KeyFigure,
    KeyFigures,
    Paragraph,
    Ref,
    Row,
    Section,
    Table,
)
from windstudy.report.naming import chosen, design_name, first_steps, references, units_of
from windstudy.report.sections import resource_figures as figures
from windstudy.report.text import capital, counted, listed
from windstudy.report.units import COUNT, FINE_PERCENT, GIVEN, GIVEN_METRES, PERCENT, SPEED, Unit
from windstudy.results.resource import Distribution, Quality, Resource
from windstudy.results.results import Results

METHODS = {
    "yearly": "Yearly values",
    "parametric": "Parametric",
    "nonparametric": "Nonparametric",
    "nonparametric_diagonal": "Nonparametric, diagonal",
}
DIAGONAL_NOTE = (
    "The diagonal form leaves out the correlation between wind conditions and shrinks as more of "
    "them are sampled: it measures the sample, not the wind."
)
_DISTRIBUTIONS = {"empirical": "The record itself", "kde": "Kernel density"}
_MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec"
_POWER = Unit("W/m²", 1)
_WHOLE_PERCENT = Unit("%", 0, 0.01)
_PARAMETERS = {
    "shape": ("shape", Unit("", 3)),
    "scale": ("scale", SPEED),
    "mu": ("μ", Unit("", 3)),
    "sigma": ("σ", Unit("", 3)),
    "calms": ("calms", FINE_PERCENT),
    "speed": ("widths", SPEED),
    "direction": ("", Unit("°", 0)),
    "density": ("", Unit("kg/m³", 3)),
}
_DAY = 86_400  # seconds
_MOST_DESIGNS = 6  # in print


def section(results: Results) -> Section | None:
    resource = results.resource
    if resource is None:
        return None
    return Section(
        "resource",
        "The wind record",
        [
            # With no design, the first page has said this.
            Paragraph(" ".join(summary(results))) if results.designs else None,
            KeyFigures(key_figures(resource)) if results.designs else None,
            Heading("Data and coverage"),
            *_quality(resource.quality),
            Heading("The years"),
            _years(resource),
            figures.years(resource, _POWER),
            figures.joint_densities(resource),
            Heading("Variation from year to year"),
            _how_sure(resource),
            _distributions(results, resource),
            figures.conditions(resource),
            _design_spreads(results),
        ],
    )


def summary(results: Results) -> list[str]:
    """The record in a sentence or two."""
    resource = results.resource
    if resource is None:
        return []
    power, labels, height = resource.power_density, resource.labels, results.study.wind.height
    span = labels[0] if len(labels) == 1 else f"{labels[0]} to {labels[-1]}"
    sentences = [
        f"Over {counted(len(labels), 'measured year')} ({span}) the wind"
        f"{f' at {GIVEN_METRES.text(height)}' if height else ''} averages "
        f"{SPEED.text(resource.mean_speed)} and carries {_POWER.text(power.mean)}."
    ]
    if power.sigma.yearly is not None and min(power.by_year) < max(power.by_year):
        poorest, best = (labels[power.by_year.index(end(power.by_year))] for end in (min, max))
        sentences.append(
            f"That power density varies from year to year with a σ of "
            f"{PERCENT.text(power.sigma.yearly / power.mean)}, between "
            f"{_POWER.text(min(power.by_year))} in {poorest} and "
            f"{_POWER.text(max(power.by_year))} in {best}."
        )
    return sentences


def key_figures(resource: Resource) -> list[KeyFigure]:
    power = resource.power_density
    shown = [
        KeyFigure("Measured years", len(resource.years), COUNT),
        KeyFigure("Mean speed", resource.mean_speed, SPEED),
        KeyFigure("Power density", power.mean, _POWER),
        KeyFigure("Its yearly σ", power.sigma.yearly, _POWER),
    ]
    return [figure for figure in shown if figure.value is not None]


def _quality(quality: Quality) -> Iterator[Block]:
    columns = listed(_column(quantity, source) for quantity, source in quality.columns.items())
    text = f"The record is read from {listed(quality.files, 4)}, taking {columns}."
    if quality.interval >= _DAY:
        text += f" All figures rest on {COUNT.number(quality.values)} daily means, which "
        text += "carry less power than the wind within each day."
    else:
        text += f" Its rows are mostly {GIVEN.number(quality.interval / 60)} minutes apart."
    if quality.direction_step > 1:
        text += f" Directions logged in steps of {quality.direction_step:g}° are spread evenly."
    if "direction" not in quality.columns and quality.without_direction > 0.5:
        text += " The record has no directions."
    elif quality.without_direction >= 0.0005:
        text += (
            f" For {PERCENT.text(quality.without_direction)} of the time there is a speed but no "
            "direction; those rows keep their speed and take the rose of like speeds."
        )
    dropped = quality.dropped
    yield Paragraph(text if dropped else f"{text} All {COUNT.number(quality.rows)} rows are used.")
    yield Table(
        "record-rows",
        "Rows of the record, and why some are not used",
        [Column("Rows"), Column("Count", COUNT)],
        [
            ["Read", quality.rows],
            *(Row([f"with {reason}", -count], "part") for reason, count in dropped.items()),
            Row(["Used", quality.rows - sum(dropped.values())], "total"),
        ],
        printed=bool(dropped),
    )
    months = (_MONTHS.split() * 2)[quality.first_month - 1 :][:12]
    share = Unit("", 0, 0.01)
    yield Table(
        "record-coverage",
        "Share of the time that has a speed, in per cent",
        [
            Column("Year"),
            *(Column(name, share) for name in months),
            Column("All", share.finer()),
            Column("Used"),
        ],
        [[c.label, *c.by_month, c.share, "yes" if c.used else "no"] for c in quality.coverage],
        note="A year under 80 % covered is left out. Rows are weighed by the time that they stand "
        "for and months by their length, so that a gap does not tilt a year.",
    )


def _column(quantity: str, source: str) -> str:
    """The unit is said only if the column's heading does not end in it."""
    heading, separator, unit = source.rpartition(", in ")
    if not separator:
        return f"{quantity} from {source}"
    said = heading.endswith((f"({unit})", f"[{unit}]"))
    return f"{quantity} from “{heading}”" + ("" if said else f" in {unit}")


def _years(resource: Resource) -> Table:
    power = resource.power_density
    rows = zip(resource.labels, resource.mean_speed_by_year, power.by_year, strict=True)
    average = fmean(power.by_year)
    note = (
        f"At the record's height, in air of {resource.air_density:.3f} kg/m³ on average. Each year "
        "is one equally likely scenario."
    )
    if _POWER.number(average) != _POWER.number(power.mean):
        note += f" The distribution fitted to all years at once gives {_POWER.text(power.mean)}."
    return Table(
        "record-years",
        "Mean speed and power density by year",
        [
            Column("Year"),
            Column("Mean speed", SPEED),
            Column("Power density", _POWER),
            Column("Against the mean", PERCENT.with_sign()),
        ],
        [
            *(Row([label, speed, value, value / average - 1]) for label, speed, value in rows),
            Row(["Mean", resource.mean_speed, average, ""], "total"),
        ],
        note=note,
    )


def _how_sure(resource: Resource) -> Paragraph:
    power, years = resource.power_density, counted(len(resource.years), "year")
    if power.sigma.yearly == 0:
        return Paragraph("The years' power densities do not differ.")
    if power.sigma_interval is None:
        return Paragraph(f"A σ takes three years or more, and the record has {years}.")
    low, high = power.sigma_interval
    return Paragraph(
        [
            f"The sample σ of the years' power densities is {_POWER.text(power.sigma.yearly)}. "
            f"{capital(years)} pin it down only so far: with "
            f"{_WHOLE_PERCENT.text(resource.confidence)} confidence the true σ lies between "
            f"{_POWER.number(low)} and {_POWER.text(high)}, if years are independent and normally "
            "distributed. ",
            Ref("record-distributions"),
            " sets it beside the parametric method, which carries the spread of a fitted "
            "family's parameters through, and the nonparametric one, which does the same for the "
            "frequencies of sample wind conditions.",
        ]
    )


def _distributions(results: Results, resource: Resource) -> Table:
    record = results.study.wind.record
    measured = resource.power_density.sigma.yearly is not None
    methods = list(METHODS) if measured else []
    titles = {**METHODS, "nonparametric_diagonal": "Diagonal"}
    return Table(
        "record-distributions",
        "Power density" + (" and its year-to-year σ," if measured else "") + " by distribution",
        [
            Column("Distribution"),
            Column("Mean", _POWER),
            Column("Against the record", PERCENT.with_sign()),
            *(Column(titles[method], _POWER, "σ") for method in methods),
        ],
        [
            [
                _name(each) + (" (used)" if record and each.name == record.distribution else ""),
                each.mean,
                each.departure,
                *(getattr(each.sigma, method) for method in methods),
            ]
            for each in resource.distributions
        ],
        note=" ".join(
            [*(_parameters(each) for each in resource.distributions if each.parameters)]
            + [DIAGONAL_NOTE] * measured
        ),
    )


def _name(distribution: Distribution) -> str:
    return _DISTRIBUTIONS.get(distribution.name, distribution.name.capitalize())


def _parameters(distribution: Distribution) -> str:
    parts = (
        f"{_PARAMETERS[key][0]} {_PARAMETERS[key][1].text(value)}".strip()
        for key, value in distribution.parameters.items()
        if value or key != "calms"
    )
    return f"{_name(distribution)}: {', '.join(parts)}."


def _design_spreads(results: Results) -> Table | None:
    units = units_of(results)
    shown = list(dict.fromkeys([*chosen(results), *first_steps(results), *references(results)]))
    rows: list[Row] = []
    for index in shown[:_MOST_DESIGNS]:
        design = results.designs[index]
        if (spread := design.spread) is None:
            continue
        if len(shown) > 1:
            rows.append(Row([design_name(results, index)], "heading"))
        lines = (
            ("Net energy", units.energy, design.expected.net_mwh, spread.net_mwh_sigma),
            ("Capacity factor", FINE_PERCENT, spread.capacity_factor, spread.capacity_factor_sigma),
            ("LCOE", units.price, design.expected.lcoe, spread.lcoe_sigma),
        )
        rows += [
            Row([name, mean, *(getattr(sigmas, method) for method in METHODS)], unit=unit)
            for name, unit, mean, sigmas in lines
            if mean is not None
        ]
    if not rows:
        return None
    return Table(
        "record-design-spread",
        "How much one year differs from another, by each method",
        [Column("Figure"), Column("Expected"), *(Column(t, group="σ") for t in METHODS.values())],
        rows,
        note="The LCOE's σ is that of a single year's cost of energy, taken as the same share as "
        f"the energy's. {DIAGONAL_NOTE}",
    )
