"""Inputs that are more likely slips than meant."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from windstudy.spec.remarks import input_warnings

if TYPE_CHECKING:
    from windstudy.spec.study import Study


def before_search(study: Study) -> Iterator[str]:
    return input_warnings(study)
