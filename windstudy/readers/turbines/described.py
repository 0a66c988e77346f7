"""Turbines in YAML: FLORIS (versions 3 and 4), windIO, and NREL's turbine-models."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from windstudy.arrays import Floats
from windstudy.readers.headings import STANDARD_DENSITY
from windstudy.readers.text import chosen, exists, locate, refusal, some_of
from windstudy.readers.turbines.machine import Machine, Wanted, wind_power
from windstudy.readers.turbines.tabular import read_curve_table
from windstudy.readers.windio_files import Field, read_windio

_CUBIC_STEP = 0.05  # m/s; straight lines then miss a cubic by under 1e-4 of rated power


def read_described(path: Path, wanted: Wanted) -> Machine:
    root = read_windio(path)
    if root["power_thrust_table"]:
        return _floris(root)
    if root["power_curve_file"]:
        return _turbine_models(root, wanted)
    if root["performance"]:
        return windio_machine(root)
    if types := windio_types(root["wind_farm"] or root):
        names = [each["name"].text() or str(each.key[-1]) for each in types]
        picked = chosen(names, wanted.select or "*")
        if len(picked) != 1:
            message = f"{len(picked)} of the file's {len(names)} turbine types are selected"
            raise refusal(path, message, f"name one with `select`: {some_of(names)}")
        return windio_machine(types[picked[0]])
    raise refusal(
        path,
        "this is no FLORIS turbine (`power_thrust_table`) or windIO plant turbine (`performance`)",
        "name such a file, or give the curve as CSV",
    )


def windio_types(farm: Field) -> list[Field]:
    """The turbine types of a windIO wind farm."""
    single = [farm["turbines"]] if farm["turbines"]["performance"] else []
    return farm["turbine_types"].entries() or single


def windio_machine(turbine: Field) -> Machine:
    """A windIO turbine. Its power is a curve, a Cp curve or rated values, in watts."""
    performance = turbine["performance"]
    speed, power = _windio_power(performance, turbine["rotor_diameter"].number())
    machine = Machine(
        speed,
        power,
        power_unit="W",
        rated_power=(performance["rated_power"].number_or_none() or 0) / 1000,
        cut_in=performance["cutin_wind_speed"].number_or_none(),
        cut_out=performance["cutout_wind_speed"].number_or_none(),
    )
    if not (performance["power_curve"] or performance["Cp_curve"]):
        machine = machine.noting(
            "only rated values are given, so power rises as (v − cut-in)³, as in IEA Wind Task 37"
        )
    if performance["Ct_curve"]:
        at, values = _windio_curve(performance, "Ct")
        speeds = np.union1d(speed, at[(at > speed[0]) & (at < speed[-1])])
        machine = replace(
            machine,
            speed=speeds,
            power=np.interp(speeds, speed, power),
            thrust=np.interp(speeds, at, values),
        )
    return _with_rotor(machine, turbine)


def _windio_power(performance: Field, diameter: float) -> tuple[Floats, Floats]:
    if performance["power_curve"]:
        return _windio_curve(performance, "power")
    if performance["Cp_curve"]:
        speed, coefficient = _windio_curve(performance, "Cp")
        efficiency = performance["generator_efficiency"].number_or_none() or 1
        return speed, 1000 * efficiency * coefficient * wind_power(
            speed, diameter, STANDARD_DENSITY
        )
    cut_in, rated, cut_out = (
        performance[f"{name}_wind_speed"].number() for name in ("cutin", "rated", "cutout")
    )
    if not 0 <= cut_in < rated <= cut_out <= 150:
        raise performance.refuse("cut-in, rated and cut-out speeds are out of order")
    rising = np.linspace(cut_in, rated, 2 + int((rated - cut_in) / _CUBIC_STEP - 1e-9))
    speed = np.union1d(rising.round(9), [cut_out])
    share = np.minimum((speed - cut_in) / (rated - cut_in), 1) ** 3
    return speed, share * performance["rated_power"].number()


def _windio_curve(performance: Field, name: str) -> tuple[Floats, Floats]:
    curve = performance[f"{name}_curve"]
    speed, values = _paired(curve[f"{name}_wind_speeds"], curve[f"{name}_values"])
    order = np.argsort(speed)
    if (np.diff(speed[order]) == 0).any():
        raise curve.refuse("a speed comes more than once")
    return speed[order], values[order]


def _paired(speeds: Field, values: Field) -> tuple[Floats, Floats]:
    speed, value = speeds.numbers(), values.numbers()
    if len(speed) != len(value):
        raise values.refuse(f"{len(value)} values for {len(speed)} speeds")
    return speed, value


def _floris(root: Field) -> Machine:
    table = root["power_thrust_table"]
    if root["multi_dimensional_cp_ct"].value is True:
        raise root["multi_dimensional_cp_ct"].refuse(
            "this turbine has a curve for each of several conditions, such as sea states",
            "copy the rows of one condition from its data file into a CSV file, and name that",
        )
    speed, power = _paired(table["wind_speed"], table["power"])
    density = (table["ref_air_density"] or root["ref_density_cp_ct"]).number_or_none()
    if table["thrust"]:  # version 3, where `power` is the power coefficient
        available = wind_power(speed, root["rotor_diameter"].number(), density or STANDARD_DENSITY)
        power = power * available * (root["generator_efficiency"].number_or_none() or 1)
    thrust = (table["thrust"] or table["thrust_coefficient"]).numbers()
    return _with_rotor(Machine(speed, power, thrust, air_density=density), root)


def _turbine_models(root: Field, wanted: Wanted) -> Machine:
    """A specification that names its curve's CSV file, which may have been moved next to it."""
    named = locate(root.path.parent, root["power_curve_file"].text())
    beside = root.path.parent / named.name
    machine = replace(
        read_curve_table(beside if exists(beside) else named, wanted),
        rated_power=root["rated_power"].number_or_none(),
        cut_out=root["cut_out_wind_speed"].number_or_none(),
    )
    return _with_rotor(machine, root)


def _with_rotor(machine: Machine, turbine: Field) -> Machine:
    heights = turbine["hub_height"].numbers().tolist() if turbine["hub_height"] else []
    return replace(machine, diameter=turbine["rotor_diameter"].number(), hub_heights=tuple(heights))
