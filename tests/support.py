"""Small studies for tests."""

import json
import tempfile
from pathlib import Path

import pytest

import windstudy
from windstudy import warnings
from windstudy.analysis.concluding import concluded
from windstudy.economics.appraisal import Appraiser
from windstudy.search.problem import Problem

ROOT = Path(__file__).parent.parent
SHARED = ROOT.parent / "shared"

# Power rises in a line from 0 at 4 m/s to 2000 kW at 12, and is flat to 25.
T = {
    "name": "T",
    "diameter": 100,
    "hub_height": 100,
    "curve": {"speed": [4, 12, 25], "power": [0, 2000, 2000], "thrust": 0.8},
}


def fixed(*points):
    return {"kind": "fixed", "turbines": [{"x": x, "y": y} for x, y in points]}


def small(**keys):
    """One T at 8 m/s in a year of 8760 hours, with `keys` in place of its own. None removes one."""
    study = {
        "format": 1,
        "hours_per_year": 8760,
        "wind": {"speed": 8},
        "turbines": [T],
        "design": fixed((0, 0)),
    }
    return {key: value for key, value in (study | keys).items() if value is not None}


def write_study(given, folder, name="study.yaml"):
    """`given` is YAML text, or plain data."""
    path = Path(folder) / name
    path.write_text(given if isinstance(given, str) else json.dumps(given, indent=1), "utf-8")
    return path


def study_from(given, folder=None):
    if folder is not None:
        return windstudy.load(write_study(given, folder))
    with tempfile.TemporaryDirectory() as scratch:
        return windstudy.load(write_study(given, scratch))


def results_from(given, folder=None):
    return windstudy.run(study_from(given, folder), jobs=1)


def conclude(study, layouts):
    """The results as if the study's search had found these layouts."""
    problem = Problem(Appraiser(study))
    results = concluded(problem, None, layouts)
    return results.model_copy(update={"warnings": warnings.of_run(problem, results)})


def mistakes_in(given, folder=None):
    with pytest.raises(windstudy.StudyError) as raised:
        study_from(given, folder)
    return raised.value.mistakes
