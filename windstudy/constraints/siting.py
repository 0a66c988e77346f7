"""Where towers may stand: on the site's ground, and apart from each other.

Geometry is imported where it is used, as a turbine mix needs none.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from windstudy.arrays import Bools, Floats, Ints
from windstudy.constraints import clearances
from windstudy.constraints.base import Constraint, Limit, Relaxation, SiteConstraint, changed
from windstudy.constraints.surroundings import Surroundings, spacing_direction
from windstudy.economics.appraisal import Appraiser
from windstudy.economics.outcomes import Outcomes
from windstudy.farm.layout import Layout, joined
from windstudy.spec.constraints import EllipticalSpacing
from windstudy.spec.quantities import Distance
from windstudy.spec.study import Study

if TYPE_CHECKING:
    from shapely.geometry.base import BaseGeometry

_ROUNDING = 1e-6  # m


class Boundary(Constraint):
    """The boundary, the exclusions and the water's depth. Design spaces ask the `Ground`."""

    key, name, by_construction = "site.boundary", "Boundary", True

    def checks(self, design: Layout, outcomes: Outcomes) -> Iterator[Limit]:
        return clearances.ground_limits(self.study, self.appraiser.costing.ground, design)


class _EachAlone(Constraint):
    """Each turbine is judged alone, by `allows`. The excess is the share that are refused."""

    def excess(self, designs: Sequence[Layout], outcomes: Outcomes) -> Floats:
        turbines, starts = joined(designs)
        refused = np.zeros(len(turbines))
        for kind in np.unique(turbines.types).tolist():
            own = turbines.types == kind
            refused[own] = ~np.asarray(self.allows(turbines.x[own], turbines.y[own], kind))
        return np.asarray(np.add.reduceat(refused, starts) / [len(layout) for layout in designs])


class Oversail(_EachAlone, SiteConstraint):
    """Setbacks are the towers' own, and a rotor may reach into them."""

    key, name = "constraints.oversail", "Oversail"

    def checks(self, design: Layout, outcomes: Outcomes) -> Iterator[Limit]:
        ground, radii = self.appraiser.costing.ground, self.fleet.diameters[design.types] / 2
        names = ("Rotors inside the boundary", "Rotors clear of exclusions")
        for name, room in zip(
            names, clearances.room_for_rotors(ground, design.x, design.y), strict=True
        ):
            if np.isfinite(room).all():
                yield Limit(name, "m", float((room - radii).min()), least=0)

    def loosened(self) -> Relaxation:
        return Relaxation("allowed", self.lifted())

    @cached_property
    def _site(self) -> "BaseGeometry":
        import shapely

        return shapely.union_all([z.outline(0) for z in self.appraiser.costing.ground.boundary])

    @cached_property
    def _keep_from(self) -> dict[float, "BaseGeometry"]:
        """The site's edge and the exclusions, by the radius that a circle adds to its centre."""
        import shapely

        shapes = {0.0: [] if self._site.is_empty else [self._site.boundary]}
        for zone in self.appraiser.costing.ground.exclusions:
            shapes.setdefault(zone.radius, []).append(zone.core)
        return {radius: shapely.GeometryCollection(own) for radius, own in shapes.items() if own}

    def allows(self, x: Floats, y: Floats, type_index: int) -> Bools:
        import shapely

        points, blade = shapely.points(x, y), self.fleet.diameters[type_index] / 2
        clear = np.ones(len(x), dtype=bool)
        for radius, shape in self._keep_from.items():
            shapely.prepare(shape)
            clear &= ~shapely.dwithin(shape, points, radius + blade - _ROUNDING)
        return clear

    def barred(self, type_index: int) -> "BaseGeometry":
        import shapely

        from windstudy.farm.zones import ARC_COVER, ARC_SEGMENTS

        blade = self.fleet.diameters[type_index] / 2
        return shapely.union_all(
            [
                part.buffer((radius + blade) * ARC_COVER, quad_segs=ARC_SEGMENTS)
                for radius, shape in self._keep_from.items()
                for part in shapely.get_parts(shape)
            ]
        )


class Slope(_EachAlone, SiteConstraint):
    key, name = "constraints.max_slope", "Slope"

    @property
    def _most(self) -> float:
        return self.study.constraints.max_slope or np.inf

    def checks(self, design: Layout, outcomes: Outcomes) -> Iterator[Limit]:
        steepest = float(self.appraiser.costing.ground.slopes(design.x, design.y).max())
        yield Limit("Slope of the ground", "%", 100 * steepest, most=100 * self._most)

    def loosened(self) -> Relaxation:
        return Relaxation("2 points more", changed(self.study, self.key, self._most + 0.02))

    def allows(self, x: Floats, y: Floats, type_index: int) -> Bools:
        return self.appraiser.costing.ground.slopes(x, y) <= self._most * (1 + 1e-12)

    def barred(self, type_index: int) -> "BaseGeometry":
        return self.appraiser.costing.ground.steeper_than(self._most)


