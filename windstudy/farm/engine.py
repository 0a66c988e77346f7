"""Wake losses of a layout, for every direction and speed of a grid."""

import importlib
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numpy.typing import ArrayLike

from windstudy import compiled
from windstudy.arrays import Floats, Ints
from windstudy.farm.curves import Curve
from windstudy.farm.simd import SIMD_SOURCE
from windstudy.farm.simd.lanes import WIDTH
from windstudy.farm.wakes.flow import Farm, Grid, fill_loss_table
from windstudy.farm.wakes.lookup import curve_tables
from windstudy.farm.wakes.model import Physics, Settings
from windstudy.farm.wakes.pairs import ABREAST
from windstudy.farm.wakes.probe import fill_deficits
from windstudy.spec.site import Site
from windstudy.spec.wake import Wake

# Turbines² × directions × blocks of speeds that are worth a thread: about two milliseconds.
WORK_PER_THREAD = 5_000_000

_KERNEL_SOURCES = (SIMD_SOURCE, Path(__file__).with_name("wakes"), Path(compiled.__file__))
_threads: int = numba.config.NUMBA_NUM_THREADS  # type: ignore[attr-defined, unused-ignore]


def set_threads(count: int) -> None:
    """The most threads that one large evaluation in this process may use. Results do not change.

    The default is NUMBA_NUM_THREADS, else the number of cores.
    """
    global _threads
    _threads = max(1, count)


class WakeEngine:
    """A wake model, the turbine types and a grid of flow cases, ready for any number of layouts.

    Directions are in degrees, where the wind comes from. They and the speeds may be in any order.
    """

    def __init__(
        self,
        wake: Wake,
        site: Site,
        turbulence: float | None,
        diameters: Sequence[float],
        curves: Sequence[Curve],
        directions: Floats,
        speeds: Floats,
    ) -> None:
        self._name = wake.model
        self._diameters, self._curves = tuple(map(float, diameters)), tuple(curves)
        self._local_thrust = wake.thrust_at == "local"
        self._grid = _grid(np.asarray(directions, float), np.asarray(speeds, float))
        self._physics = physics = _physics(wake, site, turbulence)
        if physics:
            self._tables = curve_tables(diameters, curves, physics.fixed_thrust, physics.monotone)

    @property
    def adds_in_squares(self) -> bool:
        """Whether several wakes combine as the root of the sum of squares, or as a plain sum."""
        return self._physics is None or self._physics.adds_in_squares

    def loss_table(
        self,
        x: Floats,
        y: Floats,
        types: Ints,
        hub_heights: Floats,
        speed_factors: Floats,
        groups: Ints,
        group_count: int,
    ) -> Floats:
        """Unwaked minus waked kW, as [group, direction, speed], summed over each group's turbines.

        A turbine's free speed is the grid's speed times its own factor.
        """
        grid = self._grid
        table = np.zeros((group_count, len(grid.row), len(grid.speeds)))
        if self._physics is None or len(x) < 2 or not table.size:
            return table
        farm = Farm(
            _floats(x),
            _floats(y),
            _ints(types),
            _floats(hub_heights),
            _floats(speed_factors),
            _ints(groups),
        )
        solve = _compiled(fill_loss_table, self._name)
        setup = self._physics.model, self._tables, self._local_thrust
        work = len(x) ** 2 * len(grid.row) * -(-len(grid.speeds) // WIDTH)
        threads = min(_threads, work // WORK_PER_THREAD, len(grid.row))
        if threads < 2:
            solve(*setup, grid, farm, table)
            return table
        # Plain threads that end with the call leave nothing for a later worker process to inherit.
        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(lambda part: solve(*setup, part, farm, table), _shares(grid, threads)))
        return table

    def pair_deficits(
        self,
        along: ArrayLike,
        across: ArrayLike,
        source: tuple[int, float],
        target: tuple[int, float],
        speed: float,
    ) -> Floats:
        """The share of the speed that one unwaked turbine takes from another, `along` m downwind.

        Each turbine is a type and a hub height. Both have the free speed `speed`.
        """
        along, across = np.broadcast_arrays(np.asarray(along, float), np.asarray(across, float))
        deficits = np.zeros(along.shape)
        if self._physics is None:
            return deficits
        downwind = along > ABREAST
        count = int(downwind.sum())
        points = [np.resize(axis[downwind], count + -count % WIDTH) for axis in (along, across)]
        thrust = min(float(self._curves[source[0]].thrust(speed)), 1.0)
        upwind = self._diameters[source[0]], float(source[1]), thrust
        waked = self._diameters[target[0]], float(target[1])
        values = np.empty_like(points[0])
        _compiled(fill_deficits, self._name)(self._physics.model, *points, upwind, waked, values)
        deficits[downwind] = values[:count]
        return deficits


@cache
def _compiled(function: Callable[..., Any], model: str) -> Callable[..., Any]:
    """A kernel of its own for each model, so that a study compiles only what it uses."""
    return compiled.kernel(depends_on=_KERNEL_SOURCES, variant=model)(function)


def _physics(wake: Wake, site: Site, turbulence: float | None) -> Physics | None:
    expansion = wake.expansion_at(site)
    settings = Settings(
        expansion=0.0 if isinstance(expansion, str | None) else float(expansion),
        roughness=float(site.roughness or 0) if expansion == "roughness" else 0.0,
        squared_overlap=wake.partial == "squared",
        turbulence=float(turbulence or 0),
    )
    module = importlib.import_module(f"windstudy.farm.wakes.{wake.model}")
    physics: Physics | None = module.build(settings)
    return physics


def _grid(directions: Floats, speeds: Floats) -> Grid:
    row, column = _ints(np.argsort(directions % 360)), _ints(np.argsort(speeds))
    angles = np.radians(directions[row] % 360)
    return Grid(np.column_stack([-np.sin(angles), -np.cos(angles)]), row, speeds[column], column)


def _shares(grid: Grid, count: int) -> list[Grid]:
    """Runs of neighbouring directions. Each fills its own rows of the table."""
    runs = zip(np.array_split(grid.towards, count), np.array_split(grid.row, count), strict=True)
    return [grid._replace(towards=towards, row=row) for towards, row in runs]


# Copies, because a strided or read-only array would be another signature to compile.
def _floats(values: ArrayLike) -> Floats:
    return np.array(values, np.float64)


def _ints(values: ArrayLike) -> Ints:
    return np.array(values, np.int64)
