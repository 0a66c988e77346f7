"""What a constraint offers to the searches, and to the final check."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
from pydantic import BaseModel

from windstudy.arrays import Bools, Floats
from windstudy.constraints.surroundings import Surroundings
from windstudy.economics.appraisal import Appraiser, Designs
from windstudy.economics.outcomes import Outcomes
from windstudy.farm.layout import Layout
from windstudy.spec.study import Study

if TYPE_CHECKING:
    from shapely.geometry.base import BaseGeometry

_Part = TypeVar("_Part", bound=BaseModel)
OneDesign = Layout | Floats  # a layout, or a mix's counts by type
MILLIMETRE = 1e-3
# By unit: a limit binds if the margin is less than this.
_NEAR = {"m": 0.5, "count": 0.5, "dB(A)": 0.1, "%": 0.25, "h": 1.0, "min": 1.5}


@dataclass(frozen=True)
class Limit:
    """One figure of a design beside its bounds."""

    name: str
    unit: str  # "m", "count", "money", "kW", or any other as it is printed
    actual: float
    least: float | None = None
    most: float | None = None

    @property
    def margin(self) -> float:
        above = np.inf if self.least is None else self.actual - self.least
        return float(min(above, np.inf if self.most is None else self.most - self.actual))

    @property
    def met(self) -> bool:
        return self.margin >= -(MILLIMETRE if self.unit == "m" else 1e-11 * abs(self.actual))


def binds(limit: Limit, turbines: int) -> bool:
    """Whether a design is up against it. A cap binds if one more average turbine would pass it."""
    room = _NEAR.get(limit.unit, limit.actual / turbines)
    return limit.met and limit.margin < room and limit.least != limit.most


@dataclass(frozen=True)
class Relaxation:
    """The study with one constraint eased, and by how much in words."""

    step: str
    study: Study


def changed(model: _Part, key: str, value: object) -> _Part:
    """A copy with another value at a dotted key."""
    first, _, rest = key.partition(".")
    return model.model_copy(
        update={first: changed(getattr(model, first), rest, value) if rest else value}
    )


class Constraint:
    """Searches use `excess`, and the cheaper forms below it where these are not None. `checks` is
    the final check. For noise, flicker, turbulence and distances it shares no code with them."""

    key, name = "", ""  # in the study, and for people
    applies_to_mixes = False
    by_construction = False  # every design space keeps to it, so searches never ask for `excess`
    loads_are_exact = True  # else their sum is an upper bound
    reach = 0.0  # m within which turbines load each other; see `Turbulence`

    def __init__(self, appraiser: Appraiser) -> None:
        self.appraiser, self.study, self.fleet = appraiser, appraiser.study, appraiser.fleet

    @classmethod
    def is_set(cls, study: Study) -> bool:
        return True

    def checks(self, design: Any, outcomes: Outcomes) -> Iterator[Limit]:
        """Of `OneDesign` and its outcomes. It is a layout unless `applies_to_mixes`."""
        raise NotImplementedError

    def excess(self, designs: Any, outcomes: Outcomes) -> Floats:
        """For each of some `Designs`: zero where it is met, else the share it is missed by."""
        raise NotImplementedError

    def allows(self, x: Floats, y: Floats, type_index: int) -> Bools | None:
        """By point, whether a turbine may stand there, whatever the others do."""
        return None

    def barred(self, type_index: int) -> "BaseGeometry | None":
        """Polygons that cover every point that `allows` refuses."""
        return None

    def loads(self, x: Floats, y: Floats, type_index: int, hub_height: float) -> Floats | None:
        """By [point, receiver]. It is met if the turbines' loads sum to at most 1 at each."""
        return None

    def usage(self, layout: Layout) -> Floats | None:
        """By receiver, exactly what the sum of the layout's loads stands for."""
        return None

    def loosened(self) -> Relaxation | None:
        """A little looser, to show what it costs."""
        return None

    def lifted(self) -> Study | None:
        """The study without it, to find why nothing is feasible."""
        return None


class SiteConstraint(Constraint):
    """One that is set by a key of the study's `constraints`."""

    @classmethod
    def is_set(cls, study: Study) -> bool:
        return cls.key.removeprefix("constraints.") in study.constraints.named

    def lifted(self) -> Study:
        fields = type(self.study.constraints).model_fields
        return changed(self.study, self.key, fields[self.key.removeprefix("constraints.")].default)

    @cached_property
    def around(self) -> Surroundings:
        return Surroundings(self.appraiser)


class Cap(Constraint):
    """An upper limit on one figure of the whole design."""

    applies_to_mixes = True
    unit, most = "", np.inf

    def amounts(self, designs: Designs, outcomes: Outcomes) -> Floats:
        """The figure, by design."""
        raise NotImplementedError

    def excess(self, designs: Designs, outcomes: Outcomes) -> Floats:
        # Sums are rounded, so a design that costs the budget to the cent may seem to pass it.
        over = (self.amounts(designs, outcomes) - self.most) / (abs(self.most) or 1.0)
        return np.where(over > 1e-12, over, 0.0)

    def checks(self, design: OneDesign, outcomes: Outcomes) -> Iterator[Limit]:
        amount = self.amounts([design] if isinstance(design, Layout) else design[None], outcomes)
        yield Limit(self.name, self.unit, float(amount[0]), most=self.most)

    def counts(self, designs: Designs) -> Floats:
        """By [design, type], of layouts and mixes alike."""
        if isinstance(designs, np.ndarray):
            return designs
        return np.array([np.bincount(d.types, minlength=len(self.fleet.names)) for d in designs])
