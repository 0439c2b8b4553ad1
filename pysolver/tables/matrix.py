"""Find a table of numbers, with its row and column labels, among whatever surrounds it."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import takewhile

import numpy as np
from numpy.typing import NDArray

from pysolver.errors import BadInput
from pysolver.tables.grid import Grid, ReadOptions
from pysolver.tables.labels import (
    Labels,
    fold,
    is_footnote,
    is_total,
    label_text,
    listed,
    loose,
    mentions_total,
)
from pysolver.tables.numbers import Kind, NumberReader, kind_of, marks_shown
from pysolver.tables.sources import NotThisTable, Source, read_one

_REMARK_HEADINGS = {"", "note", "notes", "comment", "comments", "remark", "remarks", "source"}
_REMARK_HEADINGS |= {"unit", "label", "name", "description", "meaning", "megjegyzes", "poznamka"}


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

    @cached_property
    def rows(self) -> Labels:
        return Labels(self.row_labels)

    @cached_property
    def columns(self) -> Labels:
        return Labels(self.column_labels)

    def where(self, row: int, column: int) -> str:
        """The line or cell that `values[row, column]` came from."""
        return self.grid.where(self.grid_rows[row], self.grid_columns[column])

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
        rows = not_totals(self.row_labels, self.values)
        columns = not_totals(self.column_labels, self.values.T)
        gone = [f"row {label}" for i, label in enumerate(self.row_labels) if i not in rows]
        gone += [f"column {x}" for j, x in enumerate(self.column_labels) if j not in columns]
        if not gone:
            return self
        note = f"Left out as totals: {listed(gone)}."
        return replace(self.take(rows, columns), notes=(*self.notes, note))


def read_matrix(
    source: Source,
    options: ReadOptions | None = None,
    *,
    expect: Collection[str] = (),
    ignore: Callable[[Grid], bool] | None = None,
) -> Matrix:
    """Total lines stay in; see `Matrix.without_totals`.

    `expect` lists labels of which the table has at least one. It picks the sheet of a workbook,
    and the codes where both codes and names head the rows or columns. `ignore` marks sheets
    that are read only if asked for by name.
    """
    chosen = options or ReadOptions()
    expected = {loose(label) for label in expect}

    def read(grid: Grid) -> Matrix:
        if expected and grid.sheet and not isinstance(source, Grid):
            texts = {value for row in grid.rows for value in row if isinstance(value, str)}
            if expected.isdisjoint(map(loose, texts)):
                raise NotThisTable(
                    f"{grid.name} has no row or column labelled {listed(expect, 3)}. "
                    "Check the labels, and that this is the right table."
                )
        return _Layout(grid, expected).matrix(chosen)

    return read_one(source, chosen, read, ignore)


class _Layout:
    """Which rows and columns of a grid are headings, labels, numbers, or none of the table."""

    def __init__(self, grid: Grid, expected: set[str]) -> None:
        self.grid = grid
        self.notes = list(grid.notes)
        self.kinds = np.array([[kind_of(v) for v in row] for row in grid.rows], dtype=np.int8)
        self.filled = self.kinds != Kind.EMPTY
        self.numeric = (self.kinds == Kind.NUMBER) | (self.kinds == Kind.NOTHING)
        wide = self.filled.sum(axis=1) > 1
        if not wide.any() or not (self.kinds == Kind.NUMBER).any():
            raise self._no_table()
        self.left = int(self.filled[wide].any(axis=0).argmax())
        headers = self._header_rows()
        self.rows = self._body_rows(headers, expected)
        label_columns = self._label_columns(headers)
        self.columns = [
            j
            for j in range(self.left, self.kinds.shape[1])
            if j not in label_columns and self.filled[[*headers, *self.rows], j].any()
        ]
        known = expected | {loose(self.text(i, j)) for i in headers for j in self.columns}
        self.label_column = _best(label_columns, self.rows, lambda j, i: self.text(i, j), known)
        self.name_column = next((j for j in label_columns[::-1] if j != self.label_column), None)
        known = expected | {loose(self.text(i, self.label_column)) for i in self.rows}
        self.header = _best(headers[::-1], self.columns, self.text, known)
        self.headers = headers
        self.notes += [
            f"{grid.where_row(i)} was taken for a further heading and skipped."
            for i in headers
            if i != self.header
        ]
        self.notes += [
            f"The column at {grid.where(self.header, j)} was taken for further labels."
            for j in label_columns
            if j != self.label_column
        ]
        self.columns = [j for j in self.columns if not self._holds_remarks(j)]
        if not self.columns:
            raise self._no_table()

    def text(self, row: int, column: int) -> str:
        return label_text(self.grid.rows[row][column])

    def matrix(self, options: ReadOptions) -> Matrix:
        grid = self.grid
        if self.kinds[self.header, self.left] == Kind.NUMBER and self.numeric[self.header].all():
            raise NotThisTable(
                f"{grid.where_row(self.header)} holds only numbers. The table needs a first row "
                "of column labels and a first column of row labels."
            )
        column_labels = self._labels("column", [self._heading(j) for j in self.columns])
        row_labels = self._labels("row", [(i, self.label_column) for i in self.rows])
        cells = (grid.rows[i][j] for i in self.rows for j in self.columns)
        marks: set[str] = {options.decimal} if options.decimal else marks_shown(cells)
        reader = NumberReader(grid, marks, self.notes)
        values = np.array([[reader.read(i, j) for j in self.columns] for i in self.rows], float)
        if signs := int((self.kinds[np.ix_(self.rows, self.columns)] == Kind.NOTHING).sum()):
            self.notes.append(f"Cells with a dash, colon or dots were read as empty: {signs}.")
        names = self.name_column
        return Matrix(
            row_labels,
            column_labels,
            np.nan_to_num(values),
            np.isnan(values),
            self.text(self.header, self.label_column),
            tuple("" if names is None else self.text(i, names) for i in self.rows),
            tuple(self.notes),
            grid,
            tuple(self.rows),
            tuple(self.columns),
        )

    def _no_table(self) -> NotThisTable:
        return NotThisTable(
            f"{self.grid.name} holds no table of numbers. It needs a row of column labels, and "
            "below it rows that each have a label and numbers"
            + ("." if self.grid.sheet else ", separated by commas, semicolons or tabs.")
        )

    def _header_rows(self) -> list[int]:
        """The first row that spans most of the table, and the rows of text right below it."""
        widths = self.filled[:, self.left + 1 :].sum(axis=1)
        has_numbers = self.numeric[:, self.left + 1 :].any(axis=1)
        spans = widths > widths[has_numbers].max(initial=0) / 2
        first = int(spans.argmax())
        # A line with stray separators is wider than the header above it.
        usual = np.median(widths[has_numbers]) if has_numbers.any() else np.inf
        above = np.flatnonzero(~has_numbers[:first] & (widths[:first] >= max(usual - 1, 2)))
        if has_numbers[first] and above.size and self._is_stray(first):
            first = int(above[0])
            spans[first] = True
        last = first
        while last + 1 < len(spans) and not has_numbers[last + 1]:
            last += 1
        # A label alone in its row, below the headings, is an empty row of the table.
        return [i for i in range(first, last + 1) if spans[i] and self._is_heading(i, first)]

    def _is_stray(self, row: int) -> bool:
        """Whether the row reaches further right than most do."""
        last = np.flatnonzero(self.filled[row])[-1]
        return bool(self.filled[row + 1 :, last].sum() * 2 <= len(self.filled[row + 1 :]))

    def _is_heading(self, row: int, first: int) -> bool:
        return row == first or not (self.kinds[row] == Kind.FAULT).any()

    def _body_rows(self, headers: list[int], expected: set[str]) -> list[int]:
        grid = self.grid
        known = expected | {loose(label_text(v)) for i in headers for v in grid.rows[i] if v}
        rows = [
            i
            for i in range(headers[-1] + 1, len(grid.rows))
            if self.filled[i, self.left :].any() and not self._repeats_heading(i, headers)
        ]
        if rows and not self.filled[rows[0], self.left] and Kind.NUMBER not in self.kinds[rows[0]]:
            self.notes.append(f"{grid.where_row(rows.pop(0))} was taken for units and skipped.")
        while rows:
            label = self.text(rows[-1], self.left)
            has_numbers = self.numeric[rows[-1], self.left + 1 :].any()
            if loose(label) in known or (has_numbers and not is_footnote(label, alone=False)):
                break
            self.notes.append(f"{grid.where_row(rows.pop())} was taken for a footnote and skipped.")
        if not rows:
            raise self._no_table()
        return rows

    def _repeats_heading(self, row: int, headers: list[int]) -> bool:
        return any(self.grid.rows[row] == self.grid.rows[i] for i in headers)

    def _label_columns(self, headers: list[int]) -> list[int]:
        """The first column and the columns of words next to it, unless it holds amounts."""
        others = range(self.left + 1, self.kinds.shape[1])
        beside = list(takewhile(self._holds_words, others[:-1]))
        if (self.kinds[self.rows, self.left] == Kind.TEXT).any():
            return [self.left, *beside]
        # A first column of numbers is codes, or else amounts whose labels stand further right.
        headings = {loose(self.text(i, j)) for i in headers for j in (self.left, *others)} - {""}
        for j in filter(self._holds_words, others):
            names = {loose(self.text(i, j)) for i in self.rows}
            is_amounts = loose(self.text(headers[-1], self.left)) in names
            if is_amounts or (j not in beside and names & headings):
                return [j]
        return [self.left, *beside]

    def _holds_words(self, column: int) -> bool:
        kinds = self.kinds[self.rows, column]
        if (kinds == Kind.NUMBER).any():
            return False
        texts = [self.text(i, column) for i in self.rows if self.filled[i, column]]
        words = [text for text in texts if sum(map(str.isalpha, text)) > 1 or text.isalpha()]
        return len(set(words)) > len(self.rows) / 2

    def _holds_remarks(self, column: int) -> bool:
        kinds = set(self.kinds[self.rows, column]) - {Kind.EMPTY}
        heading = self.text(*self._heading(column))
        if kinds != {Kind.TEXT} or loose(heading) not in _REMARK_HEADINGS:
            return False
        self.notes.append(
            f"The column of text at {self.grid.where(self.header, column)} was skipped."
        )
        return True

    def _heading(self, column: int) -> tuple[int, int]:
        """A cell merged over several rows of headings keeps its text in only one of them."""
        return next(
            (i for i in (self.header, *self.headers) if self.filled[i, column]), self.header
        ), column

    def _labels(self, kind: str, cells: list[tuple[int, int]]) -> tuple[str, ...]:
        seen: dict[str, tuple[int, int]] = {}
        labels = []
        for row, column in cells:
            label = self.text(row, column)
            if not label and kind == "row" and self.name_column is not None:
                label = self.text(row, self.name_column)
            where = self.grid.where(row, column)
            if not label:
                commas = kind == "column" and self.grid.separator == ","
                raise BadInput(
                    f"{where} is empty, but its {kind} holds values. Give the {kind} a label"
                    + (", or look for a stray or decimal comma in a line below." if commas else ".")
                )
            if fold(label) in seen and not is_total(label):
                raise BadInput(
                    f"The {kind} label {label!r} stands twice: at "
                    f"{self.grid.where(*seen[fold(label)])} and at {where}. "
                    "Rename one, or add the two together."
                )
            seen[fold(label)] = row, column
            labels.append(label)
        return tuple(labels)


def _best(
    candidates: list[int], across: list[int], text: Callable[[int, int], str], known: set[str]
) -> int:
    """Of several lines of labels, the one that has most known ones, then most different words."""

    def merit(line: int) -> tuple[int, int, bool]:
        labels = {loose(text(line, other)) for other in across} - {""}
        return len(labels & known), len(labels), not all(map(str.isdigit, labels))

    return candidates[0] if len(candidates) == 1 else max(candidates, key=merit)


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
