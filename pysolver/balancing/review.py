"""Measure a result against its start and its targets."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from pysolver.balancing.problem import COLUMNS, ROWS, Array, Problem
from pysolver.balancing.result import Balanced, Change
from pysolver.balancing.task import account_columns, line_sums
from pysolver.common.doors import option
from pysolver.errors import NoSolution

_LARGEST = 5
_SUSPECT_GROWTH = 50
_CACHED_CELLS = 32_768


def review(
    problem: Problem,
    values: Array,
    method: str,
    iterations: int,
    *,
    tolerance: float,
    reason: str = "",
    notes: Sequence[str] = (),
) -> Balanced:
    """The sums are taken afresh from the cells, and a table that misses them is refused."""
    frame, start = problem.start, problem.start.values
    moves, lowest, same_zeros = _scan(start, values)
    sums = line_sums(values)
    sizes = sums if lowest >= 0 else line_sums(np.abs(values))
    worst_gap, worst_line = _worst_gap(problem, sums, sizes, tolerance)

    def changes(cells: Iterable[Sequence[int]]) -> tuple[Change, ...]:
        rows, columns = frame.labels
        return tuple(
            Change(rows[i], columns[j], float(start[i, j]), float(values[i, j])) for i, j in cells
        )

    def by_size(chosen: NDArray[np.bool_]) -> tuple[Change, ...]:
        order = np.argsort(-np.abs(values[chosen] - start[chosen]), kind="stable")
        return changes(np.argwhere(chosen)[order])

    wiped = [
        [int(i) for i in np.flatnonzero(size == 0) if start.take(i, axis).any()]
        for axis, size in enumerate(sizes)
    ]
    zeroed = filled = flipped = changes([])
    if not same_zeros:
        zeroed = by_size(
            (values == 0) & (start != 0) & (sizes[ROWS] > 0)[:, None] & (sizes[COLUMNS] > 0)
        )
        filled = by_size((values != 0) & (start == 0))
    if lowest < 0:
        flipped = by_size(np.sign(values) * np.sign(start) < 0)
    largest = changes(_largest_moves(start, values, moves))
    return Balanced(
        values,
        start,
        *frame.labels,
        *problem.targets,
        method=method,
        reason=reason,
        iterations=iterations,
        worst_gap=worst_gap,
        worst_line=worst_line,
        largest_changes=largest,
        sign_changes=flipped,
        wiped_lines=tuple(frame.line(axis, i) for axis in (ROWS, COLUMNS) for i in wiped[axis]),
        zeroed_cells=zeroed,
        filled_cells=filled,
        warnings=(*_total_warnings(problem), *_growth_warning(problem, largest)),
        notes=tuple(notes),
        sam=problem.sam,
        tolerance=tolerance,
        corner=frame.corner,
    )


def _scan(start: Array, values: Array) -> tuple[Array, float, bool]:
    """Each row's largest move, the lowest cell of both tables, and whether their zeros match.

    A few rows at a time, so that a large table is fetched from memory only once.
    """
    moves = np.empty(len(start))
    lowest, same_zeros = np.inf, True
    stride = max(1, _CACHED_CELLS // start.shape[1])
    for top in range(0, len(start), stride):
        before, after = start[top : top + stride], values[top : top + stride]
        move = after - before
        moves[top : top + stride] = np.abs(move, out=move).max(axis=1)
        least = min(before.min(), after.min())
        lowest = min(lowest, least)
        if least <= 0 and same_zeros:
            same_zeros = np.array_equal(before == 0, after == 0)
    return moves, float(lowest), same_zeros


def _largest_moves(start: Array, values: Array, moves: Array) -> list[tuple[int, int]]:
    rows = np.sort(np.argsort(-moves, kind="stable")[:_LARGEST])
    sizes = np.abs(values[rows] - start[rows])
    sizes[sizes <= 1e-12 * np.abs(start[rows])] = 0
    order = np.argsort(-sizes, axis=None, kind="stable")[:_LARGEST]
    cells = zip(*np.unravel_index(order, sizes.shape), strict=True)
    return [(int(rows[i]), int(j)) for i, j in cells if sizes[i, j]]


def _worst_gap(
    problem: Problem, sums: tuple[Array, Array], sizes: tuple[Array, Array], tolerance: float
) -> tuple[float, str]:
    frame = problem.start
    gaps = [np.abs(total - target) for total, target in zip(sums, problem.targets, strict=True)]
    scales = list(sizes)
    if problem.sam:
        accounts = account_columns(frame)
        imbalance = np.abs(sums[ROWS] - sums[COLUMNS][accounts])
        gaps[ROWS] = np.where(np.isnan(gaps[ROWS]), imbalance, gaps[ROWS])
        scales[ROWS] = sizes[ROWS] + sizes[COLUMNS][accounts]
    worst, line = 0.0, ""
    for axis, gap in enumerate(gaps):
        for i in np.flatnonzero((gap > tolerance * scales[axis]) | ~np.isfinite(sums[axis])):
            # A line that is meant to vanish is measured against what it was.
            may_vanish = not abs(problem.targets[axis][i]) > 0
            if not (may_vanish and gap[i] <= tolerance * np.abs(frame.values.take(i, axis)).sum()):
                raise NoSolution(
                    f"The result misses the target of {frame.line(axis, int(i))} by "
                    f"{gap[i]:.3g}, so it is not a balanced table. "
                    f"Try another {option('--method')}."
                )
        if not np.isnan(gap).all() and (np.nanmax(gap) > worst or not line):
            worst, line = float(np.nanmax(gap)), frame.line(axis, int(np.nanargmax(gap)))
    return worst, line


def _total_warnings(problem: Problem) -> tuple[str, ...]:
    """A total under a label that we do not know has been balanced as if it were a flow."""
    frame = problem.start
    return tuple(
        f"In the start, {frame.line(axis, index)} adds up all the others. If it is a total, this "
        "result is wrong: label it Total or Target, or delete it."
        for axis, lines in enumerate((frame.values, frame.values.T))
        for index in ((0, len(lines) - 1) if len(lines) > 2 else ())
        # A few cells settle it for nearly every table, without a pass over all of it.
        if _misses(lines[:, :4], index) <= 1
        and _misses(lines, index) <= 1 < np.count_nonzero(lines[index]) - _misses(lines, index)
    )


def _misses(lines: Array, index: int) -> int:
    """How many of a line's cells are not the sum of the other lines. A corner may be blank."""
    return int((~np.isclose(lines.sum(axis=0), 2 * lines[index], rtol=1e-4, atol=0)).sum())


def _growth_warning(problem: Problem, largest: Sequence[Change]) -> tuple[str, ...]:
    grown = [c for c in largest if 0 < _SUSPECT_GROWTH * abs(c.before) < abs(c.after)]
    if not grown:
        return ()
    wanted = max(np.nansum(np.abs(targets)) for targets in problem.targets)
    overall = max(1.0, wanted / np.abs(problem.start.values).sum())
    return tuple(
        f"[{c.row}, {c.column}] grew {abs(c.after / c.before):,.0f} times, far more than the table "
        "as a whole. Check the start and the targets of its row and column."
        for c in grown
        if abs(c.after / c.before) > _SUSPECT_GROWTH * overall
    )
