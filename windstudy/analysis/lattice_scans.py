"""A lattice's energy by orientation and angle, and the winds in which it is lost."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal, cast

import numpy as np

from windstudy.arrays import Floats
from windstudy.constraints.siting import ellipse_of
from windstudy.farm.lattice import Parallelogram
from windstudy.farm.layout import Layout
from windstudy.farm.turning import TurningModel, can_turn, takes_every_direction
from windstudy.results.offshore import Matrix, Scan, SpreadCurve, WakeMap
from windstudy.search.optimizers.lattice_ranking import table_seconds
from windstudy.search.problem import Problem
from windstudy.search.spaces.lattice import LatticeSpace
from windstudy.spec.lattice import Lattice
from windstudy.wind.climate import WeibullClimate
from windstudy.wind.rose import Rose, spread_over
from windstudy.wind.scenarios import Scenario

ORIENTATIONS = np.arange(180.0)
ANGLE_STEPS = 1, 2, 5, 10  # degrees; the finest is taken whose scans fit in `SCAN_SECONDS`
SCAN_SECONDS = 15.0
RoseKind = Literal["smooth", "stepped", "given"]


def scans(problem: Problem, layout: Layout) -> tuple[Scan, ...]:
    """As the study has it, with the other kind of rose, and with the other kind of rows."""
    lattice, scenarios = layout.lattice, problem.appraiser.scenarios
    if lattice is None or lattice.clipped or min(lattice.rows, lattice.per_row) < 2:
        return ()
    if not _can_scan(problem):
        return ()
    spreads = {rose.spread for rose in _roses(scenarios)}
    kind: RoseKind = "smooth" if spreads == {"smooth"} else "given"
    kind = "stepped" if spreads == {"uniform"} else kind
    own = _model(problem, scenarios)
    found = [scan(problem, own, layout, lattice, kind)]
    if spreads:
        respread = _spread(scenarios, "uniform" if kind == "smooth" else "smooth")
        other = TurningModel(problem.study, respread, like=own)
        found.append(
            scan(problem, other, layout, lattice, "stepped" if kind == "smooth" else "smooth")
        )
    restaggered = replace(lattice, staggered=not lattice.staggered)
    return (*found, scan(problem, own, layout, restaggered, kind))


def scan(
    problem: Problem, model: TurningModel, layout: Layout, lattice: Parallelogram, rose: RoseKind
) -> Scan:
    """One table of wake loss for each angle gives all its orientations."""
    angles, ellipse = scan_angles(problem, len(layout)), ellipse_of(problem.study)
    least = min(ellipse.along[layout.types[0]], ellipse.across[layout.types[0]])
    shapes = (replace(lattice, centre_x=0, centre_y=0, orientation=0, angle=a) for a in angles)
    roomy = {
        shape.angle: Layout(*shape.positions(), layout.types, layout.hub_heights, shape)
        for shape in shapes
        if shape.least_distance() >= least - 1e-6
    }
    net = model.net_by_orientation([*roomy.values()], ORIENTATIONS).round(1) if roomy else ()
    by_angle = {angle: column.tolist() for angle, column in zip(roomy, net, strict=True)}
    columns = [by_angle.get(angle, [None] * len(ORIENTATIONS)) for angle in angles]
    return Scan(
        rose=rose,
        staggered=lattice.staggered,
        orientations=tuple(ORIENTATIONS.tolist()),
        angles=tuple(angles),
        net_mwh=tuple(zip(*columns, strict=True)),
    )


def _can_scan(problem: Problem) -> bool:
    """Without wakes, every orientation and angle is alike."""
    return problem.study.has_wakes and can_turn(problem.appraiser.energy)


def scan_angles(problem: Problem, count: int) -> list[float]:
    """From 45° to 135°, about 90°."""
    quick = (step for step in ANGLE_STEPS if _seconds(problem, count, step) <= SCAN_SECONDS)
    step = next(quick, ANGLE_STEPS[-1])
    return [90.0 + step * place for place in range(-(45 // step), 45 // step + 1)]


def scan_seconds(problem: Problem) -> float:
    """About how long the scans of the study's own lattice will take."""
    design = problem.study.design
    if not isinstance(design, Lattice) or design.clip or not _can_scan(problem):
        return 0.0
    count = LatticeSpace(problem.study, design, problem.ground).usual_count
    return _seconds(problem, count, 91 / len(scan_angles(problem, count)))


