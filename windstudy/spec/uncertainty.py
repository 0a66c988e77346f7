"""What is not known about the energy, the price and the investment, beyond the scenarios."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from windstudy.spec.base import Model, Name, Refusal
from windstudy.spec.quantities import ANY_VALUE, Loss, Number, between, plausible

YEARLY_SPEED = 0.06

Sigma = Annotated[
    Loss,
    between(0, 0.5, "give one standard deviation, such as 3%"),
    plausible(0.001, 0.25, "It is one standard deviation, such as 3%."),
]
SpeedSigma = Annotated[Sigma, plausible(0.001, 0.15)]


class Uncertainty(Model):
    """Each value is one standard deviation. They are independent, and add in squares."""

    speed: dict[Name, SpeedSigma] = Field(default_factory=dict)
    """Named uncertainties in the long-term wind speed."""
    energy: dict[Name, Sigma] = Field(default_factory=dict)
    """Named uncertainties in the long-term energy."""
    yearly_speed: Annotated[Sigma, plausible(0.005, 0.15)] | None = None
    """Variation of the mean speed from year to year. The default is 6%. A record's own
    variation is blended with it, as if it were four more years."""
    yearly_energy: Sigma | None = None
    """That variation as a share of the energy, in place of `yearly_speed`."""
    persistence: Annotated[
        Number, between(0.5, 0.95, "give a Hurst exponent, such as 0.75"), ANY_VALUE
    ] = 0.75
    """How a record's windy and calm years cluster, as a Hurst exponent. 0.5 is independence."""
    price: Annotated[Sigma, plausible(0.005, 0.45)] = 0.0
    """Of the market price over the whole life. A contract's share is not touched."""
    investment: Annotated[Sigma, plausible(0.005, 0.35)] = 0.0
    """Of the investment."""

    @model_validator(mode="after")
    def _one_yearly(self) -> Self:
        if self.yearly_speed is not None and self.yearly_energy is not None:
            raise Refusal(
                "yearly variation is given twice",
                "keep `yearly_speed` or `yearly_energy`",
                "yearly_energy",
            )
        return self
