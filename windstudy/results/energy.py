"""Where a design's energy goes, and where it comes from."""

from windstudy.results.base import Result
from windstudy.results.inputs import Surface

WAKES, EXTERNAL_WAKES, EXPORT_LIMIT = "wakes", "external wakes", "export limit"  # names of losses


class Loss(Result):
    """One step from expected gross to expected net energy."""

    name: str
    mwh: float


class ByDirection(Result):
    """Expected mean power in kW from each direction, before `losses`. Each sums to the whole."""

    directions: tuple[float, ...]
    gross_kw: tuple[float, ...]
    wake_loss_kw: tuple[float, ...]


class NeighbourEffect(Result):
    """Expected MWh a year if the neighbour is built, before either farm's `losses`."""

    name: str
    takes_mwh: float  # from the design
    own_mwh: float  # what the neighbour would make without the design
    loses_mwh: float  # to the design
    net_mwh: tuple[float, float]  # the design's after all losses, with the neighbour and without
    npv: tuple[float | None, float | None]  # likewise
    equity_npv: tuple[float | None, float | None] = (None, None)  # with the loan as it is


class UnderWakeModel(Result):
    """A design's expected MWh a year if one wake model is right."""

    name: str
    probability: float | None  # None for a model that the study does not name
    wake_loss_mwh: float
    net_mwh: float
    npv: float | None = None
    equity_npv: float | None = None  # with the loan as it is


class WakeField(Result):
    """The wakes of one design in the main wind."""

    design: int
    model: str
    direction: float
    height: float
    speed: float  # the mean of the turbines' free speeds
    neighbours: tuple[str, ...]  # those that are built
    deficits: Surface  # the share of `speed` that is lost
