"""The wake model and its options."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, PlainValidator, WrapSerializer, model_validator

from windstudy.errors import Key, Mistake, key_text
from windstudy.spec.base import Mistakes, Model, Name, Refusal, choose_from, one_or_more
from windstudy.spec.quantities import NUMBER, Share, plausible
from windstudy.spec.site import Site

if TYPE_CHECKING:
    from windstudy.spec.study import Study

IEA37_EXPANSION, IEA37_THRUST = 0.0324555, 8 / 9  # fixed by the benchmark


@dataclass(frozen=True)
class Traits:
    """What a study must know of a wake model, whose code is the module of its name."""

    method: str  # for the report
    options: tuple[str, ...] = ()  # the keys of `wake` that it reads
    expansion: tuple[float, float] | None = None  # the defaults on land and at sea
    needs_turbulence: bool = False
    relative_time: float = 5.0  # of an evaluation, roughly, against Jensen's


_TOP_HAT = ("expansion", "partial", "thrust_at"), (0.075, 0.04), False, 1.0
MODELS = {
    "jensen": Traits(
        "Jensen's model gives each wake a uniform deficit across a circle that widens in "
        "proportion to the distance. Deficits of several wakes add in squares.",
        *_TOP_HAT,
    ),
    "frandsen": Traits(
        "Frandsen's model gives each wake a uniform deficit, from a momentum balance, across a "
        "circle that widens in proportion to the distance. Deficits of several wakes add in "
        "squares.",
        *_TOP_HAT,
    ),
    "gaussian": Traits(
        "Bastankhah and Porté-Agel's model gives each wake a Gaussian profile that widens in "
        "proportion to the distance. Deficits of several wakes add linearly.",
        ("expansion", "thrust_at"),
        expansion=(0.0324555, 0.0324555),
    ),
    "niayifar": Traits(
        "Niayifar and Porté-Agel's model gives each wake a Gaussian profile that widens with the "
        "turbulence at its source, to which the wakes upwind add. Deficits of several wakes add "
        "linearly.",
        ("thrust_at",),
        needs_turbulence=True,
        relative_time=22.0,
    ),
    "turbopark": Traits(
        "The TurbOPark model gives each wake a Gaussian profile that widens with the ambient "
        "turbulence and the turbine's own. Deficits of several wakes add in squares.",
        ("thrust_at",),
        needs_turbulence=True,
        relative_time=30.0,
    ),
    "iea37": Traits(
        "The IEA Wind Task 37 benchmark's model gives each wake a Gaussian profile, with a thrust "
        "coefficient of 8/9 at every speed. It is meant for comparing optimizers.",
        relative_time=1.5,
    ),
    "none": Traits(
        "Wakes are left out, so the energy of more than one turbine is overstated.",
        relative_time=0.0,
    ),
}

Expansion = float | Literal["roughness"]


def _model(value: object) -> str:
    if not isinstance(value, str) or value not in MODELS:
        raise Refusal("this is not a wake model", choose_from(value, MODELS))
    return value


def _expansion(value: object) -> Expansion | None:
    if value is None:
        return None
    if value == "roughness":
        return "roughness"
    fix = "give a number such as 0.04 at sea or 0.075 on land, or `roughness`"
    try:
        number = NUMBER.read(value)
    except Refusal as refusal:
        raise Refusal(refusal.message, fix) from None
    if not 0 <= number <= 0.3:
        raise Refusal(f"{number:g} is not between 0 and 0.3", fix)
    return number


class Wake(Model):
    model: Annotated[str, PlainValidator(_model, json_schema_input_type=Literal[tuple(MODELS)])] = (
        "jensen"
    )
    """`jensen` and `frandsen` are top-hat wakes, `gaussian` is Bastankhah and Porté-Agel's,
    and `iea37` is the benchmark's. `niayifar`, which is nearest to measurements, and Ørsted's
    `turbopark` need `wind.turbulence`."""
    probability: Annotated[Share, Field(gt=0)] = 1.0
    """In a list of models, the weight given to this one. They sum to 100%."""
    name: Name | None = None
    """In a list, a label that tells it from another set-up of the same model."""
    expansion: Annotated[
        Expansion | None,
        PlainValidator(_expansion, json_schema_input_type=Expansion | None),
        plausible(0.015, 0.15, "It is about 0.04 at sea and 0.075 on land. Is this in percent?"),
    ] = None
    """The metres by which a wake's radius grows in each metre. For a top-hat wake the default is
    0.04 with `site.offshore` and 0.075 without, and `roughness` asks for 0.5/ln(hub height/z0).
    For `gaussian` it is the growth of σ, by default 0.0324555."""
    partial: Literal["linear", "squared"] = "linear"
    """Whether the share of a rotor inside a top-hat wake weighs the deficit or its square."""
    thrust_at: Literal["local", "free"] = "local"
    """Whether a turbine's thrust is read at its own waked speed or at the free speed."""

    @model_validator(mode="after")
    def _roughness_is_for_top_hats(self) -> Self:
        if self.expansion == "roughness" and self.model == "gaussian":
            message = "`roughness` gives a top-hat wake's growth, about twice that of σ"
            raise Refusal(message, "give a number such as 0.03, or leave it out", "expansion")
        return self

    @property
    def label(self) -> str:
        """No two of a study's are the same."""
        return self.name or self.model + ("" if self.expansion is None else f" {self.expansion}")

    @property
    def traits(self) -> Traits:
        return MODELS[self.model]

    @property
    def needs_thrust(self) -> bool:
        return "thrust_at" in self.traits.options

    @property
    def needs_turbulence(self) -> bool:
        return self.traits.needs_turbulence

    def expansion_at(self, site: Site) -> Expansion | None:
        """The expansion in use, or None for a model that has no such option."""
        defaults = self.traits.expansion
        if defaults is None:
            return None
        return defaults[site.offshore] if self.expansion is None else self.expansion


