"""Design spaces. Each kind says here what it holds, how large it is and how it is searched.

The modules that draw a kind's designs are imported on use, since a mix needs no geometry.
"""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from windstudy import limits
from windstudy.errors import Mistake
from windstudy.spec.base import Mistakes
from windstudy.spec.study import Study

if TYPE_CHECKING:
    from windstudy.farm.layout import Layout
    from windstudy.farm.site import Ground
    from windstudy.search.spaces.grid import GridSpace
    from windstudy.search.spaces.lattice import LatticeSpace


class DesignSpace:
    """`auto` and `exhaustive` name the optimizers' modules that those methods stand for."""

    auto, exhaustive = "", "exhaustive"
    small = 0  # up to this size, trying every design is about as quick as a search
    quick_enough: float | None = None  # seconds, where some small spaces are slow to try in full

    def __init__(self, study: Study, ground: Ground | None = None) -> None:
        self.study, self._ground = study, ground
        self.design: Any = study.design

    @cached_property
    def ground(self) -> Ground:
        from windstudy.farm.site import Ground

        return self._ground or Ground(self.study)

    def size(self) -> int | None:
        """None where the designs cannot be counted."""
        return None

    def holds(self, layout: Layout) -> bool:
        """Whether a search could have proposed it, constraints aside."""
        return False

    def most_that_fit(self, wanted: int) -> int | None:
        """How many of the turbines wanted there is room for, if that is known without a search."""
        return None

    def mistakes(self) -> Mistakes:
        return iter(())


class _Free(DesignSpace):
    auto = "anneal"

    def holds(self, layout: Layout) -> bool:
        heights = [turbine.hub_height or () for turbine in self.study.turbines]
        pairs = zip(layout.types, layout.hub_heights, strict=True)
        return all(np.isin(height, heights[index] or height) for index, height in pairs)

    def mistakes(self) -> Mistakes:
        if self.ground.allowed.is_empty:
            fix = "check the boundary, the exclusions, their setbacks and any limit on depth"
            message = "no ground is left on which a turbine may stand"
            yield Mistake(message, fix, ("site", "boundary"))


class _Grid(_Free):
    small = 100_000

    @cached_property
    def _grid(self) -> GridSpace:
        from windstudy.search.spaces.grid import GridSpace

        return GridSpace(self.study, self.ground)

    def size(self) -> int:
        return self._grid.size

    def holds(self, layout: Layout) -> bool:
        return self._grid.genome_of(layout) is not None

    def most_that_fit(self, wanted: int) -> int:
        return self._grid.most_that_fit(wanted)

    def mistakes(self) -> Mistakes:
        if self.ground.allowed.is_empty:
            yield from super().mistakes()
        elif not self._grid.cells:
            message = "no cell's centre is on allowed ground"
            yield Mistake(message, "use more cells", ("design", "cells"))
        elif self.study.optimizer.method == "exhaustive" and self.size() > limits.GRID_DESIGNS:
            size = self.size()
            shown = (
                f"{size:,}" if size < 10**24 else f"about 1e{size.bit_length() * 30103 // 10**5}"
            )
            yield Mistake(
                f"the grid holds {shown} designs, and `exhaustive` tries at most "
                f"{limits.GRID_DESIGNS:,}",
                "use `auto`, or allow fewer turbines, cells, types or heights",
                ("optimizer", "method"),
            )


class _Lattice(DesignSpace):
    auto, exhaustive, small = "lattice_search", "lattice_exhaustive", 2_000
    quick_enough = 90.0

    @cached_property
    def _lattice(self) -> LatticeSpace:
        from windstudy.search.spaces.lattice import LatticeSpace

        return LatticeSpace(self.study, self.design, self.ground)

    def size(self) -> int | None:
        return self._lattice.size

    def holds(self, layout: Layout) -> bool:
        return self._lattice.holds(layout)


class _Mix(DesignSpace):
    auto = exhaustive = "mix"


SPACES = {"fixed": DesignSpace, "free": _Free, "grid": _Grid, "lattice": _Lattice, "mix": _Mix}


def space_of(study: Study, ground: Ground | None = None) -> DesignSpace:
    return SPACES[study.design.kind if study.design else "fixed"](study, ground)
