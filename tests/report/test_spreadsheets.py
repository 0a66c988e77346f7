"""CSV and xlsx hold the report's tables, with real numbers. Values are those of the results."""

import csv
from io import BytesIO, StringIO

import pytest
from openpyxl import load_workbook

from tests.report.crowded import FORMULA, MARKUP
from windstudy.report.blocks import Column, Section, Table
from windstudy.report.contents import document_of
from windstudy.report.document import assemble
from windstudy.report.formats.workbook import workbook


@pytest.fixture(scope="module")
def book(crowded):
    return load_workbook(BytesIO(crowded[1]["report.xlsx"]))


def rows_of(data):
    return list(csv.reader(StringIO(data.decode("utf-8-sig"))))


def test_every_table_is_a_file_and_a_sheet(crowded, book):
    results, files = crowded
    keys = [table.key for table in document_of(results).tables]
    assert book.sheetnames == ["Contents", *keys]
    assert [name for name in files if name.startswith("tables/")] == [
        f"tables/{key}.csv" for key in keys
    ]


def test_numbers_are_unrounded_and_in_the_headers_unit(crowded, book):
    results, files = crowded
    investment = pytest.approx(results.designs[0].investment / 1e6, rel=1e-11)
    head, *_, total = rows_of(files["tables/costs.csv"])
    assert (head[1], float(total[1])) == ("Cost (M$)", investment)
    last = next(row for row in book["costs"] if row[0].value == "Total")
    assert (book["costs"]["B3"].value, last[1].value) == ("Cost (M$)", investment)
    assert last[1].number_format == "#,##0.0"


def test_no_name_becomes_a_formula(crowded, book):
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert not any(cell.data_type == "f" for cell in cells)
    assert {FORMULA, MARKUP, "-2+3"} <= {cell.value for cell in cells}
    tables = [data for name, data in crowded[1].items() if name.startswith("tables/")]
    fields = {field for data in tables for row in rows_of(data) for field in row}
    assert {f"'{FORMULA}", "'-2+3", "'@permits", MARKUP} <= fields
    assert not any(field.startswith(("=", "@", "+")) for field in fields)


@pytest.mark.parametrize("text", ["<r><t>x</t></r>", "<r>&</r>", "{=1+1}", "mailto:x", "007"])
def test_text_that_a_writer_could_take_for_more_stays_text(text):
    table = Table("names", "Names", [Column("Name")], [[text]])
    written = workbook(assemble([Section("one", "One", [table])]), "A title")
    cell = load_workbook(BytesIO(written))["names"]["A4"]
    assert (cell.value, cell.data_type, cell.hyperlink) == (text, "s", None)
