"""Where a design's energy goes, and where it comes from."""

from windstudy.results.base import Result


class Loss(Result):
    """One step from expected gross to expected net energy."""

    name: str
    mwh: float


class ByDirection(Result):
    """Expected mean power in kW from each direction, before `losses`. Each sums to the whole."""

    directions: tuple[float, ...]
    gross_kw: tuple[float, ...]
    wake_loss_kw: tuple[float, ...]
