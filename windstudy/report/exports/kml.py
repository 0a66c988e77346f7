"""Each design with its site as KML for Google Earth, where the site has a place on the earth."""

from xml.etree.ElementTree import Element, SubElement, indent, tostring

from windstudy.report.exports.places import Kind, Place, design_places, exported, site_places
from windstudy.results.results import Results
from windstudy.wording import printable

# Each kind's folder, and its colours of line and of fill as KML has them: alpha, blue, green, red.
_LOOKS: dict[Kind, tuple[str, str, str]] = {
    "turbine": ("Turbines", "ffffffff", "00000000"),
    "substation": ("Substation", "ff00d7ff", "00000000"),
    "cable": ("Cables", "ff00d7ff", "00000000"),
    "new road": ("New roads", "ff0080ff", "00000000"),
    "road": ("Existing roads", "ffb4b4b4", "00000000"),
    "boundary": ("Boundary", "ffffffff", "00000000"),
    "exclusion": ("Exclusions", "ff3030e0", "553030e0"),
    "soft ground": ("Soft ground", "ff30a0d0", "5530a0d0"),
}


def files(results: Results) -> dict[str, bytes]:
    if (crs := results.site.crs) is None:
        return {}
    site = list(site_places(results.site, crs))
    return {
        f"{stem}.kml": _document(
            f"{results.study.title}: {stem}", [*design_places(design, crs), *site]
        )
        for stem, design in exported(results).items()
    }


def _document(title: str, places: list[Place]) -> bytes:
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = _add(root, "Document")
    _add(document, "name", title)
    by_kind = {kind: found for kind in _LOOKS if (found := [p for p in places if p.kind == kind])}
    for kind in by_kind:
        style = SubElement(document, "Style", id=kind.replace(" ", "-"))
        line = _add(style, "LineStyle")
        _add(line, "color", _LOOKS[kind][1])
        _add(line, "width", "2")
        _add(_add(style, "PolyStyle"), "color", _LOOKS[kind][2])
    for kind, found in by_kind.items():
        folder = _add(document, "Folder")
        _add(folder, "name", _LOOKS[kind][0])
        for place in found:
            _placemark(folder, place)
    indent(root)
    return tostring(root, encoding="UTF-8", xml_declaration=True) + b"\n"


def _placemark(folder: Element, place: Place) -> None:
    mark = _add(folder, "Placemark")
    _add(mark, "name", place.name)
    _add(mark, "styleUrl", "#" + place.kind.replace(" ", "-"))
    data = _add(mark, "ExtendedData")
    for name, value in {"kind": place.kind, **place.facts}.items():
        _add(SubElement(data, "Data", name=name), "value", str(value))
    shape = _add(mark, place.shape)
    if place.shape != "Point":
        _add(shape, "tessellate", "1")  # follows the ground
    for at, ring in enumerate(place.rings):
        side = "innerBoundaryIs" if at else "outerBoundaryIs"
        holder = _add(_add(shape, side), "LinearRing") if place.shape == "Polygon" else shape
        _add(holder, "coordinates", " ".join(f"{east:.8f},{north:.8f}" for east, north in ring))


def _add(parent: Element, tag: str, text: str | None = None) -> Element:
    element = SubElement(parent, tag)
    element.text = text and printable(text)
    return element
