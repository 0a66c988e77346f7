"""The study's settings as tables, with every default marked as one."""

import math
from collections.abc import Iterator
from functools import reduce
from typing import Any

from windstudy.errors import key_text
from windstudy.readers.headings import STANDARD_DENSITY
from windstudy.report.blocks import Cell, Column, Row, Table
from windstudy.report.naming import LATTICE_VARIABLES, exceedance_name, is_given, units_of
from windstudy.report.units import (
    COUNT,
    GIVEN,
    GIVEN_METRES,
    GIVEN_PERCENT,
    GIVEN_SPEED,
    KILOWATTS,
    MEGAWATTS,
    PERCENT,
    Unit,
    money_unit,
)
from windstudy.results.resource import Resource
from windstudy.results.results import Results
from windstudy.spec.constraints import Constraints, EllipticalSpacing
from windstudy.spec.design import Design
from windstudy.spec.economics import Economics
from windstudy.spec.lattice import Variable
from windstudy.spec.ranges import CountRange
from windstudy.spec.study import Study
from windstudy.spec.wake import keyed
from windstudy.wording import capital

# A label, the study key, its unit, and a value to print in place of the study's own.
Setting = tuple[str, str, Unit | None] | tuple[str, str, Unit | None, Cell]

_YEARLY = Unit("% a year", None, 0.01)
_OF_A_RESOURCE = ("wind.height", "wind.sector_spread")
_LATTICE_UNITS = {"rows": "", "per_row": "", "orientation": "degrees", "angle": "degrees"}  # or m
_PARTIAL = {"linear": "the speed deficit", "squared": "the square of the speed deficit"}
_WORDS = {
    "wind.sector_spread": {
        "smooth": "along a smooth curve",
        "uniform": "evenly",
        "centres": "on its centre line",
    },
    "economics.electrical": {
        "none": "not modelled",
        "same_as_civil": "equal to the civil works",
        "cables": "a routed cable network",
    },
    "economics.tax.losses": {"carried": "carried forward", "refunded": "refunded at once"},
    "economics.horizon": {"lifetime": "averages out over the life", "year": "lasts for the life"},
}


def site_table(results: Results) -> Table:
    study = results.study
    groups = {
        "Site and wind": _site(results),
        "Wakes": _wakes(study),
        "Losses": (
            (capital(name), f"losses.{name}", GIVEN_PERCENT, share)
            for name, share in study.losses.items()
        ),
        "Limits on the design": _limits(results),
    }
    rows: list[Row] = []
    for title, settings in groups.items():
        if found := _rows(results, settings):
            rows += [Row([title], "heading"), *found]
    return Table("assumptions", "Technical assumptions", _columns(), rows)


def economics_table(results: Results) -> Table | None:
    economics = results.study.economics
    if economics is None:
        return None
    note = "The investment falls in year 0. Prices and costs are those of year 1."
    if economics.inflation is not None:
        note += " They are real, or net of inflation, unless they are marked as nominal."
    rows = _rows(results, _economics(results, economics))
    if financed := _rows(results, _financing(results.study, economics)):
        rows += [Row(["Contract, tax and financing"], "heading"), *financed]
    return Table("economics", "Economic assumptions", _columns(), rows, note)


def cost_surface_table(results: Results) -> Table | None:
    economics = results.study.economics
    if economics is None or economics.cost_surface is None:
        return None
    columns = [
        Column("Rated power", KILOWATTS),
        Column("Turbines", COUNT),
        Column("Cost a year", Unit(f"{results.study.currency}/kW", None)),
    ]
    rows = [[p.rated_power, p.count, p.per_kw] for p in economics.cost_surface.table]
    note = "A surface through these points gives each design's cost, which is an operating cost."
    return Table("cost-surface", "Yearly cost by rated power and count", columns, rows, note)


def foundation_table(results: Results) -> Table | None:
    given = results.study.economics and results.study.economics.foundation_by_depth
    if not given or given.depth is None:
        return None
    currency, prices = results.study.currency, given.price or ()
    offered = [
        (Column("Water depth", GIVEN_METRES), given.depth),
        (Column("Price of one", money_unit(currency, prices).fitting(prices)), prices),
        (Column("Price by rated power", Unit(f"{currency}/kW", None)), given.per_kw or ()),
    ]
    columns, cells = zip(*((column, values) for column, values in offered if values), strict=True)
    rows, note = list(zip(*cells, strict=True)), "Prices are linear between these depths."
    return Table("foundations", "Foundation prices by water depth", columns, rows, note)


