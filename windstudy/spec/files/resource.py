"""The files of a wind resource: WAsP's grids and points, generalised climates and speed maps."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from windstudy.errors import Key, Mistake, StudyError
from windstudy.readers import wasp
from windstudy.readers.text import refusal, suffix
from windstudy.readers.wind_fields import GridLayer, PointLayer, WindField
from windstudy.spec.files.rasters import GRID_KEYS, read_grid_file
from windstudy.spec.files.reading import Patch, Reading, refuse_idle_keys, updated
from windstudy.spec.study import Study
from windstudy.spec.wind import Wind

_GENERALISED = (".lib", ".gwc")
_USUAL_HEIGHT = 100.0  # m, for a study without turbines
_FASTEST_MEAN = 30.0  # m/s


def names_a_resource(wind: Wind, reading: Reading) -> bool:
    """Whether `wind.file` is read here, and is not a .tab file or a table of one climate."""
    paths = [reading.path(file) for file in wind.file or ()]
    return len(paths) > 1 or any(
        wasp.is_resource(path) or suffix(path) in (*_GENERALISED, ".grd") for path in paths
    )


def with_resource(study: Study, reading: Reading) -> Study:
    """Call it after `with_turbines`, as a file of several heights is read at the hub height."""
    with reading.at("wind", "file"):
        if _has_resource_to_read(study.wind, reading):
            study = _with_own_file(study, reading)
    scenarios = list(study.scenarios)
    for at, scenario in enumerate(scenarios):
        with reading.at("scenarios", at, "wind", "file"):
            if scenario.wind and _has_resource_to_read(scenario.wind, reading):
                field, one_place = _read(scenario.wind.file or (), study, reading)
                if not one_place:
                    message = "a wind that varies across the site cannot differ between scenarios"
                    fix = "give the file in the study's own `wind`, and a `speed_factor` here"
                    raise StudyError(Mistake(message, fix))
                wind = _one_climate(scenario.wind, field, study, reading)
                scenarios[at] = scenario.model_copy(update={"wind": wind})
    study = study.model_copy(update={"scenarios": tuple(scenarios)})
    with reading.at("wind", "map", "file"):
        study = _with_map(study, reading)
    return study.with_loaded(neighbour_winds=_neighbour_winds(study, reading))


def _has_resource_to_read(wind: Wind, reading: Reading) -> bool:
    """False beside a rose, or for a name that is no path: `with_wind` has reported those."""
    with suppress(StudyError):
        alone = wind.sources == ["file"] and wind.rose is None and wind.sectors is None
        return alone and names_a_resource(wind, reading)
    return False


def _with_own_file(study: Study, reading: Reading) -> Study:
    wind = study.wind
    refuse_idle_keys(wind, ("sheet", "columns"), ("wind",))
    field, one_place = _read(wind.file or (), study, reading)
    if one_place:
        own = {"height", "rose", "sector_spread"}
        changed = any(
            s.wind and (s.wind.sources or own & s.wind.model_fields_set) for s in study.scenarios
        )
        sheared = wind.height is not None and study.site.shear_exponent is not None
        resolved = study.model_copy(update={"wind": _one_climate(wind, field, study, reading)})
        by_height = len(field.layers) > 1 and not (changed or sheared)
        return resolved.with_loaded(profile=field if by_height else None)
    if "sector_spread" in wind.model_fields_set and wind.sector_spread != "uniform":
        reading.warnings.append(
            f"wind.sector_spread has no effect with {field.name}, whose sectors are uniform."
        )
    field = _at_stated_height(field, wind, reading)
    height = wind.height or min(field.heights, key=lambda own: abs(own - _first_hub(study)))
    wind = wind.model_copy(update={"height": height, "sector_spread": "uniform"})
    _anchor(field, ("wind", "file"), reading)
    return study.model_copy(update={"wind": wind}).with_loaded(wind_field=field)


def _read(files: tuple[str, ...], study: Study, reading: Reading) -> tuple[WindField, bool]:
    """The files' layers, and whether they are one climate for the whole site."""
    paths = [reading.path(file) for file in files]
    layers: list[Any] = []
    one_place = []
    for path in paths:
        own, warnings = _layers(path, study)
        one_point = not isinstance(own[0], GridLayer) and len(own[0].points) == 1
        one_place.append(one_point and suffix(path) != ".rsf")
        if layers and (type(own[0]), one_place[-1]) != (type(layers[0]), one_place[0]):
            message = f"it is another kind of resource than {paths[0].name}"
            raise refusal(path, message, "list only grids, only .rsf files, or only single points")
        if layers and own[0].climates.shape[-1] != layers[0].climates.shape[-1]:
            message = f"it has another number of sectors than {paths[0].name}"
            raise refusal(path, message, "export them with the same sectors")
        layers += own
        reading.warnings += warnings
    field = WindField(", ".join(path.name for path in paths), tuple(layers))
    if (field.is_grid or one_place[0]) and len(field.heights) < len(layers):
        message = "two of the files are for the same height"
        raise StudyError(Mistake(message, "list one for each height; join tiles into one grid"))
    return field, one_place[0]


