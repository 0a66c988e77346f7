"""Maps of the site and of a layout: north-up, to scale and readable in grey."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import BoundaryNorm
from matplotlib.lines import Line2D
from matplotlib.transforms import ScaledTranslation, Transform

from windstudy.arrays import Floats
from windstudy.report.colours import ACCENT, INK
from windstudy.report.figures.map_frame import extent, frame, place
from windstudy.report.figures.map_site import draw_site, name_zones, veil
from windstudy.report.figures.map_surfaces import (
    draw_deficits,
    draw_neighbours,
    draw_terrain,
)
from windstudy.report.figures.offshore import draw_cables, draw_depths
from windstudy.report.figures.roses import draw_rose, is_even
from windstudy.report.figures.style import (
    MARKERS,
    brand,
    inches_of,
    is_narrow,
    legend_columns,
    round_levels,
    shades,
    shifted,
    short,
)
from windstudy.report.fonts import ems
from windstudy.report.naming import machines, turbine_names, wake_share
from windstudy.report.units import GIVEN_METRES
from windstudy.results.design import Design
from windstudy.results.energy import WakeField
from windstudy.results.results import Results

_MOST_NUMBERED = 200
FEW_TURBINES = 36  # the first page numbers no more
_MOST_NAMED = 8
_LETTERS = 10  # of a turbine's name


def map_height(
    results: Results, designs: Iterable[int], per_row: int = 1, whole_site: bool = True
) -> float:
    """A panel's height in inches that suits the site's shape."""
    low, high = extent(results, designs, whole_site)
    shape = float((high - low)[1] / (high - low)[0])
    if not results.site.boundary and all(len(d.turbines or ()) < 2 for d in results.designs):
        return 2.2  # a lone dot
    if per_row == 1:
        return wide_map_height(shape)
    return float(min(shape, 1.15) * (6.7 / per_row - 0.3) + 0.8)


def wide_map_height(shape: float) -> float:
    """In inches, for a map across the page whose height is `shape` times its width."""
    return min(4.3 * shape + 0.5, 4.6)


def draw_map(
    ax: Axes,
    results: Results,
    design_index: int | None,
    title: str = "",
    among: Iterable[int] = (),
    whole_site: bool = True,
    corners: Floats | None = None,
    shading: Sequence[Artist] = (),
) -> float:
    """The site, with a design if one is given. Maps `among` the same designs share their scale.

    The site lies at zorder 0.8 to 3, and the turbines at 5. Returns the map's height in inches.
    `corners` set its extent. `shading` is the key to a surface that the caller draws, which takes
    the place of the terrain, the depths and the design's roads and cables.
    """
    shown = [] if design_index is None else [design_index]
    terrain = [] if shading else draw_terrain(ax, results, with_lines=design_index is None)
    surfaces = shading or [*draw_depths(ax, results), *terrain]
    ground = [*draw_site(ax, results, tinted=not surfaces), *surfaces]
    entries: list[Artist] = []
    for design in (results.designs[index] for index in shown):
        entries = list(_draw_turbines(ax, results, design))
        if not shading:
            entries += [*_draw_new_roads(ax, design), *draw_cables(ax, design)]
    frame(ax, results, [*shown, *among], title, whole_site)
    if corners is not None:
        ax.set(xlim=corners[:, 0], ylim=corners[:, 1])
    entries += draw_neighbours(ax, results)
    if terrain:
        veil(ax, results.site)
    if design_index is None:
        name_zones(ax, results.site)
    if title and is_narrow(ax):  # one of several, which leave the site's key to the large map
        entries, ground = [entry for entry in entries if entry.get_gid() == "turbines"], []
    height = _with_key(ax, [*entries, *ground])
    for index in shown:  # only now is the scale known
        most = 3 if shading else 4.5 if is_narrow(ax) else 6
        size = _marker_size(ax, results.designs[index], most)
        for dots in (line for line in ax.lines if line.get_gid() == "turbines"):
            dots.set(markersize=size, markeredgewidth=size / 9)
    return height


def _with_key(ax: Axes, entries: Sequence[Artist]) -> float:
    if not entries:
        return place(ax)
    if is_narrow(ax):
        under = shifted(ax, ax.transAxes, 0, -0.2)
        columns = legend_columns(ax, entries)
        ax.legend(
            handles=entries,
            loc="upper center",
            bbox_to_anchor=(0.5, 0),
            bbox_transform=under,
            ncols=columns,
            borderaxespad=0,
        )
        return place(ax, below=0.06 + 0.175 * -(-len(entries) // columns))
    beside = shifted(ax, ax.transAxes, 0.2, 0)
    key = ax.legend(handles=entries, loc="upper left", bbox_to_anchor=(1, 1), bbox_transform=beside)
    widest = max(ems(text.get_text()) for text in key.texts)
    return place(ax, right=max(1.65, 0.68 + widest * 8.5 / 72))


def draw_layout(ax: Axes, results: Results, design_index: int) -> None:
    """The first page's map. Where there is room, the wind rose that explains it stands beside."""
    tall = draw_map(ax, results, design_index)
    design, rose, key = results.designs[design_index], results.conditions.rose, ax.get_legend()
    if len(design.turbines or ()) <= FEW_TURBINES:
        _number(ax, design)
    if key and tall - 0.18 * len(key.texts) > 1.7 and not is_even(rose) and not is_narrow(ax):
        corner = _from_corner(ax)
        draw_rose(ax.inset_axes((0.25, 0, 1.35, 1.35), transform=corner), rose, "Wind from")


