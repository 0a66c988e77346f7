"""The study's wind record: read, cleaned, carried to the long term, and cut into years."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from windstudy.errors import StudyError
from windstudy.readers.records import cleaning, long_term, years
from windstudy.readers.records.files import find_files, read_sensors
from windstudy.readers.records.mast import Mast, shear_of, turbulence_of
from windstudy.readers.records.sensors import doubts
from windstudy.readers.records.series import Log, in_periods
from windstudy.readers.records.settings import KEY, Settings, read_unit, refuse
from windstudy.readers.text import locate
from windstudy.spec.files.reading import Reading
from windstudy.spec.record import Average, Record, Reference, Source
from windstudy.spec.study import Study


def with_record(study: Study, reading: Reading) -> Study:
    """The mast gives the wind's height, the shear and the turbulence, where the study does not."""
    if study.wind.record is None:
        return study
    with reading.at(*KEY, "file"):
        return _with_record(study, study.wind.record, reading.folder)
    # The record is at fault, so the keys that it would have filled are not reported as missing.
    given = [("site", "shear_exponent")] * bool(study.wind.record.shear) + [("wind", "turbulence")]
    return study.with_loaded(unresolved=(*study.loaded.unresolved, *given))


def _with_record(study: Study, record: Record, folder: Path) -> Study:
    height = _height(study, record)
    settings = replace(
        _settings(record, height),
        shear=record.shear,
        with_density=study.site.air_density is None,
        offshore=study.site.offshore,
        short=record.reference is not None,
    )
    sensors, usable, log = _read(record, settings, folder)
    shear = shear_of(sensors.logged, record.shear, log)
    turbulence = turbulence_of(sensors.logged, usable.interval, log)
    if record.reference is None:
        measured, fit = years.measured_years(usable, settings, log), None
    else:
        measured, fit = _corrected(usable, record.reference, settings, folder, log)
    site, wind = study.site, study.wind.model_copy(update={"height": height} if height else {})
    if shear and site.shear_exponent is None:
        site = site.model_copy(update={"shear_exponent": shear.exponent})
    elif shear and abs(shear.exponent - (site.shear_exponent or 0)) > 0.005:
        warning = (
            f"The mast gives a shear exponent of {shear.exponent:.3f}, but site.shear_exponent "
            f"says {site.shear_exponent:g}. The study's is used."
        )
        measured = replace(measured, warnings=(*measured.warnings, warning))
    # A resolved study, as results.json holds it, has the mast's own value here.
    gives = turbulence is not None and wind.turbulence in (None, turbulence.intensity)
    if turbulence and gives:
        wind = wind.model_copy(update={"turbulence": turbulence.intensity})
    mast = Mast(sensors.recovery, shear, turbulence, gives, fit)
    resolved = study.model_copy(update={"site": site, "wind": wind})
    return resolved.with_loaded(record=measured, mast=mast)


def _height(study: Study, record: Record) -> float | None:
    """`wind.height`, or else that which `shear` gives the speed's column."""
    if study.wind.height or not record.shear:
        return study.wind.height
    heights = {record.shear[name] for name in record.columns.speeds if name in record.shear}
    if len(heights) != 1:
        message = "the shear carries the wind from its own height, which the study does not give"
        raise refuse(message, "add `wind.height`", "shear")
    return heights.pop()


def _settings(source: Source, height: float | None) -> Settings:
    named = {**dict(source.columns), "speed": source.columns.speeds}
    return Settings(
        columns={key: (n,) if isinstance(n, str) else n for key, n in named.items() if n},
        averaged=isinstance(source.columns.speed, Average),
        keep=source.keep,
        units={key: unit for key, text in source.units if text and (unit := read_unit(key, text))},
        missing=source.missing,
        date_order=source.date_order,
        sheet=source.sheet,
        height=height,
        excluded=tuple(period.seconds for period in source.exclude),
        years=source.years,
        daily=source.average == "daily",
    )


def _read(
    source: Source, settings: Settings, folder: Path
) -> tuple[cleaning.Cleaned, years.Usable, Log]:
    """The sensors in the rows that the study chooses, and those rows' wind."""
    logged, log = read_sensors(find_files(folder, source.file), settings)
    with _under("cleaning"):
        files = [locate(folder, name) for name in source.cleaning]
        periods = [period for path in files for period in cleaning.read_periods(path, log)]
    chosen = years.in_chosen_years(logged.time, settings.years)
    chosen &= ~in_periods(logged.time, settings.excluded)
    sensors = cleaning.cleaned(logged, periods, ~chosen, log)
    del logged
    usable = years.usable_rows(sensors.logged.wind(), sensors.lost, settings, log)
    return replace(sensors, logged=sensors.logged.take(chosen)), usable, log


def _corrected(
    mast: years.Usable, reference: Reference, own: Settings, folder: Path, log: Log
) -> tuple[years.WindRecord, long_term.LongTerm]:
    settings = replace(_settings(reference, reference.height), with_density=False, any_height=True)
    settings = replace(settings, daily=settings.daily or own.daily)
    with _under("reference", reword=True):
        _, usable, reference_log = _read(reference, settings, folder)
        whole = years.measured_years(usable, settings, reference_log)
    log.sources |= {f"reference {role}": text for role, text in whole.sources.items()}
    log.notes += map(_of_reference, whole.notes)
    for warning in map(_of_reference, whole.warnings):
        # A download that runs to the present always ends in part of a year.
        last_only = warning.startswith("Years") and all(b.is_used for b in whole.blocks[:-1])
        (log.notes if last_only else log.warnings).append(warning)
    lag = None if reference.lag == "best" else reference.lag
    reference_height = reference.height or reference_log.height
    mast_height = own.height or log.height
    ratio = reference_height / mast_height if reference_height and mast_height else 1.0
    method = long_term.Method(reference.method, reference.period, reference.sectors, lag, ratio)
    corrected, fit = long_term.corrected(mast, usable, whole, method, log.warnings)
    log.warnings += doubts(mast.rows)
    blocks = years.blocks_of(mast.rows, mast.seconds, own)
    record = years.wind_record(corrected, blocks, whole.interval, log)
    return replace(record, reference_paths=whole.paths, reference_unused=whole.unused), fit


def _of_reference(text: str) -> str:
    """A sentence about a record, said of the reference."""
    text = text.replace("wind.record", "wind.record.reference").replace(years.OR_REFERENCE, "")
    return re.sub(r"\b([Tt]he) record\b", r"\1 reference", text)


@contextmanager
def _under(key: str, reword: bool = False) -> Iterator[None]:
    """File the mistakes within under this key of the record."""
    try:
        yield
    except StudyError as error:
        mistakes = [replace(m, key=(*KEY, key, *m.key[len(KEY) :])) for m in error.mistakes]
        if reword:
            mistakes = [
                replace(m, message=_of_reference(m.message), fix=_of_reference(m.fix))
                for m in mistakes
            ]
        raise StudyError(*mistakes) from None
