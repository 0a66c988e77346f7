"""Map files, grids and typed points, all brought onto the site's one map."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any, get_args

import numpy as np

from windstudy.arrays import Floats
from windstudy.errors import Key, Mistake, StudyError
from windstudy.readers import projections
from windstudy.readers.maps import read_map
from windstudy.readers.maps.features import Layer, Wanted, fits_degrees
from windstudy.readers.rasters import Raster
from windstudy.readers.text import refusal
from windstudy.spec.areas import SHAPES, Area, Dwelling, Road
from windstudy.spec.base import given_keys
from windstudy.spec.design import Fixed
from windstudy.spec.files import shapes
from windstudy.spec.files.frame import NEAR, Frame, frame_of, is_near
from windstudy.spec.files.layouts import laid_out
from windstudy.spec.files.rasters import GRID_KEYS, on_site, read_grid_file
from windstudy.spec.files.reading import Patch, Reading, refuse_idle_keys, replaced
from windstudy.spec.quantities import Point
from windstudy.spec.study import Study

Part = Area | Road | Dwelling | Fixed
_PARTS = ("boundary", "exclusions", "soft_ground", "roads", "dwellings")
_LONGEST_EXPORT = 500_000  # m to a landfall


@dataclass(frozen=True)
class _Item:
    """A part as the study gives it, with its file's content if it has one."""

    key: Key
    written: Part
    layer: Layer | None = None

    @property
    def patch(self) -> Patch:
        if self.layer:
            return Patch((*self.key, "file"), self.layer.points, self.layer.crs)
        return Patch(self.key, _written_points(self.written))


def with_site(study: Study, reading: Reading) -> Study:
    items = list(_items(study, reading))
    rasters = _rasters(study, reading)
    typed = list(_typed_points(study))
    on_the_site = [patch for patch in typed if patch.key[-1] != "landfall"]
    patches = [item.patch for item in items] + on_the_site + reading.patches
    patches += [Patch(key, grid.outline, grid.crs) for key, grid in rasters.values()]
    frame = None
    with reading.at(*(("site", "crs") if study.site.crs or not patches else patches[0].key)):
        if not any(mistake.key[:2] == ("site", "boundary") for mistake in reading.mistakes):
            frame = frame_of(study.site.crs, patches, reading)
    if frame is None:
        # No file can be placed, and what rests on one must not be checked as if it had been.
        unplaced = (item.key for item in items if item.layer)
        return study.with_loaded(unresolved=(*study.loaded.unresolved, *unplaced))
    site = _site_points(items, frame)
    placed: dict[Key, list[Part]] = {}
    for item in items:
        with reading.at(*item.key, "file"):
            placed[item.key] = _placed(item, frame, site, study, reading)
    centres = [patch.points for patch in typed if patch.key[0] == "design"]
    for patch in typed:
        with reading.at(*patch.key):
            if patch.key[0] not in ("design", "references"):
                _refuse_if_far(patch, frame, centres[0] if site is None and centres else site)
    grids = {}
    for name, (key, grid) in rasters.items():
        # A speed map must also reach the mast.
        also = [p.points for p in on_the_site if p.key[0] == key[0] == "wind"] or [np.empty((0, 2))]
        with reading.at(*key):
            grids[name] = on_site(grid, frame, site, np.vstack(also))
    return _rebuilt(study, placed).with_loaded(crs=frame.crs, north=frame.north, **grids)


def _rasters(study: Study, reading: Reading) -> dict[str, tuple[Key, Raster]]:
    for name in ("depth", "elevation"):
        given = getattr(study.site, name)
        with reading.at("site", name):
            if given and given.file:
                reading.rasters[name] = read_grid_file(given, ("site", name), reading)
            elif given:
                refuse_idle_keys(given, GRID_KEYS, ("site", name))
    return {name: found for name, found in reading.rasters.items() if found}


def _designs(study: Study) -> Iterator[tuple[Key, object]]:
    yield ("design",), study.design
    for section in ("references", "neighbours"):
        for at, each in enumerate(getattr(study, section)):
            yield (section, at, "design"), each.design


def _written(study: Study) -> Iterator[tuple[Key, Part]]:
    """What best tells where the site is comes first."""
    for part in _PARTS:
        for at, each in enumerate(getattr(study.site, part)):
            yield ("site", part, at), each
        if part == "boundary" and isinstance(study.design, Fixed):
            yield ("design",), study.design
    for at, zone in enumerate(study.site.depth.zones if study.site.depth else ()):
        yield ("site", "depth", "zones", at), zone
    for key, design in _designs(study):
        if isinstance(design, Fixed) and design is not study.design:
            yield key, design


def _items(study: Study, reading: Reading) -> Iterator[_Item]:
    for key, written in _written(study):
        with reading.at(*key, "file"):
            if written.file:
                yield _Item(key, written, _read(written, written.file, key, reading))
            else:
                refuse_idle_keys(written, ("select", "sheet", "crs", "columns"), key)
                yield _Item(key, written)


def _read(written: Part, file: str, key: Key, reading: Reading) -> Layer:
    if any(getattr(written, name, None) for name in (*SHAPES, "turbines")):
        raise StudyError(Mistake("there is both a file and coordinates here", "keep one"))
    wanted = Wanted("layout", written.select, written.sheet, written.crs)
    if written.columns:
        wanted = replace(wanted, columns=written.columns.model_dump(exclude_none=True))
    if isinstance(written, Road):
        wanted = replace(wanted, use="road")
    elif isinstance(written, Dwelling):
        wanted = replace(wanted, use="dwelling")
    elif isinstance(written, Area):
        wanted = replace(wanted, use="area", setback=written.setback.amount > 0)
    if key[:2] == ("site", "boundary"):
        wanted = replace(wanted, use="boundary")
    layer = read_map(reading.path(file), wanted)
    if layer.crs:
        projections.to_degrees(layer.points, layer.crs)  # a wrong system is this file's fault
    return layer


