"""Wind roses."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import Circle
from matplotlib.ticker import MaxNLocator

from windstudy.arrays import Floats
from windstudy.report.colours import GREY, RULE


def is_even(frequencies: Sequence[float]) -> bool:
    """Such a rose says nothing."""
    return max(frequencies) - min(frequencies) < 1e-9


def draw_rose(ax: Axes, frequencies: Sequence[float], title: str = "", top: float = 0.0) -> None:
    """Equal sectors, the first centred on north. Roses with one `top` share their scale.

    It is drawn on plain axes, which take a fifth of the time of polar ones.
    """
    shares = 100 * np.asarray(frequencies)
    rings = MaxNLocator(3, steps=[1, 2, 2.5, 5, 10]).tick_values(0, max(shares.max(), 100 * top))[
        1:
    ]
    rim, width = rings[-1], 2 * np.pi / len(shares)
    centres = width * np.arange(len(shares), dtype=float)
    arcs = centres[:, None] + min(width, np.pi / 4) * np.linspace(-0.46, 0.46, 7)
    petals = [
        [(0, 0), *zip(share * np.sin(arc), share * np.cos(arc), strict=True)]
        for share, arc in zip(shares, arcs, strict=True)
        if share > 0
    ]
    ax.plot([-rim, rim, np.nan, 0, 0], [0, 0, np.nan, -rim, rim], color=RULE, lw=0.4, zorder=0)
    ax.add_collection(PolyCollection(petals, facecolors="C0", linewidths=0, zorder=2))
    quiet, petal = _quietest_diagonal(centres, shares)
    for ring in rings:
        ax.add_patch(Circle((0, 0), ring, fill=False, edgecolor=RULE, linewidth=0.5, zorder=1))
        if ring < min(petal + 0.08 * rim, rim):
            continue  # its label would cut into a petal
        label = f"{ring:g} %" if ring == rim else f"{ring:g}"
        place = (ring * np.sin(quiet), ring * np.cos(quiet))
        backing = {"facecolor": "white", "linewidth": 0, "pad": 0.5}
        ax.text(*place, label, size=7, color=GREY, ha="center", va="center", bbox=backing)
    for name, (x, y) in zip("NESW", ((0, 1), (1, 0), (0, -1), (-1, 0)), strict=True):
        ax.text(1.13 * rim * x, 1.13 * rim * y, name, ha="center", va="center_baseline")
    ax.set(xlim=(-1.24 * rim, 1.24 * rim), ylim=(-1.24 * rim, 1.24 * rim), aspect="equal")
    ax.set_axis_off()
    ax.set_title(title, loc="center", size=8.5)


def _quietest_diagonal(centres: Floats, shares: Floats) -> tuple[float, float]:
    """Its angle, and the longest petal near it."""
    diagonals = np.radians([45, 135, 225, 315])
    near = np.cos(diagonals[:, None] - centres) > 0.85
    longest = (near * shares).max(axis=1)
    return float(diagonals[longest.argmin()]), float(longest.min())
