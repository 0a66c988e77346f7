"""The house style of figures, and helpers for drawing in it.

"C0" is the study's colour, "C1" the accent, "C2" a grey. Successive lines also differ in their
dashes, because a figure must be readable in grey: never tell things apart by colour alone.
"""

from collections.abc import Sequence
from functools import cache
from typing import Any, cast

import numpy as np
from matplotlib import font_manager
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, to_hex
from matplotlib.gridspec import SubplotSpec
from matplotlib.projections.polar import PolarAxes
from matplotlib.rcsetup import cycler
from matplotlib.ticker import MaxNLocator, ScalarFormatter
from matplotlib.transforms import Transform, offset_copy

from windstudy.report.colours import ACCENT, GREY, INK, PALE, RULE, tint
from windstudy.report.fonts import FACES, SANS, ems
from windstudy.wording import listed

MARKERS = ("o", "s", "^", "D", "v", "P", "X", "*")
_NEAR = (0.04, 0.07)  # shares of the axes within which labels would touch
_DASHES = ("-", (0, (5, 2)), (0, (1, 1.4)), (0, (6, 1.5, 1, 1.5)), (0, (2.5, 1.2)), (0, (9, 2)))


def settings(colour: str) -> dict[str, Any]:
    """Matplotlib's settings for a report in this colour."""
    _register_fonts()
    colours = [colour, ACCENT, GREY, tint(colour, 0.5), INK, tint(ACCENT, 0.4)]
    return {
        "axes.prop_cycle": cycler(color=colours, linestyle=_DASHES),
        "font.family": SANS,
        "font.size": 8.5,
        "text.color": INK,
        "text.parse_math": False,  # a $ in a name is a dollar
        "axes.titlesize": 9,
        "axes.titleweight": 600,
        "axes.titlelocation": "left",
        "axes.titley": 1.0,  # or matplotlib measures all the ticks to find it
        "axes.labelcolor": INK,
        "axes.edgecolor": GREY,
        "axes.linewidth": 0.6,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.axisbelow": True,
        "axes.grid": True,
        "axes.grid.axis": "y",
        "axes.formatter.useoffset": False,
        "axes.formatter.limits": (-6, 12),
        "grid.color": tint(RULE, 0.4),
        "grid.linewidth": 0.5,
        "lines.linewidth": 1.4,
        "lines.markersize": 4.5,
        "patch.linewidth": 0.6,
        "hatch.linewidth": 0.4,
        "legend.frameon": False,
        "legend.handlelength": 2.2,
        "legend.columnspacing": 1.4,
        "svg.fonttype": "none",
        "figure.constrained_layout.use": True,
        **{f"{axis}tick.color": GREY for axis in "xy"},
        **{f"{axis}tick.labelcolor": INK for axis in "xy"},
        **{f"{axis}tick.major.size": 2.5 for axis in "xy"},
        **{f"{axis}tick.major.width": 0.6 for axis in "xy"},
    }


@cache
def _register_fonts() -> None:
    for face in FACES:
        font_manager.fontManager.addfont(face.path)


def brand(lighter: float = 0.0) -> str:
    """The study's colour, or a tint of it."""
    return tint(to_hex("C0"), lighter)


def shades() -> LinearSegmentedColormap:
    """A colour map from pale to the study's colour, which keeps its order in grey."""
    return LinearSegmentedColormap.from_list("shades", [tint(PALE, 0.6), brand()])


def round_levels(low: float, high: float) -> Sequence[float]:
    """The edges of a colour bar's bands."""
    return list(MaxNLocator(7, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high))


def short(name: str, most: int = 28) -> str:
    """A user's name, cut in the middle to fit a figure. Tables give it in full."""
    name = " ".join(name.split())
    return name if len(name) <= most else f"{name[: most - 1 - most // 3]}…{name[-(most // 3) :]}"


def inches_of(ax: Axes) -> tuple[float, float]:
    """The panel's width and height."""
    return ax.figure.bbox.width / ax.figure.dpi, ax.figure.bbox.height / ax.figure.dpi


def shifted(ax: Axes, base: Transform, right: float, up: float) -> Transform:
    """`base`, moved by so many inches."""
    return offset_copy(base, ax.figure.figure, right, up)


def is_narrow(ax: Axes) -> bool:
    """Whether this is a panel beside others, or a figure drawn for a phone."""
    return inches_of(ax)[0] < 5


def legend(ax: Axes, handles: Sequence[Artist] | None = None) -> None:
    """A legend under the figure, where it covers nothing, in as many columns as fit."""
    entries = list(ax.get_legend_handles_labels()[0] if handles is None else handles)
    if entries:
        labels = [str(entry.get_label()) for entry in entries]
        columns = legend_columns(ax, entries)
        ax.figure.legend(entries, labels, loc="outside lower center", ncols=columns)


def legend_columns(ax: Axes, entries: Sequence[Artist]) -> int:
    entry_inches = 0.5 + 8.5 / 72 * max(ems(str(entry.get_label())) for entry in entries)
    fit = max(1, int((inches_of(ax)[0] + 0.1) / entry_inches))
    lines = -(-len(entries) // fit)
    return -(-len(entries) // lines)


def compass(ax: Axes) -> PolarAxes:
    """Swap the axes for polar ones with north up and angles, in radians, running clockwise."""
    figure, place = ax.figure, ax.get_subplotspec()
    ax.remove()
    polar = cast(PolarAxes, figure.add_subplot(cast(SubplotSpec, place), projection="polar"))
    polar.set_theta_zero_location("N")
    polar.set_theta_direction(-1)
    polar.set_xticks(np.radians([0, 90, 180, 270]), ["N", "E", "S", "W"])
    polar.tick_params(axis="x", pad=-3)
    polar.tick_params(axis="y", labelsize=7.5, labelcolor=GREY)
    polar.grid(True, axis="both")
    polar.spines["polar"].set_color(RULE)
    return polar


class Grouped(ScalarFormatter):
    """Tick labels with thousands set apart, as in the tables. Years are left as they are."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        label = super().__call__(x, pos)
        low, high = sorted(self.axis.get_view_interval()) if self.axis else (0, 0)
        if abs(x) < 1000 or "e" in label or 1900 < low <= high < 2100:
            return label
        return self.fix_minus(f"{x:,.{len(label.partition('.')[2])}f}")


def label_points(ax: Axes, points: Sequence[tuple[str, tuple[float, float]]]) -> None:
    """Close points share one label, above the highest of them and in order from the left."""
    ax.autoscale_view()
    spans = np.array([np.ptp(ax.get_xlim()), np.ptp(ax.get_ylim())])
    clusters: list[tuple[tuple[float, float], list[tuple[float, str]]]] = []
    for name, place in sorted(points, key=lambda point: -point[1][1]):
        near = (c for c in clusters if np.all(np.abs(np.subtract(c[0], place)) < spans * _NEAR))
        if cluster := next(near, None):
            cluster[1].append((place[0], name))
        else:
            clusters.append((place, [(place[0], name)]))
    for place, names in clusters:
        text = listed((name for _, name in sorted(names)), 8).replace(" and ", ", ")
        ax.annotate(text, place, (0, 6), textcoords="offset points", ha="center", weight=600)
