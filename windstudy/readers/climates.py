"""Wind climates: WAsP .tab files, and tables of Weibull sectors or of conditions."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from windstudy import limits
from windstudy.arrays import Floats
from windstudy.readers.headings import (
    COMPASS,
    METRES,
    METRES_PER_SECOND,
    Heading,
    find,
    squash,
    unit_of,
)
from windstudy.readers.numbers import is_number, lone_number, number
from windstudy.readers.tables import Column, Table, read_table
from windstudy.readers.text import quoted, read_text, refusal, some_of, suffix

_MOST_ROWS = 20_000
_MOST_BINS = 1000
_AS_RECORD = "a time series goes under `record`"
_DIRECTION = (
    *("sectorcentre", "sectorcenter", "centre", "center", "centreangle", "centerangle", "angle"),
    *("direction", "winddirection", "sectordirection", "dir", "wd", "bearing", "winddirections"),
)
_LIKE_DIRECTION = re.compile("dir|se[ck]tor|angle|azimut|cent(re|er)|mid|richtung|compass")
_ENDS = [
    re.compile(f"(sector|direction|dir)?({words})(direction|dir|angle|edge|bound)?")
    for words in ("from|start|lower|min", "to|end|upper|max")
]
_FREQUENCY = (
    *("frequency", "freq", "f", "sectorfrequency", "probability", "sectorprobability", "prob"),
    *("share", "occurrence", "weight", "p", "percent", "häufigkeit"),
    *("freqval", "freqtable", "weights", "frequencies", "hours", "count"),
)
_SPEED = ("speed", "windspeed", "ws", "windspeeds", "u", "v")
_HEIGHT = ("height", "hubheight", "measurementheight", "heightagl")
_DEGREES = {"deg": 1, "rad": 180 / np.pi}
_FORMS = ("weibull{}", "{}", "{}weibull", "{}parameter", "{}factor", "weibull{}parameter")
_SCALE = tuple(form.format(word) for word in ("a", "scale", "scalea", "c") for form in _FORMS)
_SHAPE = tuple(form.format(word) for word in ("k", "shape", "shapek") for form in _FORMS)


@dataclass(frozen=True)
class BinnedClimate:
    """How often the wind is in each of equal sectors and each bin of speed."""

    directions: Floats  # the sectors' centres, rising from within the first sector's width of 0
    edges: Floats  # of the bins in m/s, from 0
    probabilities: Floats  # [sector, bin], summing to 1
    height: float | None = None
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class SectorWeibull:
    """A Weibull distribution for each of equal sectors."""

    directions: Floats  # the sectors' centres, rising from within the first sector's width of 0
    frequency: Floats  # summing to 1 or 100 within 1 %
    scale: Floats
    shape: Floats
    height: float | None = None
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Conditions:
    """Pairs of a direction and a speed, each with its probability: FLORIS's and FOXES's rose."""

    directions: Floats
    speeds: Floats
    probabilities: Floats  # [direction, speed], summing to 1
    height: float | None = None
    notes: tuple[str, ...] = ()
    air_density: float | None = None  # the mean, where each row has one


def read_climate(
    path: Path, sheet: str | None = None, columns: Mapping[str, str] | None = None
) -> BinnedClimate | SectorWeibull | Conditions:
    if suffix(path) == ".tab":
        return _read_tab(path)
    table = read_table(path, _is_header, sheet=sheet, columns=columns)
    table = replace(table, headings=tuple(map(_without_height, table.headings)))
    if table.recognised and not _is_weibull(table.headings):
        return _conditions(table)
    return _sector_weibull(table)


def _read_tab(path: Path) -> BinnedClimate:
    """A title; position and height; sectors, speed factor and direction offset; each sector's
    percentage; then for each bin its upper edge and its per mille within each sector."""
    (_, place), (line, layout), *body = _tab_rows(path)
    if len(layout) not in (3, 4) or layout[0] not in range(1, limits.SECTORS + 1) or layout[1] <= 0:
        message = "this line should give the number of sectors, a speed factor and an offset"
        raise refusal(path, message, "write it like 12 1.0 0.0", line)
    if layout[3:] not in ([], [0]):
        message = f"this is a .tab file of type {layout[3]:g}, which holds no table of per mille"
        raise refusal(path, message, "export it as an ordinary .tab file", line)
    sectors = int(layout[0])
    for at, (line, values) in enumerate(body):
        if len(values) != sectors + (at > 0) or min(values) < 0:
            message = f"this line needs {sectors + (at > 0)} numbers, none of them negative"
            raise refusal(path, message, "export the file again; it may have been cut short", line)
    frequency = np.array(body[0][1])
    table = np.array([values for _, values in body[1:]])
    edges, within = np.append(0, table[:, 0]) * layout[1], table[:, 1:].T
    if edges[1] == 0 and not within[:, 0].any():
        edges, within = edges[1:], within[:, 1:]
    if len(edges) < 2 or (np.diff(edges) <= 0).any() or edges[-1] > 150:
        message = "the bins' upper edges do not rise from above 0 to at most 150 m/s"
        raise refusal(path, message, "correct the first column")
    if _are_counts(frequency, within.sum(axis=1)):
        notes: tuple[str, ...] = (
            "its bins hold counts, not per mille, and each sector is scaled to its own total",
        )
        # The line of sectors may be counts too.
        notes += () if frequency.sum() > 101 else _check_total(path, frequency, body[0][0])
    else:
        notes = _check_total(path, frequency, body[0][0])
        _check_per_mille(path, within.sum(axis=1), frequency > 0)
    directions = (layout[2] + np.arange(sectors) * 360 / sectors) % 360
    order = np.argsort(directions)
    totals = np.where(frequency > 0, within.sum(axis=1), 1)
    probabilities = within * (frequency / frequency.sum() / totals)[:, None]
    height = place[2] if place[2] > 0 else None
    return BinnedClimate(directions[order], edges, probabilities[order], height, notes)


def _tab_rows(path: Path) -> list[tuple[int, list[float]]]:
    """The lines below the title as numbers."""
    lines = read_text(path).split("\n", 3 * _MOST_BINS)
    rows: list[tuple[int, list[float]]] = []
    for line, text in enumerate(lines, start=1):
        # Commas are decimal marks where something else separates the numbers.
        cells = [cell.strip(",") for cell in re.split(r'[\s;"]+', text[:30_000]) if cell.strip(",")]
        if len(cells) == 1:
            cells = [cell for cell in cells[0].split(",") if cell]
        if len(cells) > limits.SECTORS + 1 or len(rows) > _MOST_BINS + 3:
            message = (
                f"the file is past the limit of {limits.SECTORS} sectors and {_MOST_BINS} bins"
            )
            raise refusal(path, message, "check that it is a WAsP .tab file", line)
        if not rows:  # the position may name its hemispheres
            cells = [cell.rstrip("°NSEW") for cell in cells if cell.strip("°NSEW")]
        values = [lone_number(cell) for cell in cells]
        if not cells or (not rows and (line == 1 or len(cells) != 3 or np.isnan(values).any())):
            continue
        if np.isnan(values).any():
            cell = next(cell for cell in cells if not is_number(cell))
            raise refusal(path, f"{quoted(cell)} is not a number", "correct it", line)
        rows.append((line, values))
    if len(rows) < 4:
        raise refusal(
            path,
            "this is no WAsP .tab file, with a title, a height, sectors and speed bins",
            "export it again; a tab-separated Weibull table should be named .txt or .tsv",
        )
    return rows


def _are_counts(frequency: Floats, totals: Floats) -> bool:
    """Whether the bins hold counts of rows, and not per mille, even mistyped or incomplete."""
    used = totals[frequency > 0]
    if not used.size or not used.all():
        return False
    near = [np.mean((used > 0.5 * whole) & (used <= 1.01 * whole)) for whole in (1000, 100, 1)]
    shares = frequency / frequency.sum()
    follows = np.abs(totals / totals.sum() - shares).max() < 0.006
    # Per mille would be the same in every sector, however often the wind comes from it.
    return bool((follows and np.ptp(shares) > 0.03) or (max(near) < 0.7 and used.max() > 1010))


def _check_per_mille(path: Path, totals: Floats, used: np.ndarray) -> None:
    # Short columns mean lost rows, and those are the strong winds.
    if not any((np.abs(totals[used] / whole - 1) <= 0.01).all() for whole in (1000, 100, 1)):
        worst = int(np.argmax(np.abs(totals - 1000) * used))
        message = f"the bins of sector {worst + 1} sum to {totals[worst]:.6g} per mille, not 1000"
        raise refusal(path, message, "export the file again; it may have been cut short")


def _check_total(path: Path, frequency: Floats, line: int | None = None) -> tuple[str, ...]:
    total = frequency.sum()
    miss = min(abs(total - 1), abs(total / 100 - 1))
    if miss > 0.01 + 1e-12 or frequency.min() < 0:
        message = (
            f"the sectors' frequencies sum to {total:.6g}, and the least is {frequency.min():g}"
        )
        raise refusal(
            path, message, "give every sector, from 0 and summing to 1 or 100 within 1 %", line
        )
    return (f"the sectors' frequencies sum to {total:.6g} and are rescaled",) if miss > 1e-6 else ()


def _without_height(each: Heading) -> Heading:
    """`A_100m` is `A`."""
    return replace(each, name=re.sub(r"(?<=\D)(at)?\d{2,3}m$", "", each.name))


def _is_header(headings: Sequence[Heading]) -> bool:
    headings = list(map(_without_height, headings))
    paired = all(find(headings, names) for names in (_FREQUENCY, _DIRECTION, _SPEED))
    return paired or _is_weibull(headings)


def _is_weibull(headings: Sequence[Heading]) -> bool:
    return all(find(headings, names) for names in (_FREQUENCY, _SCALE, _SHAPE))


def _conditions(table: Table) -> Conditions:
    """A row for each direction and speed. Rows that repeat a pair, as for turbulence, add up."""
    path = table.path
    table.refuse_past(10 * _MOST_ROWS, _AS_RECORD)
    found = [table.find(*names) or 0 for names in (_DIRECTION, _SPEED, _FREQUENCY)]
    direction, speed, share = table.columns(*found)
    frequency = share.numbers()
    total = frequency.sum()
    is_whole = any(abs(total / whole - 1) <= 0.01 for whole in (1, 100, 1000))
    # Lost rows leave shares short. Counts of hours are whole numbers, and `p` may be a pressure.
    counted = not (frequency % 1).any() and total > 1010 and len(share.heading.name) > 1
    if frequency.min() < 0 or not (is_whole or counted):
        message = f"the column {quoted(share.heading.text)} sums to {total:.6g}"
        raise refusal(path, message, f"give every row, with shares of 1 or 100; {_AS_RECORD}")
    numeric = all(map(is_number, direction.cells))
    bearings = direction.converted(_DEGREES) % 360 if numeric else _named_bearings(direction)
    (directions, row), (speeds, column) = (
        np.unique(each, return_inverse=True) for each in (bearings, _speeds(speed))
    )
    if len(directions) > 1 and len(directions) == len(frequency) and len(speeds) > 1:
        message = "there is one speed for each direction, and a mean speed does not give the energy"
        fix = "give each sector's Weibull `A` and `k`, or a row for each direction and speed"
        raise refusal(path, message, fix)
    if len(directions) > limits.SECTORS or len(speeds) > _MOST_BINS:
        message = f"there are over {limits.SECTORS} directions or {_MOST_BINS} speeds, the limit"
        raise refusal(path, message, f"bin them; {_AS_RECORD}")
    joint = np.zeros((len(directions), len(speeds)))
    np.add.at(joint, (row, column), frequency / total)
    exact = min(abs(total - 1), abs(total / 100 - 1)) <= 1e-6
    rescaled = () if exact else (f"the frequencies sum to {total:.6g} and are rescaled",)
    notes = rescaled + table.usage(*found, table.find(*_HEIGHT))
    density = None
    if (at := table.find("rho", "airdensity", "density")) is not None:
        density = float(table.columns(at)[0].numbers_or_nan() @ frequency / total)
    return Conditions(directions, speeds, joint, _stated_height(table, speed), notes, density)


def _speeds(column: Column) -> Floats:
    """A bin such as 4-5 stands at its middle."""
    ends = _ranges(column)
    speeds = column.numbers() if ends is None else ends.mean(axis=1)
    return speeds * (column.factor(METRES_PER_SECOND, "speeds?") or 1)


def _named_bearings(column: Column) -> Floats:
    lines = dict(zip(column.cells, column.lines, strict=True))
    distinct = replace(column, cells=list(lines), lines=list(lines.values()))
    centres = dict(zip(lines, _centres(distinct), strict=True))
    return np.array([centres[cell] for cell in column.cells])


def _sector_weibull(table: Table) -> SectorWeibull:
    path = table.path
    table.refuse_past(_MOST_ROWS, _AS_RECORD)
    first = [cell for cell in table.first_row if cell.strip()]
    if not table.headings and len(first) > 3 and not is_number(first[0]):
        message = "this seems to be a matrix of directions and speeds, which is not read"
        fix = "give a row for each `direction`, `speed` and `frequency`, or export a .tab file"
        raise refusal(path, message, fix, table.first_line)
    if not table.recognised:
        raise refusal(
            path,
            f"this is no sector Weibull table; its headings are: {table.listing()}",
            "head them `direction`, `frequency`, and `A` and `k` or `speed`, or name them with "
            f"`columns`; {_AS_RECORD}",
            table.header_line or None,
        )
    found = [at for names in (_FREQUENCY, _SCALE, _SHAPE) if (at := table.find(*names)) is not None]
    found += _direction_columns(table, found)
    share, scale, shape, *direction = table.columns(*found)
    frequency = share.numbers() / (10 if share.unit == "‰" else 1)
    count = len(frequency)
    _check_total(path, frequency)
    centres = _centres(*direction) if direction else np.arange(count) * 360 / count
    order = np.argsort(centres)
    if np.abs(centres[order] - centres.min() - np.arange(count) * 360 / count).max() > 0.51:
        message = f"the directions are not the centres of {count} equal sectors"
        raise refusal(path, message, "list every sector once, with a frequency of 0 if it is empty")
    return SectorWeibull(
        centres.min() + np.arange(count) * 360 / count,
        frequency[order],
        _where_used(scale.converted(METRES_PER_SECOND, "speeds?"), frequency)[order],
        _where_used(shape.numbers(), frequency)[order],
        _stated_height(table, scale),
        table.usage(*found, table.find(*_HEIGHT))
        + ("with no directions, the first row is the sector centred on north",) * (not direction),
    )


def _direction_columns(table: Table, taken: Sequence[int]) -> list[int]:
    """The column of sector centres, or the two of their edges.

    The search is loose, since without one the rows are taken to start at north.
    """
    if (named := table.find(*_DIRECTION)) is not None:
        return [named]
    others = {at: each for at, each in enumerate(table.headings) if at not in taken}
    ends = [at for end in _ENDS for at, each in others.items() if end.fullmatch(each.name)]
    if len(ends) == 2:
        return ends
    angles = [at for at, each in others.items() if each.unit == "deg"]
    alike = [at for at, each in others.items() if _LIKE_DIRECTION.search(each.name)]
    # Beside another such column, one headed `sector` only numbers the rows.
    told = [at for at in alike if not re.fullmatch("se[ck]tor(no|nr|number|id)?", others[at].name)]
    found = table.only(angles or told or alike[:1])
    return [] if found is None else [found]


def _centres(column: Column, upper: Column | None = None) -> Floats:
    """Sector centres from degrees, compass points, ranges such as 345-15, or a count."""
    if upper is not None:
        return _between(column.numbers(), upper.numbers())
    names, count = [squash(cell).upper() for cell in column.cells], len(column.cells)
    if set(names) <= set(COMPASS):
        # Twelve sectors go by the nearest of the sixteen names.
        sectors = 12 if count == 12 and not {"NE", "SE", "SW", "NW"} & set(names) else 16
        return np.round([COMPASS.index(name) * sectors / 16 for name in names]) * 360 / sectors
    if (ends := _ranges(column)) is not None:
        return _between(*ends.T)
    values = column.converted(_DEGREES)
    if values.min() in (0, 1) and np.array_equal(np.sort(values), values.min() + np.arange(count)):
        return (values - values.min()) * 360 / count if count != 360 else values % 360
    return values % 360


def _ranges(column: Column) -> Floats | None:
    """[row, lower|upper], if every cell is a range such as 345-15."""
    ranges = [re.fullmatch(r"(-?[\d.,]+)°?\s*(?:-|–|to)\s*([\d.,]+)°?", c) for c in column.cells]
    ends = np.array([[number(found[1]), number(found[2])] for found in ranges if found])
    return ends if len(ends) == len(ranges) and np.isfinite(ends).all() else None


def _between(lower: Floats, upper: Floats) -> Floats:
    return (lower + (upper - lower) % 360 / 2) % 360


def _where_used(values: Floats, frequency: Floats) -> Floats:
    """Programs write zeros for an empty sector's parameters; any sound value will do there."""
    return np.where((frequency == 0) & (values == 0), np.average(values, weights=frequency), values)


