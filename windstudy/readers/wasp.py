"""WAsP's wind resources: .wrg and .rsf files, folders of .grd files, and generalised climates."""

import math
import re
from contextlib import suppress
from pathlib import Path

import numpy as np

from windstudy.arrays import Bools, Floats, Singles
from windstudy.readers.rasters import Raster, read_raster
from windstudy.readers.text import quoted, read_text, refusal, suffix
from windstudy.readers.wind_fields import FREQUENCY, SHAPE, GridLayer, PointLayer, tidy

Layers = list[GridLayer] | list[PointLayer]

MOST_BYTES = 1_000_000_000
MOST_NODES = 4_000_000
_CUT_SHORT = "copy or export the file again; it seems to have been cut short"
_MOST_SECTORS = 72
_MOST_HEIGHTS = 72  # of one place in an .rsf; any further ones are passed over
_HEAD = 72  # characters of a line before its sectors
_FIELDS = ((0, 4), (4, 8), (8, 13))  # of a sector's f, A and k within its 13 characters
_UNITS = np.array([[1], [0.1], [0.01]], np.float32)  # A is in tenths, and k in hundredths
_BATCH = 20_000  # lines
_LEAST_GRID_POINTS, _WIDEST_GRID_STEP = 100, 200  # of an .rsf that is a grid without its header
WATER_ROUGHNESS = 0.0002  # m; a generalised climate writes it as 0
_GRD_PARTS = ("sector frequency", "weibull a", "weibull k")


def is_resource(path: Path) -> bool:
    with suppress(OSError, ValueError):
        return suffix(path) in (".wrg", ".rsf") or path.is_dir()
    return False


def read_resource(path: Path) -> tuple[Layers, list[str]]:
    """A layer for each height in a .wrg, an .rsf or a folder of .grd files, and any warnings."""
    if path.is_dir():
        return _read_grd_set(path), []
    lines = read_text(path, MOST_BYTES).split("\n")
    numbers = [at + 1 for at, line in enumerate(lines) if line.lstrip()[:1] not in ("", "#")]
    header = None
    for place, at in enumerate(numbers[:4]):  # a title may come first
        if _sector_count(lines[at - 1].rstrip()):
            break
        if len(values := _numbers(lines[at - 1])) == 5:
            header, numbers = values, numbers[place + 1 :]
            break
    if not numbers:
        raise refusal(path, "there are no points in the file", _CUT_SHORT)
    places, climates = _points(path, lines, numbers)
    del lines
    filled = climates[:, SHAPE, 0] > 0
    if not filled.any():
        raise refusal(path, "every point is blank", "export it again with its sectors' A and k")
    header = header or _implied_header(places)
    if header and min(header[:2]) > 1:
        return _grids(path, header, places, climates, np.array(numbers))
    if header and len(places) < header[0] * header[1]:
        raise refusal(path, _too_few(header, len(places)), _CUT_SHORT)
    return _point_layers(places[filled], climates[filled]), []


def _numbers(line: str) -> list[float]:
    """All of a line's numbers, or none if it holds anything else."""
    words = [word.strip(",") for word in re.split(r'[\s;"]+', line[:20_000]) if word.strip(",")]
    words = words[0].split(",") if len(words) == 1 else words
    with suppress(ValueError):
        values = [float(word.replace(",", ".")) for word in words if word]
        return values if all(map(math.isfinite, values)) else []
    return []


def _sector_count(line: str) -> int | None:
    return next((n for n in range(_MOST_SECTORS, 0, -1) if _one_point(line, n)), None)


def _points(path: Path, lines: list[str], numbers: list[int]) -> tuple[Floats, Singles]:
    """Rows of x, y, ground and height, and climates by [point, part, sector]."""
    sectors = _sector_count(lines[numbers[0] - 1].rstrip())
    if sectors is None:
        message = "this line is not a point with a frequency, A and k for each of its sectors"
        fix = "export the file again as a WAsP .wrg or .rsf; it may have been cut short"
        raise refusal(path, message, fix, numbers[0])
    places, climates = np.empty((len(numbers), 4)), np.empty((len(numbers), 3, sectors), np.float32)
    for start in range(0, len(numbers), _BATCH):
        batch = [lines[at - 1].rstrip() for at in numbers[start : start + _BATCH]]
        rows = slice(start, start + len(batch))
        for odd in np.flatnonzero(~_regular_points(batch, places[rows], climates[rows])).tolist():
            if not (values := _one_point(batch[odd], sectors)):
                last = start + odd == len(numbers) - 1
                message = f"this line does not hold a whole point with {sectors} sectors"
                fix = _CUT_SHORT if last else "correct it, or export the file again"
                raise refusal(path, message, fix, numbers[start + odd])
            places[start + odd], climates[start + odd] = (
                values[:4],
                np.reshape(values[4:], (-1, 3)).T,
            )
        if rows.stop == len(numbers) and 0 < climates[-1, SHAPE, -1] < 50:  # k has lost a digit
            raise refusal(path, "the last number is not whole", _CUT_SHORT, numbers[-1])
        climates[rows] = tidy(climates[rows] * _UNITS)
    wrong = ~np.isfinite(places).all(axis=1) | ~((places[:, 3] > 0) & (places[:, 3] <= 1000))
    if (wrong := wrong & (climates[:, SHAPE, 0] > 0)).any():
        at = int(wrong.argmax())
        message = f"this point is at a height of {places[at, 3]:g} m above the ground"
        raise refusal(path, message, "correct its fifth field", numbers[at])
    return places, climates


