"""Turbines completed from the catalogue or from their files."""

from pathlib import Path, PurePosixPath
from typing import Any

from windstudy.errors import Key, Mistake, StudyError
from windstudy.readers.catalogue import catalogue
from windstudy.readers.text import suffix
from windstudy.readers.turbines import read_turbine
from windstudy.readers.turbines.machine import Wanted
from windstudy.spec.base import choose_from
from windstudy.spec.files.reading import Reading, refuse_idle_keys, replaced, updated
from windstudy.spec.study import Study
from windstudy.spec.turbines import Curve, Turbine

_FILE_KEYS = ("mode", "select", "sheet", "columns", "power_unit")


def with_turbines(study: Study, reading: Reading, air_density: float) -> Study:
    """The study's own and its neighbours'. `air_density` chooses among a file's tables."""
    sources: dict[str, str] = {}
    for at, written in enumerate(study.turbines):
        turbine, source = _resolved(written, ("turbines", at), reading, air_density)
        study = replaced(study, ("turbines", at), turbine)
        sources |= {str(turbine.name): source} if source else {}
    for at, neighbour in enumerate(study.neighbours):
        key = ("neighbours", at, "turbine")
        study = replaced(study, key, _resolved(neighbour.turbine, key, reading, air_density)[0])
    return study.with_loaded(sources=sources)


def _resolved(
    turbine: Turbine, key: Key, reading: Reading, air_density: float
) -> tuple[Turbine, str | None]:
    """The turbine with all that its entry or file gives, and the source of its curve."""
    turbine, source = _named(turbine), None
    curve_file = turbine.curve.file if turbine.curve else None
    with reading.at(*key):
        _check_sources(turbine, key)
        if turbine.use:
            turbine, source = _built_in(turbine, turbine.use, key)
        if file := curve_file or turbine.file:
            with reading.at(*key, *(("curve", "file") if curve_file else ("file",))):
                turbine, source = _from_file(turbine, file, reading, air_density), file
    return turbine, source


def _named(turbine: Turbine) -> Turbine:
    file = turbine.file or (turbine.curve.file if turbine.curve else None) or ""
    stem = PurePosixPath(file.replace("\\", "/").removesuffix(".gz")).stem
    name = turbine.name or turbine.use or stem[:300] or None
    return turbine if name == turbine.name else turbine.model_copy(update={"name": name})


def _check_sources(turbine: Turbine, key: Key) -> None:
    curve = turbine.curve or Curve()
    if turbine.file and (turbine.use or curve.file or curve.top):
        other = "`use`" if turbine.use else "the power in `curve`"
        raise StudyError(
            Mistake(f"`file` and {other} both give the curve", "keep one", (*key, "file"))
        )
    if curve.file and curve.top:
        message = "the curve has both a file and values of its own"
        raise StudyError(Mistake(message, "keep one", (*key, "curve", "file")))
    file = turbine.file or curve.file
    if not file:
        refuse_idle_keys(turbine, _FILE_KEYS, key)
    elif suffix(Path(file)) not in (".wtg", ".xml"):
        refuse_idle_keys(turbine, ("mode",), key)


def _built_in(turbine: Turbine, use: str, key: Key) -> tuple[Turbine, str]:
    entries = catalogue()
    entry = entries.get(use) or entries.get(use.strip().lower())
    if entry is None:
        message = f"there is no built-in turbine '{use}'"
        raise StudyError(Mistake(message, choose_from(use, entries), (*key, "use")))
    facts = {"diameter": entry.diameter, "hub_height": entry.hub_height}
    if turbine.curve and (turbine.curve.top or turbine.curve.file):
        return _completed(turbine, Path(use), facts, None), "the study"
    curve = {"speed": entry.speed, "power": entry.power, "thrust": entry.thrust}
    facts["rated_power"] = entry.rated_power
    return _completed(turbine, Path(use), facts, curve), f"{entry.source} ({entry.licence})"


def _from_file(turbine: Turbine, file: str, reading: Reading, air_density: float) -> Turbine:
    path = reading.path(file)
    keys = turbine.model_dump(include={"diameter", *_FILE_KEYS}, exclude_none=True)
    machine = read_turbine(path, Wanted(air_density, **keys))
    reading.note(file, machine.notes)
    if (
        turbine.diameter
        and machine.diameter
        and abs(turbine.diameter / machine.diameter - 1) > 0.02
    ):
        reading.warnings.append(
            f"The study gives '{turbine.name}' a rotor of {turbine.diameter:g} m, but its file "
            f"says {machine.diameter:g} m. The study's is used."
        )
    facts = {
        "diameter": machine.diameter,
        "hub_height": list(machine.hub_heights) or None,
        "rated_power": machine.rated_power,
    }
    curve = {
        "speed": machine.speed.tolist(),
        "power": machine.power.tolist(),
        "thrust": None if machine.thrust is None else machine.thrust.tolist(),
        "air_density": machine.air_density,
    }
    return _completed(turbine, path, facts, curve)


def _completed(
    turbine: Turbine, path: Path, facts: dict[str, Any], curve: dict[str, Any] | None
) -> Turbine:
    """The turbine with these facts and these keys of its curve, wherever the study gives none."""
    changes = _lacking(turbine, facts)
    if curve is not None:
        own = turbine.curve or Curve()
        changes["curve"] = updated(own, path, **_lacking(own, curve))
    return updated(turbine, path, **changes)


def _lacking(part: Turbine | Curve, offered: dict[str, Any]) -> dict[str, Any]:
    given = {key for key in part.model_fields_set if getattr(part, key) is not None}
    return {key: value for key, value in offered.items() if value is not None and key not in given}
