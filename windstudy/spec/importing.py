"""A windIO wind energy system as the text of a study that stands alone."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from windstudy import limits
from windstudy.arrays import Floats
from windstudy.errors import Mistake, StudyError, key_text
from windstudy.readers import projections
from windstudy.readers.turbines.described import windio_machine, windio_types
from windstudy.readers.turbines.machine import Wanted, finished
from windstudy.readers.windio_files import NIAYIFAR_EXPANSION, Field, Unread, read_windio
from windstudy.readers.yaml_files import yaml_text
from windstudy.spec.study import MOST_REFERENCES
from windstudy.spec.validation import validate
from windstudy.version import FORMAT

_HEAD = """\
# Imported from a windIO wind energy system. It scores the system's own layout.
# To search for a better one, make the design `{kind: free, count: N}`; for money, add `economics`.
"""
Types = dict[str, dict[str, Any]]  # by the index that layouts use
_DIRECTION, _SPEED = "wind_direction", "wind_speed"
_MODELS = {"jensen": "jensen", "bastankhah2014": "gaussian", "turbopark": "turbopark"}
_SUPERPOSITION = {
    "jensen": "squared",
    "gaussian": "linear",
    "niayifar": "linear",
    "turbopark": "squared",
}
_EXPANSION = 0.04  # windIO's default for k_a
_LEAST_SLOPE = 0.15
_WAKE_SPEED = 9  # m/s, around which wakes cost most
_AS_RECORD = "save the series as CSV, and name that under `wind.record` in a study"


def import_windio(path: Path) -> str:
    """The study's YAML. Its `notes` say what windIO gave that a study cannot hold."""
    system = read_windio(path)
    if not (system["site"] and system["wind_farm"]):
        raise system.refuse(
            "this is no windIO wind energy system, which has a `site` and a `wind_farm`",
            "name the system's own file; a turbine's file goes under `turbines` in a study",
        )
    notes: list[str] = []
    study = _study(system, notes)
    if notes:
        study = {"format": FORMAT, "title": study["title"], "notes": " ".join(notes)} | study
    if mistakes := validate(study).mistakes:
        raise StudyError(
            *(
                Mistake(f"as a study's {key_text(m.key)}: {m.message}", m.fix, file=path)
                for m in mistakes
            )
        )
    return _HEAD + yaml_text(study)


def _study(system: Field, notes: list[str]) -> dict[str, Any]:
    resource = system["site"]["energy_resource"]["wind_resource"]
    projection = _projection_of(system, notes)
    climate = _climate(resource, notes)
    types = _turbine_types(system["wind_farm"], notes)
    design, *others = _layouts(system["wind_farm"], types, projection)
    if stated := system["attributes"]["net_AEP"].text():
        notes.append(f"The windIO file states a net AEP of {stated}.")
    if len(others) > MOST_REFERENCES:
        notes.append(f"Only the first {MOST_REFERENCES + 1} layouts are taken.")
    study = {
        "format": FORMAT,
        "title": system["name"].text()[:300] or system.path.stem,
        "site": _site(system["site"], projection, notes) | _air(resource),
        "wind": climate,
        "turbines": list(types.values()),
        "wake": _wake(system["attributes"], climate.get("turbulence"), notes),
        "design": design["design"],
        "references": others[:MOST_REFERENCES],
    }
    return {key: value for key, value in study.items() if value}


@dataclass(frozen=True)
class Projection:
    """The system of coordinates that name none, and that of the study."""

    given: str | None = None
    crs: str | None = None

    def points(self, coordinates: Field) -> list[list[float]]:
        points, source = _points(coordinates), coordinates["crs"].text() or self.given
        if source and self.crs and projections.code(source) != self.crs:
            points = projections.transform(points, source, self.crs).round(3)
        return points.tolist()


def _layouts_of(farm: Field) -> list[Field]:
    """One layout, a list of them, or the mapping by name of windIO 1."""
    layouts = [farm["layouts"]] if farm["layouts"]["coordinates"] else farm["layouts"].entries()
    if not layouts:
        raise farm["layouts"].refuse("there is no layout")
    return layouts


