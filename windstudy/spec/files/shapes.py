"""A map file's features, already in site metres, as the study's own areas, roads and dwellings."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import compress

import numpy as np

from windstudy.arrays import Floats
from windstudy.readers.maps.attributes import NOISE_LIMIT, measure_of
from windstudy.readers.maps.features import Layer
from windstudy.readers.text import refuse_past, some_of
from windstudy.spec.areas import Area, Dwelling, Road
from windstudy.spec.files.frame import NEAR, Frame, is_near
from windstudy.spec.files.reading import updated

_MOST_SHAPES = 20_000
_REACH = 10_000  # m beyond its setback, within which a shape may matter to the site
_LARGEST_ROTOR = 500  # m
_SHORT_LIST = 50


def near_site(
    layer: Layer, given: Layer, written: Area | Dwelling, frame: Frame, site: Floats
) -> Layer:
    """Without the shapes that are too far off to matter, as most in a regional file are.

    `given` is the same layer in the file's own coordinates.
    """
    setback = written.setback.metres(_LARGEST_ROTOR) if isinstance(written, Area) else 0
    reach = _REACH + setback
    near = [is_near(feature.rings[0], site, reach) for feature in layer.features]
    if all(near):
        return layer
    far = [at for at, kept in enumerate(near) if not kept]
    beyond = f"over {reach / 1000:.0f} km from the site"
    notes = (
        *layer.notes,
        f"{len(far):,} of its {len(near):,} shapes are {beyond}, and are left out",
    )
    firsts = np.array([given.features[at].rings[0][0] for at in far])
    swapped = [
        is_near(point[None], site, reach) for point in frame.metres(firsts[:, ::-1], given.crs)
    ]
    # A few far shapes among near ones are mistyped: any point of a short list, or a remote shape.
    strays = [
        layer.features[at]
        for at, fits in zip(far, swapped, strict=True)
        if fits
        or (len(far) == len(near) and isinstance(written, Dwelling))
        or (
            2 * len(far) <= len(near)
            and not is_near(layer.features[at].rings[0], site, _suspect_distance(layer, at, reach))
        )
    ]
    warnings = layer.warnings
    if strays:
        named = some_of([each.name for each in strays]) or f"{len(strays):,} of its shapes"
        slip = "x and y seem to be swapped" if any(swapped) else "check the coordinates"
        warnings += (f"left out for lying {beyond}: {named}; {slip}",)
    features = tuple(compress(layer.features, near))
    return replace(layer, features=features, notes=notes, warnings=warnings)


def _suspect_distance(layer: Layer, at: int, reach: float) -> float:
    """The metres from the site beyond which a shape is taken to be mistyped."""
    typed = layer.features[at].kind == "point" and len(layer.features) <= _SHORT_LIST
    return reach if typed else NEAR


def dwellings(written: Dwelling, layer: Layer) -> Iterator[Dwelling]:
    """One for each point. A noise limit in the file overrides the study's `noise_limit`."""
    fix = "take those near the site with `select`"
    refuse_past(layer.path, len(layer.features), _MOST_SHAPES, "dwellings", fix)
    names = own_names(layer)
    for number, (feature, name) in enumerate(zip(layer.features, names, strict=True), start=1):
        limit = measure_of(layer, feature, NOISE_LIMIT, "noise limit", "dB(A)")
        if name is None and written.name:
            name = f"{written.name[:280]} {number}" if len(names) > 1 else written.name
        point = feature.rings[0][0].tolist()
        limit = written.noise_limit if limit is None else limit
        yield updated(written, layer.path, name=name, point=point, noise_limit=limit)


def own_names(layer: Layer) -> list[str | None]:
    """Each feature's name. One that several share, such as a type, gets a running number."""
    names = [feature.name[:280] for feature in layer.features]
    totals, seen = Counter(names), Counter[str]()
    own: list[str | None] = []
    for name in names:
        seen[name] += 1
        own.append(f"{name} {seen[name]}" if name and totals[name] > 1 else name or None)
    return own


def drawn(written: Area | Road, layer: Layer) -> Iterator[Area | Road]:
    """One area or road for each feature. Each keeps the file's name, the setback and the like."""
    fix = "merge them, or take some with `select`"
    refuse_past(layer.path, len(layer.features), _MOST_SHAPES, "shapes", fix)
    for feature in layer.features:
        outline, *holes = (tuple(map(tuple, ring.tolist())) for ring in feature.rings)
        shape: dict[str, object] = {
            feature.kind: outline[0] if feature.kind == "point" else outline
        }
        if holes:
            shape["holes"] = tuple(holes)
        name = written.name or feature.name[:300] or layer.path.stem
        yield written.model_copy(update={"name": name, **shape})