def _is_default(results: Results, key: str) -> bool:
    return any(default.key == key for default in results.defaults)


def _columns() -> list[Column]:
    return [Column("Input"), Column("Value"), Column("Source")]


def _rows(results: Results, settings: Iterator[Setting]) -> list[Row]:
    rows = []
    for label, key, unit, *own in settings:
        value: Any = own[0] if own else reduce(getattr, key.split("."), results.study)
        if value is not None:
            cell = _WORDS[key][value] if key in _WORDS else value
            rows.append(Row([label, cell, _source(results, key)], unit=unit))
    return rows


def _source(results: Results, key: str) -> str:
    if not key:
        return "derived"
    study = results.study
    own_density = (
        study.site.air_density is None and results.conditions.air_density != STANDARD_DENSITY
    )
    if key == "site.air_density" and own_density:
        return "record"
    if results.resource and key in _from_mast(results.resource, study):
        return "record"
    terrain = results.conditions.terrain
    if key in _OF_A_RESOURCE and terrain and terrain.kind in ("grid", "points"):
        return "file"
    return "default" if _is_default(results, key) else "study"


def _from_mast(resource: Resource, study: Study) -> Iterator[str]:
    if resource.shear and resource.shear_exponent == study.site.shear_exponent:
        yield "site.shear_exponent"
    if resource.turbulence and resource.turbulence.used:
        yield "wind.turbulence"


def _site(results: Results) -> Iterator[Setting]:
    study = results.study
    yield "Height of the wind data", "wind.height", GIVEN_METRES
    if (terrain := results.conditions.terrain) and terrain.kind:
        label = "Map of mean speed" if terrain.kind == "map" else "Wind resource"
        yield label, "wind.map" if terrain.kind == "map" else "wind.file", None, terrain.source
    yield "Steady wind speed", "wind.speed", GIVEN_SPEED
    if study.wind.speed_factor != 1:
        yield "Factor on all wind speeds", "wind.speed_factor", GIVEN
    yield "Roughness length", "site.roughness", GIVEN_METRES
    measured = list(_from_mast(results.resource, study)) if results.resource else []
    shear = Unit("", 3) if "site.shear_exponent" in measured else GIVEN
    yield "Shear exponent", "site.shear_exponent", shear
    yield "Air density", "site.air_density", Unit("kg/m³", 3), results.conditions.air_density
    turbulence = PERCENT if "wind.turbulence" in measured else GIVEN_PERCENT
    yield "Ambient turbulence", "wind.turbulence", turbulence
    if study.design is None:
        return
    if study.has_positions and any(
        study.wind_in(s).rose or study.wind_in(s).file for s in study.listed
    ):
        yield "Directions within a sector are spread", "wind.sector_spread", None
    yield "Length of a year", "hours_per_year", Unit("h", None)


def _wakes(study: Study) -> Iterator[Setting]:
    if not study.has_positions:
        return
    for place, wake in keyed(study):
        key, options = key_text(place), wake.traits.options
        yield "Wake model", f"{key}.model", None, wake.name or wake.model
        if len(study.wakes) > 1:
            yield "Its probability", f"{key}.probability", GIVEN_PERCENT, wake.probability
        yield "Wake expansion", f"{key}.expansion", None, wake.expansion_at(study.site)
        if "partial" in options:
            label = "In a partial wake, the share of the rotor covered scales"
            yield label, f"{key}.partial", None, _PARTIAL[wake.partial]
        if "thrust_at" in options:
            speed = "the waked speed" if wake.thrust_at == "local" else "the free speed"
            yield "The thrust coefficient is taken at", f"{key}.thrust_at", None, speed


