"""Sections put in order as a document: empty parts dropped, tables and figures numbered."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, takewhile
from math import isclose, isfinite

from windstudy.report.blocks import (
    Block,
    Bullets,
    Cell,
    Column,
    Figure,
    Heading,
    KeyFigures,
    Ref,
    Row,
    Section,
    Span,
    Table,
    value_of,
)
from windstudy.report.units import GIVEN, MISSING, Number, Unit
from windstudy.wording import printable

ROUNDED = (
    "Each figure is rounded by itself, so a total may differ slightly from the sum of its lines."
)


@dataclass(frozen=True)
class Chapter:
    key: str
    title: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Document:
    chapters: Sequence[Chapter]
    tables: Sequence[Table]  # the printed ones and those for spreadsheets alone
    labels: Mapping[str, str]  # by key: "Table 3", "Figure 1" or a chapter's title

    @property
    def figures(self) -> list[Figure]:
        blocks = (block for chapter in self.chapters for block in chapter.blocks)
        return [block for block in blocks if isinstance(block, Figure)]

    def words(self, span: Span) -> str:
        if isinstance(span, Ref):
            return self.labels[span.key]
        return printable(span if isinstance(span, str) else span.text)


def assemble(sections: Iterable[Section | None]) -> Document:
    present = [section for section in sections if section is not None]
    tables = [b for section in present for b in section.blocks if isinstance(b, Table) and b.rows]
    chapters = [Chapter(s.key, s.title, blocks) for s in present if (blocks := _shown(s.blocks))]
    labels = {chapter.key: chapter.title for chapter in chapters}
    counts: Counter[str] = Counter()
    for block in (block for chapter in chapters for block in chapter.blocks):
        if isinstance(block, Table | Figure):
            kind = type(block).__name__
            counts[kind] += 1
            if block.key in labels:
                raise ValueError(f"two parts of the report have the key {block.key}")
            labels[block.key] = f"{kind}\N{NO-BREAK SPACE}{counts[kind]}"
    return Document(chapters, tables, labels)


def _shown(blocks: Sequence[Block | None]) -> list[Block]:
    kept = [block for block in blocks if block is not None and _has_content(block)]
    kept = [_with_rounding_note(block) if isinstance(block, Table) else block for block in kept]
    return [
        block
        for block, following in zip(kept, [*kept[1:], Heading("")], strict=False)
        if not (isinstance(block, Heading) and isinstance(following, Heading))
    ]


def _with_rounding_note(table: Table) -> Table:
    """A figure prints the same everywhere, so lines need not add up to their total as printed."""
    if ROUNDED in table.note:
        return table
    rows = table.styled_rows
    styles = [row.style for row in rows]
    for column in zip(*(cells_with_units(table, row) for row in rows), strict=True):
        values = [(value_of(cell) or 0.0, unit) for cell, unit in column]
        if all(map(isfinite, (value for value, _ in values))) and _misses_a_total(values, styles):
            return replace(table, note=f"{table.note} {ROUNDED}".strip())
    return table


def _misses_a_total(column: list[tuple[float, Unit]], styles: Sequence[str]) -> bool:
    for at, (total, unit) in enumerate(column):
        parts = len(list(takewhile("part".__eq__, styles[at + 1 :]))) * (styles[at] != "part")
        above = column[:at][::-1] if styles[at].endswith("total") else []
        for lines in (above, column[at + 1 : at + 1 + parts]) if unit.digits is not None else ():
            exact = accumulate(value for value, _ in lines)
            shown = accumulate(unit.rounded(value) for value, _ in lines)
            for added, as_printed in zip(exact, shown, strict=True):
                if isclose(added, total) and unit.number(as_printed) != unit.number(total):
                    return True
    return False


def _has_content(block: Block) -> bool:
    match block:
        case Table():
            return block.printed and bool(block.rows)
        case Bullets():
            return bool(block.items)
        case KeyFigures():
            return bool(block.figures)
        case Figure():
            return bool(block.panels)
    return bool(block.text)


def spans(text: str | Sequence[Span]) -> Sequence[Span]:
    return [text] if isinstance(text, str) else text


def header(column: Column) -> str:
    """A column's whole name, for formats with one line of headers."""
    title = ": ".join(filter(None, (column.group, column.title)))
    return printable(column.unit.title(title) if column.unit else title)


def cells_with_units(table: Table, row: Row) -> Iterator[tuple[Cell, Unit]]:
    """A row's cells, a row's own unit being named after its first."""
    cells = [*row.cells, *[""] * (len(table.columns) - len(row.cells))]
    if row.unit and isinstance(cells[0], str):
        cells[0] = row.unit.title(cells[0])
    for cell, column in zip(cells, table.columns, strict=True):
        yield cell, column.unit or row.unit or GIVEN


def printed(cell: Cell, unit: Unit) -> str:
    if isinstance(cell, str):
        return printable(cell)
    if isinstance(cell, Number):
        unit = unit.with_sign() if cell.signed else unit
        return unit.number(cell.value if cell.shown is None else cell.shown)
    return MISSING if cell is None else unit.number(cell)