def _projection_of(system: Field, notes: list[str]) -> Projection:
    """The file's own system where that is true to scale, and otherwise the UTM zone."""
    places = [layout["coordinates"] for layout in _layouts_of(system["wind_farm"])]
    places += system["site"]["boundaries"]["polygons"].entries()
    stated = next((place for place in places if place["crs"].text()), None)
    if stated is None:
        return Projection()
    given = stated["crs"].text()
    middle = projections.middle(projections.to_degrees(_points(stated), given))
    if projections.fit(given, middle).distortion <= projections.MOST_DISTORTION:
        return Projection(given, projections.code(given))
    zone = projections.utm_zone(middle)
    notes.append(f"The file's coordinates are not true metres, and were moved to {zone}.")
    return Projection(given, zone)


def _site(given: Field, projection: Projection, notes: list[str]) -> dict[str, Any]:
    if given["bathymetry"]:
        notes.append("The file's bathymetry is left out; `site.depth` takes it as a grid file.")
    keys = {
        "crs": projection.crs,
        "offshore": bool(given["bathymetry"]),
        "boundary": list(_areas(given["boundaries"], projection)),
        "exclusions": list(_areas(given["exclusions"], projection)),
    }
    return {key: value for key, value in keys.items() if value}


def _areas(areas: Field, projection: Projection) -> Iterator[dict[str, Any]]:
    for polygon in areas["polygons"].entries():
        yield {"polygon": projection.points(polygon)}
    if circle := areas["circle"]:
        yield {
            "circle": {
                "centre": projection.points(circle["center"])[0],
                "radius": circle["radius"].number(),
            }
        }


def _points(coordinates: Field) -> Floats:
    x, y = coordinates["x"].numbers(), coordinates["y"].numbers()
    if len(x) != len(y):
        raise coordinates.refuse(f"there are {len(x)} x for {len(y)} y")
    return np.column_stack([x, y])


def _turbine_types(farm: Field, notes: list[str]) -> Types:
    found = windio_types(farm)
    if not 0 < len(found) <= limits.TURBINE_TYPES:
        raise farm.refuse(f"a farm needs 1 to {limits.TURBINE_TYPES} types of turbine")
    types: Types = {}
    for turbine in found:
        machine = finished(farm.path, windio_machine(turbine), Wanted())
        index = str(turbine.key[-1])
        name = turbine["name"].text()[:250] or f"type {index}"
        if any(other["name"] == name for other in types.values()):
            name = f"{name} ({index})"
        curve = {"speed": machine.speed, "power": machine.power, "thrust": machine.thrust}
        types[index] = {
            "name": name,
            "diameter": machine.diameter,
            "hub_height": turbine["hub_height"].number(),
            **({"rated_power": machine.rated_power} if machine.rated_power else {}),
            "curve": {key: v.round(9).tolist() for key, v in curve.items() if v is not None},
        }
        notes += [f"For {name}, {note}." for note in machine.notes]
    if farm["electrical_collection_array"]:
        notes.append("The file's cables are left out; `economics.cables` lays a study's own.")
    return types


def _layouts(farm: Field, types: Types, projection: Projection) -> Iterator[dict[str, Any]]:
    """Each layout as a named, fixed design."""
    for count, layout in enumerate(_layouts_of(farm), start=1):
        positions: list[dict[str, Any]] = [
            {"x": x, "y": y} for x, y in projection.points(layout["coordinates"])
        ]
        names = [each.text()[:300] for each in layout["turbine_identifiers"].entries()]
        if names and len(names) != len(positions):
            message = f"there are {len(names)} names for {len(positions)} turbines"
            raise layout["turbine_identifiers"].refuse(message)
        for position, own in zip(positions, names, strict=False):
            position |= {"name": own} if own else {}
        if len(types) > 1:
            indices = [f"{index:g}" for index in layout["turbine_types"].numbers()]
            if len(indices) != len(positions) or not set(indices) <= set(types):
                message = f"each of {len(positions)} turbines needs one of {', '.join(types)}"
                raise layout["turbine_types"].refuse(message)
            for position, index in zip(positions, indices, strict=True):
                position["type"] = types[index]["name"]
        name = layout.key[-1] if isinstance(layout.key[-1], str) else f"Layout {count}"
        yield {"name": name, "design": {"kind": "fixed", "turbines": positions}}


