"""Saving results and their report, so that a run that fails damages no earlier one."""

from pathlib import Path

from windstudy.cli.status import say, tell
from windstudy.errors import Mistake, StudyError
from windstudy.results.results import FILE_NAME, Results, read_results, to_json
from windstudy.runner.folder import UNFINISHED, Folder
from windstudy.spec.base import choose_from

_FORMATS = ("html", "pdf", "xlsx")


def formats_in(given: str) -> list[str]:
    names = [name.strip().lower() for name in given.split(",")]
    if names == ["none"]:
        return []
    for name in names:
        if name not in _FORMATS:
            fix = f"{choose_from(name, _FORMATS)}, or `none` alone"
            raise StudyError(Mistake(f"--format: '{name}' is not a format", fix))
    return names


def save(results: Results, folder: Folder, formats: list[str]) -> Path:
    """Results go to disk before rendering. An earlier finished run stays whole until a later one
    is finished and rendered; until then the later one waits in a folder within. Returns where."""
    aside, earlier = folder.within(UNFINISHED), folder.results()
    files = {FILE_NAME: to_json(results)}
    first = aside if earlier and not earlier["unfinished"] else folder
    if results.unfinished and first.results() and not results.designs:
        tell("The search had found nothing yet, so the earlier results stay.")
        return first.path
    _write(first, files, replace_all=True)
    last = first if results.unfinished else folder
    try:
        _write(last, files | _rendered(results, formats), replace_all=True)
    except BaseException:
        tell(f"The results are saved. Render them with: windstudy report {first.path}")
        raise
    if last is folder:
        aside.discard()
    return last.path


def render_again(path: Path, formats: str) -> None:
    from windstudy.report.brief import brief

    wanted, results = formats_in(formats), read_results(path)
    folder = Folder(path if path.is_dir() else path.parent)
    _write(folder, _rendered(results, wanted), replace_all=False)
    say(f"{brief(results)}\nWritten to {folder.path}")


def _write(folder: Folder, files: dict[str, bytes], replace_all: bool) -> None:
    for message in folder.write(files, replace_all):
        tell(message)


def _rendered(results: Results, formats: list[str]) -> dict[str, bytes]:
    if not formats:
        return {}
    from windstudy.report.render import render

    rendered = render(results, formats)
    for message in rendered.messages:
        tell(message)
    return dict(rendered.files)
