"""The raw cells of a CSV file or a sheet, and where each one stands."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from pysolver.book.address import Cell, column_letters
from pysolver.book.snapshot import Value
from pysolver.tables.cells import kind_of
from pysolver.tables.labels import label_text


@dataclass(frozen=True)
class ReadOptions:
    """Answers to what a file can leave open. None: work it out, or ask."""

    sheet: str | None = None
    encoding: str | None = None
    decimal: Literal[".", ","] | None = None
    defined_name: str | None = None
    """If a workbook has this name, its cells are the table, unless `sheet` is another sheet."""
    select: str | None = None
    """One of several tables: its number, its range, or words of its title, such as "CZ, 2010"."""
    wage_share: float | None = None
    """Of value added, for an input-output table that has no row of wages."""

    def for_other_files(self) -> ReadOptions:
        """Without the choices that concern the main table alone."""
        return ReadOptions(encoding=self.encoding, decimal=self.decimal)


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
    part: str = ""
    """Which table this is, if its sheet or file holds several."""
    origins: Mapping[tuple[int, int], str] | None = None
    """Where each cell stood, if the file had one figure a line."""

    @cached_property
    def kinds(self) -> NDArray[np.int8]:
        """The `Kind` of each cell."""
        kinds = np.array([[kind_of(value) for value in row] for row in self.rows], dtype=np.int8)
        return kinds.reshape(len(self.rows), len(self.column_numbers))

    def text(self, row: int, column: int) -> str:
        return label_text(self.rows[row][column])

    def take(self, rows: Sequence[int], columns: Sequence[int]) -> Grid:
        """These cells, less the rows and columns that are then empty."""
        rows = [i for i in rows if any(self.rows[i][j] is not None for j in columns)]
        columns = [j for j in columns if any(self.rows[i][j] is not None for i in rows)]
        return replace(
            self,
            rows=[[self.rows[i][j] for j in columns] for i in rows],
            row_numbers=[self.row_numbers[i] for i in rows],
            column_numbers=[self.column_numbers[j] for j in columns],
        )

    @property
    def name(self) -> str:
        return self._in_file(f"sheet {self.sheet}") if self.sheet else self.file

    def cell(self, row: int, column: int) -> Cell | None:
        if self.sheet is None:
            return None
        return Cell(self.sheet, self.row_numbers[row], self.column_numbers[column])

    def where(self, row: int, column: int) -> str:
        if self.origins is not None:
            return self.origins.get((row, column), self.name)
        if cell := self.cell(row, column):
            return self._in_file(str(cell))
        return f"{self.where_row(row)}, column {column_letters(self.column_numbers[column])}"

    def where_row(self, row: int) -> str:
        return f"{self.name}, {'row' if self.sheet else 'line'} {self.row_numbers[row]}"

    def _in_file(self, place: str) -> str:
        return f"{self.file}, {place}" if self.file else place
