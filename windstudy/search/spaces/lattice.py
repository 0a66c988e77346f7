"""The `lattice` design space: from its variables to layouts that meet the site's limits."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from windstudy import constraints, limits
from windstudy.arrays import Bools, Floats, Ints
from windstudy.constraints.caps import Capacity, OneType, most_turbines
from windstudy.constraints.siting import (
    Ellipse,
    NeighbourSpacing,
    Oversail,
    Slope,
    Spacing,
    ellipse_of,
)
from windstudy.economics.appraisal import Appraiser
from windstudy.economics.costing import most_affordable
from windstudy.errors import Mistake, StudyError
from windstudy.farm.lattice import Parallelogram
from windstudy.farm.layout import Layout
from windstudy.farm.site import Ground
from windstudy.search.problem import Problem
from windstudy.search.spaces.lattice_fit import Fit
from windstudy.spec.cables import cables_of
from windstudy.spec.lattice import Lattice, Variable
from windstudy.spec.study import Study
from windstudy.wind.resource import resource_of

if TYPE_CHECKING:
    from windstudy.search.spaces.lattice_positions import Positions

# A continuous variable is searched in these steps, so that similar lattices share a wake table.
GRAINS = {"centre_x": 1.0, "centre_y": 1.0, "orientation": 0.05, "angle": 0.25}
SPACING_GRAIN = {True: 0.01, False: 1.0}  # in diameters, and in metres
COARSE_SPACINGS = 150  # the most steps in a range of spacings, until a search refines its answer
MOST_POSITIONS = 250_000  # before clipping
COMPACTNESS = (0.0, 0.005, 0.01, 0.02, 0.04, 0.08, 0.2)  # see `Positions.best`
EXHAUSTIVE_COUNTS = 8  # that `exhaustive` tries for each lattice under `clip: best`
_CENTRE = "centre_x", "centre_y"
_BY_POINT = Oversail, Slope, NeighbourSpacing  # clipping meets these constraints
_ALLOWS_ANY = constraints.Constraint.allows


class Choice(NamedTuple):
    """One value for each variable, in the units that the study wrote it in."""

    machine: float  # an index into the choices of type and hub height
    most: float  # turbines that clipping may leave
    rows: float  # 0 covers the boundary
    per_row: float
    row_spacing: float
    spacing: float
    angle: float
    orientation: float
    centre_x: float
    centre_y: float
    compactness: float = 0.0


@dataclass(frozen=True)
class Drawn:
    """A layout, and how far it is from meeting the limits: 0 if it does."""

    layout: Layout | None
    violation: float


class LatticeSpace:
    """A point of the unit cube, with an axis for each variable that is not fixed, is a lattice."""

    def __init__(
        self,
        study: Study,
        design: Lattice,
        ground: Ground,
        limits_on_places: Sequence[constraints.Constraint] = (),
        positions: "Positions | None" = None,
    ) -> None:
        """Clipping drops the positions that any of `limits_on_places` refuses. It keeps the
        central ones, unless there are `positions` to choose the best."""
        self._design, self._turbines, self.positions = design, study.turbines, positions
        self._by_point = [c for c in limits_on_places if type(c).allows is not _ALLOWS_ANY]
        self._machines = design.machines(study.turbines)
        self._fit = Fit(ground, (design.centre_x is None, design.centre_y is None))
        self._most = [most_turbines(design, study.turbines[t].rating) for t, _ in self._machines]
        self.least = design.count.low  # turbines
        self._ellipse = ellipse_of(study)
        # The constraints that `draw` does not meet by itself, and leaves to the scorer.
        scored = [c for c in constraints.CONSTRAINTS if c.is_set(study) and not c.by_construction]
        drawn = (Capacity, OneType, Spacing, *(_BY_POINT if design.clip else ()))
        self._scored = [c for c in scored if c not in drawn and design == study.design]
        self._shapes = np.array(design.shapes(), dtype=float).reshape(-1, 2)
        self._nearest: dict[tuple[float, ...], tuple[float, float]] = {}
        middle = self._fit.bounds.mean(axis=0).tolist()
        self._given = {
            "machine": Variable(tuple(range(len(self._machines)))),
            "most": Variable((limits.TURBINES,)),
            "rows": Variable((0,)),
            "per_row": Variable((0,)),
            "centre_x": Variable((middle[0],)),
            "centre_y": Variable((middle[1],)),
            "compactness": Variable((0.0,)),
        } | design.variables
        # Where lattices seldom repeat, moving the centre is quicker than fitting each one exactly.
        countless = sum(variable.continuous for variable in design.variables.values()) > 1
        by_place = any(not constraint.applies_to_mixes for constraint in self._scored)
        self._roams = countless or bool(design.clip) or by_place or _value_depends_on_place(study)
        self._roams &= not (design.clip == "best" and design.is_fixed)
        self._searched = self._given | self._left_to_the_search(study)
        self.axes = [name for name in Choice._fields if not self._searched[name].is_fixed]

    @property
    def size(self) -> int | None:
        """How many lattices it holds. None with a continuous range, or a variable left open."""
        open_ended = self._searched != self._given or self._design.clip == "best"
        if open_ended or self._design.size == math.inf:
            return None
        return int(self._design.size) * len(self._machines)

    @property
    def choices_are_all(self) -> bool:
        """Whether `choices` leaves out no lattice that could be better."""
        roams = any(name in self.axes and self._given[name].is_fixed for name in _CENTRE)
        return not roams and self._design.clip != "best"

    @property
    def usual_count(self) -> int:
        """About how many turbines its larger lattices have."""
        room = self._room() if self._design.clip else int(self._shapes.prod(axis=1).max())
        return max(min(max(self._most), room), 1)

    def holds(self, layout: Layout) -> bool:
        """Whether a layout's variables are among those allowed. It may still break a limit."""
        lattice, design = layout.lattice, self._design
        if lattice is None or self.point_of(layout) is None:
            return False
        diameter = self._diameter(int(layout.types[0]))
        alike = lattice.staggered == design.staggered and lattice.clipped == bool(design.clip)
        return alike and all(
            variable.allows(getattr(lattice, name) / variable.scale(diameter))
            for name, variable in design.variables.items()
        )

    def _left_to_the_search(self, study: Study) -> dict[str, Variable]:
        design, ranges = self._design, {}
        best = design.clip == "best"
        capped = bool(design.count.high or design.capacity or self._scored or best)
        # A lattice that fills the whole site repeats itself when it moves by a row and a place.
        repeats = design.clip and not (design.rows or design.per_row or capped)
        largest = max(turbine.diameter or 0.0 for turbine in self._turbines)
        period = sum(v.values[-1] * v.scale(largest) for v in (design.spacing, design.row_spacing))
        for name, (low, high) in zip(_CENTRE, self._fit.bounds.T, strict=True):
            if self._roams and name not in design.variables and high > low:
                middle = (low + high) / 2
                ends = (middle - period, middle + period) if repeats else (low, high)
                ranges[name] = Variable(tuple(map(float, ends)), continuous=True)
        if best and (cables_of(study) or (study.economics and study.economics.road_price)):
            ranges["compactness"] = Variable(COMPACTNESS)
        if design.clip and (self._scored or best):
            affordable = most_affordable(study, design.budget) if design.budget else limits.TURBINES
            low, most = design.count.low, min(max(self._most), affordable)
            ranges["most"] = Variable((*range(low, min(most, self._room())), max(low, most)))
        return ranges

    def _room(self) -> int:
        """Roughly the most positions that any of its lattices has on the site."""
        design, rotor = self._design, min(self._diameter(kind) for kind, _ in self._machines)
        if design.rows and design.per_row:
            return int(design.rows.values[-1] * design.per_row.values[-1])
        along, across = (v.values[0] * v.scale(rotor) for v in (design.spacing, design.row_spacing))
        skew = np.sin(np.radians(design.angle.values)).min()
        return int(
            np.prod(np.ptp(self._fit.bounds, axis=0) + along + across) / (along * across * skew)
        )

    def folded(self, points: Floats) -> Floats:
        """Points brought back into the cube. An orientation that goes all the way round wraps."""
        inside = points.clip(0, 1)
        turn = self._searched["orientation"]
        if turn.continuous and (turn.values[1] - turn.values[0]) % 180 == 0:
            axis = self.axes.index("orientation")
            inside[..., axis] = points[..., axis] % 1
        return inside

    def choice_at(self, point: Floats, fine: bool = False) -> Choice:
        shares = dict(zip(self.axes, point.tolist(), strict=True))
        choice = Choice(
            *(self._value(name, shares.get(name, 0.0), fine) for name in Choice._fields)
        )
        if self._design.clip:
            return choice
        rows, per_row = self._nearest_shape(choice)
        return choice._replace(rows=rows, per_row=per_row)

    def _value(self, name: str, share: float, fine: bool) -> float:
        variable = self._searched[name]
        values = variable.values
        if not variable.continuous:
            return values[min(int(share * len(values)), len(values) - 1)]
        if share in (0, 1):
            return values[int(share)]
        grain = GRAINS.get(name) or SPACING_GRAIN[variable.in_diameters]
        if name not in GRAINS and not fine:
            grain *= math.ceil((values[1] - values[0]) / grain / COARSE_SPACINGS)
        value = round(round((values[0] + share * (values[1] - values[0])) / grain) * grain, 6)
        return min(max(value, values[0]), values[1])

    def _nearest_shape(self, choice: Choice) -> tuple[float, float]:
        """The rows and row length most like the chosen ones that meet the count and capacity."""
        key = (choice.machine, choice.rows, choice.per_row)
        if key not in self._nearest:
            unlike = (np.log(self._shapes / key[1:]) ** 2).sum(axis=1)
            too_many = self._shapes.prod(axis=1) > self._most[int(choice.machine)]
            self._nearest[key] = tuple(self._shapes[np.argmin(unlike + 1e6 * too_many)].tolist())
        return self._nearest[key]

    def point_of(self, layout: Layout) -> Floats | None:
        """The point nearest to a layout that was drawn from a lattice."""
        if layout.lattice is None or layout.machine not in self._machines:
            return None
        values = vars(layout.lattice) | {
            "machine": self._machines.index(layout.machine),
            "most": len(layout),
            "compactness": 0.0,
        }
        shares = []
        for name in self.axes:
            variable = self._searched[name]
            own = np.array(variable.values) * variable.scale(self._diameter(int(layout.types[0])))
            if variable.continuous:
                shares.append(float(np.interp(values[name], own, (0, 1))))
            else:
                shares.append((float(np.abs(own - values[name]).argmin()) + 0.5) / len(own))
        return np.array(shares)

    def type_of(self, choice: Choice) -> int:
        return self._machines[int(choice.machine)][0]

    def _diameter(self, kind: int) -> float:
        return self._turbines[kind].diameter or 0.0

    def choices(self) -> Iterator[Choice]:
        """Every combination of the given values. Those that share a wake table come together."""
        values: list[Sequence[float]] = [self._given[name].values for name in Choice._fields]
        shapes = itertools.product(*values[2:4]) if self._design.clip else self._design.shapes()
        if self._design.clip == "best":
            counts = self._searched["most"].values
            values[1] = counts[:: -math.ceil(len(counts) / EXHAUSTIVE_COUNTS)]
        for machine, shape in itertools.product(values[0], shapes):
            for *rest, most in itertools.product(*values[4:], values[1]):
                yield Choice(machine, most, *shape, *rest)

    def most_of(self, layout: Layout) -> int:
        """The most of its turbines that `count` and `capacity` allow."""
        return self._most[self._machines.index(layout.machine)]

    def on_site(self, lattice: Parallelogram, kind: int) -> tuple[Floats, Floats]:
        """The positions at which a turbine of that type may stand."""
        x, y = lattice.positions()
        kept = np.flatnonzero(self._fit.inside(x, y))
        for constraint in self._by_point:
            if len(kept) and (allowed := constraint.allows(x[kept], y[kept], kind)) is not None:
                kept = kept[allowed]
        return x[kept], y[kept]

    def draw(self, choice: Choice, anywhere: bool = False) -> Drawn:
        """A centre that the study leaves out slides until the lattice fits. With `anywhere`, or
        where no search moves the centre, the whole site is tried."""
        design, (kind, height) = self._design, self._machines[int(choice.machine)]
        diameter = self._diameter(kind)
        most = min(self._most[int(choice.machine)], int(choice.most))
        lattice = Parallelogram(
            centre_x=choice.centre_x,
            centre_y=choice.centre_y,
            rows=int(choice.rows),
            per_row=int(choice.per_row),
            row_spacing=choice.row_spacing * design.row_spacing.scale(diameter),
            spacing=choice.spacing * design.spacing.scale(diameter),
            orientation=choice.orientation,
            angle=choice.angle,
            staggered=design.staggered,
            clipped=bool(design.clip),
        )
        if design.clip:
            rows, per_row = self._fit.covering(lattice)
            lattice = replace(
                lattice, rows=lattice.rows or rows, per_row=lattice.per_row or per_row
            )
            if lattice.rows * lattice.per_row > MOST_POSITIONS:
                return Drawn(None, math.inf)
            (x, y), miss = self.on_site(lattice, kind), 0.0
            if len(x) > most:
                away = np.hypot(x - lattice.centre_x, y - lattice.centre_y)
                kept = np.sort(np.argsort(away.round(3), kind="stable")[:most])
                if self.positions:
                    every = Layout(x, y, np.full(len(x), kind), np.full(len(x), height), lattice)
                    kept = self.positions.best(every, kept, choice.compactness)
                x, y = x[kept], y[kept]
        else:
            fit = self._fit.slid if self._roams and not anywhere else self._fit.settled
            lattice, miss = fit(lattice)
            x, y = lattice.positions()
        count = len(x)
        crowding = crowding_of(lattice, self._ellipse, kind)
        miscount = max(design.count.low - count, count - most, 0)
        layout = Layout(x, y, np.full(count, kind, np.int64), np.full(count, height), lattice)
        return Drawn(layout if count else None, (miss + crowding) / diameter + miscount)


