"""Noise contours, and the days and hours of shadow flicker."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from windstudy.report.colours import ACCENT, INK
from windstudy.report.figures.maps import draw_map
from windstudy.report.figures.style import brand, short
from windstudy.report.fonts import ems
from windstudy.results.permit import Dwelling, FlickerCalendar, NoiseMap
from windstudy.results.results import Results

_MOST_NAMED, _NAME_SIZE = 6, 7.5
_MONTH_STARTS = np.cumsum([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])


def draw_noise(ax: Axes, results: Results, design_index: int, noise: NoiseMap) -> None:
    """A contour every 5 dB, and a heavier one at the study's common limit."""
    wanted = results.study.constraints.noise
    limit = wanted.limit if wanted else None
    middle = 40.0 if limit is None else limit
    levels, grid = middle + np.arange(-10, 11, 5), np.array(noise.levels)
    levels = levels[(levels > grid.min()) & (levels < grid.max())]
    corners = np.array([(noise.x[0], noise.y[0]), (noise.x[-1], noise.y[-1])])
    key = [Line2D([], [], color=ACCENT, linewidth=0.6, label="Noise, dB(A)")]
    key += [Line2D([], [], color=ACCENT, linewidth=1.6, label=f"The limit, {middle:g}")] * (
        limit in levels
    )
    draw_map(ax, results, design_index, corners=corners, shading=key)
    if len(levels):
        widths = [1.6 if level == limit else 0.6 for level in levels]
        lines = ax.contour(
            noise.x,
            noise.y,
            grid,
            levels,
            colors=ACCENT,
            linewidths=widths,
            linestyles="-",
            zorder=4,
        )
        ax.clabel(lines, fmt="%g", fontsize=7)
    _name(ax, results.designs[design_index].dwellings)


def _name(ax: Axes, dwellings: Sequence[Dwelling]) -> None:
    """The loudest first, leaving out names that would run into each other."""
    taken: list[tuple[float, float, float]] = []  # left, right and height, in points
    for home in sorted(dwellings, key=lambda d: -(d.noise or 0)):
        across, up = ax.transLimits.transform((home.x, home.y))
        label = f"{short(home.name, 16)}: {home.noise or 0:.1f}"
        align, share = (
            ("left", 0) if across < 0.15 else ("right", 1) if across > 0.85 else ("center", 0.5)
        )
        east, north = ax.transData.transform((home.x, home.y)) * 72 / ax.figure.dpi
        width = _NAME_SIZE * ems(label)
        left, right = east - share * width, east + (1 - share) * width
        clear = all(left > b or right < a or abs(north - level) > 20 for a, b, level in taken)
        if clear and 0 < across < 1 and 0 < up < 1 and len(taken) < _MOST_NAMED:
            taken.append((left, right, north))
            ax.plot(home.x, home.y, "o", mec=INK, mfc="none", mew=0.7, ms=7, zorder=6.5)
            ax.annotate(
                label,
                (home.x, home.y),
                xytext=(0, -5 if up > 0.9 else 5),
                textcoords="offset points",
                ha=align,
                va="top" if up > 0.9 else "bottom",
                size=_NAME_SIZE,
                color=INK,
                bbox={"facecolor": ("white", 0.85), "linewidth": 0, "pad": 0.6},
                zorder=6,
            )


def draw_calendar(ax: Axes, calendar: FlickerCalendar, title: str) -> None:
    days, starts, lengths = np.array(calendar.spells).T
    ax.vlines(days + 0.5, starts / 60, (starts + lengths) / 60, color=brand(), linewidth=0.7)
    first, last = min(starts.min() // 180 * 3, 3), max(-(-(starts + lengths).max() // 180) * 3, 21)
    hours = range(first, last + 1, 3)
    ax.set(xlim=(0, _MONTH_STARTS[-1]), ylim=(first, last), ylabel="Local mean time")
    ax.set_yticks(hours, [f"{hour:02d}:00" for hour in hours])
    ax.set_xticks(_MONTH_STARTS, [""] * len(_MONTH_STARTS))
    middles = (_MONTH_STARTS[:-1] + _MONTH_STARTS[1:]) / 2
    ax.set_xticks(middles, list("JFMAMJJASOND"), minor=True)
    ax.tick_params(axis="x", which="minor", length=0, pad=5)
    ax.set_title(title)
