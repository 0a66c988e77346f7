"""A table as grids of printed text, each narrow enough for the page."""

from dataclasses import dataclass, replace
from itertools import groupby

from windstudy.report.blocks import Column, Table
from windstudy.report.document import cells_with_units, printed
from windstudy.report.fonts import ems
from windstudy.report.units import Number
from windstudy.wording import printable

# In ems, for the type size and the padding of report.css. Widths are set here because WeasyPrint
# takes a quarter longer to find them itself, and lets a table run off the page.
_PAGE = 56.0
_PADDING = 1.3
_LONGEST_WORD = 11.0  # a longer one may be broken anywhere
_WRAPPED_TEXT = 11.0
_GAP = 1.2  # more padding, before text that follows numbers and between the runs of a long table

Width = tuple[float, float]


@dataclass(frozen=True)
class GridCell:
    text: str
    classes: str = ""
    unit: str = ""
    span: int = 1


@dataclass(frozen=True)
class GridRow:
    style: str
    cells: list[GridCell]


@dataclass(frozen=True)
class Grid:
    groups: list[GridCell]
    head: list[GridCell]
    rows: list[GridRow]
    shares: list[float]  # of the table's width, in per cent


def grids(table: Table, on_paper: bool = True) -> list[Grid]:
    """The table whole, or in even pieces that each repeat its first column.

    Only on paper is a long one folded: a phone would have to scroll it sideways.
    """
    numeric = [_is_numeric(table, index) for index in range(len(table.columns))]
    kinds = [
        "number" if right else "after" if index and numeric[index - 1] else ""
        for index, right in enumerate(numeric)
    ]
    has_units = any(column.unit and column.unit.label for column in table.columns)
    head = [
        _head(column, kind, has_units) for column, kind in zip(table.columns, kinds, strict=True)
    ]
    rows = [
        GridRow(
            row.style,
            [
                _cell(printed(cell, unit), kind, isinstance(cell, Number) and cell.strong)
                for (cell, unit), kind in zip(cells_with_units(table, row), kinds, strict=True)
            ],
        )
        for row in table.styled_rows
    ]
    body = [row for row in rows if row.style != "heading"]
    widths = [_width(top, [row.cells[i] for row in body]) for i, top in enumerate(head)]
    widths = [w if c.wraps else (w[1], w[1]) for w, c in zip(widths, table.columns, strict=True)]
    if on_paper and (folds := _folds(table, widths)) > 1:
        return [_folded(head, rows, widths, folds)]
    return [
        Grid(
            _groups([table.columns[i] for i in piece]),
            [head[i] for i in piece],
            [GridRow(row.style, [row.cells[i] for i in piece]) for row in rows],
            _shares([widths[i] for i in piece]),
        )
        for piece in _pieces([least for least, _ in widths])
    ]


def _folds(table: Table, widths: list[Width]) -> int:
    """In how many runs, side by side, a long and narrow table is set."""
    styles = {row.style for row in table.styled_rows[:-1]}
    long = table.folds_from if len(widths) > 2 else table.folds_from / 2
    if len(table.rows) < long or styles != {"plain"} or any(c.group for c in table.columns):
        return 1
    return min(3, int(_PAGE / (sum(least for least, _ in widths) + _GAP)))


def _folded(head: list[GridCell], rows: list[GridRow], widths: list[Width], folds: int) -> Grid:
    def joined(runs: list[list[GridCell]]) -> list[GridCell]:
        for run in runs[1:]:
            run[0] = replace(run[0], classes=f"{run[0].classes} fold".replace("after", ""))
        return [cell for run in runs for cell in run]

    plain = [row.cells for row in rows if row.style == "plain"]
    depth, blank = -(-len(plain) // folds), [GridCell("")] * len(head)
    plain += [blank] * (depth * folds - len(plain))
    lines = [GridRow("plain", joined(list(map(list, plain[i::depth])))) for i in range(depth)]
    if rows[-1].style != "plain":
        last = [blank] * (folds - 1) + [rows[-1].cells]
        lines.append(GridRow(rows[-1].style, joined(list(map(list, last)))))
    later = [(widths[0][0] + _GAP, widths[0][1] + _GAP), *widths[1:]]
    tops = joined([list(head) for _ in range(folds)])
    return Grid([], tops, lines, _shares(widths + later * (folds - 1)))


def _is_numeric(table: Table, index: int) -> bool:
    cells = [row.cells[index] for row in table.styled_rows if index < len(row.cells)]
    written = [cell for cell in cells if cell != ""]
    return (
        table.columns[index].unit is not None
        or not written
        or not all(isinstance(c, str) for c in written)
    )


def _head(column: Column, kind: str, has_units: bool) -> GridCell:
    """Where any column has a unit all keep a line for one, so that their titles stand level."""
    unit = printable(column.unit.label) if column.unit else ""
    unit = "degrees" if unit == "°" else unit  # alone on its line the sign is a speck
    return replace(
        _cell(printable(column.title), kind), unit=unit or "\N{NO-BREAK SPACE}" * has_units
    )


def _cell(text: str, kind: str, strong: bool = False) -> GridCell:
    classes = (kind, "best" * strong, "long" * (_longest_word(text) > _LONGEST_WORD))
    return GridCell(text, " ".join(filter(None, classes)))


def _groups(columns: list[Column]) -> list[GridCell]:
    if not any(column.group for column in columns):
        return []
    return [
        GridCell(printable(name), "group long" if name else "", span=len(list(members)))
        for name, members in groupby(column.group for column in columns)
    ]


def _longest_word(text: str) -> float:
    return max(map(ems, text.split(" ")))


def _width(head: GridCell, cells: list[GridCell]) -> Width:
    """The least that a column needs, and what it needs for no cell to wrap."""
    word = min(max(_longest_word(cell.text) for cell in [head, *cells]), _LONGEST_WORD)
    text = max((ems(cell.text) for cell in cells), default=0.0)
    least = max(word, min(max(text, ems(head.text) / 3), _WRAPPED_TEXT), ems(head.unit))
    padding = _PADDING + _GAP * ("after" in head.classes)
    return least + padding, max(least, text, min(ems(head.text), _WRAPPED_TEXT)) + padding


def _shares(widths: list[Width]) -> list[float]:
    """Spare room goes evenly to the columns that still wrap, and then to all."""
    given = [least for least, _ in widths]
    wanting = sorted(range(len(widths)), key=lambda i: widths[i][1] - widths[i][0])
    for served, index in enumerate(wanting):
        fair = max(_PAGE - sum(given), 0) / (len(widths) - served)
        given[index] = min(widths[index][1], given[index] + fair)
    spare = max(_PAGE - sum(given), 0) / len(given)
    return [round(100 * (width + spare) / max(_PAGE, sum(given)), 1) for width in given]


def _pieces(widths: list[float]) -> list[list[int]]:
    rest = range(1, len(widths))
    for count in range(1, len(widths)):
        size = -(-len(rest) // count)
        pieces = [[0, *rest[start : start + size]] for start in range(0, len(rest), size)]
        if all(sum(widths[i] for i in piece) <= _PAGE for piece in pieces):
            return pieces
    return [list(range(len(widths)))]
