"""YAML to and from plain data, with the line of every key that is read.

The data is built here from the parser's events, so that no tag can construct an object, and
nesting and aliases are counted before they cost anything.
"""

import io
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from ruamel.yaml import YAML, events
from ruamel.yaml.error import YAMLError
from ruamel.yaml.nodes import ScalarNode
from ruamel.yaml.representer import SafeRepresenter
from ruamel.yaml.resolver import VersionedResolver

from windstudy import limits
from windstudy.errors import Key, Mistake, StudyError
from windstudy.readers.text import quoted, read_text, refusal

_WHOLE = re.compile(r"[-+]?\d+(_\d{3})*", re.ASCII)
_REAL = re.compile(r"[-+]?(\d+(_\d{3})*\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_WORDS: dict[str, object] = {
    **dict.fromkeys(("", "~", "null", "Null", "NULL")),
    **dict.fromkeys(("true", "True", "TRUE"), True),
    **dict.fromkeys(("false", "False", "FALSE"), False),
    **dict.fromkeys((".inf", "+.inf", ".Inf", ".INF"), float("inf")),
    **dict.fromkeys(("-.inf", "-.Inf", "-.INF"), float("-inf")),
    **dict.fromkeys((".nan", ".NaN", ".NAN"), float("nan")),
}
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ufffe\uffff]")
_SLOW_PARSER_CHARACTERS = 200_000  # what it reads in a few seconds
_YAML_1_1 = VersionedResolver((1, 1))
_TEXT_TAG = "tag:yaml.org,2002:str"


@dataclass(frozen=True)
class Document:
    """A file's data. `mistakes` are those that did not stop the reading: repeated keys."""

    data: Any
    lines: Mapping[Key, int]
    mistakes: tuple[Mistake, ...] = ()

    def line(self, key: Key) -> int:
        """The line of the deepest part of the key that exists."""
        while key and key not in self.lines:
            key = key[:-1]
        return self.lines.get(key, 1)


def read_yaml(path: Path, include: Callable[[str], object] | None = None) -> Document:
    """Read a YAML file. `include` gives the value of an `!include`, which is otherwise refused."""
    return parse_yaml(read_text(path, limits.STUDY_BYTES, prose=True), path, include)


def parse_yaml(text: str, path: Path, include: Callable[[str], object] | None = None) -> Document:
    """Read YAML text. `path` is for messages."""
    text = text.replace("\u00a0", " ")  # as pasted from a web page or a mail
    if control := _CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise refusal(
            path, f"the text holds the control character {control[0]!r}", "delete it", line
        )
    try:
        try:
            return _Builder(YAML(typ="safe").parse(text), path, include).document()
        except YAMLError as error:
            # The fast parser predates YAML 1.2, which allows {crs: EPSG:32630}.
            dated = re.search("unexpected ':'|incompatible YAML", str(error))
            if not dated or len(text) > _SLOW_PARSER_CHARACTERS:
                raise
            return _Builder(YAML(typ="safe", pure=True).parse(text), path, include).document()
    except StudyError:
        raise
    except (YAMLError, ValueError, AssertionError, OverflowError) as error:
        raise _syntax_error(error, text, path) from None


class _Node(NamedTuple):
    value: Any
    size: int = 1  # values within, with aliases expanded
    depth: int = 0


