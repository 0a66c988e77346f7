"""The limits that a design must meet. A new one is a subclass of `Constraint`, listed here."""

from collections.abc import Iterable

import numpy as np

from windstudy.arrays import Floats
from windstudy.constraints.base import Constraint, Limit, OneDesign
from windstudy.constraints.caps import Budget, Capacity, Count
from windstudy.constraints.siting import Boundary, Spacing
from windstudy.economics.appraisal import Appraiser, Designs
from windstudy.economics.outcomes import Outcomes
from windstudy.spec.mix import Mix

CONSTRAINTS: list[type[Constraint]] = [Boundary, Spacing, Count, Budget, Capacity]


def constraints_of(appraiser: Appraiser) -> tuple[Constraint, ...]:
    study = appraiser.study
    kinds = [k for k in CONSTRAINTS if k.applies_to_mixes or not isinstance(study.design, Mix)]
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