def _limits(results: Results) -> Iterator[Setting]:
    design = results.study.design
    if design is None:
        return
    if cells := getattr(design, "cells", None):
        yield "Grid of possible positions", "design.cells", None, "{} × {} cells".format(*cells)
    if not is_given(results):
        yield from _lattice_variables(design)
    if count := getattr(design, "count", None):
        yield "Number of turbines", "design.count", None, _count(count)
    if spacing := getattr(design, "min_spacing", None):
        if isinstance(spacing, EllipticalSpacing):
            ellipse = f"{spacing.along} along the main wind, {spacing.across} across it"
            yield "Least spacing", "design.min_spacing", None, ellipse
            yield (
                "Main wind, for the spacing",
                "design.min_spacing.direction",
                Unit("degrees", None),
            )
        else:
            unit = Unit("rotor diameters" if spacing.in_diameters else "m", None)
            yield "Least spacing", "design.min_spacing", unit, spacing.amount
    if results.study.has_positions:  # a mix has a sweep of budgets, with its own section
        yield "Budget", "design.budget", units_of(results).money
    yield "Greatest capacity", "design.capacity", MEGAWATTS.exact()
    yield "Greatest water depth", "site.max_depth", GIVEN_METRES
    if getattr(design, "one_type", False):
        yield "Turbine types", "design.one_type", None, "one for the whole farm"
    yield from _constraints(results.study.constraints)


def _constraints(wanted: Constraints) -> Iterator[Setting]:
    if wanted.noise:
        yield "Noise at a dwelling", "constraints.noise.limit", Unit("dB(A)", None)
        yield "Ground factor, for noise", "constraints.noise.ground", GIVEN
    if wanted.flicker:
        yield "Shadow flicker in a year", "constraints.flicker.hours", Unit("h", None)
        yield "Shadow flicker in a day", "constraints.flicker.minutes", Unit("min", None)
        yield "Reach of a shadow", "constraints.flicker.reach", None, str(wanted.flicker.reach)
    if wanted.turbulence:
        yield "Turbulence above the class", "constraints.turbulence.allowance", GIVEN_PERCENT
        yield "Wöhler exponent", "constraints.turbulence.wohler", GIVEN
    if not wanted.oversail:
        yield "Rotors over the boundary or an exclusion", "constraints.oversail", None, "forbidden"
    yield "Steepest ground", "constraints.max_slope", GIVEN_PERCENT


def _lattice_variables(design: Design) -> Iterator[Setting]:
    for key, label in LATTICE_VARIABLES.items():
        if variable := getattr(design, key, None):
            unit = "rotor diameters" if variable.in_diameters else _LATTICE_UNITS.get(key, "m")
            yield label, f"design.{key}", Unit(unit, None), _choices(variable)


def _choices(variable: Variable) -> Cell:
    values = variable.values
    if variable.is_fixed:
        return values[0]
    ends = f"{GIVEN.number(values[0])} to {GIVEN.number(values[-1])}"
    if isinstance(variable.written(), dict):
        return ends
    return (
        ", ".join(map(GIVEN.number, values)) if len(values) < 6 else f"{len(values):,} from {ends}"
    )


def _count(count: CountRange) -> Cell:
    if count.high is None:
        return f"{count.low:,} or more" if count.low > 1 else None
    return count.low if count.low == count.high else f"{count.low:,} to {count.high:,}"


def _economics(results: Results, economics: Economics) -> Iterator[Setting]:
    study, currency = results.study, results.study.currency
    of_investment = Unit("% of investment", None, 0.01)
    yield "Lifetime", "economics.lifetime", Unit("years")
    if economics.inflation is None:
        yield _or_by_scenario(study, "Discount rate", "discount_rate", GIVEN_PERCENT)
    else:
        yield _or_by_scenario(study, "Discount rate, nominal", "discount_rate", GIVEN_PERCENT)
        yield "Inflation", "economics.inflation", _YEARLY
        yield "Discount rate, real", "", Unit("%", 2, 0.01), results.conditions.real_discount_rate
    price = _or_by_scenario(study, "Energy price", "energy_price", Unit(f"{currency}/MWh", None))
    if len(price) == 3 and isinstance(economics.energy_price, dict):
        yield from _price_curve(economics.energy_price, price[2])
    else:
        yield price
    yield "Growth of the energy price", "economics.price_growth", _YEARLY
    yield "Export limit", "economics.export_limit", MEGAWATTS.exact()
    yield "Degradation of the energy", "economics.degradation", _YEARLY
    yield from _operating_costs(economics, currency)
    yield "Decommissioning", "economics.decommissioning", of_investment
    yield "Residual value", "economics.residual_value", of_investment
    if study.has_positions and (economics.road_price or not study.site.offshore):
        yield "New roads", "economics.road_price", Unit(f"{currency}/m", None)
    if (by_depth := economics.foundation_by_depth) and by_depth.depth is None:
        key = "economics.foundation_by_depth"
        yield "Foundation prices by depth", key, None, "doi:10.1016/j.rser.2023.113699"
        yield "Exchange rate for those", f"{key}.exchange_rate", Unit(f"{currency}/EUR", None)
    if tall := economics.tall_tower:
        label = f"Foundation surcharge above {GIVEN_METRES.text(tall.above)} of hub height"
        yield label, "economics.tall_tower.surcharge", GIVEN_PERCENT
    for surcharge in sorted({area.surcharge for area in study.site.soft_ground}):
        yield "Foundation surcharge on soft ground", "site.soft_ground", GIVEN_PERCENT, surcharge
    if economics.electrical != "none" or not economics.other_investment:
        yield "Electrical works", "economics.electrical", None
    for name, amount in economics.other_investment.items():
        yield (
            f"Other investment: {name}",
            "economics.other_investment",
            units_of(results).money.exact(),
            amount,
        )
    if economics.investment_factor != 1:
        yield "Factor on the whole investment", "economics.investment_factor", GIVEN
    if given := study.uncertainty:
        yield "σ of the market price", "uncertainty.price", GIVEN_PERCENT, given.price or None
        key = "uncertainty.investment"
        yield "σ of the investment", key, GIVEN_PERCENT, given.investment or None
    if study.wind.record:
        yield "A measured year's wind", "economics.horizon", None


