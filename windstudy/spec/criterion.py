"""How an investor chooses: an objective, and a rule for its spread over the scenarios."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import (
    Field,
    PlainSerializer,
    PlainValidator,
    ValidationInfo,
    model_validator,
)

from windstudy.spec.base import Model, Name, Refusal
from windstudy.spec.objectives import OBJECTIVES, Objective
from windstudy.spec.quantities import ANY_VALUE, MONEY, SHARE, Loss, Share, measured, plausible
from windstudy.spec.ranges import WrittenSweep, expand
from windstudy.spec.rules import RULES, RuleName

SigmaMethod = Literal["yearly", "parametric", "nonparametric", "nonparametric_diagonal"]


def _tolerances(value: object, info: ValidationInfo) -> tuple[float, ...]:
    if "objective" not in info.data:  # itself a mistake, so the unit is unknown
        return (math.inf,)
    priced = not info.context or info.context["priced"]
    unit = OBJECTIVES[info.data["objective"] or ("npv" if priced else "aep")].unit

    def read(item: object) -> float:
        if item in ("neutral", "inf", math.inf, -math.inf):
            return math.inf
        tolerance = unit.read(item, info)
        if abs(tolerance) < 1e-9:
            raise Refusal(
                "a risk tolerance of zero has no meaning",
                "write `neutral` for no attitude, or use `rule: worst_case` for the utmost caution",
            )
        if unit is SHARE and abs(tolerance) > 1:
            raise Refusal(f"{tolerance:.0%} is past any rate of return", "write it like 2%")
        return tolerance

    return tuple(read(item) for item in expand(value, lambda end: unit.read(end, info)))


def _written(tolerances: tuple[float, ...]) -> list[Any]:
    return ["neutral" if math.isinf(tolerance) else tolerance for tolerance in tolerances]


Tolerances = Annotated[
    tuple[float, ...],
    PlainValidator(_tolerances, json_schema_input_type=WrittenSweep),
    PlainSerializer(_written),
    ANY_VALUE,  # its unit is the objective's
]


class Criterion(Model):
    name: Name | None = None
    """The investor's name in the report."""
    objective: Objective | None = None
    """What counts. The default is `npv`, or `aep` where the study has no `economics`."""
    rule: RuleName = "expected"
    """How the objective's values in all scenarios become one figure."""
    risk_tolerance: Tolerances | None = None
    """For `utility`, in the objective's unit: positive is averse, negative is seeking, and
    `neutral` is the expected value. A list or a stepped range gives a decision for each."""
    minimum_npv: (
        Annotated[
            float,
            measured(MONEY),
            plausible(-5e10, 5e10, "Write millions like -2 M.", money=True, least=1000),
        ]
        | None
    ) = None
    """For `utility` of `npv`: the zero of the 0-to-1 utility. A design that falls below it in any
    scenario is flagged."""
    tail: (
        Annotated[
            Share,
            Field(gt=0),
            plausible(0.005, 0.6, "It is the worst share: for 90% confidence, write 10%."),
        ]
        | None
    ) = None
    """For `cvar`: the worst share of probability, whose mean is the value. The default is 10%."""
    slack: Loss | None = None
    """For `robust`: how much of the best expected value may be given up for a smaller spread.
    The default is 5%."""
    sigma: SigmaMethod | None = None
    """For `robust` with a record: how σ is found. The default is the spread of the outcomes."""

    @model_validator(mode="after")
    def _settings_fit_the_rule(self) -> Self:
        own = RULES[self.rule].settings
        for rule, setting in ((name, key) for name in RULES for key in RULES[name].settings):
            if getattr(self, setting) is not None and setting not in own:
                message = f"`{setting}` has no meaning for the rule `{self.rule}`"
                raise Refusal(message, f"remove it, or write `rule: {rule}`", setting)
        if "risk_tolerance" in own and self.risk_tolerance is None:
            raise Refusal(
                f"the rule `{self.rule}` needs a `risk_tolerance`",
                "add one, such as `risk_tolerance: 5 M`",
                "rule",
            )
        return self
