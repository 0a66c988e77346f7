"""The wind record: its quality, its years, and the spread that follows from them."""

from collections.abc import Iterator
from functools import partial
from statistics import fmean

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from windstudy.readers.records.series import DAY, duration_text
from windstudy.report.blocks import (
    Block,
    Cell,
    Column,
    Figure,
    Heading,
    KeyFigure,
    KeyFigures,
    Paragraph,
    Row,
    Section,
    Table,
)
from windstudy.report.figures.style import brand, legend, short
from windstudy.report.sections import distributions, mast
from windstudy.report.sections.distributions import POWER
from windstudy.report.units import COUNT, GIVEN_METRES, PERCENT, SPEED, WHOLE_PERCENT, Unit
from windstudy.results.resource import Quality, Resource
from windstudy.results.results import Results
from windstudy.spec.uncertainty import Uncertainty
from windstudy.wording import capital, counted, listed

_MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec"
_MOST_UNUSED = 40  # headings in print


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
            Paragraph(" ".join(_sources(resource))),
            _unused(resource.quality),
            mast.recovery(resource),
            *_rows_and_coverage(resource),
            *mast.shear_and_turbulence(results, resource),
            *mast.long_term(results, resource),
            Heading("The years"),
            Paragraph(" ".join(_variation(results, resource))),
            _years_figure(resource),
            _years(resource),
            *distributions.blocks(results),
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
        f"Over {counted(len(labels), resource.kind_of_year)} ({span}) the wind"
        f"{f' at {GIVEN_METRES.text(height)}' if height else ''} averages "
        f"{SPEED.text(resource.mean_speed)} and carries {POWER.text(power.mean)}."
    ]
    if power.sigma.yearly is not None and min(power.by_year) < max(power.by_year):
        poorest, best = (labels[power.by_year.index(end(power.by_year))] for end in (min, max))
        sentences.append(
            f"That power density varies from year to year with a σ of "
            f"{PERCENT.text(power.sigma.yearly / power.mean)}, between "
            f"{POWER.text(min(power.by_year))} in {poorest} and "
            f"{POWER.text(max(power.by_year))} in {best}."
        )
    return sentences


def key_figures(resource: Resource) -> list[KeyFigure]:
    power = resource.power_density
    shown = [
        KeyFigure(capital(f"{resource.kind_of_year}s"), len(resource.years), COUNT),
        KeyFigure("Mean speed", resource.mean_speed, SPEED),
        KeyFigure("Power density", power.mean, POWER),
        KeyFigure("Its yearly σ", power.sigma.yearly, POWER),
    ]
    return [figure for figure in shown if figure.value is not None]


def _sources(resource: Resource) -> Iterator[str]:
    quality, fit = resource.quality, resource.long_term
    own = {key: text for key, text in quality.columns.items() if not key.startswith("reference")}
    columns = listed(_column(quantity, source) for quantity, source in own.items())
    yield f"The record is read from {listed(quality.files, 4)}, taking {columns}."
    if not quality.dropped:
        yield f"All {COUNT.number(quality.rows)} rows are used."
    if fit:
        yield f"Its rows are mostly {duration_text(fit.mast_interval)} apart."
        columns = listed(
            _column(key.removeprefix("reference "), text)
            for key, text in quality.columns.items()
            if key not in own
        )
        yield f"The reference is read from {listed(fit.files, 4)}, taking {columns}."
    if quality.interval >= DAY:
        yield (
            f"All figures rest on {COUNT.number(quality.values)} daily means, which carry less "
            "power than the wind within each day."
        )
    else:
        yield f"Its rows are mostly {duration_text(quality.interval)} apart."
    if quality.direction_step > 1:
        yield f"Directions logged in steps of {quality.direction_step:g}° are spread evenly."
    source, key = ("reference", "reference direction") if fit else ("record", "direction")
    if key not in quality.columns and quality.without_direction > 0.5:
        yield f"The {source} has no directions."
    elif quality.without_direction >= 0.0005:
        yield (
            f"For {PERCENT.text(quality.without_direction)} of the time there is a speed but no "
            "direction; those rows keep their speed and take the rose of like speeds."
        )


def _unused(quality: Quality) -> Paragraph | None:
    sentences = [
        f"The {source}'s other columns are not used: {listed(map(short, names), _MOST_UNUSED)}."
        for source, names in (("record", quality.unused), ("reference", quality.reference_unused))
        if names
    ]
    return Paragraph(" ".join(sentences), "small") if sentences else None