def _regular_points(lines: list[str], places: Floats, climates: Singles) -> Bools:
    """Fill in the lines that keep to the format's columns, and say which they are."""
    width = 13 * climates.shape[-1]
    count = f"{climates.shape[-1]:3d}"
    heads = [
        _place(line, len(line) - width) if line[-width - 3 : -width] == count else None
        for line in lines
    ]
    places[:] = [head or (0, 0, 0, 0) for head in heads]
    tails = "".join([line[-width:].rjust(width) for line in lines]).encode("ascii", "replace")
    characters = np.frombuffer(tails, np.uint8).reshape(len(lines), -1, 13).transpose(2, 0, 1)
    digits = np.ascontiguousarray(characters) - np.uint8(ord("0"))
    is_digit = digits < 10
    sound = (is_digit | (digits == 256 + ord(" ") - ord("0"))).all(axis=0)
    digits *= is_digit
    for part, (first, end) in enumerate(_FIELDS):
        sound &= is_digit[end - 1] & (is_digit[first : end - 1] <= is_digit[first + 1 : end]).all(0)
        climates[:, part] = sum(
            digits[at] * np.float32(10 ** (end - 1 - at)) for at in range(first, end)
        )
    return np.asarray(sound.all(axis=1) & [head is not None for head in heads])


def _place(line: str, head: int) -> tuple[float, float, float, float] | None:
    """x, y, ground and height. Where a line runs long, it is the height or A that has grown."""
    if _HEAD <= head <= _HEAD + 2:
        try:
            height = line[38 : head - 29].split()[0]
            return float(line[10:20]), float(line[20:30]), float(line[30:38]), float(height)
        except (ValueError, IndexError):
            pass
    return None


def _one_point(line: str, sectors: int) -> list[float]:
    """x, y, ground, height and then each sector's f, A and k: by column, or else by separator."""
    for head in (_HEAD, _HEAD + 1, _HEAD + 2):
        end = head + 13 * sectors
        if line[head - 3 : head] == f"{sectors:3d}" and line[end - 1 : end].isdigit():
            starts = range(head, end, 13)
            with suppress(ValueError):
                values = [float(line[at + a : at + b]) for at in starts for a, b in _FIELDS]
                if (place := _place(line, head)) and not line[end : end + 1].strip():
                    return [*place, *values]
    words = re.split(r"[\s;]+" if len(line.split()) > 8 or ";" in line else ",", line.strip(" ,;"))
    values = _numbers(" ".join(words[-8 - 3 * sectors :]))
    if len(values) != 8 + 3 * sectors or values[7] != sectors or len(words) > len(values) + 8:
        return []
    return values[:4] + values[8:]


def _implied_header(places: Floats) -> list[float] | None:
    """The header of an .rsf that is a whole grid: its points are too close and even for a farm."""
    x, y = np.unique(places[:, 0]), np.unique(places[:, 1])
    steps = np.concatenate([np.diff(x), np.diff(y)])
    whole = min(len(x), len(y)) > 1 and _LEAST_GRID_POINTS <= len(x) * len(y) == len(places)
    if whole and np.ptp(places[:, 3]) == 0 and np.ptp(steps) <= 1 and steps[0] <= _WIDEST_GRID_STEP:
        return [len(x), len(y), x[0], y[0], np.ptp(x) / (len(x) - 1)]
    return None


def _too_few(header: list[float], count: int) -> str:
    return f"the first line promises {header[0]:g} by {header[1]:g} points, and there are {count:,}"


