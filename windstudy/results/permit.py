"""How a design stands against the study's constraints, and its effects at dwellings."""

from windstudy.results.base import Result

CLEAR = 2.0  # times the scatter of a search's restarts, past which a gain is not put down to luck


class Check(Result):
    name: str
    unit: str  # "m", "count", "money", "kW", or any other as it is printed
    actual: float
    least: float | None
    most: float | None
    met: bool
    binding: bool  # the design is up against it
    key: str = ""  # of the constraint, in the study


class Dwelling(Result):
    """A figure is None where the study lacks its inputs."""

    name: str
    x: float
    y: float
    nearest_turbine: int  # an index into the design's
    distance: float
    noise: float | None  # dB(A)
    noise_limit: float | None
    flicker_hours: float | None  # a year
    flicker_minutes: float | None  # on the longest day


class NoiseMap(Result):
    x: tuple[float, ...]
    y: tuple[float, ...]
    levels: tuple[tuple[float, ...], ...]  # dB(A) by [y][x]


class FlickerCalendar(Result):
    dwelling: int  # an index into the design's
    spells: tuple[tuple[int, int, int], ...]  # day of the year from 0, first minute, minutes


class Loosened(Result):
    """The best design that a short search found with one constraint eased."""

    key: str
    name: str
    step: str
    gain: float | None  # in the decision's value; under regret or `robust`, in the expected value
    more_mwh: float
    turbines: int
    exact: bool = False  # every design was tried, with the limit as it is and eased
    beyond_scatter: bool = False  # the gain is too large to be the search's own luck


class BestOfType(Result):
    type: str
    design: int | None  # None if no layout of it meets the constraints


class Permit(Result):
    """Maps and comparisons for the leading decision and its design."""

    noise_map: NoiseMap | None = None
    calendars: tuple[FlickerCalendar, ...] = ()
    loosened: tuple[Loosened, ...] = ()
    scatter: float | None = None  # by which a typical restart fell short; None if it is not known
    by_type: tuple[BestOfType, ...] = ()

    @property
    def luck(self) -> float:
        """The most that a search may gain by chance, as far as its restarts show."""
        return CLEAR * (self.scatter or 0.0)
