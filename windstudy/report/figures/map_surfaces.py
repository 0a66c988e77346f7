"""The wind, the ground and the neighbours, as layers of a map. Each returns its legend entries."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from windstudy.arrays import Floats
from windstudy.report.colours import ACCENT, GREY, INK, tint
from windstudy.report.figures.style import brand, short
from windstudy.report.units import GIVEN_METRES, Unit
from windstudy.results.inputs import Surface
from windstudy.results.results import Results

_DEFICITS = (2, 5, 10, 20, 30, 100)  # %
_NEIGHBOUR_MARKERS = ("o", "s", "^", "D", "v")


def _surfaces(results: Results) -> list[tuple[Surface, str, str]]:
    """Those that vary, the wind first, each with its title and unit."""
    terrain = results.conditions.terrain
    if terrain is None:
        return []
    at = f" at {GIVEN_METRES.text(terrain.height)}" if terrain.height else ""
    offered = ((terrain.speeds, f"Mean wind{at}", "m/s"), (terrain.levels, "Ground level", "m"))
    return [
        (surface, title, unit)
        for surface, title, unit in offered
        if surface and np.nanmax(surface.values) > np.nanmin(surface.values)
    ]


def draw_terrain(ax: Axes, results: Results, with_lines: bool) -> list[Artist]:
    """The first surface in tints, unless the sea bed has taken those, and the next as lines."""
    surfaces, entries = _surfaces(results), []
    if surfaces and not (results.offshore and results.offshore.depth_bands):
        surface, title, unit = surfaces.pop(0)
        values = np.array(surface.values)
        edges = _edges(values, 7)
        colours = [brand(lighter) for lighter in np.linspace(0.9, 0.42, len(edges) - 1)]
        entries += _bands(ax, surface, values, edges, colours, title, unit)
    if surfaces and with_lines:
        surface, title, unit = surfaces[0]
        values = np.array(surface.values)
        lines = ax.contour(
            *_axes(surface), values, _edges(values, 10), colors=ACCENT, linewidths=0.5, zorder=1.5
        )
        lines.set_linestyle("-")
        ax.clabel(lines, fmt="%g", fontsize=6.5)
        entries.append(Line2D([], [], color=ACCENT, linewidth=0.5, label=f"{title}, {unit}"))
    if with_lines and (position := results.study.wind.position):
        style: dict[str, Any] = {"marker": "^", "ls": "", "mfc": ACCENT, "mec": INK, "mew": 0.5}
        mast = Line2D(*np.array([position]).T, label="The wind's position", zorder=4.5, **style)
        entries.append(ax.add_artist(mast))
    return entries


def draw_deficits(ax: Axes, deficits: Surface) -> list[Artist]:
    values = 100 * np.array(deficits.values)
    colours = [tint(ACCENT, lighter) for lighter in np.linspace(0.82, 0, len(_DEFICITS) - 1)]
    entries = _bands(ax, deficits, values, _DEFICITS, colours, "Speed lost to wakes", "%", 1.1)
    entries[1].set_label(f"over {_DEFICITS[-2]} %")
    return entries


def _edges(values: Floats, most: int) -> Sequence[float]:
    locator = MaxNLocator(most, steps=[1, 2, 2.5, 5, 10])
    return list(locator.tick_values(np.nanmin(values), np.nanmax(values)))


def _axes(surface: Surface) -> tuple[Floats, Floats]:
    x = np.linspace(surface.west, surface.east, len(surface.rows[0].split()))
    return x, np.linspace(surface.south, surface.north, len(surface.rows))


def _bands(
    ax: Axes,
    surface: Surface,
    values: Floats,
    edges: Sequence[float],
    colours: Sequence[str],
    title: str,
    unit: str,
    zorder: float = 0.5,
) -> list[Artist]:
    ax.contourf(*_axes(surface), values, edges, colors=colours, zorder=zorder)
    number = Unit().fitting(edges).number
    bands = [
        Patch(facecolor=colour, label=f"{number(low)} to {number(high)} {unit}")
        for (low, high), colour in zip(pairwise(edges), colours, strict=True)
    ]
    return [Patch(visible=False, label=f"{title}:"), *reversed(bands)]


def draw_neighbours(ax: Axes, results: Results) -> list[Artist]:
    """Once the map has its extent: those that reach into it, hollow if they may not be built."""
    low, high = np.transpose([ax.get_xlim(), ax.get_ylim()])
    entries: list[Artist] = []
    for number, farm in enumerate(results.conditions.neighbours):
        points = np.array(farm.points)
        if len(points := points[((points > low) & (points < high)).all(axis=1)]):
            certain = farm.probability == 1
            dots = Line2D(
                *points.T,
                linestyle="",
                marker=_NEIGHBOUR_MARKERS[number % len(_NEIGHBOUR_MARKERS)],
                markersize=3,
                markerfacecolor=tint(GREY, 0.3) if certain else "white",
                markeredgecolor=INK,
                markeredgewidth=0.4,
                label=short(farm.name, 18) + ", if built" * (not certain),
                zorder=4.8,
            )
            entries.append(ax.add_artist(dots))
    return entries[: len(_NEIGHBOUR_MARKERS)]