def _rows_and_coverage(resource: Resource) -> Iterator[Block]:
    quality, dropped = resource.quality, resource.quality.dropped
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
    columns = [Column("Year"), *(Column(name, share) for name in months)]
    columns.append(Column("All", share.finer()))
    rows: list[list[Cell]] = [[c.label, *c.by_month, c.share] for c in quality.coverage]
    note = "The fit to the reference draws on all of these months that the reference covers."
    if resource.long_term is None:
        columns.append(Column("Used"))
        rows = [
            [*r, "yes" if c.used else "no"] for r, c in zip(rows, quality.coverage, strict=True)
        ]
        note = (
            "A year under 80 % covered is left out. Rows are weighed by the time that they stand "
            "for and months by their length, so that a gap does not tilt a year."
        )
    caption = "Share of the time that has a speed, in per cent"
    has_gaps = any(min(year.by_month) < 0.995 for year in quality.coverage)
    if not has_gaps:
        yield Paragraph("Every month is fully covered.")
    yield Table("record-coverage", caption, columns, rows, note, printed=has_gaps)


def _column(quantity: str, source: str) -> str:
    """The unit is said only if the column's heading does not end in it."""
    heading, separator, unit = source.rpartition(", in ")
    if not separator:
        return f"{quantity} from {source}"
    said = heading.endswith((f"({unit})", f"[{unit}]", f"_{unit}"))
    unit = {"deg": "degrees", "degC": "°C", "degF": "°F", "kg/m3": "kg/m³"}.get(unit, unit)
    quantity = {"deviation": "turbulence"}.get(quantity, quantity)
    return f"{quantity} from “{heading}”" + ("" if said else f" in {unit}")


def _years(resource: Resource) -> Table:
    power = resource.power_density
    rows = zip(resource.labels, resource.mean_speed_by_year, power.by_year, strict=True)
    average = fmean(power.by_year)
    note = (
        f"At the record's height, in air of {resource.air_density:.3f} kg/m³ on average. Each year "
        "is one equally likely scenario. A departure is that of power density from its mean."
    )
    if POWER.number(average) != POWER.number(power.mean):
        note += f" The distribution fitted to all years at once gives {POWER.text(power.mean)}."
    return Table(
        "record-years",
        "Mean speed and power density by year",
        [
            Column("Year"),
            Column("Mean speed", SPEED),
            Column("Power density", POWER),
            Column("Departure", PERCENT.with_sign()),
        ],
        [
            *(Row([label, speed, value, value / average - 1]) for label, speed, value in rows),
            Row(["Mean", resource.mean_speed, average, ""], "total"),
        ],
        note=note,
        folds_from=10,
    )


def _years_figure(resource: Resource) -> Figure | None:
    if len(resource.years) < 2:
        return None
    note = "The years are the reference's, as the mast would have measured them."
    draw = partial(_draw_years, resource)
    return Figure("record-speeds", "Mean speed by year", draw, 2.1, note * bool(resource.long_term))


def _draw_years(resource: Resource, ax: Axes) -> None:
    starts = np.array(resource.years) + (resource.first_month - 1) / 12
    if fit := resource.long_term:
        first, last = 1970 + np.array(fit.measured, "datetime64[D]").astype(float) / 365.2425
        ax.axvspan(first, last, color=brand(0.8), lw=0, label="Measured period")
    ax.hlines(resource.mean_speed_by_year, starts, starts + 1, "C0", "-", lw=2.2, label="One year")
    ax.axhline(resource.mean_speed, color="C2", ls="--", lw=0.9, label="All years")
    if resource.trend:
        ends = np.array([starts[0], starts[-1] + 1])
        change = resource.trend.per_decade * (ends - starts.mean() - 0.5) / 10
        ax.plot(ends, resource.mean_speed * (1 + change), color="C1", ls=":", label="Trend")
    ax.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    ax.margins(0.01, 0.12)
    ax.set(xlabel="Start of the year", ylabel=SPEED.title("Mean speed"))
    legend(ax)


def _variation(results: Results, resource: Resource) -> Iterator[str]:
    power, years = resource.power_density, counted(len(resource.years), "year")
    if power.sigma.yearly == 0:
        yield "The years' power densities do not differ."
    elif power.sigma_interval is None:
        yield f"A σ takes three years or more, and the record has {years}."
    else:
        low, high = power.sigma_interval
        yield (
            f"The sample σ of the years' power densities is {POWER.text(power.sigma.yearly)}. "
            f"From {years}, with "
            f"{WHOLE_PERCENT.text(resource.confidence)} confidence the true σ lies between "
            f"{POWER.number(low)} and {POWER.text(high)}, if years are independent and normally "
            "distributed."
        )
    if (trend := resource.trend) and PERCENT.rounded(trend.per_decade):
        yield (
            f"A line through the mean speeds {'rises' if trend.per_decade > 0 else 'falls'} "
            f"by {PERCENT.text(abs(trend.per_decade))} a decade, which is "
            f"{'more than' if trend.is_significant else 'no more than'} chance would give "
            f"(p {'< 0.01' if trend.p_value < 0.01 else f'= {trend.p_value:.2f}'}). "
            "No figure carries it forward."
        )
    if any(design.uncertainty and design.uncertainty.record_years for design in results.designs):
        persistence = (results.study.uncertainty or Uncertainty()).persistence
        yield (
            f"P90 and the other levels allow for a sample of only {years}"
            + f", and for windy and calm years clustering (Hurst exponent {persistence:g})"
            * (persistence > 0.5)
            + "."
        )
