"""A figure's panels as SVG, ready to stand inside the page."""

import unicodedata
import warnings
from functools import cache, cached_property
from io import StringIO

import matplotlib.style
from matplotlib import font_manager, patheffects
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure as Canvas
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.text import Text
from matplotlib.ticker import ScalarFormatter

from windstudy.report.blocks import Draw, Figure
from windstudy.report.figures.slimming import inline
from windstudy.report.figures.style import Grouped, settings
from windstudy.report.fonts import FACES, SANS
from windstudy.wording import printable

_PAGE_INCHES = 6.7
_PHONE_INCHES = 4.0


class Picture:
    """One panel, drawn when it is first asked for."""

    def __init__(self, figure: Figure, number: int, colour: str) -> None:
        self.share = 1 / min(len(figure.panels), figure.per_row)  # of the page's width
        self._draw, self._colour = figure.panels[number], colour
        self._name, self._height = f"{figure.key}-{number}", figure.height

    @cached_property
    def svg(self) -> str:
        return self._drawn(_PAGE_INCHES * self.share, self._height, self._name)

    @cached_property
    def phone_svg(self) -> str:
        """A wide panel drawn again, since shrinking it would shrink its words."""
        if self.share < 1:
            return ""
        return self._drawn(_PHONE_INCHES, self._height + 0.35, f"{self._name}-phone")

    def _drawn(self, width: float, height: float, name: str) -> str:
        """The user's own matplotlib settings play no part."""
        style = matplotlib.style.context(["default", settings(self._colour)])
        with style, warnings.catch_warnings():
            # The reader's browser may well have a font that this machine lacks.
            warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not")
            return _svg(self._draw, (width, height), name)


def pictures(figure: Figure, colour: str) -> list[Picture]:
    return [Picture(figure, number, colour) for number in range(len(figure.panels))]


def _svg(draw: Draw, size: tuple[float, float], name: str) -> str:
    canvas = Canvas(figsize=size, dpi=72)
    draw(canvas.add_subplot())
    for axis in (axis for ax in canvas.axes for axis in (ax.xaxis, ax.yaxis)):
        if type(axis.get_major_formatter()) is ScalarFormatter:
            axis.set_major_formatter(Grouped())
    for text in canvas.findobj(Text):
        _provide_for_script(text)
    # Laid out once here: left to savefig, the whole figure would be drawn twice.
    FigureCanvasSVG(canvas)
    if any(ax.get_in_layout() for ax in canvas.axes):
        ConstrainedLayoutEngine(w_pad=0.09, h_pad=0.06).execute(canvas)
    out = StringIO()
    with matplotlib.rc_context({"svg.hashsalt": name, "figure.constrained_layout.use": False}):
        canvas.set_layout_engine(None)
        blank = dict.fromkeys(("Creator", "Date", "Format", "Type"))
        canvas.savefig(out, format="svg", metadata=blank, transparent=True, dpi=200)
    return inline(printable(out.getvalue()), name)


def _provide_for_script(text: Text) -> None:
    """Measure a non-Latin name in a system font that has it.

    WeasyPrint sets SVG text letter by letter, which would break scripts that join their letters or
    run from the right, so those become outlines.
    """
    foreign = frozenset(map(ord, text.get_text())) - _house_letters() - {ord("\n")}
    if not foreign or not (family := _family_with(foreign)):
        return
    text.set(fontfamily=[SANS, family], fontweight=400)
    if any(_is_shaped(chr(letter)) for letter in foreign):
        text.set_path_effects([patheffects.Normal()])


def _is_shaped(letter: str) -> bool:
    return (
        unicodedata.bidirectional(letter) in ("R", "AL") or unicodedata.category(letter)[0] == "M"
    )


@cache
def _house_letters() -> frozenset[int]:
    return frozenset(font_manager.get_font(FACES[0].path).get_charmap())


@cache
def _family_with(letters: frozenset[int]) -> str | None:
    upright = [
        entry
        for entry in font_manager.fontManager.ttflist
        if entry.style == "normal" and entry.weight == 400 and "Last Resort" not in entry.name
    ]
    for entry in sorted(upright, key=lambda entry: ("Sans" not in entry.name, entry.name)):
        try:
            font = font_manager.get_font(entry.fname)
        except (OSError, RuntimeError):  # removed since matplotlib listed it, or unreadable
            continue
        if all(font.get_char_index(letter) for letter in letters):
            return entry.name
    return None
