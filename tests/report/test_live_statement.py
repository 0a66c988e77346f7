"""The workbook's formulas, worked out by LibreOffice, against windstudy's own figures."""

import math
import shutil
import subprocess
from io import BytesIO

import pytest
from openpyxl import load_workbook

from tests.made_finance import CARRIED, CONTRACT, CURVE, GEARED, SCULPTED, financed, project
from tests.support import results_from
from windstudy.report.document import assemble
from windstudy.report.formats.workbook import workbook

BUSY = {
    "energy_price": CURVE,
    "contract": CONTRACT | {"growth": 0.01},
    "inflation": 0.02,
    "decommissioning": 0.05,
    "tax": CARRIED | {"depreciation_years": 8},
}
LIVES = [
    {"probability": 0.6, "economics": {"lifetime": 25}},
    {"probability": 0.4, "economics": {"energy_price": 45, "tax": {"rate": 0.3}}},
]
STUDIES = {
    "annuity": project({"tax": CARRIED}),
    "equal": project(BUSY | {"debt": GEARED | {"repayment": "equal_principal"}}),
    "sculpted": project(BUSY | {"debt": SCULPTED}, scenarios=LIVES),
    "bare": project({"tax": None, "debt": None}),
    "losing": project({"tax": CARRIED | {"depreciation_years": 30}, "energy_price": 38}),
    "hopeless": project({"debt": SCULPTED, "energy_price": 12}),
    "unpaid": project({"debt": GEARED | {"gearing": 0.999}, "energy_price": 90}),
}
PRICE = "Market price in year 1, per MWh"


def book_of(results):
    return BytesIO(workbook(assemble([]), "Project", results))


def lines_of(file):
    """By sheet and label."""
    return {
        (sheet.title, label): [
            math.nan if cell == "none" else cell for cell in cells if cell is not None
        ]
        for sheet in load_workbook(file, data_only=True).worksheets[1:]
        for label, *cells in sheet.iter_rows(values_only=True)
        if cells[0] is not None
    }


def test_the_stored_values_are_the_results():
    results = results_from(STUDIES["sculpted"])
    figures, lines = results.designs[0].by_scenario, lines_of(book_of(results))
    for label, values in {
        "NPV before tax and financing": figures.npv,
        "Equity NPV": figures.equity_npv,
        "Equity IRR": figures.equity_irr,
        "Least DSCR": figures.min_dscr,
        "LLCR": figures.llcr,
    }.items():
        assert lines["statement", label] + lines["statement-2", label] == pytest.approx(values)


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_the_formulas_give_the_stored_values_and_follow_a_price(tmp_path):
    stored = {}
    for name, study in STUDIES.items():
        file = book_of(results_from(study))
        stored[name], book = lines_of(file), load_workbook(file)
        book.save(tmp_path / f"{name}.xlsx")  # without the stored values
        if name == "annuity":
            next(row for row in book["statement"] if row[0].value == PRICE)[1].value = 52
            book.save(tmp_path / "cheaper.xlsx")
    cheaper = {"tax": CARRIED, "energy_price": 52}
    stored["cheaper"] = lines_of(book_of(results_from(project(cheaper))))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "worked"]
    files = [f"{name}.xlsx" for name in stored]
    subprocess.run([*command, *files], cwd=tmp_path, check=True, capture_output=True, timeout=600)
    worked = {name: lines_of(tmp_path / "worked" / f"{name}.xlsx") for name in stored}
    for name, lines in stored.items():
        assert worked[name].keys() == lines.keys()
        for key, values in lines.items():
            assert worked[name][key] == pytest.approx(values, 1e-8, 1e-6, nan_ok=True), (name, key)
    npv = financed(cheaper).expected.equity_npv
    assert worked["cheaper"]["statement", "Equity NPV"] == pytest.approx([npv])
