"""The vocabulary of a report. Sections are built once from these; every format draws on them.

All text is plain: nothing here is ever read as markup. Numbers stay in base units.
"""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from math import fsum
from typing import TYPE_CHECKING, Literal

from windstudy.report.units import Number, Unit

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Cell = str | float | Number | None
Draw = Callable[["Axes"], object]


@dataclass(frozen=True)
class Strong:
    text: str


@dataclass(frozen=True)
class Ref:
    """Prints as "Table 4" or "Figure 2", or as a section's title, and links to it."""

    key: str


Span = str | Strong | Ref


@dataclass(frozen=True)
class Paragraph:
    text: str | Sequence[Span]
    style: Literal["plain", "lead", "small"] = "plain"


@dataclass(frozen=True)
class Heading:
    """Starts a numbered part of a section. One with nothing under it is dropped."""

    text: str


@dataclass(frozen=True)
class Bullets:
    """A list. With a title it is set apart in a box, as for warnings."""

    items: Sequence[str | Sequence[Span]]
    title: str = ""


@dataclass(frozen=True)
class KeyFigure:
    label: str
    value: float | None
    unit: Unit


@dataclass(frozen=True)
class KeyFigures:
    """A row of large numbers."""

    figures: Sequence[KeyFigure]


@dataclass(frozen=True)
class Column:
    """A column without a unit holds text, unless its rows bring units of their own.

    Neighbours with the same `group` share a header above their own.
    """

    title: str
    unit: Unit | None = None
    group: str = ""
    wraps: bool = True


@dataclass(frozen=True)
class Row:
    """A row with a style, or with a unit of its own, which is then named after its first cell."""

    cells: Sequence[Cell]
    style: Literal["plain", "part", "heading", "subtotal", "total"] = "plain"
    unit: Unit | None = None


@dataclass(frozen=True)
class Table:
    """`key` names the CSV file and the sheet: lower case with hyphens, at most 31 characters.

    A column's unit wins over a row's. A table too wide for the page is printed in pieces, each
    with the first column again. One that is not `printed` goes to CSV and xlsx alone.
    """

    key: str
    caption: str
    columns: Sequence[Column]
    rows: Sequence[Row | Sequence[Cell]]
    note: str = ""
    printed: bool = True
    whole: bool = False  # kept on one page, as a short table always is
    folds_from: int = 20  # rows; from so many, a narrow table is set in runs side by side

    @property
    def styled_rows(self) -> list[Row]:
        return [row if isinstance(row, Row) else Row(row) for row in self.rows]


@dataclass(frozen=True)
class Figure:
    """`draw` gets an Axes in the house style, and is called only when a picture is needed.

    Several functions give panels, `per_row` abreast, that stack on a phone. `height` is that of
    one panel in inches; the page is 6.7 wide.
    """

    key: str
    caption: str
    draw: Draw | Sequence[Draw]
    height: float = 2.6
    note: str = ""
    per_row: int = 2

    @property
    def panels(self) -> Sequence[Draw]:
        return [self.draw] if callable(self.draw) else self.draw


Block = Paragraph | Heading | Bullets | KeyFigures | Table | Figure


@dataclass(frozen=True)
class Section:
    """A chapter. A block may be None, for a part that has nothing to say in this study."""

    key: str
    title: str
    blocks: Sequence[Block | None]


def value_of(cell: Cell) -> float | None:
    """The exact number in a cell, if it holds one."""
    if isinstance(cell, Number):
        return cell.value
    return None if isinstance(cell, str) else cell


def with_total(
    columns: Sequence[Column],
    rows: Iterable[Sequence[Cell]],
    adds: Collection[int],
    total: Sequence[Cell] = ("Total",),
) -> list[Row]:
    """The rows and a last one with the sums of the columns `adds`.

    `total` gives the last row's other cells; it may be short.
    """
    grid = [list(row) for row in rows]
    last: list[Cell] = [*total, *[""] * (len(columns) - len(total))]
    for index in adds:
        last[index] = fsum(value_of(row[index]) or 0.0 for row in grid)
    return [*map(Row, grid), Row(last, "total")]


def best_marked(values: Sequence[float | None], lowest: bool = False) -> list[Number]:
    """Cells with the best value, and any that tie with it, in bold."""
    known = [value for value in values if value is not None]
    best = (min if lowest else max)(known, default=0.0)
    return [
        Number(v, strong=v is not None and len(known) > 1 and abs(v - best) <= 1e-9 * abs(best))
        for v in values
    ]
