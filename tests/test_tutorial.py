"""The tutorial, followed as a reader would. The expected text is the page's own."""

import json
import re
import shlex
import sys
from pathlib import Path

import pytest

from tests.support import ROOT
from windstudy.cli import main

PAGE = (ROOT / "docs" / "tutorial.md").read_text("utf-8")


def type_in(command, monkeypatch):
    words = shlex.split(command)
    if words[0] == "cd":
        monkeypatch.chdir(words[1])
        return 0
    if "from-files.yaml" in words:  # a draft's effort, and no PDF, are enough to follow the steps
        with Path("from-files.yaml").open("a", encoding="utf-8") as study:
            study.write("optimizer: {effort: 0.02}\n")
        words += ["--format", "html"]
    elif "html" in words:  # and one report is enough to draw
        words[words.index("html")] = "none"
    monkeypatch.setattr(sys, "argv", words + ["--jobs", "1"] * ("run" in words))
    with pytest.raises(SystemExit) as stopped:
        main()
    return stopped.value.code or 0


def test_the_tutorial_leads_from_the_files_to_a_better_layout(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    statuses = []
    for language, block in re.findall(r"(?s)```(\w+)\n(.*?)```", PAGE):
        if language == "yaml":
            with Path("mine.yaml").open("a", encoding="utf-8") as study:
                study.write(block)
        elif language == "sh":
            statuses += [type_in(command, monkeypatch) for command in block.splitlines()]
        elif block.startswith("mine.yaml"):
            assert block in "".join(capsys.readouterr())
        else:
            shipped = "".join(path.read_text("utf-8") for path in Path().glob("[fo]*.yaml"))
            assert all(line in shipped for line in block.splitlines())
    assert statuses == [0, 0, 2, 0, 0, 0, 0, 0]
    assert all(Path("best", name).is_file() for name in re.findall(r"`(exports/.+?)`", PAGE))
    results = json.loads(Path("best/results.json").read_bytes())
    best = results["designs"][results["decisions"][0]["design"]]
    (sketch,) = (design for design in results["designs"] if design["reference"])
    assert best["expected"]["npv"] > sketch["expected"]["npv"]
