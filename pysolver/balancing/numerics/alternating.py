"""Methods that fit the rows, then the columns, and repeat."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from pysolver.balancing.problem import COLUMNS, ROWS, Array
from pysolver.balancing.task import Task, line_sums
from pysolver.common.doors import option
from pysolver.errors import NoSolution

_PATIENCE = 100
_LEAST_PROGRESS = 0.9
_COLLAPSED = 1e-12
_RUNAWAY = 1e100


class Alternation(Protocol):
    def fit(self, axis: int) -> None:
        """Make the rows, or the columns, add up to their targets."""
        ...

    def gap(self, axis: int) -> float:
        """The largest gap of these lines, as a share of the line's size."""
        ...

    def cells(self) -> Array: ...


@dataclass(frozen=True)
class Rounds:
    count: int
    converged: bool


def alternate(
    method: Alternation, first: int, tolerance: float, most: int, *, until_stalled: bool
) -> Rounds:
    """Go on well past the tolerance while that is quick, so that rounding is all that is left."""
    gap = earlier = np.inf
    with np.errstate(all="ignore"):
        for count in range(1, most + 1):
            method.fit(first)
            method.fit(1 - first)
            previous, gap = gap, method.gap(first)
            if gap <= tolerance / 1e4 or previous <= gap <= tolerance / 2:
                break
            if not gap < _RUNAWAY:
                return Rounds(count, False)
            if count % _PATIENCE == 0:
                if gap > _LEAST_PROGRESS * earlier and (until_stalled or gap <= tolerance / 2):
                    break
                earlier = gap
    return Rounds(count, bool(gap <= tolerance / 2))


def _largest_share(gaps: Array, sizes: Array, targets: Array) -> float:
    wanted = ~np.isnan(targets) & (sizes != 0)
    return float((np.abs(gaps) / np.maximum(sizes, np.abs(targets)))[wanted].max(initial=0))


class Scaling:
    """RAS and GRAS: positive cells become r*a*s and negative ones a/(r*s).

    Only r and s change from round to round, so a round is two products of matrix and vector.
    """

    def __init__(self, task: Task) -> None:
        mixed = task.lowest < 0
        self._positive = np.maximum(task.free, 0) if mixed else task.free
        self._negative = self._positive - task.free if mixed else None
        self._targets = task.targets
        self.factors = [np.ones(length) for length in task.free.shape]
        self._sums: dict[int, tuple[Array, Array]] = {}
        if not mixed:
            self._sums = {axis: (size, 0 * size) for axis, size in enumerate(task.sizes)}

    def _parts(self, axis: int) -> tuple[Array, Array]:
        """Each line's positive and negative sum, before its own factor."""
        if axis not in self._sums:
            other = self.factors[1 - axis]
            plus = _oriented(self._positive, axis) @ other
            minus = 0 * plus
            if self._negative is not None:
                minus = _oriented(self._negative, axis) @ (1 / other)
            self._sums[axis] = plus, minus
        return self._sums[axis]

    def fit(self, axis: int) -> None:
        (plus, minus), target = self._parts(axis), self._targets[axis]
        root = np.hypot(target, 2 * np.sqrt(plus) * np.sqrt(minus))
        # Two forms of one root; each avoids the subtraction that would spoil the other.
        factor = np.where(target > 0, (target + root) / (2 * plus), 2 * minus / (root - target))
        self.factors[axis] = np.where(np.isnan(target) | (plus + minus == 0), 1.0, factor)
        self._sums.pop(1 - axis, None)

    def gap(self, axis: int) -> float:
        (plus, minus), factor = self._parts(axis), self.factors[axis]
        if not 1 / _RUNAWAY < factor.min() <= factor.max() < _RUNAWAY:
            return np.inf
        plus, minus = plus * factor, minus / factor
        target = self._targets[axis]
        return _largest_share(plus - minus - target, plus + minus, target)

    def cells(self) -> Array:
        rows, columns = self.factors
        cells = np.einsum("i,ij,j->ij", rows, self._positive, columns)
        if self._negative is not None:
            cells -= self._negative / rows[:, None] / columns
        return cells


class Adding:
    """Additive RAS: each line's gap is shared among its cells.

    The shares are those of the start's absolute values ("add"), of the present ones
    ("add-current"), or the start's with their signs along rows ("add-signed").
    """

    def __init__(self, task: Task, form: str) -> None:
        self._task = task
        self._form = form
        self._cells = task.free.copy()
        if form == "add-signed":
            self._cells[task.targets[ROWS] == 0] = 0
            emptied = ~self._cells.any(axis=0) & (np.abs(task.targets[COLUMNS]) > 0)
            self._refuse(COLUMNS, emptied, "is empty once the rows with zero targets are cleared")
        weights = np.abs(self._cells)
        self._weights = [self._cells.copy() if form == "add-signed" else weights, weights]
        self._totals = [line_sums(self._weights[axis])[axis] for axis in (ROWS, COLUMNS)]
        if form == "add-signed":
            vanishing = np.abs(self._totals[ROWS]) < _COLLAPSED * weights.sum(axis=1)
            self._refuse(ROWS, vanishing, "adds up to zero, so its signed shares have no value")

    def fit(self, axis: int) -> None:
        cells = _oriented(self._cells, axis)
        weights, totals = _oriented(self._weights[axis], axis), self._totals[axis]
        if self._form == "add-current":
            weights = np.abs(cells)
            totals = weights.sum(axis=1)
        gaps = self._task.targets[axis] - cells.sum(axis=1)
        cells += weights * np.where(np.isnan(gaps) | (totals == 0), 0, gaps / totals)[:, None]
        if self._form == "add-current":
            collapsed = np.abs(cells).sum(axis=1) < _COLLAPSED * totals
            self._refuse(axis, collapsed, "collapses to zero, so its next shares would be 0/0")

    def gap(self, axis: int) -> float:
        cells, target = _oriented(self._cells, axis), self._task.targets[axis]
        sizes = np.abs(cells).sum(axis=1)
        sizes = np.where((target == 0) | (sizes == 0), sizes + self._task.sizes[axis], sizes)
        return _largest_share(cells.sum(axis=1) - target, sizes, target)

    def cells(self) -> Array:
        return np.where(np.abs(self._cells) < _COLLAPSED * np.abs(self._task.free), 0, self._cells)

    def _refuse(self, axis: int, lines: NDArray[np.bool_], fault: str) -> None:
        if lines.any():
            raise NoSolution(
                f"This form of additive RAS cannot go on: "
                f"{self._task.problem.start.line(axis, int(lines.argmax()))} {fault}. "
                f"Use {option('--method', 'additive-ras')}, whose shares stay those of the start."
            )


def _oriented(cells: Array, axis: int) -> Array:
    """A view in which the lines of this axis are rows."""
    return cells if axis == ROWS else cells.T
