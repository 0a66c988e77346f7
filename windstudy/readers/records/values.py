"""A column's numbers in base units: with the right unit, and without its marks for `missing`."""

import re
from dataclasses import dataclass, field

import numpy as np

from windstudy.arrays import Bools, Floats
from windstudy.readers.headings import COMPASS
from windstudy.readers.records.columns import SEA_LEVEL, height_of
from windstudy.readers.records.dialects import first_cell
from windstudy.readers.records.services import UNKNOWN, Service
from windstudy.readers.records.settings import CONVERSIONS, Settings, Unit, read_unit, refuse
from windstudy.readers.tables import Column
from windstudy.readers.text import quoted

# In base units. A direction may run past north, as -10 or 370.
_POSSIBLE = {
    "speed": (0, 75),
    "direction": (-180, 540),
    "temperature": (-70, 60),
    "pressure": (500, 1100),
    "density": (0.6, 1.7),
}
_BASE_UNITS = {quantity: next(iter(units)) for quantity, units in CONVERSIONS.items()}
_NINES = (99, 99.9, 99.99, 999, 999.9, 9999, 9999.9, 99999, 999999)
_HIGHEST_MEAN_SPEED = 22  # m/s, about that of the windiest place at sea level
_DOUBTFUL_SPEED = 8.5  # a mean at 10 m above which knots, mph or km/h are likelier than m/s
_UNKNOWN_HEIGHT = 80  # m
_COMPASS = {point: 22.5 * index for index, point in enumerate(COMPASS)}
_BEFORE_A_UNIT = re.compile(r"[\s_,](?=0[.,]\d|\D)|(?<=[a-z])(?=[CFK]$)")  # the last as in TempF
_RATE = re.compile(r"(?i)[a-z]+ ?(/|per) ?(s|sec\w*|min\w*|h|hr|hour|day)")
# As in `m/s*10`, which some write for tenths and some for tens.
_UNCLEAR_FACTOR = re.compile(r"(.+?) ?[x×*/] ?(10+|0[.,]0*1)")

_TOWARDS = re.compile(r"(?i)(?<![a-z])(towards?|to(?=[ _-]?dir|\)?$))(?![a-z])")


