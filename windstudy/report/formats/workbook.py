"""All tables as one xlsx workbook, with real numbers shown to the report's digits."""

from collections.abc import Callable
from functools import cache
from io import BytesIO
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.worksheet import Worksheet

from windstudy.report.blocks import Table
from windstudy.report.document import Document, cells_with_units, header
from windstudy.report.formats import live_statement
from windstudy.report.formats.delimited import FORMULA_SIGNS, scaled
from windstudy.report.units import Unit
from windstudy.results.results import Results
from windstudy.wording import printable

_HEAD_ROW = 2  # rows and columns count from 0
_LONGEST_CELL = 32_767  # letters, in Excel
_Style = Callable[..., Any]  # from XlsxWriter's format properties to a format


def workbook(document: Document, title: str, results: Results | None = None) -> bytes:
    out = BytesIO()
    with Workbook(out, {"in_memory": True}) as book:
        style = cache(lambda **properties: book.add_format(properties))
        book.set_properties({"title": printable(title), "author": "windstudy"})
        contents = book.add_worksheet("Contents")
        _text(contents, 0, 0, title, style, bold=True)
        contents.set_column(0, 0, 32)
        contents.set_column(1, 1, 10)
        entries = []
        for statement in live_statement.statements(results) if results else ():
            sheet = book.add_worksheet(statement.name)
            _text(sheet, 0, 0, statement.caption, style, bold=True)
            _text(sheet, 1, 0, statement.note, style)
            live_statement.fill(sheet, statement.lines, style)
            entries.append((sheet.name, "Formulas", statement.caption))
        for table in document.tables:
            sheet = book.add_worksheet(table.key[:31])
            _fill(sheet, table, style)
            entries.append((sheet.name, document.labels.get(table.key, ""), table.caption))
        for line, (name, label, caption) in enumerate(entries, start=_HEAD_ROW):
            contents.write_url(line, 0, f"internal:'{name}'!A1", style(underline=1), name)
            _text(contents, line, 1, label, style)
            _text(contents, line, 2, caption, style)
    return out.getvalue()


def _fill(sheet: Worksheet, table: Table, style: _Style) -> None:
    _text(sheet, 0, 0, table.caption, style, bold=True)
    widths = [14] * len(table.columns)
    top = {"bold": True, "bottom": 1, "text_wrap": True}
    for place, column in enumerate(table.columns):
        align = "right" if column.unit else "left"
        _text(sheet, _HEAD_ROW, place, header(column), style, align=align, **top)
    for line, row in enumerate(table.styled_rows, start=_HEAD_ROW + 1):
        bold = row.style in ("heading", "subtotal", "total")
        for place, (cell, unit) in enumerate(cells_with_units(table, row)):
            if isinstance(cell, str):
                _text(sheet, line, place, cell, style, bold=bold)
                widths[place] = max(widths[place], min(len(cell) + 2, 60))
            elif (value := scaled(cell, unit)) is not None:
                sheet.write_number(line, place, value, style(bold=bold, num_format=_digits(unit)))
    _text(sheet, _HEAD_ROW + len(table.rows) + 2, 0, table.note, style)
    for place, width in enumerate(widths):
        sheet.set_column(place, place, width)
    sheet.freeze_panes(_HEAD_ROW + 1, 1)


def _text(sheet: Worksheet, line: int, place: int, text: str, style: _Style, **look: Any) -> None:
    """A cell that stays text, even if it starts with = and is edited."""
    text = printable(text)[:_LONGEST_CELL]
    own = style(quote_prefix=text.startswith(FORMULA_SIGNS), **look)
    if text.startswith("<r>"):  # XlsxWriter would take it for its own markup of rich text
        sheet.write_rich_string(line, place, text[0], text[1], text[2:], own)
    elif text:
        sheet.write_string(line, place, text, own)


def _digits(unit: Unit) -> str:
    if unit.digits is None:
        return "General"
    return ("#,##0" if unit.grouped else "0") + ("." + "0" * unit.digits if unit.digits else "")
