"""YAML that other programs wrote: typed access to its values, and windIO's `!include`."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from windstudy.arrays import Floats
from windstudy.errors import Key, Mistake, StudyError
from windstudy.readers.headings import squash
from windstudy.readers.numbers import number
from windstudy.readers.text import locate, quoted, refusal, suffix
from windstudy.readers.yaml_files import read_yaml

# windIO has no name for Niayifar's model: it is Bastankhah2014 with this k_a and k_b, and with
# CrespoHernandez for the turbulence.
NIAYIFAR_EXPANSION = (0.003678, 0.3837)
_MOST_FILES = 40
_MOST_LEVELS = 6


@dataclass(frozen=True)
class Field:
    """A value with its place. A missing one is None, and is refused only when it is used."""

    value: Any
    path: Path
    key: Key = ()

    def __bool__(self) -> bool:
        return self.value is not None

    def __getitem__(self, name: str) -> "Field":
        """The value under a key, in whatever case it is written."""
        mapping = self.value if isinstance(self.value, dict) else {}
        if name not in mapping:
            name = next((key for key in mapping if squash(str(key)) == squash(name)), name)
        return Field(mapping.get(name), self.path, (*self.key, name))

    def entries(self) -> list["Field"]:
        """The items of a list or the values of a mapping; none if this is missing."""
        if not isinstance(self.value, list | dict | None):
            raise self.refuse("a list is needed here")
        pairs = self.value.items() if isinstance(self.value, dict) else enumerate(self.value or ())
        return [Field(value, self.path, (*self.key, name)) for name, value in pairs]

    def text(self) -> str:
        return str(self.value) if isinstance(self.value, str | int | float) else ""

    def number(self) -> float:
        value = math.nan if isinstance(self.value, bool) else number(self.text())
        if math.isnan(value):
            raise self.refuse(
                f"{quoted(self.value)} is not a number" if self else "this is missing"
            )
        return value

    def number_or_none(self) -> float | None:
        return self.number() if self else None

    def numbers(self, dimensions: int = 1) -> Floats:
        """A list of numbers, or a table of them with two dimensions."""
        try:
            values = np.atleast_1d(np.array(self.value, dtype=float))
        except (ValueError, TypeError, OverflowError):
            values = np.empty(0)
        if values.ndim != dimensions or not values.size or not (np.abs(values) < 1e15).all():
            shape = "a list" if dimensions == 1 else "a table, in rows of equal length,"
            raise self.refuse(f"{shape} of numbers is needed here" if self else "this is missing")
        return values

    def refuse(self, message: str, fix: str = "correct it, or export the file again") -> StudyError:
        return StudyError(Mistake(message, fix, self.key, self.path))


@dataclass(frozen=True)
class Unread:
    """An included file that is not YAML, such as NetCDF. It matters only if it is used."""

    path: Path


def read_windio(path: Path) -> Field:
    """The file's data, with each included YAML file in its place."""
    return Field(_read(path, (), []), path)


def _read(path: Path, within: tuple[Path, ...], opened: list[Path]) -> object:
    opened.append(path)
    if len(within) > _MOST_LEVELS or len(opened) > _MOST_FILES:
        message = f"includes go past the limit of {_MOST_LEVELS} levels or {_MOST_FILES} files"
        raise refusal(within[0], message, "check that no file includes itself")

    def include(name: str) -> object:
        target = locate(path.parent, name)
        if suffix(target) not in (".yaml", ".yml"):
            return Unread(target)
        return _read(target, (*within, path), opened)

    document = read_yaml(path, include)
    if document.mistakes:
        raise StudyError(*document.mistakes)
    return document.data