@dataclass
class ColumnReader:
    """Reads the columns of one file, and keeps what there is to say about them."""

    settings: Settings
    preamble: list[str]
    service: Service = UNKNOWN
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    units: dict[str, Unit] = field(default_factory=dict)  # by heading

    def values(self, quantity: str, column: Column, signed: bool = False) -> Floats:
        """In the base unit, NaN where missing or impossible. A wind component is `signed`."""
        raw = column.numbers_or_nan()
        raw[np.isin(raw, self.settings.missing) | np.isin(-raw, _NINES[3:])] = np.nan
        if quantity == "direction":
            raw = self._tidy_directions(column, raw)
        unmarked = _is_unmarked(raw)
        unit = self.settings.units.get(quantity) or self._stated_unit(quantity, column)
        if not unit:
            _check_quantity(quantity, column)
        unit = unit or self._likely_unit(quantity, column, raw[unmarked])
        self.units.setdefault(column.heading.text, unit)
        values = unit.to_base(quantity, raw)
        low, high = _POSSIBLE[quantity]
        possible = (values >= (-high if signed else low)) & (values <= high)
        _check_unit(quantity, column, unit, values[unmarked], possible[unmarked])
        if quantity == "speed":
            possible &= ~_speed_marks(raw, values)
        if quantity == "speed" and not signed:
            _check_sign(column, values[unmarked])
        if quantity == "direction" and quantity not in self.settings.units:
            _check_compass(column, values[possible & unmarked])
        if quantity == "direction" and _TOWARDS.search(column.heading.text[:200]):
            self.notes.append(f"{column.heading.text} is where the wind goes, and is turned round.")
            values += 180
        if quantity == "pressure" and possible.any():
            self._note_sea_level(column)
        return np.where(possible, values, np.nan)

    def deviations(self, column: Column, speed: Column) -> Floats:
        """A speed's standard deviation in m/s. With no unit of its own, it has the speed's."""
        raw, own = column.numbers_or_nan(), read_unit("speed", column.unit)
        unit = self.units[speed.heading.text]
        if own and own.name != unit.name and "speed" not in self.settings.units:
            unit = own
        self.units[column.heading.text] = unit
        values = unit.to_base("speed", raw)
        known = _is_unmarked(raw) & ~np.isin(raw, self.settings.missing)
        return np.where(known & (values >= 0) & (values < 20), values, np.nan)

    def _note_sea_level(self, pressure: Column) -> None:
        stated = re.search(
            f"{SEA_LEVEL}|zeeniveau", self._legend(pressure) or pressure.heading.text, re.IGNORECASE
        )
        reduced = stated or pressure.heading.name in self.service.at_sea_level
        if reduced and not self.settings.offshore:
            self.notes.append(
                "The record's pressure is reduced to sea level, which on land overstates "
                "the air density by 1.2% for each 100 m of the site's elevation."
            )

    def _tidy_directions(self, column: Column, raw: Floats) -> Floats:
        if np.isnan(raw).mean() > 0.5:
            points = np.array([_COMPASS.get(cell.upper(), np.nan) for cell in column.cells])
            raw = np.where(np.isnan(raw), points, raw)
        if re.search(r"\b0 ?= ?(calm|variable)", self._legend(column), re.IGNORECASE):
            raw[raw == 0] = np.nan
        # Where directions run from -180 to 180, -99 is one of them.
        marks = np.isin(-raw, _NINES)
        if not (raw[~marks] < -45).any():
            raw[marks] = np.nan
        return raw

    def _legend(self, column: Column) -> str:
        """The preamble's line that explains a column, as KNMI and Met Éireann write them."""
        start = re.compile(rf"[#\s\"]*{re.escape(column.heading.text)}\s*[=:]", re.IGNORECASE)
        return next((line[:1000] for line in self.preamble if start.match(line)), "")

    def _stated_unit(self, quantity: str, column: Column) -> Unit | None:
        text = column.heading.text
        legend = re.findall(r"\(([^()]*)\)", self._legend(column))
        # Longest first, so that `speed 0.1 m/s` keeps its factor, but `speed 80 m/s` gains none.
        ends = [text[at.end() :] for at in _BEFORE_A_UNIT.finditer(text[:200])]
        stated = [*re.findall(r"[(\[]([^)\]]*)", text), *ends, column.unit, *legend]
        if quantity == "speed":
            stated.append(first_cell(column.table, "(wind)?(speed)?units?"))
        for candidate in stated:
            if (scaled := _UNCLEAR_FACTOR.fullmatch(candidate)) and read_unit(quantity, scaled[1]):
                message = f"{quoted(candidate)} does not show whether to multiply or to divide"
                raise _no_unit(quantity, message)
        # A pressure headed BAR is in hPa, so only a speed's whole heading may be its unit.
        for candidate in [*stated, *_inner_words(text), text if quantity == "speed" else ""]:
            if unit := read_unit(quantity, candidate):
                return unit
        if re.fullmatch(r"(?i)bft|beaufort", column.unit):
            message = f"{quoted(text)} is in Beaufort, which is too coarse for energy"
            raise refuse(message, "use a column of measured speeds", "columns", quantity)
        if quantity == "speed" and _RATE.fullmatch(column.unit):
            raise _no_unit(quantity, f"{quoted(column.unit)} is not a known unit of speed")
        return self._preamble_unit(quantity)

    def _preamble_unit(self, quantity: str) -> Unit | None:
        """The one unit of this kind in lines like `Units,mph` and `Calm threshold = 1 mph`."""
        pattern = r"(?i)(?:\bunits?|speeds? (?:are )?in|calm threshold\W+[\d.]+)[\s,;:=]+([^,;\t]+)"
        texts = (text for line in self.preamble for text in re.findall(pattern, line[:1000]))
        units = {read_unit(quantity, text.strip(' ".')) for text in texts} - {None}
        if len(units) > 1:
            named = " and ".join(sorted(map(str, units)))
            raise _no_unit(quantity, f"the lines above the table give {quantity} in both {named}")
        return units.pop() if units else None

    def _likely_unit(self, quantity: str, column: Column, raw: Floats) -> Unit:
        """Where the file names none: the only unit in which the values are possible."""
        name = _BASE_UNITS[quantity]
        text = quoted(column.heading.text)
        if not len(raw):
            return Unit(name)
        if known := self.service.units.get(quantity):
            self.notes.append(
                f"The columns are {self.service.name}'s, whose {quantity}s are in {known}."
            )
            return known
        if quantity == "speed":
            self._doubt_metres_a_second(column, raw)
        elif quantity == "pressure":
            likely = ("hPa", "Pa", "kPa", "bar", "inHg")
            medians = {u: np.median(raw) * CONVERSIONS[quantity][u][0] for u in likely}
            name = next((u for u in likely if 600 < medians[u] < 1100), name)
        elif quantity == "temperature" and 200 < np.median(raw) < 330:
            name = "K"
        elif quantity == "temperature" and (np.quantile(raw, 0.99) > 50 or np.median(raw) > 36):
            raise _no_unit(quantity, f"{text} has no unit, and is too high for °C")
        return Unit(name)

    def _doubt_metres_a_second(self, column: Column, raw: Floats) -> None:
        height = height_of(column.heading) or self.settings.height
        usual = _DOUBTFUL_SPEED * (max(height or _UNKNOWN_HEIGHT, 10) / 10) ** 0.12
        others = {each.unit for each in column.table.headings} & {"km/h", "mph", "knots"}
        if (mean := np.abs(raw[np.abs(raw) < 200]).sum() / len(raw)) > usual:
            where = f" at {height:g} m" if height else ""
            doubt = f"Taken as m/s, its mean is {mean:.1f}, which few sites reach{where}."
        elif self.service.speed_units:
            doubt = (
                f"It is taken as m/s, but its columns are named like {self.service.name}'s, whose "
                f"speeds are mostly in {self.service.speed_units}."
            )
        elif others:
            doubt = f"It is taken as m/s, though another column is in {min(others)}."
        else:
            self.notes.append("The record names no unit of speed, so m/s is assumed.")
            return
        self.warnings.append(
            f"The record names no unit of speed. {doubt} Is it in km/h, mph or knots? Set "
            "wind.record.units.speed."
        )


