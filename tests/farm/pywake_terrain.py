"""PyWake's wakes for turbines that each have a sector climate of their own."""

import numpy as np
import xarray as xr
from py_wake.deficit_models import NOJDeficit
from py_wake.deficit_models.utils import ct2a_mom1d
from py_wake.literature.gaussian_models import Niayifar_PorteAgel_2016
from py_wake.site import XRSite
from py_wake.superposition_models import SquaredSum
from py_wake.wind_farm_models import PropagateDownwind
from py_wake.wind_turbines import WindTurbine, WindTurbines
from py_wake.wind_turbines.power_ct_functions import PowerCtTabular

from tests.made_terrain import mean_speeds


def _turbine(given):
    curve = given["curve"]
    speeds = np.r_[0, curve["speed"][0] - 1e-9, curve["speed"], curve["speed"][-1] + 1e-9, 100]
    thrust = curve["thrust"] * np.ones(len(curve["speed"]))
    table = PowerCtTabular(speeds, np.pad(curve["power"], 2), "kW", np.pad(thrust, 2))
    return WindTurbine(given["name"], given["diameter"], given["hub_height"], table)


def pywake_energy(points, climates, machines, model, turbulence, step=0.2):
    """Net MWh of each turbine in 8760 hours."""
    climates, directions = np.array(climates), np.arange(360) + 0.5
    sectors, edges = climates.shape[2], np.arange(2.9, 36, step)
    sector = np.round(directions * sectors / 360).astype(int) % sectors
    means = np.array([mean_speeds(one) for one in climates])
    shares = (means / means.max(axis=0))[:, sector]
    values = {"Speedup": (("i", "wd"), shares), "P": 1, "TI": turbulence}
    site = XRSite(xr.Dataset(values, {"i": range(len(points)), "wd": directions}), None, "nearest")
    kinds = {machine["name"]: machine for machine in machines}
    turbines = WindTurbines.from_WindTurbine_lst([_turbine(kind) for kind in kinds.values()])
    if model == "jensen":
        deficit = NOJDeficit(k=0.075, ct2a=ct2a_mom1d)
        farm = PropagateDownwind(site, turbines, deficit, superpositionModel=SquaredSum())
    else:
        farm = Niayifar_PorteAgel_2016(site, turbines)
    types = [list(kinds).index(machine["name"]) for machine in machines]
    result = farm(*np.transpose(points), type=types, wd=directions, ws=edges[1:] - step / 2)
    often, scale, shape = climates[:, :, sector, None].transpose(1, 0, 2, 3)
    weights = -np.diff(np.exp(-((edges * shares[..., None] / scale) ** shape))) * often
    return (result.Power.values * weights).sum(axis=(1, 2)) * sectors / 360 * 8760 / 1e6
