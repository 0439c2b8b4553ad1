"""Cells and rectangles of cells, and their A1 spelling. Rows and columns count from 1."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

from pysolver.common.wording import joined

MAX_ROW = 1_048_576
MAX_COLUMN = 16_384

Position = tuple[int, int]
"""Row and column on one sheet."""

_PLAIN_SHEET = re.compile(r"(?![A-Za-z]{1,3}\d+$|[Rr]\d*([Cc]\d*)?$|[Cc]\d*$)[A-Za-z_]\w*", re.A)
_AREA = re.compile(
    r"(?:(?:'(?P<quoted>(?:[^']|'')+)'|(?P<plain>[^'!,:()]+))!)?"
    r"(?:\$?(?P<left>[A-Z]{1,3})\$?(?P<top>\d+)(?::\$?(?P<right>[A-Z]{1,3})\$?(?P<bottom>\d+))?"
    r"|\$?(?P<first_column>[A-Z]{1,3}):\$?(?P<last_column>[A-Z]{1,3})"
    r"|\$?(?P<first_row>\d+):\$?(?P<last_row>\d+))",
    re.IGNORECASE,
)


@cache
def column_letters(column: int) -> str:
    higher, last = divmod(column - 1, 26)
    return (column_letters(higher) if higher else "") + chr(65 + last)


@cache
def column_number(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = number * 26 + ord(letter) - 64
    return number


def a1(row: int, column: int) -> str:
    return f"{column_letters(column)}{row}"


def quote_sheet(name: str) -> str:
    """The sheet's name as a formula must spell it."""
    return name if _PLAIN_SHEET.fullmatch(name) else "'" + name.replace("'", "''") + "'"


class Cell(NamedTuple):
    sheet: str
    row: int
    column: int

    @property
    def position(self) -> Position:
        return self.row, self.column

    def __str__(self) -> str:
        return f"{quote_sheet(self.sheet)}!{a1(self.row, self.column)}"


class Area(NamedTuple):
    sheet: str
    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def of(cls, cell: Cell) -> Area:
        return cls(cell.sheet, cell.row, cell.column, cell.row, cell.column)

    @property
    def height(self) -> int:
        return self.bottom - self.top + 1

    @property
    def width(self) -> int:
        return self.right - self.left + 1

    def holds(self, row: int, column: int) -> bool:
        return self.top <= row <= self.bottom and self.left <= column <= self.right

    def cells(self) -> Iterator[Cell]:
        for row in range(self.top, self.bottom + 1):
            for column in range(self.left, self.right + 1):
                yield Cell(self.sheet, row, column)

    def local(self, anchor: str = "") -> str:
        """The address without its sheet; pass "$" to make it absolute."""
        first = f"{anchor}{column_letters(self.left)}{anchor}{self.top}"
        last = f"{anchor}{column_letters(self.right)}{anchor}{self.bottom}"
        return first if first == last else f"{first}:{last}"

    def absolute(self) -> str:
        return f"{quote_sheet(self.sheet)}!{self.local('$')}"

    def __str__(self) -> str:
        return f"{quote_sheet(self.sheet)}!{self.local()}"


def parse_area(text: str, default_sheet: str = "") -> Area | None:
    """Read `Sheet!A1`, `A1:B2`, `A:C` or `2:5`. Anything else gives None."""
    match = _AREA.fullmatch(text.strip())
    if match is None:
        return None
    sheet = (match["quoted"] or "").replace("''", "'") or match["plain"] or default_sheet
    first_row = match["top"] or match["first_row"]
    last_row = match["bottom"] or match["last_row"] or first_row
    first_column = match["left"] or match["first_column"]
    last_column = match["right"] or match["last_column"] or first_column
    top, bottom = sorted((int(first_row), int(last_row))) if first_row else (1, MAX_ROW)
    left, right = (
        sorted((column_number(first_column), column_number(last_column)))
        if first_column
        else (1, MAX_COLUMN)
    )
    if top < 1 or bottom > MAX_ROW or right > MAX_COLUMN:
        return None
    return Area(sheet, top, left, bottom, right)


def rectangles(cells: Iterable[Cell]) -> list[Area]:
    """They cover these cells, which come row by row, and no other."""
    strips: list[Area] = []
    for cell in cells:
        last = strips[-1] if strips else None
        if last and (last.sheet, last.top, last.right + 1) == cell:
            strips[-1] = last._replace(right=cell.column)
        else:
            strips.append(Area.of(cell))
    areas: dict[tuple[str, int, int, int], Area] = {}
    for strip in strips:
        above = areas.pop((strip.sheet, strip.top - 1, strip.left, strip.right), None)
        top = above.top if above else strip.top
        areas[strip.sheet, strip.top, strip.left, strip.right] = strip._replace(top=top)
    return list(areas.values())


def places(cells: Iterable[Cell], most: int = 4) -> str:
    """The cells as a few ranges, for a message."""
    areas = rectangles(cells)
    rest = sum(area.height * area.width for area in areas[most:])
    return joined([*map(str, areas[:most]), *([f"{rest:,} more"] if rest else [])])
