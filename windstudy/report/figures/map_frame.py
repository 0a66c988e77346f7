"""What makes a drawing a map: its extent, its scale, its north, and its place on the panel."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator

from windstudy.arrays import Floats
from windstudy.report.colours import INK, RULE
from windstudy.report.figures.style import inches_of, is_narrow, shifted
from windstudy.results.results import Results

_STEPS = [1, 2, 2.5, 5, 10]


def extent(
    results: Results, designs: Iterable[int], whole_site: bool = True
) -> tuple[Floats, Floats]:
    designs = list(designs)
    boundary = results.site.boundary if whole_site else ()
    points = [point for zone in boundary for part in zone.polygons for point in part.outer]
    for design in (results.designs[index] for index in designs):
        points += [(turbine.x, turbine.y) for turbine in design.turbines or ()]
        points += [end for road in design.roads for end in road]
        points += [design.network.substation] if design.network else []
    corners = np.array(points or [(0.0, 0.0)])
    low, high = corners.min(axis=0), corners.max(axis=0)
    if whole_site:
        low, high = _with_surroundings(results, low, high, bool(designs))
    rotor = max((kind.diameter or 0.0 for kind in results.turbine_types), default=0.0)
    margin = max(0.08 * float((high - low).max()), 1.5 * rotor, 1.0)
    width, height = high - low + 2 * margin
    half = np.array([max(width, 0.65 * height), max(height, 0.4 * width)]) / 2
    return (low + high) / 2 - half, (low + high) / 2 + half


def _with_surroundings(
    results: Results, low: Floats, high: Floats, has_design: bool
) -> tuple[Floats, Floats]:
    """Takes in dwellings, excluded points and other farms' turbines that stand just outside. A map
    of the site alone reaches further for other farms."""
    spots = [zone.path[0] for zone in results.site.exclusions if len(zone.path) == 1]
    spots += [dwelling.point for dwelling in results.study.site.dwellings if dwelling.point]
    reach = 0.2 * (high - low).max()
    others = [point for farm in results.conditions.neighbours for point in farm.points]
    corners = np.vstack([low, high])
    for given, margin in ((spots, reach), (others, reach if has_design else 8 * reach)):
        points = np.reshape(given, (-1, 2))
        near = ((low - margin <= points) & (points <= high + margin)).all(axis=1)
        corners = np.vstack([corners, points[near]])
    return corners.min(axis=0), corners.max(axis=0)


def frame(
    ax: Axes, results: Results, designs: Iterable[int], title: str = "", whole_site: bool = True
) -> None:
    low, high = extent(results, designs, whole_site)
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
    ax.grid(False)
    ax.spines[:].set(visible=True, color=RULE)
    ax.set_title(title)
    if is_narrow(ax):
        ax.set(xticks=[], yticks=[])
        _scale_bar(ax, float((high - low)[0]))
    else:
        ax.set(xlabel="East (m)", ylabel="North (m)")
        ax.yaxis.set_major_locator(MaxNLocator(5, steps=_STEPS))
    _north_arrow(ax, results.site.north)


def _scale_bar(ax: Axes, width: float) -> None:
    """Under the frame's right corner."""
    power = 10 ** np.floor(np.log10(width / 4))
    length = float(max(step * power for step in (1, 2, 5) if step * power <= width / 4))
    label = f"{length / 1e3:g} km" if length >= 1e3 else f"{length:g} m"
    start, under = 1 - length / width, shifted(ax, ax.transAxes, 0, -0.11)
    bar: dict[str, Any] = {"color": INK, "linewidth": 0.8, "marker": "|", "markersize": 3.5}
    ax.add_artist(Line2D([start, 1], [0, 0], transform=under, clip_on=False, **bar))
    ax.text(start - 0.02, 0, label, transform=under, size=7.5, ha="right", va="center_baseline")


def _north_arrow(ax: Axes, bearing: float) -> None:
    """Outside the frame's corner, where it hides nothing."""
    east, north = np.sin(np.radians(bearing)), np.cos(np.radians(bearing))
    corner: dict[str, Any] = {"xy": (1, 1), "xycoords": "axes fraction"}
    ax.annotate("N", xytext=(6, -7), textcoords="offset points", ha="center", size=7.5, **corner)
    arrow = Path([(0, 0), (-0.3, -1), (0, -0.75), (0.3, -1), (0, 0)], closed=True)
    turned = Path(arrow.vertices @ np.array([[north, -east], [east, north]]), arrow.codes)
    beside = shifted(ax, ax.transAxes, 6 / 72, -9 / 72)
    style: dict[str, Any] = {"markersize": 20, "color": INK, "markeredgewidth": 0}
    ax.add_artist(Line2D([1], [1], marker=turned, transform=beside, clip_on=False, **style))


def place(ax: Axes, right: float = 0.25, below: float = 0.0) -> float:
    """Make the map as large as fits, leaving inches for a key. Returns its height in inches.

    Matplotlib's own layout is slow on a map, and lets the labels of one with a key run off.
    """
    page_width, page_height = inches_of(ax)
    digits = max(len(f"{end:,.0f}") for end in ax.get_ylim())
    left, bottom = (0.05, below + 0.24) if is_narrow(ax) else (0.36 + 0.062 * digits, below + 0.42)
    top = 0.26 if ax.get_title("left") else 0.06
    room = (page_width - left - right, page_height - bottom - top)
    height = max(min(room[1], room[0] * ax.get_data_ratio()), 0.3)
    width = height / ax.get_data_ratio()
    x, y = left + (room[0] - width) / 2, page_height - top - height
    ax.set_position((x / page_width, y / page_height, width / page_width, height / page_height))
    if not is_narrow(ax):  # eastings are long, and need room between them
        ax.xaxis.set_major_locator(MaxNLocator(int(np.clip(width / 0.6, 2, 5)), steps=_STEPS))
    return float(height)
