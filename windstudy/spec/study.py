"""A whole study."""

from dataclasses import replace
from typing import Annotated, Any, Self

from pydantic import AfterValidator, Field, PrivateAttr, model_validator

from windstudy import limits
from windstudy.readers.headings import STANDARD_DENSITY
from windstudy.spec.base import Model, Name, Refusal, Text, Whole, one_or_more
from windstudy.spec.constraints import Constraints
from windstudy.spec.criterion import Criterion
from windstudy.spec.design import Design, Fixed, Reference
from windstudy.spec.economics import Economics
from windstudy.spec.lattice import Lattice
from windstudy.spec.loaded import Loaded
from windstudy.spec.mix import Mix
from windstudy.spec.neighbours import Neighbour
from windstudy.spec.optimizer import Optimizer
from windstudy.spec.published import Published
from windstudy.spec.quantities import Loss, Number, between, plausible
from windstudy.spec.report import Report
from windstudy.spec.scenario import ListedScenario, overridden, overridden_wind, with_nested_keys
from windstudy.spec.site import Site
from windstudy.spec.turbines import Turbine
from windstudy.spec.uncertainty import Uncertainty
from windstudy.spec.wake import Wake, Wakes
from windstudy.spec.wind import Wind
from windstudy.version import FORMAT

CURRENCY = "EUR"
MOST_REFERENCES = 20


def _known_format(version: int) -> int:
    if version != FORMAT:
        fix = "upgrade windstudy" if version > FORMAT else f"write `format: {FORMAT}`"
        raise Refusal(f"this windstudy reads format {FORMAT}, not {version}", fix)
    return version


class Study(Model):
    """A windstudy study: a site, its uncertain wind, turbines, economics and a criterion."""

    format: Annotated[Whole, AfterValidator(_known_format)] = FORMAT
    """The version of the study format."""
    title: Name = "Wind study"
    """The report's title."""
    client: Name | None = None
    """For whom the study is made."""
    author: Name | None = None
    """Who made it."""
    notes: Text | None = None
    """Printed in the report. The place to declare stand-ins and assumptions."""
    currency: Annotated[Name, Field(max_length=12)] = CURRENCY
    """A label for all money, such as USD. Nothing is converted."""
    seed: Annotated[Whole, Field(ge=0, lt=2**63)] = 1
    """The same study, seed and version give the same results."""
    hours_per_year: Annotated[
        Number,
        between(1, 8784, "give hours, such as 8760"),
        plausible(8600, 8784, "A year has 8,766 hours. Give downtime under `losses`."),
    ] = 8766.0
    """The length of a year."""
    site: Site = Site.model_construct()
    """The place."""
    wind: Wind = Wind.model_construct()
    """The wind. Exactly one of its keys gives speeds, here or in every scenario."""
    scenarios: Annotated[tuple[ListedScenario, ...], Field(max_length=limits.SCENARIOS)] = ()
    """Ways in which wind, losses and economics may turn out. With intervals or a record, every
    combination is a scenario."""
    turbines: Annotated[
        tuple[Turbine, ...], Field(max_length=limits.TURBINE_TYPES), one_or_more(Turbine)
    ] = ()
    """The types on offer."""
    wakes: Wakes = Field((Wake.model_construct(),), alias="wake")
    """How turbines shade each other: one model, or a list of them with probabilities."""
    neighbours: Annotated[tuple[Neighbour, ...], Field(max_length=50), one_or_more(Neighbour)] = ()
    """Other farms, built or only possible."""
    losses: dict[Name, Loss] = Field(default_factory=dict)
    """Named shares of the energy that are lost. They multiply, each once."""
    uncertainty: Uncertainty | None = None
    """Gives exceedance levels, and reaches the rules `utility`, `cvar` and `robust`."""
    economics: Economics | None = None
    """Left out, the study is about energy alone."""
    design: Design | None = None
    """The design space. Left out, the study reports the wind alone."""
    constraints: Constraints = Constraints.model_construct()
    """What a permit and a turbine maker ask of a layout."""
    references: Annotated[tuple[Reference, ...], Field(max_length=MOST_REFERENCES)] = ()
    """Layouts to score beside the study's own."""
    optimizer: Optimizer = Optimizer.model_construct()
    """How the design space is searched."""
    criterion: Annotated[tuple[Criterion, ...], Field(min_length=1), one_or_more(Criterion)] = (
        Criterion.model_construct(),
    )
    """How to choose: one criterion, or a list of named investors."""
    published: Annotated[tuple[Published, ...], Field(max_length=500)] = ()
    """Figures from elsewhere, to print beside the study's own."""
    report: Report = Report.model_construct()
    """How the report looks."""

    _loaded: Loaded = PrivateAttr(default=Loaded())

    @model_validator(mode="before")
    @classmethod
    def _scenarios_inherit(cls, given: Any) -> Any:
        return with_nested_keys(given) if isinstance(given, dict) else given

    @property
    def loaded(self) -> Loaded:
        return self._loaded

    def with_loaded(self, **changes: Any) -> Self:
        """A copy with these fields of `loaded` replaced."""
        study = self.model_copy()
        study._loaded = replace(self._loaded, **changes)
        return study

    @property
    def has_positions(self) -> bool:
        """Whether its designs are layouts. A mix has only counts."""
        return self.design is not None and not isinstance(self.design, Mix)

    @property
    def needs_search(self) -> bool:
        return self.design is not None and not self.is_given(self.design)

    def is_given(self, design: Design) -> bool:
        """Whether its own design, or a reference's, is one layout and leaves nothing to choose."""
        if isinstance(design, Lattice):
            return not design.needs_search(self.turbines)
        return isinstance(design, Fixed)

    @property
    def wake(self) -> Wake:
        """The likeliest of `wakes`, for where only one will do."""
        return max(self.wakes, key=lambda wake: wake.probability)

    @property
    def has_wakes(self) -> bool:
        return self.has_positions and any(wake.model != "none" for wake in self.wakes)

    @property
    def wake_cases(self) -> int:
        """The scenarios that each wind becomes: its wake models, times each set of neighbours."""
        possible = sum(0 < neighbour.probability < 1 for neighbour in self.neighbours)
        return len(self.wakes) << possible if self.has_positions else 1

    @property
    def air_density(self) -> float:
        """The study's own, else its record's, else the standard one."""
        measured = self.loaded.record.density if self.loaded.record else None
        return self.site.air_density or measured or STANDARD_DENSITY

    @property
    def largest_rotor(self) -> float:
        """Its diameter in metres; zero where none is given."""
        return max((turbine.diameter or 0.0 for turbine in self.turbines), default=0.0)

    @property
    def listed(self) -> tuple[ListedScenario, ...]:
        """The listed scenarios, or the one certain scenario that a study without any stands for."""
        return self.scenarios or (ListedScenario(name="Base case", probability=1.0),)

    def wind_in(self, scenario: ListedScenario) -> Wind:
        return overridden_wind(self.wind, scenario.wind)

    def economics_in(self, scenario: ListedScenario) -> Economics | None:
        return overridden(self.economics, scenario.economics) if self.economics else None
