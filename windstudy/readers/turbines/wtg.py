"""WAsP turbine files: one table of power and thrust for each operating mode and air density."""

import math
import re
from dataclasses import replace
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np

from windstudy.readers.headings import STANDARD_DENSITY, squash
from windstudy.readers.numbers import lone_number, number
from windstudy.readers.text import quoted, read_bytes, refusal
from windstudy.readers.turbines.machine import Machine, Wanted
from windstudy.readers.xml_files import parse_xml

Mode = dict[float, Element]  # tables by air density
_MOST_TABLES = 2000


def read_wtg(path: Path, wanted: Wanted) -> Machine:
    """The table of the wanted mode that is nearest to the wanted density."""
    root = parse_xml(path, read_bytes(path))
    modes = _modes(path, root)
    name = next(iter(modes)) if wanted.mode is None else _find_mode(path, modes, wanted.mode)
    density = min(modes[name], key=lambda each: (round(abs(each - wanted.air_density), 9), each))
    heights = (number(height.text or "") for height in root.iter("Height"))
    machine = replace(
        _performance(path, modes[name][density]),
        air_density=density,
        diameter=_attribute(path, root, "RotorDiameter"),
        hub_heights=tuple(height for height in heights if height > 0),
    )
    if len(modes) > 1:
        return machine.noting(
            f"mode {name} (of {', '.join(modes)}) is used, with its table for {density:g} kg/m³"
        )
    if len(modes[name]) > 1:
        return machine.noting(f"of {len(modes[name])} tables, that for {density:g} kg/m³ is used")
    return machine


def _modes(path: Path, root: Element) -> dict[str, Mode]:
    """The format has no field for the mode: a comment names it, or a density comes again."""
    tables = list(root.iter("PerformanceTable"))
    if not 0 < len(tables) <= _MOST_TABLES:
        message = f"a WAsP turbine file has 1 to {_MOST_TABLES} PerformanceTable, not {len(tables)}"
        raise refusal(path, message, "export it from WAsP's turbine editor")
    modes: dict[str, Mode] = {}
    name, named = "0", False
    for table in tables:
        density = _attribute(path, table, "AirDensity", STANDARD_DENSITY)
        label = re.search(r"\bmode\b[\s:]*(\w+)", table.findtext("Comments") or "", re.IGNORECASE)
        name = label[1] if label else name
        named = named or bool(label)
        if not named or density in modes.get(name, {}):
            lacking = (other for other in modes if density not in modes[other] and not label)
            unused = (str(count) for count in range(len(tables) + 1) if str(count) not in modes)
            name = next(lacking, None) or next(unused)
        modes.setdefault(name, {})[density] = table
    return modes


def _find_mode(path: Path, modes: dict[str, Mode], wanted: str) -> str:
    comments = {
        name: (next(iter(tables.values())).findtext("Comments") or "").strip()
        for name, tables in modes.items()
    }
    for name, comment in comments.items():
        if squash(wanted) in {squash(name), squash(f"mode {name}"), squash(comment)}:
            return name
    known = ", ".join(
        f"{name} ({quoted(text)})" if text else name for name, text in comments.items()
    )
    raise refusal(path, f"there is no mode {quoted(wanted)}", f"set `mode` to one of {known}")


def _performance(path: Path, table: Element) -> Machine:
    points = list(table.iter("DataPoint"))
    speed, power, thrust = (
        np.array([_attribute(path, point, name, default) for point in points])
        for name, default in (
            ("WindSpeed", None),
            ("PowerOutput", None),
            ("ThrustCoEfficient", None if _has_thrust(points) else 0.0),
        )
    )
    machine = Machine(speed, power, thrust if thrust.any() else None, power_unit="W")
    if (strategy := table.find("StartStopStrategy")) is None:
        return machine
    return replace(
        machine,
        cut_in=_attribute(path, strategy, "LowSpeedCutIn", 0.0),
        cut_out=_attribute(path, strategy, "HighSpeedCutOut", 0.0) or None,
    )


def _has_thrust(points: list[Element]) -> bool:
    return any(name.lower().startswith("thrust") for point in points for name in point.attrib)


def _attribute(path: Path, element: Element, name: str, default: float | None = None) -> float:
    text = next((v for key, v in element.attrib.items() if key.lower() == name.lower()), "")
    if not text and default is not None:
        return default
    value = lone_number(text)
    if math.isnan(value):
        found = f"{name}={quoted(text)}, which is no number" if text else f"no {name}"
        raise refusal(path, f"a {element.tag} has {found}", "correct it, or export the file again")
    return value