def _written_points(written: Part) -> Floats:
    if isinstance(written, Fixed):
        return np.array([(position.x, position.y) for position in written.turbines])
    if isinstance(written, Road):
        return np.array(written.line)
    if isinstance(written, Dwelling):
        return np.array([written.point])
    centre = written.circle.centre if written.circle else None
    points = np.reshape(
        written.polygon or written.line or written.rectangle or written.point or centre or (),
        (-1, 2),
    )
    radius = written.circle.radius if written.circle else 0
    return np.concatenate([points - radius, points + radius])


def _site_points(items: list[_Item], frame: Frame) -> Floats | None:
    """Two corners of the box around the boundary, or failing that around the given layout."""
    for key in (("site", "boundary"), ("design",)):
        if patches := [item.patch for item in items if item.key[:2] == key]:
            points = np.concatenate([frame.metres(patch.points, patch.crs) for patch in patches])
            return np.array([points.min(axis=0), points.max(axis=0)])
    return None


def _typed_points(study: Study) -> Iterator[Patch]:
    """The centres of lattices, and every point outside `site`, such as a mast or a landfall."""
    for key, design in _designs(study):
        x, y = (getattr(design, name, None) for name in ("centre_x", "centre_y"))
        if x and y:
            ends = [(x.values[end], y.values[end]) for end in (0, -1)]
            yield Patch((*key, "centre_x"), np.array(ends))
    for key, part, name in given_keys(study):
        kind, value = type(part).model_fields[name].annotation, getattr(part, name)
        if key[0] != "site" and value and Point in (kind, *get_args(kind)):
            yield Patch(key, np.array([value]))


def _refuse_if_far(patch: Patch, frame: Frame, site: Floats | None) -> None:
    reach = _LONGEST_EXPORT if patch.key[-1] == "landfall" else NEAR
    if site is None or is_near(patch.points, site, reach):
        return
    where = f"in {projections.title(frame.crs)} " if frame.crs else ""
    fix = "give it in the site's own metres, as [east, north]"
    fix += ", or correct `site.crs`" * bool(frame.crs)
    readings = [("it is [north, east]", patch.points[:, ::-1])]
    for words, points in (
        ("longitude, latitude", patch.points),
        ("latitude, longitude", readings[0][1]),
    ):
        if frame.crs and fits_degrees(points):
            readings.append((f"it is {words}", frame.metres(points, projections.DEGREES)))
    for words, points in readings if len(np.unique(patch.points, axis=0)) == 1 else ():
        if is_near(points, site, reach):
            fix = f"if {words}, write [{points[0, 0]:.0f}, {points[0, 1]:.0f}]"
    raise StudyError(Mistake(f"{where}this is nowhere near the site", fix, patch.key))


def _placed(
    item: _Item, frame: Frame, site: Floats | None, study: Study, reading: Reading
) -> list[Part]:
    written, layer = item.written, item.layer
    if layer is None:
        # In local metres a layout's own energy is right wherever it stands.
        if frame.crs or item.key[0] not in ("design", "references"):
            _refuse_if_far(item.patch, frame, site)
        return [written]
    given, layer = layer, _in_metres(layer, frame)
    if site is not None and not is_near(layer.points, site):
        fix = "give its coordinate system with `crs`, and check that x is east and y north"
        raise refusal(layer.path, "its shapes are nowhere near the site", fix)
    if site is not None and isinstance(written, Area | Dwelling):
        layer = shapes.near_site(layer, given, written, frame, site)
    if not all(np.isfinite(ring).all() for feature in layer.features for ring in feature.rings):
        raise refusal(
            layer.path,
            "some of it is too far from the site to be mapped",
            "clip it, or use `select`",
        )
    reading.note(layer.path.name, layer.notes)
    reading.warn(layer.path.name, layer.warnings)
    if isinstance(written, Fixed):
        own = item.key[0] != "neighbours"
        types = study.turbines if own else (study.neighbours[int(item.key[1])].turbine,)
        return [laid_out(written, layer, types, reading, own=own)]
    if isinstance(written, Dwelling):
        return list(shapes.dwellings(written, layer))
    return list(shapes.drawn(written, layer))


def _in_metres(layer: Layer, frame: Frame) -> Layer:
    rings = [ring for feature in layer.features for ring in feature.rings]
    ends = np.cumsum([len(ring) for ring in rings])
    moved = iter(np.split(frame.metres(np.concatenate(rings), layer.crs), ends))
    features = (replace(f, rings=tuple(next(moved) for _ in f.rings)) for f in layer.features)
    return replace(layer, features=tuple(features), crs=frame.crs)


def _step(whole: Any, step: str | int) -> Any:
    return whole[step] if isinstance(step, int) else getattr(whole, step)


def _rebuilt(study: Study, placed: dict[Key, list[Part]]) -> Study:
    """The study with each part in the place of what was written. A file may give many."""
    for key in dict.fromkeys(key[:-1] if isinstance(key[-1], int) else key for key in placed):
        if key in placed:
            study = replaced(study, key, placed[key][0])
            continue
        written: Any = reduce(_step, key, study)
        parts = [part for at, each in enumerate(written) for part in placed.get((*key, at), [each])]
        study = replaced(study, key, tuple(parts))
    dwellings = tuple(
        each if each.name else each.model_copy(update={"name": f"Dwelling {number}"})
        for number, each in enumerate(study.site.dwellings, start=1)
    )
    return replaced(study, ("site", "dwellings"), dwellings) if dwellings else study
