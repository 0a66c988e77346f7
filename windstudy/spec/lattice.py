"""A regular layout: a parallelogram of turbines, each of whose variables is fixed or searched."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import Field, PlainSerializer, PlainValidator, model_validator

from windstudy import limits
from windstudy.errors import Key, Mistake
from windstudy.spec.base import AS_IT_IS, Mistakes, Model, Name, Refusal, choose_from
from windstudy.spec.constraints import MinSpacing
from windstudy.spec.quantities import (
    ANGLE,
    ANY_VALUE,
    LENGTH,
    NUMBER,
    Distance,
    Height,
    Money,
    Power,
    plausible,
    read_distance,
)
from windstudy.spec.ranges import CountRange, Counts, WrittenSweep, expand

if TYPE_CHECKING:
    from windstudy.spec.study import Study
    from windstudy.spec.turbines import Turbine

MOST_TRIED = 200_000
VARIABLES = (
    "centre_x",
    "centre_y",
    "rows",
    "per_row",
    "row_spacing",
    "spacing",
    "orientation",
    "angle",
)


@dataclass(frozen=True)
class Variable:
    """The rising values that a variable may take, or the two ends of a continuous range."""

    values: tuple[float, ...]
    continuous: bool = False
    in_diameters: bool = False

    @property
    def is_fixed(self) -> bool:
        return len(self.values) == 1

    def scale(self, diameter: float) -> float:
        """The factor that turns its values into metres."""
        return diameter if self.in_diameters else 1.0

    def allows(self, value: float) -> bool:
        between = self.continuous and self.values[0] <= value <= self.values[-1]
        return between or any(math.isclose(value, own) for own in self.values)

    def written(self) -> Any:
        values = [f"{value!r} D" if self.in_diameters else value for value in self.values]
        if self.is_fixed:
            return values[0]
        every_whole = type(values[0]) is int and self.values[-1] - self.values[0] < len(values)
        return {"from": values[0], "to": values[-1]} if self.continuous or every_whole else values


def _read(given: object, read: Callable[[object], float], whole: bool = False) -> Variable:
    if isinstance(given, dict) and "from" in given and "to" not in given:
        raise Refusal("the range has no end", "write it like {from: 5, to: 16}")
    unstepped = isinstance(given, dict) and not {"step", "points"} & given.keys()
    if isinstance(given, dict) and unstepped:
        if "from" not in given:
            raise Refusal("the range has no start", "write it like {from: 5, to: 16}")
        given = given | ({"step": 1} if whole else {"points": 2})
    listed = expand(given, read)
    values = sorted(set(listed if isinstance(given, dict) else map(read, listed)))
    return Variable(tuple(values), continuous=unstepped and not whole and len(values) > 1)


def _within(variable: Variable, low: float, high: float, fix: str) -> Variable:
    for value in (variable.values[0], variable.values[-1]):
        if not low <= value <= high:
            raise Refusal(f"{value:g} is outside the range {low:g} to {high:g}", fix)
    return variable


def _wholes(given: object) -> Variable:
    variable = _within(_read(given, NUMBER.read, whole=True), 1, limits.TURBINES, "give a count")
    if any(value != int(value) for value in variable.values):
        raise Refusal("only whole numbers make sense here", "write it like 8 or {from: 5, to: 16}")
    return Variable(tuple(map(int, variable.values)))


def _spacings(given: object) -> Variable:
    units: set[bool] = set()

    def read(value: object) -> float:
        distance = read_distance(value)
        units.add(distance.in_diameters)
        if len(units) > 1:
            raise Refusal("metres and diameters are mixed", "write `D` after all values or none")
        return distance.amount

    variable = _within(_read(given, read), 0.1, 1e5, "write it like 560 m or 7 D")
    return Variable(variable.values, variable.continuous, units.pop())


def _coordinates(given: object) -> Variable:
    return _within(_read(given, LENGTH.read), -1e8, 1e8, "give metres")


def _bearings(given: object) -> Variable:
    return _within(_read(given, ANGLE.read), -360, 360, "give degrees clockwise from north")


def _corner_angles(given: object) -> Variable:
    return _within(_read(given, ANGLE.read), 1, 179, "give degrees; 90 makes a rectangle")


def _clip(given: object) -> object:
    if not isinstance(given, bool) and given != "best":
        raise Refusal("this is not a way to clip", "write `true`, `false` or `best`")
    return given


def _validator(read: Callable[[object], Variable]) -> PlainValidator:
    return PlainValidator(
        lambda given: given if isinstance(given, Variable) else read(given),
        json_schema_input_type=WrittenSweep,
    )


Wholes = Annotated[Variable, _validator(_wholes), PlainSerializer(Variable.written), ANY_VALUE]
Spacings = Annotated[
    Variable,
    _validator(_spacings),
    PlainSerializer(Variable.written),
    plausible(0.9, 50, "A bare number is in metres. Write diameters like 7 D.", unit="D"),
]
Coordinates = Annotated[
    Variable, _validator(_coordinates), PlainSerializer(Variable.written), ANY_VALUE
]
Bearings = Annotated[Variable, _validator(_bearings), PlainSerializer(Variable.written), ANY_VALUE]
CornerAngles = Annotated[
    Variable,
    _validator(_corner_angles),
    PlainSerializer(Variable.written),
    plausible(5, 175, "Is it in radians? 90 makes a rectangle.", unit="°"),
]


class Lattice(Model):
    """Equal turbines in evenly spaced rows. Each variable takes a value, a list or a range."""

    kind: Literal["lattice"]
    centre_x: Coordinates | None = None
    """Of the lattice's middle. Left out, a search chooses it; with nothing else to search, the
    lattice stands as near the middle of the boundary as it fits."""
    centre_y: Coordinates | None = None
    """As `centre_x`, northward."""
    rows: Wholes | None = None
    """How many rows. Left out with `clip`, as many as cover the boundary."""
    per_row: Wholes | None = None
    """How many turbines in a row. Left out with `clip`, as many as cover the boundary."""
    row_spacing: Spacings
    """From the start of one row to the start of the next."""
    spacing: Spacings
    """Between turbines in a row."""
    orientation: Bearings
    """The bearing along which a row runs, clockwise from north."""
    angle: CornerAngles = Field(90, validate_default=True)
    """Successive rows lie along the bearing `orientation` − `angle`. 90 makes a rectangle."""
    staggered: bool = False
    """Shifts every other row by half a spacing. Without `clip`, the spacing shrinks so that the
    farm covers the same area."""
    clip: Annotated[
        bool | Literal["best"],
        PlainValidator(_clip, json_schema_input_type=bool | Literal["best"]),
        AS_IT_IS,
    ] = False
    """`true` drops the turbines that may not stand where they fall, and then those farthest from
    the centre until `count`, `capacity` and `budget` are met. `best` keeps instead the positions,
    and their number, that serve a criterion best: the first, in a reference. Otherwise every
    turbine must fit."""
    type: Name | None = None
    """A turbine's name. Left out, a search chooses one type for the whole farm."""
    hub_height: Height | None = None
    """Left out, a search chooses one of the type's heights for the whole farm."""
    count: Counts = CountRange.model_construct()
    """How many turbines: a number or a range."""
    min_spacing: MinSpacing = Distance(1, in_diameters=True)
    """The least distance between towers, or `{along, across}` for an ellipse about the wind."""
    one_type: bool = False
    """A lattice always has one type. If true, the best lattice of each type is reported."""
    budget: Annotated[Money, Field(gt=0)] | None = None
    """The most that may be invested, at the study's own prices rather than a scenario's."""
    capacity: Power | None = None
    """The most rated power, in kW."""

    @model_validator(mode="after")
    def _has_a_size(self) -> Self:
        for key in ("rows", "per_row"):
            if getattr(self, key) is None and not self.clip:
                fix = f"give `{key}`, or `clip: true` to fill the boundary"
                raise Refusal(f"`{key}` is missing", fix)
        if self.clip or not (self.rows and self.per_row):
            return self
        if not self.shapes():
            low, high = (self.rows.values[end] * self.per_row.values[end] for end in (0, -1))
            raise Refusal(
                f"`rows` times `per_row` runs from {low:,} to {high:,}, and never gives a count "
                f"from {self.count.low:,} to {self.count.high or limits.TURBINES:,}",
                "change `rows`, `per_row` or `count`",
            )
        return self

    def shapes(self) -> list[tuple[int, int]]:
        """The pairs of `rows` and `per_row` that meet `count` without clipping."""
        rows, lengths = (key.values if key else () for key in (self.rows, self.per_row))
        low, high = self.count.low, self.count.high or limits.TURBINES
        return [(int(r), int(n)) for r in rows for n in lengths if low <= r * n <= high]

    @property
    def variables(self) -> dict[str, Variable]:
        """The variables that the study gives."""
        return {key: getattr(self, key) for key in VARIABLES if getattr(self, key) is not None}

    @property
    def size(self) -> float:
        """How many geometries it has; infinitely many with a continuous range."""
        if any(variable.continuous for variable in self.variables.values()):
            return math.inf
        sizes = {key: len(variable.values) for key, variable in self.variables.items()}
        if not self.clip:
            sizes |= {"rows": len(self.shapes()), "per_row": 1}
        return math.prod(sizes.values())

    @property
    def is_fixed(self) -> bool:
        """Whether its geometry is fixed. A choice of turbines may remain: see `needs_search`."""
        return all(variable.is_fixed for variable in self.variables.values())

    def machines(self, turbines: "tuple[Turbine, ...]") -> list[tuple[int, float]]:
        """The choices of a type's index and a hub height."""
        return [
            (index, height)
            for index, turbine in enumerate(turbines)
            if self.type in (None, turbine.name)
            for height in turbine.hub_height or ()
            if self.hub_height in (None, height)
        ]

    def needs_search(self, turbines: "tuple[Turbine, ...]") -> bool:
        """With `clip`, a budget leaves the number of turbines to be found."""
        trimmed = self.clip == "best" or (bool(self.clip) and self.budget is not None)
        return not self.is_fixed or trimmed or len(self.machines(turbines)) > 1


