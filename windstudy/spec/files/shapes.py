"""A map file's features, already in site metres, as the study's own areas, roads and positions."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from windstudy import limits
from windstudy.arrays import Floats
from windstudy.readers.headings import METRES, squash
from windstudy.readers.maps.features import Feature, Layer
from windstudy.readers.maps.tabular import HEIGHT_KEYS, LIMIT_KEYS, TYPE_KEYS
from windstudy.readers.numbers import lone_number, split_unit
from windstudy.readers.text import quoted, refusal, refuse_past, some_of
from windstudy.spec.areas import Area, Dwelling, Road
from windstudy.spec.design import Fixed, Position
from windstudy.spec.files.frame import NEAR, Frame, is_near
from windstudy.spec.files.reading import Reading, updated
from windstudy.spec.turbines import Turbine

_MOST_SHAPES = 20_000
_BEARING_ON_THE_SITE = 10_000  # m beyond the setback
_LARGEST_ROTOR = 500  # m
_SHORT_LIST = 50
_ROLE_KEYS = "type|kind|desc|folder|layer|object|role|categor|comment|remark|note"
_NO_TURBINE = re.compile(
    r"(?i)(?<![a-z])((met|mess|wind)?[ _-]?mast|met(eo)?|mm(?=[ _-]?\d\b)|[ls][io]dar|buoy|os[sp]"
    r"|sub[ _-]?station|umspannwerk|transformer|switchyard|landfall|compound|dwelling|house)"
    r"(?![a-z])"
)


def near_site(
    layer: Layer, given: Layer, written: Area | Dwelling, frame: Frame, site: Floats
) -> Layer:
    """Without the shapes that are too far off to matter, as most in a regional file are.

    `given` is the same layer in the file's own coordinates.
    """
    setback = written.setback.metres(_LARGEST_ROTOR) if isinstance(written, Area) else 0
    reach = _BEARING_ON_THE_SITE + setback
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
            and not is_near(layer.features[at].rings[0], site, _stray(layer, at, reach))
        )
    ]
    warnings = layer.warnings
    if strays:
        named = some_of([each.name for each in strays]) or f"{len(strays):,} of its shapes"
        slip = "x and y seem to be swapped" if any(swapped) else "check the coordinates"
        warnings += (f"left out for lying {beyond}: {named}; {slip}",)
    features = tuple(compress(layer.features, near))
    return replace(layer, features=features, notes=notes, warnings=warnings)


def _stray(layer: Layer, at: int, reach: float) -> float:
    """How far from the site a shape is suspect."""
    typed = layer.features[at].kind == "point" and len(layer.features) <= _SHORT_LIST
    return reach if typed else NEAR


def dwellings(written: Dwelling, layer: Layer) -> Iterator[Dwelling]:
    """One for each point. A limit in the file comes before that beside the file's name."""
    fix = "take those near the site with `select`"
    refuse_past(layer.path, len(layer.features), _MOST_SHAPES, "dwellings", fix)
    names = _own_names(layer)
    for number, (feature, name) in enumerate(zip(layer.features, names, strict=True), start=1):
        limit = _measure(layer, feature, LIMIT_KEYS, "noise limit", "dB(A)")
        if name is None and written.name:
            name = f"{written.name[:280]} {number}" if len(names) > 1 else written.name
        point = feature.rings[0][0].tolist()
        limit = written.noise_limit if limit is None else limit
        yield updated(written, layer.path, name=name, point=point, noise_limit=limit)


def _own_names(layer: Layer) -> list[str | None]:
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


def laid_out(design: Fixed, layer: Layer, types: Sequence[Turbine], reading: Reading) -> Fixed:
    fix = "take some with `select`"
    refuse_past(layer.path, len(layer.features), limits.TURBINES, "turbines", fix)
    names = [turbine.name for turbine in types if turbine.name]
    stated = [_attribute(feature, TYPE_KEYS) for feature in layer.features]
    kinds = [_known_as(kind, names) for kind in stated]
    # A file's word for its only type need not be the study's.
    if len(names) == 1 == len(set(kinds)) and kinds[0] not in (None, names[0]):
        reading.note(layer.path.name, [f"its type {quoted(kinds[0])} is taken to be '{names[0]}'"])
        kinds = [names[0]] * len(kinds)
    positions = [
        {
            "x": feature.rings[0][0, 0],
            "y": feature.rings[0][0, 1],
            "type": kind,
            "hub_height": _measure(layer, feature, HEIGHT_KEYS, "hub height", "metres"),
        }
        | ({"name": name} if "name" in Position.model_fields else {})
        for feature, kind, name in zip(layer.features, kinds, _own_names(layer), strict=True)
    ]
    reading.warn(layer.path.name, _other_structures(layer))
    return updated(design, layer.path, turbines=positions)


def _other_structures(layer: Layer) -> Iterator[str]:
    def words(feature: Feature) -> str:
        said = (value for key, value in feature.attributes.items() if re.match(_ROLE_KEYS, key))
        return " ".join([feature.name, *said])

    odd = [each for each in layer.features if _NO_TURBINE.search(words(each))]
    if odd and (len(odd) < len(layer.features) or len(odd) == 1):
        yield (
            f"these are counted as turbines, but are named as something else: "
            f"{some_of([each.name or words(each).strip() for each in odd])}. Delete them, or take "
            "the turbines alone with `select`"
        )


def _attribute(feature: Feature, keys: Sequence[str]) -> str | None:
    return next(filter(None, map(feature.attributes.get, keys)), None)


def _known_as(kind: str | None, names: Sequence[str]) -> str | None:
    if kind is None or kind in names:
        return kind
    # The apostrophe that keeps a spreadsheet from reading a name as a formula goes too.
    alike = [name for name in names if squash(name) == squash(kind)]
    return alike[0] if len(alike) == 1 else kind


def _measure(
    layer: Layer, feature: Feature, keys: Sequence[str], what: str, unit: str
) -> float | None:
    """An attribute as a number, with a length in metres."""
    key = next(filter(feature.attributes.get, keys), None)
    if key is None:
        return None
    text = re.sub(r"(?i)\s*db\(?a?\)?$", "", feature.attributes[key])
    own = split_unit(text)[1] or ("ft" if key.endswith("ft") else "m")
    if math.isnan(lone_number(text)) or own not in METRES:
        message = f"the {what} of {feature.label} is {quoted(text)}"
        raise refusal(layer.path, message, f"give it in {unit}")
    return lone_number(text) * METRES[own]