class _Builder:
    def __init__(
        self, stream: Iterator[Any], path: Path, include: Callable[[str], object] | None
    ) -> None:
        self.stream = stream
        self.path = path
        self.include = include
        self.anchors: dict[str, _Node] = {}
        self.lines: dict[Key, int] = {}
        self.mistakes: list[Mistake] = []
        self.size = 0

    def document(self) -> Document:
        data = None
        for event in self.stream:
            if isinstance(event, events.NodeEvent):
                value = self.node(event, ()).value
                if data is not None and value is not None:
                    raise self.refuse(event, "a second document starts here", "delete the ---")
                data = data if value is None else value
        return Document(data, self.lines, tuple(self.mistakes))

    def node(self, event: Any, key: Key) -> _Node:
        before = self.size
        if isinstance(event, events.AliasEvent):
            node = self.alias(event)
            self.count(event, node.size, len(key) + node.depth)
            return node
        # Long text counts as many values, or aliases could multiply it for nothing.
        self.count(event, 1 + len(getattr(event, "value", "")) // 50, len(key))
        if isinstance(event, events.ScalarEvent):
            value, depth = self.scalar(event), 0
        elif event.tag is not None:
            raise self.refuse_tag(event)
        elif isinstance(event, events.SequenceStartEvent):
            value, depth = self.sequence(key)
        else:
            value, depth = self.mapping(key)
        node = _Node(value, self.size - before, depth)
        if event.anchor:
            self.anchors[event.anchor] = node
        return node

    def alias(self, event: Any) -> _Node:
        if event.anchor not in self.anchors:
            raise self.refuse(
                event,
                f"the alias {quoted('*' + event.anchor)} names nothing that is complete above it",
                "define it with & first, or put text that starts with * in quotes",
            )
        return self.anchors[event.anchor]

    def scalar(self, event: Any) -> object:
        text = event.value
        if event.tag == "!include" and self.include:
            return self.include(text)
        if event.tag not in (None, _TEXT_TAG):
            raise self.refuse_tag(event)
        if event.style or event.tag or len(text) > 100:
            # An escape may spell a surrogate, which no file could then hold.
            return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
        if _WHOLE.fullmatch(text):
            return int(text)
        return float(text) if _REAL.fullmatch(text) else _WORDS.get(text, text)

    def sequence(self, key: Key) -> tuple[list[Any], int]:
        items: list[Any] = []
        depth = 0
        while not isinstance(event := next(self.stream), events.SequenceEndEvent):
            place = (*key, len(items))
            self.lines[place] = event.start_mark.line + 1
            node = self.node(event, place)
            items.append(node.value)
            depth = max(depth, node.depth)
        return items, depth + 1

    def mapping(self, key: Key) -> tuple[dict[Any, Any], int]:
        own: dict[Any, Any] = {}
        merged: dict[Any, Any] = {}
        depth = 0
        while not isinstance(event := next(self.stream), events.MappingEndEvent):
            name = self.node(event, (*key, "?")).value
            if isinstance(name, list | dict):
                raise self.refuse(event, "a key must be a word or a number", "check the brackets")
            place, line = (*key, name), event.start_mark.line + 1
            node = self.node(next(self.stream), place)
            depth = max(depth, node.depth)
            if name == "<<":
                merged = self.merge(event, node.value) | merged
            elif name in own:
                message = f"this key is repeated; it is also on line {self.lines[place]}"
                self.mistakes.append(Mistake(message, "keep one of them", place, self.path, line))
            else:
                own[name], self.lines[place] = node.value, line
        return merged | own, depth + 1

    def merge(self, event: Any, value: object) -> dict[Any, Any]:
        merged: dict[Any, Any] = {}
        for source in reversed(value) if isinstance(value, list) else [value]:
            if not isinstance(source, dict):
                raise self.refuse(event, "<< merges mappings only", "write <<: *name")
            merged.update(source)
        return merged

    def count(self, event: Any, size: int, depth: int) -> None:
        self.size += size
        if depth > limits.NESTING:
            message = f"the nesting is deeper than the limit of {limits.NESTING} levels"
            raise self.refuse(event, message, "check the brackets and the indentation")
        if self.size > limits.YAML_VALUES:
            message = (
                f"with aliases expanded there are over {limits.YAML_VALUES:,} values, the limit"
            )
            raise self.refuse(event, message, "use fewer aliases, and put large tables in files")

    def refuse_tag(self, event: Any) -> StudyError:
        tag = str(event.tag).replace("tag:yaml.org,2002:", "!!")
        fix = "delete it, or put text that starts with ! in quotes"
        if tag == "!include":
            fix = "if this is a windIO system, make a study of it with `windstudy import`"
        return self.refuse(event, f"the YAML tag {quoted(tag)} is not allowed", fix)

    def refuse(self, event: Any, message: str, fix: str) -> StudyError:
        return refusal(self.path, message, fix, event.start_mark.line + 1)


def _syntax_error(error: Exception, text: str, path: Path) -> StudyError:
    problem = getattr(error, "problem", None) or str(error).partition("\n")[0]
    context = getattr(error, "context", None) or ""
    mark = getattr(error, "problem_mark", None)
    # An open bracket or quote is noticed far below the place where it should be mended.
    unclosed = any(word in context for word in ("flow sequence", "flow mapping", "quoted"))
    if unclosed or "simple key" in context:
        mark = getattr(error, "context_mark", None) or mark
    lines = text.split("\n")
    line = min(mark.line + 1, len(lines)) if mark else None
    if line and re.match(r" *\t", lines[line - 1]):
        return refusal(path, "this line is indented with a tab", "indent with spaces", line)
    if "escape" in problem or "hexdecimal" in problem:
        fix = "a backslash is special within double quotes: use / or single quotes"
    elif "':'" in problem and "plain" in context:
        fix = "put text that holds a colon in quotes"
    elif unclosed:
        fix = "close the bracket or the quote that opens here, and put commas between items"
    elif "mapping values" in problem:
        fix = "check the indentation, and put text that holds a colon in quotes"
    else:
        fix = "check the indentation, and that a colon and a space follow each key"
    return refusal(path, f"this is not valid YAML: {problem}", fix, line)


class _Representer(SafeRepresenter):
    def ignore_aliases(self, data: Any) -> bool:
        return True

    def plain_float(self, value: float) -> Any:
        # YAML 1.1 takes 1e-05 for text.
        digits = np.format_float_positional(value, trim="0")
        return self.represent_scalar("tag:yaml.org,2002:float", digits)

    def plain_text(self, text: str) -> Any:
        # YAML 1.1 takes NO, on and 12:30 for False, True and 750.
        tag = _YAML_1_1.resolve(ScalarNode, text, (True, False))
        return self.represent_scalar(_TEXT_TAG, text, None if tag == _TEXT_TAG else "'")


_Representer.add_representer(str, _Representer.plain_text)
_Representer.add_representer(float, _Representer.plain_float)


def yaml_text(data: object) -> str:
    """Keys keep their order, and the innermost lists and mappings are written in brackets."""
    yaml = YAML(typ="safe", pure=True)
    yaml.Representer = _Representer
    yaml.default_flow_style = None
    yaml.sort_base_mapping_type_on_output = False  # type: ignore[assignment]
    yaml.width = 100
    stream = io.StringIO()
    yaml.dump(data, stream)
    return stream.getvalue()
