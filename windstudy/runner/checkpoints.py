"""Finished tasks, kept on disk so that a run that was killed can pick them up."""

import hashlib
import json
import re
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from windstudy.farm.lattice import Parallelogram
from windstudy.farm.layout import Layout
from windstudy.runner.folder import write_atomically
from windstudy.runner.tasks import Task
from windstudy.search.scorer import Found
from windstudy.spec.study import Study
from windstudy.version import __version__

_OURS = re.compile(r"task-[0-9a-f]{24}-[0-9a-f]{24}\.json")


class Checkpoints:
    """They hold only for the same study, input files and version. They are JSON rather than
    pickles, so that opening someone else's folder runs no code."""

    def __init__(self, folder: Path, study: Study) -> None:
        inputs = (__version__, study.model_dump_json(), sorted(study.loaded.hashes.values()))
        self._folder, self._run = folder, hashlib.sha256(repr(inputs).encode()).hexdigest()[:24]

    def _file(self, task: Task) -> Path:
        return self._folder / f"task-{self._run}-{task.key}.json"

    def recall(self, task: Task) -> Found | None:
        try:
            saved = json.loads(self._file(task).read_bytes())
            return Found(
                candidates=tuple(map(layout_from, saved["candidates"])),
                evaluations=saved["evaluations"],
                history=tuple((count, score) for count, score in saved["history"]),
                most_placed=saved["most_placed"],
                notes=tuple(saved["notes"]),
                finished=True,
                best=layout_from(saved["best"]) if saved["best"] else None,
                answer=saved["answer"],
            )
        except (OSError, ValueError, KeyError, TypeError):  # absent or damaged: run it again
            return None

    def keep(self, task: Task, found: Found) -> None:
        saved = vars(found) | {
            "candidates": [plain_layout(one) for one in found.candidates],
            "best": plain_layout(found.best) if found.best else None,
        }
        write_atomically(self._file(task), json.dumps(saved, default=np.generic.item).encode())

    def clear(self) -> None:
        for file in self._folder.glob("task-*.json"):
            if _OURS.fullmatch(file.name):
                file.unlink()
        with suppress(OSError):  # unless it holds more
            self._folder.rmdir()


def plain_layout(layout: Layout) -> dict[str, Any]:
    plain = {key: getattr(layout, key).tolist() for key in ("x", "y", "types", "hub_heights")}
    return plain | {"lattice": asdict(layout.lattice) if layout.lattice else None}


def layout_from(plain: dict[str, Any]) -> Layout:
    x, y, heights = (np.array(plain[key], dtype=float) for key in ("x", "y", "hub_heights"))
    lattice = Parallelogram(**plain["lattice"]) if plain["lattice"] else None
    return Layout(x, y, np.array(plain["types"], dtype=np.int64), heights, lattice)
