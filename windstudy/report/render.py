"""From results to the report's files."""

from collections.abc import Collection
from contextlib import nullcontext
from dataclasses import dataclass, field
from functools import partial

from windstudy.report.exports import exports
from windstudy.report.formats.delimited import delimited
from windstudy.report.formats.pdf import Typesetter
from windstudy.results.results import Results


@dataclass(frozen=True)
class Rendered:
    files: dict[str, bytes] = field(default_factory=dict)  # by path within the output folder
    messages: list[str] = field(default_factory=list)


def render(results: Results, formats: Collection[str]) -> Rendered:
    """`formats` holds any of html, pdf and xlsx. The CSV tables come with each of them."""
    if not formats:
        return Rendered()
    with Typesetter() if "pdf" in formats else nullcontext() as typesetter:
        return _render(results, formats, typesetter)


def _render(results: Results, formats: Collection[str], typesetter: Typesetter | None) -> Rendered:
    # The typesetter loads WeasyPrint during these imports.
    from windstudy.report.contents import document_of
    from windstudy.report.explorer import explorer_of
    from windstudy.report.fonts import font_rules
    from windstudy.report.formats.html import Cover, Pages

    document, study = document_of(results), results.study
    cover = Cover(study.title, _subtitle(results), study.client, study.author, study.report)
    pages = Pages(document, cover, partial(results.model_dump, mode="json"), explorer_of(results))
    if typesetter:
        typesetter.start(pages.html("print"), font_rules(inline=False))
    files = {f"tables/{table.key}.csv": delimited(table) for table in document.tables}
    files |= {f"exports/{name}": data for name, data in exports(results).items()}
    if "xlsx" in formats:
        from windstudy.report.formats.workbook import workbook

        files["report.xlsx"] = workbook(document, study.title, results)
    if "html" in formats:
        files["report.html"] = pages.html("screen").encode()
    if typesetter is None:
        return Rendered(files)
    written, messages = typesetter.finish()
    if written:
        files["report.pdf"] = written
    elif "html" not in formats:  # it stands in for the PDF
        files["report.html"] = pages.html("screen").encode()
    return Rendered(files, messages)


def _subtitle(results: Results) -> str:
    kind = "Wind farm design study" if results.study.design else "Wind resource study"
    return f"{kind}, unfinished" if results.unfinished else kind
