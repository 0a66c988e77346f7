"""What a measured record shows: its quality, its years, and how much they differ."""

from windstudy.results.base import Result

Values = tuple[float, ...]
Grid = tuple[Values, ...]
Interval = tuple[float, float]


class Sigmas(Result):
    """A year-to-year standard deviation by each of paper D's methods; null under three years."""

    yearly: float | None = None
    parametric: float | None = None
    nonparametric: float | None = None
    nonparametric_diagonal: float | None = None


class Coverage(Result):
    """The share of the time that has a speed, in twelve months of the record."""

    label: str
    share: float
    by_month: Values
    used: bool


class Quality(Result):
    files: tuple[str, ...]
    columns: dict[str, str]
    """The heading and unit of each quantity."""
    unused: tuple[str, ...] = ()
    """The other headings."""
    reference_unused: tuple[str, ...] = ()
    rows: int
    dropped: dict[str, int]
    """Rows, by what they had."""
    values: int
    """The rows, or daily means, that are used."""
    interval: float
    """The usual seconds between them."""
    first_month: int
    """Of each year, from 1."""
    coverage: tuple[Coverage, ...]
    without_direction: float
    """The share of the time with wind but no direction."""
    direction_step: float
    """The coarsest step in which directions were logged, in degrees."""


class Recovery(Result):
    """What became of one column's rows. Each is counted under the first cause that applies."""

    name: str
    used: bool
    missing: int
    flagged: int
    """By the file itself."""
    cleaned: int
    dead: int
    valid: int
    mean: float | None
    """Of an anemometer's valid values."""


class Shear(Result):
    """Mean speeds over the rows where every anemometer is valid and above 3 m/s."""

    rows: int
    heights: Values
    means: Values


class Turbulence(Result):
    """At the mast's height. The representative σ at speed V is slope·V + offset."""

    intensity: float
    """The mean from 6 to 12 m/s."""
    slope: float
    offset: float
    used: bool
    """False where the study gives `wind.turbulence`."""
    speeds: Values
    """The centres of the 1 m/s bins that hold 50 rows."""
    rows: tuple[int, ...]
    means: Values
    """Of σ, in m/s."""
    representative: Values
    """The mean σ plus 1.28 of its spread."""


class LongTerm(Result):
    """The mast's speed is slope·x + offset, for a reference speed x. Lists are by its sector."""

    files: tuple[str, ...]
    pairs: int
    r2: float
    """Of all pairs together."""
    slope: Values
    offset: Values
    veer: Values
    """The degrees by which the reference's directions are turned."""
    sector_pairs: tuple[int, ...]
    own_fit: tuple[bool, ...]
    """False where a sector takes the fit of all pairs."""
    overall: Interval
    """The slope and offset of all pairs."""
    mean_speed: float
    sigma: float
    """Of `mean_speed`, in m/s, by leaving out one month at a time."""
    measured_mean: float
    measured: tuple[str, str]
    """The mast's first and last day."""
    mast_interval: float
    """The usual seconds between its rows."""
    first_month: int
    """Of each long-term year, from 1."""
    lag: float
    """The hours that were added to the reference's times."""
    best_lag: float | None
    scatter: tuple[Interval, ...]
    """Some of the pairs, as (reference, mast)."""


class Trend(Result):
    """A straight line through the years' mean speeds."""

    per_decade: float
    """As a share of the mean."""
    p_value: float
    """Two-sided, for independent years."""
    is_significant: bool


class PowerDensity(Result):
    """In W/m² at the record's height, under the study's distribution."""

    mean: float
    by_year: Values
    sigma: Sigmas
    sigma_interval: Interval | None
    """Where the true yearly σ lies, at the resource's `confidence`."""


class Distribution(Result):
    """One way to describe the record, and the power density in W/m² that it gives."""

    name: str
    parameters: dict[str, float]
    """Of all years pooled. Those of `kde` are its kernels' standard deviations."""
    mean: float
    departure: float
    """From the record's own power density, as a share of it."""
    sigma: Sigmas


class SpeedDensities(Result):
    """Kernel densities of speed, per m/s."""

    speeds: Values
    pooled: Values
    by_year: Grid
    sigma: Values | None
    """By paper D's eq. 18."""


class JointDensities(Result):
    """Kernel densities per m/s and degree, each [speed, direction]."""

    speeds: Values
    directions: Values
    by_period: dict[str, Grid]
    """The record's earlier and later half, then all of it."""
    sigma: Grid | None


class Condition(Result):
    """A Sobol sample condition."""

    speed: float
    direction: float
    by_year: Values
    """Its frequency over the pooled one."""


class Resource(Result):
    years: tuple[int, ...]
    """The calendar year in which each measured year begins."""
    labels: tuple[str, ...]
    air_density: float
    mean_speed: float
    mean_speed_by_year: Values
    power_density: PowerDensity
    confidence: float
    distributions: tuple[Distribution, ...]
    quality: Quality
    speed_densities: SpeedDensities
    joint_densities: JointDensities | None
    conditions: tuple[Condition, ...]
    sensors: tuple[Recovery, ...] = ()
    shear_exponent: float | None = None
    shear: Shear | None = None
    turbulence: Turbulence | None = None
    long_term: LongTerm | None = None
    trend: Trend | None = None

    @property
    def kind_of_year(self) -> str:
        return "long-term year" if self.long_term else "measured year"

    @property
    def first_month(self) -> int:
        return (self.long_term or self.quality).first_month


class Spread(Result):
    """How a design's figures vary from one measured year to the next."""

    capacity_factor: float
    net_mwh_sigma: Sigmas
    capacity_factor_sigma: Sigmas
    lcoe_sigma: Sigmas
    """By paper D's eq. 15: the cost of energy varies by the same share as the energy."""
    net_mwh_sigma_interval: Interval
