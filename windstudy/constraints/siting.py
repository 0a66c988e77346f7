"""Where towers may stand: on the site's ground, and apart from each other."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from windstudy.arrays import Floats, Ints
from windstudy.constraints.base import Constraint, Limit
from windstudy.economics.outcomes import Outcomes
from windstudy.farm.layout import Layout
from windstudy.spec.quantities import Distance
from windstudy.spec.seabed import depth_limit
from windstudy.spec.study import Study


class Boundary(Constraint):
    """The boundary, the exclusions and the water's depth. Design spaces ask the `Ground`."""

    key, by_construction = "site.boundary", True

    def checks(self, design: Layout, outcomes: Outcomes) -> Iterator[Limit]:
        ground, x, y = self.appraiser.costing.ground, design.x, design.y
        if ground.boundary:
            yield Limit("Inside the boundary", "m", float(ground.boundary_margin(x, y).min()), 0)
        if ground.exclusions:
            yield Limit("Clear of exclusions", "m", float(ground.exclusion_margin(x, y).min()), 0)
        if self.study.site.depth is not None:
            depths = ground.seabed.depths(x, y)
            if (deepest := depth_limit(self.study)) and np.isfinite(depths).any():
                yield Limit("Water depth", "m", float(np.nanmax(depths)), most=deepest)
            if dry := int(np.count_nonzero(~(depths > 0))):
                yield Limit("Turbines on land or at an unknown depth", "count", dry, most=0)


@dataclass(frozen=True, eq=False)
class Ellipse:
    """The ground that a tower keeps clear of others, as searches see it. Its half-axes are in
    metres by type, and of a pair's the larger apply."""

    along: Floats
    across: Floats
    east: float = 0.0  # the unit vector of `along`
    north: float = 1.0

    def shortfall(self, dx: Floats, dy: Floats, one: Ints | int, other: Ints | int) -> Floats:
        """Metres by which towers of two types, (dx, dy) apart, are too close. It broadcasts."""
        return np.asarray(np.maximum(self.along[one], self.along[other]) - np.hypot(dx, dy))


def ellipse_of(study: Study) -> Ellipse:
    spacing = getattr(study.design, "min_spacing", Distance(0))
    radii = np.array([spacing.metres(t.diameter or 0.0) for t in study.turbines], dtype=float)
    return Ellipse(radii, radii)


class Spacing(Constraint):
    """Design spaces keep to `ellipse_of`."""

    key, by_construction = "design.min_spacing", True

    def checks(self, design: Layout, outcomes: Outcomes) -> Iterator[Limit]:
        spacing = getattr(self.study.design, "min_spacing", None)
        if len(design) < 2 or spacing is None:
            return
        first, second = np.triu_indices(len(design), 1)
        apart = np.hypot(design.x[first] - design.x[second], design.y[first] - design.y[second])
        diameters = self.fleet.diameters[design.types]
        larger = np.maximum(diameters[first], diameters[second])
        needed = spacing.amount * (larger if spacing.in_diameters else np.ones_like(larger))
        tightest = np.argmin(apart - needed)
        yield Limit("Spacing", "m", float(apart[tightest]), least=float(needed[tightest]))
