"""A layout's distances to the site's edges and between towers, as they are reported and checked.

No search calls these.
"""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from windstudy.arrays import Floats
from windstudy.constraints.base import Limit
from windstudy.constraints.surroundings import spacing_direction
from windstudy.farm.layout import Layout
from windstudy.spec.constraints import EllipticalSpacing
from windstudy.spec.seabed import depth_limit
from windstudy.spec.study import Study

if TYPE_CHECKING:
    from windstudy.farm.site import Ground

INSIDE, CLEAR = "Inside the boundary", "Clear of exclusions"


def ground_limits(study: Study, ground: "Ground", layout: Layout) -> Iterator[Limit]:
    x, y = layout.x, layout.y
    if ground.boundary:
        yield Limit(INSIDE, "m", float(ground.boundary_margin(x, y).min()), 0)
    if ground.exclusions:
        yield Limit(CLEAR, "m", float(ground.exclusion_margin(x, y).min()), 0)
    if study.site.depth is not None:
        depths = ground.seabed.depths(x, y)
        if (deepest := depth_limit(study)) and np.isfinite(depths).any():
            yield Limit("Water depth", "m", float(np.nanmax(depths)), most=deepest)
        if dry := int(np.count_nonzero(~(depths > 0))):
            yield Limit("Turbines on land or at an unknown depth", "count", dry, most=0)


def room_for_rotors(ground: "Ground", x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """Metres from each tower to the boundary, and to the nearest exclusion, both as drawn."""
    import shapely

    inside = [zone.inset(x, y) for zone in ground.boundary] or [np.full(len(x), np.inf)]
    if len(ground.boundary) > 1:  # a rotor may span two parcels that adjoin
        whole = shapely.union_all([zone.outline(0) for zone in ground.boundary])
        to_edge = shapely.distance(whole.boundary, shapely.points(x, y))
        inside.append(np.where(shapely.intersects_xy(whole, x, y), to_edge, -np.inf))
    clear = [np.full(len(x), np.inf), *(-zone.inset(x, y) for zone in ground.exclusions)]
    return np.max(inside, axis=0), np.min(clear, axis=0)


def tightest_pair(
    study: Study, name: str, dx: Floats, dy: Floats, diameters: Floats
) -> Iterator[Limit]:
    """Of pairs of towers with their larger rotors: its distance, and the least in its bearing."""
    spacing = getattr(study.design, "min_spacing", None)
    if spacing is None or not len(dx):
        return
    if isinstance(spacing, EllipticalSpacing):
        a, b = (np.array([s.metres(d) for d in diameters]) for s in (spacing.along, spacing.across))
        turn = np.arctan2(dx, dy) - np.radians(spacing_direction(study) + study.loaded.north)
        name += ", by the ellipse in the tightest pair's bearing"
        needed = a * b / np.hypot(b * np.cos(turn), a * np.sin(turn))
    else:
        needed = spacing.amount * (diameters if spacing.in_diameters else np.ones(len(dx)))
    apart = np.hypot(dx, dy)
    tightest = np.argmin(apart - needed)
    yield Limit(name, "m", float(apart[tightest]), least=float(needed[tightest]))


def spacing_limits(study: Study, layout: Layout) -> Iterator[Limit]:
    one, other = np.triu_indices(len(layout), 1)
    rotors = np.array([turbine.diameter or 0.0 for turbine in study.turbines])[layout.types]
    dx, dy = layout.x[one] - layout.x[other], layout.y[one] - layout.y[other]
    return tightest_pair(study, "Spacing", dx, dy, np.maximum(rotors[one], rotors[other]))
