"""Optimizers. Each is the module of its name, and has:

- `restarts(problem)`: how many independent runs a search takes by default
- `search(problem, scorer, rng, starts)`: one run, which hands its layouts to the scorer

One that sets `TRIES_ALL` meets every design, so a single search serves all goals.
"""

from importlib import import_module
from types import ModuleType

from windstudy.search.problem import Problem

# Below this, trying every design is about as quick as a search.
_SMALL = {"grid": 100_000, "lattice": 2_000}
_AUTO = {"grid": "anneal", "free": "anneal", "lattice": "lattice_search"}


def method_for(problem: Problem) -> str:
    study = problem.study
    method, kind = study.optimizer.method, study.design.kind if study.design else ""
    if method == "auto":
        from windstudy.search.spaces.size import space_size  # a mix needs no geometry

        size = space_size(study, problem.ground)
        small = size is not None and size <= min(_SMALL[kind], study.optimizer.evaluations or size)
        method = "exhaustive" if small else _AUTO[kind]
    return "lattice_exhaustive" if (method, kind) == ("exhaustive", "lattice") else method


def optimizer(method: str) -> ModuleType:
    return import_module(f"{__name__}.{method}")
