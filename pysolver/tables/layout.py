"""Find a table of numbers, with its row and column labels, among whatever surrounds it."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Collection, Iterable
from itertools import takewhile

import numpy as np

from pysolver.common.arrays import Floats
from pysolver.common.wording import listed
from pysolver.errors import BadInput
from pysolver.tables.cells import Kind
from pysolver.tables.finder import NotThisTable, find_tables
from pysolver.tables.grid import Grid, ReadOptions
from pysolver.tables.labels import (
    filled_down,
    fold,
    in_levels,
    is_footnote,
    is_total,
    label_text,
    loose,
)
from pysolver.tables.matrix import Matrix, Outline
from pysolver.tables.numbers import misfit
from pysolver.tables.sources import Source

_MOST_LABEL_COLUMNS = 6
_WORDS = re.compile(r"[^\W\d]{3}(?!\w* [\d.,]+$)")
_REMARK_HEADINGS = {"", "note", "notes", "comment", "comments", "remark", "remarks", "source"}
_REMARK_HEADINGS |= {"unit", "label", "name", "description", "meaning", "megjegyzes", "poznamka"}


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
        if expected and (grid.sheet or grid.part) and not isinstance(source, Grid):
            texts = {value for row in grid.rows for value in row if isinstance(value, str)}
            if expected.isdisjoint(map(loose, texts)):
                raise NotThisTable(
                    f"{grid.name} has no row or column labelled {listed(expect, 3)}. "
                    "Check the labels, and that this is the right table."
                )
        return Layout(grid, expected).matrix(chosen)

    return find_tables(source, chosen, ignore).pick(read)


class Layout:
    """Which rows and columns of a grid are headings, labels, numbers, or none of the table."""

    def __init__(self, grid: Grid, expected: set[str]) -> None:
        self.grid, self.text = grid, grid.text
        self.notes = list(grid.notes)
        self.kinds = grid.kinds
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
        known = expected.union(*(_keys(self.text(i, j) for j in self.columns) for i in headers))
        self.label_column = _best(label_columns, self.rows, lambda j, i: self.text(i, j), known)
        self.name_column = self._name_column(label_columns)
        known = expected | _keys(self.text(i, self.label_column) for i in self.rows)
        self.header = _best(headers[::-1], self.columns, self.text, known)
        self.headers, self.label_columns = headers, label_columns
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

    def matrix(self, options: ReadOptions) -> Matrix:
        grid = self.grid
        if self.kinds[self.header, self.left] == Kind.NUMBER and self.numeric[self.header].all():
            raise NotThisTable(
                f"{grid.where_row(self.header)} holds only numbers. The table needs a first row "
                "of column labels and a first column of row labels."
            )
        column_labels = self._labels("column", [self._heading(j) for j in self.columns])
        row_labels = self._labels("row", [(i, self.label_column) for i in self.rows])

        def misses(values: Floats) -> float:
            """Of the sums against a last column or row of totals."""
            fits = [
                misfit(lines[:-1].sum(axis=0), lines[-1])
                for labels, lines in ((row_labels, values), (column_labels, values.T))
                if is_total(labels[-1])
            ]
            return min(fits, default=math.inf)

        return Outline(
            dict(zip(self.rows, row_labels, strict=True)),
            dict(zip(self.columns, column_labels, strict=True)),
            self.headers,
            self.label_columns,
            self.text(self.header, self.label_column),
            self.name_column,
        ).read(grid, options, misses, self.notes)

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
        heads = [i for i in range(first, last + 1) if spans[i] or self._heads_some(i, first)]
        return [i for i in heads if self._is_heading(i, first)]

    def _heads_some(self, row: int, first: int) -> bool:
        """Whether it is a further row of headings that only some columns have."""
        label = loose(self.text(row, self.left))
        is_account = label and label in {loose(label_text(v)) for v in self.grid.rows[first]}
        return (self.kinds[row, self.left + 2 :] == Kind.TEXT).sum() > 1 and not is_account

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
        headings = {loose(self.text(i, j)) for i in headers for j in (self.left, *others)} - {""}
        if (self.kinds[self.rows, self.left] == Kind.TEXT).any():
            # Serial numbers may stand between the columns of labels.
            for j in filter(self._holds_words, others[len(beside) : _MOST_LABEL_COLUMNS]):
                names = {loose(self.text(i, j)) for i in self.rows}
                before = {loose(self.text(i, k)) for i in headers for k in range(j)}
                if len(names & headings) > 2 and names.isdisjoint(before - {""}):
                    return list(range(self.left, j + 1))
            return [self.left, *beside]
        # A first column of numbers is codes, or else amounts whose labels stand further right.
        for j in filter(self._holds_words, others):
            names = {loose(self.text(i, j)) for i in self.rows}
            is_amounts = loose(self.text(headers[-1], self.left)) in names
            if is_amounts or (j not in beside and names & headings):
                return [j]
        return [self.left, *beside]

    def _name_column(self, label_columns: list[int]) -> int | None:
        """Of the further columns of labels, the wordiest."""
        others = [j for j in label_columns if j != self.label_column]
        return max(others, key=lambda j: sum(len(self.text(i, j)) for i in self.rows), default=None)

    def _holds_words(self, column: int) -> bool:
        kinds = self.kinds[self.rows, column]
        if Kind.NUMBER in kinds or Kind.FAULT in kinds:
            return False
        texts = [self.text(i, column) for i in self.rows if self.filled[i, column]]
        words = [text for text in texts if sum(map(str.isalpha, text)) > 1 or text.isalpha()]
        return len(set(words)) > len(self.rows) / 2

    def _holds_remarks(self, column: int) -> bool:
        kinds = set(self.kinds[self.rows, column]) - {Kind.EMPTY}
        heading = self.text(*self._heading(column))
        if kinds != {Kind.TEXT}:
            return False
        texts = [text for i in self.rows if (text := self.text(i, column))]
        are_words = len(texts) > 1 and all(_WORDS.match(text) for text in texts)
        if not are_words and loose(heading) not in _REMARK_HEADINGS:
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
        if joined := self._in_levels(kind, cells):
            return joined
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
                    f"{where} is empty, but its {kind} holds values. Give the {kind} a label, or "
                    "delete it if it is only a check"
                    + (". Or look for a stray or decimal comma in a line below." if commas else ".")
                )
            if fold(label) in seen and not is_total(label):
                raise stands_twice(kind, label, self.grid.where(*seen[fold(label)]), where)
            seen[fold(label)] = row, column
            labels.append(label)
        return tuple(labels)

    def _in_levels(self, kind: str, cells: list[tuple[int, int]]) -> tuple[str, ...]:
        """Labels that repeat are joined to those of their groups, if that tells them apart."""
        if kind == "row":
            levels = [[self.text(i, j) for i in self.rows] for j in self.label_columns]
        else:
            levels = [[self.text(i, j) for j in self.columns] for i in self.headers]
        own = [self.text(*cell) for cell in cells]
        is_plain = all(own) and not _repeats(own)
        if len(levels) < 2 or is_plain or not all(map(_repeats, map(filled_down, levels))):
            return ()
        joined = in_levels(levels)
        if not all(joined) or _repeats(joined):
            return ()
        self.notes.append(f"The {kind}s have labels in levels, joined as in {joined[0]}.")
        return tuple(joined)


def stands_twice(kind: str, label: str, first: str, second: str) -> BadInput:
    return BadInput(
        f"The {kind} label {label!r} stands twice: at {first} and at {second}. If they are "
        "different things, rename one. If one is a copy, delete it."
    )


def _repeats(labels: list[str]) -> bool:
    named = [fold(label) for label in labels if label and not is_total(label)]
    return len(set(named)) < len(named)


def _keys(labels: Iterable[str]) -> set[str]:
    """For matching rows with columns, of which only one side may write CPA_ before its codes."""
    return {loose(label).removeprefix("cpa ") for label in labels} - {""}


def _best(
    candidates: list[int], across: list[int], text: Callable[[int, int], str], known: set[str]
) -> int:
    """Of several lines of labels, the one that has most known ones, then most different words.

    Where codes and names are both known, the codes.
    """
    if len(candidates) == 1:
        return candidates[0]
    labels = {line: _keys(text(line, other) for other in across) for line in candidates}
    most = max(len(each & known) for each in labels.values())
    if most > 1:
        close = [line for line in candidates if len(labels[line] & known) >= 0.9 * most]
        return min(close, key=lambda line: np.mean([len(x) for x in labels[line] & known]))
    return max(
        candidates,
        key=lambda line: (
            len(labels[line] & known),
            len(labels[line]),
            not all(map(str.isdigit, labels[line])),
        ),
    )
