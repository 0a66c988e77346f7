"""What every map file is reduced to: named points, lines and polygons, made sound for their use."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path
from typing import Literal

import numpy as np

from windstudy.arrays import Floats
from windstudy.readers.headings import squash
from windstudy.readers.text import label, matches, quoted, refusal, refuse_past, some_of

Kind = Literal["point", "line", "polygon"]
_MOST_FEATURES = 100_000
_MOST_VERTICES = 1_000_000
_NAME_KEYS = ("name", "title", "label", "id")
_KINDS = {
    "boundary": ("polygon",),
    "area": ("polygon", "line", "point"),
    "road": ("line",),
    "layout": ("point",),
    "dwelling": ("point",),
}
_DRAWN_VERTICES = 10  # an outline with fewer is taken to be typed, and not drawn
_LEAST_VERTICES = {"point": 1, "line": 2, "polygon": 3}


@dataclass(frozen=True)
class Feature:
    """One simple shape. A feature of several parts becomes several, with one name."""

    kind: Kind
    rings: tuple[Floats, ...]  # [vertex, x|y]; a polygon's outline and then its holes
    name: str = ""
    attributes: Mapping[str, str] = field(default_factory=dict)  # by squashed key

    @property
    def label(self) -> str:
        return quoted(self.name) if self.name else f"a {self.kind}"


@dataclass(frozen=True)
class Layer:
    path: Path
    features: tuple[Feature, ...]
    crs: str | None = None  # None where the file does not say
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def points(self) -> Floats:
        return np.concatenate([feature.rings[0] for feature in self.features])


@dataclass(frozen=True)
class Wanted:
    """What the study asks of a map file. A table of points needs it, to know what they draw."""

    use: Literal["boundary", "area", "road", "layout", "dwelling"]
    select: Sequence[str] = ()
    sheet: str | None = None
    crs: str | None = None
    setback: bool = False
    columns: Mapping[str, str] | None = None


def gathered(path: Path, features: Iterable[Feature]) -> tuple[Feature, ...]:
    """The features, refused as soon as they are too many."""
    found = tuple(islice(features, _MOST_FEATURES + 1))
    refuse_past(path, len(found), _MOST_FEATURES, "shapes", "clip the file to the site")
    return found


def refuse_vertices(path: Path, count: int) -> None:
    fix = "clip the file to the site, or simplify its shapes"
    refuse_past(path, count, _MOST_VERTICES, "vertices", fix)


def attributes_of(pairs: Mapping[str, object]) -> dict[str, str]:
    """The attributes that are text or numbers, by squashed key."""
    plain = ((key, value) for key, value in pairs.items() if isinstance(value, str | int | float))
    return {squash(key): label(value) for key, value in plain}


def name_among(attributes: Mapping[str, str]) -> str:
    """The attribute that best serves as a name."""
    keys = [key for key in attributes if attributes[key]]
    named = [key for key in _NAME_KEYS[:1] if key in keys] + [key for key in keys if "name" in key]
    named += [key for key in _NAME_KEYS if key in keys]
    named += [key for key in keys if any(map(str.isalpha, attributes[key]))]
    return attributes[named[0]] if named else ""


def renamed(layer: Layer, columns: Mapping[str, str]) -> Layer:
    """With the attributes that `columns` names under their usual keys."""
    known = list(dict.fromkeys(key for each in layer.features for key in each.attributes))
    for name, text in columns.items():
        if squash(text) not in known:
            fix = f"in `columns`, give `{name}` one of {some_of(known, text)}"
            raise refusal(
                layer.path,
                f"there is no attribute {quoted(text)}",
                fix if known else "remove `columns`",
            )
    features = []
    for each in layer.features:
        own = {squash(key): each.attributes.get(squash(text), "") for key, text in columns.items()}
        attributes = {**each.attributes, **own}
        features.append(replace(each, name=own.get("name", each.name), attributes=attributes))
    return replace(layer, features=tuple(features))


def selected(layer: Layer, patterns: Sequence[str]) -> Layer:
    """The features that some pattern fits: by name, or failing that by any other attribute."""
    keep: set[int] = set()
    features = list(enumerate(layer.features))
    for pattern in patterns:
        found = [at for at, each in features if matches(each.name, pattern)] or [
            at
            for at, each in features
            if any(matches(value, pattern) for value in each.attributes.values())
        ]
        if not found:
            names = some_of([each.name for _, each in features], pattern)
            fix = f"`select` among {names}" if names else "remove `select`: nothing has a name"
            texts = (
                text for _, each in features for text in (each.name, *each.attributes.values())
            )
            if whole := next((text for text in texts if matches(text, f"*{pattern}*")), None):
                fix = f'it is only a part of {quoted(whole)}: write `select: "*{pattern}*"`'
            raise refusal(layer.path, f"no feature's name matches {quoted(pattern)}", fix)
        keep.update(found)
    kept = tuple(each for at, each in features if at in keep or not patterns)
    return replace(layer, features=kept)


def is_closed(ring: Floats) -> bool:
    return len(ring) > 3 and bool((ring[0] == ring[-1]).all())


def fits_degrees(points: Floats) -> bool:
    return bool((np.abs(points) <= (360, 90)).all())


def fitted(layer: Layer, wanted: Wanted) -> Layer:
    """The features that serve the use. The others are left out with a note."""
    features = [each for feature in layer.features for each in _as_used(feature, wanted)]
    if wanted.use == "layout":  # an exported design has its site and its substation too
        features = [f for f in features if f.attributes.get("kind") == "turbine"] or features
    kinds = _KINDS[wanted.use]
    unfit = Counter(feature.kind for feature in features if feature.kind not in kinds)
    listed = " and ".join(f"{count} {kind}{'s' * (count > 1)}" for kind, count in unfit.items())
    if unfit.total() == len(features):
        message = f"a {wanted.use} needs {kinds[0]}s, and here are only {listed}"
        fix = "check `select`; a line must end where it starts to enclose an area"
        raise refusal(layer.path, message, fix)
    notes = [f"{listed} left out, as a {wanted.use} is made of {kinds[0]}s"] if unfit else []
    if wanted.use == "dwelling" and any(each.kind == "polygon" for each in layer.features):
        notes.append("a building's outline stands for one dwelling at its middle")
    crossed: list[str] = []
    sound = [
        part for each in features if each.kind in kinds for part in _sound(layer, each, crossed)
    ]
    names = list(dict.fromkeys(each.name for each in sound))
    if wanted.use == "boundary" and not wanted.select and len(names) > 1:
        notes.append(f"with no `select`, all its polygons make the boundary: {some_of(names)}")
    if crossed:
        notes.append(
            f"outlines that cross themselves count as all they enclose: {some_of(crossed)}"
        )
    return replace(layer, features=tuple(sound), notes=(*layer.notes, *notes))


def _as_used(feature: Feature, wanted: Wanted) -> Iterator[Feature]:
    outline = feature.rings[0]
    if wanted.use == "dwelling" and (feature.kind == "polygon" or is_closed(outline)):
        middle = (outline.min(axis=0) + outline.max(axis=0)) / 2
        yield replace(feature, kind="point", rings=(middle[None],))
    elif wanted.use == "road" and feature.kind == "polygon":  # a road drawn by its edges
        for ring in feature.rings:
            yield replace(feature, kind="line", rings=(np.vstack([ring, ring[:1]]),))
    elif (
        feature.kind == "line"
        and is_closed(feature.rings[0])
        and wanted.use != "road"
        and (wanted.use == "boundary" or not wanted.setback)
    ):
        yield replace(feature, kind="polygon")
    else:
        yield feature


def _sound(layer: Layer, feature: Feature, crossed: list[str]) -> list[Feature]:
    rings = tuple(_without_repeats(ring, feature.kind == "polygon") for ring in feature.rings)
    if min(map(len, rings)) < _LEAST_VERTICES[feature.kind]:
        message = f"{feature.label} has too few points to be a {feature.kind}"
        raise refusal(layer.path, message, "complete it, or leave it out with `select`")
    if feature.kind != "polygon":
        return [replace(feature, rings=rings)]
    import shapely

    drawn = shapely.Polygon(rings[0], rings[1:])
    if drawn.is_valid:
        return [replace(feature, rings=rings)]
    parts = shapely.get_parts(shapely.get_parts(shapely.make_valid(drawn)))
    mended = [part for part in parts if isinstance(part, shapely.Polygon)]
    # Loops are slips of the mouse in a drawn outline, but corners out of order in a typed one.
    changed = abs(sum(part.area for part in mended) - drawn.area) > 0.01 * drawn.area
    if not mended or (changed and len(rings[0]) < _DRAWN_VERTICES):
        message = f"{feature.label} is no sound polygon: {shapely.is_valid_reason(drawn)}"
        raise refusal(layer.path, message, "list its corners in order, so that no edges cross")
    crossed.append(feature.name or layer.path.stem)
    return [
        replace(
            feature, rings=tuple(np.array(r.coords)[:-1] for r in (part.exterior, *part.interiors))
        )
        for part in mended
    ]


def _without_repeats(ring: Floats, cyclic: bool) -> Floats:
    ring = ring[np.append(True, np.diff(ring, axis=0).any(axis=1))]
    return ring[:-1] if cyclic and len(ring) > 1 and (ring[0] == ring[-1]).all() else ring
