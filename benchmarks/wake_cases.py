"""One description of a farm and its wind, and the same farm set up in windstudy and its peers.

Each `*_aep` function prepares its tool and returns the call that is timed, which gives MWh a year.
"""

import json
import tempfile
import warnings
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import windstudy
from windstudy.readers.catalogue import catalogue

HOURS = 8766
HEIGHT = 70.0  # of the wind speeds
TURBULENCE = 0.06
EXPANSION = {"jensen": 0.04, "gaussian": 0.0324555}


@dataclass(frozen=True)
class Case:
    model: str
    x: np.ndarray
    y: np.ndarray
    directions: np.ndarray
    speeds: np.ndarray
    probability: np.ndarray  # [direction, speed]
    machines: tuple[str, ...] = ("vestas-v80-2.0",)  # names in the catalogue
    types: np.ndarray | int = 0
    hub_heights: np.ndarray | float = HEIGHT
    shear_exponent: float = 0.0


def load(study):
    """A study from its keys, by the public route. JSON is YAML."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "study.yaml")
        path.write_text(json.dumps(study), encoding="utf-8")
        return windstudy.load(path)


def study_keys(case):
    table = {key: getattr(case, key).tolist() for key in ("directions", "speeds", "probability")}
    expansion = {"expansion": EXPANSION[case.model]} if case.model in EXPANSION else {}
    return {
        "format": 1,
        "title": "Benchmark",
        "site": {"shear_exponent": case.shear_exponent},
        "wind": {"height": HEIGHT, "turbulence": TURBULENCE, "table": table},
        "turbines": [{"use": name} for name in case.machines],
        "wake": {"model": case.model, **expansion},
        "design": {"kind": "fixed", "turbines": [{"x": 0, "y": 0, "type": case.machines[0]}]},
    }


def windstudy_aep(case, **other_keys):
    evaluator = windstudy.Evaluator(load(study_keys(case) | other_keys))
    names = np.take(case.machines, case.types).tolist()
    return lambda: evaluator.aep(case.x, case.y, names, case.hub_heights)[0]


def closed_curves(name):
    """Speed, kW and Ct, with the zeros outside the table that the peers do not assume."""
    entry = catalogue()[name]
    speeds = np.r_[0, entry.speed[0] - 1e-9, entry.speed, entry.speed[-1] + 1e-9, 100]
    return speeds, np.pad(entry.power, 2), np.pad(entry.thrust, 2)


def pywake_power(case):
    """The call that gives kW by [turbine, direction, speed], without building xarray results."""
    from py_wake.deficit_models import NOJDeficit
    from py_wake.deficit_models.utils import ct2a_mom1d
    from py_wake.literature.gaussian_models import (
        Bastankhah_PorteAgel_2014,
        Niayifar_PorteAgel_2016,
    )
    from py_wake.literature.turbopark import Nygaard_2022
    from py_wake.site import UniformSite
    from py_wake.site.shear import PowerShear
    from py_wake.superposition_models import SquaredSum
    from py_wake.wind_farm_models import PropagateDownwind
    from py_wake.wind_turbines import WindTurbine, WindTurbines
    from py_wake.wind_turbines.power_ct_functions import PowerCtTabular

    def turbine(name):
        speeds, power, thrust = closed_curves(name)
        curves = PowerCtTabular(speeds, power, "kW", thrust)
        return WindTurbine(name, catalogue()[name].diameter, HEIGHT, curves)

    machines = list(map(turbine, case.machines))
    turbines = WindTurbines.from_WindTurbine_lst(machines) if machines[1:] else machines[0]
    shear = PowerShear(HEIGHT, case.shear_exponent) if case.shear_exponent else None
    site = UniformSite([1], ti=TURBULENCE, shear=shear)
    if case.model == "jensen":
        deficit = NOJDeficit(k=EXPANSION["jensen"], ct2a=ct2a_mom1d)
        farm = PropagateDownwind(site, turbines, deficit, superpositionModel=SquaredSum())
    elif case.model == "gaussian":
        farm = Bastankhah_PorteAgel_2014(site, turbines, k=EXPANSION["gaussian"])
    elif case.model == "niayifar":
        farm = Niayifar_PorteAgel_2016(site, turbines)
    else:
        farm = Nygaard_2022(site, turbines)
    given = {"h": case.hub_heights, "type": case.types, "wd": case.directions, "ws": case.speeds}
    return lambda: farm(case.x, case.y, **given, return_simulationResult=False)[2] / 1000


def pywake_aep(case):
    power = pywake_power(case)
    return lambda: _energy(case, power().sum(axis=0))


def floris_aep(case):
    """FLORIS's Jensen at its lightest: one point on each rotor, no deflection or turbulence."""
    from floris import FlorisModel
    from floris.turbine_library import build_cosine_loss_turbine_dict

    warnings.simplefilter("ignore")
    speeds, power, thrust = closed_curves(case.machines[0])
    curves = {"wind_speed": speeds, "power": power, "thrust_coefficient": thrust}
    diameter = catalogue()[case.machines[0]].diameter
    turbine = build_cosine_loss_turbine_dict(
        curves, "turbine", hub_height=HEIGHT, rotor_diameter=diameter, ref_tilt=0.0
    )
    settings = FlorisModel.get_defaults()
    settings["logging"]["console"]["enable"] = False
    settings["solver"]["turbine_grid_points"] = 1
    settings["farm"]["turbine_type"] = [turbine]
    wake = settings["wake"]
    wake |= {key: False for key in wake if key.startswith("enable_")}
    wake["model_strings"] |= {"deflection_model": "none", "turbulence_model": "none"}
    wake["model_strings"]["velocity_model"] = "jensen"
    wake["wake_velocity_parameters"]["jensen"]["we"] = EXPANSION["jensen"]
    farm = FlorisModel(settings)
    directions, speeds = _flow_cases(case)
    farm.set(
        wind_directions=directions,
        wind_speeds=speeds,
        turbulence_intensities=np.full(len(speeds), TURBULENCE),
        wind_shear=0.0,
    )

    def aep():
        farm.set(layout_x=case.x, layout_y=case.y)
        farm.run()
        return _energy(case, farm.get_farm_power() / 1000)

    return aep


