"""Everything that has a place: map files and the depth grid, brought onto the site's one map."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from windstudy.arrays import Floats
from windstudy.errors import Key, Mistake, StudyError
from windstudy.readers import projections
from windstudy.readers.maps import read_map
from windstudy.readers.maps.features import Layer, Wanted
from windstudy.readers.rasters import Raster, read_raster, reprojected
from windstudy.readers.text import refusal
from windstudy.spec.areas import SHAPES, Area, Road
from windstudy.spec.design import Fixed
from windstudy.spec.files import shapes
from windstudy.spec.files.frame import Frame, Patch, frame_of, is_near
from windstudy.spec.files.reading import Reading, refuse_idle_keys
from windstudy.spec.study import Study

Part = Area | Road | Fixed
_ZONES = ("site", "depth", "zones")
_DEPTH = ("site", "depth", "file")
_MARGIN = 2000  # m around the site, for the map and for a substation outside it
_PARTS = ("boundary", "exclusions", "soft_ground", "roads")


@dataclass(frozen=True)
class _Item:
    """An area, a road or a layout as the study gives it, with its file's content if it has one."""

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
    grid = _read_depth(study, reading)
    patches = [item.patch for item in items] + _lattice_centre(study)
    patches += [Patch(_DEPTH, grid.outline, grid.crs)] if grid else []
    frame = None
    with reading.at(*(("site", "crs") if study.site.crs or not patches else patches[0].key)):
        if not any(mistake.key[:2] == ("site", "boundary") for mistake in reading.mistakes):
            frame = frame_of(study.site.crs, patches, reading)
    if frame is None:
        # No file can be placed, and what rests on one must not be checked as if it had been.
        return study.with_loaded(unresolved=tuple(item.key for item in items if item.layer))
    site = _site_points(items, frame)
    placed: dict[Key, list[Part]] = {}
    for item in items:
        with reading.at(*item.key, "file"):
            placed[item.key] = _placed(item, frame, site, study, reading)
    depth = None
    with reading.at(*_DEPTH):
        depth = _on_site(grid, frame, site) if grid else None
    return _rebuilt(study, placed).with_loaded(crs=frame.crs, north=frame.north, depth=depth)


def _written(study: Study) -> Iterator[tuple[Key, Part]]:
    """What best tells where the site is comes first."""
    for part in _PARTS:
        for at, each in enumerate(getattr(study.site, part)):
            yield ("site", part, at), each
        if part == "boundary" and isinstance(study.design, Fixed):
            yield ("design",), study.design
    for at, zone in enumerate(study.site.depth.zones if study.site.depth else ()):
        yield (*_ZONES, at), zone
    for at, reference in enumerate(study.references):
        if isinstance(reference.design, Fixed):
            yield ("references", at, "design"), reference.design


def _items(study: Study, reading: Reading) -> Iterator[_Item]:
    for key, written in _written(study):
        with reading.at(*key, "file"):
            if written.file:
                yield _Item(key, written, _read(written, written.file, key, reading))
            else:
                refuse_idle_keys(written, ("select", "sheet", "crs"), key)
                yield _Item(key, written)


def _read(written: Part, file: str, key: Key, reading: Reading) -> Layer:
    if any(getattr(written, name, None) for name in (*SHAPES, "turbines")):
        raise StudyError(Mistake("there is both a file and coordinates here", "keep one"))
    wanted = Wanted("layout", written.select, written.sheet, written.crs)
    if isinstance(written, Road):
        wanted = replace(wanted, use="road")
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


def _lattice_centre(study: Study) -> list[Patch]:
    x, y = (getattr(study.design, name, None) for name in ("centre_x", "centre_y"))
    ends = [(x.values[end], y.values[end]) for end in (0, -1)] if x and y else []
    return [Patch(("design", "centre_x"), np.array(ends))] if ends else []


