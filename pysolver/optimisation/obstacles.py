"""Why a linear programme has no optimum: the limits that conflict, or the way out to infinity."""

from __future__ import annotations

import time
from dataclasses import replace

import numpy as np
from scipy import sparse

from pysolver.common.arrays import Flags, Floats
from pysolver.numerics.bounds import Box
from pysolver.optimisation.highs import End, Linear, solve_linear
from pysolver.optimisation.outcome import Conflict
from pysolver.optimisation.slopes import largest, scaled

_SECONDS_TO_NARROW = 10
_NEGLIGIBLE = 1e-9


def conflict(linear: Linear, rows: int, columns: int) -> Conflict:
    """Among the first `rows` and `columns`; the others are the formulation's own.

    None of the limits can be spared, unless time runs out while they are being tried.
    """
    limits = _Limits(linear, rows, columns)
    kept = np.concatenate([np.ones(rows, np.bool_), *map(np.isfinite, limits.bounds)])
    needs_whole_numbers = linear.has_whole_numbers and not limits.conflict(kept, False)
    if not needs_whole_numbers and limits.conflict(blamed := kept & limits.blamed(), False):
        kept = blamed
    # Drop whole runs of limits at first, so that a few among thousands are found quickly.
    size = max(int(kept.sum()) // 2, 1)
    while size and time.monotonic() < limits.deadline:
        places = np.flatnonzero(kept)
        for first in range(0, len(places), size):
            fewer = kept.copy()
            fewer[places[first : first + size]] = False
            if time.monotonic() < limits.deadline and limits.conflict(fewer, needs_whole_numbers):
                kept = fewer
        size //= 2
    own, lower, upper = map(np.flatnonzero, np.split(kept, [rows, rows + columns]))
    return Conflict(own, lower, upper, needs_whole_numbers)


class _Limits:
    """Flags over them stand for the rows, then the lower bounds, then the upper bounds."""

    def __init__(self, linear: Linear, rows: int, columns: int) -> None:
        self._linear = replace(linear, costs=np.zeros(len(linear.costs)))
        self._rows, self._columns = rows, columns
        self.bounds = linear.columns.lower[:columns], linear.columns.upper[:columns]
        self.deadline = time.monotonic() + _SECONDS_TO_NARROW

    def conflict(self, kept: Flags, in_whole_numbers: bool) -> bool:
        linear = self._linear
        rows, lower, upper = np.split(kept, [self._rows, self._rows + self._columns])
        trial = replace(
            linear,
            rows=_opened(linear.rows, rows, rows),
            columns=_opened(linear.columns, lower, upper),
            whole=linear.whole if in_whole_numbers else None,
        )
        answer = solve_linear(trial, watcher=lambda *_: time.monotonic() > self.deadline)
        return answer.end in (End.INFEASIBLE, End.UNBOUNDED)

    def blamed(self) -> Flags:
        """Those that have a price when each row may be broken at a cost."""
        linear, (height, width) = self._linear, self._linear.matrix.shape
        matrix = sparse.csr_array(linear.matrix)
        sizes = largest(matrix, 1)
        give = sparse.diags_array(np.where(sizes > 0, sizes, 1.0)).tocsc()[:, : self._rows]
        slack = np.zeros(2 * self._rows)
        columns = Box(
            np.append(linear.columns.lower, slack), np.append(linear.columns.upper, slack + np.inf)
        )
        costs, matrix = np.append(linear.costs, slack + 1), sparse.hstack([matrix, give, -give])
        answer = solve_linear(Linear(costs, matrix.tocsr(), linear.rows, columns))
        if answer.end is not End.OPTIMAL:
            return np.ones(self._rows + 2 * self._columns, np.bool_)
        rows = np.abs(answer.row_prices[:height] * np.maximum(sizes, sizes == 0))[: self._rows]
        prices = answer.column_prices[:width][: self._columns]
        return np.concatenate([rows > _NEGLIGIBLE, prices > 0, prices < 0])


def _opened(box: Box, keeps_lower: Flags, keeps_upper: Flags) -> Box:
    lower, upper = box.lower.copy(), box.upper.copy()
    lower[np.flatnonzero(~keeps_lower)], upper[np.flatnonzero(~keeps_upper)] = -np.inf, np.inf
    return Box(lower, upper)


def ray(linear: Linear) -> Floats | None:
    """A direction in which the cost falls and no limit is ever met. Few columns move in it."""

    def cone(box: Box) -> Box:
        return Box(*(np.where(np.isfinite(side), 0.0, side) for side in (box.lower, box.upper)))

    rows, columns = cone(linear.rows), cone(linear.columns)
    costs = linear.costs / max(np.abs(linear.costs).max(), 1e-300)
    matrix = sparse.vstack([sparse.csr_array(linear.matrix), sparse.csr_array(costs[None])])
    # The shortest direction that gains 1, as rises less falls.
    answer = solve_linear(
        Linear(
            np.ones(2 * len(costs)),
            sparse.hstack([matrix, scaled(matrix, -1.0, 1.0)]).tocsr(),
            Box(np.append(rows.lower, -1.0), np.append(rows.upper, -1.0)),
            Box(np.zeros(2 * len(costs)), np.append(columns.upper, -columns.lower)),
        )
    )
    return None if answer.point is None else np.subtract(*np.split(answer.point, 2))
