"""Neighbouring farms, built or only possible."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from windstudy.spec.base import Model, Name, Refusal
from windstudy.spec.design import Fixed
from windstudy.spec.lattice import Lattice
from windstudy.spec.quantities import Share
from windstudy.spec.turbines import Turbine


class Neighbour(Model):
    """Another farm. It casts and receives wakes, and is in no total of energy, capacity or cost."""

    name: Name | None = None
    """Its label. The default is Neighbour 1, Neighbour 2 and so on."""
    probability: Share = 1.0
    """The chance that it is built. Below 100% it doubles the scenarios."""
    turbine: Turbine
    """Its one turbine type, given like an entry of `turbines`."""
    design: Annotated[Fixed | Lattice, Field(discriminator="kind")]
    """A `fixed` design, or a `lattice` with one value for each variable. An .rsf file also gives
    the wind at its turbines."""

    @model_validator(mode="after")
    def _is_one_layout(self) -> Self:
        lattice = self.design
        if not isinstance(lattice, Lattice):
            return self
        if lattice.clip:
            message = "a neighbour has no boundary to be clipped to"
            raise Refusal(message, "give `rows` and `per_row` instead", "design", "clip")
        for key in ("centre_x", "centre_y"):
            if getattr(lattice, key) is None:
                fix = "add it: where the neighbour's middle is, in the site's coordinates"
                raise Refusal(f"`{key}` is missing", fix, "design")
        for key, variable in lattice.variables.items():
            if not variable.is_fixed:
                message = "a neighbour is one layout, but this leaves a choice"
                raise Refusal(message, "give one value", "design", key)
        return self

    @property
    def hub_heights(self) -> list[float]:
        """Of each listed turbine, or the one of a lattice; zero where none is given."""
        usual = (self.turbine.hub_height or (0.0,))[0]
        if isinstance(self.design, Lattice):
            return [self.design.hub_height or usual]
        return [position.hub_height or usual for position in self.design.turbines]


def neighbour_names(neighbours: tuple[Neighbour, ...]) -> list[str]:
    return [one.name or f"Neighbour {number}" for number, one in enumerate(neighbours, 1)]