def _placed(
    item: _Item, frame: Frame, site: Floats | None, study: Study, reading: Reading
) -> list[Part]:
    written, layer = item.written, item.layer
    if layer is None:
        if frame.crs and site is not None and not is_near(item.patch.points, site):
            message = f"in {projections.title(frame.crs)} this is nowhere near the site"
            raise StudyError(
                Mistake(message, "give it in that system, or correct `site.crs`", item.key)
            )
        return [written]
    layer = _in_metres(layer, frame)
    if site is not None and not is_near(layer.points, site):
        fix = "give its coordinate system with `crs`, and check that x is east and y north"
        raise refusal(layer.path, "its shapes are nowhere near the site", fix)
    if site is not None and isinstance(written, Area):
        layer = shapes.near_site(layer, written, site)
    if not all(np.isfinite(ring).all() for feature in layer.features for ring in feature.rings):
        raise refusal(
            layer.path,
            "some of it is too far from the site to be mapped",
            "clip it, or use `select`",
        )
    reading.note(layer.path.name, layer.notes)
    if isinstance(written, Fixed):
        return [shapes.laid_out(written, layer, study.turbines, reading)]
    return list(shapes.drawn(written, layer))


def _in_metres(layer: Layer, frame: Frame) -> Layer:
    rings = [ring for feature in layer.features for ring in feature.rings]
    ends = np.cumsum([len(ring) for ring in rings])
    moved = iter(np.split(frame.metres(np.concatenate(rings), layer.crs), ends))
    features = (replace(f, rings=tuple(next(moved) for _ in f.rings)) for f in layer.features)
    return replace(layer, features=tuple(features), crs=frame.crs)


def _rebuilt(study: Study, placed: dict[Key, list[Part]]) -> Study:
    def expanded(key: Key, written: Sequence[Part]) -> tuple[Part, ...]:
        return tuple(
            part for at, each in enumerate(written) for part in placed.get((*key, at), [each])
        )

    site = study.site
    changes: dict[str, object] = {
        part: expanded(("site", part), written)
        for part in _PARTS
        if (written := getattr(site, part))
    }
    if site.depth and site.depth.zones:
        changes["depth"] = site.depth.model_copy(
            update={"zones": expanded(_ZONES, site.depth.zones)}
        )
    references = list(study.references)
    for at, reference in enumerate(references):
        for layout in placed.get(("references", at, "design"), ()):
            references[at] = reference.model_copy(update={"design": layout})
    design = placed.get(("design",), [study.design])[0]
    return study.model_copy(
        update={
            "site": site.model_copy(update=changes),
            "design": design,
            "references": tuple(references),
        }
    )


def _read_depth(study: Study, reading: Reading) -> Raster | None:
    depth = study.site.depth
    with reading.at(*_DEPTH):
        if depth and depth.file:
            grid = read_raster(reading.path(depth.file))
            if crs := depth.crs or grid.crs:
                projections.to_degrees(grid.outline.mean(axis=0, keepdims=True), crs)
            return replace(grid, crs=crs)
        if depth:
            refuse_idle_keys(depth, ("crs",), _DEPTH[:2])
    return None


def _on_site(grid: Raster, frame: Frame, site: Floats | None) -> Raster:
    """The part of the grid around the site's points, or all of it if there are none."""
    points = frame.metres(grid.outline, grid.crs) if site is None else site
    if np.isfinite(points).all():
        margin = 0 if site is None else _MARGIN
        box = (*(points.min(axis=0) - margin), *(points.max(axis=0) + margin))
        if grid.crs and frame.crs and projections.code(grid.crs) != frame.crs:
            grid = reprojected(grid, grid.crs, frame.crs, box)
        else:
            grid = grid.cropped(box)
        if is_near(grid.outline, points, 0) and np.isfinite(grid.values).any():
            return grid
    raise StudyError(
        Mistake("the grid has no values on the site", "check its `crs` and `site.crs`")
    )
