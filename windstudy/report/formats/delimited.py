"""A table as CSV: one line of headers with units, then unrounded numbers in those units."""

import csv
from io import StringIO
from math import isfinite

from windstudy.report.blocks import Cell, Table, value_of
from windstudy.report.document import cells_with_units, header
from windstudy.report.units import Unit
from windstudy.wording import printable

FORMULA_SIGNS = ("=", "+", "-", "@")


def delimited(table: Table) -> bytes:
    """With a byte order mark, without which Excel misreads every name that is not ASCII."""
    out = StringIO()
    writer = csv.writer(out)
    writer.writerow(inert(header(column)) for column in table.columns)
    for row in table.styled_rows:
        writer.writerow(_field(cell, unit) for cell, unit in cells_with_units(table, row))
    return out.getvalue().encode("utf-8-sig")


def inert(text: str) -> str:
    """Text that a spreadsheet will not take for a formula."""
    text = printable(text)
    return f"'{text}" if text.lstrip().startswith(FORMULA_SIGNS) else text


def scaled(cell: Cell, unit: Unit) -> float | None:
    """A cell's number in its unit, less the noise in a float's last digits."""
    value = value_of(cell)
    if value is None or not isfinite(value):
        return None
    return float(f"{value / unit.scale:.12g}") + 0.0


def _field(cell: Cell, unit: Unit) -> str:
    if isinstance(cell, str):
        return inert(cell)
    value = scaled(cell, unit)
    return "" if value is None else f"{value:.12g}"