def _seconds(problem: Problem, count: int, step: float) -> float:
    """Mirror images halve the plain rows' tables. Staggered rows have that or half the bearings."""
    return 1.5 * 91 / step * table_seconds(problem, count, symmetric=True)


def _model(problem: Problem, scenarios: Sequence[Scenario]) -> TurningModel:
    return TurningModel(problem.study, scenarios, like=problem.appraiser.energy)


def _roses(scenarios: Sequence[Scenario]) -> list[Rose]:
    """Each scenario's, or none unless all are given by sector."""
    roses = [getattr(scenario.climate, "rose", None) for scenario in scenarios]
    sectored = [rose for rose in roses if isinstance(rose, Rose) and rose.sectors > 1]
    return sectored if len(sectored) == len(roses) else []


def _spread(scenarios: Sequence[Scenario], spread: Literal["smooth", "uniform"]) -> list[Scenario]:
    return [
        replace(one, climate=replace(cast(Any, one.climate), rose=replace(rose, spread=spread)))
        for one, rose in zip(scenarios, _roses(scenarios), strict=True)
    ]


def direction_gain(problem: Problem, layout: Layout) -> float | None:
    """The share of a lattice's energy that goes when wakes are evaluated every half degree."""
    appraiser = problem.appraiser
    if (
        not (can_turn(appraiser.energy) and takes_every_direction(appraiser.scenarios))
        or problem.study.wind.resolution.direction <= 0.5
    ):
        return None
    own, fine = (
        float(model.energy([layout]).net[0] @ appraiser.probabilities)
        for model in (appraiser.energy, _model(problem, appraiser.scenarios))
    )
    return 1 - fine / own if own > 0 else None


def wake_map(problem: Problem, layout: Layout) -> WakeMap | None:
    appraiser = problem.appraiser
    model, flow = appraiser.energy, appraiser.energy.flow
    # On a resource grid each turbine has its own probabilities of the speeds.
    if model.grid or not takes_every_direction(appraiser.scenarios) or len(flow.speeds) < 2:
        return None
    power, energy = np.zeros((2, *flow.weights.shape[1:]))
    for case, (*_, rows) in enumerate(model.cases):
        table, likelihoods = model.loss_table(layout, case).sum(0), appraiser.probabilities[rows]
        power += table * likelihoods.sum()
        energy += table * np.einsum("s,sdv->dv", likelihoods, flow.weights[rows]) * model.mwh_per_kw
    if not energy.any():
        return None
    # Finer directions are joined, to keep results.json small.
    starts = np.arange(0, len(flow.directions), -(-len(flow.directions) // 360))
    sizes = np.diff(starts, append=len(flow.directions))
    return WakeMap(
        directions=tuple((np.add.reduceat(flow.directions, starts) / sizes).tolist()),
        speeds=tuple(flow.speeds.tolist()),
        loss_kw=_matrix((np.add.reduceat(power, starts) / sizes[:, None]).round(1)),
        loss_mwh=_matrix(np.add.reduceat(energy, starts).round(5)),
    )


def _matrix(values: Floats) -> Matrix:
    return tuple(map(tuple, values.tolist()))


def spread_curves(problem: Problem) -> tuple[SpreadCurve, ...]:
    """The expected rose, and the Weibull parameters where one climate has them by sector."""
    scenarios = problem.appraiser.scenarios
    roses, climate = _roses(scenarios), scenarios[0].climate
    if not roses:
        return ()
    weighed = zip(roses, problem.appraiser.probabilities, strict=True)
    parts = {"frequency": [(r, r.frequency * p * r.sectors / 360) for r, p in weighed]}
    if len(scenarios) == 1 and isinstance(climate, WeibullClimate):
        own = {"scale": climate.scale, "shape": climate.shape}
        parts |= {name: [(roses[0], values)] for name, values in own.items() if np.ptp(values)}

    def curve(name: str, spread: Literal["smooth", "uniform"]) -> tuple[float, ...]:
        each = [spread_over(v, np.arange(360.0) - r.offset, 0.01, spread) for r, v in parts[name]]
        return tuple(np.sum(each, axis=0).round(8).tolist())

    return tuple(
        SpreadCurve(
            quantity=cast(Any, name), stepped=curve(name, "uniform"), smooth=curve(name, "smooth")
        )
        for name in parts
    )
