"""Gather scattered cells into rectangles, so that they move in few calls."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import TypeVar

from pysolver.book.address import Area, Cell
from pysolver.book.results import Look, ResultSheet

T = TypeVar("T")


def blocks(cells: Iterable[Cell]) -> list[Area]:
    """Rectangles that cover these cells and no others."""
    runs: list[Area] = []
    for sheet, row, column in sorted(cells):
        last = runs[-1] if runs else None
        if last and (last.sheet, last.top, last.right) == (sheet, row, column - 1):
            runs[-1] = Area(sheet, row, last.left, row, column)
        else:
            runs.append(Area(sheet, row, column, row, column))
    by_lower_edge: dict[tuple[str, int, int, int], Area] = {}
    for run in runs:
        above = by_lower_edge.pop((run.sheet, run.top - 1, run.left, run.right), run)
        by_lower_edge[run.sheet, run.top, run.left, run.right] = above._replace(bottom=run.top)
    return sorted(by_lower_edge.values())


def bounds(cells: Iterable[Cell]) -> list[Area]:
    """For each sheet, the smallest rectangle round its cells."""
    by_sheet = defaultdict(list)
    for cell in cells:
        by_sheet[cell.sheet].append(cell.position)
    areas = []
    for sheet, positions in by_sheet.items():
        rows, columns = zip(*positions, strict=True)
        areas.append(Area(sheet, min(rows), min(columns), max(rows), max(columns)))
    return areas


def grid(area: Area, items: Mapping[Cell, T]) -> list[list[T]]:
    return [
        [items[Cell(area.sheet, row, column)] for column in range(area.left, area.right + 1)]
        for row in range(area.top, area.bottom + 1)
    ]


def styled_blocks(result: ResultSheet) -> dict[tuple[Look, str], list[Area]]:
    """Where each pair of look and number format goes, apart from the plain one."""
    cells = defaultdict(list)
    for position, cell in result.cells.items():
        look = result.look(position, cell.style)
        cells[look, cell.number_format].append(Cell(result.name, *position))
    cells.pop((Look(), "General"), None)
    return {look: blocks(alike) for look, alike in cells.items()}


def equal_runs(sizes: Mapping[int, float]) -> list[tuple[int, int, float]]:
    """First, last and size of each run of neighbouring rows or columns of one size."""
    runs: list[tuple[int, int, float]] = []
    for index, size in sorted(sizes.items()):
        if runs and runs[-1][1:] == (index - 1, size):
            runs[-1] = (runs[-1][0], index, size)
        else:
            runs.append((index, index, size))
    return runs