def some_of(every: Layout, kept: Ints | Bools) -> Layout:
    x, y, types, heights = every.turbines
    return Layout(x[kept], y[kept], types[kept], heights[kept], every.lattice)


def crowding_of(lattice: Parallelogram, ellipse: Ellipse, kind: int) -> float:
    """Metres by which its closest towers miss `min_spacing`, as measured along the ellipse."""
    along, across = ellipse.along[kind], ellipse.across[kind]
    if along != across and across:
        lattice = lattice.stretched(ellipse.east, ellipse.north, along / across)
    return float(max(along - lattice.least_distance() - 1e-6, 0))


def _value_depends_on_place(study: Study) -> bool:
    """If not, any place where a lattice fits is as good as another."""
    if study.neighbours or not resource_of(study).uniform:
        return True
    site, economics = study.site, study.economics
    by_depth = economics and economics.foundation_by_depth and site.depth and site.depth.varies
    return bool(by_depth or site.soft_ground or site.roads or cables_of(study))


def fixed_layout(study: Study, design: Lattice) -> Layout:
    """The one layout of a lattice with nothing to search, whether or not it meets the limits.
    Under `clip: best` it is the central one: `lattice_search.best_positions` finds the best."""
    sited = design.clip and (study.constraints.named or study.neighbours)
    on_places = Problem(Appraiser(study)).constraints if sited else ()
    space = LatticeSpace(study, design, Ground(study), on_places)
    layout = space.draw(next(space.choices()), anywhere=True).layout
    if layout is None:
        others = [reference.design for reference in study.references]
        key = (
            ("design",)
            if design == study.design
            else ("references", others.index(design), "design")
        )
        message = f"clipping leaves no turbine, or would start from more than {MOST_POSITIONS:,}"
        raise StudyError(Mistake(message, "check the centre and spacings against the site", key))
    return layout