@dataclass(frozen=True, eq=False)
class Ellipse:
    """The ground that a tower keeps clear of others, as searches see it. Its half-axes are in
    metres by type, and of a pair's the larger apply."""

    along: Floats
    across: Floats
    east: float = 0.0  # the unit vector of `along`
    north: float = 1.0

    @cached_property
    def is_round(self) -> bool:
        return bool((self.along == self.across).all())

    def shortfall(self, dx: Floats, dy: Floats, one: Ints | int, other: Ints | int) -> Floats:
        """Metres by which towers of two types, (dx, dy) apart, are too close. It broadcasts."""
        along, apart = np.maximum(self.along[one], self.along[other]), np.hypot(dx, dy)
        if self.is_round:
            return np.asarray(along - apart)
        u = (dx * self.east + dy * self.north) / along
        v = (dx * self.north - dy * self.east) / np.maximum(self.across[one], self.across[other])
        return np.where(apart > 0, apart / np.hypot(u, v).clip(min=1e-300) - apart, along)


def ellipse_of(study: Study, diameters: Floats | None = None) -> Ellipse:
    """For the study's types, unless other rotors are given."""
    spacing = getattr(study.design, "min_spacing", Distance(0))
    rotors = [t.diameter or 0.0 for t in study.turbines] if diameters is None else diameters
    if not isinstance(spacing, EllipticalSpacing):
        radii = np.array([spacing.metres(rotor) for rotor in rotors], dtype=float)
        return Ellipse(radii, radii)
    along, across = np.array(
        [[s.metres(d) for d in rotors] for s in (spacing.along, spacing.across)], float
    )
    bearing = math.radians(spacing_direction(study) + study.loaded.north)
    return Ellipse(along, across, math.sin(bearing), math.cos(bearing))


def with_spacing_direction(study: Study) -> Study:
    """With an ellipse's direction filled in, for the report and for searches without the record."""
    spacing, key = getattr(study.design, "min_spacing", None), "design.min_spacing.direction"
    if not isinstance(spacing, EllipticalSpacing) or spacing.direction is not None:
        return study
    main = spacing_direction(study)
    return changed(study, key, main).with_loaded(
        defaults=(*study.loaded.defaults, (key, f"{main:g}"))
    )


class Spacing(Constraint):
    """Design spaces keep to `ellipse_of`."""

    key, name = "design.min_spacing", "Spacing"

    def __init__(self, appraiser: Appraiser) -> None:
        super().__init__(appraiser)
        self.ellipse = ellipse_of(self.study)
        self.by_construction = self.ellipse.is_round

    def checks(self, design: Layout, outcomes: Outcomes) -> Iterator[Limit]:
        return clearances.spacing_limits(self.study, design)

    def excess(self, designs: Sequence[Layout], outcomes: Outcomes) -> Floats:
        found = np.zeros(len(designs))
        for index, layout in enumerate(designs):
            x, y, types = layout.x, layout.y, layout.types
            short = self.ellipse.shortfall(x[:, None] - x, y[:, None] - y, types[:, None], types)
            np.fill_diagonal(short, 0)
            found[index] = short[short > 100 * _ROUNDING].sum() / 2
        return found / max(self.ellipse.along.max(), 1.0)

    def loosened(self) -> Relaxation:
        spacing, study = getattr(self.study.design, "min_spacing"), self.study  # noqa: B009
        parts = {self.key: spacing}
        if isinstance(spacing, EllipticalSpacing):
            parts = {f"{self.key}.{axis}": getattr(spacing, axis) for axis in ("along", "across")}
        for key, old in parts.items():
            study = changed(study, key, Distance(0.9 * old.amount, old.in_diameters))
        return Relaxation("10 % less", study)

    def lifted(self) -> Study:
        return changed(self.study, self.key, Distance(1, in_diameters=True))


class NeighbourSpacing(_EachAlone):
    """`min_spacing` holds towards every neighbour that may be built."""

    key, name = "neighbours", "Spacing from neighbours"

    def __init__(self, appraiser: Appraiser) -> None:
        super().__init__(appraiser)
        around = Surroundings(appraiser)
        self._others, self._diameters = around.neighbours, around.diameters
        self._ellipse = ellipse_of(self.study, around.diameters)

    @classmethod
    def is_set(cls, study: Study) -> bool:
        return bool(study.neighbours)

    def checks(self, design: Layout, outcomes: Outcomes) -> Iterator[Limit]:
        others, rotors = self._others, self._diameters
        dx, dy = np.subtract.outer(design.x, others.x), np.subtract.outer(design.y, others.y)
        larger = np.maximum.outer(rotors[design.types], rotors[others.types])
        return clearances.tightest_pair(
            self.study, self.name, dx.ravel(), dy.ravel(), larger.ravel()
        )

    def allows(self, x: Floats, y: Floats, type_index: int) -> Bools:
        others = self._others
        dx, dy = x[:, None] - others.x, y[:, None] - others.y
        short = self._ellipse.shortfall(dx, dy, type_index, others.types)
        return np.asarray((short <= _ROUNDING).all(axis=1))

    def barred(self, type_index: int) -> "BaseGeometry":
        import shapely

        from windstudy.farm.zones import ARC_COVER, ARC_SEGMENTS

        others, ellipse = self._others, self._ellipse
        turns = np.linspace(0, 2 * np.pi, 4 * ARC_SEGMENTS, endpoint=False)
        u, v = (
            ARC_COVER * np.maximum(axis[type_index], axis[others.types])[:, None] * part
            for axis, part in ((ellipse.along, np.cos(turns)), (ellipse.across, np.sin(turns)))
        )
        x = others.x[:, None] + u * ellipse.east + v * ellipse.north
        y = others.y[:, None] + u * ellipse.north - v * ellipse.east
        rings = np.stack([x, y], axis=-1)[u[:, 0] > 0]
        return shapely.union_all([shapely.Polygon(ring) for ring in rings])
