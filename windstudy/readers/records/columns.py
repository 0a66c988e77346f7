"""Which column holds what, going by the names that loggers and weather services use."""

import difflib
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import islice

import numpy as np

from windstudy.readers.headings import GLUED_UNIT, METRES_PER_SECOND, Heading, find, heading, squash
from windstudy.readers.records.settings import Settings, refuse
from windstudy.readers.records.times import ORDERS, read_stamps
from windstudy.readers.tables import Table
from windstudy.readers.text import quoted

_STAMP = re.compile(
    r"(valid|start|end|obs|observation|measurement|local|utc)?"
    r"(date(and)?time|timestamp|tmstamp|date|datum|time|zeit|zeitstempel|fecha|yyyymmdd(hh(mm)?)?)"
    r"(utc|gmt|local|lst|start|end|stamp)?\d*|datumzeit|datumuhrzeit|messdatum|valid|utc|ts|day"
)
_CLOCK = re.compile(
    r"(time|timeofday|hour|hr|hh|hhmm|hhmmss|zeit|uhrzeit|hora|heure)(utc|gmt|lst)?"
)
_PARTS = (
    ("year", "yyyy", "yy", "yr", "jahr"),
    ("month", "mo", "mon", "mm", "monat"),
    ("day", "dd", "dy", "tag"),
    ("hour", "hh", "hr", "stunde"),
    ("minute", "min", "mn", "mm"),
    ("second", "sec", "ss"),
)
SEA_LEVEL = "(mean)?sea.?level.?(pressure)?|pressure.?msl|m?slp|msl(pressure)?"
# A heading's words, without heights, channels and the like, run together. The likeliest first.
_NAMES = {
    "speed": (
        "(horizontal)?(wind)?(speed|spd|velocity|vel)|ws|wspd|wdsp|wsp|anem|anemometer"
        "|(wind)?geschwindigkeit|vitesse(duvent|vent)?|velocidad(delviento|viento)?|windsnelheid",
        "fg|fh|sknt",
        "ff|v|wind",
    ),
    "direction": (
        "(wind)?(from)?(direction|dir)(from)?|wd|wdir|wddir|vane|windvane|(wind)?richtung"
        "|direction(duvent|vent)|direcci.n(delviento|viento)?|windrichting",
        "ddvec|dd|drct|windfrom|(wind)?(bearing|azimuth)",
    ),
    "temperature": (
        "(air|ambient|drybulb)?temp(eratur[ea]?)?[cfk]?|atmp|airtc|lufttemperatur",
        "tg|ta|tair",
        "t|tmp",
    ),
    "pressure": (
        "(air|surface|station|barometric|atmospheric)?(pressure|press|pres)|baro?|bp|luftdruck",
        "pg|cbl",
        "p|ps|sp",
        SEA_LEVEL,
    ),
    "density": ("(air)?density|rho|rhoa|luftdichte",),
    "east": ("u|uwind|windu|eastwardwind",),
    "north": ("v|vwind|windv|northwardwind",),
}
_FILLER = re.compile(
    "avg|ave|average|mean|wvt|ch|at|in|agl|true|[nsew]{1,3}|[abcfhkm]|ms|mps|sec|ft|km|kmh|kph|mph"
    "|kts?|kn|knots?|deg[tcfk]?|degrees?|rad|celsius|fahrenheit|kelvin|[hk]?pa|mb|mbar|inhg|mmhg|kg"
    "|hub|height|hourly|daily|measured|per|hr|hour|miles"
)
_ONLY_UNIT = {"temperature": "c f k degc degf", "pressure": "hpa kpa mb"}  # of `Analog` channels
# Not the 0.1 of `0.1 m/s`, nor the 10 of `10 min`.
_HEIGHT = re.compile(r"(?<![\d.])(\d{1,3}(?:\.\d+)?)[ _]?[mM](?![a-z/]|_s\b|IN|/S)")
_BARE_HEIGHT = re.compile(r"(?:ws|wd|u|v)_?([1-9]\d{1,2})", re.IGNORECASE)