def _grids(
    path: Path, header: list[float], places: Floats, climates: Singles, numbers: np.ndarray
) -> tuple[list[GridLayer], list[str]]:
    """Each point goes where its own x and y put it, as writers differ in their order."""
    counts, corner, step = np.array(header[:2]), np.array(header[2:4]), header[4]
    if step < 0.5 and np.abs(corner).max() <= 360:
        message = "the grid is in degrees of longitude and latitude"
        raise refusal(path, message, "export it in the site's own system in metres, such as UTM", 1)
    if (counts % 1).any() or step <= 0 or counts.prod() > MOST_NODES:
        message = f"the first line does not describe a grid of up to {MOST_NODES:,} nodes"
        raise refusal(path, message, "it should give nx, ny, xmin, ymin and the step", 1)
    first = places[:, :2].min(axis=0)
    # Some writers give the corner of the first cell, and not its middle.
    corner = np.where(np.abs((first - corner) / step - 0.5) < 0.1, first, corner)
    exact = (places[:, :2] - corner) / step
    nodes = np.rint(exact)
    astray = ((np.abs(exact - nodes) > 0.25) | (nodes < 0) | (nodes >= counts)).any(axis=1)
    if astray.any():
        at = int(astray.argmax())
        message = "this point is not a node of the grid that the first line describes"
        raise refusal(path, message, "correct one or the other", int(numbers[at]))
    columns, rows = counts.astype(int).tolist()
    x, y = corner[0] + step * np.arange(columns), corner[1] + step * np.arange(rows)
    flat = (nodes[:, 1] * columns + nodes[:, 0]).astype(np.int64)
    filled = climates[:, SHAPE, 0] > 0
    heights = np.unique(places[filled, 3]).tolist()
    if len(heights) * columns * rows > max(4 * len(places), MOST_NODES):
        raise refusal(path, f"its points are at {len(heights)} heights", "export one at a time")
    layers, warnings = [], []
    for height in heights:
        own = slice(None) if len(heights) == 1 else places[:, 3] == height
        seen = np.bincount(flat[own], minlength=columns * rows)
        if seen.max() > 1:
            again = numbers[own][flat[own] == seen.argmax()][1]
            raise refusal(path, "this point has come before", "keep one of the two", int(again))
        if missing := int((seen == 0).sum()):
            # A mask leaves gaps all round. A cut leaves whole rows, and part of one more.
            sides = np.ptp(nodes[own], axis=0) + 1
            if sides.prod() - seen.sum() <= sides.max():
                raise refusal(path, _too_few(header, int(seen.sum())), _CUT_SHORT, int(numbers[-1]))
            warnings.append(
                f"{path.name} leaves out {missing:,} of its {columns * rows:,} nodes. They count "
                "as blank; if the grid was not masked, the file is incomplete."
            )
        values = np.zeros((rows * columns, *climates.shape[1:]), np.float32)
        ground = np.full(rows * columns, np.nan)
        values[flat[own]], ground[flat[own]] = climates[own], places[own, 2]
        ground[(values[:, SHAPE, 0] == 0) | (ground < -500)] = np.nan
        levels = Raster(x, y, ground.reshape(rows, columns))
        layers.append(GridLayer(x, y, height, values.reshape(rows, columns, 3, -1), levels))
    return layers, warnings


def _point_layers(places: Floats, climates: Singles) -> list[PointLayer]:
    """A place that comes at several heights is in as many layers."""
    layers = []
    while len(places):
        _, firsts = np.unique(places[:, 0] + 1j * places[:, 1], return_index=True)
        firsts.sort()
        layers.append(PointLayer(places[firsts, :2], places[firsts, 3], climates[firsts]))
        places, climates = np.delete(places, firsts, axis=0), np.delete(climates, firsts, axis=0)
    return layers[:_MOST_HEIGHTS]


def _read_grd_set(folder: Path) -> list[GridLayer]:
    """WAsP names each file like `Site  Sector 1  Height 30m  Weibull-A.grd`."""
    files: dict[tuple[float, int, str], Path] = {}
    ground = None
    for path in sorted(path for path in folder.iterdir() if suffix(path) == ".grd"):
        name = re.sub(r"[\s_-]+", " ", path.name.lower().partition(".grd")[0])
        sector = re.search(r"sector ?(\d+)", name)
        height = re.search(r"height ?(\d+(?:[.,]\d+)?)", name)
        part = next((part for part in _GRD_PARTS if name.endswith(part)), None)
        if name.startswith("."):
            continue
        if name.endswith("elevation"):
            ground = ground or read_raster(path)
        elif sector and height and part:
            key = float(height[1].replace(",", ".")), int(sector[1]), part
            if files.setdefault(key, path) != path:
                message = f"{quoted(files[key].name, 90)} is for the same sector and height"
                raise refusal(path, message, "keep one resource grid in each folder")
    if not files:
        message = "this folder holds no WAsP resource grid"
        fix = "export each sector's Weibull-A, Weibull-k and frequency, and keep WAsP's file names"
        raise refusal(folder, message, fix)
    sectors = max(sector for _, sector, _ in files)
    heights = sorted({height for height, _, _ in files})
    return [_grd_layer(folder, files, height, sectors, ground) for height in heights]


