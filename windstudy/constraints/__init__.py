"""The limits that a design must meet. A new one is a subclass of `Constraint`, listed here."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from windstudy.arrays import Bools, Floats
from windstudy.constraints.base import Constraint, Limit, OneDesign
from windstudy.constraints.caps import Budget, Capacity, Count, OneType
from windstudy.constraints.dwellings import Flicker, Noise
from windstudy.constraints.siting import Boundary, NeighbourSpacing, Oversail, Slope, Spacing
from windstudy.constraints.turbulence import Turbulence
from windstudy.economics.appraisal import Appraiser, Designs
from windstudy.economics.outcomes import Outcomes

if TYPE_CHECKING:
    from shapely.geometry.base import BaseGeometry

    from windstudy.farm.site import Ground

CONSTRAINTS: list[type[Constraint]] = [
    Boundary,
    Oversail,
    Slope,
    Spacing,
    NeighbourSpacing,
    Count,
    Budget,
    Capacity,
    OneType,
    Noise,
    Flicker,
    Turbulence,
]


def constraints_of(appraiser: Appraiser) -> tuple[Constraint, ...]:
    study = appraiser.study
    kinds = [k for k in CONSTRAINTS if k.applies_to_mixes or study.has_positions]
    return tuple(kind(appraiser) for kind in kinds if kind.is_set(study))


def total_excess(constraints: Iterable[Constraint], designs: Designs, outcomes: Outcomes) -> Floats:
    """By design, for designs that a design space has drawn. Zero where all are met."""
    each = (c.excess(designs, outcomes) for c in constraints if not c.by_construction)
    return sum(each, np.zeros(len(outcomes)))


def limits_of(
    constraints: Iterable[Constraint], design: OneDesign, outcomes: Outcomes
) -> list[Limit]:
    """The final check of one design, whose outcomes are given."""
    return [limit for constraint in constraints for limit in constraint.checks(design, outcomes)]


def allows(
    constraints: Iterable[Constraint], ground: "Ground", x: Floats, y: Floats, type_index: int
) -> Bools:
    """By point, whether a turbine of this type may stand there, whatever the others do."""
    own = (constraint.allows(x, y, type_index) for constraint in constraints)
    return np.asarray(np.all([ground.allows(x, y), *(a for a in own if a is not None)], axis=0))


def allowed_area(
    constraints: Iterable[Constraint], ground: "Ground", type_index: int
) -> "BaseGeometry":
    """Polygons, all of whose points pass `allows`."""
    area = ground.allowed
    for constraint in constraints:
        if (barred := constraint.barred(type_index)) is not None:
            area = area.difference(barred)
    return area
