"""The study's wind record, read from its files and cut into years."""

from windstudy.readers.records.files import find_files, read_series
from windstudy.readers.records.settings import Settings, read_unit
from windstudy.readers.records.years import measured_years
from windstudy.spec.files.reading import Reading
from windstudy.spec.study import Study


def with_record(study: Study, reading: Reading) -> Study:
    if (record := study.wind.record) is None:
        return study
    settings = Settings(
        columns={key: (n,) if isinstance(n, str) else n for key, n in record.columns if n},
        units={key: unit for key, text in record.units if text and (unit := read_unit(key, text))},
        missing=record.missing,
        date_order=record.date_order,
        sheet=record.sheet,
        height=study.wind.height,
        with_density=study.site.air_density is None,
        excluded=tuple(period.seconds for period in record.exclude),
        years=record.years,
        daily=record.average == "daily",
    )
    with reading.at("wind", "record", "file"):
        series, log = read_series(find_files(reading.folder, record.file), settings)
        return study.with_loaded(record=measured_years(series, settings, log))
    return study  # with the mistake filed