def _climate(resource: Field, notes: list[str]) -> dict[str, Any]:
    if isinstance(resource.value, Unread):
        message = f"the wind is in {resource.value.path.name}, and a wind in NetCDF is not read"
        raise resource.refuse(message, f"give the wind in YAML, or {_AS_RECORD}")
    if resource["time"]:
        raise resource.refuse(
            "the wind is a time series, which a study keeps in a file", _AS_RECORD
        )
    wind: dict[str, Any] = {}
    if (
        height := resource["shear"]["h_ref"]
        or resource["reference_height"]
        or _constant(resource["height"])
    ):
        wind["height"] = height.number()
    wind |= _weibull(resource) if resource["weibull_a"] else {"table": _table(resource)}
    if resource["turbulence_intensity"]:
        wind["turbulence"] = _turbulence(resource, notes)
    return {key: value for key, value in wind.items() if value}


def _air(resource: Field) -> dict[str, float]:
    """The keys of `site` that windIO keeps with the wind."""
    keys = {
        "shear_exponent": resource["shear"]["alpha"],
        "roughness": _constant(resource["z0"]),
        "air_density": _constant(resource["density"]),
    }
    return {key: field.number() for key, field in keys.items() if field}


def _wake(attributes: Field, turbulence: float | None, notes: list[str]) -> dict[str, Any]:
    analysis = attributes["analysis"] or attributes["analyses"]
    deficit = analysis["wind_deficit_model"] or analysis["wake_model"]
    name = deficit["name"].text()
    model = _MODELS.get(name.lower(), "gaussian" if name else "jensen")
    if name.lower() not in _MODELS:
        asked = (
            f"The wake model {name} is not available" if name else "The file names no wake model"
        )
        notes.append(f"{asked}; {model} stands in.")
    k_a, k_b = (deficit["wake_expansion_coefficient"][k].number_or_none() for k in ("k_a", "k_b"))
    added = analysis["turbulence_model"]["name"].text()
    is_niayifar = np.allclose(sorted([k_a or 0, k_b or 0]), NIAYIFAR_EXPANSION, rtol=0.1)
    if model == "gaussian" and added == "CrespoHernandez" and is_niayifar and turbulence:
        model = "niayifar"
        notes.append("The wake model is taken as niayifar, with its published constants.")
    adding = analysis["superposition_model"]["ws_superposition"].text().lower()
    lost = [f"{adding} superposition"] if adding not in ("", _SUPERPOSITION[model]) else []
    lost += ["ceps"] if deficit["ceps"].number_or_none() not in (None, 0.2) else []
    for kind in ("blockage",) if model == "niayifar" else ("blockage", "turbulence"):
        if analysis[f"{kind}_model"]["name"].text() not in ("", "None"):
            lost.append(f"{kind} model")
    if lost:
        notes.append(f"The file's {', '.join(lost)} could not be carried over.")
    if model in ("turbopark", "niayifar"):
        return {"model": model}
    return {"model": model, "expansion": round(_expansion(k_a, k_b, turbulence, deficit, notes), 9)}


def _expansion(
    k_a: float | None, k_b: float | None, turbulence: float | None, deficit: Field, notes: list[str]
) -> float:
    """windIO's schema means k_a + k_b·TI, and FOXES and WIFA mean k_a·TI + k_b. Size tells which:
    a constant is below 0.15, and a factor on the turbulence is above it."""
    given = {name: value for name, value in (("k_a", k_a), ("k_b", k_b)) if value}
    if k_a is None and not 0 < (k_b or 0) < _LEAST_SLOPE:
        notes.append(f"The file gives no wake expansion (k_a); windIO's {_EXPANSION} is used.")
        given["k_a"] = _EXPANSION
    a, b = given.get("k_a", 0.0), given.get("k_b", 0.0)
    swapped = (a >= _LEAST_SLOPE > b) or (not a and 0 < b < _LEAST_SLOPE)
    constant, slope = (b, a) if swapped else (a, b)
    if slope >= _LEAST_SLOPE and not turbulence:
        message = "the wakes' expansion depends on the turbulence, which the file does not give"
        raise deficit.refuse(message, "add `turbulence_intensity` to its wind resource")
    if swapped:
        notes.append(
            "By the sizes of k_a and k_b, the wakes' expansion is k_a times the ambient turbulence "
            "plus k_b, as in FOXES and WIFA. windIO's schema has them the other way round."
        )
    elif slope:
        notes.append("The wakes' expansion is k_a plus k_b times the ambient turbulence.")
    return constant + slope * (turbulence or 0)


