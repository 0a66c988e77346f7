"""Paper D's Figures 3 to 9, for the study's own record."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from windstudy.report.blocks import Figure
from windstudy.report.figures.style import brand, legend, round_levels, shades
from windstudy.report.units import DEGREES, SPEED, Unit
from windstudy.results.resource import Grid, JointDensities, Resource

_MOST_TICKS = 6


def years(resource: Resource, power: Unit) -> Figure:
    panels = [partial(_draw_speeds, resource)]
    if len(resource.years) > 1:
        panels.append(partial(_draw_power, resource, power))
    return Figure(
        "record-years-figure",
        "Each year against all years",
        panels,
        height=2.8,
        note="The distributions are kernel densities, with the nonparametric method's σ. The σ of "
        "power density is that of the yearly values.",
    )


def joint_densities(resource: Resource) -> Figure | None:
    joint = resource.joint_densities
    if joint is None:
        return None
    top = max(np.max(grid) for grid in joint.by_period.values())
    panels = [
        partial(_draw_joint, joint, grid, top, name) for name, grid in joint.by_period.items()
    ]
    if joint.sigma is not None and np.max(joint.sigma) > 0:
        title = "σ from year to year"
        panels.append(partial(_draw_joint, joint, joint.sigma, np.max(joint.sigma), title))
    return Figure(
        "record-joint",
        "How often each speed comes from each direction",
        panels,
        height=2.1,
        note="In per mille of the time, for each m/s and each 10°.",
    )


def conditions(resource: Resource) -> Figure | None:
    if not resource.conditions:
        return None
    return Figure(
        "record-conditions",
        "Yearly frequency of sample wind conditions",
        partial(_draw_conditions, resource),
        height=2.3,
        note="Each dot is a year. The bar spans one σ of the logarithm on either side of its mean.",
    )


def _draw_speeds(resource: Resource, ax: Axes) -> None:
    densities = resource.speed_densities
    speeds, pooled = densities.speeds, 100 * np.array(densities.pooled)
    if len(densities.by_year) > 1:
        lines = ax.plot(speeds, 100 * np.transpose(densities.by_year), "-", color="C2", lw=0.4)
        lines[0].set_label("One year")
    ax.plot(speeds, pooled, "-", color="C0", lw=1.8, label="All years")
    if densities.sigma is not None:
        sigma = 100 * np.array(densities.sigma)
        ax.fill_between(speeds, sigma, color=brand(0.6), lw=0, label="σ")
    ax.set(xlabel=SPEED.title("Speed"), ylabel="Share of the time (% per m/s)")
    ax.set(xlim=(0, speeds[-1]), ylim=(0, None))
    legend(ax)


def _draw_power(resource: Resource, unit: Unit, ax: Axes) -> None:
    power = resource.power_density
    ax.bar(resource.years, power.by_year, color=brand(0.45), width=0.7)
    ax.axhline(power.mean, color="C0", ls="-", label="All years")
    if power.sigma.yearly:
        for side, label in ((1, "± σ"), (-1, None)):
            ax.axhline(
                power.mean + side * power.sigma.yearly, color="C0", ls=":", lw=1, label=label
            )
    every = -(-(resource.years[-1] - resource.years[0] + 1) // _MOST_TICKS)
    ticks = range(resource.years[0], resource.years[-1] + 1, every)
    ax.set_xticks(ticks, map(str, ticks))
    from_january = resource.first_month == 1
    ax.set(xlabel="Year" if from_january else "Year begun in", ylabel=unit.title("Power density"))
    legend(ax)


def _draw_joint(joint: JointDensities, grid: Grid, top: float, title: str, ax: Axes) -> None:
    per_mille = 1e4  # from a share per degree to per mille per 10°
    levels = round_levels(0, max(top * per_mille, 1e-3))
    values = per_mille * np.array(grid)
    bands = ax.contourf(joint.directions, joint.speeds, values, levels, cmap=shades())
    ax.figure.colorbar(bands, ax=ax, aspect=16, pad=0.03, label="‰").outline.set_linewidth(0)
    ax.set_xticks([0, 90, 180, 270, 360], ["N", "E", "S", "W", "N"])
    ax.set(xlabel="Wind from", ylabel=SPEED.title("Speed"))
    ax.set_title(title)
    ax.grid(False)


def _draw_conditions(resource: Resource, ax: Axes) -> None:
    labels = []
    for place, condition in enumerate(resource.conditions):
        ratios = np.array(condition.by_year)
        low, high = _one_sigma(condition.by_year)
        ax.plot([place, place], [low, high], "-", color=brand(0.7), lw=14, solid_capstyle="butt")
        ax.plot(np.full(len(ratios), place), ratios, "o", color="C0", ms=3.5)
        speed, direction = SPEED.finer(-1), DEGREES.finer(-1)
        labels.append(f"{speed.text(condition.speed)}\n{direction.text(condition.direction)}")
    ax.axhline(1, color="C2", ls="--", lw=0.8)
    ax.set_xticks(range(len(labels)), labels)
    ax.set(xlim=(-0.5, len(labels) - 0.5), xlabel="Wind speed and direction")
    ax.set_ylabel("Times the frequency in all years")


def _one_sigma(ratios: Sequence[float]) -> tuple[float, float]:
    logs = np.log(np.maximum(ratios, 1e-6))
    mean, sigma = logs.mean(), logs.std(ddof=1)
    return float(np.exp(mean - sigma)), float(np.exp(mean + sigma))
