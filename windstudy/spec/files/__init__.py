"""A study with its files read: all in base units and site metres, so nothing later needs them."""

from pathlib import Path

from windstudy.errors import Mistake
from windstudy.readers.text import hashing
from windstudy.spec import report
from windstudy.spec.files.reading import Reading
from windstudy.spec.files.resource import with_resource
from windstudy.spec.files.site import with_site
from windstudy.spec.files.turbines import with_turbines
from windstudy.spec.files.wind import with_wind
from windstudy.spec.study import Study


def resolve(study: Study, folder: Path) -> tuple[Study, list[Mistake]]:
    """Read all that can be read. A part whose file is at fault stays as it was written."""
    reading = Reading(folder)
    with hashing() as hashes:
        study = with_wind(study, reading)
        study = with_turbines(study, reading, study.air_density)
        study = with_resource(study, reading)
        study = with_site(study, reading)
        with reading.at("report"):
            study = study.model_copy(update={"report": report.resolved(study.report, folder)})
    study = study.with_loaded(
        hashes={reading.name(path): digest for path, digest in hashes.items()},
        notes=tuple(dict.fromkeys(reading.notes)),
        warnings=tuple(dict.fromkeys(reading.warnings)),
    )
    return study, reading.mistakes
