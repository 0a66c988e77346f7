"""Design spaces: the layouts among which a study chooses."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from windstudy import limits
from windstudy.spec.areas import FromFile
from windstudy.spec.base import Count, Model, Name, Refusal
from windstudy.spec.constraints import MinSpacing
from windstudy.spec.lattice import Lattice
from windstudy.spec.mix import Mix
from windstudy.spec.quantities import Coordinate, Distance, Height, Money, Power
from windstudy.spec.ranges import CountRange, Counts


class Capped(Model):
    budget: Annotated[Money, Field(gt=0)] | None = None
    """The most that may be invested, at the study's own prices rather than a scenario's."""
    capacity: Power | None = None
    """The most rated power, in kW."""


class Position(Model):
    x: Coordinate
    """Metres east."""
    y: Coordinate
    """Metres north."""
    type: Name | None = None
    """A turbine's name. It may be left out where there is only one."""
    hub_height: Height | None = None
    """It may be left out where the type has only one."""
    name: Name | None = None
    """Its label in tables and exports, such as WTG07."""


class Fixed(Capped, FromFile):
    """One given layout."""

    kind: Literal["fixed"]
    turbines: Annotated[tuple[Position, ...], Field(max_length=limits.TURBINES)] = ()
    """Where each turbine stands, unless `file` (CSV, xlsx or GeoJSON) lists them."""
    min_spacing: MinSpacing = Distance(1, in_diameters=True)
    """The report warns of towers that are closer."""
    one_type: bool = False
    """If true, the report warns of a layout that mixes types."""

    @model_validator(mode="after")
    def _has_turbines(self) -> Self:
        if not self.turbines and self.file is None:
            raise Refusal("the layout has no turbines", "list `turbines`, or name a `file`")
        return self


class Grid(Capped):
    """Turbines at the centres of cells."""

    kind: Literal["grid"]
    cells: tuple[Count, Count]
    """[east-west, north-south], over the boundary's bounding box."""
    count: Counts = CountRange.model_construct()
    """How many turbines: a number or a range."""
    min_spacing: MinSpacing = Distance(1, in_diameters=True)
    """The least distance between towers, or `{along, across}` for an ellipse about the main wind.
    `D` is the larger rotor of the pair."""
    one_type: bool = False
    """All turbines are of one type, and the best layout of each type is reported."""

    @model_validator(mode="after")
    def _not_too_fine(self) -> Self:
        if self.cells[0] * self.cells[1] > limits.CELLS:
            raise Refusal(
                f"the grid has more than the limit of {limits.CELLS:,} cells",
                "use fewer, or `kind: free`",
                "cells",
            )
        return self


class Free(Capped):
    """Turbines anywhere on the site."""

    kind: Literal["free"]
    count: Counts = CountRange.model_construct()
    """How many turbines: a number or a range."""
    min_spacing: MinSpacing = Distance(2, in_diameters=True)
    """The least distance between towers, or `{along, across}` for an ellipse about the main wind.
    `D` is the larger rotor of the pair."""
    one_type: bool = False
    """All turbines are of one type, and the best layout of each type is reported."""


Design = Annotated[Fixed | Grid | Free | Lattice | Mix, Field(discriminator="kind")]


class Reference(Model):
    """A layout to score beside the study's own, such as the one that was built."""

    name: Name
    """Its label in the report."""
    design: Annotated[Fixed | Lattice, Field(discriminator="kind")]
    """A `fixed` design, or a `lattice` with fixed values."""
