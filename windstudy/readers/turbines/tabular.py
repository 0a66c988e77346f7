"""Power curves in CSV or xlsx: in columns, or as one row of a library of turbines."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path

import numpy as np

from windstudy.arrays import Floats
from windstudy.readers.headings import (
    KILOWATTS,
    METRES,
    METRES_PER_SECOND,
    Heading,
    find,
    heading,
    squash,
)
from windstudy.readers.numbers import is_number, lone_number, number, split_unit
from windstudy.readers.rows import rows
from windstudy.readers.tables import Column, Table, read_table
from windstudy.readers.text import chosen, quoted, refusal, some_of
from windstudy.readers.turbines.machine import BETZ_LIMIT, Machine, Wanted

_SPEED = re.compile(
    r"(hub(height)?|mean)?(wind)?(speeds?|velocity)((at)?hub(height)?|bin)?|wind|ws|wsp|[vu](hub|wind)?"
    r"|(wind)?geschwindigkeit|vitesse(duvent)?|velocidad(delviento)?"
)
_POWER = re.compile(
    r"(electrical|electric|active|net|turbine|generator)?(power|output)(output|curve|values)?"
    r"|p(el)?|pwr|[km]?w|leistung|puissance|potencia"
)
_THRUST = re.compile(
    r"ct(curve|values?|coef+(icient)?)?|thrust(coef+(icient)?s?)?(ct)?|schubbeiwert"
)
_DENSITY = re.compile(r"(?i)(?<![\d.])([01][.,]\d+) ?kg")
_LISTS = (  # as SAM and the Open Energy Database head them
    ("windspeedarray", "powercurvewindspeeds"),
    ("powercurvearray", "powercurvevalues"),
)
_MOST_ROWS = 20_000
_LIBRARY_SPEEDS = 8  # a row of this many rising numbers is a library's header


def read_curve_table(path: Path, wanted: Wanted) -> Machine:
    table = read_table(path, _is_header, sheet=wanted.sheet, columns=wanted.columns)
    table.refuse_past(_MOST_ROWS, "give the power curve, not the measurements behind it")
    if _lists(table.headings):
        return _from_lists(table, wanted.select)
    if table.recognised:
        return _with_remarks(_from_named_columns(table), table)
    first = table.first_row
    if _is_library_header(first):
        return _from_library(table, first, wanted.select)
    width = len([cell for cell in first if cell.strip()])
    if not table.headings and width in (2, 3):
        return _from_bare_columns(table, [at for at, cell in enumerate(first) if cell.strip()])
    raise refusal(
        path,
        f"there are no columns of speed and power; the headings are: {table.listing()}",
        "head the columns `speed`, `power` and, if there is one, `ct`; or name them, as in "
        "`columns: {speed: V, power: P}`",
        table.header_line or None,
    )


def _is_header(headings: Sequence[Heading]) -> bool:
    return bool(_lists(headings) or (_speeds(headings) and _powers(headings)))


def _lists(headings: Sequence[Heading]) -> list[int]:
    """The columns of speeds and powers in a library whose cells hold whole curves."""
    found = [find(headings, names) for names in _LISTS]
    return [each[0] for each in found] if all(found) else []


def _speeds(headings: Sequence[Heading]) -> list[int]:
    named = [at for at, each in enumerate(headings) if _SPEED.fullmatch(each.name)]
    return named or [at for at, each in enumerate(headings) if each.unit == "m/s"]


def _powers(headings: Sequence[Heading]) -> list[int]:
    named = [at for at, each in enumerate(headings) if _POWER.fullmatch(each.name)]
    named = named or [at for at, each in enumerate(headings) if each.unit in KILOWATTS]
    # windpowerlib's curves are headed `wind_speed` and `value`.
    return named or [1] * ([each.name for each in headings] == ["windspeed", "value"])


def _from_named_columns(table: Table) -> Machine:
    thrusts = [
        at
        for at, each in enumerate(table.headings)
        if _THRUST.fullmatch(each.name) and each.unit not in ("kN", "N", "MN")
    ]
    found = [
        table.only(each) for each in (_speeds(table.headings), _powers(table.headings), thrusts)
    ]
    speed, power, *thrust = _running(table.columns(*(at for at in found if at is not None)))
    unit = power.unit or {"w": "W", "kw": "kW", "mw": "MW"}.get(power.heading.name)
    density = _density_in([power.heading.text])
    if unit and density and unit not in KILOWATTS:  # the brackets hold the density
        unit = next((each for each in KILOWATTS if re.search(rf"\b{each}\b", unit)), None)
    at = table.find("airdensity", "density", "rho")
    if at is not None and len(stated := set(table.columns(at)[0].cells) - {""}) == 1:
        density, found = lone_number(stated.pop()), [*found, at]
    if unit and unit not in KILOWATTS:
        message = f"{quoted(unit)} is not a unit of power"
        raise refusal(table.path, message, "give the power in W, kW or MW", table.header_line)
    return Machine(
        speed.converted(METRES_PER_SECOND, "speeds?"),
        power.numbers(),
        _thrust(thrust[0], power.numbers()) if thrust else None,
        power_unit=unit,
        air_density=density,
        notes=table.usage(*found),
    )


def _running(columns: list[Column]) -> list[Column]:
    """Without the first and last rows whose power is blank or a dash: the turbine stands still."""
    pairs = enumerate(zip(columns[0].cells, columns[1].cells, strict=True))
    given = [row for row, (speed, power) in pairs if squash(power) or not is_number(speed)]
    kept = slice(given[0], given[-1] + 1) if given else slice(None)
    return [replace(each, cells=each.cells[kept], lines=each.lines[kept]) for each in columns]


def _density_in(texts: Sequence[str]) -> float | None:
    """The one air density that these words name, as in `Power at 1.10 kg/m³`."""
    found = {number(each, each[1]) for text in texts for each in _DENSITY.findall(text[:500])}
    return found.pop() if len(found) == 1 else None


def _thrust(column: Column, power: Floats) -> Floats | None:
    """A blank or a dash is zero where there is no power."""
    if not any(column.cells):
        return None
    cells = [
        "0" if made <= 0 and not squash(cell) else cell
        for cell, made in zip(column.cells, power, strict=True)
    ]
    return replace(column, cells=cells).numbers() / (100 if column.unit == "%" else 1)


def _from_bare_columns(table: Table, indices: list[int]) -> Machine:
    speed, power, *third = table.columns(*indices)
    unit = power.unit if power.unit in KILOWATTS else None
    machine = Machine(speed.converted(METRES_PER_SECOND), power.numbers(), power_unit=unit)
    if not third:
        return machine.noting("with no headings, the columns are read as speed and power")
    if third[0].numbers().max() <= BETZ_LIMIT:
        message = "with no headings, the third column could be the power or the thrust coefficient"
        raise refusal(table.path, message, "head the columns `speed`, `power` and `cp` or `ct`")
    machine = machine.noting("with no headings, the columns are read as speed, power and Ct")
    return replace(machine, thrust=third[0].numbers())


def _with_remarks(machine: Machine, table: Table) -> Machine:
    """Add what rows such as `RotorDiameter,128` or `Air density: 1.2` state around the table."""
    remarks = [*table.preamble, *table.footnotes]
    stated: dict[str, tuple[str, str]] = {}
    for _, cells in islice(rows("\n".join(remarks), table.delimiter), 200):
        filled = [cell.strip() for cell in cells if cell.strip()]
        parts = re.split(r"[:=]", " ".join(filled), maxsplit=1)
        label, *values = parts if len(parts) > 1 else filled or [""]
        stated[heading(label).name] = (" ".join(values).strip(), heading(label).unit)

    def figures(*names: str) -> list[float]:
        text, unit = next((stated[name] for name in names if name in stated), ("", ""))
        listed = "hubheight" in names and re.search(r",\d{2,3}(,|$)", text)  # as in 81,120,140
        several = listed or not is_number(text)
        cells = re.split(r"[,;/ ]+", text) if several else [text]
        factor = (METRES | KILOWATTS).get(unit or split_unit(text)[1], 1)
        values = (lone_number(cell) * factor for cell in cells)
        return [value for value in values if value > 0]

    return replace(
        machine,
        diameter=next(iter(figures("rotordiameter", "diameter")), None),
        hub_heights=tuple(figures("hubheight", "hubheights")),
        rated_power=next(iter(figures("capacity", "ratedpower", "nominalpower")), None),
        air_density=machine.air_density
        or next(iter(figures("airdensity", "density")), _density_in(remarks)),
    )


def _is_library_header(cells: list[str]) -> bool:
    speeds = [number(cell) for cell in cells[1:] if cell.strip()]
    return (
        len(speeds) >= _LIBRARY_SPEEDS
        and bool((np.diff(speeds) > 0).all())
        and not is_number(cells[0])
        and speeds[-1] > 10
    )


def _from_library(table: Table, header: list[str], select: str | None) -> Machine:
    """A row for each turbine and a column for each speed. A blank is no point, not zero."""
    entries = list(table.rows())[1:]
    line, cells = entries[_picked(table, [cells[0].strip() for _, cells in entries], select)]
    pairs = [pair for pair in zip(header[1:], cells[1:], strict=False) if all(map(str.strip, pair))]
    speed, power = (
        Column(table, Heading(name), [pair[at].strip() for pair in pairs], [line] * len(pairs))
        for at, name in enumerate(("speed", "power"))
    )
    return Machine(speed.numbers(), power.numbers(), power_unit=None)


def _from_lists(table: Table, select: str | None) -> Machine:
    """A row for each turbine, with cells such as 0|4|12 or [0, 4, 12]."""
    speeds, powers = table.columns(*_lists(table.headings))
    named = table.find("turbinetype", "name") or 0
    rotor, rating = table.find("rotordiameter"), table.find("kwrating", "nominalpower")
    [names] = table.columns(named)
    curves = [row for row, cell in enumerate(speeds.cells) if re.search(r"\d *[|,;] *\d", cell)]
    row = curves[_picked(table, [names.cells[row] for row in curves], select)]

    def listed(column: Column) -> Column:
        cells = [cell.strip() for cell in re.split(r"[|,;]", column.cells[row].strip("[]|"))]
        return replace(column, cells=cells, lines=[column.lines[row]] * len(cells))

    def stated(at: int | None, factors: Mapping[str, float]) -> float | None:
        if at is None:
            return None
        value = lone_number(table.columns(at)[0].cells[row])
        return value * factors.get(table.headings[at].unit, 1) if value > 0 else None

    return Machine(
        listed(speeds).converted(METRES_PER_SECOND),
        listed(powers).numbers(),
        power_unit=powers.heading.unit if powers.heading.unit in KILOWATTS else None,
        diameter=stated(rotor, METRES),
        rated_power=stated(rating, KILOWATTS),
        notes=table.usage(named, rotor, rating, *_lists(table.headings)),
    )


def _picked(table: Table, names: list[str], select: str | None) -> int:
    picked = chosen(names, select or "*")
    if len(picked) != 1:
        state = (
            f"{len(picked)} turbines match {quoted(select)}"
            if select
            else f"the file lists {len(names)} turbines"
        )
        among = some_of([names[at] for at in picked] or names, select)
        raise refusal(table.path, state, f"name one with `select`: {among}")
    return picked[0]