def _grd_layer(
    folder: Path,
    files: dict[tuple[float, int, str], Path],
    height: float,
    sectors: int,
    ground: Raster | None,
) -> GridLayer:
    grids: list[Raster] = []
    for part, sector in ((part, at + 1) for part in _GRD_PARTS for at in range(sectors)):
        if (path := files.get((height, sector, part))) is None:
            message = f"there is no file of '{part}' for sector {sector} at {height:g} m"
            raise refusal(folder, message, "export it from WAsP into this folder")
        grids.append(read_raster(path))
        if not all(np.array_equal(getattr(grids[0], a), getattr(grids[-1], a)) for a in "xy"):
            message = "its nodes are not those of the folder's other grids"
            raise refusal(path, message, "export them all from one resource grid")
    first = grids[0]
    values = np.stack([grid.values.astype(np.float32) for grid in grids], axis=-1)
    values = values.reshape(*first.values.shape, 3, sectors)
    totals = values[:, :, FREQUENCY].sum(axis=-1)
    total = float(np.median(totals[totals > 0])) if (totals > 0).any() else 0.0
    if min(abs(total - 1), abs(total / 100 - 1)) > 0.015:
        message = f"the frequencies of its {sectors} sectors at {height:g} m sum to {total:.3g}"
        raise refusal(folder, message, "export every sector from WAsP into this folder")
    return GridLayer(first.x, first.y, height, tidy(values), ground)


def read_generalised(path: Path, roughness: float) -> tuple[list[PointLayer], list[str]]:
    """A .lib file's climate at each of its heights, linear in ln z₀ between its roughnesses.

    A title; the counts of roughnesses, heights and sectors; the roughnesses; the heights; and for
    each roughness the frequencies, then A and k for each height.
    """
    values: list[float] = []
    for at, line in enumerate(read_text(path).strip().split("\n", 10_000)[1:], start=2):
        if not (own := _numbers(line)) and line.strip(" \t,;") and values:
            raise refusal(path, f"{quoted(line.strip())} is not a row of numbers", "correct it", at)
        values += own
    if len(values) < 3 or not all(n % 1 == 0 and 1 <= n <= _MOST_SECTORS for n in values[:3]):
        message = "this line should count the roughness classes, the heights and the sectors"
        raise refusal(path, message, "download or export the .lib file again", 2)
    classes, levels, sectors = map(int, values[:3])
    start, size = 3 + classes + levels, classes * (1 + 2 * levels) * sectors
    if len(values) != start + size:
        message = f"its counts promise {start + size:,} numbers, and there are {len(values):,}"
        raise refusal(path, message, _CUT_SHORT if len(values) < start + size else "correct them")
    lengths, heights = (
        np.maximum(values[3 : 3 + classes], WATER_ROUGHNESS),
        np.array(values[3 + classes : start]),
    )
    table = np.reshape(values[start:], (classes, -1, sectors))
    if min((np.diff(axis, prepend=0) > 0).all() for axis in (lengths, heights)) == 0:
        raise refusal(path, "its roughnesses and heights do not both rise", "correct them", 3)
    if table.min() < 0 or not table.any(axis=2).all():
        raise refusal(path, "some of its rows are blank or negative", "download or export it again")
    shares = [np.interp(math.log(roughness), np.log(lengths), one) for one in np.eye(classes)]
    frequency, *rows = np.tensordot(shares, table, 1)
    layers = [
        PointLayer(np.zeros((1, 2)), np.array([height]), tidy(np.array([[frequency, a, k]], "f")))
        for height, a, k in zip(heights, rows[::2], rows[1::2], strict=True)
    ]
    warnings = [
        f"{path.name} is a generalised climate. It holds for flat ground of one roughness, here "
        f"{roughness:g} m, and knows nothing of the site's hills, coast or shelter."
    ]
    if not lengths[0] / 2 <= roughness <= lengths[-1]:
        warnings.append(
            f"{path.name} has roughnesses from {lengths[0]:g} to {lengths[-1]:g} m. The nearest "
            f"stands in for the site's {roughness:g} m."
        )
    return layers, warnings
