"""Minimise a convex sum over cells under linear conditions: a primal-dual interior-point method.

The Hessian is diagonal, so a Newton step needs one factorisation with a row for each condition,
not for each cell. scipy's general optimisers cannot use that, and a table has many cells.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import linalg, sparse

from pysolver.balancing.numerics.objectives import Objective
from pysolver.balancing.numerics.programme import Programme, Sparse
from pysolver.balancing.problem import Array
from pysolver.numerics.sparse_lu import sparse_lu

MOST_STEPS = 400
_SETTLED = 1e-11
_NEARLY_SETTLED = 1e-7
_TO_BOUNDARY = 0.995
_DENSE_ROWS = 1500
_SIDES = np.array([[1.0], [-1.0]])


@dataclass(frozen=True, eq=False)
class Optimum:
    cells: Array
    steps: int
    converged: bool


def minimise(programme: Programme, objective: Objective, most: int = MOST_STEPS) -> Optimum:
    conditions = programme.conditions
    moving = ~_forced_to_zero(programme)
    cells = np.zeros(len(moving))
    if not moving.any() or not conditions.names:
        return Optimum(np.where(moving, programme.start, 0), 0, True)
    with np.errstate(all="ignore"):
        search = _Search(programme, objective, moving)
        best, smallest, since = search.point, np.inf, 0
        for steps in range(1, most + 1):  # noqa: B007
            distance = search.step()
            since += 1
            if distance < smallest:
                best, smallest, since = search.final_point, distance, 0
            stuck = since > 5 and smallest < _NEARLY_SETTLED
            if smallest < _SETTLED or stuck or not distance < np.inf:
                break
    cells[moving] = search.scale * best[: moving.sum()]
    for bound in (0.0, programme.lower, programme.upper):
        cells = np.where(np.abs(cells - bound) < _SETTLED * np.abs(programme.start), bound, cells)
    cells = np.clip(cells, programme.lower, programme.upper)
    return Optimum(cells, steps, smallest < _NEARLY_SETTLED)


def _forced_to_zero(programme: Programme) -> NDArray[np.bool_]:
    """Cells of one sign that must add up to zero leave no interior to move in."""
    conditions = programme.conditions
    forced = programme.lower == programme.upper
    for rises, falls, limit in (
        (programme.upper != 0, programme.lower != 0, conditions.upper),
        (programme.lower != 0, programme.upper != 0, conditions.lower),
    ):
        can_offset = (conditions.matrix > 0) @ falls.astype(float)
        can_offset += (conditions.matrix < 0) @ rises.astype(float)
        forced |= abs(conditions.matrix).T @ ((limit == 0) & (can_offset == 0)).astype(float) > 0
    return forced


class _Search:
    """Works on cells over their start sizes, followed by one slack for each inequality.

    `room` and `prices` have two rows: the distances to the lower and upper bounds, and those
    bounds' multipliers. Where there is no bound they are 1 and 0.
    """

    def __init__(
        self, programme: Programme, objective: Objective, moving: NDArray[np.bool_]
    ) -> None:
        conditions = programme.conditions
        self._objective, self._moving = objective, moving
        self._cells = programme.start.copy()
        self.scale = np.abs(programme.start[moving])
        sizes = conditions.sizes(programme.start * moving)
        matrix = sparse.diags_array(1 / sizes) @ conditions.matrix[:, moving]
        matrix = sparse.csr_array(matrix @ sparse.diags_array(self.scale))
        used = np.flatnonzero(abs(matrix).sum(axis=1))
        matrix = matrix[used]
        lower, upper = (conditions.lower / sizes)[used], (conditions.upper / sizes)[used]
        loose = np.flatnonzero(lower < upper)
        slacks = -sparse.eye_array(len(used), format="csc")[:, loose]
        self._matrix = sparse.hstack([matrix, slacks], format="csr")
        self._totals = np.where(lower < upper, 0, lower)
        bounds = np.array(
            [
                np.append(programme.lower[moving] / self.scale, lower[loose]),
                np.append(programme.upper[moving] / self.scale, upper[loose]),
            ]
        )
        point = np.sign(programme.start[moving])
        margin = np.minimum(0.5, (bounds[1] - bounds[0]) / 2)
        point = np.append(point, matrix[loose] @ point)
        self.point = self.final_point = np.clip(point, bounds[0] + margin, bounds[1] - margin)
        self._bounded = np.isfinite(bounds)
        self._room = np.where(self._bounded, _SIDES * (self.point - bounds), 1.0)
        self._weights = self._barrier_weights(matrix[loose]) * self._bounded
        self._prices = self._weights / self._room
        self._multipliers = np.zeros(len(used))

    def _barrier_weights(self, inequalities: Sparse) -> Array:
        """The size of the forces on each cell, judged from a step that ignores the bounds.

        Cells differ by many orders of magnitude, and one weight for all would suit none.
        """
        matrix = self._matrix
        first, second = self._derivatives()
        count = len(self.scale)
        second[count:] = (inequalities != 0) @ second[:count]
        solve = _factorised(matrix @ sparse.diags_array(1 / second) @ matrix.T)
        multipliers = solve(self._totals - matrix @ (self.point - first / second))
        forces = second + abs(matrix).T @ np.abs(multipliers)
        # Once large cells reach their bounds, the forces that they bore fall on the small ones.
        forces[:count] += self.scale * forces[:count].sum() / self.scale.sum()
        return forces

    def _derivatives(self) -> tuple[Array, Array]:
        count = len(self.scale)
        self._cells[self._moving] = self.scale * self.point[:count]
        first, second = (each[self._moving] for each in self._objective(self._cells))
        padding = (0, len(self.point) - count)
        return np.pad(first * self.scale, padding), np.pad(second * self.scale**2, padding)

    def step(self) -> float:
        """Move once, and say how far from the optimum the point was."""
        matrix, room, prices = self._matrix, self._room, self._prices
        first, second = self._derivatives()
        ease = 1 / (second + (prices / room).sum(axis=0))
        if not np.isfinite(ease).all() or not np.isfinite(first).all():
            return np.inf
        solve = _factorised(matrix @ sparse.diags_array(ease) @ matrix.T)
        gaps = self._totals - matrix @ self.point
        slope = matrix.T @ self._multipliers - first

        def direction(products: Array) -> tuple[Array, Array, Array]:
            """Newton's step towards `room * prices = products`."""
            move = ease * (slope + (_SIDES * products / room).sum(axis=0))
            multipliers = np.zeros(len(gaps))
            for _ in range(3):
                correction = solve(gaps - matrix @ move)
                move = move + ease * (matrix.T @ correction)
                multipliers += correction
            widening = _SIDES * move * self._bounded
            return move, multipliers, (products - prices * widening) / room - prices

        move, multipliers, repricing = direction(0 * room)
        sizes = np.maximum(1, np.abs(self.point))
        left = np.abs(gaps - matrix @ move) / (abs(matrix) @ sizes)
        distance = float(max((np.abs(move) / sizes).max(), left.max(initial=0)))
        self.final_point = self.point + move
        if self._bounded.any():
            length = self._longest(move, repricing)
            widening = _SIDES * move * self._bounded
            now = self._mean_product(room * prices)
            then = self._mean_product((room + length * widening) * (prices + length * repricing))
            products = self._weights * now * np.clip(then / now, 0.1, 1) ** 3
            if length > 0.1:
                products = products - length * widening * repricing
            move, multipliers, repricing = direction(products)
        length = self._longest(move, repricing)
        self.point = self.point + length * move
        self._multipliers += length * multipliers
        self._room = room + length * _SIDES * move * self._bounded
        self._prices = prices + length * repricing
        return distance

    def _mean_product(self, products: Array) -> np.float64:
        return np.float64((products[self._bounded] / self._weights[self._bounded]).mean())

    def _longest(self, move: Array, repricing: Array) -> float:
        bounded = self._bounded
        shrinking = max(
            (-_SIDES * move / self._room)[bounded].max(initial=0),
            (-repricing / self._prices)[bounded].max(initial=0),
        )
        return float(_TO_BOUNDARY / max(shrinking, _TO_BOUNDARY))


def _factorised(normal: Sparse) -> Callable[[Array], Array]:
    """Row and column totals repeat each other, so the matrix is singular without a small shift."""
    size = normal.shape[0]
    unit = 1 / np.sqrt(np.maximum(normal.diagonal(), 1e-300))
    normal = sparse.diags_array(unit) @ normal @ sparse.diags_array(unit)
    shift = 1e-14
    while True:
        shifted = normal + shift * sparse.eye_array(size)
        try:
            if size <= _DENSE_ROWS or shifted.nnz > size**2 / 10:
                factor = linalg.cho_factor(shifted.toarray(), check_finite=False)
                return lambda right: (
                    unit * linalg.cho_solve(factor, unit * right, check_finite=False)
                )
            lu = sparse_lu(
                shifted,
                permc_spec="MMD_AT_PLUS_A",
                diag_pivot_thresh=0,
                options={"SymmetricMode": True},
            )
            return lambda right: unit * lu.solve(unit * right)
        except linalg.LinAlgError:
            if shift > 1:
                return lambda right: right * np.nan
            shift *= 100
