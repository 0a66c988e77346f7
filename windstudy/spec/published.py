"""Figures from elsewhere, which the report prints beside its own."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, ValidationInfo

from windstudy.spec.base import Count, Model, Name
from windstudy.spec.quantities import ANY_VALUE, ENERGY, MONEY, NUMBER, PER_MWH, POWER, SHARE, YEARS

Figure = Literal[
    "gross_mwh",
    "wake_loss_mwh",
    "net_mwh",
    "mean_power",
    "investment",
    "npv",
    "lcoe",
    "irr",
    "payback",
    "power_density",
    "power_density_sigma",
]
_UNITS = {"mean_power": POWER, "lcoe": PER_MWH, "irr": SHARE, "payback": YEARS}
_UNITS |= dict.fromkeys(("gross_mwh", "wake_loss_mwh", "net_mwh"), ENERGY)
_UNITS |= dict.fromkeys(("investment", "npv"), MONEY)
_UNITS |= dict.fromkeys(("power_density", "power_density_sigma"), NUMBER)


def _in_unit_of_figure(value: object, info: ValidationInfo) -> float:
    return _UNITS[info.data["figure"]].read(value, info) if "figure" in info.data else 0.0


class Published(Model):
    figure: Figure
    """Which of the study's own figures this stands beside."""
    value: Annotated[
        float, BeforeValidator(_in_unit_of_figure, json_schema_input_type=float | str), ANY_VALUE
    ]
    """The published value."""
    source: Name | None = None
    """Where it was published."""
    decision: Count = 1
    """Whose design it belongs to: the decision's number, counted from 1."""
    reference: Name | None = None
    """The name of a reference layout that it belongs to instead."""
    scenario: Name | None = None
    """The scenario that it holds in. Left out, it is the expected value."""
    note: Name | None = None
    """Why the two differ, if that is known."""
