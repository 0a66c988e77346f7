"""The commands that run no study."""

import json
import sys
from collections.abc import Sequence
from pathlib import Path

from windstudy.cli.status import DONE, FAILED, say, tell
from windstudy.errors import Mistake, StudyError
from windstudy.shipped import STUDIES

_STARTER = "starter"


def copy_example(example: str | None, folder: Path | None) -> None:
    from windstudy.search.preflight import load
    from windstudy.spec.base import choose_from

    known = sorted(path.stem for path in STUDIES.glob("*.yaml"))
    name = (example or _STARTER).removesuffix(".yaml")
    if name not in known:
        if folder is not None or not (Path(name).is_dir() or Path(name).name != name):
            fix = f"{choose_from(name, known)}. For a new folder: windstudy init {_STARTER} DIR"
            raise StudyError(Mistake(f"there is no example named '{name}'", fix))
        name, folder = _STARTER, Path(name)
    folder = folder or Path()
    used = load(STUDIES / f"{name}.yaml").loaded.hashes
    _write_new({folder / file: (STUDIES / file).read_bytes() for file in used})
    study = folder / f"{name}.yaml"
    say(f"Wrote {study}. Next: windstudy run {study}")
    if example is None:
        tell(f"Other examples: {', '.join(other for other in known if other != name)}")


def _write_new(files: dict[Path, bytes]) -> None:
    taken = [
        file for file, content in files.items() if file.exists() and file.read_bytes() != content
    ]
    if taken:
        fix = "move it away, or name another place"
        raise StudyError(*(Mistake("this file exists already", fix, file=file) for file in taken))
    for file, content in files.items():
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(content)


def import_system(system: Path, out: Path | None) -> None:
    from windstudy.spec.importing import import_windio

    study = import_windio(system).encode()
    if out is None:
        sys.stdout.buffer.write(study)
        return
    _write_new({out: study})
    say(f"Wrote {out}. Next: windstudy run {out}")


def compare_runs(first: Path, second: Path, tolerance: str) -> int:
    from windstudy.report.diff import diff
    from windstudy.results.results import read_results
    from windstudy.spec.base import Refusal
    from windstudy.spec.quantities import SHARE

    try:
        allowed = SHARE.read(tolerance)
    except Refusal as refusal:
        raise StudyError(Mistake(f"--tolerance: {refusal.message}", refusal.fix)) from None
    if not 0 <= allowed <= 1:
        raise StudyError(Mistake("--tolerance is out of range", "write it like 0.1% or 0.001"))
    found = diff(read_results(first), read_results(second), allowed)
    say("\n".join(found.lines))
    return FAILED if found.exceeded else DONE


def list_turbines() -> None:
    from windstudy.readers.catalogue import catalogue

    rows = [("use", "MW", "rotor m", "hub m", "thrust", "source and licence")]
    rows += [
        (
            name,
            f"{entry.rated_power / 1000:g}",
            f"{entry.diameter:g}",
            f"{entry.hub_height:g}" if entry.hub_height else "-",
            "yes" if entry.thrust else "no",
            f"{entry.source}; {entry.licence}",
        )
        for name, entry in catalogue().items()
    ]
    say(aligned(rows))


def aligned(rows: Sequence[tuple[str, ...]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def print_schema() -> None:
    from windstudy.spec.schema import study_schema

    say(json.dumps(study_schema(), indent=1))