def _stated_height(table: Table, speed: Column) -> float | None:
    """In a column of its own, in the speeds' heading, or in a title."""
    if (at := table.find(*_HEIGHT)) is not None:
        [column] = table.columns(at)
        heights = set(column.converted(METRES).tolist())
        if len(heights) > 1:
            message = f"the rows are for several heights: {some_of(column.cells)}"
            raise refusal(table.path, message, "keep those of the height nearest the hubs")
        return heights.pop()
    value, unit = r"(?P<value>\d+(?:[.,]\d+)?) ?", r"(?P<unit>m|ft|feet)(?![a-z/])"
    label = r"^\W*(?:hub |measurement |mast )?height(?: a\.?g\.?l\.?| above ground)?\s*"
    titles = (
        rf"""{label}(?:[(\[]{unit}[)\]])?[\s:=,;"]+{value}[\s,;"]*$""",
        rf"""{label}[\s:=,;"]+{value}{unit}""",
        rf"(?:climate|weibull|rose|speeds?|distribution)[a-z ]* at {value}{unit}(?! a\.?s\.?l)",
    )
    searches = [(value + unit, speed.heading.text)]
    searches += [(title, line[:200]) for title in titles for line in table.preamble]
    found = next(filter(None, (re.search(*each, re.IGNORECASE) for each in searches)), None)
    return found and lone_number(found["value"]) * METRES[unit_of(found["unit"] or "m") or "m"]
