"""Balance cells of an open workbook."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain
from typing import Literal

import numpy as np

from pysolver.balancing.api import SHEET_NAME
from pysolver.balancing.problem import Frame, Label, Problem, Settings
from pysolver.balancing.reading import with_targets
from pysolver.balancing.result import Balanced
from pysolver.balancing.run import run
from pysolver.balancing.writing import add_sheets
from pysolver.book.address import Area
from pysolver.book.host import Host
from pysolver.book.snapshot import Snapshot
from pysolver.errors import BadInput
from pysolver.tables import Grid, Matrix, ReadOptions, fold, grid_of, read_matrix, read_square
from pysolver.tables.finder import NotThisTable
from pysolver.tables.labels import TARGET_LABELS, loose

_HOW = (
    "Select the table with its labels and its last row and column, labelled Target, which hold "
    "the wanted totals. A social accounting matrix needs no targets."
)


@dataclass(frozen=True)
class SelectedTable:
    problem: Problem
    has_targets: bool

    @classmethod
    def read(
        cls, snapshot: Snapshot, areas: Sequence[Area], decimal: Literal[".", ","] | None = None
    ) -> SelectedTable:
        """The first area is the table, or one cell in it. Further areas are its fixed cells."""
        if not areas:
            raise BadInput(_HOW)
        area = areas[0] if areas[0].height * areas[0].width > 1 else _region(snapshot, areas[0])
        grid = grid_of(snapshot, area)
        if len(grid.rows) < 2 or len(grid.column_numbers) < 2:
            raise BadInput(f"{area} holds no table. {_HOW}")
        matrix = _matrix(grid, ReadOptions(decimal=decimal))
        frame, targets = with_targets(matrix)
        has_targets = not all(np.isnan(each).all() for each in targets)
        rows, columns = (set(map(fold, labels)) for labels in frame.labels)
        if not has_targets and rows != columns:
            raise BadInput(f"{area} has no targets. {_HOW}")
        fixed = dict.fromkeys(chain.from_iterable(_cells_in(a, matrix, frame) for a in areas[1:]))
        return cls(Problem(frame, targets, not has_targets, fixed), has_targets)

    def balance(self, host: Host, method: str | None) -> Balanced:
        result = run(self.problem, Settings(method))
        return add_sheets({SHEET_NAME: result}, host)[SHEET_NAME]


def _matrix(grid: Grid, options: ReadOptions) -> Matrix:
    """Without targets it can only be a social accounting matrix."""
    texts = {value for row in grid.rows for value in row if isinstance(value, str)}
    if set(map(loose, texts)).isdisjoint(TARGET_LABELS):
        with suppress(NotThisTable):
            return read_square(grid, options)
    return read_matrix(grid, options)


def _cells_in(area: Area, matrix: Matrix, frame: Frame) -> list[tuple[Label, Label]]:
    grid = matrix.grid
    rows = [
        label
        for label, i in zip(matrix.row_labels, matrix.grid_rows, strict=True)
        if area.top <= grid.row_numbers[i] <= area.bottom and label in frame.labels[0]
    ]
    columns = [
        label
        for label, j in zip(matrix.column_labels, matrix.grid_columns, strict=True)
        if area.left <= grid.column_numbers[j] <= area.right and label in frame.labels[1]
    ]
    if not (rows and columns):
        raise BadInput(
            f"{area} is not among the table's cells. Select the whole table in one piece, then "
            "any cells in it that are to stay as they are."
        )
    return [(row, column) for row in rows for column in columns]


def _region(snapshot: Snapshot, area: Area) -> Area:
    """Grow the area until empty cells surround it, as Ctrl+A does."""
    sheet = snapshot.sheets[area.sheet]
    filled = {*sheet.values, *sheet.formulas, *sheet.copies}
    while True:
        name, top, left, bottom, right = area
        rows, columns = range(top - 1, bottom + 2), range(left - 1, right + 2)
        grown = Area(
            name,
            top - any((top - 1, j) in filled for j in columns),
            left - any((i, left - 1) in filled for i in rows),
            bottom + any((bottom + 1, j) in filled for j in columns),
            right + any((i, right + 1) in filled for i in rows),
        )
        if grown == area:
            return area
        area = grown
