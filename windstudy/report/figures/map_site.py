"""The site as a map's ground. Only where a tower may stand is tinted."""

from collections.abc import Iterable, Iterator, Sequence
from textwrap import fill
from typing import Any

import numpy as np
import shapely
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path
from shapely.geometry.base import BaseGeometry

from windstudy.report.colours import ACCENT, GREY, INK, RULE, tint
from windstudy.report.figures.style import brand, is_narrow, short
from windstudy.results.inputs import Polygon, Site, Zone
from windstudy.results.results import Results

_MOST_NAMED = 8
_MOST_GRID_LINES = 80
_FEW_DWELLINGS = 20
_FADED: dict[str, Any] = {"facecolor": ("white", 0.7), "linewidth": 0, "zorder": 0.9}


def draw_site(ax: Axes, results: Results, tinted: bool = True) -> list[Artist]:
    """Returns the legend's entries. On a shaded map a tint would pass for a deeper shade."""
    site = results.site
    boundary = [part for zone in site.boundary for part in zone.polygons]
    excluded = [part for zone in site.exclusions for part in zone.polygons]
    left = buildable(site)
    allowed = _polygons(left)
    barred = _polygons(shape_of(boundary).difference(left))
    setbacks = any(zone.with_setback for zone in (*site.boundary, *site.exclusions))
    tint_of_ground = (brand(), 0.12 if barred else 0.07)
    if not tinted:
        tint_of_ground = ("white", 0.0)
    soft = [part for zone in site.soft_ground for part in zone.with_setback or zone.polygons]
    dashed = {"edgecolor": GREY, "linestyle": (0, (3, 2))} if setbacks else {"linewidth": 0}
    layers: list[tuple[str, list[Polygon], dict[str, Any]]] = [
        ("", barred, _FADED),
        (
            "Left to build on" * bool(barred and (tinted or setbacks)),
            allowed,
            {"facecolor": tint_of_ground, "zorder": 1} | dashed,
        ),
        (
            "Site boundary",
            boundary,
            {"fill": False, "edgecolor": brand(0.2), "linewidth": 0.9, "zorder": 2.1},
        ),
        (
            "Soft ground",
            soft,
            {"fill": False, "edgecolor": tint(ACCENT, 0.2), "hatch": "----", "zorder": 1.8},
        ),
        (
            "Exclusion",
            excluded,
            {"facecolor": "white", "edgecolor": tint(GREY, 0.25), "hatch": "////", "zorder": 2},
        ),
    ]
    entries: list[Artist] = []
    for label, polygons, style in layers:
        if polygons:
            ax.add_artist(PathPatch(_outline(polygons), **style))
            entries += [Patch(label=label, **style)] * bool(label)
    entries += [*_draw_excluded_paths(ax, results), *_draw_dwellings(ax, results)]
    _draw_grid(ax, site)
    if site.roads:
        road: dict[str, Any] = {
            "color": tint(GREY, 0.2),
            "linewidth": 2.6 if len(site.roads) < 5 else 1,
        }
        ax.add_collection(LineCollection(site.roads, zorder=2.5, **road), False)
        entries.append(Line2D([], [], label="Existing road", **road))
    return entries


def _draw_excluded_paths(ax: Axes, results: Results) -> Iterator[Artist]:
    """An excluded line or point that is also a road or a dwelling is drawn as that."""
    site, homes = results.site, results.study.site.dwellings
    others = (*site.roads, *([home.point] for home in homes if home.point))
    drawn = {tuple(np.round(np.ravel(path), 3)) for path in others}
    paths = [z.path for z in site.exclusions if z.path and tuple(np.ravel(z.path)) not in drawn]
    mark: dict[str, Any] = {"color": GREY, "linewidth": 0.8, "markersize": 3.5, "mew": 0.8}
    if lines := [path for path in paths if len(path) > 1]:
        ax.add_collection(LineCollection(lines, colors=GREY, linewidths=0.8, zorder=2), False)
        yield Line2D([], [], ls="-", label="Excluded line", **mark)
    if points := [path[0] for path in paths if len(path) == 1]:
        crosses = Line2D(*np.array(points).T, marker="x", ls="", label="Excluded point", **mark)
        yield ax.add_artist(crosses)


