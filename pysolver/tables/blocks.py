"""Cut a sheet that holds several tables, below or beside each other, into one grid for each."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise

import numpy as np

from pysolver.book.address import column_letters
from pysolver.tables.cells import Kind
from pysolver.tables.grid import Grid
from pysolver.tables.labels import fold, is_footnote

_LONGEST_TITLE = 70


def blocks(sheet: Grid) -> list[Grid]:
    """The sheet itself, if it holds one table."""
    parts = [part for band in _stacked(sheet) for part in _side_by_side(band)]
    if len(parts) == 1:
        return [sheet]
    return [replace(part, part=_described(part)) for part in parts]


def _stacked(grid: Grid) -> list[Grid]:
    """A table starts at headings that follow figures, if a gap or its labels set it apart."""
    numbers = grid.kinds == Kind.NUMBER
    body = np.flatnonzero(numbers[:, 1:].any(axis=1)).tolist()
    starts = [0]
    for at, (above, below) in enumerate(pairwise(body)):
        if below == above + 1 or at == 0 or body[at - 1] < starts[-1]:
            continue
        earlier = [i for i in body[: at + 1] if i >= starts[-1]]
        between = range(above + 1, below)
        in_use = numbers[earlier].any(axis=0) | numbers[below]
        headings = [i for i in between if _heads(grid, i, in_use)]
        if not headings:
            continue
        head = headings[-1]
        is_repeat = any(grid.rows[head] == grid.rows[i] for i in range(starts[-1], earlier[0]))
        has_gap = grid.row_numbers[head] - grid.row_numbers[above] > head - above
        if (has_gap and not is_repeat) or _labels_recur(grid, earlier, body[at + 1 : at + 4]):
            notes = [i for i in between if is_footnote(_first_text(grid, i), alone=True)]
            starts.append(max((i for i in notes if i < headings[0]), default=above) + 1)
    if len(starts) == 1:
        return [grid]
    columns = range(len(grid.column_numbers))
    return [grid.take(range(*span), columns) for span in pairwise([*starts, len(grid.rows)])]


def _heads(grid: Grid, row: int, columns: np.ndarray) -> bool:
    """Whether it has different words above the columns of figures."""
    worded = np.flatnonzero(columns & (grid.kinds[row] == Kind.TEXT)).tolist()
    texts = [grid.text(row, j) for j in worded]
    return len(set(texts)) > max(1, len(texts) / 3)


def _labels_recur(grid: Grid, earlier: list[int], later: list[int]) -> bool:
    seen = {fold(_first_text(grid, i)) for i in earlier}
    return all(fold(_first_text(grid, i)) in seen for i in later)


def _first_text(grid: Grid, row: int) -> str:
    return grid.text(row, int((grid.kinds[row] != Kind.EMPTY).argmax()))


def _side_by_side(grid: Grid) -> list[Grid]:
    """A table starts after an empty column, at a column of labels that has figures beside it."""
    numbers, texts = grid.kinds == Kind.NUMBER, grid.kinds == Kind.TEXT
    used = np.flatnonzero((grid.kinds != Kind.EMPTY).any(axis=0)).tolist()
    starts = [0]
    for left, right in pairwise(used):
        if grid.column_numbers[right] - grid.column_numbers[left] == 1:
            continue
        before = slice(starts[-1], right)
        labelled = texts[:, before].any(axis=1) & numbers[:, before].any(axis=1)
        labels = texts[:, right] & numbers[:, right + 1 :].any(axis=1)
        if labelled.sum() > 1 and labels.sum() > max(1, numbers[:, right].sum()):
            starts.append(right)
    if len(starts) == 1:
        return [grid]
    spans = pairwise([*starts, len(grid.column_numbers)])
    return [grid.take(range(len(grid.rows)), range(*span)) for span in spans]


def _described(part: Grid) -> str:
    """Its range, and the longest text at its top left."""
    first, last = (
        f"{column_letters(part.column_numbers[at])}{part.row_numbers[at]}" for at in (0, -1)
    )
    top = int((part.kinds[:, 1:] == Kind.NUMBER).any(axis=1).argmax())
    title = max((part.text(i, 0) for i in range(top)), key=len, default="")
    return f"{first}:{last}" + (f" ({title[:_LONGEST_TITLE].strip()})" if title else "")
