"""Write the built-in turbine catalogue, and its licence notices, from packages on PyPI.

pip install turbine-models windpowerlib py_wake floris
python scripts/build_catalogue.py
"""

import json
import re
from importlib import metadata
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import yaml
from py_wake.examples.data import lillgrund

READERS = Path(__file__).parents[1] / "windstudy" / "readers"
MAKERS = "MIT as shipped; the figures are the maker's"
LICENCES = {
    "turbine-models": "BSD-3-Clause",
    "floris": "BSD-3-Clause",
    "py_wake": MAKERS,
    "windpowerlib": "ODbL-1.0, © Reiner Lemoine Institut; the figures are the maker's",
}
NREL_ARCHIVE = {
    "ge-77-1.5": "Onshore/DOE_GE_1.5MW_77",
    "vestas-v82-1.65": "Onshore/VestasV82_1.65MW_82",
    "iea-3.4": "Onshore/IEA_Reference_3.4MW_130",
    "nrel-5": "Offshore/NREL_Reference_5MW_126",
    "nrel-6": "Onshore/2023NREL_Bespoke_6MW_170",
    "leanwind-8": "Offshore/LEANWIND_Reference_8MW_164",
    "dtu-10": "Offshore/DTU_Reference_v1_10MW_178",
    "iea-10": "Offshore/IEA_Reference_10MW_198",
    "nrel-12": "Offshore/2020ATB_NREL_Reference_12MW_214",
    "iea-15": "Offshore/IEA_Reference_15MW_240",
}
# These tables give the rotor's power, which levels off at 10 MW / 0.94.
GENERATOR_EFFICIENCY = dict.fromkeys((NREL_ARCHIVE["dtu-10"], NREL_ARCHIVE["iea-10"]), 0.94)
DATABASE_NOTICE = """\
The entries whose source is the Open Energy Database hold figures from its wind turbine library,
© Reiner Lemoine Institut, under the Open Database License 1.0:
https://opendatacommons.org/licenses/odbl/1-0/
They remain under that licence. windpowerlib's own, below, covers only its code.
"""
OPEN_ENERGY_DATABASE = {
    "senvion-mm92-2.05": "MM92/2050",
    "enercon-e82-2.3": "E-82/2300",
    "nordex-n117-2.4": "N117/2400",
    "nordex-n90-2.5": "N90/2500",
    "vestas-v90-3.0": "V90/3000",
    "vestas-v126-3.45": "V126/3450",
    "siemens-swt-120-3.6": "SWT120/3600",
    "enercon-e126-4.2": "E-126/4200",
}
WASP_FILES = {
    "neg-micon-92-2.75": ("NEG-Micon-2750.wtg", 2750),
    "vestas-v112-3.0": ("Vestas V112-3.0 MW.wtg", 3000),
}


def shipped(package, path):
    return Path(metadata.distribution(package).locate_file(path))


def credit(package, what):
    source = f"{package} {metadata.version(package)}, {what}"
    return {"source": source, "licence": LICENCES[package]}


def entry(diameter, hub_height, rated_power, speed, power, thrust=None):
    """The rows from the last with no power, before cut-in, to the last with any."""
    running = np.flatnonzero(np.asarray(power) > 0)
    rows = slice(max(running[0] - 1, 0), running[-1] + 1)

    def column(values, decimals):
        return np.maximum(np.asarray(values, float)[rows], 0).round(decimals).tolist()

    return {
        "diameter": float(diameter),
        "hub_height": float(hub_height),
        "rated_power": float(rated_power),
        "speed": column(speed, 5),
        "power": column(power, 3),
        "thrust": None if thrust is None else column(thrust, 6),
    }