def _inner_words(text: str) -> list[str]:
    """Runs of words that may be a unit in mid-heading, as in `WS_mph_Avg`. Longest first."""
    words = re.split(r"[\s_,]+", text[:200])[1:]
    runs = (" ".join(words[at : at + size]) for size in (3, 2, 1) for at in range(len(words)))
    # A lone letter names a boom or a sensor, and a number other than 0.1 is a height.
    return [run for run in runs if len(run) > 1 and re.match(r"0[.,]\d|\D", run)]


def _is_unmarked(raw: Floats) -> Bools:
    """Which values are finite, and are no mark for a missing one such as 999 or -99.9."""
    return np.isfinite(raw) & ~np.isin(np.abs(raw), _NINES)


def _speed_marks(raw: Floats, speeds: Floats) -> Bools:
    """Where 99 means missing: always in knots and mph, and in km/h if it outnumbers the storms."""
    nines = np.isin(raw, _NINES) & (np.abs(speeds) > 25)
    storms = np.count_nonzero((np.abs(speeds) > 25) & ~nines)
    return nines if nines.sum() > storms else nines & (np.abs(speeds) > 40)


def _check_unit(quantity: str, column: Column, unit: Unit, values: Floats, possible: Bools) -> None:
    """Refuse a column that is mostly impossible, as a wrong unit makes it."""
    # One value throughout is an idle sensor's own mark.
    odd = len(np.unique(values[~possible])) > 1 or quantity in ("pressure", "temperature")
    wrong = odd and len(values) > 0 and possible.mean() < 0.5 and np.median(values) > 0
    if quantity == "speed" and possible.any():
        wrong |= values[possible].mean() > _HIGHEST_MEAN_SPEED and np.ptp(values[possible]) > 30
    if wrong:
        typical = f"{np.median(values):.6g} {_BASE_UNITS[quantity]}"
        raise _no_unit(
            quantity,
            f"read in {unit}, {quoted(column.heading.text)} in {column.table.path.name} is "
            f"typically {typical}, which cannot be",
        )


def _check_quantity(quantity: str, column: Column) -> None:
    """Refuse a column whose stated unit is another quantity's."""
    others = [other for other in CONVERSIONS if read_unit(other, column.unit)]
    # A lone letter may name a boom, and `deg` a temperature.
    if others and len(column.unit) > 1 and (quantity, others) != ("temperature", ["direction"]):
        message = f"{quoted(column.heading.text)} is in {column.unit}, so it is no {quantity}"
        fix = f"name another column, or overrule that with `units: {{{quantity}: ...}}`"
        raise refuse(message, fix, "columns", quantity)


def _check_sign(column: Column, speeds: Floats) -> None:
    """A mark for a missing value is one number, where a component takes many below zero."""
    negative = speeds[speeds < -0.5]
    if len(negative) > 0.003 * len(speeds) and len(np.unique(negative)) > 6:
        raise refuse(
            f"{quoted(column.heading.text)} is often negative, so it is one component of the wind "
            "and not its speed",
            "name the speed, or both components as in `speed: [u, v]`",
            "columns",
            "speed",
        )


def _check_compass(column: Column, degrees: Floats) -> None:
    """Refuse directions that wander, yet never pass 36: they are in tens of degrees or radians."""
    if len(degrees) > 300 and 3 < degrees.max() <= 36 and len(np.unique(degrees)) > 6:
        raise refuse(
            f"{quoted(column.heading.text)} never passes {degrees.max():g}, so is not in degrees",
            "give its unit as `units: {direction: 10 deg}` for tens of degrees, or `rad`, or `deg`",
            "units",
            "direction",
        )


def _no_unit(quantity: str, message: str) -> Exception:
    if quantity == "density":
        return refuse(message, "convert it to kg/m³, or give site.air_density", "columns", quantity)
    units = ", ".join(CONVERSIONS[quantity])
    fix = f"give its unit as `units: {{{quantity}: ...}}`: {units}, with any factor such as 0.1"
    if quantity in ("temperature", "pressure"):
        fix += "; or give site.air_density, and the column is not read"
    return refuse(message, fix, "units", quantity)
