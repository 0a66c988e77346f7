"""A study's record, and how designs' figures vary between its years, for the results."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from windstudy.arrays import Floats
from windstudy.economics.appraisal import Appraiser, Designs
from windstudy.readers.records.mast import Mast
from windstudy.readers.records.years import LEAST_YEARS, WindRecord
from windstudy.results.design import Design
from windstudy.results.resource import (
    Condition,
    Coverage,
    Distribution,
    JointDensities,
    PowerDensity,
    Quality,
    Resource,
    Sigmas,
    SpeedDensities,
    Spread,
    Trend,
)
from windstudy.spec.study import Study
from windstudy.wind.record import sigma
from windstudy.wind.record.families import FAMILIES
from windstudy.wind.record.years import MeasuredWind, Span, measured_wind, trend_of

_LEAST_ENERGY = 1e-9  # MWh
_CONDITIONS = 5  # as in paper D's Figure 7


def resource_results(study: Study) -> Resource | None:
    if study.wind.record is None:
        return None
    wind, density = measured_wind(study), study.air_density
    chosen = wind.distribution
    sigmas = _sigmas(wind, chosen, sigma.METHODS, density)
    mean_speeds = [float(year.weight @ year.rows.speed) for year in wind.record.years]
    with_direction, trend = wind.record.has_directions, trend_of(wind.record)
    return Resource(
        years=[year.block.year for year in wind.record.years],
        labels=wind.labels,
        air_density=density,
        mean_speed=np.mean(mean_speeds),
        mean_speed_by_year=mean_speeds,
        power_density=PowerDensity(
            mean=density / 2 * wind.pooled.mean_cube(chosen),
            by_year=[density / 2 * year.mean_cube(chosen) for year in wind.years],
            sigma=sigmas,
            sigma_interval=None
            if sigmas.yearly is None
            else sigma.sigma_interval(sigmas.yearly, len(wind.years)),
        ),
        confidence=sigma.CONFIDENCE,
        distributions=[
            _distribution(wind, name, density) for name in ("empirical", "kde", *FAMILIES)
        ],
        quality=_quality(wind.record),
        speed_densities=_speed_densities(wind),
        joint_densities=_joint_densities(wind) if with_direction else None,
        conditions=_conditions(wind) if with_direction and sigmas.yearly else (),
        trend=trend and Trend(**vars(trend)),
        **(_of_mast(study.loaded.mast, wind.record) if study.loaded.mast else {}),
    )


def _of_mast(mast: Mast, record: WindRecord) -> dict[str, Any]:
    """The results' parts have the same fields as the reader's."""
    shear, turbulence, fit = mast.shear, mast.turbulence, mast.long_term
    files = [path.name for path in record.reference_paths]
    first_month = record.years[0].block.first_month % 12 + 1
    return {
        "sensors": list(map(vars, mast.recovery)),
        "shear_exponent": shear and shear.exponent,
        "shear": shear and vars(shear),
        "turbulence": turbulence and {**vars(turbulence), "used": mast.gives_turbulence},
        "long_term": fit and {**vars(fit), "files": files, "first_month": first_month},
    }


def _sigmas(wind: MeasuredWind, name: str, methods: tuple[str, ...], density: float) -> Sigmas:
    cubes = {method: sigma.mean_cube_sigma(wind, method, name) for method in methods}
    return Sigmas(**{m: density / 2 * cube for m, cube in cubes.items() if cube is not None})


def _distribution(wind: MeasuredWind, name: str, density: float) -> Distribution:
    methods: tuple[str, ...] = ("yearly",)
    parameters = {}
    if name in FAMILIES:
        methods += ("parametric",)
        fit = wind.pooled.fit(name)
        parameters = dict(zip((*fit.family.parameters, "calms"), fit.vector, strict=True))
    elif name == "kde":
        methods += ("nonparametric", "nonparametric_diagonal")
        widths = np.sqrt(np.diag(wind.pooled.kde.bandwidth))
        widths[2:] *= density
        parameters = dict(zip(("speed", "direction", "density"), widths, strict=False))
        if not wind.record.has_directions:
            del parameters["direction"]
    cube = wind.pooled.mean_cube(name)
    return Distribution(
        name=name,
        parameters=parameters,
        mean=density / 2 * cube,
        departure=cube / wind.pooled.mean_cube("empirical") - 1,
        sigma=_sigmas(wind, name, methods, density),
    )


def _quality(record: WindRecord) -> Quality:
    return Quality(
        files=[path.name for path in record.paths],
        columns=record.sources,
        unused=record.unused,
        reference_unused=record.reference_unused,
        rows=record.rows,
        dropped=record.dropped,
        values=sum(len(year.rows) for year in record.years),
        interval=record.interval,
        first_month=record.blocks[0].first_month % 12 + 1,
        coverage=[
            Coverage(
                label=block.label,
                share=block.coverage,
                by_month=np.round(block.covered / block.lengths, 4).tolist(),
                used=block.is_used,
            )
            for block in record.blocks
        ],
        without_direction=record.without_direction,
        direction_step=max(year.direction_step.max() for year in record.years),
    )


def _top_speed(wind: MeasuredWind) -> float:
    """Where the figures end: all but a thousandth of the time is calmer."""
    climate = wind.pooled.empirical
    return float(np.ceil(climate.nodes[np.searchsorted(climate.probabilities.cumsum(), 0.999)]) + 1)


def _speed_densities(wind: MeasuredWind) -> SpeedDensities:
    speeds = np.arange(0, _top_speed(wind) + 0.1, 0.2)
    pooled = wind.pooled.kde.of_speed(speeds)
    yearly = np.array([year.kde.of_speed(speeds) for year in wind.years])
    return SpeedDensities(
        speeds=speeds.round(1).tolist(),
        pooled=pooled.round(5).tolist(),
        by_year=yearly.round(5).tolist(),
        sigma=_sigma(yearly, pooled).round(6).tolist() if len(yearly) >= LEAST_YEARS else None,
    )


def _joint_densities(wind: MeasuredWind) -> JointDensities:
    speeds, directions = np.arange(0, _top_speed(wind) + 0.1, 0.5), np.arange(0.0, 361, 10)
    grid = np.meshgrid(speeds, directions, indexing="ij")
    years, half = wind.record.years, len(wind.years) // 2
    spans = [wind.span(part) for part in (years[:half], years[half:]) if half] + [wind.pooled]
    by_period = {_period(span): span.kde.of_condition(*grid) for span in spans}
    yearly = np.array([year.kde.of_condition(*grid) for year in wind.years])
    pooled = by_period[_period(wind.pooled)]
    return JointDensities(
        speeds=speeds.tolist(),
        directions=directions.tolist(),
        by_period={name: values.round(7).tolist() for name, values in by_period.items()},
        sigma=_sigma(yearly, pooled).round(8).tolist() if len(yearly) >= LEAST_YEARS else None,
    )


def _period(span: Span) -> str:
    return " to ".join(dict.fromkeys(year.block.label for year in (span.years[0], span.years[-1])))


def _sigma(yearly: Floats, pooled: Floats) -> Floats:
    return np.linalg.norm(sigma.log_deviations(yearly, pooled), axis=0)


def _conditions(wind: MeasuredWind) -> list[Condition]:
    """The first few that are common enough to matter."""
    sample = sigma.sample_conditions(wind, with_direction=True)
    common = (sample.pooled > max(0.05 * sample.pooled.max(), 1e-9)) & (sample.speeds > 0)
    return [
        Condition(
            speed=sample.speeds[index],
            direction=sample.directions[index],
            by_year=(sample.yearly[:, index] / sample.pooled[index]).round(5).tolist(),
        )
        for index in np.flatnonzero(common)[:_CONDITIONS]
    ]


def with_spreads(
    appraiser: Appraiser, designs: Designs, described: Sequence[Design]
) -> list[Design]:
    """`described`, each with its `spread` where the study has a long enough record."""
    years, study = appraiser.measured_years, appraiser.study
    if years < LEAST_YEARS or not described:
        return list(described)
    net = np.array([design.by_scenario.net_mwh for design in described])
    by_year = (net * appraiser.probabilities * years).reshape(len(net), -1, years).sum(axis=1)
    means = np.maximum(by_year.mean(axis=1), _LEAST_ENERGY)
    shares = {"yearly": np.linalg.norm(sigma.deviations(by_year.T), axis=0) / means}
    # The other methods' σ is of the first listed scenario's energy, before any cable losses.
    first = np.maximum(appraiser.build(designs).energy.net[:, :years].mean(axis=1), _LEAST_ENERGY)
    for method in sigma.METHODS[1:]:
        signed = appraiser.net_under(sigma.sigma_climates(study, method))(designs)
        shares[method] = np.linalg.norm(signed, axis=1) / first
    spreads = (
        _spread(
            design, {m: float(shares[m][index]) for m in sigma.METHODS}, years, study.hours_per_year
        )
        for index, design in enumerate(described)
    )
    return [d.model_copy(update={"spread": s}) for d, s in zip(described, spreads, strict=True)]


def _spread(design: Design, shares: dict[str, float], years: int, hours: float) -> Spread:
    def sigmas(mean: float | None) -> Sigmas:
        return Sigmas() if mean is None else Sigmas(**{m: mean * s for m, s in shares.items()})

    net = design.expected.net_mwh
    capacity_factor = net * 1000 / (design.capacity * hours) if design.capacity else 0.0
    return Spread(
        capacity_factor=capacity_factor,
        net_mwh_sigma=sigmas(net),
        capacity_factor_sigma=sigmas(capacity_factor),
        lcoe_sigma=sigmas(design.expected.lcoe),
        net_mwh_sigma_interval=sigma.sigma_interval(net * shares["yearly"], years),
    )
