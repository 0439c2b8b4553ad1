"""Sort a table's rows and columns into products, known accounts, subtotals and the rest."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from pysolver.common.arrays import Floats
from pysolver.common.wording import listed
from pysolver.errors import BadInput
from pysolver.tables import Matrix, is_total
from pysolver.tables.finder import SeveralTables
from pysolver.tables.labels import mentions_total
from pysolver.tables.numbers import misfit
from workbook.accounts.eurostat_codes import (
    COLUMN_WORDS,
    PARTS,
    ROW_WORDS,
    SUBTOTAL,
    Products,
    bare,
    divisions,
)

_ROUNDING = 2e-3


class Side:
    """The rows of a table, or its columns. `values` has one line for each label."""

    def __init__(self, table: Matrix, kind: str, products: Sequence[int]) -> None:
        self.table, self.kind = table, kind
        is_rows = kind == "row"
        self.labels = table.row_labels if is_rows else table.column_labels
        self.values = table.values if is_rows else table.values.T
        self.known: dict[str, int] = {}
        self.by_group: dict[str, int] = {}
        self.unknown: list[int] = []
        self.totals: list[int] = []
        """The lines that say that they are totals."""
        blank = table.blank if is_rows else table.blank.T
        for line in sorted(set(range(len(self.labels))) - set(products)):
            texts = table.row_texts(line) if is_rows else table.column_texts(line)
            meaning = (ROW_WORDS if is_rows else COLUMN_WORDS).meaning_of_line(texts)
            if meaning is None:
                self._set_aside(line, products)
            elif meaning[1]:
                self.by_group[meaning[1]] = line
            elif meaning[0] != SUBTOTAL and not blank[line].all():
                self._register(meaning[0], line)

    def lines(self, code: str) -> list[int]:
        """The line with this code; failing that, those of its parts."""
        if code in self.known:
            return [self.known[code]]
        return [line for part in PARTS.get(code, ()) for line in self.lines(part)]

    def swap(self, one: str, other: str) -> None:
        """Take the lines of each of two codes, and of their parts, for the other's."""
        codes = {one: other, other: one}
        for pair in zip(PARTS[one], PARTS[other], strict=False):
            codes |= {pair[0]: pair[1], pair[1]: pair[0]}
        self.known = {codes.get(code, code): line for code, line in self.known.items()}

    def where(self, line: int) -> str:
        table = self.table
        if self.kind == "row":
            return table.grid.where_row(table.grid_rows[line])
        return table.grid.where(table.heading_rows[-1], table.grid_columns[line])

    def _register(self, code: str, line: int) -> None:
        if code in self.known:
            raise BadInput(
                f"{self.where(line)}: the {self.kind}s {self.labels[self.known[code]]!r} and "
                f"{self.labels[line]!r} mean the same. If one is a total, delete it. If they are "
                "parts, add them up."
            )
        self.known[code] = line

    def _set_aside(self, line: int, products: Sequence[int]) -> None:
        label = self.labels[line]
        if not self.values[line].any():
            return
        texts = (self.table.row_texts if self.kind == "row" else self.table.column_texts)(line)
        if any(map(mentions_total, texts)):
            self.totals.append(line)
            return
        if adds_up(self.values, line, products):
            return
        if bare(label) != label or (products and min(products) < line < max(products)):
            other = "column" if self.kind == "row" else "row"
            raise BadInput(
                f"{self.where(line)}: the product {label!r} has a {self.kind} but no {other}. "
                "A symmetric table has both for each product, under the same label."
            )
        self.unknown.append(line)


def one_sheet_only(doubt: SeveralTables, what: str) -> BadInput:
    """The choice of a sheet is for the main table, so it cannot settle this."""
    return BadInput(
        f"{doubt.file} has several sheets or tables that could hold the {what}: "
        f"{listed(doubt.places)}. Save the right one as a file of its own."
    )


def product_lines(table: Matrix) -> list[tuple[int, int]]:
    """The row and the column of each label that heads both."""
    columns = Products(table.column_labels)
    pairs: dict[int, int] = {}
    for row, label in enumerate(table.row_labels):
        is_account = ROW_WORDS.meaning(label) and COLUMN_WORDS.meaning(label)
        column = None if is_account or is_total(label) else columns.find(label)
        if column is None or any(map(is_total, table.row_texts(row))):
            continue
        if column in pairs:
            raise BadInput(
                f"{table.grid.name}: the rows {table.row_labels[pairs[column]]!r} and {label!r} "
                "are one product. Rename one, or add the two together."
            )
        pairs[column] = row
    return [(row, column) for column, row in pairs.items()]


def without_subtotals(table: Matrix, pairs: Sequence[tuple[int, int]]) -> list[tuple[int, int]]:
    """Less each product whose row adds up its neighbours' rows, and whose column does too.

    Or whose row adds up those that its code covers, as C10-12 does C10, C11 and C12.
    """
    kept = list(pairs)
    for row, column in sorted(pairs, key=lambda pair: np.abs(table.values[pair[0]]).sum()):
        rows, columns = [pair[0] for pair in kept], [pair[1] for pair in kept]
        whole = divisions(table.row_labels[row])
        parts = [i for i in rows if set() < divisions(table.row_labels[i]) < whole]
        by_code = parts and misfit(table.values[parts].sum(axis=0), table.values[row]) <= _ROUNDING
        if by_code or (
            adds_up(table.values, row, rows) and adds_up(table.values.T, column, columns)
        ):
            kept.remove((row, column))
    return kept


def without_of_which(table: Matrix, pairs: Sequence[tuple[int, int]]) -> list[tuple[int, int]]:
    """Less each product whose code is another's with a letter added: L68A may be part of L68."""
    codes = [bare(table.row_labels[row]) for row, _ in pairs]
    parts = {code for code in codes if code[-1].isalpha() and divisions(code[:-1])}
    return [
        p
        for p, code in zip(pairs, codes, strict=True)
        if code not in parts or code[:-1] not in codes
    ]


def adds_up(values: Floats, line: int, others: Sequence[int]) -> bool:
    """Whether the line is the sum of two or more of `others`, right before it or right after."""
    size = np.abs(values[line]).sum()
    before = sorted((each for each in others if each < line), reverse=True)
    for run in (before, sorted(each for each in others if each > line)):
        if size and len(run) > 1:
            misses = np.abs(np.cumsum(values[run], axis=0)[1:] - values[line]).sum(axis=1)
            if misses.min() <= _ROUNDING * size:
                return True
    return False
