"""Which column holds what, going by the names that loggers and weather services use."""

import difflib
import json
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import islice

import numpy as np

from windstudy.readers.headings import (
    GLUED_UNIT,
    METRES,
    METRES_PER_SECOND,
    Heading,
    find,
    heading,
    squash,
)
from windstudy.readers.records.settings import Settings, read_unit, refuse
from windstudy.readers.records.times import ORDERS, read_stamps
from windstudy.readers.tables import Table
from windstudy.readers.text import quoted, some_of

_STAMP = re.compile(
    r"(valid|start|end|obs|observation|measurement|local|utc)?"
    r"(date(and)?time|time(and)?date|timestamp|tmstamp|date|datum|time|zeit|zeitstempel|fecha|yyyymmdd(hh(mm)?)?)"
    r"(utc|gmt|local|lst|start|end|stamp)?\d*|datumzeit|datumuhrzeit|messdatum|valid|utc|ts|day"
    r"|dateheure|aaaammjj(hh(mn)?)?|ob(end)?time|dt"
)
_CLOCK = re.compile(
    r"(time|timeofday|hour|hr|hh|hhmm|hhmmss|zeit|uhrzeit|hora|heure|tid)(utc|gmt|lst)?"
)
_PARTS = (
    ("year", "yyyy", "yy", "yr", "jahr"),
    ("month", "mo", "mon", "mm", "monat"),
    ("day", "dd", "dy", "tag"),
    ("hour", "hh", "hr", "stunde"),
    ("minute", "min", "mn", "mm"),
    ("second", "sec", "ss"),
)
SEA_LEVEL = (
    "(mean)?sea.?level.?(pressure|press?)?|pressure.?(msl|(mean)?sea.?level)|m?slp|msl(pressure)?"
    "|pr?msl|qnh|qff|altimeter|pmer"
)
# A heading's words, without heights, channels and the like, run together. The likeliest first.
_NAMES = {
    "speed": (
        "(horizontal)?(wind)?(speed|spd|velocity|vel)|ws|wspd|wdsp|wsp|anem|anemometer"
        "|(wind)?geschwindigkeit|vit(esse)?(duvent|vent)|vitesse|velocidad(delviento|viento)?"
        "|windsnelheid|vindhastighet",
        "fg|fh|sknt|sped",
        "ff|v|wind",
    ),
    "direction": (
        "(wind)?(from|to)?(direction|dir)(from|to|towards)?|wd|wdir|wddir|vane|windvane|(wind)?richtung"
        "|dir(ection)?(duvent|vent)|direcci.n(delviento|viento)?|windrichting|vind(rikt|ret)ning",
        "ddvec|dd|drct|windfrom|(wind)?(bearing|azimuth)",
    ),
    "temperature": (
        "(air|ambient|drybulb|ext|outside|outdoor)?temp(eratur[ea]?)?[cfk]?|atmp|airtc|lufttemperatur",
        "tg|ta|tair",
        "t|tmp",
    ),
    "pressure": (
        "(air|surface|station(level)?|stn|barometric|atmospheric)?(pressure|press?|pre)|baro?|bp"
        "|luftdruck|pression(àlastation)?",
        "pg|cbl|pstat|stp",
        "p|ps|sp",
        SEA_LEVEL,
    ),
    "density": ("(air)?density|rho|rhoa|luftdichte",),
    "east": ("u|uwind|windu|eastwardwind|ucomponent(ofwind)?",),
    "north": ("v|vwind|windv|northwardwind|vcomponent(ofwind)?",),
}
_FILLER = re.compile(
    "avg|ave|average|mean|wvt|ch|at|in|agl|true|[nsew]{1,3}|[abcfhkm]|ms|mps|sec|ft|km|kmh|kph|mph"
    "|kts?|kn|knots?|deg[tcfk]?|degrees?|rad|celsius|fahrenheit|kelvin|[hk]?pa|mb|mbar|inhg|mmhg|kg"
    "|hub|height|hourly|daily|measured|per|hr|hour|miles|feet|north|south|east|west|boom"
)
_DEVIATION = r"(?:standard|std?)[ _.]*dev(?:iation)?|std|sdev|sd\d?(?![a-z])|sigma|dispersion"
_NOT_A_MEAN = re.compile(f"max|(?<!do)min(?!u)|gust|{_DEVIATION}")
# Names that say too little without their unit, as NRG's `Analog` channels and Vortex's `D(deg)`.
_BY_UNIT = {
    "direction": r"d|.*(dir|vane).*",
    "temperature": "analog",
    "pressure": "analog",
    "density": "de|dens",
}
_MOST_SPARES = 24
# Not the 0.1 of `0.1 m/s`, nor the 10 of `10 min`.
_HEIGHT = re.compile(r"(?<![\d.])(\d{1,3}(?:\.\d+)?)[ _]?[mM](?![a-z/]|_s\b|IN|/S)")
_FEET = re.compile(r"(?i)(?<![\d.])(\d{1,3}(?:\.\d+)?)[ _]?(?:ft|feet)(?![a-z/]|_s\b| per)")
_BARE_HEIGHT = re.compile(
    r"(?i)(?:(?:ws|wd|u|v|wind_?speed)_?|(?=\d+[uv]\b))([1-9]\d{1,2})[uv]?(?: ?[(\[].*)?"
)
_BOOM = re.compile(r"(?i)^((?:spd|dir)\d+)m(?=[nsew])")  # Spd80mN, in any case
_SAME_HEIGHT = 0.01  # as a share, which covers feet that were rounded


