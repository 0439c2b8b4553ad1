"""A generated sheet, described so that a file, Excel and Calc can each draw it."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import Enum
from typing import Literal

from pysolver.book.address import Area, Position
from pysolver.book.snapshot import Sheet, Value

SIGNATURE = "Written by cgesheet, and replaced by the next run: keep your own work on other sheets."


def is_generated(sheet: Sheet) -> bool:
    """The signature may stand anywhere, since users insert rows and columns."""
    return SIGNATURE in sheet.values.values()


@dataclass(frozen=True)
class Look:
    """Colours are RRGGBB."""

    bold: bool = False
    italic: bool = False
    size: int = 11
    colour: str = "000000"
    fill: str | None = None
    align: Literal["left", "center", "right"] | None = None
    wrap: bool = False


class Style(Enum):
    """The one palette of all our sheets, built or generated."""

    PLAIN = Look()
    TITLE = Look(bold=True, size=15, colour="1F3864")
    NOTE = Look(italic=True, colour="595959")
    SECTION = Look(bold=True, colour="1F3864", fill="D9E1F2")
    HEADING = Look(bold=True, colour="FFFFFF", fill="1F3864", wrap=True)
    COLUMN_HEADING = Look(bold=True, colour="FFFFFF", fill="1F3864", align="right", wrap=True)
    LABEL = Look(bold=True)
    INPUT = Look(colour="0000FF", fill="FFF9E5")
    SOLVED = Look(italic=True, fill="E2EFDA")
    GOOD = Look(colour="006100", fill="C6EFCE")
    BAD = Look(bold=True, colour="9C0006", fill="FFC7CE")


@dataclass(frozen=True, slots=True)
class ResultCell:
    value: Value | None = None
    """Text stays text, whatever it looks like."""
    style: Style = Style.PLAIN
    number_format: str = "General"
    formula: str | None = None
    """Ours, never a user's text; without the leading `=`. It takes the place of `value`."""


@dataclass(frozen=True)
class Series:
    name: str
    values: Area
    categories: Area
    """The labels along the axis; the x values of a scatter or bubble chart."""
    sizes: Area | None = None
    """Bubble charts only."""
    point_labels: tuple[str, ...] = ()
    """Text beside each point of a scatter or bubble chart."""
    dashed: bool = False


ChartKind = Literal[
    "column", "stacked_column", "bar", "tornado", "line", "scatter", "curve", "bubble"
]
"""`tornado` is bars that overlap fully; `scatter` has markers alone; `curve` has lines alone."""


@dataclass(frozen=True)
class Chart:
    kind: ChartKind
    title: str
    series: tuple[Series, ...]
    anchor: Position
    """The cell under the top left corner."""
    x_title: str = ""
    """`x` is the axis that runs across: in a bar or tornado chart, that of the values."""
    y_title: str = ""
    width: int = 640
    height: int = 340
    """In pixels; a plain row is 20 high."""
    x_range: tuple[float, float] | None = None
    """An infinite end is left to the program that draws the chart."""
    y_range: tuple[float, float] | None = None


@dataclass
class ResultSheet:
    """Replaces the sheet of this name, charts included, or is added at the end of the book."""

    name: str
    cells: dict[Position, ResultCell] = field(default_factory=dict)
    widths: dict[int, float] = field(default_factory=dict)
    """By column, in characters."""
    heights: dict[int, float] = field(default_factory=dict)
    """By row, in points."""
    freeze: Position | None = None
    """The first cell that scrolls."""
    charts: list[Chart] = field(default_factory=list)
    heat_maps: list[Area] = field(default_factory=list)
    """Coloured from blue (lowest) through white (zero) to red (highest)."""
    alerts: list[tuple[Area, str]] = field(default_factory=list)
    """Cells that take `Style.BAD` while a formula, written for the area's first cell, is true."""
