"""Weather services whose files are known by their headings, and leave a unit or a level unsaid."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from windstudy.readers.records.settings import Unit
from windstudy.readers.tables import Table


@dataclass(frozen=True)
class Service:
    name: str = ""
    signatures: tuple[str, ...] = ()  # each a set of headings that only its files have together
    units: Mapping[str, Unit] = field(default_factory=dict)  # by quantity
    speed_units: str = ""  # where the user chooses at the download, and the file does not say
    at_sea_level: tuple[str, ...] = ()  # headings of pressures that are reduced to sea level
    columns: Mapping[str, str] = field(default_factory=dict)  # whose names mean nothing elsewhere


UNKNOWN = Service()
_KMH, _KNOTS = Unit("km/h"), Unit("knots")
_SERVICES = (
    Service(
        "Meteostat",
        tuple(f"wspd {other}" for other in ("wpgt", "tsun", "coco", "dwpt rhum", "rhum prcp")),
        {"speed": _KMH},
        at_sea_level=("pres",),
    ),
    Service("NDBC", ("wspd gst", "wspd atmp", "wspd wvht"), at_sea_level=("pres", "bar", "baro")),
    Service(
        "Meteostat",
        ("time wspd wdir", "date wspd wdir"),
        speed_units="km/h",
        at_sea_level=("pres",),
    ),
    Service(
        "Environment Canada",
        ("CLIMATE_IDENTIFIER WIND_SPEED",),
        {"speed": _KMH, "direction": Unit("deg", 10)},
    ),
    Service("NOAA GSOD", ("WDSP MXSPD",), {"speed": _KNOTS, "temperature": Unit("degF")}),
    Service("NOAA LCD", ("HourlyWindSpeed REPORT_TYPE",), speed_units="mph or m/s"),
    Service("MIDAS", ("ob_end_time mean_wind_speed", "ob_time src_id"), speed_units="knots"),
    Service(
        "Visual Crossing",
        ("windspeed winddir feelslike", "windspeed winddir sealevelpressure"),
        speed_units="km/h or mph",
    ),
    Service(
        "Open-Meteo",
        tuple(
            f"{o} wind_speed_{z}m" for o in ("temperature_2m", "wind_gusts_10m") for z in (10, 100)
        ),
        speed_units="km/h",
    ),
    Service(
        "DWD", ("MESS_DATUM F D",), {"speed": Unit("m/s")}, columns={"speed": "F", "direction": "D"}
    ),
)


def service_of(table: Table) -> Service:
    """Where the unit is only likely, the headings must match to the letter."""
    texts = {each.text for each in table.headings}
    names = texts | {each.name for each in table.headings}
    for service in _SERVICES:
        own = texts if service.speed_units else names
        if any(own >= set(signature.split()) for signature in service.signatures):
            return service
    return UNKNOWN
