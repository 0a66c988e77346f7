"""Units, and column headings reduced to a name and a unit whatever their case and brackets."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product


def _rates(lengths: str, times: str) -> str:
    """Every way to write the one per the other: m/s, m_s, m_per_s, metres per second."""
    return " ".join(
        map("".join, product(lengths.split(), ("/", "_", "per", "_per_"), times.split()))
    )


_SPELLINGS = {
    "m/s": "ms ms-1 mps ms^-1 ms**-1 m.s-1 "
    + _rates("m meter meters metre metres", "s sec second"),
    "km/h": "kmh kph kmph kmh-1 " + _rates("km kilometers kilometres", "h hr hour"),
    "mph": "mph " + _rates("mi mile miles", "h hr hour"),
    "knots": "knots knot kt kts",
    "W": "w watt watts",
    "kW": "kw kilowatt kilowatts",
    "MW": "mw megawatt megawatts",
    "kN": "kn",
    "m": "m metre metres meter meters",
    "km": "km",
    "ft": "ft feet foot ftus usft us_ft ft_us us_feet survey_feet us_survey_feet us_survey_foot",
    "deg": "deg degree degrees ° degn °n degt",
    "rad": "rad radians",
    "%": "% percent pct",
    "‰": "‰ permille",
    "degC": "degc °c deg_c celsius",
    "degF": "degf °f deg_f fahrenheit",
    "hPa": "hpa mbar mb millibars",
    "kPa": "kpa",
    "Pa": "pa",
    "kg/m3": "kg/m3 kg_m3 kg/m^3",
}
UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
METRES = {"m": 1.0, "km": 1000.0, "ft": 0.3048}
KILOWATTS = {"W": 1e-3, "kW": 1.0, "MW": 1e3}
METRES_PER_SECOND = {"m/s": 1.0, "km/h": 1 / 3.6, "mph": 0.44704, "knots": 1852 / 3600}
STANDARD_DENSITY = 1.225  # kg/m³; a power curve holds for it unless it says otherwise
COMPASS = tuple("N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW".split())  # noqa: SIM905
# Where a unit follows a name with nothing between, as in WindSpeedMPH.
GLUED_UNIT = re.compile(
    r"(?i)(?<=[a-z]{3})(?=(?:[km]w|mps|mph|k[mp]h|knots|kts|deg(?:rees)?|hpa)$)|(?<=speed)(?=ms$)"
)
_WORD = re.compile(r"(?:[A-Z]?[^\W\d_A-Z]+|[A-Z]+(?![a-z]))(?:/\w+)?")
_MULTIPLE = re.compile(r"(?i)(0[.,]0*1|10+)(?:'?s)? ?(?:of )?(\D+)")
_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")


@dataclass(frozen=True)
class Heading:
    """`Wind Speed [m/s]` and `wind_speed_m_s` both have the name `windspeed` and the unit `m/s`.

    A unit in UNITS has its usual spelling, and any other is as the file gives it.
    """

    text: str
    name: str = ""
    unit: str = ""
    chosen: bool = False  # by the study's `columns`, whose key is then its name


def squash(text: str) -> str:
    """Letters and digits alone, in lower case, by which names are compared."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", text).casefold())


def unit_of(text: str) -> str | None:
    """The usual spelling of a unit, if the text is one."""
    plain = unicodedata.normalize("NFKC", text.replace("º", "°")).replace("−", "-").casefold()
    words = plain.strip(" ()[]{}").removeprefix("in ").split()
    return UNITS.get("_".join(words)) or UNITS.get("".join(words))


def factor_in(words: str, factors: Mapping[str, float]) -> float | None:
    """The factor for the unit that a phrase names, as `NAD83 feet` and `10s deg` do."""
    plain = re.sub(r"(?i)\btenths\b", "0.1", re.sub(r"(?i)\btens\b", "10", words[:200]))
    # `100 m` is a height or a grid's spacing, and no multiple.
    if (found := _MULTIPLE.fullmatch(plain)) and (unit := unit_of(found[2])) in {*factors} - {"m"}:
        return float(found[1].replace(",", ".")) * factors[str(unit)]
    named = {unit_of(word) or word.lower() for word in _WORD.findall(plain)} & {*factors}
    return factors[named.pop()] if len(named) == 1 else None


def heading(text: str, below: str = "") -> Heading:
    """Read a heading. `below` is its cell in a row of units, if there is such a row."""
    text = " ".join(text.split())
    plain = unicodedata.normalize("NFKC", text[:200].replace("º", "°"))
    inside = [part.strip() for part in _BRACKETS.findall(plain)]
    name = _BRACKETS.sub(" ", plain).strip()
    unit = next(filter(None, map(unit_of, inside)), None)
    if unit is None:
        name, unit = _split_unit(name)
    stated = unit or unit_of(below) or (inside[-1] if inside else below.strip(" ()[]"))
    return Heading(text, squash(name) or squash(plain), "" if stated == "-" else stated)


def find(headings: Sequence[Heading], names: Sequence[str]) -> list[int]:
    """The columns that go by the first of these squashed names that any does."""
    if chosen := [at for at, each in enumerate(headings) if each.chosen and each.name in names]:
        return chosen
    for name in names:
        if found := [index for index, each in enumerate(headings) if each.name == name]:
            return found
    return []


def _split_unit(name: str) -> tuple[str, str | None]:
    for gap in [*re.finditer(r"[\s_,/]+|(?=[%°])", name), *GLUED_UNIT.finditer(name)]:
        if gap.start() and (unit := unit_of(name[gap.end() :])):
            return name[: gap.start()], unit
    return name, None