@dataclass
class Choice:
    """The columns of each role that was found, by position.

    A role is a quantity, the `east` or `north` component, a speed's `deviation`, `shear`, or a
    `spare speed`, `spare direction` or `spare temperature`, which is only looked over for faults.
    """

    columns: dict[str, list[int]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def is_header(headings: Sequence[Heading], settings: Settings) -> bool:
    """Whether a row names a time and a speed, or any column that the study names."""
    if any(named(headings, name) for names in settings.columns.values() for name in names):
        return True
    return has_speed(headings) and has_time(headings)


def has_speed(headings: Sequence[Heading]) -> bool:
    return bool(_candidates(headings, "speed") or _candidates(headings, "east"))


def has_time(headings: Sequence[Heading]) -> bool:
    is_units = [each.text for each in headings[:2]] == ["TS", "RN"]  # in a Campbell logger's file
    return bool(_usual_time(headings)) and not is_units


def time_columns(table: Table, settings: Settings) -> list[int]:
    if "time" in settings.columns:
        return given(table, settings.columns["time"], "columns", "time")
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
    choice = Choice(_speed_columns(table, headings, settings))
    speeds = choice.columns.get("speed", [])
    height = height_of(table.headings[next(iter(choice.columns.values()))[0]]) or settings.height
    wanted = ["direction"] * bool(speeds or "direction" in settings.columns)
    for quantity in wanted + ["density", "temperature", "pressure"] * settings.with_density:
        if names := settings.columns.get(quantity):
            choice.columns[quantity] = given(table, names, "columns", quantity)
        elif found := _candidates(headings, quantity):
            nearest = _nearest(headings, found, height)
            if quantity == "direction" and len(nearest) > 1:
                raise _several(table, nearest, quantity)
            choice.columns[quantity] = nearest[:1]
            if len(found) > 1:
                text = headings[nearest[0]].text
                choice.notes.append(f"Of {len(found)} {quantity} columns, {text} is used.")
    _keep_one_way_to_density(choice.columns, settings)
    if names := settings.columns.get("deviation"):
        choice.columns["deviation"] = given(table, names, "columns", "deviation")
    else:
        choice.columns["deviation"] = [i for each in speeds for i in _deviation(headings, each)]
    choice.columns["shear"] = given(table, list(settings.shear), "shear")
    used = {index for each in choice.columns.values() for index in each}
    for quantity in ("speed", "direction", "temperature") if speeds else ():
        spares = [index for index in _candidates(headings, quantity) if index not in used]
        choice.columns[f"spare {quantity}"] = spares[:_MOST_SPARES]
    return choice


def is_component(column: Heading) -> bool:
    return any(_candidates([column], part) for part in ("east", "north"))


def is_mean(column: Heading) -> bool:
    """Whether it is not named as a gust, an extreme or a standard deviation."""
    return not _NOT_A_MEAN.search(_core(column))


def height_of(column: Heading) -> float | None:
    """The height in metres that a heading states, as in `Spd80mN`."""
    found = _HEIGHT.search(_BOOM.sub(r"\1m ", column.text)) or _BARE_HEIGHT.fullmatch(column.text)
    if not found and (feet := _FEET.search(column.text)):
        return round(float(feet[1]) * METRES["ft"], 1) or None
    return (float(found[1]) or None) if found else None


def is_level(height: float | None, other: float | None) -> bool:
    return bool(height and other and abs(height - other) <= _SAME_HEIGHT * height)


def _speed_columns(
    table: Table, headings: Sequence[Heading], settings: Settings
) -> dict[str, list[int]]:
    if names := settings.columns.get("speed"):
        chosen = given(table, names, "columns", "speed")
        pair = len(chosen) == 2 and not settings.averaged
        return _components(table, *chosen) if pair else {"speed": chosen}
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
            f"{table.path.name} has no wind speed under any usual name: its columns are "
            f"{table.listing()}",
            "get the file again with its mean wind speed; or, if one of these is that, name it "
            "with `columns: {speed: ...}`",
            "columns",
            "speed",
        )
    chosen = []
    for group in groups:
        level = [i for i in group if is_level(height_of(headings[i]), settings.height)]
        if len(level or group) > 1:
            raise _several(table, level or group, "speed")
        chosen += level or group
    return _components(table, *chosen) if len(chosen) == 2 else {"speed": chosen}


