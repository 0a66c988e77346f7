"""A map file's features, already in site metres, as the study's own areas, roads and positions."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from windstudy import limits
from windstudy.arrays import Floats
from windstudy.readers.headings import squash
from windstudy.readers.maps.features import Feature, Layer
from windstudy.readers.maps.tabular import HEIGHT_KEYS, TYPE_KEYS
from windstudy.readers.numbers import number
from windstudy.readers.text import quoted, refusal, refuse_past
from windstudy.spec.areas import Area, Road
from windstudy.spec.design import Fixed
from windstudy.spec.files.frame import is_near
from windstudy.spec.files.reading import Reading, updated
from windstudy.spec.turbines import Turbine

_MOST_SHAPES = 20_000
_BEARING_ON_THE_SITE = 10_000  # m beyond the setback
_LARGEST_ROTOR = 500  # m


def near_site(layer: Layer, area: Area, site: Floats) -> Layer:
    """Without the shapes that are too far off to matter, as most in a regional file are."""
    reach = _BEARING_ON_THE_SITE + area.setback.metres(_LARGEST_ROTOR)
    near = tuple(feature for feature in layer.features if is_near(feature.rings[0], site, reach))
    if len(near) == len(layer.features):
        return layer
    far = f"{len(layer.features) - len(near):,} of its {len(layer.features):,} shapes"
    note = f"{far} are over {reach / 1000:.0f} km from the site, and are left out"
    return replace(layer, features=near, notes=(*layer.notes, note))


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
        {"x": x, "y": y, "type": kind, "hub_height": _hub_height(layer, feature)}
        for feature, kind in zip(layer.features, kinds, strict=True)
        for x, y in feature.rings[0].tolist()
    ]
    return updated(design, layer.path, turbines=positions)


def _attribute(feature: Feature, keys: Sequence[str]) -> str | None:
    return next(filter(None, map(feature.attributes.get, keys)), None)


def _known_as(kind: str | None, names: Sequence[str]) -> str | None:
    if kind is None or kind in names:
        return kind
    # The apostrophe that keeps a spreadsheet from reading a name as a formula goes too.
    alike = [name for name in names if squash(name) == squash(kind)]
    return alike[0] if len(alike) == 1 else kind


def _hub_height(layer: Layer, feature: Feature) -> float | None:
    text = _attribute(feature, HEIGHT_KEYS)
    if text is not None and math.isnan(number(text)):
        message = f"the hub height of {feature.label} is {quoted(text)}"
        raise refusal(layer.path, message, "give it in metres")
    return None if text is None else number(text)
