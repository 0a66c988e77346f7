"""The report's branding. Its files are read at load, so that results.json alone can be rendered."""

import base64
import binascii
import re
from pathlib import Path
from typing import Annotated, Literal

from pydantic import BeforeValidator

from windstudy.errors import Mistake, StudyError
from windstudy.readers.text import locate, quoted, read_bytes, read_text, refusal
from windstudy.shipped import TEMPLATES
from windstudy.spec.base import Model, Name, Refusal, choose_from

_LARGEST_BYTES = 3_000_000
_MOST_TEMPLATES = 40
_IMAGE_MARKS = {
    "image/png": rb"\x89PNG\r\n",
    "image/jpeg": rb"\xff\xd8\xff",
    "image/svg+xml": rb"(?s)(\xef\xbb\xbf)?\s*(?=<).*?<svg[\s>]",
}
_DATA_URL = re.compile(r"data:image/(?:png|jpeg|svg\+xml);base64,([A-Za-z0-9+/]+=*)")


def _colour(value: object) -> str:
    found = re.fullmatch(r"#?([0-9a-f]{6}|[0-9a-f]{3})", str(value).strip().lower())
    if not found or not isinstance(value, str):
        raise Refusal(
            "the colour is missing" if value is None else f"{quoted(value)} is not a colour code",
            'write it in quotes, like "#1f4e6b": without them, # starts a comment',
        )
    return "#" + (found[1] if len(found[1]) == 6 else "".join(2 * digit for digit in found[1]))


def _paper(value: object) -> object:
    return value.capitalize() if isinstance(value, str) else value


class Report(Model):
    logo: str | None = None
    """A PNG, JPEG or SVG file for the cover."""
    colour: Annotated[str, BeforeValidator(_colour)] = "#1f4e6b"
    """Of headings and figures, as a hex code in quotes. A pale one is darkened for text."""
    paper: Annotated[Literal["A4", "Letter"], BeforeValidator(_paper)] = "A4"
    """The PDF's page size."""
    date: Name | None = None
    """Printed on the cover as written. Left out, the report carries no date."""
    templates: str | dict[str, str] | None = None
    """A folder whose .html and .css files take the place of the built-in ones of the same name."""

    @property
    def logo_url(self) -> str | None:
        """The logo, once it has been read."""
        return self.logo if self.logo and _DATA_URL.fullmatch(self.logo) else None


def resolved(report: Report, folder: Path) -> Report:
    """The report's settings with the logo as a data URL and the templates as text, by name."""
    read: dict[str, object] = {}
    mistakes: list[Mistake] = []
    for key, reader in (("logo", _logo), ("templates", _templates)):
        try:
            if (given := getattr(report, key)) is not None:
                read[key] = reader(given, folder)
        except StudyError as error:
            mistakes += [
                m if m.line else Mistake(m.message, m.fix, ("report", key)) for m in error.mistakes
            ]
    if mistakes:
        raise StudyError(*mistakes)
    return report.model_copy(update=read)


def _logo(given: str, folder: Path) -> str:
    fix = "name a PNG, JPEG or SVG file"
    if found := _DATA_URL.fullmatch(given):
        try:
            data = base64.b64decode(found[1])
        except binascii.Error:
            data = b""
    else:
        data = read_bytes(locate(folder, given), _LARGEST_BYTES)
    kind = next((kind for kind, mark in _IMAGE_MARKS.items() if re.match(mark, data)), None)
    if kind is None or not _is_whole(data, kind):
        raise StudyError(Mistake(f"{quoted(given)} is not an image, or is damaged", fix))
    return f"data:{kind};base64,{base64.b64encode(data).decode('ascii')}"


def _is_whole(image: bytes, kind: str) -> bool:
    """A damaged logo would be left off the PDF without a word."""
    from io import BytesIO

    from defusedxml import ElementTree
    from PIL import Image

    try:
        if kind == "image/svg+xml":
            ElementTree.fromstring(image, forbid_entities=True)
        else:
            Image.open(BytesIO(image)).load()
    except (OSError, SyntaxError, ValueError, Image.DecompressionBombError):
        return False
    return True


def _templates(given: str | dict[str, str], folder: Path) -> dict[str, str]:
    place: Path | None = None
    if isinstance(given, dict):
        texts = given
    else:
        place = locate(folder, given)
        texts = _read_folder(place)
    known = sorted(path.name for path in _template_files(TEMPLATES))
    if not texts.keys() & known:
        raise StudyError(
            Mistake(
                "none of these templates has the name of a built-in one",
                choose_from(next(iter(texts), ""), known),
            )
        )
    _check_syntax(texts, place)
    return texts


def _read_folder(folder: Path) -> dict[str, str]:
    try:
        paths = _template_files(folder)
    except (OSError, ValueError):
        raise refusal(folder, "there is no such folder", "name a folder of templates") from None
    if len(paths) > _MOST_TEMPLATES:
        raise refusal(folder, f"more than {_MOST_TEMPLATES} templates", "keep only those in use")
    # An empty template is how a user leaves a part out.
    return {
        path.name: read_text(path, _LARGEST_BYTES)
        if read_bytes(path, _LARGEST_BYTES).strip()
        else ""
        for path in paths
    }


def _template_files(folder: Path) -> list[Path]:
    """Links are passed over: one could carry any file of this machine into results.json."""
    return sorted(
        path
        for path in folder.iterdir()
        if path.suffix in (".html", ".css") and path.is_file() and not path.is_symlink()
    )


def _check_syntax(texts: dict[str, str], folder: Path | None) -> None:
    from jinja2 import Environment, TemplateSyntaxError

    mistakes = []
    for name, text in texts.items():
        try:
            Environment().parse(text)
        except TemplateSyntaxError as error:
            message = f"the template {name} cannot be read: {error.message}"
            file, line = (folder / name, error.lineno) if folder else (None, None)
            mistakes.append(Mistake(message, "correct its Jinja syntax", file=file, line=line))
        except RecursionError:
            mistakes.append(Mistake(f"the template {name} is nested too deeply", "simplify it"))
    if mistakes:
        raise StudyError(*mistakes)