def mistakes(study: "Study") -> Mistakes:
    """Of the study's own lattice, and of those among its references."""
    if isinstance(study.design, Lattice):
        yield from _lattice_mistakes(study, study.design, ("design",))
        if study.optimizer.method == "exhaustive":
            yield from _too_many_to_try(study, study.design)
    for index, reference in enumerate(study.references):
        if isinstance(reference.design, Lattice):
            key = ("references", index, "design")
            yield from _lattice_mistakes(study, reference.design, key)
            own = reference.design
            if own.clip == "best":  # its positions are chosen, and within any budget
                own = own.model_copy(update={"clip": True, "budget": None})
            if own.needs_search(study.turbines):
                fix = "give one value for each variable, and for `type` and `hub_height`"
                fix += "; remove `budget`" if own.budget else ""
                yield Mistake("a reference is one layout, but this leaves a choice", fix, key)


def _too_many_to_try(study: "Study", lattice: Lattice) -> Mistakes:
    for name, variable in lattice.variables.items():
        if variable.continuous:
            message = "`exhaustive` cannot try every value of a continuous range"
            yield Mistake(message, "add a `step`, or use `auto`", ("design", name))
    size = lattice.size * len(lattice.machines(study.turbines))
    if MOST_TRIED < size < math.inf:
        message = f"{size:,} lattices are more than the limit of {MOST_TRIED:,} for `exhaustive`"
        yield Mistake(message, "use larger steps, or `auto`", ("optimizer", "method"))


