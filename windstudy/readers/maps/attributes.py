"""A point's attributes, such as its name and hub height, and the squashed keys they go by."""

import math
import re
from collections.abc import Sequence

from windstudy.readers.headings import METRES
from windstudy.readers.maps.features import Feature, Layer
from windstudy.readers.numbers import lone_number, split_unit
from windstudy.readers.text import quoted, refusal


def _with_units(*keys: str) -> tuple[str, ...]:
    return tuple(key + unit for key in keys for unit in ("", "m", "ft"))


TURBINE_NAME = (
    *("name", "turbinename", "turbineid", "wtgname", "wtgid", "label", "userlabel", "id"),
    *("turbine", "wtg", "wea", "anlage", "turbineno", "turbinenumber", "wtgno", "wtgnr", "weanr"),
    *("no", "nr", "number", "siteid", "caseid"),
)
TYPE = ("type", "turbinetype", "model", "turbinemodel", "wtgtype")
# Shapefiles cut keys at ten characters.
HUB_HEIGHT = _with_units(
    "hubheight", "hubheigh", "hub", "hh", "thh", "hubht", "hubheightagl", "nabenhöhe", "nabenhoehe"
)
DIAMETER = _with_units("rotordiameter", "rotordiame", "rotordiam", "trd", "rotordurchmesser")
NOISE_LIMIT = ("noiselimit", "noiselimi", "noiselimitdba", "noiselimitdb", "limitdba", "limitdb")
ROLE = ("kind", "description", "object", "objecttype", "category", "layer", "comment")
FLAG = ("enabled", "active", "include", "included", "inuse", "aktiv")
STATUS = ("status", "turbinestatus")
GROUP = ("layout", "variant", "scenario", "project", "pname", "farm", "windfarm")
_MISSING = -9999  # as in the US turbine database


def text_of(feature: Feature, keys: Sequence[str]) -> str | None:
    return next(filter(None, map(feature.attributes.get, keys)), None)


def measure_of(
    layer: Layer, feature: Feature, keys: Sequence[str], what: str, unit: str
) -> float | None:
    """An attribute as a number, with a length in metres."""
    key = next(filter(feature.attributes.get, keys), None)
    if key is None:
        return None
    text = re.sub(r"(?i)\s*db\(?a?\)?$", "", feature.attributes[key])
    own = split_unit(text)[1] or ("ft" if key.endswith("ft") else "m")
    if math.isnan(value := lone_number(text)) or own not in METRES:
        message = f"the {what} of {feature.label} is {quoted(text)}"
        raise refusal(layer.path, message, f"give it in {unit}")
    return None if value == _MISSING else value * METRES[own]
