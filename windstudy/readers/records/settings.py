"""What a study may say about how its record is read, and the units that it may name."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from windstudy.arrays import Floats
from windstudy.errors import Mistake, StudyError
from windstudy.readers.headings import METRES, METRES_PER_SECOND, unit_of

KEY = ("wind", "record")

# To m/s, degrees, °C, hPa and kg/m³, as (factor, offset).
CONVERSIONS: dict[str, dict[str, tuple[float, float]]] = {
    "speed": {
        **{name: (factor, 0) for name, factor in METRES_PER_SECOND.items()},
        "ft/s": (METRES["ft"], 0),
        "dm/s": (0.1, 0),
        "cm/s": (0.01, 0),
    },
    "direction": {"deg": (1, 0), "rad": (57.29577951308232, 0), "gon": (0.9, 0)},
    "temperature": {"degC": (1, 0), "degF": (5 / 9, -160 / 9), "K": (1, -273.15)},
    "pressure": {
        "hPa": (1, 0),
        "Pa": (0.01, 0),
        "kPa": (10, 0),
        "bar": (1000, 0),
        "atm": (1013.25, 0),
        "inHg": (33.8639, 0),
        "mmHg": (1.33322, 0),
        "psi": (68.9476, 0),
    },
    "density": {"kg/m3": (1, 0)},
}

# Spellings that mean something else, or nothing, outside a weather record.
_SPELLINGS = {
    "knots": "kn sknt",  # the heading of airport records, which are in knots
    "mph": "mp/h sped",
    "ft/s": "fps feet/second feetpersecond",
    "degC": "c celcius degreesc degreescelsius degreecelsius gradencelsius",
    "degF": "f degreesf degreesfahrenheit",
    "K": "kelvin degk °k",
    "deg": "degs degrés graden degreestrue degtrue",
    "hPa": "millibar hectopascal",
    "Pa": "pascal pascals",
    "inHg": "inches",
    "kg/m3": "k/m3 kgm-3 kgm**-3",
}
_WORDS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
_WORDS |= {unit.lower(): unit for units in CONVERSIONS.values() for unit in units}
_FACTORS = {"tens": 10, "10s": 10, "10's": 10, "tenths": 0.1, "1/10": 0.1, "hundredths": 0.01}
_SCALED = re.compile(
    rf"(?:in )?(?:({'|'.join(_FACTORS)})(?: of(?: an?)?)? "
    r"|(\d{1,4}(?:[.,]\d{1,6})?)\s*[x×*]?)?\s*(.+)"
)


@dataclass(frozen=True)
class Unit:
    name: str
    scale: float = 1.0

    def __str__(self) -> str:
        return self.name if self.scale == 1 else f"{self.scale:g} {self.name}"

    def to_base(self, quantity: str, values: Floats) -> Floats:
        factor, offset = CONVERSIONS[quantity][self.name]
        # 63 / 10 is the 6.3 of a file in whole units, and 63 * 0.1 is not.
        return values / (1 / self.scale) * factor + offset


def read_unit(quantity: str, text: str) -> Unit | None:
    """The unit that the text spells, if it is one of this quantity's."""
    found = _SCALED.fullmatch(text.strip(" ()[]").lower().replace("’", "'"))
    if not found:
        return None
    name = _WORDS.get(re.sub(r"[\s_]", "", found[3])) or unit_of(found[3]) or ""
    scale = _FACTORS[found[1]] if found[1] else float((found[2] or "1").replace(",", "."))
    return Unit(name, scale) if name in CONVERSIONS[quantity] and scale > 0 else None


@dataclass(frozen=True)
class Settings:
    columns: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # by quantity
    averaged: bool = False  # the speed's columns are anemometers, and not two components
    shear: Mapping[str, float] = field(default_factory=dict)  # heights, by heading
    keep: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # good codes, by heading
    units: Mapping[str, Unit] = field(default_factory=dict)
    missing: tuple[float, ...] = ()
    date_order: str | None = None
    sheet: str | None = None
    height: float | None = None  # picks among a mast's sensors
    any_height: bool = False  # no warning if the speed is named for another, as for a reference
    with_density: bool = True
    offshore: bool = False  # there a pressure at sea level is the site's own
    excluded: tuple[tuple[int, int], ...] = ()  # first and last second of each period
    years: tuple[int, ...] | None = None
    daily: bool = False
    short: bool = False  # it may be shorter than a year, as it has a reference


def refuse(message: str, fix: str, *key: str) -> StudyError:
    """The error for a mistake that is put right at a key of `wind.record`."""
    return StudyError(Mistake(message, fix, key=(*KEY, *key)))
