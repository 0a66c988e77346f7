"""Water depth, and what it does to the price of a foundation."""

import re
from itertools import pairwise
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from windstudy.errors import Mistake
from windstudy.spec.areas import Area, GridFile
from windstudy.spec.base import Mistakes, Model, Refusal, Text
from windstudy.spec.cables import ExchangeRate, exchange_mistakes
from windstudy.spec.quantities import LENGTH, Money, PricePerKw, between, measured, plausible

if TYPE_CHECKING:
    from windstudy.spec.study import Study

PUBLISHED_CURRENCY = "EUR"
WaterDepth = Annotated[
    float,
    measured(LENGTH),
    between(0, 11_000, "give metres below the surface, such as 25"),
    plausible(1, 1500, "Give metres of water. Write feet like 115 ft.", unit="m"),
]
FoundationPrice = Annotated[Money, plausible(5e4, 5e7, "Write millions like 2.5 M.")]
FoundationPerKw = Annotated[PricePerKw, plausible(30, 5000, "Write a price per MW like 600 k/MW.")]


class DepthZone(Area):
    depth: WaterDepth
    """In metres. Where zones overlap, the one listed last counts."""


class Depth(GridFile):
    """No turbine stands on land, or where the depth is not known."""

    value: WaterDepth | None = None
    """In metres: everywhere, or wherever no zone lies. A bare number means the same."""
    zones: tuple[DepthZone, ...] = ()
    """Areas of one depth each. A bare list means the same."""
    file: Text | None = None  # type: ignore[assignment]
    """A GeoTIFF, NetCDF, ESRI ASCII, Surfer or xyz file. Depths are linear between its nodes."""
    positive: Literal["down", "up"] | None = None
    """Whether the grid holds depths (`down`) or elevations (`up`). It is needed only where the
    grid has values of both signs, and does not say."""

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if (self.file is not None) == (self.value is not None or bool(self.zones)):
            raise Refusal("the depth needs one source", "give a number, `zones` or a `file`")
        return self

    @property
    def varies(self) -> bool:
        return self.file is not None or bool(self.zones)


class FoundationByDepth(Model):
    """A table of your own, or the word `published` for the fit in doi 10.1016/j.rser.2023.113699:
    monopiles below 25 m, jackets to 55 m and floaters beyond, in EUR per MW."""

    depth: Annotated[tuple[WaterDepth, ...], Field(min_length=2)] | None = None
    """Rising, in metres. Prices are linear between them, and the first holds in shallower water.
    No turbine stands deeper than the last."""
    price: tuple[FoundationPrice, ...] | None = None
    """Of one foundation, for each depth."""
    per_kw: tuple[FoundationPerKw, ...] | None = None
    """For each kW of the turbine's rated power, for each depth. It adds to `price`."""
    exchange_rate: ExchangeRate | None = None
    """The study's currency per EUR, for the published prices."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if (self.depth is None) != (self.price is None and self.per_kw is None):
            raise Refusal("the table is incomplete", "give `depth`, and `price` or `per_kw`")
        if self.depth is None:
            return self
        if any(a >= b for a, b in pairwise(self.depth)):
            raise Refusal("the depths do not rise", "list them from shallow to deep", "depth")
        for key, column in (("price", self.price), ("per_kw", self.per_kw)):
            if column is not None and len(column) != len(self.depth):
                message = f"{len(column)} values for {len(self.depth)} depths"
                raise Refusal(message, "give one for each `depth`", key)
        if self.exchange_rate:
            message = "a rate applies only to the published prices"
            raise Refusal(message, "remove it, and give your prices as they are", "exchange_rate")
        return self


def _bare_depth(given: Any) -> Any:
    if isinstance(given, dict | Depth):
        return given
    if isinstance(given, list | tuple):
        return {"zones": given}
    is_path = isinstance(given, str) and re.search(r"\.[A-Za-z]\w*$", given)
    return {"file" if is_path else "value": given}


def _published(given: Any) -> Any:
    if isinstance(given, dict | FoundationByDepth):
        return given
    if given != "published":
        fix = "write `published`, or a table like {depth: [10, 40], price: [1 M, 3 M]}"
        raise Refusal("this is no table of prices", fix)
    return {}


WrittenDepth = Annotated[
    Depth,
    BeforeValidator(_bare_depth, json_schema_input_type=Depth | float | str | list[DepthZone]),
]
WrittenFoundations = Annotated[
    FoundationByDepth,
    BeforeValidator(_published, json_schema_input_type=FoundationByDepth | Literal["published"]),
]


def depth_limit(study: "Study") -> float | None:
    """The deepest water in which a turbine is both allowed and priced."""
    by_depth = study.economics.foundation_by_depth if study.economics else None
    priced = by_depth.depth[-1] if by_depth and by_depth.depth else None
    return min((limit for limit in (study.site.max_depth, priced) if limit), default=None)


def mistakes(study: "Study") -> Mistakes:
    yield from _depth_mistakes(study)
    by_depth = study.economics.foundation_by_depth if study.economics else None
    if by_depth is None:
        return
    key = ("economics", "foundation_by_depth")
    depth = study.site.depth
    if depth is None:
        yield Mistake("there is no depth to price foundations by", "give `site.depth`", key)
    if by_depth.depth is None:
        yield from exchange_mistakes(study, by_depth.exchange_rate, PUBLISHED_CURRENCY, *key)


def _depth_mistakes(study: "Study") -> Mistakes:
    depth, limit, key = study.site.depth, depth_limit(study), ("site", "depth")
    if depth is None:
        if study.site.max_depth:
            yield Mistake("there is no depth to limit", "give `site.depth`", ("site", "max_depth"))
        return
    depths = [zone.depth for zone in depth.zones] + ([] if depth.value is None else [depth.value])
    if (grid := study.loaded.depth) is not None:
        below, above = -grid.values[grid.values < 0], grid.values[grid.values > 0]
        if not (depth.positive or grid.positive) and below.size and above.size:
            fix = "add `positive: up` if it holds elevations, or `positive: down` if depths"
            yield Mistake("the grid has values of both signs", fix, key)
            return
        wet = below if grid_sign(study) < 0 else above
        depths = [wet.min()] if wet.size else []
    elif depth.file:
        return
    shallowest = min((value for value in depths if value > 0), default=None)
    if shallowest is None:
        yield Mistake("the site has no water", "give depths above zero, or check `positive`", key)
    elif limit and shallowest > limit:
        yield Mistake(
            f"the shallowest water is {shallowest:g} m deep, and the limit is {limit:g} m",
            "raise `max_depth`, or extend the table of `foundation_by_depth`",
            key,
        )


def grid_sign(study: "Study") -> int:
    """The factor that turns the grid's values into depths."""
    depth, grid = study.site.depth, study.loaded.depth
    if positive := (depth and depth.positive) or (grid and grid.positive):
        return -1 if positive == "up" else 1
    return -1 if grid is not None and (grid.values < 0).any() else 1
