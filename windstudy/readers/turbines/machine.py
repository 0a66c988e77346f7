"""What a turbine file tells, and the checks that every format shares."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from windstudy.arrays import Floats
from windstudy.readers.headings import KILOWATTS, STANDARD_DENSITY
from windstudy.readers.text import refusal

BETZ_LIMIT = 16 / 27


@dataclass(frozen=True)
class Wanted:
    """What the study knows or asks of a turbine file."""

    air_density: float = STANDARD_DENSITY
    diameter: float | None = None
    mode: str | None = None
    power_unit: str | None = None
    select: str | None = None
    sheet: str | None = None
    columns: Mapping[str, str] | None = None


@dataclass(frozen=True)
class Machine:
    speed: Floats  # m/s
    power: Floats  # in `power_unit`; in kW once finished
    thrust: Floats | None = None  # coefficient
    power_unit: str | None = "kW"
    air_density: float | None = None
    diameter: float | None = None
    hub_heights: tuple[float, ...] = ()
    rated_power: float | None = None  # kW
    cut_in: float | None = None
    cut_out: float | None = None
    notes: tuple[str, ...] = ()

    def noting(self, note: str) -> "Machine":
        return replace(self, notes=(*self.notes, note))


def wind_power(speed: Floats, diameter: float, density: float) -> Floats:
    """The kW that flow through a rotor's disc."""
    return density * math.pi * diameter**2 / 8 * speed**3 / 1000


def finished(path: Path, machine: Machine, wanted: Wanted) -> Machine:
    """The machine in kW by rising speed, running only between its cut-in and cut-out."""
    for name, value, low, high in (
        ("rotor diameter", machine.diameter, 0.5, 500),
        ("air density", machine.air_density, 0.5, 1.7),
    ):
        if value is not None and not low <= value <= high:
            message = f"the {name} is {value:g}, outside the range {low:g} to {high:g}"
            raise refusal(path, message, "correct it; the units are m and kg/m³")
    machine = _within_operation(path, _by_rising_speed(path, machine))
    if machine.power.max() <= 0:
        raise refusal(path, "the curve makes no power", "check the file")
    if machine.thrust is not None and not 0 <= machine.thrust.min() <= machine.thrust.max() <= 3:
        message = "the thrust is not a coefficient between 0 and 3"
        raise refusal(path, message, "give Ct, or put the column's unit in its heading")
    return _without_consumption(path, _in_kilowatts(path, machine, wanted))


def _by_rising_speed(path: Path, machine: Machine) -> Machine:
    columns = [c for c in (machine.speed, machine.power, machine.thrust) if c is not None]
    if len({len(column) for column in columns}) > 1:
        counts = ", ".join(str(len(column)) for column in columns)
        raise refusal(path, f"the curve's lists differ in length: {counts}", "complete them")
    speed, power, *thrust = np.unique(np.column_stack(columns), axis=0).T
    if len(speed) < 2:
        raise refusal(path, "the curve has fewer than two points", "give the whole curve")
    if speed[0] < 0 or speed[-1] > 150:
        message = f"the speeds run from {speed[0]:g} to {speed[-1]:g} m/s"
        raise refusal(path, message, "check the columns and their units")
    # People draw the step at cut-in or cut-out as two rows of one speed.
    keep = np.ones(len(speed), dtype=bool)
    for row in np.flatnonzero(np.diff(speed) == 0):
        if power[row] != 0 or (power[:row].any() and power[row + 2 :].any()):
            message = f"the speed {speed[row]:g} m/s comes more than once, with different values"
            raise refusal(path, message, "keep one curve in the file, with one row for each speed")
        keep[row] = False
        keep[:row] &= power[:row].any()
    return replace(
        machine, speed=speed[keep], power=power[keep], thrust=thrust[0][keep] if thrust else None
    )


def _within_operation(path: Path, machine: Machine) -> Machine:
    given = machine.speed
    low = max(given[0], machine.cut_in or 0)
    high = machine.cut_out or given[-1]
    if not low < high <= 150:
        message = f"the turbine would run from {low:g} to {high:g} m/s"
        raise refusal(path, message, "correct the cut-in and cut-out speeds")
    if high > given[-1] + 0.01 and machine.power[-1] > 0:
        machine = machine.noting(
            f"the curve ends at {given[-1]:g} m/s, and its last value is held to the stated "
            f"cut-out of {high:g} m/s"
        )
    elif machine.cut_out is None and round(high) < 25 and machine.power[-1] > 0:
        machine = machine.noting(f"the curve ends at {high:g} m/s, which is taken as cut-out")
    speed = np.concatenate(([low], given[(given > low) & (given < high)], [high]))
    thrust = None if machine.thrust is None else np.interp(speed, given, machine.thrust)
    return replace(
        machine, speed=speed, power=np.interp(speed, given, machine.power), thrust=thrust
    )


def _in_kilowatts(path: Path, machine: Machine, wanted: Wanted) -> Machine:
    top, diameter = machine.power.max(), wanted.diameter or machine.diameter
    stated = wanted.power_unit or machine.power_unit
    if stated is None and top < BETZ_LIMIT and machine.power[machine.power > 0][-1] < top / 2:
        message = f"values that peak at {top:g} and then fall are power coefficients, not power"
        raise refusal(path, message, "give the power curve; if this is one, say `power_unit: MW`")
    fitting = [
        unit
        for unit in KILOWATTS
        if _is_plausible(machine, KILOWATTS[unit], diameter, unit == stated)
    ]
    if stated and stated not in fitting:
        rotor = f"a rotor of {diameter:g} m" if diameter else "a turbine"
        fix = f"if it is in {fitting[0]}, say `power_unit: {fitting[0]}`" if fitting else ""
        message = f"a curve that tops at {top:g} {stated} does not fit {rotor}"
        raise refusal(path, message, fix or "check the power and the `diameter`")
    if not stated and len(fitting) != 1:
        message = f"nothing shows whether the power, which tops at {top:g}, is in W, kW or MW"
        raise refusal(path, message, "say which with `power_unit`, and check the `diameter`")
    unit = stated or fitting[0]
    if not stated and unit != "kW":
        machine = machine.noting(f"the power is read as {unit}, as no other unit is plausible")
    power = machine.power / 1000 if unit == "W" else machine.power * KILOWATTS[unit]
    # A rating far from the curve's top is in some other unit, or is no rating.
    rating = machine.rated_power
    rating = rating if rating and 0.7 < rating / power.max() < 1.3 else None
    return replace(machine, power=power, power_unit="kW", rated_power=rating)


def _is_plausible(
    machine: Machine, to_kilowatts: float, diameter: float | None, stated: bool
) -> bool:
    """Units differ a thousandfold, so wide bounds on the rotor's efficiency tell them apart."""
    if diameter is None:
        low = 0.1 if stated else 30  # small turbines exist, but must name their unit
        return bool(low <= machine.power.max() * to_kilowatts < 30_000)
    available = wind_power(np.maximum(machine.speed, 5), diameter, STANDARD_DENSITY)
    return bool(0.03 < (machine.power * to_kilowatts / available).max() < 3)


def _without_consumption(path: Path, machine: Machine) -> Machine:
    lowest = machine.power.min()
    if lowest >= 0:
        return machine
    if lowest < -0.03 * machine.power.max():
        speed = machine.speed[machine.power.argmin()]
        raise refusal(path, f"the power at {speed:g} m/s is {lowest:g} kW", "correct or delete it")
    machine = machine.noting(
        f"the idle turbine's own use, up to {-lowest:g} kW, is counted as zero"
    )
    return replace(machine, power=np.maximum(machine.power, 0))