@dataclass
class Choice:
    """The columns of each quantity that was found, by position."""

    columns: dict[str, list[int]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def is_header(headings: Sequence[Heading], settings: Settings) -> bool:
    """Whether a row names a time and a speed, or any column that the study names."""
    if any(_named(headings, name) for names in settings.columns.values() for name in names):
        return True
    speeds = _candidates(headings, "speed") or _candidates(headings, "east")
    return bool(speeds and _usual_time(headings))


def time_columns(table: Table, settings: Settings) -> list[int]:
    if "time" in settings.columns:
        return _given(table, settings, "time")
    if found := _usual_time(table.headings):
        return found
    if not table.headings[0].text or _starts_with_times(table):  # pandas heads its index with ""
        return [0]
    raise refuse(
        f"{table.path.name} has no column that is plainly the time",
        f"name it with `columns: {{time: ...}}`; the columns are {table.listing()}",
        "columns",
        "time",
    )


def choose(table: Table, settings: Settings, taken: Sequence[int]) -> Choice:
    """The columns of the wind and the air. Those in `taken` hold the time."""
    headings = [Heading("") if i in taken else each for i, each in enumerate(table.headings)]
    choice = Choice({"speed": _speed_columns(table, headings, settings)})
    height = height_of(table.headings[choice.columns["speed"][0]]) or settings.height
    wanted = ["direction"] * (len(choice.columns["speed"]) == 1)
    for quantity in wanted + ["density", "temperature", "pressure"] * settings.with_density:
        if quantity in settings.columns:
            choice.columns[quantity] = _given(table, settings, quantity)
        elif found := _candidates(headings, quantity):
            nearest = _nearest(headings, found, height)
            if quantity == "direction" and len(nearest) > 1:
                raise _several(table, nearest, quantity)
            choice.columns[quantity] = nearest[:1]
            if len(found) > 1:
                text = headings[nearest[0]].text
                choice.notes.append(f"Of {len(found)} {quantity} columns, {text} is used.")
    _keep_one_way_to_density(choice.columns, settings)
    return choice


def height_of(column: Heading) -> float | None:
    """The height in metres that a heading states, as in `Spd80mN`."""
    found = _HEIGHT.search(column.text) or _BARE_HEIGHT.fullmatch(column.text)
    return (float(found[1]) or None) if found else None


def _speed_columns(table: Table, headings: Sequence[Heading], settings: Settings) -> list[int]:
    if "speed" in settings.columns:
        return _given(table, settings, "speed")
    found = _candidates(headings, "speed")
    east, north = (_candidates(headings, part) for part in ("east", "north"))
    if east and north and set(found) <= set(north):
        groups = [east, north]
    elif found:
        groups = [found]
    elif east and _candidates(headings, "direction"):  # beside a direction, U is the speed
        groups = [east]
    else:
        raise refuse(
            f"{table.path.name} has no column that is plainly the mean wind speed",
            f"name it with `columns: {{speed: ...}}`; the columns are {table.listing()}",
            "columns",
            "speed",
        )
    chosen = []
    for group in groups:
        level = [i for i in group if settings.height and height_of(headings[i]) == settings.height]
        if len(level or group) > 1:
            raise _several(table, level or group, "speed")
        chosen += level or group
    return chosen


def _keep_one_way_to_density(columns: dict[str, list[int]], settings: Settings) -> None:
    both = "temperature" in columns and "pressure" in columns
    asked = "temperature" in settings.columns or "pressure" in settings.columns
    if asked and not both and settings.with_density and "density" not in settings.columns:
        raise refuse(
            "air density needs both a temperature and a pressure, and only one was found",
            "name both under `columns`, or neither",
            "columns",
        )
    if both and "density" not in settings.columns and (asked or "density" not in columns):
        columns.pop("density", None)
    else:
        columns.pop("temperature", None)
        columns.pop("pressure", None)


def _several(table: Table, found: Sequence[int], quantity: str) -> Exception:
    texts = [table.headings[index].text for index in found]
    return refuse(
        f"{table.path.name} has several {quantity} columns: {', '.join(map(quoted, texts[:12]))}",
        f"choose one, as in `columns: {{{quantity}: {texts[0]}}}`",
        "columns",
        quantity,
    )


def _nearest(headings: Sequence[Heading], found: list[int], height: float | None) -> list[int]:
    if height is None:
        return found
    apart = {index: abs((height_of(headings[index]) or 1e6) - height) for index in found}
    return [index for index in found if apart[index] == min(apart.values())]


def _candidates(headings: Sequence[Heading], quantity: str) -> list[int]:
    cores = [_core(each) for each in headings]
    for names in _NAMES[quantity]:
        if found := [index for index, core in enumerate(cores) if re.fullmatch(names, core)]:
            return found
    units = _ONLY_UNIT.get(quantity, "").split()
    analog = (index for index, core in enumerate(cores) if core == "analog")
    return [index for index in analog if headings[index].text.split("_")[-1].lower() in units]


def _core(column: Heading) -> str:
    """`Ch2_Anem_85.00m_S_Avg_m/s` is `anem`, and `Spd80mNStd` is `spdnstd`."""
    text = re.sub(r"(?<=\d)m(?=[A-Z])|(?<=[a-z])(?=Avg|Mean)|(?<=Avg|ean)", " ", column.text[:200])
    text = re.sub(r"\d[ _-]?min(ute)?s?(?=[ _-]?(av|mean))", " ", text.lower())  # 10 min avg
    name, _, bracketed = GLUED_UNIT.sub(" ", text).replace("[", "(").partition("(")
    # Brackets may hold a unit, or a word that makes this another quantity.
    other = re.findall(r"\b(?:max|min|gust|std|stdev|sd)\b(?! *(?:av|mean))", bracketed)
    words = re.findall(r"[^\W\d_]+", name)
    core = "".join([word for word in words if word == "ws" or not _FILLER.fullmatch(word)] + other)
    if core == "wind" and column.unit == "deg":
        return "direction"
    return "wind" if not core and column.unit in METRES_PER_SECOND else core


def _starts_with_times(table: Table) -> bool:
    """Whether the first column holds whole stamps, whatever it is called."""
    cells = [cells[0].strip() for _, cells in islice(table.rows(), 2)]
    return len(set(cells)) == 2 and any(
        np.isfinite(read_stamps(cells).under(order)).all() for order in ORDERS
    )


def _usual_time(headings: Sequence[Heading]) -> list[int]:
    stamps = [index for index, each in enumerate(headings) if _STAMP.fullmatch(each.name)]
    clocks = [index for index, each in enumerate(headings) if _CLOCK.fullmatch(each.name)]
    parts: list[int] = []
    for names in _PARTS:
        found = [i for i, each in enumerate(headings) if each.name in names and i not in parts]
        if not found:
            break
        parts.append(found[0])
    stamps = [index for index in stamps if index not in parts or len(parts) < 3]
    if len(parts) > 3 or (len(parts) == 3 and not stamps):
        return parts
    dates = [index for index in stamps if index not in clocks]
    dates.sort(key=lambda index: headings[index].name == "day")
    whole = dates and re.search("time|stamp|zeit|hh", headings[dates[0]].name)
    if dates and clocks and not whole:
        return [dates[0], clocks[0]]
    return (dates or stamps)[:1]


def _named(headings: Sequence[Heading], name: str) -> list[int]:
    """The columns that a name in the study means: to the letter, or else loosely."""
    exact = [index for index, each in enumerate(headings) if each.text == name]
    loose = [index for index, each in enumerate(headings) if squash(each.text) == squash(name)]
    return exact or (loose if squash(name) else []) or find(headings, [heading(name).name or "?"])


def _given(table: Table, settings: Settings, quantity: str) -> list[int]:
    columns = []
    for name in settings.columns[quantity]:
        found = _named(table.headings, name)
        if len(found) > 1:
            message = f"{table.path.name} has {len(found)} columns named {quoted(name)}"
            raise refuse(message, "rename all but one in the file", "columns", quantity)
        if not found:
            near = difflib.get_close_matches(name, [each.text for each in table.headings], n=1)
            fix = f"did you mean {quoted(near[0])}? " if near else ""
            raise refuse(
                f"{table.path.name} has no column {quoted(name)}",
                f"{fix}Its columns are {table.listing()}",
                "columns",
                quantity,
            )
        columns += found
    return columns
