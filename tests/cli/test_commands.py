import errno
import json
import math
import os
import subprocess
import sys
from pathlib import Path

import pytest
from typer.testing import CliRunner

from tests.support import ROOT, T, small, write_study
from windstudy import limits
from windstudy.cli import app, checking
from windstudy.report import render
from windstudy.shipped import STUDIES

SEARCHED = {"turbines": [T | {"price": "2 M"}], "design": {"kind": "mix", "budget": "2 M"}}


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def windstudy(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


def net(folder):
    return json.loads((folder / "results.json").read_bytes())["designs"][0]["expected"]["net_mwh"]


def test_run_writes_to_reports_by_default_and_report_renders_again(tmp_path):
    done = windstudy("run", write_study(small(), tmp_path, "one.yaml"), "--format", "none")
    folder = tmp_path / "reports" / "one"
    assert done.exit_code == 0
    assert [file.name for file in folder.iterdir()] == ["results.json"]
    (tmp_path / "one.yaml").unlink()
    assert windstudy("report", folder, "--format", "html").exit_code == 0
    assert (folder / "report.html").exists()
    assert list(folder.glob("tables/*.csv"))


def test_one_study_that_fails_does_not_stop_the_others(tmp_path):
    (tmp_path / "other").mkdir()
    studies = [
        write_study(small(wind={"sped": 8}), tmp_path, "bad.yaml"),
        write_study(small(), tmp_path),
        write_study(small(wind={"speed": 12}), tmp_path / "other"),
    ]
    done = windstudy("run", *studies, "--out", "out", "--format", "none", "--jobs", 2)
    assert done.exit_code == 2
    assert [net(tmp_path / "out" / name) for name in ("study", "study-2")] == [8760, 17520]
    assert [line.split()[1] for line in done.stdout.splitlines()[-3:]] == [
        "mistakes",
        "done",
        "done",
    ]


def test_the_summary_table_gives_the_design_that_the_report_recommends(tmp_path):
    """Derived: 2 M buys two T's to the last cent, and so is the most efficient budget."""
    design = {"kind": "mix", "budget": ["1.5 M", "2 M"]}
    mix = write_study(small(turbines=[T | {"price": "1 M"}], design=design), tmp_path, "mix.yaml")
    done = windstudy("run", write_study(small(), tmp_path), mix, "--format", "none", "--jobs", 1)
    assert done.stdout.splitlines()[-1].split()[1:4] == ["done", "2", "17.52"]


def test_a_run_that_cannot_render_keeps_its_results_and_the_earlier_run(tmp_path, monkeypatch):
    def run(speed):
        study = write_study(small(wind={"speed": speed}), tmp_path)
        return windstudy("run", study, "--out", "out", "--format", "html")

    run(8)
    report = (tmp_path / "out/report.html").read_bytes()
    with monkeypatch.context() as patch:
        patch.setattr(render, "render", lambda *_: 1 / 0)
        failed = run(12)
    assert failed.exit_code == 1
    assert "Traceback" not in failed.stderr
    assert (net(tmp_path / "out"), net(tmp_path / "out/unfinished")) == (8760, 17520)
    assert (tmp_path / "out/report.html").read_bytes() == report
    run(10)
    assert net(tmp_path / "out") == 13140
    assert not (tmp_path / "out/unfinished").exists()


def files_in(folder):
    return {file.name: file.read_bytes() for file in folder.glob("*.*") if file.is_file()}


@pytest.mark.parametrize("formats", ["html,xlsx", "html"])
@pytest.mark.parametrize(
    ("code", "words"), [(errno.EACCES, "another program"), (errno.ENOSPC, "disk is full")]
)
def test_a_file_that_cannot_be_replaced_leaves_the_earlier_run_whole(
    tmp_path, monkeypatch, formats, code, words
):
    def rendered(results, formats):
        return render.Rendered({f"report.{f}": b"%d" % results.study.wind.speed for f in formats})

    def run(speed, formats):
        study = write_study(small(wind={"speed": speed}), tmp_path)
        return windstudy("run", study, "--out", "out", "--format", formats)

    def locked(act):
        def attempt(*files, **options):
            if str(files[-1]).endswith("report.xlsx"):
                raise OSError(code, os.strerror(code), str(files[0]))
            return act(*files, **options)

        return attempt

    monkeypatch.setattr(render, "render", rendered)
    run(8, "html,xlsx")
    before = files_in(tmp_path / "out")
    with monkeypatch.context() as patch:
        for name in ("replace", "unlink"):
            patch.setattr(Path, name, locked(getattr(Path, name)))
        failed = run(12, formats)
    assert failed.exit_code == 1
    assert "report.xlsx: " in failed.stderr
    assert words in failed.stderr
    assert files_in(tmp_path / "out") == before
    assert net(tmp_path / "out/unfinished") == 17520


@pytest.mark.parametrize("command", [["check"], ["run", "--format", "none"]])
def test_strict_fails_on_a_warning_and_only_then(tmp_path, command):
    design = {"kind": "mix", "budget": "2 M"}
    economics = {"discount_rate": 0.06, "energy_price": 70}
    plain = small(turbines=[T | {"price": "2 M"}], design=design, economics=economics)
    plain["wind"] = {"weibull": {"scale": 8, "shape": 2}}
    assert windstudy(*command, "--strict", write_study(plain, tmp_path)).exit_code == 0
    warned = write_study(plain | {"economics": economics | {"road_price": 100}}, tmp_path)
    assert windstudy(*command, warned).exit_code == 0
    failed = windstudy(*command, "--strict", warned)
    assert failed.exit_code == 2
    assert "`road_price` adds nothing" in failed.stderr


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"wind": {"speed": 2}}, "No turbine ever runs"),
        ({"criterion": {"rule": "worst_case"}}, "no spread"),
        ({"criterion": {"rule": "worst_case"}} | SEARCHED, "no spread"),
    ],
)
def test_check_gives_the_warnings_of_a_run_that_need_no_search(tmp_path, keys, words):
    study = write_study(small(**keys), tmp_path)
    checked = windstudy("check", study)
    windstudy("run", study, "--out", "out", "--format", "none", "--jobs", 1)
    warnings = json.loads((tmp_path / "out/results.json").read_bytes())["warnings"]
    assert checked.stderr.splitlines() == [f"{study}: warning: {each}" for each in warnings]
    assert words in checked.stderr
    assert (checked.exit_code, windstudy("check", "--strict", study).exit_code) == (0, 2)


