"""A map file's points, already in site metres, as the turbines of a fixed design."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from windstudy import limits
from windstudy.errors import StudyError
from windstudy.readers.headings import squash
from windstudy.readers.maps import attributes
from windstudy.readers.maps.attributes import measure_of, text_of
from windstudy.readers.maps.features import Feature, Layer
from windstudy.readers.text import quoted, refuse_past, some_of
from windstudy.spec.design import Fixed
from windstudy.spec.files.reading import Reading, updated
from windstudy.spec.files.shapes import own_names
from windstudy.spec.turbines import Turbine

_ROLE_KEYS = "type|kind|desc|folder|layer|object|role|categor|comment|remark|note"
_NO_TURBINE = re.compile(
    r"(?i)(?<![a-z])((met|mess|wind)?[ _-]?mast|met(eo)?|met[ _-]?tower|[ls][io]dar|buoy|os[sp]"
    r"|[pwt]?mm(?=[ _-]?0?\d\b|$)|sub[ _-]?station|umspannwerk|transformer|switchyard|landfall"
    r"|poi|bess|battery|o&m|building|compound|laydown|dwelling|house)(?![a-z])"
)
_OFF = ("0", "00", "false", "no", "n", "nein", "off")
_GONE = re.compile("decom|dismant|remov|delet|cancel|dropp|disabl|inactiv|withdr|refus|reject")


def laid_out(
    design: Fixed, layer: Layer, types: Sequence[Turbine], reading: Reading, *, own: bool
) -> Fixed:
    """`own` is false for a neighbour, whose file may well hold several farms."""
    file = layer.path.name
    off = list(filter(_is_switched_off, layer.features))
    if off and len(off) < len(layer.features):
        named = some_of([each.name for each in off]) or f"{len(off):,} of its points"
        reading.note(file, [f"left out, as the file marks them as disabled or gone: {named}"])
        layer = replace(layer, features=tuple(f for f in layer.features if not _is_switched_off(f)))
    fix = "take some with `select`"
    refuse_past(layer.path, len(layer.features), limits.TURBINES, "turbines", fix)
    kinds = _types(layer, [turbine.name for turbine in types if turbine.name], reading)
    positions = [
        {
            "x": feature.rings[0][0, 0],
            "y": feature.rings[0][0, 1],
            "type": kind,
            "hub_height": measure_of(layer, feature, attributes.HUB_HEIGHT, "hub height", "metres"),
            "name": name,
        }
        for feature, kind, name in zip(layer.features, kinds, _names(layer), strict=True)
    ]
    reading.warn(file, _other_structures(layer))
    reading.warn(file, _other_rotors(layer, kinds, types))
    reading.warn(file, _several_layouts(layer) if own and not design.select else ())
    return updated(design, layer.path, turbines=positions)


def _is_switched_off(feature: Feature) -> bool:
    flag, status = (
        squash(text_of(feature, keys) or "") for keys in (attributes.FLAG, attributes.STATUS)
    )
    return flag in _OFF or bool(_GONE.match(status))


def _names(layer: Layer) -> Sequence[str | None]:
    """Where points share a name, such as the farm's, another key may hold their own."""
    offered = [[feature.name for feature in layer.features]]
    offered += [
        [f.attributes.get(key, "") for f in layer.features] for key in attributes.TURBINE_NAME
    ]
    distinct = next((names for names in offered if len({*names} - {""}) == len(names)), None)
    names = distinct or own_names(layer)
    if all(re.fullmatch(r"\d+\.0", name or "") for name in names):  # numbers kept as floats
        return [str(name).removesuffix(".0") for name in names]
    # An export's apostrophe keeps a spreadsheet from reading the name as a formula.
    return [name and re.sub("^'(?=[-=+@])", "", name)[:300] for name in names]


def _types(layer: Layer, names: Sequence[str], reading: Reading) -> Sequence[str | None]:
    kinds = [_known_as(text_of(feature, attributes.TYPE), names) for feature in layer.features]
    turbines = {kind for kind in kinds if not _NO_TURBINE.search(kind or "")} or set(kinds)
    if len(names) != 1 or len(turbines) != 1 or set(kinds) == {None}:
        return kinds
    # A file's word for its only type need not be the study's.
    if (kind := turbines.pop()) not in (None, names[0]):
        reading.note(layer.path.name, [f"its type {quoted(kind)} is taken to be '{names[0]}'"])
    return [names[0]] * len(kinds)


def _known_as(kind: str | None, names: Sequence[str]) -> str | None:
    if kind is None or kind in names:
        return kind
    alike = [name for name in names if squash(name) == squash(kind)]
    return alike[0] if len(alike) == 1 else kind


def _other_structures(layer: Layer) -> Iterator[str]:
    def words(feature: Feature) -> list[str]:
        said = (value for key, value in feature.attributes.items() if re.match(_ROLE_KEYS, key))
        return [text for text in (feature.name, *said) if _NO_TURBINE.search(text)]

    odd = list(filter(words, layer.features))
    if odd and (len(odd) < len(layer.features) or len(odd) == 1):
        yield (
            f"these are counted as turbines, but are named as something else: "
            f"{some_of([each.name or words(each)[0] for each in odd])}. Delete them, or take "
            "the turbines alone with `select`"
        )


def _other_rotors(
    layer: Layer, kinds: Sequence[str | None], types: Sequence[Turbine]
) -> Iterator[str]:
    by_name = {turbine.name: turbine for turbine in types}
    for feature, kind in zip(layer.features, kinds, strict=True):
        turbine = by_name.get(kind) or (types[0] if len(types) == 1 else None)
        with suppress(StudyError):  # the diameter is only compared
            stated = measure_of(layer, feature, attributes.DIAMETER, "rotor", "metres") or 0
            if (
                turbine
                and turbine.diameter
                and stated > 0
                and abs(stated / turbine.diameter - 1) > 0.03
            ):
                yield (
                    f"{feature.label} has a rotor of {stated:.4g} m, but is counted as "
                    f"'{turbine.name}', which has {turbine.diameter:g} m"
                )
                return


def _several_layouts(layer: Layer) -> Iterator[str]:
    for key in (*attributes.GROUP, *attributes.STATUS):
        values = [feature.attributes.get(key, "") for feature in layer.features]
        if 1 < len({*map(squash, values)} - {""}) < len(values):
            yield (
                f"the turbines of {some_of(values)} are all counted as this design. Say which "
                "are meant with `select`"
            )
            return