def _check_list(wakes: tuple[Wake, ...]) -> tuple[Wake, ...]:
    if not wakes:
        raise Refusal("the list names no model", "write it like {model: jensen}, or leave it out")
    for index, wake in enumerate(wakes):
        if len(wakes) > 1 and "probability" not in wake.model_fields_set:
            raise Refusal("`probability` is missing", "add it, such as 50%", index)
        if wake.label in (earlier.label for earlier in wakes[:index]):
            raise Refusal(f"{wake.label} is listed twice", "remove one, or give it a `name`", index)
    total = sum(wake.probability for wake in wakes)
    if abs(total - 1) > 0.001 + 1e-12:
        raise Refusal(f"the probabilities sum to {100 * total:.6g}%", "make them sum to 100%")
    return wakes


def _written(wakes: tuple[Wake, ...], write: Callable[[Any], Any]) -> Any:
    """A lone model is written as a mapping, without the keys that only a list needs."""
    listed = write(wakes)
    if len(listed) > 1:
        return listed
    return {key: value for key, value in listed[0].items() if key not in ("probability", "name")}


Wakes = Annotated[
    tuple[Wake, ...],
    Field(max_length=10),
    AfterValidator(_check_list),
    one_or_more(Wake),
    WrapSerializer(_written),
]


def keyed(study: Study) -> list[tuple[Key, Wake]]:
    """Each of the study's models, with its key."""
    several = len(study.wakes) > 1
    return [(("wake", n) if several else ("wake",), wake) for n, wake in enumerate(study.wakes)]


def mistakes(study: Study) -> Mistakes:
    """What the wake models need of the rest of the study."""
    site, winds = study.site, [study.wind_in(scenario) for scenario in study.listed]
    for key, wake in keyed(study) if study.has_positions else ():
        if wake.needs_turbulence and any(wind.turbulence is None for wind in winds):
            fix = "give the ambient intensity as wind.turbulence, such as 6% at sea or 11% on land"
            yield Mistake(f"{wake.model} needs the turbulence", fix, key=(*key, "model"))
        if wake.expansion_at(site) == "roughness" and site.roughness is None:
            fix = "give site.roughness, or a number here"
            yield Mistake("the site has no roughness", fix, key=(*key, "expansion"))


def unread_options(study: Study) -> Iterator[tuple[str, Wake, str]]:
    """The options that a model does not read: each one's whole key, its model and its name."""
    for key, wake in keyed(study):
        for option in ("expansion", "partial", "thrust_at"):
            if option not in wake.traits.options:
                yield key_text((*key, option)), wake, option


def warnings(study: Study) -> Iterator[str]:
    for key, wake, option in unread_options(study):
        if getattr(wake, option) != Wake.model_fields[option].default:
            yield f"{key} has no effect with wake.model {wake.model}."
