"""A lattice's scans, its wake loss by speed and direction, and the spread of the rose."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.contour import QuadContourSet
from matplotlib.ticker import MaxNLocator

from windstudy.arrays import Floats
from windstudy.report.colours import ACCENT, GREY, INK, tint
from windstudy.report.figures.style import compass, legend, shades
from windstudy.report.units import Unit
from windstudy.results.offshore import Scan, SpreadCurve, WakeMap

NEAR_PEAK = 0.999
_SPREAD_TITLES = {
    "frequency": "Frequency (% per degree)",
    "scale": "Weibull scale (m/s)",
    "shape": "Weibull shape",
}


def draw_spread(ax: Axes, curve: SpreadCurve) -> None:
    polar = compass(ax)
    around, scale = np.radians(np.arange(361)), 100 if curve.quantity == "frequency" else 1
    for values, label, colour in ((curve.stepped, "Stepped", GREY), (curve.smooth, "Smooth", "C0")):
        closed = scale * np.array([*values, values[0]])
        polar.plot(
            around, closed, "-", color=colour, label=label, lw=0.7 if colour == GREY else 1.5
        )
    polar.set_ylim(bottom=0)
    polar.set_yticks(MaxNLocator(3).tick_values(0, polar.get_ylim()[1])[1:-1])
    polar.set_title(_SPREAD_TITLES[curve.quantity], loc="center", pad=15)
    legend(polar)


def draw_scan(
    ax: Axes, scan: Scan, unit: Unit, title: str, marked: Sequence[tuple[float, float]] = ()
) -> None:
    """`marked` are the (angle, orientation) of designs that lie in this scan."""
    energy = np.array(scan.net_mwh, dtype=float) / unit.scale
    _bar(ax, ax.contourf(scan.angles, scan.orientations, energy, 6, cmap=shades()), unit.label)
    peak = np.nanmax(energy)
    if np.nanmin(energy) < NEAR_PEAK * peak:
        ax.contour(
            scan.angles,
            scan.orientations,
            energy,
            [NEAR_PEAK * peak],
            colors="white",
            linewidths=0.9,
        )
    row, column = np.unravel_index(np.nanargmax(energy), energy.shape)
    style: dict[str, Any] = {"ls": "", "mec": INK, "mew": 0.6, "clip_on": False}
    best = scan.angles[column], scan.orientations[row]
    ax.plot(*best, marker="*", ms=10, mfc=tint(ACCENT, 0.6), label="Peak", **style)
    if marked:
        ax.plot(*np.transpose(marked), marker="o", mfc="white", label="Design", **style)
    ax.set(title=title, xlabel="Angle (°)", ylabel="Orientation (°)")
    ax.set(xticks=range(45, 136, 15), yticks=range(0, 181, 30))
    ax.grid(False)
    legend(ax)


def draw_scan_lines(ax: Axes, scan: Scan, unit: Unit) -> None:
    energy = np.array(scan.net_mwh, dtype=float) / unit.scale
    for angle in (80, 90, 100):
        ax.plot(scan.orientations, energy[:, scan.angles.index(angle)], label=f"Angle {angle}°")
    ax.set(title="Three angles", xlabel="Orientation (°)", ylabel=unit.title("Net energy"))
    ax.set(xlim=(0, 180), xticks=range(0, 181, 30))
    legend(ax)


def draw_wake_loss(ax: Axes, wakes: WakeMap, weighed: bool, where: str) -> None:
    values: Floats = np.array(wakes.loss_kw) / 1e3
    title, label = "Power lost", "MW"
    if weighed:
        cell = np.outer(np.gradient(wakes.directions), np.gradient(wakes.speeds))
        values, title, label = (
            np.array(wakes.loss_mwh) / cell,
            "Energy lost",
            "MWh per degree and m/s",
        )
    _bar(ax, ax.contourf(wakes.speeds, wakes.directions, values, 6, cmap=shades()), label)
    ax.set(title=title, xlabel=f"Wind speed {where} (m/s)", ylabel="Wind direction (°)")
    ax.set_yticks(range(0, 361, 90))
    ax.grid(False)


def _bar(ax: Axes, contours: QuadContourSet, label: str) -> None:
    ax.figure.colorbar(contours, ax=ax, label=label, aspect=28).outline.set_linewidth(0.4)


def draw_scatter(
    ax: Axes, points: Sequence[tuple[float, float]], title: str, labels: tuple[str, str]
) -> None:
    """One point for each restart, the best one first."""
    x, y = np.array(points).T
    ax.plot(x[1:], y[1:], "o", mfc="none", color="C0", ls="", label="Other restarts")
    ax.plot(x[:1], y[:1], "*", ms=9, color=ACCENT, ls="", label="Best restart")
    ax.set(title=title, xlabel=labels[0], ylabel=labels[1])
    ax.margins(0.15)
    ax.locator_params(nbins=4)
    ax.grid(True, axis="both")
    legend(ax)
