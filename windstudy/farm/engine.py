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
from windstudy.farm.remembering import remembered
from windstudy.farm.simd import SIMD_SOURCE
from windstudy.farm.simd.lanes import WIDTH
from windstudy.farm.wakes import Physics, Settings
from windstudy.farm.wakes.flow import Farm, Grid, fill_loss_table, fill_single_wake
from windstudy.farm.wakes.lookup import curve_tables
from windstudy.farm.wakes.pairs import ABREAST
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
    A table has a row for each direction, unless `rows` names the row that each is added to.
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
        rows: Ints | None = None,
    ) -> None:
        self._name = wake.model
        self._diameters, self._curves = tuple(map(float, diameters)), tuple(curves)
        self._local_thrust = wake.thrust_at == "local"
        self._grid = _grid(np.asarray(directions, float), np.asarray(speeds, float), rows)
        self._rows = int(self._grid.row.max(initial=-1)) + 1
        self._physics = physics = _physics(wake, site, turbulence)
        if physics:
            self._tables = curve_tables(diameters, curves, physics.fixed_thrust, physics.monotone)

    @property
    def adds_in_squares(self) -> bool:
        """Whether several wakes combine as the root of the sum of squares, or as a plain sum."""
        return self._physics is None or self._physics.adds_in_squares

    @property
    def adds_turbulence(self) -> bool:
        return self._physics is not None and hasattr(self._physics.model, "added_turbulence")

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
        """Unwaked minus waked kW, as [group, row, speed], summed over each group's turbines.

        A turbine's free speed is the grid's speed times its own factor. `speed_factors` are by
        [turbine], or by [turbine, direction] where the wind varies across the site.
        """
        grid = self._grid
        table = np.zeros((group_count, self._rows, len(grid.column)))
        if self._physics is None or len(x) < 2 or not table.size:
            return table
        factors = _floats(speed_factors).reshape(len(speed_factors), -1)
        farm = Farm(
            _floats(x), _floats(y), _ints(types), _floats(hub_heights), factors, _ints(groups)
        )
        if len(set(map(len, farm))) > 1 or factors.shape[1] not in (1, len(grid.row)):
            raise ValueError("the turbines' arrays differ in length")
        solve = _compiled(fill_loss_table, self._name)
        setup = self._physics.model, self._tables, self._local_thrust
        work = len(x) ** 2 * len(grid.row) * -(-len(grid.column) // WIDTH)
        threads = min(_threads, work // WORK_PER_THREAD, self._rows)

        def filled() -> Floats:
            if threads < 2:
                solve(*setup, grid, farm, table)
                return table
            # Plain threads that end with the call leave nothing for a later worker to inherit.
            with ThreadPoolExecutor(threads) as pool:
                list(
                    pool.map(lambda part: solve(*setup, part, farm, table), _shares(grid, threads))
                )
            return table

        if work < WORK_PER_THREAD:
            return filled()
        return remembered((self._name, setup, grid, farm, table.shape), filled)

    def single_wake(
        self,
        along: ArrayLike,
        across: ArrayLike,
        source: tuple[int, float],
        target: tuple[int, float],
        speed: float,
        added_turbulence: float = 0.0,
    ) -> Floats:
        """The share of the speed that one turbine takes from another, `along` m downwind, and then
        the turbulence intensity that it adds there, as [2, ...].

        Each turbine is a type and a hub height. Both have the free speed `speed`, and the source
        stands in `added_turbulence` from other wakes.
        """
        along, across = np.broadcast_arrays(np.asarray(along, float), np.asarray(across, float))
        wake = np.zeros((2, *along.shape))
        if self._physics is None:
            return wake
        downwind = along > ABREAST
        count = int(downwind.sum())
        points = [np.resize(axis[downwind], count + -count % WIDTH) for axis in (along, across)]
        state = min(float(self._curves[source[0]].thrust(speed)), 1.0), float(added_turbulence)
        sizes = tuple(
            v for kind, hub in (source, target) for v in (self._diameters[kind], float(hub))
        )
        values = np.empty((2, len(points[0])))
        _compiled(fill_single_wake, self._name)(self._physics.model, *points, sizes, state, values)
        wake[:, downwind] = values[:, :count]
        return wake


@cache
def _compiled(function: Callable[..., Any], model: str) -> Callable[..., Any]:
    """A kernel of its own for each model, so that a study compiles only what it uses."""
    return compiled.kernel(depends_on=_KERNEL_SOURCES, variant=model)(function)


def _physics(wake: Wake, site: Site, turbulence: float | None) -> Physics | None:
    if wake.model == "none":
        return None
    expansion = wake.expansion_at(site)
    settings = Settings(
        expansion=0.0 if isinstance(expansion, str | None) else float(expansion),
        roughness=float(site.roughness or 0) if expansion == "roughness" else 0.0,
        squared_overlap=wake.partial == "squared",
        turbulence=float(turbulence or 0),
    )
    module = importlib.import_module(f"windstudy.farm.wakes.{wake.model}")
    physics: Physics = module.build(settings)
    return physics


def _grid(directions: Floats, speeds: Floats, rows: Ints | None) -> Grid:
    number, column = _ints(np.argsort(directions % 360)), _ints(np.argsort(speeds))
    angles = np.radians(directions[number] % 360)
    towards = np.column_stack([-np.sin(angles), -np.cos(angles)])
    padding = np.full(2 * WIDTH - len(speeds) % WIDTH, speeds.max(initial=0))
    row = number if rows is None else _ints(rows)[number]
    return Grid(towards, number, row, np.concatenate([speeds[column], padding]), column)


def _shares(grid: Grid, count: int) -> list[Grid]:
    """Sets of directions that each fill their own rows of the table."""
    owner = grid.row * count // (grid.row.max() + 1)
    return [
        grid._replace(towards=grid.towards[own], number=grid.number[own], row=grid.row[own])
        for own in owner == np.arange(count)[:, None]
    ]


# Copies, because a strided or read-only array would be another signature to compile.
def _floats(values: ArrayLike) -> Floats:
    return np.array(values, np.float64, order="C")


def _ints(values: ArrayLike) -> Ints:
    return np.array(values, np.int64)