def _layers(path: Path, study: Study) -> tuple[wasp.Layers, list[str]]:
    if suffix(path) in _GENERALISED:
        roughness = study.site.roughness or (wasp.WATER_ROUGHNESS if study.site.offshore else None)
        if roughness is None:
            message = "a generalised climate needs the site's roughness"
            raise refusal(path, message, "add `site.roughness`: about 0.03 m on open farmland")
        return wasp.read_generalised(path, roughness)
    if suffix(path) == ".grd":
        fix = "name the folder that holds every sector's files, or use a speed map as `wind.map`"
        raise refusal(path, "one .grd file is not a wind resource", fix)
    if not wasp.is_resource(path):
        fix = "list only .wrg files, .rsf files or folders of .grd files, one for each height"
        raise refusal(path, "this is not a resource grid, or there is no such folder", fix)
    return wasp.read_resource(path)


def _first_hub(study: Study) -> float:
    return next((t.hub_height[0] for t in study.turbines if t.hub_height), _USUAL_HEIGHT)


def _at_stated_height(field: WindField, wind: Wind, reading: Reading) -> WindField:
    """`wind.height` corrects the height of a file that has only one."""
    if not wind.height or len(field.heights) > 1 or abs(wind.height - field.heights[0]) <= 0.05:
        return field
    reading.warnings.append(other_height(field.name, field.heights[0], wind.height))
    layers: list[Any] = [
        replace(layer, heights=np.full_like(layer.heights, wind.height))
        if isinstance(layer, PointLayer)
        else replace(layer, height=wind.height)
        for layer in field.layers
    ]
    return WindField(field.name, tuple(layers))


def other_height(name: str, own: float, stated: float) -> str:
    return (
        f"{name} is for a height of {own:g} m, but `wind.height` says {stated:g} m. "
        "The study's is used."
    )


def _one_climate(wind: Wind, field: WindField, study: Study, reading: Reading) -> Wind:
    """The file's climate as keys of the wind, with uniform sectors unless the study says not."""
    field = _at_stated_height(field, wind, reading)
    height = wind.height or (field.heights[0] if len(field.layers) == 1 else _first_hub(study))
    climate = field.at(np.zeros(1), np.zeros(1), np.array([height]))[0]
    frequency, scale, shape = climate[0], climate[1].round(5), climate[2].round(5)
    reading.note(field.name, [f"its climate at {height:g} m holds for the whole site"])
    spread_given = "sector_spread" in wind.model_fields_set | study.wind.model_fields_set
    return updated(
        wind,
        Path(field.name),
        file=None,
        height=height,
        rose=frequency.round(7).tolist(),
        weibull={"scale": np.maximum(scale, 0.5).tolist(), "shape": shape.tolist()},
        **({} if spread_given else {"sector_spread": "uniform"}),
    )


def _anchor(field: WindField, key: Key, reading: Reading) -> None:
    """These files name no coordinate system, so the site's map must be the one that they are in."""
    points = field.points
    if not len(points):
        raise StudyError(Mistake("the grids have no place in common", "list grids of one site"))
    reading.patches.append(Patch(key, np.array([points.min(axis=0), points.max(axis=0)])))


def _with_map(study: Study, reading: Reading) -> Study:
    given, key = study.wind.map, ("wind", "map", "file")
    if given is None:
        return study
    path = reading.path(given.file)
    if wasp.is_resource(path):
        refuse_idle_keys(given, GRID_KEYS, key[:2])
        field, one_place = _read((given.file,), study, reading)
        if one_place:
            raise refusal(path, "it has only one point, and so is no map", "name a grid")
        _anchor(field, key, reading)
        return study.with_loaded(map_field=field)
    if entry := read_grid_file(given, key, reading):
        values = entry[1].values
        values[~(values > 0)] = np.nan
        usual = 0.0 if np.isnan(values).all() else float(np.nanmedian(values))
        if not 0 < usual <= _FASTEST_MEAN:
            message = f"its values are about {usual:.4g}, which is no mean wind speed"
            raise refusal(path, message, "use a map of speed in m/s, not of power or ground level")
        reading.rasters["speed_map"] = entry
    return study


def _neighbour_winds(study: Study, reading: Reading) -> dict[int, WindField]:
    winds = {}
    for at, neighbour in enumerate(study.neighbours):
        file = getattr(neighbour.design, "file", None)
        with reading.at("neighbours", at, "design", "file"):
            if file and suffix(path := reading.path(file)) == ".rsf":
                winds[at] = WindField(path.name, tuple(wasp.read_resource(path)[0]))  # type: ignore[arg-type]
    return winds
