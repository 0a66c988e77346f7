"""The wind as the study gives it: its roses, and its scenarios (paper A's Table VIII)."""

from collections.abc import Iterator, Sequence
from functools import partial

from windstudy.report.blocks import Block, Cell, Column, Figure, Paragraph, Table, with_total
from windstudy.report.figures.roses import draw_rose, is_even
from windstudy.report.figures.style import short
from windstudy.report.naming import direction_name, is_given, is_mix, mean_speed
from windstudy.report.units import (
    FINE_PERCENT,
    GIVEN,
    GIVEN_METRES,
    GIVEN_PERCENT,
    GIVEN_SPEED,
    METRES,
    PERCENT,
    SPEED,
    Unit,
)
from windstudy.results.results import Results
from windstudy.spec.base import Model
from windstudy.spec.scenario import ListedScenario
from windstudy.wording import counted, listed, unbroken

_MOST_ROSES = 8
_MOST_SECTORS = 16
_RATES = ("discount_rate", "inflation", "price_growth", "degradation", "growth", "turbulence")
_SHARES = (*_RATES, "decommissioning", "residual_value", "surcharge", "rate", "share")
_UNITS = {"energy_price": "{}/MWh", "road_price": "{}/m", "lifetime": "years", "height": "m"}
_UNITS |= {"export_limit": "kW", "contract price": "{}/MWh", "contract years": "years"}


def blocks(results: Results) -> Iterator[Block | None]:
    yield Paragraph(" ".join(_description(results)))
    if results.decisions:  # a study of the wind alone has its rose on the first page
        yield _roses(results)
    yield _sector_table(results)
    yield _listed_table(results)
    if len(results.scenarios) > max(len(results.study.scenarios), 1):
        yield _all_scenarios(results)


def _description(results: Results) -> Iterator[str]:
    wind, study = results.conditions, results.study
    where = f"at {GIVEN_METRES.text(wind.height)}" if wind.height else "at every hub"
    mean = "expected mean" if study.scenarios or study.wind.intervals else "mean"
    kind = wind.terrain.kind if wind.terrain else None
    at_turbines = is_given(results) and (kind == "points" or not results.site.boundary)
    places = "the turbines" if at_turbines else "the site"
    if kind == "map" and study.wind.position:
        east, north = map(METRES.text, study.wind.position)
        where = f"{where if wind.height else 'at hub height'}, {east} east and {north} north"
    elif kind:
        where += f", averaged over {places}"
    yield f"The {mean} wind speed is {SPEED.text(mean_speed(results))} {where}."
    hubs = [hub for hub in wind.hub_speeds if wind.height and hub.hub_height != wind.height]
    if hubs:
        ends = hubs if len(hubs) <= 3 else [hubs[0], hubs[-1]]
        speeds = (f"{SPEED.text(h.mean_speed)} at {GIVEN_METRES.text(h.hub_height)}" for h in ends)
        yield f"Carried to hub height it is {listed(speeds)}."
    if wind.terrain and wind.terrain.speed_range:
        low, high = map(SPEED.text, wind.terrain.speed_range)
        at = f" at {GIVEN_METRES.text(wind.terrain.height)}" if wind.terrain.height else ""
        yield f"It runs from {low} to {high}{at} across {places}, by {wind.terrain.source}."
    if intervals := study.wind.intervals:
        yield (
            f"The Weibull scale lies from {GIVEN.number(min(intervals.scale))} to "
            f"{GIVEN_SPEED.text(max(intervals.scale))}, and the shape from "
            f"{GIVEN.number(min(intervals.shape))} to {GIVEN.number(max(intervals.shape))}. A grid "
            f"of {len(intervals.scale)} scales by {len(intervals.shape)} shapes gives "
            f"{counted(len(results.scenarios) // study.wake_cases, 'scenario')}, weighted by the "
            "trapezoid rule."
        )
    elif results.resource and len(results.scenarios) > study.wake_cases:
        each = "scenario" if study.wake_cases == 1 else "possible wind"
        yield f"Each {results.resource.kind_of_year} is one {each}, and all are equally likely."
    elif not study.scenarios and (weibull := study.wind.weibull):
        scale = "a scale for each sector"
        if len(weibull.scale) == 1:
            scale = f"scale {GIVEN_SPEED.text(weibull.scale[0])}"
        shape = "a shape for each sector"
        if len(weibull.shape) == 1:
            shape = f"shape {GIVEN.number(weibull.shape[0])}"
        yield f"Speeds follow a Weibull distribution with {scale} and {shape}."
    yield from _multiplied(results)
    if is_even(wind.rose) and not is_mix(results):
        yield "All directions are equally likely."


def _multiplied(results: Results) -> Iterator[str]:
    study = results.study
    possible = sum(0 < farm.probability < 1 for farm in results.conditions.neighbours)
    causes = [f"under {counted(len(study.wakes), 'wake model')}"] * (len(study.wakes) > 1)
    causes += [f"with and without {counted(possible, 'possible neighbour')}"] * bool(possible)
    if study.wake_cases > 1:
        total = counted(len(results.scenarios), "scenario")
        yield f"Every wind is taken {listed(causes)}, which makes {total} in all."


def _roses(results: Results) -> Figure | None:
    if is_even(results.conditions.rose):
        return None
    caption = "Share of the time by wind direction"
    distinct: dict[tuple[float, ...], list[str]] = {}
    for scenario in results.scenarios:
        distinct.setdefault(tuple(round(f, 6) for f in scenario.rose), []).append(scenario.name)
    if results.study.wind.record or not 1 < len(distinct) <= _MOST_ROSES:
        whole = partial(draw_rose, frequencies=results.conditions.rose)
        return Figure("rose", caption + ", over all scenarios" * (len(distinct) > 1), whole, 2.3)
    top = max(map(max, distinct))
    per_row = 3 if len(distinct) in (3, 5, 6) else min(len(distinct), 4)
    panels = [
        partial(draw_rose, frequencies=rose, title=short(listed(names, 3), 26), top=top)
        for rose, names in distinct.items()
    ]
    height = 1.85 if per_row == 4 else 2.2
    return Figure("rose", f"{caption}, in each scenario", panels, height, per_row=per_row)