def _draw_dwellings(ax: Axes, results: Results) -> Iterator[Artist]:
    if homes := [dwelling.point for dwelling in results.study.site.dwellings]:
        size = (3.5 if len(homes) <= _FEW_DWELLINGS else 2.4) * (0.6 if is_narrow(ax) else 1)
        style: dict[str, Any] = {"marker": "s", "ls": "", "mfc": "white", "mec": INK, "zorder": 4.2}
        squares = Line2D(*np.array(homes).T, ms=size, mew=size / 5, label="Dwelling", **style)
        yield ax.add_artist(squares)


def veil(ax: Axes, site: Site) -> None:
    """Fades a shaded map beyond the boundary, as within it wherever no tower may stand."""
    if site.boundary:
        (west, east), (south, north) = ax.get_xlim(), ax.get_ylim()
        whole = shape_of(part for zone in site.boundary for part in zone.polygons)
        if outside := _polygons(shapely.box(west, south, east, north).difference(whole)):
            ax.add_artist(PathPatch(_outline(outside), **_FADED))


def buildable(site: Site) -> BaseGeometry:
    """Inside the boundary and off the exclusions, with their setbacks."""
    inside, excluded = (
        shape_of(part for zone in zones for part in zone.with_setback or zone.polygons)
        for zones in (site.boundary, site.exclusions)
    )
    return inside.difference(excluded)


def shape_of(polygons: Iterable[Polygon]) -> BaseGeometry:
    return shapely.union_all([shapely.Polygon(p.outer, p.holes).buffer(0) for p in polygons])


def _polygons(shape: BaseGeometry) -> list[Polygon]:
    return [
        Polygon(
            outer=tuple(part.exterior.coords),
            holes=tuple(tuple(ring.coords) for ring in part.interiors),
        )
        for part in shapely.get_parts(shape)
        if part.area > 1
    ]


def _outline(polygons: Iterable[Polygon]) -> Path:
    """Holes must wind against their outer ring to be left unfilled."""

    def wound(ring: Sequence[tuple[float, float]], sense: int) -> Path:
        points = np.array([*ring, ring[0]])
        area = np.sum((points[1:, 0] - points[:-1, 0]) * (points[1:, 1] + points[:-1, 1]))
        return Path(points if area * sense >= 0 else points[::-1], closed=True)

    return Path.make_compound_path(
        *(wound(r, 1 if r is p.outer else -1) for p in polygons for r in (p.outer, *p.holes))
    )


def _draw_grid(ax: Axes, site: Site) -> None:
    xs, ys = site.grid_x, site.grid_y
    if xs and max(len(xs), len(ys)) <= _MOST_GRID_LINES:
        lines = [((x, ys[0]), (x, ys[-1])) for x in xs[1:-1]]
        lines += [((xs[0], y), (xs[-1], y)) for y in ys[1:-1]]
        ax.add_collection(LineCollection(lines, colors=RULE, linewidths=0.3, zorder=1.2), False)


def name_zones(ax: Axes, site: Site) -> None:
    zones: list[Zone] = [*site.exclusions, *site.soft_ground]
    zones += site.boundary if len(site.boundary) > 1 else ()
    if len(named := [zone for zone in zones if zone.name]) > _MOST_NAMED:
        return
    for zone in named:
        points = np.array(zone.polygons[0].outer if zone.polygons else zone.path)
        middle = (points.min(axis=0) + points.max(axis=0)) / 2
        across, up = ax.transLimits.transform(middle)
        sides = np.ptp(points, axis=0) / (np.ptp(ax.get_xlim()), np.ptp(ax.get_ylim()))
        roomy = bool(zone.polygons) and sides[1] > 0.06 and sides[0] > 0.12
        if zone.polygons and not roomy:  # beside it, or the name would hide it
            middle[1] = points[:, 1].min() if up > 0.85 else points[:, 1].max()
        ax.annotate(
            fill(short(zone.name or ""), 12),
            tuple(middle),
            xytext=(0, 0 if roomy else -5 if up > 0.85 else 5),
            textcoords="offset points",
            ha="left" if across < 0.1 else "right" if across > 0.9 else "center",
            va="center" if roomy else "top" if up > 0.85 else "bottom",
            size=7.5,
            bbox={"facecolor": "white", "linewidth": 0, "pad": 0.8},
            zorder=6,
        )
