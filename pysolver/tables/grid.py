"""The raw cells of a CSV file or a sheet, and where each one stands."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from pysolver.book.address import Cell, column_letters
from pysolver.book.snapshot import Value


@dataclass(frozen=True)
class ReadOptions:
    """Answers to what a file can leave open. None: work it out, or ask."""

    sheet: str | None = None
    encoding: str | None = None
    decimal: Literal[".", ","] | None = None
    defined_name: str | None = None
    """If a workbook has this name, its cells are the table, unless `sheet` is another sheet."""


class Guess(str):
    """A note on something that the file left open, and that `ReadOptions` can settle."""


@dataclass(frozen=True)
class Grid:
    """Rows of equal length, indexed from 0. None is an empty cell."""

    rows: Sequence[Sequence[Value | None]]
    row_numbers: Sequence[int]
    """The line of the file, or the row of the sheet, of each row."""
    column_numbers: Sequence[int]
    file: str = ""
    sheet: str | None = None
    separator: str | None = None
    notes: tuple[str, ...] = ()
    """What had to be assumed in reading, for the user to see."""

    @property
    def name(self) -> str:
        return self._in_file(f"sheet {self.sheet}") if self.sheet else self.file

    def cell(self, row: int, column: int) -> Cell | None:
        if self.sheet is None:
            return None
        return Cell(self.sheet, self.row_numbers[row], self.column_numbers[column])

    def where(self, row: int, column: int) -> str:
        if cell := self.cell(row, column):
            return self._in_file(str(cell))
        return f"{self.where_row(row)}, column {column_letters(self.column_numbers[column])}"

    def where_row(self, row: int) -> str:
        return f"{self.name}, {'row' if self.sheet else 'line'} {self.row_numbers[row]}"

    def _in_file(self, place: str) -> str:
        return f"{self.file}, {place}" if self.file else place
