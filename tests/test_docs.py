"""The manual's commands and snippets run. The tutorial has its own test."""

import re
import shlex

import pytest
from typer.testing import CliRunner

from docs.make_reference import PAGE, reference
from tests.support import ROOT, study_from
from windstudy.cli import app
from windstudy.readers.yaml_files import parse_yaml

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    text = (ROOT / page).read_text("utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


def data(text):
    return parse_yaml(text, ROOT / "snippet.yaml").data


def test_the_reference_is_that_of_the_schema():
    assert PAGE.read_text("utf-8") == reference(), "run: python -m docs.make_reference"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w-]", "", h.lower().replace(" ", "-")) for h in headings]


@pytest.mark.parametrize(
    "page", ["README.md", "docs/studies.md", "docs/decisions.md", "docs/finance.md"]
)
def test_snippets_complete_the_smallest_study(page):
    base = data(blocks("docs/studies.md", "yaml")[0])
    assert blocks(page, "yaml")
    for snippet in blocks(page, "yaml"):
        assert study_from(base | data(snippet)).design


@pytest.mark.parametrize("page", ["docs/studies.md", "docs/running.md"])
def test_commands_and_python_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("windstudy.analysis.offshore.scans", lambda problem, layout: ())  # slow
    for line in "".join(blocks(page, "sh")).splitlines():
        program, *arguments = shlex.split(line.partition(">")[0])
        assert (program, CliRunner().invoke(app, arguments).exit_code) == ("windstudy", 0), line
    for snippet in blocks(page, "python"):
        exec(snippet, {})
