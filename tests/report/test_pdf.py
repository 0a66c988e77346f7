"""Text taken from the real PDF. Expected values are those of results.json, or sums by hand."""

import json
import re
from functools import partial
from io import BytesIO
from math import prod

import pytest
from matplotlib.axes import Axes
from pypdf import PdfReader

from tests.report.crowded import FOREIGN, FORMULA, LONG, MARKUP
from tests.report.reading import number, plain
from tests.support import results_from, small
from windstudy.report.blocks import Figure, Paragraph, Section
from windstudy.report.document import assemble
from windstudy.report.fonts import font_rules
from windstudy.report.formats.html import Cover, Pages
from windstudy.report.formats.pdf import Typesetter
from windstudy.report.render import render
from windstudy.results.results import to_json

NUMBER = r"−?\d[\d,]*(?:\.\d+)?"


@pytest.fixture(scope="module")
def reader(crowded):
    if "report.pdf" not in crowded[1]:
        pytest.skip("Pango is not installed")
    return PdfReader(BytesIO(crowded[1]["report.pdf"]))


@pytest.fixture(scope="module")
def pages(reader):
    return [plain(page.extract_text()) for page in reader.pages]


@pytest.fixture(scope="module")
def design(crowded):
    return json.loads(to_json(crowded[0]))["designs"][0]


def lines_of(pages, caption, last):
    """The numbers that end each line, from a table's caption to the line that starts `last`."""
    text = "\n".join(pages).partition(caption)[2]
    table = re.match(rf"(?s).*?\n{last}[^\n]*", text)[0]
    ends = (re.search(rf"(?:(?:^| ){NUMBER})+ *$", line) for line in table.splitlines())
    return [[number(word) for word in end[0].split()] for end in ends if end]


def adds_up(lines, total):
    """Each printed figure is within half of its last digit."""
    return abs(sum(lines) - total) <= (len(lines) + 1) * 0.5 * 10.0 ** total.as_tuple().exponent


def test_the_first_page_gives_the_answer_its_value_and_its_risk(pages, design):
    first = " ".join(pages[1].split())
    assert "worth building" in first
    assert f"(NPV) of {design['expected']['npv'] / 1e6:.1f} M$" in first
    p90 = design["exceedance"][-1]["p90"] / 1e3
    assert re.search(rf"over 12 years averages at least {p90:,.1f}\d? GWh", first)


def test_costs_add_up_to_the_investment(pages, design):
    *lines, total = lines_of(pages, "Breakdown of the investment", "Total")
    assert len(lines) == 6
    assert adds_up([line[-3] for line in lines], total[0])
    assert float(total[0]) == pytest.approx(design["investment"] / 1e6, abs=0.05)


def test_losses_add_up_and_efficiencies_multiply(pages, design):
    (gross,), *losses, net = lines_of(pages, "From gross to net energy", "Net energy")
    assert adds_up([gross, *(loss[0] for loss in losses)], net[0])
    assert float(net[0]) == pytest.approx(design["expected"]["net_mwh"] / 1e3, abs=0.05)
    assert [loss[2] for loss in losses[1:]] == [90, 95]
    assert float(100 * prod(loss[2] / 100 for loss in losses)) == pytest.approx(
        float(net[2]), abs=0.01
    )


def test_the_cash_flow_adds_up_to_the_npv(pages, design):
    *years, (npv,) = lines_of(pages, "Running sum", "NPV")
    assert [year[0] for year in years] == list(range(13))
    assert adds_up([year[-2] for year in years], npv)
    assert npv == years[-1][-1]
    assert all(adds_up(year[2:-3], year[-3]) for year in years[1:])
    assert float(npv) == pytest.approx(design["expected"]["npv"] / 1e6, abs=0.05)