def foxes_aep(case):
    """FOXES's Jensen, on its engine for one process."""
    import foxes
    import foxes.variables as names
    import pandas as pd

    speeds, power, thrust = closed_curves(case.machines[0])
    curves = pd.DataFrame({"ws": speeds, "P": power, "ct": thrust})
    diameter = catalogue()[case.machines[0]].diameter
    book = foxes.ModelBook()
    book.turbine_types["turbine"] = foxes.models.turbine_types.PCtFile(
        curves, D=diameter, H=HEIGHT, P_nominal=power.max(), rho=1.225
    )
    book.wake_models["jensen"] = foxes.models.wake_models.wind.JensenWake(
        "ws_quadratic_amb", induction="Betz", k=EXPANSION["jensen"]
    )
    directions, speeds = _flow_cases(case)
    states = foxes.input.states.StatesTable(
        pd.DataFrame({names.WD: directions, names.WS: speeds}),
        output_vars=[names.WS, names.WD, names.TI, names.RHO],
        fixed_vars={names.TI: TURBULENCE, names.RHO: 1.225},
    )

    def aep():
        farm = foxes.WindFarm()
        for position in zip(case.x, case.y, strict=True):
            turbine = foxes.Turbine(xy=np.array(position), turbine_models=["turbine"])
            farm.add_turbine(turbine, verbosity=0)
        algorithm = foxes.algorithms.Downwind(
            farm, states, wake_models=["jensen"], rotor_model="centre", mbook=book, verbosity=0
        )
        with foxes.Engine.new("single", verbosity=0):
            return _energy(case, algorithm.calc_farm()[names.P].to_numpy().sum(axis=1))

    return aep


def _flow_cases(case):
    return np.repeat(case.directions, len(case.speeds)), np.tile(case.speeds, len(case.directions))


def _energy(case, farm_kw):
    return float(np.ravel(farm_kw) @ case.probability.ravel()) * HOURS / 1000


TOOLS = {
    "windstudy": windstudy_aep,
    "PyWake": pywake_aep,
    "FLORIS": floris_aep,
    "FOXES": foxes_aep,
}


def print_table(headings, rows):
    print("| " + " | ".join(headings) + " |\n|" + "---|" * len(headings), flush=True)
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
    print()
