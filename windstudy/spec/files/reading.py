"""What is gathered while a study's files are read."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from pydantic import ValidationError

from windstudy.arrays import Floats
from windstudy.errors import Key, Mistake, StudyError, key_text
from windstudy.readers.rasters import Raster
from windstudy.readers.text import locate
from windstudy.spec.base import Model, Refusal

Part = TypeVar("Part", bound=Model)


@dataclass(frozen=True)
class Patch:
    """Some of the study's points. With no `crs` they are in the site's own system."""

    key: Key
    points: Floats
    crs: str | None = None


@dataclass
class Reading:
    folder: Path
    mistakes: list[Mistake] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    patches: list[Patch] = field(default_factory=list)  # more points that the site's map must fit
    # To be brought onto that map: each with its key in the study, by its field of `Loaded`.
    rasters: dict[str, tuple[Key, Raster] | None] = field(default_factory=dict)

    def path(self, name: str) -> Path:
        return locate(self.folder, name)

    def name(self, path: str | Path) -> str:
        """A file's name as the study would write it, and so the same on every machine."""
        parts, within = Path(path).parts, self.folder.parts
        return (
            Path(*parts[len(within) :]).as_posix()
            if parts[: len(within)] == within
            else os.fspath(path)
        )

    def note(self, file: str, notes: Iterable[str]) -> None:
        self.notes += _about(file, notes)

    def warn(self, file: str, warnings: Iterable[str]) -> None:
        self.warnings += _about(file, warnings)

    @contextmanager
    def at(self, *key: str | int) -> Iterator[None]:
        """File what goes wrong within under this key of the study, and carry on after it."""
        try:
            yield
        except StudyError as error:
            self.mistakes += [self._under(key, mistake) for mistake in error.mistakes]

    def _under(self, key: Key, mistake: Mistake) -> Mistake:
        """The study's line heads the message, and the place in the file follows."""
        if mistake.file is None:
            return Mistake(mistake.message, mistake.fix, mistake.key or key)
        file = self.name(mistake.file) + (f":{mistake.line}" if mistake.line else "")
        if mistake.key[:2] == key[:2]:
            return Mistake(f"{file}: {mistake.message}", mistake.fix, mistake.key)
        place = ": ".join(filter(None, (file, key_text(mistake.key))))
        return Mistake(f"{place}: {mistake.message}", mistake.fix, key)


def _about(file: str, clauses: Iterable[str]) -> list[str]:
    name = file.replace("\\", "/").rpartition("/")[2]
    return [f"{name}: {clause}." for clause in clauses]


def replaced(whole: Any, key: Key, part: object) -> Any:
    """A copy of a study, or of some of it, with `part` at `key`."""
    if not key:
        return part
    step = key[0]
    if isinstance(step, int):
        return (*whole[:step], replaced(whole[step], key[1:], part), *whole[step + 1 :])
    return whole.model_copy(update={step: replaced(getattr(whole, step), key[1:], part)})


def updated(part: Part, path: Path, **changes: Any) -> Part:
    """The part with what a file gives, held to the same rules as if the study had given it."""
    given = {name: getattr(part, name) for name in part.model_fields_set}
    try:
        return type(part).model_validate(given | changes)
    except ValidationError as failure:
        error = failure.errors()[0]
        cause = error.get("ctx", {}).get("error")
        message, fix = (
            (cause.message, cause.fix)
            if isinstance(cause, Refusal)
            else (error["msg"].lower(), "correct the file")
        )
        key = tuple(step for step in error["loc"] if isinstance(step, int) or step.isidentifier())
        raise StudyError(Mistake(message, fix, key, path)) from None


def refuse_idle_keys(part: Model, keys: Iterable[str], place: Key) -> None:
    """Keys that only steer the reading of a file would otherwise be passed over in silence."""
    idle = [key for key in keys if getattr(part, key)]
    if idle:
        fix = "remove it" + "; the study's own system is `site.crs`" * (idle[0] == "crs")
        raise StudyError(Mistake(f"`{idle[0]}` has no effect here", fix, (*place, idle[0])))