def draw_wake_map(ax: Axes, results: Results, design_index: int) -> None:
    """Each turbine, numbered and shaded by its wake loss."""
    design = results.designs[design_index]
    turbines = design.turbines or ()
    losses = [100 * wake_share(turbine) for turbine in turbines]
    draw_site(ax, results)
    frame(ax, results, [design_index], whole_site=False)
    tall = place(ax, right=0.85)
    dots = ax.scatter(
        [turbine.x for turbine in turbines],
        [turbine.y for turbine in turbines],
        c=losses,
        s=_marker_size(ax, design, most=8) ** 2,
        cmap=shades(),
        norm=BoundaryNorm(round_levels(min(losses), max(losses)), 256),
        edgecolors=INK,
        linewidths=0.4,
        zorder=5,
    )
    _number(ax, design)
    corner = _from_corner(ax)
    bar = ax.inset_axes((0.24, 0, 0.1, min(tall, 2.2)), transform=corner)
    ax.figure.colorbar(dots, bar, label="Wake loss (%)")


def field_height(field: WakeField) -> float:
    surface = field.deficits
    shape = (surface.north - surface.south) / (surface.east - surface.west)
    return float(np.clip(4.2 * shape + 0.5, 2.4, 4.0))


def draw_wake_field(ax: Axes, results: Results, field: WakeField) -> None:
    surface = field.deficits
    corners = np.array([(surface.west, surface.south), (surface.east, surface.north)])
    draw_map(ax, results, field.design, corners=corners, shading=draw_deficits(ax, surface))


def _from_corner(ax: Axes) -> Transform:
    """Inches from the map's lower right corner."""
    return ax.figure.dpi_scale_trans + ScaledTranslation(1, 0, ax.transAxes)  # type: ignore[arg-type]


def _draw_turbines(ax: Axes, results: Results, design: Design) -> Iterator[Artist]:
    """A type keeps its shape, and a hub height its shade, on every map of a report."""
    used = {kind for each in results.designs for kind in machines(each)}
    names = [t.name for t in results.turbine_types if any(t.name == name for name, _ in used)]
    kinds, turbines = machines(design), design.turbines or ()
    letters = 20 if inches_of(ax)[0] > 2 else 12
    for (name, height), count in kinds.most_common():
        heights = sorted((h or 0.0 for n, h in used if n == name), reverse=True)
        lighter = heights.index(height or 0.0) / max(len(heights) - 1, 1)
        own = [(t.x, t.y) for t in turbines if (t.type, t.hub_height) == (name, height)]
        label = f"{count} × {short(name, letters)}, {GIVEN_METRES.text(height)}"
        if len(used) == 1 and len(name) > letters:
            label = f"{count} turbine{'s' * (count > 1)}"
        (dots,) = ax.plot(
            *np.array(own).T,
            linestyle="",
            marker=MARKERS[names.index(name) % len(MARKERS)],
            gid="turbines",
            markerfacecolor=brand(lighter),
            markeredgecolor="C0",
            label=label,
            zorder=5,
        )
        if len(kinds) <= _MOST_NAMED:
            yield dots


def _on_paper(ax: Axes, design: Design) -> Floats:
    """The turbines' positions in points."""
    positions = [(turbine.x, turbine.y) for turbine in design.turbines or ()]
    return np.asarray(ax.transData.transform(positions) * 72 / ax.figure.dpi)


def _marker_size(ax: Axes, design: Design, most: float) -> float:
    """As large as leaves a gap between most neighbours."""
    x, y = _on_paper(ax, design).T
    apart = np.hypot(x - x[:, None], y - y[:, None])
    np.fill_diagonal(apart, np.inf)
    return float(np.clip(0.6 * np.median(apart.min(axis=1)), 1.5, most))


def _draw_new_roads(ax: Axes, design: Design) -> Iterator[Artist]:
    if design.roads:
        ax.add_collection(
            LineCollection(design.roads, colors=ACCENT, linewidths=1, zorder=3), False
        )
        yield Line2D([], [], color=ACCENT, linewidth=1, label="New road")


def _number(ax: Axes, design: Design) -> None:
    """By name or number. Labels that would run into a turbine or another label are left out."""
    points = _on_paper(ax, design)
    if len(points) > (FEW_TURBINES if is_narrow(ax) else _MOST_NUMBERED):
        return
    size = 7.5 if len(points) < 40 else 6.5
    taken = [(point, np.array([2.5, 2.5])) for point in points]  # centres and half sizes
    labels = (short(name, _LETTERS) for name in turbine_names(design))
    for turbine, point, label in zip(design.turbines or (), points, labels, strict=True):
        half = np.array([0.5 * size * ems(label), 0.36 * size])
        centres, halves = map(np.array, zip(*taken, strict=True))
        for corner in ((1, 1), (-1, 1), (1, -1), (-1, -1)):
            shift = np.add(half, (3.8, 1.6)) * corner
            if not (np.abs(centres - point - shift) < halves + half).all(axis=1).any():
                taken.append((point + shift, half + 0.7))
                beside = shifted(ax, ax.transData, shift[0] / 72, shift[1] / 72)
                style: dict[str, Any] = {"ha": "center", "va": "center_baseline", "zorder": 6}
                if len(points) <= FEW_TURBINES:  # a backing keeps lines out of the number
                    style["bbox"] = {"facecolor": ("white", 0.8), "linewidth": 0, "pad": 0.3}
                    style["zorder"] = 4.5
                ax.text(turbine.x, turbine.y, label, size=size, transform=beside, **style)
                break