def _sector_table(results: Results) -> Table | None:
    """Printed where the wind is one sector climate; listed scenarios have a table of their own."""
    rose, weibull = results.conditions.rose, results.study.wind.weibull
    if is_even(rose) and not (weibull and max(len(weibull.scale), len(weibull.shape)) > 1):
        return None
    directions = tuple(360 * sector / len(rose) for sector in range(len(rose)))
    columns = [Column("Wind from"), Column("Share of the time", FINE_PERCENT)]
    rows: list[list[Cell]] = [
        [direction_name(direction, directions), share]
        for direction, share in zip(directions, rose, strict=True)
    ]
    if weibull and not results.study.scenarios:
        for column, values in (
            (Column("Weibull scale", SPEED), weibull.scale),
            (Column("Weibull shape", Unit(digits=2)), weibull.shape),
        ):
            if len(values) == len(rose):
                columns.append(column)
                rows = [[*row, value] for row, value in zip(rows, values, strict=True)]
    rows = [row for row in rows if row[1]]
    printed = len(columns) > 2 or (len(results.scenarios) == 1 and 1 < len(rows) <= _MOST_SECTORS)
    return Table("sectors", "Wind by sector", columns, with_total(columns, rows, [1]), "", printed)


def _listed_table(results: Results) -> Table | None:
    study = results.study
    if not study.scenarios:
        return None
    winds = [study.wind_in(scenario) for scenario in study.scenarios]
    # With intervals or a record, a listed scenario stands for many of the results' scenarios.
    own = results.scenarios if len(results.scenarios) == len(winds) else ()
    scales = [_one(w.weibull.scale) if w.weibull else None for w in winds]
    shapes = [_one(w.weibull.shape) if w.weibull else None for w in winds]
    several_roses = len({scenario.rose for scenario in own}) > 1
    chances = [scenario.probability for scenario in own or study.scenarios]
    offered: list[tuple[Column, Sequence[Cell]]] = [
        (Column("Scenario"), [scenario.name for scenario in study.scenarios]),
        (Column("Probability", FINE_PERCENT.fitting(chances, most=2)), chances),
        (Column("Weibull scale", SPEED), scales),
        (Column("Weibull shape", Unit(digits=2)), shapes),
        (Column("Mean speed", SPEED), [scenario.mean_speed for scenario in own]),
        (Column("Main directions"), [_main_directions(s.rose) for s in own if several_roses]),
        (Column("Also differs in"), [_differences(results, s) for s in study.scenarios]),
    ]
    columns, cells = zip(*((c, values) for c, values in offered if any(values)), strict=True)
    rows = with_total(columns, zip(*cells, strict=True), [1])
    return Table("scenarios", "Scenarios", columns, rows)


def _one(values: Sequence[float]) -> Cell:
    return values[0] if len(values) == 1 else "by sector"


def _main_directions(rose: Sequence[float]) -> str:
    if is_even(rose):
        return ""
    directions = tuple(360 * sector / len(rose) for sector in range(len(rose)))
    main = sorted(range(len(rose)), key=lambda sector: -round(rose[sector], 9))[:3]
    return ", ".join(
        unbroken(f"{direction_name(directions[i], directions)} ({PERCENT.finer(-1).text(rose[i])})")
        for i in sorted(main)
        if rose[i] > 0
    )


def _differences(results: Results, scenario: ListedScenario) -> str:
    study = results.study
    found = [f"{name} loss {GIVEN_PERCENT.text(share)}" for name, share in scenario.losses.items()]
    wind = study.wind_in(scenario)
    found += [
        _spelt(key, getattr(wind, key), study.currency)
        for key in ("height", "speed_factor", "turbulence")
        if getattr(wind, key) != getattr(study.wind, key)
    ]
    if study.economics and scenario.economics:
        changes = _changed(study.economics, study.economics_in(scenario))
        found += [_spelt(key, value, study.currency) for key, value in changes]
    return "; ".join(found)


def _changed(base: object, own: object, key: str = "") -> Iterator[tuple[str, object]]:
    if key == "energy_price" and isinstance(own, dict):
        yield from [("energy price curve", None)] * (own != base)
    elif isinstance(own, Model | dict):
        before = dict(base) if isinstance(base, Model | dict) else {}
        for name, value in dict(own).items():
            yield from _changed(before.get(name), value, f"{key} {name}".strip())
    elif own != base:
        yield key, own


def _spelt(key: str, value: object, currency: str) -> str:
    name = key.replace("_", " ").replace("per mwh", "per MWh").replace("per kw", "per kW")
    if not isinstance(value, int | float):
        return name
    if key.startswith("other_investment") or key.endswith(("per_mwh", "per_kw", "per_year")):
        return f"{name} {Unit(currency, None).text(value)}"
    unit = Unit(_UNITS.get(key, "").format(currency), None)
    return f"{name} {(GIVEN_PERCENT if key.endswith(_SHARES) else unit).text(value)}"


def _all_scenarios(results: Results) -> Table:
    columns = [Column("Scenario"), Column("Probability", FINE_PERCENT), Column("Mean speed", SPEED)]
    rows = [(s.name, s.probability, s.mean_speed) for s in results.scenarios]
    return Table("all-scenarios", "Every scenario", columns, rows, printed=False)
