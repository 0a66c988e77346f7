"""Studies and results of every released format still open, whole. Never edit tests/formats/."""

import gzip
import json
import shutil
from pathlib import Path

import pytest
from markupsafe import escape

import windstudy
from windstudy.report.contents import document_of
from windstudy.report.render import render
from windstudy.results.results import read_results, to_json

FORMATS = Path(__file__).parent / "formats"
STUDIES = sorted(FORMATS.glob("*/*.yaml"))
frozen = pytest.mark.parametrize("study", STUDIES, ids=lambda p: f"{p.parent.name}-{p.stem}")


def saved(study):
    return gzip.decompress(study.with_suffix(".results.json.gz").read_bytes())


def holds(new, old):
    """Whether every value of `old` is still in `new`, which may have gained keys."""
    if isinstance(old, dict):
        return all(key in new and holds(new[key], value) for key, value in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return new == old


@frozen
def test_results_open_whole_and_give_a_report(study, tmp_path):
    (tmp_path / "results.json").write_bytes(saved(study))
    results = read_results(tmp_path)
    assert holds(json.loads(to_json(results)), json.loads(saved(study)))
    assert document_of(results).tables


@frozen
def test_a_study_still_gives_its_decisions(study):
    """Snapshot, to the accuracy of the energy."""
    before = [decision["value"] for decision in json.loads(saved(study))["decisions"]]
    now = [decision.value for decision in windstudy.run(windstudy.load(study), jobs=1).decisions]
    assert now == [value and pytest.approx(value, rel=2e-3) for value in before]


def test_templates_written_for_a_released_format_still_give_a_whole_report(tmp_path):
    """The folder holds that release's own templates, as a user would have copied them."""
    folder = shutil.copytree(FORMATS / "1", tmp_path / "study")
    with (folder / "investors.yaml").open("a", encoding="utf-8") as study:
        study.write("report: {templates: templates}\n")
    results = windstudy.run(windstudy.load(folder / "investors.yaml"), jobs=1)
    assert "section.html" in results.study.report.templates
    page, document = render(results, ["html"]).files["report.html"].decode(), document_of(results)
    printed = [*document.figures, *(table for table in document.tables if table.printed)]
    assert all(str(escape(part.caption)) in page for part in printed)
