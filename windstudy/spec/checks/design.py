"""Does the design space fit the site, the turbines and the optimizer?"""

from collections.abc import Iterator

from windstudy.errors import Key, Mistake
from windstudy.spec.base import Mistakes, choose_from
from windstudy.spec.design import Fixed, Free, Grid, Position
from windstudy.spec.optimizer import SPACES
from windstudy.spec.study import Study


def site(study: Study) -> Mistakes:
    if isinstance(study.design, Grid | Free) and not study.site.boundary:
        yield Mistake(
            f"a {study.design.kind} design needs a boundary",
            "add one, such as `boundary: {rectangle: [0, 0, 3000, 3000]}` under `site`",
            ("site", "boundary"),
        )
    for part in ("boundary", "exclusions", "soft_ground"):
        for index, area in enumerate(getattr(study.site, part)):
            if (area.point or area.line) and (part == "boundary" or not area.setback.amount):
                fix = "draw a polygon" if part == "boundary" else "add a `setback`"
                label = f"'{area.name}'" if area.name else "this"
                key = ("site", part) if area.file else ("site", part, index)
                yield Mistake(f"{label} is a point or a line, so it covers no ground", fix, key)


def _fixed_designs(study: Study) -> Iterator[tuple[Fixed, Key]]:
    if isinstance(study.design, Fixed):
        yield study.design, ("design",)
    for index, reference in enumerate(study.references):
        if isinstance(reference.design, Fixed):
            yield reference.design, ("references", index, "design")


def positions(study: Study) -> Mistakes:
    for design, place in _fixed_designs(study) if study.turbines else ():
        taken: dict[tuple[float, float], int] = {}
        for index, position in enumerate(design.turbines):
            key = (*place, "file") if design.file else (*place, "turbines", index)
            yield from _type_and_height(study, position, key)
            first = taken.setdefault((position.x, position.y), index)
            if first != index:
                message = f"turbines {first + 1} and {index + 1} stand on the same spot"
                yield Mistake(message, "move or remove one", key)


def _type_and_height(study: Study, position: Position, key: Key) -> Mistakes:
    types = {str(turbine.name): turbine for turbine in study.turbines}
    if position.type is None and len(types) > 1:
        yield Mistake("`type` is missing", f"add one of {', '.join(types)}", key)
        return
    turbine = types.get(position.type or next(iter(types)))
    if turbine is None:
        message = f"no turbine is named '{position.type}'"
        yield Mistake(message, choose_from(position.type, types), (*key, "type"))
    elif position.hub_height is None and len(turbine.hub_height or ()) > 1:
        yield Mistake(f"'{turbine.name}' has several hub heights", "add `hub_height`", key)
    elif position.hub_height and position.hub_height < (turbine.diameter or 0) / 2:
        yield Mistake("the rotor would reach the ground", "raise the hub", (*key, "hub_height"))


def bounded(study: Study) -> Mistakes:
    design = study.design
    if isinstance(design, Free) and not (design.count.high or design.budget or design.capacity):
        yield Mistake(
            "nothing limits the number of turbines",
            "give `count`, `budget` or `capacity`",
            ("design", "count"),
        )
    if study.references and not study.has_positions:
        message = "reference layouts need a design with positions to stand beside"
        yield Mistake(message, "remove `references`", ("references",))


def method(study: Study) -> Mistakes:
    if study.design is None or study.design.kind == "fixed":
        return
    kind, chosen = study.design.kind, study.optimizer.method
    if kind not in SPACES[chosen]:
        able = [name for name, kinds in SPACES.items() if kind in kinds]
        yield Mistake(
            f"`{chosen}` cannot search a {kind} design",
            f"use one of {', '.join(able)}",
            ("optimizer", "method"),
        )
