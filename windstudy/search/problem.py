"""What every search of a study starts from."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from windstudy.constraints import Constraint, constraints_of
from windstudy.economics.appraisal import Appraiser
from windstudy.farm.fleet import Fleet
from windstudy.spec.study import Study

if TYPE_CHECKING:
    from windstudy.farm.layout import Layout
    from windstudy.farm.site import Ground


@dataclass(frozen=True, eq=False)
class Problem:
    """It pickles, and a worker needs no file to use it."""

    appraiser: Appraiser

    @property
    def study(self) -> Study:
        return self.appraiser.study

    @property
    def fleet(self) -> Fleet:
        return self.appraiser.fleet

    @property
    def ground(self) -> "Ground":
        return self.appraiser.costing.ground

    @property
    def references(self) -> dict[str, "Layout"]:
        return self.find_references(lambda: False)

    def find_references(self, should_stop: Callable[[], bool]) -> dict[str, "Layout"]:
        """By name. They are kept, since one under `clip: best` takes a search to find."""
        from windstudy.search.candidates import reference_layout

        for one in self.study.references:
            if one.name not in self._references:
                self._references[one.name] = reference_layout(self, one.design, should_stop)
        return self._references

    @cached_property
    def _references(self) -> dict[str, "Layout"]:
        return {}

    @cached_property
    def constraints(self) -> tuple[Constraint, ...]:
        return constraints_of(self.appraiser)
