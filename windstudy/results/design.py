"""A design and what it makes, costs and earns."""

from windstudy.results.base import Point, Result
from windstudy.results.energy import ByDirection, Loss, NeighbourEffect, UnderWakeModel
from windstudy.results.exceedance import Exceedance, UncertaintyBudget
from windstudy.results.money import Cost, Distribution, Financing, Money
from windstudy.results.offshore import LatticeDesign, Network
from windstudy.results.permit import Check, Dwelling
from windstudy.results.resource import Spread


class Turbine(Result):
    """Its energy is the expected value."""

    x: float
    y: float
    type: str
    hub_height: float
    gross_mwh: float
    wake_loss_mwh: float
    external_wake_loss_mwh: float = 0.0
    net_mwh: float
    mean_speed: float | None = None  # free, at its hub, where the wind varies across the site
    ground_level: float | None = None
    longitude: float | None = None
    latitude: float | None = None
    name: str | None = None  # the client's, else its number
    turbulence_ratio: float | None = None  # its effective turbulence over its class's


class Figures(Result):
    gross_mwh: float
    wake_loss_mwh: float
    external_wake_loss_mwh: float = 0.0  # the part that removing the neighbours would give back
    net_mwh: float
    investment: float | None
    npv: float | None
    lcoe: float | None
    irr: float | None  # as an expected value, None unless every scenario has one
    # After tax and financing, in nominal money, where the study has either or asks for them.
    equity_npv: float | None = None
    equity_irr: float | None = None
    min_dscr: float | None = None
    llcr: float | None = None


class ByScenario(Result):
    gross_mwh: tuple[float, ...]
    wake_loss_mwh: tuple[float, ...]
    external_wake_loss_mwh: tuple[float, ...] = ()
    net_mwh: tuple[float, ...]
    investment: tuple[float | None, ...]
    npv: tuple[float | None, ...]
    lcoe: tuple[float | None, ...]
    irr: tuple[float | None, ...]
    equity_npv: tuple[float | None, ...] | None = None
    equity_irr: tuple[float | None, ...] | None = None
    min_dscr: tuple[float | None, ...] | None = None
    llcr: tuple[float | None, ...] | None = None


class Design(Result):
    turbines: tuple[Turbine, ...] | None = None
    counts: dict[str, int] | None = None  # for a mix
    reference: str | None = None  # its name, if it is one of the study's references
    eligible: bool = True  # false for a reference from outside the design space
    capacity: float
    investment: float | None  # at the study's own prices
    by_scenario: ByScenario
    expected: Figures
    losses: tuple[Loss, ...]
    by_direction: ByDirection | None = None
    neighbours: tuple[NeighbourEffect, ...] = ()
    wake_models: tuple[UnderWakeModel, ...] = ()
    exceedance: tuple[Exceedance, ...] = ()
    uncertainty: UncertaintyBudget | None = None
    spread: Spread | None = None  # between measured years
    costs: tuple[Cost, ...] = ()
    money: Money | None = None
    debt: float | None = None
    financing: Financing | None = None
    distribution: Distribution | None = None  # of the first criterion's objective, if it varies
    roads: tuple[tuple[Point, Point], ...] = ()
    road_length: float = 0.0
    checks: tuple[Check, ...] = ()
    dwellings: tuple[Dwelling, ...] = ()
    lattice: LatticeDesign | None = None
    network: Network | None = None
    depths: tuple[float | None, ...] = ()  # of the water at each turbine
