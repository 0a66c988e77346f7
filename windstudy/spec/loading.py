"""From a study file to a resolved study, or to every mistake in it."""

import hashlib
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from windstudy.errors import Mistake, StudyError
from windstudy.readers.yaml_files import Document, read_yaml
from windstudy.spec.checks import CHECKS, Check
from windstudy.spec.defaults import defaults_of, with_defaults
from windstudy.spec.files import resolve
from windstudy.spec.study import Study
from windstudy.spec.validation import as_written, validate
from windstudy.version import FORMAT


def load_study(path: Path, more_checks: Sequence[Check] = ()) -> Study:
    """Read, resolve and check a study. `more_checks` run only on a study with no other mistake
    in what they need."""
    document = read_yaml(path)
    if not isinstance(document.data, dict):
        fix = "start from `windstudy init`"
        raise StudyError(Mistake("this is not a study: it has no keys", fix, file=path, line=1))
    # A section with nothing under it, as when its keys are commented out, is left out.
    validated = validate({key: value for key, value in document.data.items() if value is not None})
    study, unread = resolve(validated.study, path.parent)
    study = with_defaults(study)
    mistakes = [*document.mistakes, *validated.mistakes, *unread]
    broken = [*validated.broken, *study.loaded.unresolved, *(mistake.key[:2] for mistake in unread)]
    if "format" not in document.data and ("format",) not in broken:
        mistakes.append(Mistake("`format` is missing", f"start the file with `format: {FORMAT}`"))
    for check in (*CHECKS, *more_checks):
        found = check.mistakes(study, broken)
        mistakes += found
        broken += [mistake.key for mistake in found if check.gates]
    if mistakes:
        raise located(mistakes, path, document)
    digest = hashlib.sha256(path.read_bytes()).hexdigest()
    return study.with_loaded(
        path=path,
        hashes={path.name: digest, **study.loaded.hashes},
        defaults=defaults_of(validated.study, study),
    )


def located(
    mistakes: Iterable[Mistake], path: Path, document: Document | None = None
) -> StudyError:
    """One error with each mistake once, in the order of the file's lines."""
    document = document or read_yaml(path)
    placed = dict.fromkeys(_placed(mistake, path, document) for mistake in mistakes)
    return StudyError(*sorted(placed, key=lambda m: (m.file != path, str(m.file), m.line or 0)))


def _placed(mistake: Mistake, path: Path, document: Document) -> Mistake:
    if mistake.file is not None:
        return mistake
    written, rest = as_written(document.data, mistake.key)
    return replace(mistake, file=path, line=document.line(written), key=written + rest)


def input_notes(study: Study) -> Iterator[str]:
    """What was done with the input, for the report."""
    yield from study.loaded.notes
    yield from study.loaded.record.notes if study.loaded.record else ()
    for wind in map(study.wind_in, study.listed):
        if wind.table:
            yield from _rescaled("table", list(map(math.fsum, wind.table.probability)))
        elif wind.rose:
            shares = wind.rose.values() if isinstance(wind.rose, dict) else wind.rose
            yield from _rescaled("rose", list(shares))
    if study.scenarios:
        yield from _rescaled("list of scenarios", [s.probability or 0 for s in study.scenarios])


def _rescaled(what: str, shares: list[float]) -> Iterator[str]:
    total = math.fsum(shares)
    percent = total if total > 50 else 100 * total
    if abs(percent - 100) > 1e-4:
        yield f"A {what} sums to {percent:.6g} %, and was rescaled to 100 %."