def _components(table: Table, east: int, north: int) -> dict[str, list[int]]:
    pair = [table.headings[east], table.headings[north]]
    both = " and ".join(quoted(each.text) for each in pair)
    heights = [height_of(each) for each in pair]
    if _candidates(pair[:1], "north") and _candidates(pair[1:], "east"):
        message, fix = f"{both} are in the wrong order", "name the eastward component first"
    elif _candidates(pair[1:], "direction"):
        message = f"{both} are a speed and a direction, and not two components"
        fix = f"write `columns: {{speed: {_typed(pair[0])}, direction: {_typed(pair[1])}}}`"
    elif (_candidates(pair[:1], "speed") and not is_component(pair[0])) or east == north:
        raise two_anemometers(pair)
    elif all(heights) and heights[0] != heights[1]:
        message = f"{both} are at different heights, {heights[0]:g} and {heights[1]:g} m"
        message += ", so they are not the components of one wind"
        fix = "get the file again with both components at one height"
    else:
        return {"east": [east], "north": [north]}
    raise refuse(message, fix, "columns", "speed")


def two_anemometers(pair: Sequence[Heading]) -> Exception:
    return refuse(
        "a list of two columns means the eastward and northward components, and "
        f"{' and '.join(quoted(each.text) for each in pair)} look like two speeds",
        f"for their mean, write `speed: {{average: [{', '.join(_typed(each) for each in pair)}]}}`",
        "columns",
        "speed",
    )


def _deviation(headings: Sequence[Heading], speed: int) -> list[int]:
    """The column of this anemometer's standard deviation, if there is plainly one."""

    def sensor(column: Heading) -> str:
        name = re.split(r"[|(\[]", column.text[:200].lower())[0]
        return squash(re.sub(f"{_DEVIATION}|average|avg|mean", "", name))

    found = [i for i, each in enumerate(headings) if re.search(_DEVIATION, _core(each))]
    found = [index for index in found if headings[index].unit != "deg"]
    own = [index for index in found if sensor(headings[index]) == sensor(headings[speed])]
    if not own and len(_candidates(headings, "speed")) == 1:
        rests = {index: re.sub(_DEVIATION, "", _core(headings[index])) for index in found}
        own = [i for i in found if re.fullmatch(f"({_NAMES['speed'][0]})?", rests[i])]
    return own if len(own) == 1 else []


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
        f"choose one, as in `columns: {{{quantity}: {_typed(table.headings[found[0]])}}}`",
        "columns",
        quantity,
    )


def _typed(column: Heading) -> str:
    """A heading as it must be written between YAML's braces."""
    return column.text if re.fullmatch(r"[\w ./()-]+", column.text) else json.dumps(column.text)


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
    return [
        index
        for index, (core, each) in enumerate(zip(cores, headings, strict=True))
        if re.fullmatch(_BY_UNIT.get(quantity, "-"), core)
        and is_mean(each)
        and read_unit(quantity, each.unit or each.text.split("_")[-1])
    ]


@lru_cache(maxsize=1000)
def _core(column: Heading) -> str:
    """`Ch2_Anem_85.00m_S_Avg_m/s` is `anem`, and `Spd80mNStd` is `spdnstd`."""
    # What follows windPRO's names, and Campbell's code for a mean direction.
    text = re.sub(r"UID(_.*)?$|_D[1U](?=_WVT)", "", _BOOM.sub(r"\1m ", column.text[:200]))
    text = re.sub(r"(?<=\d)m(?=[A-Z])|(?<=[a-z])(?=Avg|Mean)|(?<=Avg|ean)|(?<=Hourly)", " ", text)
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
    # Beside another stamp, these name a flag and a time step.
    stamps = [index for index in stamps if headings[index].name not in ("valid", "dt")] or stamps
    if len(parts) > 3 or (len(parts) == 3 and not stamps):
        return parts
    dates = [index for index in stamps if index not in clocks]
    dates.sort(key=lambda index: headings[index].name == "day")
    whole = dates and re.search("time|stamp|zeit|hh", headings[dates[0]].name)
    if dates and clocks and not whole:
        return [dates[0], clocks[0]]
    return (dates or stamps)[:1]


def named(headings: Sequence[Heading], name: str) -> list[int]:
    """The columns that a name in the study means: to the letter, or else loosely."""
    exact = [index for index, each in enumerate(headings) if each.text == name]
    loose = [index for index, each in enumerate(headings) if squash(each.text) == squash(name)]
    return exact or (loose if squash(name) else []) or find(headings, [heading(name).name or "?"])


def given(table: Table, names: Sequence[str], *key: str) -> list[int]:
    """The columns that the study names at this key of the record."""
    columns = []
    for name in names:
        found = named(table.headings, name)
        if len(texts := [table.headings[index].text for index in found]) > 1:
            message = f"{table.path.name} has {len(found)} columns named {quoted(name)}"
            distinct = f"name one in full: {some_of(texts)}" * (len(set(texts)) == len(texts))
            raise refuse(message, distinct or "rename all but one in the file", *key)
        if not found:
            near = difflib.get_close_matches(name, [each.text for each in table.headings], n=1)
            fix = f"did you mean {quoted(near[0])}? " if near else ""
            raise refuse(
                f"{table.path.name} has no column {quoted(name)}",
                f"{fix}Its columns are {table.listing()}",
                *key,
            )
        columns += found
    return columns
