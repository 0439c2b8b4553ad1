"""Read the numbers of a grid, settling which of point and comma marks the decimals."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from pysolver.book.snapshot import Value
from pysolver.common.arrays import Floats
from pysolver.common.doors import option, remedy
from pysolver.errors import BadInput
from pysolver.tables.cells import Kind, kind_of, readings
from pysolver.tables.grid import Grid, Guess
from pysolver.tables.labels import label_text

_ADDS_UP = 0.01


class AmbiguousNumber(BadInput):
    def __init__(self, question: str) -> None:
        advice = remedy(
            command="Give --decimal point or --decimal comma",
            python='Give decimal="." or decimal=","',
            panel=f"Choose the {option('--decimal')}",
        )
        super().__init__(f"{question} {advice}, or store the numbers as numbers in a workbook.")
        self.question = question


def marks_shown(values: Iterable[Value | None]) -> set[str]:
    """The decimal marks that these cells prove: 1,5 and 1.234.567 prove the comma."""
    marks = set()
    for value in values:
        if isinstance(value, str):
            point, comma = readings(value)
            if (point is None) != (comma is None):
                marks.add("." if comma is None else ",")
    return marks


def figures(grid: Grid, rows: Sequence[int], columns: Sequence[int], mark: str) -> Floats:
    """For a first look at a table: what is no number is 0, and nothing is refused."""

    def figure(value: Value | None) -> float:
        if isinstance(value, str):
            point, comma = readings(value)
            return (point or comma if mark == "." else comma or point) or 0.0
        return value if isinstance(value, float) and math.isfinite(value) else 0.0

    cells = [[figure(grid.rows[i][j]) for j in columns] for i in rows]
    return np.array(cells).reshape(len(rows), len(columns))


def misfit(sums: Floats, stated: Floats) -> float:
    """How far two lists of amounts differ, as a share of their size."""
    size = np.abs(sums).sum() + np.abs(stated).sum()
    return float(2 * np.abs(sums - stated).sum() / size) if size else math.inf


def decimal_marks(
    grid: Grid,
    rows: Sequence[int],
    columns: Sequence[int],
    misses: Callable[[Floats], float],
    notes: list[str],
) -> set[str]:
    """The marks that the cells prove; failing that, the one with which the table adds up.

    `misses` says how far the figures of these rows and columns are from adding up.
    """
    cells = [grid.rows[i][j] for i in rows for j in columns]
    if marks := marks_shown(cells):
        return marks
    texts = (cell for cell in cells if isinstance(cell, str))
    doubtful = next((text for text in texts if len(set(readings(text))) > 1), None)
    if doubtful is None:
        return marks
    (best, mark), (other, _) = sorted((misses(figures(grid, rows, columns, m)), m) for m in ".,")
    if best > _ADDS_UP or other < max(_ADDS_UP, 10 * best):
        return marks
    meaning = readings(doubtful)[mark == ","]
    notes.append(f"{doubtful} was read as {meaning:.15g}, because only so does the table add up.")
    return {mark}


class NumberReader:
    """Reads cells of one grid. `marks` are the decimal marks known to be in use."""

    def __init__(self, grid: Grid, marks: set[str], notes: list[str]) -> None:
        self._grid = grid
        self._marks = marks
        self._notes = notes

    def read(self, row: int, column: int) -> float | None:
        """None for an empty cell or a sign for nothing."""
        value = self._grid.rows[row][column]
        if isinstance(value, float) and math.isfinite(value):
            return value
        point, comma = readings(value) if isinstance(value, str) else (None, None)
        if point is None and comma is None:
            if kind_of(value) in (Kind.EMPTY, Kind.NOTHING):
                return None
            raise BadInput(
                f"{self._grid.where(row, column)} holds {label_text(value)!r}, which is not a "
                "number. Type the number alone, or leave the cell empty."
            )
        if point is None or comma is None or point == comma:
            return comma if point is None else point
        return self._settle(row, column, point, comma)

    def _settle(self, row: int, column: int, point: float, comma: float) -> float:
        if len(self._marks) == 1:
            return point if "." in self._marks else comma
        text = str(self._grid.rows[row][column])
        where = self._grid.where(row, column)
        if not self._marks and self._grid.separator == "," and "." in text:
            self._marks = {"."}
            advice = remedy(
                command="give --decimal comma",
                python='give decimal=","',
                panel=f"choose the comma as {option('--decimal')}",
            )
            self._notes.append(
                Guess(
                    f"{where}: {text} was read with a decimal point, as usual in a file separated "
                    f"by commas. If points group thousands here, {advice}."
                )
            )
            return point
        raise AmbiguousNumber(
            f"{where} holds {text!r}, which could mean {point:.15g} or {comma:.15g}, and the "
            "other cells do not settle it."
        )
