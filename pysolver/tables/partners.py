"""Find the labels of a square table: those that head both a row and a column."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pysolver.tables.cells import Kind
from pysolver.tables.grid import Grid
from pysolver.tables.labels import Labels, fold, in_levels, loose

_MOST_HEADINGS, _MOST_LABEL_COLUMNS, _MOST_LEVELS = 20, 8, 3


@dataclass(frozen=True)
class Labelling:
    """The labels that some rows of a grid give its columns, and some columns give its rows."""

    headers: tuple[int, ...]
    sides: tuple[int, ...]
    down: dict[int, str]
    """For every row below the headers; empty where it has none."""
    across: dict[int, str]

    @cached_property
    def merit(self) -> tuple[int, bool, int, int]:
        """Most labels in common; then words, the fewest levels, and codes before names."""
        shared = ({*map(loose, self.down.values())} & {*map(loose, self.across.values())}) - {""}
        are_words = not all(map(str.isdigit, shared))
        return len(shared), are_words, -len(self.headers), -sum(map(len, shared))

    def pairs(self) -> dict[int, int]:
        """For each row, the column of the same label. Labels that recur are paired in order."""
        places: dict[str, list[int]] = {}
        for j, label in self.across.items():
            if label:
                places.setdefault(fold(label), []).append(j)
        spellings, counts = Labels(list(places)), Counter(map(fold, self.down.values()))
        pairs = {}
        for i, label in self.down.items():
            if label and (found := spellings.find(label)) is not None:
                spelling = spellings.labels[found]
                if places[spelling] and (spelling == fold(label) or spelling not in counts):
                    pairs[i] = places[spelling].pop(0)
        return pairs


def best_labelling(grid: Grid) -> Labelling | None:
    """None if no two labels head both a row and a column."""
    texts, filled = grid.kinds == Kind.TEXT, grid.kinds != Kind.EMPTY
    headers = _likely(texts.sum(axis=1), filled.sum(axis=1), _MOST_HEADINGS)
    sides = _likely(texts.sum(axis=0), filled.sum(axis=0), _MOST_LABEL_COLUMNS)
    singles = [_labelling(grid, (i,), (j,)) for i in headers for j in sides]
    best = max(singles, key=lambda each: each.merit, default=None)
    if best is None or best.merit[0] < 2:
        return None
    return max([best, *_deeper(grid, best, headers, sides)], key=lambda each: each.merit)


def _likely(texts: np.ndarray, filled: np.ndarray, most: int) -> list[int]:
    """The lines with several words, and the first ones, whose labels may be numbers."""
    wide = np.flatnonzero(2 * filled > filled.max(initial=0))[:1]
    return sorted({*np.flatnonzero(texts > 1)[:most].tolist(), *wide.tolist()})


def _labelling(grid: Grid, headers: tuple[int, ...], sides: tuple[int, ...]) -> Labelling:
    headings = [grid.rows[i] for i in headers]
    rows = [i for i in range(headers[-1] + 1, len(grid.rows)) if grid.rows[i] not in headings]
    columns = [j for j in range(len(grid.column_numbers)) if j not in sides]
    down = in_levels([[grid.text(i, j) for i in rows] for j in sides])
    levels = [[grid.text(i, j) for j in columns] for i in headers]
    across = in_levels(levels) if len(headers) == len(sides) else list(map(_wrapped, *levels))
    return Labelling(
        headers, sides, dict(zip(rows, down, strict=True)), dict(zip(columns, across, strict=True))
    )


def _wrapped(upper: str, lower: str) -> str:
    """A heading that was typed over two rows, as Activi- and ties."""
    if upper.endswith("-") or upper == lower:
        return upper.removesuffix("-").removesuffix(lower) + lower
    return f"{upper} {lower}".strip()


def _deeper(
    grid: Grid, single: Labelling, headers: list[int], sides: list[int]
) -> Iterator[Labelling]:
    """With the neighbouring lines of labels as further levels."""
    for depth in range(2, _MOST_LEVELS + 1):
        for rows in _runs(headers, single.headers[0], depth):
            for columns in _runs(sides, single.sides[0], depth):
                yield _labelling(grid, rows, columns)
            if depth == 2:
                yield _labelling(grid, rows, single.sides)


def _runs(lines: Sequence[int], member: int, length: int) -> list[tuple[int, ...]]:
    runs = (tuple(lines[at : at + length]) for at in range(len(lines) - length + 1))
    return [run for run in runs if member in run]
