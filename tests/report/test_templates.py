"""Branding, and a user's own templates."""

import base64
import shutil
from functools import partial
from io import BytesIO

import pytest
from matplotlib.axes import Axes
from pypdf import PdfReader

from tests.support import mistakes_in, results_from, small, study_from
from windstudy import StudyError
from windstudy.report import colours
from windstudy.report.blocks import Figure, Paragraph, Section
from windstudy.report.document import assemble
from windstudy.report.fonts import font_rules
from windstudy.report.formats.html import Cover, Pages
from windstudy.report.formats.pdf import Typesetter
from windstudy.report.render import render
from windstudy.results.results import Results, to_json
from windstudy.spec.report import Report

LOGO = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 3"><path d="M0 0H9V3z"/></svg>'


def page_of(templates, medium="screen"):
    document = assemble([Section("summary", "Summary", [Paragraph("Build it.")])])
    cover = Cover("A title", report=Report(templates=templates))
    return Pages(document, cover, dict).html(medium)


def test_logo_and_templates_travel_in_the_results(tmp_path):
    own = tmp_path / "house"
    own.mkdir()
    (own / "logo.svg").write_text(LOGO, "utf-8")
    (own / "custom.css").write_text("h1 { color: teal; }", "utf-8")
    (own / "contents.html").write_text("", "utf-8")
    (own / "closing.html").write_text(
        "<p>{{ results.designs[0].expected.net_mwh }} MWh</p>", "utf-8"
    )
    (own / "cover.html").write_text('<p>Draft</p>{% include "built-in/cover.html" %}', "utf-8")
    study = small(report={"logo": "house/logo.svg", "templates": "house"})
    saved = to_json(results_from(study, tmp_path))
    shutil.rmtree(own)
    html = render(Results.model_validate_json(saved), ["html"]).files["report.html"].decode()
    assert base64.b64encode(LOGO.encode()).decode() in html
    for part in ("color: teal", "<p>8760.0 MWh</p>", "<p>Draft</p><header", "<h1>Wind study</h1>"):
        assert part in html
    assert "<nav" not in html


@pytest.mark.parametrize(
    "template",
    [
        "{{ title.__class__.__mro__ }}",
        "{{ cycler.__init__.__globals__ }}",
        '{% include "../pyproject.toml" %}',
        "{{ 'x' * 10 ** 9 }}",
        "{{ [0] * 1000000000 }}",
        "{{ sections.clear() }}",
        "{{ no_such_name }}",
        '{% include "closing.html" %}',
    ],
)
def test_a_template_that_fails_or_oversteps_is_a_located_mistake(template):
    with pytest.raises(StudyError) as raised:
        page_of({"closing.html": "\n" + template})
    (mistake,) = raised.value.mistakes
    assert (mistake.file, mistake.line) == ("closing.html", 2)


def test_the_pdf_opens_no_file_that_a_template_points_to(tmp_path):
    private = tmp_path / "private.css"
    private.write_text('h1::after { content: "PRIVATE"; }', "utf-8")
    links = "".join(
        f'<link rel="{kind}" href="{private.as_uri()}">' for kind in ("stylesheet", "attachment")
    )
    with Typesetter() as typesetter:
        typesetter.start(page_of({"closing.html": links}, "print"), font_rules(inline=False))
        written, _ = typesetter.finish()
    if written is None:
        pytest.skip("Pango is not installed")
    reader = PdfReader(BytesIO(written))
    assert not reader.attachments
    assert "A title" in reader.pages[0].extract_text()
    assert "PRIVATE" not in reader.pages[0].extract_text()


def test_a_template_may_set_a_figure_inline_or_hide_it():
    own = """{% set panel = block.rows[0][0] %}
    {% if block.key == "a" %}{{ panel.svg }}
    {% else %}<img src="{{ panel.url }}" {{ "hidden" if block.key == "b" }}>{% endif %}"""
    figures = [Figure(key, "", partial(Axes.set_title, label=key * 5)) for key in "abc"]
    document = assemble([Section("summary", "Summary", figures)])
    pages = Pages(document, Cover("", report=Report(templates={"figure.html": own})), dict)
    with Typesetter() as typesetter:
        typesetter.start(pages.html("print"), font_rules(inline=False))
        written, _ = typesetter.finish()
    if written is None:
        pytest.skip("Pango is not installed")
    text = "".join(PdfReader(BytesIO(written)).pages[1].extract_text().split())
    assert [key * 5 in text for key in "abc"] == [True, False, True]


@pytest.mark.parametrize(
    ("report", "files", "words"),
    [
        ({"logo": "absent.png"}, {}, "no such file"),
        ({"logo": "notes.png"}, {"notes.png": b"not a picture"}, "not an image"),
        ({"logo": "cut.png"}, {"cut.png": b"\x89PNG\r\n\x1a\n\x00\x00"}, "damaged"),
        ({"logo": "https://example.invalid/logo.png"}, {}, "network"),
        ({"colour": "red; } body { display: none"}, {}, "not a colour"),
        ({"colour": None}, {}, "starts a comment"),
        ({"templates": "absent"}, {}, "no such folder"),
        ({"templates": "."}, {"covr.html": b"x"}, "did you mean 'cover.html'"),
        ({"templates": "."}, {"cover.html": b"\n{% if %}"}, "cover.html:2"),
    ],
)
def test_bad_branding_is_refused_at_load(tmp_path, report, files, words):
    for name, data in files.items():
        (tmp_path / name).write_bytes(data)
    (mistake,) = mistakes_in(small(report=report), tmp_path)
    assert words in str(mistake)


def test_only_templates_are_taken_from_the_folder(tmp_path):
    (tmp_path / "custom.css").write_text("p {}", "utf-8")
    (tmp_path / "private.txt").write_text("private", "utf-8")
    try:
        (tmp_path / "closing.html").symlink_to(tmp_path / "private.txt")
    except OSError:
        pytest.skip("this account may not make links")
    study = study_from(small(report={"templates": "."}), tmp_path)
    assert study.report.templates == {"custom.css": "p {}"}


def test_a_pale_colour_is_darkened_for_text():
    """Derived: WCAG's contrast of black on white is 21."""
    assert 1.05 / (colours.luminance("#000000") + 0.05) == pytest.approx(21)
    assert 6 <= 1.05 / (colours.luminance(colours.legible("#ffee00")) + 0.05) < 7
    assert colours.legible("#1f4e6b") == "#1f4e6b"