def _constant(variable: Field) -> Field:
    """The variable's one value, or a missing field if it has several."""
    data = variable["data"] or variable
    values = data.value if isinstance(data.value, list) else [data.value]
    return Field(values[0] if len(values) == 1 else None, data.path, data.key)


def _axis(resource: Field, name: str) -> Floats:
    return (resource[name]["data"] or resource[name]).numbers()


def _over(resource: Field, name: str, *axes: str) -> Floats:
    """A variable with one dimension for each of these axes, of length 1 where it is constant."""
    variable = resource[name]
    dims = [dim.text() for dim in variable["dims"].entries()]
    if foreign := [dim for dim in dims if dim not in axes]:
        raise variable.refuse(
            f"the wind varies with {' and '.join(foreign)}, and a study has one climate",
            "give the resource of one point and height",
        )
    values = (variable["data"] or variable).numbers(len(dims) or 1)
    expected = tuple(len(_axis(resource, dim)) for dim in dims) or (1,)
    if values.shape != expected or len(set(dims)) < len(dims):
        raise variable.refuse(f"the data's shape is {values.shape}, and its dims need {expected}")
    order = [*dims, *(axis for axis in axes if axis not in dims)]
    padded = values.reshape(expected[: len(dims)] + (1,) * (len(axes) - len(dims)))
    return padded.transpose([order.index(axis) for axis in axes])


def _weibull(resource: Field) -> dict[str, Any]:
    rose, scale, shape = np.broadcast_arrays(
        *(
            _over(resource, name, _DIRECTION)
            for name in ("sector_probability", "weibull_a", "weibull_k")
        )
    )
    if len(rose) == 1:
        return {"weibull": {"scale": scale.item(), "shape": shape.item()}}
    directions = _axis(resource, _DIRECTION) % 360
    order = np.argsort(directions)
    if np.abs(directions[order] - np.arange(len(rose)) * 360 / len(rose)).max() > 0.01:
        raise resource[_DIRECTION].refuse(
            "the sectors are not equal ones with the first centred on north",
            "equal sectors with an offset can be given to a study as a CSV `wind.file`",
        )
    weibull = {"scale": scale[order].tolist(), "shape": shape[order].tolist()}
    return {"rose": rose[order].tolist(), "weibull": weibull}


def _table(resource: Field) -> dict[str, Any]:
    joint = _over(resource, "probability", _DIRECTION, _SPEED)
    directions, speeds = _axis(resource, _DIRECTION), _axis(resource, _SPEED)
    # With a rose beside them, the probabilities are those of each speed within its sector.
    if resource["sector_probability"] and (len(joint) == 1 or joint.sum() > 1.5):
        joint = joint * _over(resource, "sector_probability", _DIRECTION)[:, None]
    if joint.shape != (len(directions), len(speeds)):
        raise resource["probability"].refuse("it is not given for every direction and speed")
    return {
        "directions": directions.tolist(),
        "speeds": speeds.tolist(),
        "probability": joint.round(14).tolist(),
    }


def _turbulence(resource: Field, notes: list[str]) -> float:
    by_speed = _over(resource, "turbulence_intensity", _DIRECTION, _SPEED)
    if by_speed.size == 1:
        return by_speed.item()
    column = np.abs(_axis(resource, _SPEED) - _WAKE_SPEED).argmin() if by_speed.shape[1] > 1 else 0
    notes.append(f"Turbulence varies in the file; its mean near {_WAKE_SPEED} m/s is used.")
    return round(float(by_speed[:, column].mean()), 6)
