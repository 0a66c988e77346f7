"""Wind farm design under uncertainty.

These four names are the whole public interface. Every module below is private, and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from windstudy.errors import StudyError
from windstudy.version import __version__

if TYPE_CHECKING:
    from windstudy.farm.evaluator import Evaluator
    from windstudy.runner.running import run
    from windstudy.search.preflight import load

__all__ = ["Evaluator", "StudyError", "__version__", "load", "run"]

# Imported on first use, so that a command pays only for what it needs.
_HOMES = {"Evaluator": "farm.evaluator", "load": "search.preflight", "run": "runner.running"}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'windstudy' has no attribute {name!r}")
    return getattr(import_module(f"windstudy.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