def _price_curve(curve: dict[int, float], unit: Unit | None) -> Iterator[Setting]:
    """A long one would fill the page, and the workbook has it whole."""
    years = list(curve)
    for year in sorted({*years[:: math.ceil(len(years) / 6)], years[-1]}):
        yield f"Energy price in year {year}", "economics.energy_price", unit, curve[year]


def _financing(study: Study, economics: Economics) -> Iterator[Setting]:
    years, life = Unit("years"), economics.lifetime
    if contract := economics.contract:
        price = Unit(f"{study.currency}/MWh", None)
        yield "Contracted share of the energy", "economics.contract.share", GIVEN_PERCENT
        yield "Contract price, nominal", "economics.contract.price", price
        yield "Growth of the contract price", "economics.contract.growth", _YEARLY
        key = "economics.contract.years" * bool(contract.years)
        yield "Length of the contract", key, years, contract.years or life
    if tax := economics.tax:
        yield "Tax rate", "economics.tax.rate", GIVEN_PERCENT
        key = "economics.tax.depreciation_years" * bool(tax.depreciation_years)
        yield "Straight-line depreciation", key, years, tax.depreciation_years or life
        yield "Tax losses are", "economics.tax.losses", None
    if debt := economics.debt:
        yield "Interest on the loan, nominal", "economics.debt.rate", GIVEN_PERCENT
        yield "Length of the loan", "economics.debt.years", years
        yield "Repayment", "economics.debt.repayment", None, debt.repayment.replace("_", " ")
        yield "Greatest gearing", "economics.debt.gearing", GIVEN_PERCENT
        for cover in debt.cover:
            case = exceedance_name(cover.energy, cover.years) if cover.energy else "expected case"
            yield f"Least DSCR, {case}", "economics.debt.cover", GIVEN, cover.dscr
    if economics.is_financed:
        key = "economics.equity_rate" * (economics.equity_rate is not None)
        yield "Equity rate, nominal", key, GIVEN_PERCENT, economics.shareholders_rate or None


def _or_by_scenario(study: Study, label: str, key: str, unit: Unit) -> Setting:
    """Where every scenario has its own value, the study's is never used."""
    if all(s.economics and key in s.economics.model_fields_set for s in study.listed):
        return label, f"economics.{key}", unit, "by scenario"
    return label, f"economics.{key}", unit


def _operating_costs(economics: Economics, currency: str) -> Iterator[Setting]:
    labels = {"per_mwh": "/MWh", "per_kw": "/kW a year", "per_year": " a year"}
    given = [key for key in labels if getattr(economics.operating_cost, key)]
    if economics.cost_surface:
        yield "Operating cost by size of farm", "economics.cost_surface", None, "see the next table"
    for key in given or ["per_year"] * (not economics.cost_surface):
        yield (
            "Operating cost",
            f"economics.operating_cost.{key}",
            Unit(currency + labels[key], None),
        )
    if given or economics.cost_surface:
        yield "Growth of the operating cost", "economics.operating_cost.growth", _YEARLY
