"""The one map, in true metres, onto which all of a study's coordinates are brought."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from windstudy.arrays import Floats
from windstudy.errors import Mistake, StudyError
from windstudy.readers import projections
from windstudy.readers.projections import DEGREES, MOST_DISTORTION
from windstudy.spec.files.reading import Patch, Reading

NEAR = 100_000  # m; coordinates in the wrong system land much further off than this
_OUTSIDE_ITS_AREA = 4  # degrees; countries stretch one zone over their neighbours
_CRS_KEY = ("site", "crs")


@dataclass(frozen=True)
class Frame:
    crs: str | None = None
    north: float = 0.0  # the grid bearing of true north, in degrees

    def metres(self, points: Floats, crs: str | None) -> Floats:
        """Points of some system on the site's map, to the millimetre if they had to be moved."""
        if crs is None or self.crs is None or crs == self.crs:
            return points
        return projections.transform(points, crs, self.crs).round(3)


def frame_of(stated: str | None, patches: Sequence[Patch], reading: Reading) -> Frame:
    """The site's map. The first patch is the one that best tells where the site is."""
    mapped = [patch for patch in patches if patch.crs]
    if stated is None and not mapped:
        return Frame()
    crs = _stated(stated) if stated else _default(mapped[0], patches)
    if not patches:
        return Frame(crs)
    anchor = patches[0]
    degrees = projections.to_degrees(anchor.points, anchor.crs or crs)
    place = projections.middle(degrees)
    _check_true_to_scale(crs, place, degrees, anchor, bool(stated))
    north = projections.fit(crs, place).north
    directions = "wind directions are turned to match"
    if any(patch.key == ("wind", "file") for patch in patches):
        directions = "the wind's file counts its sectors from the map's"
    reading.notes.append(
        f"Coordinates are metres in {projections.title(crs)}. True north lies {abs(north):.2f}° "
        f"{'east' if north > 0 else 'west'} of the map's north, and {directions}."
    )
    return Frame(crs, round(north, 6))


def is_near(points: Floats, site: Floats, reach: float = NEAR) -> bool:
    """Whether two bounding boxes come within `reach` of each other."""
    points = points[np.isfinite(points).all(axis=1)]
    if not len(points):
        return False
    gap = np.maximum(points.min(axis=0) - site.max(axis=0), site.min(axis=0) - points.max(axis=0))
    return bool(gap.max() <= reach)


def _stated(text: str) -> str:
    crs = projections.code(text)
    if not projections.is_metric(crs):
        raise StudyError(
            Mistake(
                f"{projections.title(crs)} is not a map in metres",
                "give the site's UTM zone or leave this out; a file's own system goes in its `crs`",
            )
        )
    return crs


def _default(mapped: Patch, patches: Sequence[Patch]) -> str:
    """The UTM zone, unless coordinates that name no system are plainly in that of a file."""
    source = mapped.crs or DEGREES
    place = projections.middle(projections.to_degrees(mapped.points, source))
    zone = projections.utm_zone(place)
    bare = next((patch for patch in patches if patch.crs is None), None)
    if bare is None:
        return zone
    own = [projections.code(p.crs) for p in patches if p.crs and projections.is_metric(p.crs)]
    for crs in dict.fromkeys([*own, zone]):
        to_scale = projections.fit(crs, place).distortion <= MOST_DISTORTION
        if to_scale and is_near(projections.transform(mapped.points, source, crs), bare.points):
            return crs
    raise StudyError(
        Mistake(
            f"these coordinates name no system, and in {projections.title(zone)}, the zone of the "
            "study's map files, they are nowhere near those",
            "say which system they are in: with `site.crs`, or with `crs` beside their file",
            bare.key,
        )
    )


def _check_true_to_scale(
    crs: str, place: Floats, degrees: Floats, anchor: Patch, stated: bool
) -> None:
    """Refuse a map on which the site's distances would be wrong."""
    name, zone = projections.title(crs), projections.utm_zone(place)
    where = f"longitude {place[0]:.2f}°, latitude {place[1]:.2f}°"
    if anchor.crs is None and not _is_meant_for(crs, place):
        message = f"in {name} the study's coordinates lie at {where}, where it is not used"
        raise StudyError(
            Mistake(message, "correct it, or leave it out for local coordinates", _CRS_KEY)
        )
    distortion = projections.fit(crs, place).distortion
    if stated and distortion > MOST_DISTORTION:
        amount = f"by {distortion:.1%}" if np.isfinite(distortion) else "beyond use"
        fix = f"use {zone}, the site's UTM zone; a file's own system goes in its `crs`"
        raise StudyError(Mistake(f"{name} distorts distances {amount} at {where}", fix, _CRS_KEY))
    ends = degrees[[*degrees.argmin(axis=0), *degrees.argmax(axis=0)]]
    span = np.ptp((degrees - place + 180) % 360 - 180, axis=0)
    if (
        span[1] > 4
        or max(projections.fit(crs, end).distortion for end in ends) > MOST_DISTORTION * 1.2
    ):
        raise StudyError(
            Mistake(
                f"the shapes span {span[0]:.1f}° by {span[1]:.1f}°, which no one map shows truly",
                "pick the site's own with `select`; if the numbers are not degrees, give `crs`",
                anchor.key,
            )
        )


def _is_meant_for(crs: str, place: Floats) -> bool:
    area = projections.system(crs).area_of_use
    if area is None:
        return True
    width = (area.east - area.west) % 360 or 360
    across = (place[0] - area.west + 3 * _OUTSIDE_ITS_AREA) % 360 <= width + 6 * _OUTSIDE_ITS_AREA
    return bool(
        across and area.south - _OUTSIDE_ITS_AREA <= place[1] <= area.north + _OUTSIDE_ITS_AREA
    )
