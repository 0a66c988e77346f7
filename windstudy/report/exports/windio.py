"""The study as one windIO 2 wind energy system, with a layout for each design."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from windstudy.readers.windio_files import NIAYIFAR_EXPANSION
from windstudy.readers.yaml_files import yaml_text
from windstudy.report.exports.places import exported
from windstudy.results.base import Point
from windstudy.results.design import Turbine
from windstudy.results.inputs import Polygon, TurbineType, Zone, is_plain
from windstudy.results.results import Results
from windstudy.spec.rose import sector_frequencies
from windstudy.spec.wake import IEA37_EXPANSION, IEA37_THRUST
from windstudy.wording import printable

# windIO's nearest name for each wake model, and how its deficits add.
_MODELS = {
    "jensen": ("Jensen", "Squared"),
    "gaussian": ("Bastankhah2014", "Linear"),
    "niayifar": ("Bastankhah2014", "Linear"),
    "iea37": ("Bastankhah2014", "Squared"),
    "turbopark": ("TurbOPark", "Squared"),
}
_HEAD = """\
# Written by windstudy. The layouts are, in order: {designs}.
# Curves hold at the site's air density, {density:.4g} kg/m3. Directions are from true north.
# Losses, prices and the spread between scenarios have no place in windIO, and are left out.
"""
_CONFLICT = """\
# Warning: the wake expansion is k_a + k_b*TI here, as in windIO's schema. FOXES and WIFA take it to
# be k_a*TI + k_b. Swap k_a and k_b for those, or their wakes will be wrong.
"""


def files(results: Results) -> dict[str, bytes]:
    designs = exported(results)
    if not designs:
        return {}
    layouts = [design.turbines or () for design in designs.values()]
    title = printable(results.study.title)
    system = {
        "name": title,
        "site": {
            "name": title,
            **_site(results, layouts),
            "energy_resource": {"name": title, "wind_resource": _wind(results) | _air(results)},
        },
        "wind_farm": {"name": title, **_farm(results, layouts)},
        "attributes": {"flow_model": {"name": "windstudy"}, **_analysis(results)},
    }
    head = _HEAD.format(designs=", ".join(designs), density=results.conditions.air_density)
    text = yaml_text(system)
    head += "".join(f"# Also left out: {each}.\n" for each in _left_out(results))
    head += _CONFLICT * ("wake_expansion_coefficient" in text)
    return {"windio.yaml": (head + text).encode()}


def _left_out(results: Results) -> Iterator[str]:
    """What shaped the energy in the report, so that another program will find another."""
    study = results.study
    if results.conditions.terrain and results.conditions.terrain.source:
        yield "the wind's variation across the site"
    if study.neighbours:
        yield "the neighbouring farms"
    if others := [wake.model for wake in study.wakes if wake is not study.wake]:
        yield f"the other wake models ({', '.join(others)})"


def _coordinates(points: Sequence[Point], crs: str | None) -> dict[str, Any]:
    x, y = np.array(points, dtype=float).T.tolist()
    return {"x": x, "y": y, **({"crs": crs} if crs else {})}


def _site(results: Results, layouts: Sequence[Sequence[Turbine]]) -> dict[str, Any]:
    site = results.site
    boundary = list(_outlines(site.boundary))
    if not boundary:  # windIO must have one
        points = np.array([(turbine.x, turbine.y) for layout in layouts for turbine in layout])
        margin = max(kind.diameter or 0 for kind in results.turbine_types)
        (west, south), (east, north) = points.min(axis=0) - margin, points.max(axis=0) + margin
        boundary = [[(west, south), (east, south), (east, north), (west, north)]]
    areas = {"boundaries": boundary, "exclusions": list(_outlines(site.exclusions))}
    return {
        key: {"polygons": [_coordinates(outline, site.crs) for outline in outlines]}
        for key, outlines in areas.items()
        if outlines
    }


def _outlines(zones: Sequence[Zone]) -> Iterator[Sequence[Point]]:
    """windIO has no setbacks, so they are drawn in."""
    for zone in zones:
        for polygon in zone.with_setback or zone.polygons:
            for outline in _without_holes(polygon):
                yield outline[:-1] if outline[0] == outline[-1] else outline


def _without_holes(polygon: Polygon) -> list[Sequence[Point]]:
    """Nor has it holes, so a polygon is cut from north to south through each of them."""
    if not polygon.holes:
        return [polygon.outer]
    import shapely

    whole = shapely.Polygon(polygon.outer, polygon.holes)
    west, south, east, north = whole.bounds
    cuts = sorted({west, east, *(shapely.Polygon(hole).centroid.x for hole in polygon.holes)})
    strips = [whole & shapely.box(left, south, right, north) for left, right in pairwise(cuts)]
    parts = (part for part in shapely.get_parts(strips) if part.area > 0)
    return [[(x, y) for x, y in part.exterior.coords] for part in parts]


def _over(data: Any, *dims: str) -> dict[str, Any]:
    return {"data": np.asarray(data, dtype=float).tolist(), "dims": list(dims)}


def _wind(results: Results) -> dict[str, Any]:
    wind = results.study.wind
    if is_plain(results.study) and wind.weibull:
        rose = sector_frequencies(wind.rose or (1.0,) * 12, wind.sectors if wind.rose else None)
        return {
            "wind_direction": (np.arange(len(rose)) * 360 / len(rose)).tolist(),
            "sector_probability": _over(rose, "wind_direction"),
            "weibull_a": _over(np.resize(wind.weibull.scale, len(rose)), "wind_direction"),
            "weibull_k": _over(np.resize(wind.weibull.shape, len(rose)), "wind_direction"),
        }
    table = results.pooled_wind or wind.table
    if table is None:
        raise ValueError("the results hold no pooled wind")
    shares = np.array(table.probability) / np.sum(table.probability)
    return {
        "wind_direction": list(table.directions),
        "wind_speed": list(table.speeds),
        "probability": _over(shares.round(10), "wind_direction", "wind_speed"),
    }


def _air(results: Results) -> dict[str, Any]:
    site, height = results.study.site, results.conditions.height
    air: dict[str, Any] = {"reference_height": height} if height else {}
    if height and site.shear_exponent is not None:
        air["shear"] = {"alpha": site.shear_exponent, "h_ref": height}
    if site.roughness:
        air["z0"] = _over(site.roughness)
    if results.study.wind.turbulence:
        air["turbulence_intensity"] = _over(results.study.wind.turbulence)
    return air


def _farm(results: Results, layouts: Sequence[Sequence[Turbine]]) -> dict[str, Any]:
    """In windIO a type has one hub height."""
    kinds = {kind.name: kind for kind in results.turbine_types}
    pairs = list(
        dict.fromkeys((each.type, each.hub_height) for layout in layouts for each in layout)
    )
    types = [_turbine(kinds[name], height, results.study.wake.model) for name, height in pairs]
    entries = []
    for layout in layouts:
        entry = {
            "coordinates": _coordinates([(each.x, each.y) for each in layout], results.site.crs),
            "turbine_identifiers": [printable(str(each.name)) for each in layout],
        }
        indices = [pairs.index((each.type, each.hub_height)) for each in layout]
        entries.append(entry | ({"turbine_types": indices} if len(types) > 1 else {}))
    if len(types) == 1:
        return {"layouts": entries, "turbines": types[0]}
    return {"layouts": entries, "turbine_types": dict(enumerate(types))}


def _turbine(kind: TurbineType, hub_height: float, model: str) -> dict[str, Any]:
    speed = np.round(kind.speed, 9).tolist()
    # A study has no thrust curve only if its wake model needs none.
    thrust = (
        np.full(len(speed), IEA37_THRUST)
        if model == "iea37"
        else kind.thrust or np.zeros(len(speed))
    )
    return {
        "name": printable(kind.name),
        "performance": {
            "rated_power": kind.rated_power * 1000,
            "power_curve": {
                "power_values": np.round(np.multiply(kind.power, 1000), 3).tolist(),
                "power_wind_speeds": speed,
            },
            "Ct_curve": {"Ct_values": np.round(thrust, 9).tolist(), "Ct_wind_speeds": speed},
        },
        "hub_height": hub_height,
        "rotor_diameter": kind.diameter,
    }


def _analysis(results: Results) -> dict[str, Any]:
    model = results.study.wake.model
    if model not in _MODELS:
        return {}
    name, adding = _MODELS[model]
    deficit: dict[str, Any] = {"name": name}
    expansion = IEA37_EXPANSION if model == "iea37" else results.conditions.wake_expansion
    if isinstance(expansion, float):
        deficit["wake_expansion_coefficient"] = {"k_a": expansion, "k_b": 0.0}
    more = {}
    if model == "niayifar":
        k_a, k_b = NIAYIFAR_EXPANSION
        deficit["wake_expansion_coefficient"] = {"k_a": k_a, "k_b": k_b, "free_stream_ti": False}
        more = {"turbulence_model": {"name": "CrespoHernandez"}}
    return {
        "analysis": {
            "wind_deficit_model": deficit,
            "axial_induction_model": "1D",
            "superposition_model": {"ws_superposition": adding},
            **more,
        }
    }
