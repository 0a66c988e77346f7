"""Is every neighbour complete, once its files are read?"""

from dataclasses import replace

from windstudy.errors import Key, Mistake
from windstudy.spec.base import Mistakes
from windstudy.spec.checks import design, turbines
from windstudy.spec.lattice import Lattice
from windstudy.spec.neighbours import Neighbour, neighbour_names
from windstudy.spec.study import Study


def mistakes(study: Study) -> Mistakes:
    if study.neighbours and study.design is not None and not study.has_positions:
        message = "a mix has no positions, so a neighbour's wakes cannot reach it"
        yield Mistake(
            message, "remove `neighbours`, and name their effect in `losses`", ("neighbours",)
        )
        return
    names = neighbour_names(study.neighbours)
    for index, neighbour in enumerate(study.neighbours):
        key = ("neighbours", index)
        if names[index] in names[:index]:
            message = f"two neighbours are named '{names[index]}'"
            yield Mistake(message, "give each its own name", (*key, "name"))
        yield from _as_a_farm(study, neighbour, key)


def _as_a_farm(study: Study, neighbour: Neighbour, key: Key) -> Mistakes:
    """It is held to the rules for the study's own turbines and layout."""
    turbine, layout = neighbour.turbine, neighbour.design
    heights = neighbour.hub_heights
    if turbine.hub_height is None and heights and all(heights):
        turbine = turbine.model_copy(update={"hub_height": (min(heights),)})
    own = study.model_copy(update={"turbines": (turbine,), "design": layout, "references": ()})
    for check in (turbines.curves, turbines.thrust, turbines.sizes, design.positions):
        for mistake in check(own):
            part, *rest = mistake.key
            below = ("turbine", *rest[1:]) if part == "turbines" else mistake.key
            yield replace(mistake, key=(*key, *below))
    if not isinstance(layout, Lattice):
        return
    if layout.hub_height is None and len(turbine.hub_height or ()) > 1:
        yield Mistake(
            "the turbine has several hub heights", "keep one", (*key, "turbine", "hub_height")
        )
    for name, count in (("spacing", layout.per_row), ("row_spacing", layout.rows)):
        variable, diameter = layout.variables[name], turbine.diameter or 0.0
        metres = variable.values[0] * variable.scale(diameter)
        if metres < diameter and count and count.values[0] > 1:
            fix = "a bare number is in metres; for rotor diameters write it like 7 D"
            yield Mistake(f"{metres:g} m is less than one rotor", fix, (*key, "design", name))