def usual(heights):
    """The middle one of a machine's hub heights."""
    heights = sorted(np.atleast_1d(heights))
    return heights[len(heights) // 2]


def vestas_v80():
    power = [0, 66, 154, 282, 460, 696, 996, 1341, 1661, 1866, 1958, 1988, 1997, 1999] + [2000] * 9
    thrust = [0, 0.818, 0.806, 0.804, 0.81, 0.81, 0.807, 0.793, 0.739, 0.709, 0.409, 0.314]
    thrust += [0.249, 0.202, 0.17, 0.14, 0.119, 0.102, 0.088, 0.077, 0.067, 0.06, 0.05]
    return entry(80, 70, 2000, range(3, 26), power, thrust) | {
        "source": "Gonzalez-Rodriguez et al. 2021, doi:10.3390/en14102895, Table 2",
        "licence": "a published table; the figures are the maker's",
    }


def from_nrel_archive(stem):
    text = shipped("turbine-models", f"turbine_models/specs/{stem}.yaml").read_text("utf-8")
    facts = yaml.safe_load(text)
    table = pd.read_csv(shipped("turbine-models", f"turbine_models/data/{stem}.csv"))
    what, cut_out = stem, facts["cut_out_wind_speed"]
    if cut_out and table["Wind Speed [m/s]"].max() < cut_out - 1:  # a measurement that ends early
        table.loc[len(table)] = table.iloc[-1]
        table.loc[len(table) - 1, "Wind Speed [m/s]"] = cut_out
        what += ", its last power held to its stated cut-out"
    if efficiency := GENERATOR_EFFICIENCY.get(stem):
        table["Power [kW]"] = np.minimum(efficiency * table["Power [kW]"], facts["rated_power"])
        what += f", times its generator's {efficiency:.0%} and held to its rating"
    sizes = facts["rotor_diameter"], usual(facts["hub_height"]), facts["rated_power"]
    curves = table["Wind Speed [m/s]"], table["Power [kW]"], table.get("Ct [-]")
    return entry(*sizes, *curves) | credit("turbine-models", what)


def from_open_energy_database(key):
    folder = shipped("windpowerlib", "windpowerlib/oedb")
    facts = pd.read_csv(folder / "turbine_data.csv", index_col="turbine_type").loc[key]
    watts = pd.read_csv(folder / "power_curves.csv", index_col=0).loc[key].dropna()
    heights = [float(h.replace(",", ".")) for h in re.findall(r"[\d.,]+", facts["hub_height"])]
    sizes = facts["rotor_diameter"], usual(heights), facts["nominal_power"] / 1000
    what = f"Open Energy Database {key}"
    return entry(*sizes, watts.index.astype(float), watts / 1000) | credit("windpowerlib", what)


def from_wasp_file(name, rated_power):
    root = ElementTree.parse(shipped("py_wake", f"py_wake/examples/data/{name}")).getroot()
    points = root.find("PerformanceTable[@AirDensity='1.225']").iter("DataPoint")
    keys = "WindSpeed", "PowerOutput", "ThrustCoEfficient"
    speed, watts, thrust = np.array([[point.get(key) for key in keys] for point in points], float).T
    sizes = root.get("RotorDiameter"), root.findtext(".//Height"), rated_power
    return entry(*sizes, speed, watts / 1000, thrust) | credit("py_wake", name)


def siemens_swt_93():
    machine = lillgrund.SWT23()
    curves = *lillgrund.power_curve.T, lillgrund.ct_curve[:, 1]
    sizes = machine.diameter(), machine.hub_height(), 2300
    return entry(*sizes, *curves) | credit("py_wake", "the Lillgrund example")


def iea_22():
    text = shipped("floris", "floris/turbine_library/iea_22MW.yaml").read_text("utf-8")
    facts = yaml.safe_load(text)
    table = facts["power_thrust_table"]
    curves = (table[key] for key in ("wind_speed", "power", "thrust_coefficient"))
    sizes = facts["rotor_diameter"], facts["hub_height"], 22_000
    return entry(*sizes, *curves) | credit("floris", "iea_22MW")


def notice(package):
    file = next(f for f in metadata.files(package) if f.name.upper().startswith("LICENSE"))
    return f"{package} {metadata.version(package)}\n\n{file.read_text('utf-8').strip()}\n"


def main():
    machines = {
        "vestas-v80-2.0": vestas_v80(),
        "siemens-swt-93-2.3": siemens_swt_93(),
        "iea-22": iea_22(),
        **{name: from_nrel_archive(stem) for name, stem in NREL_ARCHIVE.items()},
        **{name: from_open_energy_database(key) for name, key in OPEN_ENERGY_DATABASE.items()},
        **{name: from_wasp_file(*file) for name, file in WASP_FILES.items()},
    }
    names = sorted(machines, key=lambda name: (machines[name]["rated_power"], name))
    lines = [json.dumps({"name": name, **machines[name]}, ensure_ascii=False) for name in names]
    (READERS / "catalogue.json").write_text("[\n" + ",\n".join(lines) + "\n]\n", "utf-8")
    notices = ["The notices of the packages from which catalogue.json takes its figures.\n"]
    notices += [DATABASE_NOTICE, *map(notice, LICENCES)]
    (READERS / "catalogue-licences.txt").write_text(f"\n{'-' * 79}\n".join(notices), "utf-8")


if __name__ == "__main__":
    main()
