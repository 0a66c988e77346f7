"""Every example's report: a snapshot of its text and tables, and what must hold of any report."""

import re

import pytest
from syrupy.extensions.single_file import SingleFileSnapshotExtension, WriteMode

from tests.report.examples import NAMES, example
from tests.report.reading import number, printed_rows, text_of
from windstudy.report.blocks import Figure, value_of
from windstudy.report.contents import document_of
from windstudy.report.document import ROUNDED
from windstudy.report.figures.svg import pictures
from windstudy.report.naming import seeks_least
from windstudy.results.results import Results, to_json


class Text(SingleFileSnapshotExtension):
    _write_mode = WriteMode.TEXT
    file_extension = "txt"


@pytest.mark.parametrize("name", NAMES)
def test_example(name, snapshot):
    """Snapshot, of a report made from results.json alone. The other tests check the numbers."""
    results = Results.model_validate_json(to_json(example(name)))
    text = re.sub(r"\b[0-9a-f]{64}\b", "HASH", text_of(results))
    assert text.replace(f"windstudy {results.version}", "windstudy VERSION") == snapshot(
        extension_class=Text
    )
    check_words(text)
    check_tables(results)
    check_choices(results)


def check_words(text):
    assert not re.search(r"\b(None|nan|inf)\b(?! of)", text)
    assert not re.search(r"bankable|IEC[ -]compliant", text, re.IGNORECASE)


def check_tables(results):
    """Wherever a total is the sum of its lines, it is so in print too, or a note says why not."""
    document = document_of(results)
    tables, blocks = document.tables, [b for chapter in document.chapters for b in chapter.blocks]
    noted = {block.key for block in blocks if ROUNDED in getattr(block, "note", "")}
    assert len({table.key for table in tables}) == len(tables)
    for table in tables:
        assert re.fullmatch(r"[a-z0-9-]{1,31}", table.key)
        *lines, total = table.styled_rows
        if table.key in noted or not table.printed:
            continue
        if total.style != "total" or any(row.unit for row in table.styled_rows):
            continue
        _, *shown, shown_total = printed_rows(table)
        for column, cell in enumerate(total.cells):
            values = [value_of(row.cells[column]) for row in lines if column < len(row.cells)]
            if column and value_of(cell) == pytest.approx(sum(filter(None, values)), rel=1e-9):
                added = sum(number(row[column].replace("–", "")) for row in shown)
                assert added == number(shown_total[column]), (table.key, column)


def check_choices(results):
    """No investor's design loses, by that investor's rule, to another that they could have had."""
    for decision in results.decisions:
        if decision.design is not None and decision.planned_energy is None:
            sign = -1 if seeks_least(decision) else 1
            for design, value in zip(results.designs, decision.values, strict=True):
                if design.eligible and value is not None:
                    assert sign * (value - decision.value) <= 1e-9 * abs(decision.value)


def test_papers_a_and_b_have_all_their_tables():
    wanted = {
        "risk-directions": "turbines economics scenario-optima comparison risk-tolerance utility "
        "utility-curves layouts published-figures",
        "risk-grid": "turbines economics scenarios comparison risk-tolerance published-figures",
        "risk-likeliest": "scenarios comparison likeliest wakes-by-direction published-figures",
    }
    for name, keys in wanted.items():
        assert set(keys.split()) <= document_of(example(name)).labels.keys()


def test_every_kind_of_figure_draws_with_words_on_it():
    figures = {each.key: each for name in NAMES for each in document_of(example(name)).figures}
    for figure in figures.values():
        first = Figure(figure.key, figure.caption, figure.panels[0], figure.height)
        (picture,) = pictures(first, "#1f4e6b")
        assert "<text" in picture.svg, figure.key
        assert "<image" not in picture.svg, f"{figure.key} is not a vector drawing"