def test_all_150_turbines_are_there_with_their_last_column(pages, design):
    lines = lines_of(pages, "Yearly energy of each turbine", "Farm")
    *turbines, farm = [line[-3:] for line in lines if len(line) >= 3]
    assert len(turbines) == 150
    assert adds_up([turbine[2] for turbine in turbines], farm[2])
    for row, turbine in zip(turbines, design["turbines"], strict=True):
        assert float(row[2]) == pytest.approx(turbine["net_mwh"], abs=1)
    text = "\n".join(pages)
    for turbine in design["turbines"]:
        assert f"{turbine['x']:,.1f} {turbine['y']:,.1f}" in text


def test_a_long_table_repeats_its_head(pages):
    with_rows = [page for page in pages if re.search(r"5\d\d,\d{3}\.0 6,1\d\d,\d{3}\.0", page)]
    assert len(with_rows) > 2
    assert all("Hub height" in page for page in with_rows)


def test_the_contents_give_true_page_numbers(pages):
    entries = re.findall(r"(?m)^(\d) ?([A-Z][a-z]+) ?(\d+)$", pages[0].partition("Contents")[2])
    assert (
        " ".join(title for _, title, _ in entries) == "Summary Money Risks Energy Inputs Appendix"
    )
    for place, title, page in entries:
        assert re.search(rf"(?m)^{place} +{title}$", pages[int(page) - 1])


def test_figures_keep_their_labels(pages):
    squeezed = "".join("".join(pages).split())
    for label in ("East (m)", "Wind speed at the hub (m/s)", "Sum so far (M$)"):
        assert label.replace(" ", "") in squeezed


def test_both_heights_are_named(pages):
    assert re.search(r"at 80 m\. Carried to hub height it is 7\.95 m/s at 100 m", " ".join(pages))


def test_names_stay_text_and_branding_is_applied(reader, pages):
    squeezed = "".join("".join(pages).split())
    for text in (MARKUP, FORMULA, LONG, "<script>alert(1)", "costs $5 or $6"):
        assert text.replace(" ", "") in squeezed
    assert FOREIGN.split()[0] in squeezed or "nofontonthismachine" in squeezed
    assert "1 May 2030" in pages[0]
    assert reader.metadata.title == f"{MARKUP} {FOREIGN}"
    assert (reader.pages[0].mediabox.width, reader.pages[0].mediabox.height) == (612, 792)
    assert len(reader.pages[0].images) == 1


def test_without_pango_the_html_is_written_with_one_message(monkeypatch, capfd, tmp_path):
    broken = "print('WeasyPrint could not import some libraries.'); raise OSError('libpango')"
    (tmp_path / "weasyprint.py").write_text(broken, "utf-8")
    monkeypatch.syspath_prepend(tmp_path)
    rendered = render(results_from(small()), ["pdf"])
    assert "report.html" in rendered.files
    assert "report.pdf" not in rendered.files
    (message,) = rendered.messages
    assert "install" in message.lower()
    assert capfd.readouterr() == ("", "")


def test_a_typesetter_that_fails_is_not_taken_for_a_pdf(monkeypatch, tmp_path):
    (tmp_path / "weasyprint.py").write_text("raise MemoryError('out of room')", "utf-8")
    monkeypatch.syspath_prepend(tmp_path)
    with Typesetter() as typesetter:
        typesetter.start("<p>" * 100_000, "")
        with pytest.raises(RuntimeError, match="out of room"):
            typesetter.finish()


def test_a_letter_that_no_font_has_is_marked_and_the_rest_stays_whole():
    unassigned = "\U0003fffd"
    figure = Figure("a", "", partial(Axes.set_title, label=f"East{unassigned}ridge"))
    document = assemble([Section("summary", "Summary", [Paragraph(f"Site {unassigned}."), figure])])
    with Typesetter() as typesetter:
        typesetter.start(Pages(document, Cover("A"), dict).html("print"), font_rules(inline=False))
        written, (message,) = typesetter.finish()
    if written is None:
        pytest.skip("Pango is not installed")
    text = "".join(PdfReader(BytesIO(written)).pages[1].extract_text().split())
    assert "Site■." in text
    assert "East■ridge" in text
    assert "".join(message.split()) in text
