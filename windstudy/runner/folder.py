"""An output folder, written so that nothing is ever lost."""

import hashlib
import json
import os
import re
import tempfile
import uuid
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path, PurePosixPath
from typing import Any

from windstudy.errors import Mistake, StudyError
from windstudy.results.results import FILE_NAME
from windstudy.version import FORMAT

OWN = ".windstudy"
UNFINISHED = "unfinished"
_OF_RESULTS = {"format", "version", "unfinished", "decisions", "input_hashes", "study"}
_RESULTS_START = b'{"format":%d,"version":"' % FORMAT
_DRAFT = re.compile(r"\.[0-9a-f]{32}\.part")


def write_atomically(file: Path, content: bytes) -> None:
    with _staged(file, content) as draft, _naming(file):
        draft.replace(file)


@contextmanager
def _staged(file: Path, content: bytes) -> Iterator[Path]:
    draft = file.with_name(f".{uuid.uuid4().hex}.part")
    try:
        with _naming(file):
            file.parent.mkdir(parents=True, exist_ok=True)
            with draft.open("xb") as stream:
                stream.write(content)
                stream.flush()
                os.fsync(stream.fileno())
        yield draft
    finally:
        with suppress(OSError):
            draft.unlink()


@contextmanager
def _naming(file: Path) -> Iterator[None]:
    """A failure names the file that the user knows, and not its draft."""
    try:
        yield
    except OSError as error:
        raise type(error)(error.errno, error.strerror or str(error), str(file)) from None


def _swap(drafts: dict[Path, Path | None]) -> None:
    """Replace each file with its draft, or remove it. If one is locked, all are put back."""
    earlier: dict[Path, bytes | None] = {}
    try:
        for file, draft in drafts.items():
            with _naming(file):
                content = file.read_bytes() if file.exists() else None
                if draft:
                    draft.replace(file)
                else:
                    file.unlink()
            earlier[file] = content
    except (OSError, KeyboardInterrupt):
        for file, content in earlier.items():
            with suppress(OSError):
                if content is None:
                    file.unlink()
                else:
                    write_atomically(file, content)
        raise


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _is_cut_short(file: Path) -> bool:
    """Whether it is the start of a results.json, as a crash or a broken copy leaves one."""
    with file.open("rb") as stream:
        start = re.sub(rb"[\s\0]", b"", stream.read(200))
    if not _RESULTS_START.startswith(start[: len(_RESULTS_START)]):
        return False
    try:
        json.loads(file.read_bytes())
    except (ValueError, RecursionError):
        return True
    return False


class Folder:
    """A ledger lists what windstudy wrote here. Any other file, or one edited since, is the
    user's, and is neither overwritten nor removed. A results.json is known by its content."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._ledger = path / OWN / "written.json"

    def prepare(self) -> None:
        """Find out before a long search that its results cannot be saved."""
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=self.path).close()
        except OSError as error:
            message = f"cannot write here: {error.strerror}"
            raise StudyError(Mistake(message, "choose another --out", file=self.path)) from None
        self._remove_drafts()
        self.within(UNFINISHED)._remove_drafts()
        if self._is_users(FILE_NAME, self._written()):
            raise StudyError(
                Mistake(
                    "windstudy did not write this file",
                    "move it away, or choose another --out",
                    file=self.path / FILE_NAME,
                )
            )

    def results(self) -> dict[str, Any] | None:
        """Those saved here, as plain data."""
        try:
            saved = json.loads((self.path / FILE_NAME).read_bytes())
        except (OSError, ValueError, RecursionError):
            return None
        return saved if isinstance(saved, dict) and saved.keys() >= _OF_RESULTS else None

    def within(self, name: str) -> "Folder":
        return Folder(self.path / self._free_folder(name))

    def write(self, files: Mapping[str, bytes], replace_all: bool = False) -> list[str]:
        """Write files by their relative names, and return a message for each that had to take
        another name. With `replace_all`, windstudy's other files here are removed."""
        self._remove_drafts()
        written, messages = self._written(), []
        placed: dict[str, bytes] = {}
        for name, content in files.items():
            free = self._free_name(name, content, written)
            placed[free] = content
            if free != name:
                messages.append(
                    f"{self.path / name} is not windstudy's own, so see {free} beside it"
                )
        stale = {name: written[name] for name in written if replace_all and name not in placed}
        with ExitStack() as stack:
            drafts: dict[Path, Path | None] = dict.fromkeys(self._own_files(stale))
            # results.json goes last, so that a kill never leaves new results by an old report.
            for name in sorted(placed, key=lambda name: name == FILE_NAME):
                file = self.path / name
                drafts[file] = stack.enter_context(_staged(file, placed[name]))
            # Until every file is in place, both its old and its new content are windstudy's.
            self._record(
                written | {n: [*written.get(n, []), _digest(c)] for n, c in placed.items()}
            )
            _swap(drafts)
        self._remove_empty({file.parent for file in drafts} - {self.path})
        written = {} if replace_all else written
        self._record(written | {name: [_digest(content)] for name, content in placed.items()})
        return messages

    def discard(self) -> None:
        """Remove what windstudy wrote, and the folder if that leaves it empty."""
        if self.results() is not None:
            files = self._own_files(self._written() | {FILE_NAME: []})
            _swap(dict.fromkeys(files))
            self._record({})
            self._remove_empty({self.path, *(file.parent for file in files)})

    def _free_name(self, name: str, content: bytes, written: dict[str, list[str]]) -> str:
        folder, _, file = name.rpartition("/")
        wanted = PurePosixPath(self._free_folder(folder), file)
        free, number = str(wanted), 1
        while self._is_users(free, written | {free: [*written.get(free, []), _digest(content)]}):
            number += 1
            free = str(wanted.with_stem(f"{wanted.stem}-{number}"))
        return free

    def _free_folder(self, name: str) -> str:
        free, number = name, 1
        while (self.path / free).is_file():
            number += 1
            free = f"{name}-{number}"
        return free

    def _is_users(self, name: str, written: dict[str, list[str]]) -> bool:
        file = self.path / name
        if file.is_symlink() or file.is_dir():
            return True
        if name == FILE_NAME:
            return file.exists() and self.results() is None and not _is_cut_short(file)
        return file.exists() and _digest(file.read_bytes()) not in written.get(name, [])

    def _own_files(self, written: dict[str, list[str]]) -> list[Path]:
        inside = (
            n for n in written if (self.path / n).resolve().is_relative_to(self.path.resolve())
        )
        files = (self.path / name for name in inside if not self._is_users(name, written))
        return [file for file in files if file.exists()]

    def _remove_empty(self, folders: set[Path]) -> None:
        for folder in sorted(folders, reverse=True):
            with suppress(OSError):
                folder.rmdir()

    def _remove_drafts(self) -> None:
        """Those that a killed run left."""
        for folder in ("", OWN, "tables", "exports"):
            for file in (self.path / folder).glob(".*.part"):
                if _DRAFT.fullmatch(file.name):
                    with suppress(OSError):
                        file.unlink()

    def _written(self) -> dict[str, list[str]]:
        try:
            return {
                name: list(digests)
                for name, digests in json.loads(self._ledger.read_bytes()).items()
            }
        except (OSError, ValueError, AttributeError, TypeError):
            return {}

    def _record(self, written: dict[str, list[str]]) -> None:
        if listed := {name: digests for name, digests in written.items() if name != FILE_NAME}:
            write_atomically(self._ledger, json.dumps(listed, indent=1).encode())
            return
        self._ledger.unlink(missing_ok=True)
        with suppress(OSError):
            self._ledger.parent.rmdir()
