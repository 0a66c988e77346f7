"""Which inputs and which figures differ between two runs."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from math import inf
from typing import Any

from pydantic import BaseModel

from windstudy.errors import Key, key_text
from windstudy.results.results import Results
from windstudy.wording import counted, printable

_NOISE = 1e-9  # a figure that should be zero may be this far from it
_MOST_LINES = 40
_INPUTS = ("version", "study", "input_hashes")
_REMARKS = ("warnings", "notes")
_FIGURES = (
    "unfinished",
    "decisions",
    "designs",
    "comparisons",
    "resource",
    "published",
    "scenarios",
)
# Labels, what follows from other figures, and traces of the search rather than of its answer.
_PASSED_OVER = frozenset(("name", "reference", "note", "source", "longitude", "latitude"))
_TRACES = frozenset(("front", "attitudes"))
_POSITIONS = frozenset(
    ("x", "y", "centre_x", "centre_y", "roads", "path", "substation", "landfall")
)
_ABSENT = object()


@dataclass(frozen=True)
class Diff:
    lines: list[str]
    exceeded: bool  # some figure differs by more than the tolerance


@dataclass(frozen=True)
class _Change:
    key: Key
    old: Any
    new: Any

    @property
    def size(self) -> float:
        """A share of the larger value or, as a position has no natural zero, of a kilometre."""
        if type(self.old) is not float or type(self.new) is not float:
            return inf
        gap = abs(self.new - self.old)
        if gap <= _NOISE:
            return 0.0
        return gap / (
            1000 if _POSITIONS.intersection(self.key) else max(abs(self.old), abs(self.new))
        )


def diff(old: Results, new: Results, tolerance: float) -> Diff:
    """Of two runs as read from their files. Changed inputs are listed, and only
    figures count against the tolerance."""
    before, after = (results.model_dump(mode="json") for results in (old, new))

    def changes(parts: tuple[str, ...]) -> list[_Change]:
        return [c for p in parts for c in _changes((p,), before.get(p), after.get(p))]

    figures = [
        c
        for c in changes(_FIGURES)
        if c.size and c.key[-1] not in _PASSED_OVER and not _TRACES.intersection(c.key)
    ]
    added = [c for c in figures if not (_holds(old, c.key) and _holds(new, c.key))]
    figures = [c for c in figures if _holds(old, c.key) and _holds(new, c.key)]
    past = sorted((c for c in figures if c.size > tolerance), key=_rank)
    limit = f"the tolerance of {100 * tolerance:g} %"
    lines = [
        *_listing("Inputs that differ:", changes(_INPUTS), "The inputs are the same."),
        *_remarks(before, after),
        *(_listing("Figures that only one release writes:", added, "") if added else ()),
        *_listing(f"Figures past {limit}:", past, f"No figure differs by more than {limit}."),
    ]
    if within := [change for change in figures if change.size <= tolerance]:
        largest = max(within, key=lambda change: change.size)
        lines.append(
            f"Within it: {counted(len(within), 'figure')}, the most being {_line(largest)}"
        )
    return Diff([printable(line) for line in lines], bool(past))


def _changes(key: Key, old: Any, new: Any) -> Iterator[_Change]:
    if old == new:
        return
    if isinstance(old, dict) and isinstance(new, dict):
        for name in old | new:
            yield from _changes((*key, name), old.get(name, _ABSENT), new.get(name, _ABSENT))
    elif isinstance(old, list) and isinstance(new, list):
        if len(old) != len(new):
            yield _Change(key, old, new)
        # Designs and decisions keep their places when more are added; other lists may not.
        if len(old) == len(new) or len(key) == 1:
            for index, pair in enumerate(zip(old, new, strict=False)):
                yield from _changes((*key, index), *pair)
    else:
        yield _Change(key, old, new)


def _holds(part: Any, key: Key) -> bool:
    """Whether the file had this key. An older release's lacks those that were added since."""
    for step in key:
        if isinstance(part, BaseModel) and step not in part.model_fields_set:
            return False
        part = part[step] if isinstance(step, int) else dict(part).get(step)
    return True


def _rank(change: _Change) -> tuple[int, bool]:
    """Decisions first, then each design's headline figures."""
    return _FIGURES.index(str(change.key[0])), "expected" not in change.key


def _listing(title: str, changes: list[_Change], otherwise: str) -> Iterator[str]:
    """Changes along one list share a line, which shows the largest."""
    groups: dict[str, list[_Change]] = {}
    for change in changes:
        head, tail = key_text(change.key[:2]), key_text(change.key[2:])
        groups.setdefault(head + " " + re.sub(r"\[\d+\]", "[]", tail), []).append(change)
    yield title if groups else otherwise
    for group in list(groups.values())[:_MOST_LINES]:
        others = f", and {len(group) - 1:,} more like it" * (len(group) > 1)
        yield f"  {_line(max(group, key=lambda change: change.size))}{others}"
    if len(groups) > _MOST_LINES:
        yield f"  and {len(groups) - _MOST_LINES:,} more lines"


def _remarks(before: dict[str, Any], after: dict[str, Any]) -> Iterator[str]:
    for part in _REMARKS:
        yield from (
            f"Gone from the {part}: {text}" for text in before[part] if text not in after[part]
        )
        yield from (
            f"New in the {part}: {text}" for text in after[part] if text not in before[part]
        )


def _line(change: _Change) -> str:
    if change.key[0] == "input_hashes":
        what = (
            "new"
            if change.old is _ABSENT
            else "no longer used"
            if change.new is _ABSENT
            else "changed"
        )
        return f"the file {change.key[1]}: {what}"
    key = key_text(change.key[1:] if change.key[0] == "study" else change.key)
    if change.size == inf:
        old, new = _spelt(change.old), _spelt(change.new)
        return f"{key}: changed" if old == new else f"{key}: {old} -> {new}"
    digits = next((d for d in range(7, 17) if f"{change.old:.{d}g}" != f"{change.new:.{d}g}"), 17)
    old, new = (
        f"{v:.0f}" if 1e7 <= abs(v) < 1e15 and digits == 7 else f"{v:.{digits}g}"
        for v in (change.old, change.new)
    )
    if _POSITIONS.intersection(change.key):
        return f"{key}: {old} -> {new} ({change.new - change.old:+.3g} m)"
    share = f" ({100 * (change.new - change.old) / abs(change.old):+.3g} %)" if change.old else ""
    return f"{key}: {old} -> {new}{share}"


def _spelt(value: Any) -> str:
    if value is _ABSENT or value is None:
        return "none"
    text = json.dumps(value, ensure_ascii=False)
    if len(text) <= 60:
        return text
    return f"{len(value):,} entries" if isinstance(value, list | dict) else text[:57] + "..."
