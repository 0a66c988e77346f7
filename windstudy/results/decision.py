"""What each investor chooses, and how the choices compare. A `design` is an index into designs."""

from pydantic import Field

from windstudy.results.base import Result
from windstudy.results.mix import Pointwise
from windstudy.results.offshore import LatticeVariables
from windstudy.spec.criterion import SigmaMethod
from windstudy.spec.objectives import Objective
from windstudy.spec.rules import RULES, Rule, RuleName

# Layouts of the same turbines count as one design unless they differ by this share: of the
# objective, or of the investment where the objective is money.
ALIKE = 5e-4


class UnitUtility(Result):
    """Paper A's utility, from 0 at `low` to 1 at `high`."""

    low: float
    high: float
    expected: float | None
    below_minimum: bool  # in some scenario the design falls below `minimum_npv`


class Decision(Result):
    name: str
    criterion: int  # its index in the study's
    objective: Objective
    rule: RuleName
    design: int | None  # None if nothing is feasible
    value: float | None  # the figure that the rule ranks by
    build: bool
    risk_tolerance: float | None = None  # None too for a neutral `utility`
    tail: float | None = None
    slack: float | None = None
    sigma: SigmaMethod | None = None
    budget: float | None = None
    planned_energy: float | None = None
    values: tuple[float | None, ...] = ()  # of every design; None where the rule bars it
    utility: UnitUtility | None = None
    first_step: int | None = None  # for `robust`: the design with the best expected value
    # For a mix: by how much the value, or a plan's investment, could be better. Zero is a proof.
    gap: float | None = None
    pointwise: Pointwise | None = None
    by_type: tuple[int, ...] = ()  # for a mix under `one_type`: the best of each type
    reason: str | None = None  # why there is no design

    @property
    def traits(self) -> Rule:
        return RULES[self.rule]

    @property
    def is_neutral(self) -> bool:
        """Whether its value is the expected one."""
        return self.traits.neutral_at is not None and (self.risk_tolerance, self.tail) == (
            None,
            None,
        )


class Risk(Result):
    """A candidate's expected value and σ. It has a `design` if the results hold it."""

    mean: float
    sigma: float
    design: int | None


class Switch(Result):
    """The choice of a `utility` investor changes here, as they grow bolder."""

    risk_tolerance: float
    before: int
    after: int
    missed_gain: float = 0.0  # by which a candidate that the results lack beats both, here


class ScenarioGroup(Result):
    name: str
    probability: float


class Attitudes(Result):
    """Enough to choose among `designs` again under `utility`. More is better in every figure."""

    designs: tuple[int, ...]
    groups: tuple[ScenarioGroup, ...]
    tolerances: tuple[float | None, ...]  # from cautious to bold; None is neutral
    equivalents: tuple[tuple[tuple[float, ...], ...], ...]  # [tolerance, design, group]
    margins: tuple[tuple[tuple[float, ...], ...], ...]  # the same over not building, if it differs
    loss_probability: tuple[tuple[float, ...], ...]  # [design, group]


class Comparison(Result):
    """The study's candidates, seen through one objective."""

    objective: Objective
    expected_design: int
    likeliest_scenario: int
    likeliest_design: int
    optima: tuple[float, ...]  # the best value in each scenario
    own_designs: tuple[int, ...]  # that reach them; none where there are too many to show
    all_searched: bool  # false if some optima are only the best of other searches' candidates
    perfect_information: float  # what knowing the scenario in advance would add
    # By neighbour: what knowing in advance whether it is built would add.
    neighbour_information: dict[str, float] = Field(default_factory=dict)
    risks: tuple[Risk, ...]  # of every design
    front: tuple[Risk, ...]  # from the best mean to the least σ
    sigma: SigmaMethod | None  # how these σ were found, if not from the outcomes
    switches: tuple[Switch, ...]
    attitudes: Attitudes | None = None


class Restart(Result):
    evaluations: int
    value: float | None  # the best that it reached, as the rule reports it
    history: tuple[tuple[int, float], ...]  # evaluations, and the best value by then
    lattice: LatticeVariables | None = None  # its best


class Search(Result):
    name: str
    objective: Objective
    rule: RuleName
    risk_tolerance: float | None = None
    side: bool  # it serves a comparison rather than a criterion
    restarts: tuple[Restart, ...]

    @property
    def traits(self) -> Rule:
        return RULES[self.rule]


class Optimization(Result):
    method: str
    evaluations: int
    candidates: int
    exact: bool  # every design was tried
    searches: tuple[Search, ...]


class Published(Result):
    figure: str
    source: str | None
    design: int | None
    scenario: str | None
    published: float
    ours: float | None
    note: str | None
