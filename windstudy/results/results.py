"""The whole result of a run, and its file."""

import json
from pathlib import Path

from pydantic import ValidationError

from windstudy.errors import Mistake, StudyError, key_text
from windstudy.results.base import Result
from windstudy.results.decision import Comparison, Decision, Optimization, Published
from windstudy.results.design import Design
from windstudy.results.energy import WakeField
from windstudy.results.inputs import Conditions, Default, PooledWind, Scenario, Site, TurbineType
from windstudy.results.mix import MixResults
from windstudy.results.offshore import Offshore
from windstudy.results.permit import Permit
from windstudy.results.resource import Resource
from windstudy.spec.study import Study
from windstudy.version import FORMAT, __version__

FILE_NAME = "results.json"


class Results(Result):
    """All that a report needs. Run times and dates are kept out, so that equal runs are equal."""

    format: int = FORMAT
    version: str = __version__
    unfinished: bool = False  # the search was stopped, and these are the best designs so far
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    scenarios: tuple[Scenario, ...]
    decisions: tuple[Decision, ...] = ()
    designs: tuple[Design, ...] = ()
    comparisons: tuple[Comparison, ...] = ()
    optimization: Optimization | None = None
    published: tuple[Published, ...] = ()
    mix: MixResults | None = None
    offshore: Offshore | None = None
    permit: Permit | None = None
    resource: Resource | None = None
    wake_field: WakeField | None = None
    conditions: Conditions
    pooled_wind: PooledWind | None = None
    site: Site
    turbine_types: tuple[TurbineType, ...]
    defaults: tuple[Default, ...]
    input_hashes: dict[str, str]  # SHA-256, by file name
    study: Study

    @property
    def chosen(self) -> list[Design]:
        """The designs that some decision picks, each once."""
        picks = {decision.design for decision in self.decisions}
        return [design for index, design in enumerate(self.designs) if index in picks]


def to_json(results: Results) -> bytes:
    return results.model_dump_json(indent=1).encode() + b"\n"


def read_results(path: Path) -> Results:
    """From a results.json, or from the folder that holds one."""
    file = path / FILE_NAME if path.is_dir() else path
    rerun = "name a folder that `windstudy run` wrote, or run the study again"
    try:
        data = json.loads(file.read_bytes())
    except OSError as error:
        raise StudyError(Mistake(f"cannot be read: {error.strerror}", rerun, file=file)) from None
    except (ValueError, RecursionError) as error:
        line = getattr(error, "lineno", None)
        raise StudyError(Mistake("this is not whole JSON", rerun, file=file, line=line)) from None
    version = data.get("format") if isinstance(data, dict) else None
    if isinstance(version, int) and version > FORMAT:
        message = f"this windstudy reads format {FORMAT}, not {version}"
        raise StudyError(Mistake(message, "upgrade windstudy", file=file))
    try:
        return Results.model_validate(data)
    except ValidationError as failure:
        where = key_text(failure.errors()[0]["loc"]) or "its top level"
        message = f"these are not windstudy results, or they are damaged at {where}"
        raise StudyError(Mistake(message, rerun, file=file)) from None
