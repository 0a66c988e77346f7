"""The sheets of an xlsx workbook as tab-separated text, so that all tables are read alike."""

import io
import re
import unicodedata
import warnings
from collections.abc import Iterator, Sequence
from datetime import date, datetime, time, timedelta
from pathlib import Path
from typing import Any

from windstudy.errors import StudyError
from windstudy.readers.numbers import is_ambiguous
from windstudy.readers.text import refusal, unzip

UNCALCULATED = "#UNCALCULATED!"  # stands for a formula that has no stored result
_FORMULA = re.compile(rb"<(\w+:)?f[ >/]")
_RESULT = re.compile(rb"</f><v>(?!0?<)")
_MOST_ROWS = 1_048_576  # Excel's own


def sheets(path: Path, data: bytes, limit: int) -> dict[str, str]:
    """The text of each visible sheet by name. A line's number is its row's."""
    import openpyxl

    members = unzip(path, data, limit)
    book = next((xml for name, xml in members.items() if name.endswith("workbook.xml")), None)
    if book is None:
        raise refusal(path, "this is a zip archive but no xlsx workbook", "save it as xlsx or CSV")
    has_formulas = any(map(_FORMULA.search, members.values()))
    # XlsxWriter stores 0 for every formula, and asks Excel to calculate on opening.
    zeros = b'fullCalcOnLoad="1"' in book and not any(map(_RESULT.search, members.values()))
    del members

    def visible(data_only: bool) -> list[Any]:
        opened = openpyxl.load_workbook(
            io.BytesIO(data), read_only=True, data_only=data_only, keep_links=False
        )
        return [sheet for sheet in opened.worksheets if sheet.sheet_state == "visible"]

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which do not matter
            stored = visible(data_only=True)
            written = visible(data_only=False) if has_formulas else [None] * len(stored)
            return {
                sheet.title: _sheet_text(
                    path, sheet, _rows(sheet, own, zeros), limit // len(stored)
                )
                for sheet, own in zip(stored, written, strict=True)
            }
    except StudyError:
        raise
    except Exception as error:  # openpyxl lets through whatever its parsers raise
        raise refusal(path, "the workbook is damaged", "open it and save it again") from error


def uncalculated(path: Path, line: int) -> StudyError:
    fix = "open the workbook in Excel or LibreOffice, let it calculate, and save it"
    return refusal(path, "a formula here has no stored result", fix, line)


def _rows(stored: Any, written: Any, zeros: bool) -> Iterator[Sequence[object]]:
    """Each row's values. `written` is the same sheet with its formulas, if it may have any."""
    stored.reset_dimensions()  # some programs state them wrongly
    if written is None:
        yield from stored.iter_rows(values_only=True)
        return
    written.reset_dimensions()
    for results, cells in zip(stored.iter_rows(), written.iter_rows(), strict=True):
        yield [
            UNCALCULATED
            if cell.data_type == "f" and result.data_type == "n" and (zeros or result.value is None)
            else result.value
            for result, cell in zip(results, cells, strict=True)
        ]


def _sheet_text(path: Path, sheet: Any, rows: Iterator[Sequence[object]], limit: int) -> str:
    lines: list[str] = []
    size = 0
    for values in rows:
        lines.append("\t".join(map(_cell_text, values)))
        size += len(lines[-1])
        if size > limit or len(lines) > _MOST_ROWS:
            raise refusal(path, f"the sheet {sheet.title!r} is too large", "save it as CSV")
    return "\n".join(lines)


def _cell_text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        text = repr(value).removesuffix(".0")
        return text + "0" if is_ambiguous(text) else text  # never to be taken for thousands
    if isinstance(value, datetime):  # stored as a fraction of a day, so a hair off the second
        return (value + timedelta(milliseconds=500)).isoformat(" ", "seconds")
    if isinstance(value, date | time):
        return value.isoformat()
    return " ".join(unicodedata.normalize("NFC", str(value)).replace('"', "'").split())
