"""What an analyst checks of a mast: its sensors, shear, turbulence and fit to the reference."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from windstudy.readers.records.series import HOUR
from windstudy.report.blocks import Block, Column, Draw, Figure, Heading, Paragraph, Row, Table
from windstudy.report.figures.style import brand, legend, short
from windstudy.report.units import COUNT, DEGREES, GIVEN_METRES, PERCENT, SPEED, Unit
from windstudy.results.resource import LongTerm, Resource, Shear, Turbulence
from windstudy.results.results import Results
from windstudy.spec.record import Reference
from windstudy.spec.turbine_classes import CLASS_INTENSITY, normal_sigma
from windstudy.wording import listed

_FACTOR = Unit("", 3)
_HOURS = Unit("h", 1)
_CLASS_SPEED = 15.0  # m/s, at which a class is usually quoted
_FITS = {
    "variance_ratio": "the variance ratio",
    "least_squares": "least squares",
    "orthogonal": "an orthogonal fit",
}
_PERIODS = {"hour": "hourly", "day": "daily", "month": "monthly"}


def recovery(resource: Resource) -> Table | None:
    """Printed for a mast, or where a fault has cost any values."""
    sensors = resource.sensors
    if not sensors:
        return None
    causes = {"missing": "Missing", "flagged": "Flagged", "cleaned": "Cleaned", "dead": "Dead"}
    found = [key for key in causes if any(getattr(sensor, key) for sensor in sensors)]
    rows: list[Row] = []
    for used in (True, False):
        own = [sensor for sensor in sensors if sensor.used == used]
        rows += [Row(["Checked, but not used"], "heading")] * bool(own and not used)
        for sensor in own:
            lost = [getattr(sensor, key) for key in found]
            share = sensor.valid / (sensor.valid + sum(lost))
            mean = "" if sensor.mean is None else sensor.mean
            rows.append(Row([short(sensor.name, 40), *lost, sensor.valid, share, mean]))
    notes = {
        "flagged": "Flagged rows are ruled out by the file itself.",
        "cleaned": "Cleaned rows lie in a period of the cleaning file.",
        "dead": "A dead sensor holds one value for six hours or more.",
    }
    return Table(
        "record-sensors",
        "Recovery by sensor",
        [
            Column("Sensor"),
            *(Column(causes[key], COUNT, "Rows lost" if len(found) > 1 else "") for key in found),
            Column("Valid rows", COUNT),
            Column("Recovery", PERCENT),
            Column("Mean speed", SPEED),
        ],
        rows,
        " ".join(
            [
                "Recovery is a share of the rows that were logged, and leaves out gaps in the log.",
                *(notes[key] for key in found if key in notes),
            ]
        ),
        printed=bool(set(found) & set(notes) or resource.shear or resource.turbulence),
    )


def shear_and_turbulence(results: Results, resource: Resource) -> Iterator[Block]:
    shear, turbulence = resource.shear, resource.turbulence
    parts: dict[str, Draw] = {}
    texts, notes = [], []
    if shear and resource.shear_exponent is not None:
        hubs = [hub.hub_height for hub in results.conditions.hub_speeds]
        parts["shear"] = partial(_draw_shear, shear, resource.shear_exponent, hubs)
        texts.append(_shear_text(results, shear, resource.shear_exponent))
    if turbulence:
        parts["turbulence"] = partial(_draw_turbulence, turbulence)
        texts.append(_turbulence_text(results, turbulence))
        notes.append(
            "Representative turbulence is each 1 m/s bin's mean plus 1.28 standard deviations. The "
            "grey curves are the classes of IEC 61400-1, which a turbine must meet with its wakes."
        )
    if not parts:
        return
    title = " and ".join(parts).capitalize()
    yield Heading(title)
    yield from map(Paragraph, texts)
    yield Figure("mast", f"{title} at the mast", list(parts.values()), 2.7, " ".join(notes))
    if turbulence:
        yield _turbulence_table(turbulence)


def _shear_text(results: Results, shear: Shear, exponent: float) -> str:
    profile = listed(
        f"{SPEED.text(mean)} at {GIVEN_METRES.text(height)}"
        for height, mean in zip(shear.heights, shear.means, strict=True)
    )
    text = (
        f"In the {COUNT.number(shear.rows)} rows where every anemometer is valid and above 3 m/s, "
        f"the wind averages {profile}. That gives a shear exponent of {_FACTOR.text(exponent)}."
    )
    if (own := results.study.site.shear_exponent) != exponent:
        text += f" The study's own {_FACTOR.exact().text(own)} is used in its place."
    return text


def _turbulence_text(results: Results, turbulence: Turbulence) -> str:
    sigma = turbulence.slope * _CLASS_SPEED + turbulence.offset
    allowed = {
        name: float(normal_sigma(intensity, np.array(_CLASS_SPEED)))
        for name, intensity in CLASS_INTENSITY.items()
    }
    within = [name for name in allowed if sigma <= allowed[name]]
    name = within[-1] if within else next(iter(allowed))
    text = (
        f"The turbulence intensity averages {PERCENT.text(turbulence.intensity)} from 6 to 12 m/s. "
        f"The representative deviation at speed V is {_line(turbulence.slope, turbulence.offset)}"
        f", or {PERCENT.text(sigma / _CLASS_SPEED)} at 15 m/s: {'within' if within else 'above'} "
        f"class {name}'s {PERCENT.text(allowed[name] / _CLASS_SPEED)}, at the mast's height and "
        "before any wakes."
    )
    line = np.array([speed for speed in turbulence.speeds if speed >= 5])
    above = turbulence.slope * line + turbulence.offset > normal_sigma(CLASS_INTENSITY[name], line)
    if within and above.any():
        speeds = listed((f"{speed:g}" for speed in line[above]), 6)
        text += f" It is above that class at {speeds} m/s."
    if not turbulence.used:
        own = PERCENT.exact().text(results.study.wind.turbulence)
        text += f" The study's own {own} is used in its place."
    return text


def _line(slope: float, offset: float) -> str:
    return f"{_FACTOR.text(slope)}·V {'−' if offset < 0 else '+'} {SPEED.text(abs(offset))}"


def _turbulence_table(turbulence: Turbulence) -> Table:
    fine = SPEED.finer()
    columns = [Column("Speed", SPEED.finer(-2)), Column("Rows", COUNT)]
    columns += [Column("Mean deviation", fine), Column("Representative deviation", fine)]
    cells = (turbulence.speeds, turbulence.rows, turbulence.means, turbulence.representative)
    rows = list(zip(*cells, strict=True))
    return Table("mast-turbulence", "Turbulence by speed", columns, rows, printed=False)


def _draw_shear(shear: Shear, exponent: float, hubs: list[float], ax: Axes) -> None:
    heights = np.linspace(0.6 * min(shear.heights), 1.1 * max(*shear.heights, *hubs))
    factor = np.exp(np.mean(np.log(shear.means) - exponent * np.log(shear.heights)))
    ax.plot(factor * heights**exponent, heights, color="C1", ls="-", lw=1, label="Fit")
    ax.plot(shear.means, shear.heights, "o", color="C0", ls="", label="Measured")
    for index, hub in enumerate(hubs):
        ax.axhline(hub, color="C2", ls=":", lw=0.9, label=None if index else "Hub height")
    ax.set(xlabel=SPEED.title("Mean speed"), ylabel="Height (m)", ylim=(0, None))
    ax.legend(loc="lower right")


def _draw_turbulence(turbulence: Turbulence, ax: Axes) -> None:
    speeds = np.array(turbulence.speeds)
    shown, line = speeds >= 3, np.linspace(5, max(speeds[-1], _CLASS_SPEED))
    for name, intensity in CLASS_INTENSITY.items():
        curve = 100 * normal_sigma(intensity, line) / line
        ax.plot(line, curve, color="C2", ls="-", lw=0.6)
        end = (line[-1], curve[-1])
        ax.annotate(name, end, (5, 0), textcoords="offset points", va="center", fontsize=7.5)
    fitted = 100 * (turbulence.slope + turbulence.offset / line)
    ax.plot(line, fitted, color="C1", ls="-", lw=1, label="Fit")
    for values, label, face in (
        (turbulence.representative, "Representative", "C0"),
        (turbulence.means, "Mean", "white"),
    ):
        intensities = (100 * np.array(values) / speeds)[shown]
        ax.plot(speeds[shown], intensities, "o", color="C0", mfc=face, ms=3.2, ls="", label=label)
    ax.set(xlabel=SPEED.title("Speed"), ylabel="Turbulence intensity (%)")
    ax.set(xlim=(0, 1.1 * line[-1]), ylim=(0, None))
    ax.legend(loc="upper right")


def long_term(results: Results, resource: Resource) -> Iterator[Block]:
    fit, record = resource.long_term, results.study.wind.record
    if fit is None or record is None or record.reference is None:
        return
    yield Heading("Long-term correction")
    yield Paragraph(" ".join(_fit_text(fit, record.reference, resource.quality.interval)))
    some = f"{COUNT.number(len(fit.scatter))} of the pairs are drawn, evenly spread in time."
    yield Figure(
        "long-term-scatter",
        f"The mast's {_PERIODS[record.reference.period]} speeds against the reference's",
        partial(_draw_scatter, fit),
        2.8,
        some * (len(fit.scatter) < fit.pairs),
    )
    yield _sectors(fit)


def _fit_text(fit: LongTerm, reference: Reference, interval: float) -> Iterator[str]:
    sectors = f"in each of {len(fit.slope)} sectors" if len(fit.slope) > 1 else "for all directions"
    yield (
        f"The mast and the reference share {COUNT.number(fit.pairs)} {_PERIODS[reference.period]} "
        f"means, with an r² of {_FACTOR.text(fit.r2)}. A straight line is fitted by "
        f"{_FITS[reference.method]} {sectors}, and applied to the reference's whole years."
    )
    if reference.period == "hour" and interval > HOUR:
        yield "Only the hours in which the reference has a row are paired."
    yield (
        f"The mast measured {SPEED.text(fit.measured_mean)} from {fit.measured[0]} to "
        f"{fit.measured[1]}, and its long-term mean is {SPEED.text(fit.mean_speed)}. Leaving out "
        f"one month at a time gives that mean a σ of {SPEED.finer().text(fit.sigma)}, or "
        f"{PERCENT.text(fit.sigma / fit.mean_speed)}, which counts among the uncertainties. A "
        "drift in the reference, or an error of the anemometer, is not part of it."
    )
    if fit.lag:
        yield f"The reference's times are moved by {_HOURS.with_sign().text(fit.lag)}."
    if fit.best_lag is not None and abs(fit.best_lag - fit.lag) > 0.05:
        yield (
            "The two correlate best with the reference's times moved by "
            f"{_HOURS.with_sign().text(fit.best_lag)}, which is not applied."
        )


def _draw_scatter(fit: LongTerm, ax: Axes) -> None:
    x, y = np.transpose(fit.scatter)
    ax.plot(x, y, ".", color=brand(0.35), ms=2.5 if len(x) > 200 else 7, mew=0, ls="")
    ends, (slope, offset) = np.array([x.min(), x.max()]), fit.overall
    label = f"All directions: {_line(slope, offset)}"
    ax.plot(ends, slope * ends + offset, color="C1", ls="-", label=label)
    ax.plot(ends, ends, color="C2", ls="--", lw=0.8, label="Equal speeds")
    ax.set(xlabel=SPEED.title("Reference, V"), ylabel=SPEED.title("Mast"))
    ax.set(xlim=(0, None), ylim=(0, None))
    legend(ax)


def _sectors(fit: LongTerm) -> Table:
    count = len(fit.slope)
    names = [
        DEGREES.exact().text(round(360 * sector / count, 1)) + " *" * (not own)
        for sector, own in enumerate(fit.own_fit)
    ]
    cells = (names if count > 1 else ["All"], fit.sector_pairs, fit.slope, fit.offset, fit.veer)
    return Table(
        "long-term-fit",
        "The fit, by the reference's direction",
        [
            Column("Wind from"),
            Column("Pairs", COUNT),
            Column("Slope", _FACTOR),
            Column("Offset", SPEED),
            Column("Veer", DEGREES.with_sign()),
        ],
        list(zip(*cells, strict=True)),
        "Veer is the mean turn from the reference's direction to the mast's. Each sector turns "
        "as a whole, so the long-term rose is thin or crowded where two of them differ."
        + " * Too few pairs, or no correlation: takes the fit of all directions."
        * (not all(fit.own_fit)),
        folds_from=12,
    )
