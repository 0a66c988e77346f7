"""The sea bed and the cables, as layers of a map. Each returns its entries for the legend."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path

from windstudy.report.colours import ACCENT, INK
from windstudy.report.figures.style import brand, short
from windstudy.results.design import Design
from windstudy.results.results import Results


def draw_depths(ax: Axes, results: Results) -> list[Artist]:
    bands = results.offshore.depth_bands if results.offshore else ()
    entries: list[Artist] = []
    for band, lighter in zip(bands, np.linspace(0.97, 0.55, len(bands)), strict=True):
        rings = [ring for part in band.polygons for ring in (part.outer, *part.holes)]
        outline = Path.make_compound_path(*(Path(ring, closed=True) for ring in rings))
        colour = brand(lighter)
        ax.add_artist(PathPatch(outline, facecolor=colour, edgecolor="white", lw=0.25, zorder=0.5))
        depths = dict.fromkeys(f"{depth:g}" for depth in (band.shallowest, band.deepest))
        entries.append(Patch(facecolor=colour, label=f"{' to '.join(depths)} m deep"))
    return entries


def draw_cables(ax: Axes, design: Design) -> list[Artist]:
    """A cable that carries more is drawn thicker. The export cable may run off the map."""
    network = design.network
    if network is None:
        return []
    used = sorted(
        {s.cable for s in network.segments}, key=lambda i: (network.cables[i].capacity, i)
    )
    entries: list[Artist] = []
    for cable, width in zip(
        used, np.linspace(0.7, min(0.9 * len(used), 2.4), len(used)), strict=True
    ):
        paths = [segment.path for segment in network.segments if segment.cable == cable]
        ax.add_collection(LineCollection(paths, colors=ACCENT, linewidths=width, zorder=4), False)
        entries.append(
            Line2D([], [], color=ACCENT, lw=width, label=short(network.cables[cable].name))
        )
    if network.export:
        x, y = zip(network.substation, *network.export.bends, network.export.landfall, strict=True)
        export = Line2D(x, y, color=INK, lw=1.0, ls=(0, (5, 2)), zorder=4, label="Export cable")
        entries.append(ax.add_artist(export))
    east, north = network.substation
    substation = Line2D([east], [north], ls="", marker="s", ms=4.5, mfc="white", mec=INK, mew=1)
    substation.set(label="Substation", zorder=5.5)
    return [*entries, ax.add_artist(substation)]
