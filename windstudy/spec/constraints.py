"""What a permit and a turbine maker ask of a layout."""

from typing import Annotated, Any

from pydantic import (
    BeforeValidator,
    Field,
    PlainSerializer,
    PlainValidator,
    TypeAdapter,
    model_validator,
)

from windstudy.spec.base import Model, Refusal
from windstudy.spec.quantities import (
    SOUND_LEVEL,
    Angle,
    Distance,
    Number,
    Share,
    Spacing,
    Unit,
    between,
    measured,
    plausible,
    read_distance,
)

_HOURS = Unit("a time", "30 or 30 h", {"h": 1, "hours": 1})
_MINUTES = Unit("a time", "30 or 30 min", {"min": 1, "minutes": 1})
USUAL_FLICKER = {"hours": 30.0, "minutes": 30.0}


class Noise(Model):
    limit: (
        Annotated[
            float,
            measured(SOUND_LEVEL),
            between(0, 120, "give dB(A)"),
            plausible(
                25,
                60,
                "It is the level at a dwelling, not the turbine's sound power.",
                unit="dB(A)",
            ),
        ]
        | None
    ) = None
    """In dB(A), at each dwelling that has no `noise_limit` of its own."""
    ground: Share = 0.5
    """The ground factor G: 0 for hard ground or water, 1 for porous ground."""


class Flicker(Model):
    """With neither `hours` nor `minutes`, both are 30."""

    hours: (
        Annotated[
            float,
            measured(_HOURS),
            between(0, 8784, "give hours"),
            plausible(4, 200, "It is the hours in a whole year.", unit="h"),
        ]
        | None
    ) = None
    """The most in a year at any dwelling, in the astronomical worst case."""
    minutes: (
        Annotated[
            float,
            measured(_MINUTES),
            between(0, 1440, "give minutes"),
            plausible(5, 180, "It is the minutes in one day.", unit="min"),
        ]
        | None
    ) = None
    """The most on any one day."""
    reach: Annotated[
        Spacing,
        plausible(3, 50, "A bare number is in metres. Write others like 2 km or 10 D.", unit="D"),
    ] = Distance(10, in_diameters=True)
    """How far a rotor's shadow counts."""

    @model_validator(mode="before")
    @classmethod
    def _has_a_limit(cls, given: Any) -> Any:
        unlimited = isinstance(given, dict) and all(given.get(k) is None for k in USUAL_FLICKER)
        return {**given, **USUAL_FLICKER} if unlimited else given


class Turbulence(Model):
    wohler: Annotated[
        Number,
        between(1, 30, "give an exponent, such as 10"),
        plausible(3, 15, "Blades have about 10, and steel 4."),
    ] = 10.0
    """The material's Wöhler exponent: 10 for blades, 4 for steel."""
    allowance: Annotated[
        Share, plausible(0, 0.3, "It is the share above the class, such as 5%.", unit="%")
    ] = 0.0
    """By how much the effective turbulence may pass that of the turbine's class."""


def _switch(model: type[Model]) -> BeforeValidator:
    """`true` stands for the defaults, and `false` for no constraint."""
    return BeforeValidator(
        lambda value: {} if value is True else None if value is False else value,
        json_schema_input_type=model | bool | None,
    )


class Constraints(Model):
    """Noise, flicker and turbulence are reported wherever their inputs exist. They limit the
    layout only if they are named here."""

    noise: Annotated[Noise | None, _switch(Noise)] = None
    """At `site.dwellings`, from each turbine's `sound_power`."""
    flicker: Annotated[Flicker | None, _switch(Flicker)] = None
    """Shadow flicker at `site.dwellings`."""
    turbulence: Annotated[Turbulence | None, _switch(Turbulence)] = None
    """Effective turbulence, against each turbine's `turbulence_class`."""
    oversail: bool = True
    """If false, the whole rotor stays inside the boundary and off the exclusions, as drawn."""
    max_slope: (
        Annotated[
            Share, Field(gt=0), plausible(0.02, 0.5, "It is rise over run: 10° is 17.6%.", unit="%")
        ]
        | None
    ) = None
    """The steepest ground for a tower, as rise over run, from the ground levels."""

    @property
    def named(self) -> list[str]:
        return [
            key
            for key, field in type(self).model_fields.items()
            if getattr(self, key) != field.default
        ]


class EllipticalSpacing(Model):
    """No tower stands inside the ellipse round another."""

    along: Spacing
    """The least distance along the main wind."""
    across: Spacing
    """The least distance across it."""
    direction: Angle | None = None
    """The bearing of `along`, from true north. The default is the wind's commonest sector."""

    @model_validator(mode="after")
    def _has_an_area(self) -> "EllipticalSpacing":
        for key in ("along", "across"):
            if not getattr(self, key).amount:
                raise Refusal("an ellipse cannot be flat", "write it like 3 D", key)
        return self


def _read_min_spacing(value: Any) -> Distance | EllipticalSpacing:
    if isinstance(value, dict | EllipticalSpacing):
        return EllipticalSpacing.model_validate(value)
    return read_distance(value)


_DISTANCE: TypeAdapter[Distance] = TypeAdapter(Spacing)


def _write_min_spacing(value: Distance | EllipticalSpacing) -> Any:
    return _DISTANCE.dump_python(value) if isinstance(value, Distance) else value


MinSpacing = Annotated[
    Spacing | EllipticalSpacing,
    PlainValidator(_read_min_spacing, json_schema_input_type=float | str | EllipticalSpacing),
    PlainSerializer(_write_min_spacing),
]