def _lattice_mistakes(study: "Study", lattice: Lattice, key: Key) -> Mistakes:
    names = [turbine.name or "" for turbine in study.turbines]
    if lattice.type is not None and lattice.type not in names:
        fix = choose_from(lattice.type, names)
        yield Mistake(f"no turbine is named '{lattice.type}'", fix, (*key, "type"))
    elif lattice.hub_height and not lattice.machines(study.turbines):
        message = f"no turbine has a hub height of {lattice.hub_height:g} m"
        yield Mistake(message, "add it to the turbine's `hub_height`", (*key, "hub_height"))
    yield from _tight_spacings(study, lattice, key)
    if study.site.boundary:
        return
    if lattice.rows is None or lattice.per_row is None:
        fix = "give `site.boundary`, or `rows` and `per_row`"
        yield Mistake("there is no boundary for the lattice to fill", fix, (*key, "clip"))
    elif (
        study.site.depth and study.site.depth.varies and not (lattice.centre_x and lattice.centre_y)
    ):
        fix = "give `site.boundary`, or `centre_x` and `centre_y`"
        yield Mistake("the depth varies, but nothing says where the lattice stands", fix, key)


def _tight_spacings(study: "Study", lattice: Lattice, key: Key) -> Mistakes:
    """Most often a spacing of 7 that was meant as 7 D."""
    chosen = [study.turbines[index] for index, _ in lattice.machines(study.turbines)]
    diameter = min((turbine.diameter or 0.0 for turbine in chosen), default=0.0)
    spacing = lattice.min_spacing
    axes = (spacing,) if isinstance(spacing, Distance) else (spacing.along, spacing.across)
    least = min(axis.metres(diameter) for axis in axes)
    for name, count in (("spacing", lattice.per_row), ("row_spacing", lattice.rows)):
        variable = lattice.variables[name]
        widest = variable.values[-1] * variable.scale(diameter)
        if widest < least and (count is None or count.values[0] > 1):
            yield Mistake(
                f"{widest:g} m is less than `min_spacing`, {least:g} m",
                "a bare number is in metres; for rotor diameters write it like 7 D",
                (*key, name),
            )