def test_check_refuses_as_many_wind_conditions_as_run_does(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "FLOW_WEIGHTS", 360 * 21)
    study = write_study(small(wind={"weibull": {"scale": 8, "shape": 2}}), tmp_path)
    for command in ("check", "run"):
        refused = windstudy(command, study)
        assert refused.exit_code == 2
        assert "wind conditions" in refused.stderr


def test_a_files_control_codes_do_not_reach_the_terminal(tmp_path):
    (tmp_path / "layout.csv").write_text("x,y,type\n0,0,\x1b[2J\u202eU\n", "utf-8")
    study = small(design={"kind": "fixed", "file": "layout.csv"})
    named = small(title="a\u202eb", losses={"c\u202ed": 0.6})
    for given in (study, named):
        done = windstudy("run", write_study(given, tmp_path, "\u202e.yaml"), "--format", "none")
        assert not {"\x1b", "\u202e"} & set(done.stdout + done.stderr)
    assert done.exit_code == 0


def test_diff_exits_with_1_past_its_tolerance(tmp_path):
    for name, speed in (("a", 8), ("b", 8.02)):
        windstudy(
            "run",
            write_study(small(wind={"speed": speed}), tmp_path),
            "--out",
            name,
            "--format",
            "none",
        )
    differs = windstudy("diff", "a", "b")
    assert differs.exit_code == 1
    assert "wind.speed" in differs.stdout
    assert windstudy("diff", "a", "a").exit_code == 0
    assert windstudy("diff", "a", "b", "--tolerance", "1%").exit_code == 0


@pytest.mark.parametrize("example", sorted(path.stem for path in STUDIES.glob("*.yaml")))
def test_every_example_can_be_copied_with_its_data(example, monkeypatch):
    monkeypatch.setattr(checking, "_WORTH_TIMING", math.inf)
    assert windstudy("init", example, "new").exit_code == 0
    assert windstudy("check", f"new/{example}.yaml").exit_code == 0


def test_init_overwrites_nothing(tmp_path):
    (tmp_path / "starter.yaml").write_text("mine", "utf-8")
    assert windstudy("init").exit_code == 2
    assert (tmp_path / "starter.yaml").read_text("utf-8") == "mine"


@pytest.mark.parametrize(
    "arguments",
    [
        ("check", "absent.yaml"),
        ("check", "."),
        ("run", "study.yaml", "--format", "docx"),
        ("run", "study.yaml", "--out", "study.yaml"),
        ("report", "."),
        ("report", "study.yaml"),
        ("diff", "a", "b"),
        ("init", "risk-gird"),
        ("import", "study.yaml"),
    ],
)
def test_bad_input_exits_with_2_and_a_fix(arguments, tmp_path):
    write_study(small(), tmp_path)
    done = windstudy(*arguments)
    assert done.exit_code == 2
    assert "fix: " in done.stderr


def test_schema_and_turbines_print_what_they_know():
    assert "wind" in json.loads(windstudy("schema").stdout)["properties"]
    assert "vestas-v80-2.0" in windstudy("turbines").stdout


def test_check_loads_nothing_heavy():
    script = (
        "import sys, windstudy; windstudy.load('studies/risk-grid.yaml');"
        "print(*{'numba', 'scipy', 'matplotlib', 'weasyprint', 'pyproj'} & set(sys.modules))"
    )
    assert not subprocess.check_output([sys.executable, "-c", script], cwd=ROOT).strip()
