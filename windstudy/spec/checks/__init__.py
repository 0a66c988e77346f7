"""Mistakes that show only when several keys are read together."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial

from windstudy.errors import Key, Mistake
from windstudy.spec import cables, lattice, seabed, wake
from windstudy.spec.base import touches
from windstudy.spec.checks import (
    constraints,
    criterion,
    design,
    economics,
    mix,
    neighbours,
    record,
    turbines,
    wind,
)
from windstudy.spec.economics import REQUIRED
from windstudy.spec.study import Study
from windstudy.spec.wind import SOURCES


@dataclass(frozen=True)
class Check:
    """A check is passed over while one of the keys that it `needs` has a mistake of its own.

    With `gates`, the keys of its own mistakes count as broken for the checks after it.
    """

    run: Callable[[Study], Iterable[Mistake]]
    needs: tuple[str, ...]
    gates: bool = False
    by_turbine: bool = False  # a broken key of one turbine passes over only that turbine

    def mistakes(self, study: Study, broken: Sequence[Key]) -> list[Mistake]:
        def of_one(key: Key) -> bool:
            return self.by_turbine and key[0] == "turbines" and isinstance((*key, "")[1], int)

        if touches((key for key in broken if not of_one(key)), self.needs):
            return []
        hidden = {key[:2] for key in broken if of_one(key) and touches([key], self.needs)}
        return [mistake for mistake in self.run(study) if mistake.key[:2] not in hidden]


_WINDS = ("wind", "scenarios.wind")
_SPEEDS = tuple(f"{part}.{key}" for part in _WINDS for key in SOURCES)
_ROSES = tuple(f"{part}.{key}" for part in _WINDS for key in ("rose", "sectors"))
_TYPES = ("turbines.use", "turbines.file", "design.kind")
_CURVES = (*_TYPES, "turbines.curve")
_HEIGHTS = (*_TYPES, "turbines.hub_height")
_SHEAR = ("site.roughness", "site.shear_exponent", "wind.height", "scenarios.wind.height")

CHECKS = (
    Check(wind.probabilities, ("scenarios.probability",)),
    Check(wind.scenario_keys, ("scenarios.name",)),
    Check(wind.sources, _SPEEDS, gates=True),
    Check(wind.roses, (*_SPEEDS, *_ROSES), gates=True),
    Check(turbines.offered, ("turbines", "design.kind"), gates=True),
    Check(turbines.names, (*_TYPES, "turbines.name"), gates=True, by_turbine=True),
    Check(turbines.curves, (*_CURVES, "turbines.rated_power"), gates=True, by_turbine=True),
    Check(turbines.thrust, (*_CURVES, "wake.model"), by_turbine=True),
    Check(turbines.sizes, (*_HEIGHTS, "turbines.diameter"), gates=True, by_turbine=True),
    Check(neighbours.mistakes, ("neighbours", "design.kind", "wake"), gates=True),
    Check(wind.shear, (*_SHEAR, "wind.file")),
    Check(wind.across_the_site, (*_SPEEDS, "wind.map", "wind.position", "design"), gates=True),
    Check(economics.to_change, ("economics",)),
    *(
        Check(partial(economics.required, key), (f"economics.{key}", f"scenarios.economics.{key}"))
        for key in REQUIRED
    ),
    Check(economics.loan, ("economics.debt", "economics.lifetime", "scenarios.economics.lifetime")),
    Check(economics.prices, (*_TYPES, "turbines.price", "economics.cost_surface"), by_turbine=True),
    Check(
        design.site,
        ("design.kind", "site.boundary", "site.exclusions", "site.soft_ground"),
        gates=True,
    ),
    Check(design.positions, (*_HEIGHTS, "turbines.name", "design", "references"), gates=True),
    Check(constraints.inputs, ("constraints", "site", "turbines", "wind", "design.kind")),
    Check(design.bounded, ("design", "criterion.objective")),
    Check(design.method, ("design.kind", "optimizer.method")),
    Check(criterion.objectives, ("criterion.objective", "design.kind")),
    Check(criterion.settings, ("criterion", "wind.record")),
    Check(mix.counts, ("design", *_TYPES, "turbines.name"), gates=True),
    Check(mix.turbines, ("design", *_HEIGHTS, "turbines.price")),
    Check(mix.economics, ("design.kind",)),
    Check(mix.criteria, ("design", "criterion")),
    Check(record.directions, ("wind.record", "design", "wake.model")),
    Check(record.years, ("wind.record", "criterion")),
    Check(
        wake.mistakes,
        ("wake", "design.kind", "site.roughness", "wind.turbulence", "scenarios.wind"),
    ),
    Check(
        lattice.mistakes,
        ("design", "references", "turbines", "site.boundary", "site.depth"),
        gates=True,
    ),
    Check(seabed.mistakes, ("site", "economics", "turbines", "currency"), gates=True),
    Check(cables.mistakes, ("economics", "turbines", "losses", "currency", "design.kind")),
    Check(criterion.published, ("published", "criterion", "scenarios.name", "references.name")),
)
