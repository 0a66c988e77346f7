"""The wind's files: climates, in the study or in its scenarios, and the record."""

import numpy as np

from windstudy.errors import Key, Mistake, StudyError
from windstudy.readers.climates import BinnedClimate, Conditions, SectorWeibull, read_climate
from windstudy.spec.files.reading import Reading, refuse_idle_keys, updated
from windstudy.spec.files.record import with_record
from windstudy.spec.files.resource import names_a_resource, other_height
from windstudy.spec.study import Study
from windstudy.spec.wind import Wind

_FINE_EDGES = np.linspace(0, 60, 601)  # m/s


def with_wind(study: Study, reading: Reading) -> Study:
    climates: dict[str, BinnedClimate] = {}
    wind = _resolved(study.wind, ("wind",), reading, climates, study.air_density)
    scenarios = tuple(
        each.model_copy(
            update={
                "wind": _resolved(
                    each.wind, ("scenarios", at, "wind"), reading, climates, study.air_density
                )
            }
        )
        if each.wind
        else each
        for at, each in enumerate(study.scenarios)
    )
    resolved = study.model_copy(update={"wind": wind, "scenarios": scenarios})
    return with_record(resolved.with_loaded(climates=climates), reading)


def _resolved(
    wind: Wind, key: Key, reading: Reading, climates: dict[str, BinnedClimate], air_density: float
) -> Wind:
    """A Weibull table becomes keys of the wind. A binned climate has none, and joins `climates`."""
    with reading.at(*key, "file"):
        if not wind.file:
            refuse_idle_keys(wind, ("sheet", "columns"), key)
        elif wind.sources == ["file"]:
            if wind.rose is not None or wind.sectors is not None:
                raise StudyError(Mistake("the file gives the rose", "remove `rose` and `sectors`"))
            if not names_a_resource(wind, reading):
                return _from_file(wind, wind.file[0], reading, climates, air_density)
    return wind


def _from_file(
    wind: Wind, file: str, reading: Reading, climates: dict[str, BinnedClimate], air_density: float
) -> Wind:
    path = reading.path(file)
    columns = wind.columns.model_dump(exclude_none=True) if wind.columns else {}
    climate = read_climate(path, wind.sheet, columns)
    wind = wind.model_copy(update={"columns": None}) if columns else wind
    reading.note(file, climate.notes)
    if wind.height and climate.height and abs(wind.height - climate.height) > 0.05:
        reading.warnings.append(other_height(path.name, climate.height, wind.height))
    if climate.height and not wind.height:
        wind = updated(wind, path, height=climate.height)
    if isinstance(climate, Conditions):
        if climate.air_density and abs(climate.air_density / air_density - 1) > 0.01:
            unused = f"its air density averages {climate.air_density:.3f} kg/m³, and is not used"
            reading.warn(file, [f"{unused}. Give it as `site.air_density`"])
        table = {
            "directions": climate.directions.tolist(),
            "speeds": climate.speeds.tolist(),
            "probability": climate.probabilities.tolist(),
        }
        return updated(wind, path, file=None, sheet=None, table=table)
    if isinstance(climate, SectorWeibull):
        weibull = {"scale": climate.scale.tolist(), "shape": climate.shape.tolist()}
        inline = updated(
            wind, path, file=None, sheet=None, rose=climate.frequency.tolist(), weibull=weibull
        )
        if climate.directions[0] == 0:
            return inline
        climate = _binned(climate)  # a `rose` cannot start anywhere but north
    part = ", ".join(filter(None, (wind.sheet, *columns.values())))
    name = f"{file} [{part}]" if part else file
    climates[name] = climate
    return wind.model_copy(update={"file": (name,)})


def _binned(climate: SectorWeibull) -> BinnedClimate:
    beyond = np.exp(-((_FINE_EDGES / climate.scale[:, None]) ** climate.shape[:, None]))
    joint = -np.diff(beyond, axis=1) * climate.frequency[:, None]
    return BinnedClimate(climate.directions, _FINE_EDGES, joint / joint.sum(), climate.height)
