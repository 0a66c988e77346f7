"""A layout: where each turbine stands, and what it is."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from windstudy.arrays import Floats, Ints
from windstudy.farm.lattice import Parallelogram
from windstudy.spec.design import Fixed
from windstudy.spec.study import Study

_BAND = 0.02  # of a farm's width; turbines no further north or south of each other look level


@dataclass(frozen=True, eq=False)
class Layout:
    """Arrays run over turbines. Lengths are in metres, with x east and y north."""

    x: Floats
    y: Floats
    types: Ints  # indexes into the study's turbines
    hub_heights: Floats
    lattice: Parallelogram | None = None  # the one that it was drawn from
    names: tuple[str | None, ...] | None = None  # as a client gave them

    def __len__(self) -> int:
        return len(self.x)

    @property
    def hubs(self) -> tuple[Floats, Floats, Floats]:
        return self.x, self.y, self.hub_heights

    @property
    def turbines(self) -> tuple[Floats, Floats, Ints, Floats]:
        return self.x, self.y, self.types, self.hub_heights

    @property
    def machine(self) -> tuple[int, float]:
        """The first turbine's type and hub height, which all of a lattice's share."""
        return int(self.types[0]), float(self.hub_heights[0])

    def key(self) -> bytes:
        """The same for the same turbines, to a millimetre and in any order."""
        rows = np.round([self.x, self.y, self.types, self.hub_heights], 3) + 0.0
        return rows[:, np.lexsort(rows)].tobytes()

    def in_reading_order(self) -> "Layout":
        """In bands from north to south, each from west to east. A lattice keeps its rows."""
        if self.lattice:
            return self
        depth = _BAND * max(np.ptp(self.x), np.ptp(self.y))
        tops, top = np.empty(len(self)), np.inf
        for index in np.argsort(-self.y):
            tops[index] = top = top if top - self.y[index] <= depth else self.y[index]
        order = np.lexsort((-self.y, self.x, -tops))
        names = self.names and tuple(self.names[index] for index in order)
        x, y, types, heights = self.turbines
        return Layout(x[order], y[order], types[order], heights[order], names=names)


def listed_layout(study: Study, design: Fixed) -> Layout:
    index_of = {turbine.name: index for index, turbine in enumerate(study.turbines)}
    types = [index_of[position.type] if position.type else 0 for position in design.turbines]
    heights = [
        position.hub_height or (study.turbines[index].hub_height or (0.0,))[0]
        for position, index in zip(design.turbines, types, strict=True)
    ]
    return Layout(
        np.array([position.x for position in design.turbines]),
        np.array([position.y for position in design.turbines]),
        np.array(types, dtype=np.int64),
        np.array(heights),
        names=tuple(position.name for position in design.turbines),
    )


def all_alike(x: Floats, y: Floats, type_index: int, hub_height: float) -> Layout:
    return Layout(x, y, np.full(len(x), type_index), np.full(len(x), float(hub_height)))


def joined(layouts: Sequence[Layout]) -> tuple[Layout, Ints]:
    """All the layouts' turbines in one, and where each layout starts in it."""
    fields = ("x", "y", "types", "hub_heights")
    x, y, types, heights = (np.concatenate([getattr(one, f) for one in layouts]) for f in fields)
    starts = np.cumsum([0, *(len(layout.x) for layout in layouts[:-1])], dtype=np.int64)
    return Layout(x, y, types, heights), starts
