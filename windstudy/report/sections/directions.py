"""Mean power and wake loss by wind direction (paper B's Table VIII)."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from windstudy.report import naming
from windstudy.report.blocks import Block, Cell, Column, Figure, Row, Table
from windstudy.report.figures.style import brand, legend
from windstudy.report.units import FINE_PERCENT, KILOWATTS
from windstudy.results.energy import ByDirection
from windstudy.results.results import Results

_MOST_ROWS = 24


def energy_blocks(results: Results, index: int) -> Iterator[Block | None]:
    power = results.designs[index].by_direction
    if power is None or np.count_nonzero(power.gross_kw) < 2:
        return
    if not any(power.wake_loss_kw) and np.ptp(power.gross_kw) < 1e-9 * max(power.gross_kw):
        return
    if results.study.wind.record:  # degree by degree, a record is mostly noise
        power = _by_sector(power, 36)
    caption = f"Mean power by wind direction{naming.of_design(results, index)}"
    note = f"The parts of all {len(power.directions)} directions add up to the farm's mean power."
    yield Figure("direction-power", caption, partial(_draw, power=power), 2.2, note)
    yield table(results, [index], "power-by-direction", printed=False)


def table(results: Results, indexes: Sequence[int], key: str, printed: bool = True) -> Table | None:
    powers = {i: power for i in indexes if (power := results.designs[i].by_direction)}
    if printed:
        sectors = len(results.conditions.rose)
        sectors = sectors if 8 <= sectors <= _MOST_ROWS else 12
        powers = {i: _by_sector(power, sectors) for i, power in powers.items()}
    if not powers or not all(any(power.gross_kw) for power in powers.values()):
        return None
    directions = next(iter(powers.values())).directions
    windy = [d for d in range(len(directions)) if any(p.gross_kw[d] for p in powers.values())]
    columns, total = [Column("Wind from")], list[Cell](["All"])
    rows: list[list[Cell]] = [[naming.direction_name(directions[d], directions)] for d in windy]
    for index, power in powers.items():
        name = naming.design_name(results, index) if len(results.designs) > 1 else ""
        unit = KILOWATTS.finer(2 * (sum(power.gross_kw) < 100))
        columns += [
            Column("Available power", unit, name),
            Column("Mean power", unit, name),
            Column("Wake loss", FINE_PERCENT, name),
        ]
        gross, lost = (np.array(kw)[windy] for kw in (power.gross_kw, power.wake_loss_kw))
        for row, whole, part in zip(rows, gross, lost, strict=True):
            row += [whole, whole - part, part / whole if whole else None]
        total += [gross.sum(), gross.sum() - lost.sum(), lost.sum() / gross.sum()]
    return Table(
        key,
        "Expected mean power and wake loss by wind direction",
        columns,
        [*rows, Row(total, "total")],
        "Each line is that direction's part of the mean over all time. Available power is before "
        "wakes and mean power after them; both are before other losses.",
        printed,
    )


def _by_sector(power: ByDirection, sectors: int) -> ByDirection:
    """Many directions summed into sectors. One on an edge is shared between two."""
    if np.count_nonzero(power.gross_kw) <= max(_MOST_ROWS, sectors):
        return power
    places = np.array(power.directions) * sectors / 360 + 0.5
    sides = [np.floor(places + nudge).astype(int) % sectors for nudge in (-1e-9, 1e-9)]
    gross, lost = (
        np.mean([np.bincount(side, values, sectors) for side in sides], axis=0).tolist()
        for values in (power.gross_kw, power.wake_loss_kw)
    )
    centres = tuple(360 * sector / sectors for sector in range(sectors))
    return ByDirection(directions=centres, gross_kw=gross, wake_loss_kw=lost)


def _draw(ax: Axes, power: ByDirection) -> None:
    order = np.argsort(power.directions)
    directions, gross = np.array(power.directions)[order], np.array(power.gross_kw)[order]
    kept = gross - np.array(power.wake_loss_kw)[order]
    step = min(float(np.diff(directions).min()), 30)
    half = step * (0.4 if len(directions) <= 72 else 0.5)
    # One outline for all bars draws much faster than a shape for each.
    edges = (directions[:, None] + half * np.array([-1, -1, 1, 1])).ravel()
    low, high = (np.outer(kw, [0, 1, 1, 0]).ravel() for kw in (kept, gross))
    if half == step / 2 and np.allclose(np.diff(directions), step):
        touching = np.tile([False, True, True, False], len(directions))
        edges, low, high = edges[touching], low[touching], high[touching]
    if (high > low).any():
        ax.fill_between(edges, high, color="C0", linewidth=0, label="Lost to wakes")
    ax.fill_between(edges, low, color=brand(0.55), linewidth=0, label="Left after wakes")
    ax.set_ylim(bottom=0)
    ax.set_xticks(range(0, 360, 45), ("N", "NE", "E", "SE", "S", "SW", "W", "NW"))
    ax.set(xlim=(-1.3 * half, max(360 - step, directions[-1]) + 1.3 * half), xlabel="Wind from")
    ax.set_ylabel("Part of the mean (kW)")
    if (high > low).any():
        legend(ax)
