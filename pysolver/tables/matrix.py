"""A table of numbers under row and column labels, which remembers where each one stood."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from pysolver.common.arrays import Floats
from pysolver.common.wording import listed
from pysolver.tables.cells import Kind
from pysolver.tables.grid import Grid, ReadOptions
from pysolver.tables.labels import Labels, is_total, mentions_total
from pysolver.tables.numbers import NumberReader, decimal_marks


@dataclass(frozen=True, eq=False)
class Matrix:
    row_labels: tuple[str, ...]
    column_labels: tuple[str, ...]
    values: NDArray[np.float64]
    """0 where `blank`."""
    blank: NDArray[np.bool_]
    """Cells that are empty or hold a sign for nothing, such as ":" or "-"."""
    corner: str
    """The heading of the row labels."""
    row_names: tuple[str, ...]
    """The text in a second column of labels, such as a name beside a code; else empty strings."""
    notes: tuple[str, ...]
    """What was skipped or assumed, for the user to see."""
    grid: Grid
    grid_rows: tuple[int, ...]
    grid_columns: tuple[int, ...]
    heading_rows: tuple[int, ...]
    """The rows of the grid that head the columns."""
    label_columns: tuple[int, ...]
    """The columns of the grid that label the rows."""
    total_labels: tuple[str, ...] = ()
    """Labels that the figures showed to head totals."""

    @cached_property
    def rows(self) -> Labels:
        return Labels(self.row_labels)

    @cached_property
    def columns(self) -> Labels:
        return Labels(self.column_labels)

    def where(self, row: int, column: int) -> str:
        """The line or cell that `values[row, column]` came from."""
        return self.grid.where(self.grid_rows[row], self.grid_columns[column])

    def is_total(self, label: str) -> bool:
        return label in self.total_labels or is_total(label)

    def row_texts(self, row: int) -> list[str]:
        """All that labels a row, such as its code and its name."""
        texts = (self.grid.text(self.grid_rows[row], j) for j in self.label_columns)
        return list(dict.fromkeys(filter(None, (self.row_labels[row], *texts))))

    def column_texts(self, column: int) -> list[str]:
        texts = (self.grid.text(i, self.grid_columns[column]) for i in self.heading_rows)
        return list(dict.fromkeys(filter(None, (self.column_labels[column], *texts))))

    def take(self, rows: Sequence[int], columns: Sequence[int]) -> Matrix:
        block = np.ix_(np.array(rows, dtype=int), np.array(columns, dtype=int))
        return replace(
            self,
            row_labels=tuple(self.row_labels[i] for i in rows),
            column_labels=tuple(self.column_labels[j] for j in columns),
            values=self.values[block],
            blank=self.blank[block],
            row_names=tuple(self.row_names[i] for i in rows),
            grid_rows=tuple(self.grid_rows[i] for i in rows),
            grid_columns=tuple(self.grid_columns[j] for j in columns),
        )

    def select(self, rows: Sequence[str], columns: Sequence[str]) -> Matrix:
        """These labels' cells in this order. A missing label is bad input."""
        return self.take(
            [self.rows.index(label, "row", self.grid.name) for label in rows],
            [self.columns.index(label, "column", self.grid.name) for label in columns],
        )

    def without_totals(self) -> Matrix:
        """Less the lines called Total or the like, and subtotals that add up the lines before."""
        rows, columns = (
            [at for at in not_totals(labels, lines) if labels[at] not in self.total_labels]
            for labels, lines in (
                (self.row_labels, self.values),
                (self.column_labels, self.values.T),
            )
        )
        gone = [f"row {label}" for i, label in enumerate(self.row_labels) if i not in rows]
        gone += [f"column {x}" for j, x in enumerate(self.column_labels) if j not in columns]
        if not gone:
            return self
        if len(set(self.total_labels)) == 1 and len(self.total_labels) == len(gone) == 2:
            gone = [f"row and column {self.total_labels[0]}"]
        note = f"Left out as totals: {listed(gone)}."
        return replace(self.take(rows, columns), notes=(*self.notes, note))


@dataclass(frozen=True)
class Outline:
    """Where a table stands in a grid."""

    rows: Mapping[int, str]
    """The grid's rows that hold figures, each with its label."""
    columns: Mapping[int, str]
    heading_rows: Sequence[int]
    label_columns: Sequence[int]
    corner: str
    name_column: int | None

    def read(
        self, grid: Grid, options: ReadOptions, misses: Callable[[Floats], float], notes: list[str]
    ) -> Matrix:
        """`misses` says how far some figures are from adding up, to settle the decimal mark."""
        rows, columns, names = list(self.rows), list(self.columns), self.name_column
        given: set[str] = {options.decimal} if options.decimal else set()
        marks = given or decimal_marks(grid, rows, columns, misses, notes)
        reader = NumberReader(grid, marks, notes)
        values = np.array([[reader.read(i, j) for j in columns] for i in rows], float)
        if signs := int((grid.kinds[np.ix_(rows, columns)] == Kind.NOTHING).sum()):
            notes.append(f"Cells with a dash, colon or dots were read as empty: {signs}.")
        return Matrix(
            tuple(self.rows.values()),
            tuple(self.columns.values()),
            np.nan_to_num(values),
            np.isnan(values),
            self.corner,
            tuple("" if names is None else grid.text(i, names) for i in rows),
            tuple(notes),
            grid,
            tuple(rows),
            tuple(columns),
            tuple(self.heading_rows),
            tuple(self.label_columns),
        )


def not_totals(labels: Sequence[str], lines: NDArray[np.float64]) -> list[int]:
    """The places of the lines that are neither totals nor subtotals."""
    kept: list[int] = []
    for i, label in enumerate(labels):
        if is_total(label):
            continue
        if mentions_total(label) and len(kept) > 1 and lines[i].any():
            sums = np.cumsum(lines[kept[::-1]], axis=0)[1:]
            # The last cell may be a target, which a subtotal need not have.
            matches = np.isclose(sums, lines[i], rtol=1e-6)
            matches[:, -1] |= lines[i, -1] == 0
            if matches.all(axis=1).any():
                continue
        kept.append(i)
    return kept
