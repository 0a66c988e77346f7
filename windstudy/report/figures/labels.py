"""Labels for points that may lie on top of each other."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from windstudy.report.text import listed

_NEAR = (0.04, 0.07)  # shares of the axes within which labels would touch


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
