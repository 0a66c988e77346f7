"""The report as one self-contained page, which is also the source of the PDF."""

import re
from base64 import b64encode
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from markupsafe import Markup

from windstudy.report import colours
from windstudy.report.blocks import (
    Block,
    Bullets,
    Figure,
    Heading,
    KeyFigures,
    Paragraph,
    Ref,
    Span,
    Strong,
    Table,
)
from windstudy.report.document import Chapter, Document, spans
from windstudy.report.explorer import SCRIPT, SCRIPT_HASH, Explorer
from windstudy.report.figures.svg import Picture, pictures
from windstudy.report.fonts import font_rules
from windstudy.report.formats.grids import grids
from windstudy.report.formats.templates import fill
from windstudy.spec.report import Report
from windstudy.version import __version__
from windstudy.wording import printable

# Set here and not in a template, so that it also binds a stranger's templates.
_HEAD = (
    '<!DOCTYPE html>\n<html lang="en">\n<meta charset="utf-8">\n'
    '<meta http-equiv="Content-Security-Policy" content="default-src \'none\'; img-src data:; '
    "font-src data:; style-src 'unsafe-inline'; form-action 'none'; base-uri 'none'{}\">\n"
)
_TALLEST_FIGURE = 7.5  # inches; only a taller one is split between pages
_SHORT_TABLE = 16  # rows; such a table is never split between pages
_FULL_PAGE = 36  # rows
_Pictures = Mapping[str, list[Picture]]  # by figure


@dataclass(frozen=True)
class Cover:
    title: str
    subtitle: str = ""
    client: str | None = None
    author: str | None = None
    report: Report = field(default_factory=Report)


class Pages:
    """The page for each medium. A figure is drawn just once.

    `results` gives results.json as plain data, which only a user's own templates need.
    """

    def __init__(
        self,
        document: Document,
        cover: Cover,
        results: Callable[[], Mapping[str, Any]],
        explorer: Explorer | None = None,
    ) -> None:
        report = cover.report
        self._document = document
        self._own = report.templates if isinstance(report.templates, dict) else {}
        colour = colours.legible(report.colour)
        self._context = _context(cover, colour) | {"results": results() if self._own else {}}
        self._pictures = {figure.key: pictures(figure, colour) for figure in document.figures}
        self._explorer = explorer and {
            "data": explorer.data,
            "maps": [_Panel(picture) for picture in pictures(explorer.maps, colour)],
            "script": Markup(SCRIPT),
        }

    def html(self, medium: str) -> str:
        """The medium is "screen" or "print"."""
        explorer = self._explorer if medium == "screen" else None
        context = self._context | {
            "medium": medium,
            "explorer": explorer,
            "fonts": Markup(font_rules() if medium == "screen" else ""),
            "sections": [
                _section(self._document, chapter, number, self._pictures, medium)
                for number, chapter in enumerate(self._document.chapters, start=1)
            ],
        }
        html = fill("report.html", context, self._own)
        head = _HEAD.format(f"; script-src '{SCRIPT_HASH}'" if explorer else "")
        return head + re.sub(r"\A\s*<!doctype html>", "", html, flags=re.IGNORECASE)


class _Panel:
    """What a template sees of a picture. Only what it asks for is drawn."""

    def __init__(self, picture: Picture) -> None:
        self._picture, self.share = picture, picture.share

    @property
    def svg(self) -> Markup:
        return Markup(self._picture.svg)

    @property
    def phone_svg(self) -> Markup:
        return Markup(self._picture.phone_svg)

    @property
    def url(self) -> Markup:
        return Markup(f"data:image/svg+xml;base64,{b64encode(self._picture.svg.encode()).decode()}")


def _context(cover: Cover, colour: str) -> dict[str, Any]:
    report = cover.report
    texts = {key: getattr(cover, key) for key in ("title", "subtitle", "client", "author")}
    return {
        **{key: printable(text or "") for key, text in texts.items()},
        "date": printable(report.date or ""),
        "logo": report.logo_url,
        "paper": report.paper,
        "colours": {
            "brand": report.colour,
            "heading": colour,
            "wash": colours.tint(colour, 0.93),
            "ink": colours.INK,
            "grey": colours.GREY,
            "rule": colours.RULE,
            "accent": colours.ACCENT,
        },
        "version": __version__,
    }


def _section(
    document: Document, chapter: Chapter, number: int, drawn: _Pictures, medium: str
) -> dict[str, Any]:
    blocks = [_block(document, block, drawn, medium) for block in chapter.blocks]
    headings = [block for block in blocks if block["kind"] == "heading"]
    for place, heading in enumerate(headings, start=1):
        heading.update(number=f"{number}.{place}", key=f"{chapter.key}-{place}")
    return {
        "key": chapter.key,
        "number": number,
        "title": printable(chapter.title),
        "headings": headings,
        "blocks": blocks,
    }


def _block(document: Document, block: Block, drawn: _Pictures, medium: str) -> dict[str, Any]:
    """Plain data and panels, so that a template can reach nothing that acts."""
    match block:
        case Heading():
            return {"kind": "heading", "text": printable(block.text)}
        case Paragraph():
            return {
                "kind": "paragraph",
                "style": block.style,
                "spans": _spans(document, block.text),
            }
        case Bullets():
            entries = [_spans(document, item) for item in block.items]
            return {"kind": "bullets", "title": printable(block.title), "entries": entries}
        case KeyFigures():
            figures = [
                {"label": f.label, "number": f.unit.number(f.value), "unit": f.unit.label}
                for f in block.figures
            ]
            return {"kind": "key_figures", "figures": figures}
        case Table():
            pieces = grids(block, medium == "print")
            # A table in runs side by side would be out of order if a page broke it.
            lines = len(pieces[0].rows)
            most = _FULL_PAGE if lines < len(block.rows) else _SHORT_TABLE
            whole = block.whole or lines <= most
            return _captioned(document, block) | {"grids": pieces, "whole": whole}
        case Figure():
            panels = [_Panel(picture) for picture in drawn[block.key]]
            rows = [panels[i : i + block.per_row] for i in range(0, len(panels), block.per_row)]
            whole = len(rows) * block.height <= _TALLEST_FIGURE
            return _captioned(document, block) | {"rows": rows, "whole": whole}


def _captioned(document: Document, block: Table | Figure) -> dict[str, Any]:
    return {
        "kind": type(block).__name__.lower(),
        "key": block.key,
        "label": document.labels[block.key],
        "caption": printable(block.caption),
        "note": printable(block.note),
    }


def _spans(document: Document, text: str | Sequence[Span]) -> list[dict[str, Any]]:
    return [
        {
            "text": document.words(span),
            "strong": isinstance(span, Strong),
            "link": span.key if isinstance(span, Ref) else None,
        }
        for span in spans(text)
    ]
