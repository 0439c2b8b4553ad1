"""Factorise a Jacobian with its rows and columns scaled, dense or sparse, and test its rank."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pysolver.common.arrays import Floats
from pysolver.numerics import work
from pysolver.numerics.jacobian import SMALL, Jacobian
from pysolver.numerics.least_squares import WORTH_SCIPY, TallQR, augmented_solver
from pysolver.numerics.reduced import Matrix
from pysolver.numerics.sparse_lu import sparse_lu

SINGULAR = 1e-11
"""A scaled matrix, whose largest entries are 1, is singular if it shrinks some vector this much."""
# Single precision halves the time of a large LU. It serves if no vector shrinks this much.
_SINGULAR_IN_SINGLE, _WORTH_SINGLE = 1e-5, 800
TINY = 1e-8
"""An unknown below this may be a 0, so its value says nothing about its scale."""
_DAMPING = 1e-8
_PROVEN = 1e-4
_MOST_SEARCHES = 25

_Solve = Callable[[Floats], Floats]


class _Inverse(NamedTuple):
    solve: _Solve
    magnify: _Solve
    """The inverse of `A'A`, which draws any vector towards the one that `A` shrinks most."""


def typical_sizes(point: Floats) -> Floats:
    return np.where(np.abs(point) > TINY, np.abs(point), 1.0)


class Factors:
    """LU of a regular square matrix; damped least squares of any other."""

    def __init__(self, jacobian: Jacobian, point: Floats, rough: bool = False) -> None:
        """`rough` factors may solve to a few digits only, which will do for an iteration."""
        self.shape = jacobian.shape
        self._hubs = jacobian.reduced.hubs
        sizes = np.append(typical_sizes(point), np.ones(self._hubs))
        self.scaled, self._row_scale, self._column_scale = _scaled(jacobian.reduced.matrix, sizes)
        """`scaled` is the reduced matrix with the largest entry of each row and column 1."""
        exact = self._regular_lu(rough) if self.shape[0] == self.shape[1] else None
        self._exact = exact is not None
        self._inverse = exact or _least_squares(self.scaled)

    def _regular_lu(self, rough: bool) -> _Inverse | None:
        if rough and isinstance(self.scaled, np.ndarray) and len(self.scaled) > _WORTH_SINGLE:
            single = _dense_lu(self.scaled, np.float32)
            if single and not self._shrinks(single, _SINGULAR_IN_SINGLE):
                return single
        double = _lu(self.scaled)
        return double if double and not self._shrinks(double) else None

    @property
    def row_scale(self) -> Floats:
        """What makes the errors of different equations comparable."""
        return self._row_scale[: self.shape[0]]

    @cached_property
    def full_rank(self) -> bool:
        """Whether the equations determine every unknown."""
        return self._exact or not self._shrinks(self._inverse)

    def solve(self, right: Floats) -> Floats:
        """For a vector, or for each column of a matrix."""
        if self._hubs:
            right = np.concatenate([right, np.zeros((self._hubs, *right.shape[1:]))])
        scaled = self._inverse.solve((right.T * self._row_scale).T)
        return (scaled.T * self._column_scale).T[: self.shape[1]]

    def proves_regular(self, nearby: Jacobian) -> bool:
        """A rank test without a new factorisation; False settles nothing.

        Only a regular matrix reaches an arbitrary vector. These factors guide the search for it.
        """
        if not self._exact:
            return False
        missing = probe(self.shape[0])
        reached: list[Floats] = []
        for _ in range(_MOST_SEARCHES):
            image = nearby.dot(self.solve(missing / self.row_scale)) * self.row_scale
            for earlier in reached:
                image -= (earlier @ image) * earlier
            length = np.linalg.norm(image)
            if not length > _PROVEN * np.linalg.norm(missing):
                return False
            reached.append(image / length)
            missing = missing - (reached[-1] @ missing) * reached[-1]
            if np.linalg.norm(missing) < _PROVEN:
                return True
        return False

    def _shrinks(self, inverse: _Inverse, limit: float = SINGULAR) -> bool:
        vector = probe(self.scaled.shape[1])
        with np.errstate(all="ignore"):
            for _ in range(2):
                vector = inverse.magnify(vector)
                vector /= np.linalg.norm(vector)
            return not np.linalg.norm(self.scaled @ vector) > limit


def probe(length: int) -> Floats:
    """A fixed vector with no pattern that a model could share."""
    return np.sin(np.arange(1.0, length + 1) ** 1.5 * 12.9898) + 0.1


def _scaled(matrix: Matrix, sizes: Floats) -> tuple[Matrix, Floats, Floats]:
    def inverse(largest: Floats) -> Floats:
        return 1 / np.where(largest > 1e-300, largest, 1.0)

    if isinstance(matrix, np.ndarray):
        scaled = matrix * sizes
        rows = inverse(np.maximum(scaled.max(1, initial=0), -scaled.min(1, initial=0)))
        scaled *= rows[:, None]
        columns = inverse(np.maximum(scaled.max(0, initial=0), -scaled.min(0, initial=0)))
        scaled *= columns
        return scaled, rows, sizes * columns
    scaled = matrix.copy()
    scaled.data *= sizes[scaled.indices]
    rows = inverse(abs(scaled).max(axis=1).toarray().ravel())
    scaled.data *= np.repeat(rows, np.diff(scaled.indptr))
    columns = inverse(abs(scaled).max(axis=0).toarray().ravel())
    scaled.data *= columns[scaled.indices]
    return scaled, rows, sizes * columns


def _lu(matrix: Matrix) -> _Inverse | None:
    """None if the factorisation meets an exact zero."""
    if not isinstance(matrix, np.ndarray):
        return _sparse_lu(matrix)
    if len(matrix) > SMALL // 2:
        return _dense_lu(matrix)
    work.charge_dense_factors(*matrix.shape)
    try:
        inverse = np.linalg.inv(matrix)
    except np.linalg.LinAlgError:
        return None
    return _Inverse(lambda right: inverse @ right, lambda v: inverse @ (v @ inverse))


def _dense_lu(matrix: Floats, precision: type[np.floating] = np.float64) -> _Inverse | None:
    from scipy.linalg import lapack

    work.charge_dense_factors(*matrix.shape)
    # LAPACK reads by columns, so it is given the transpose, which costs no reordering.
    copy = matrix.astype(precision).T
    getrf, getrs = lapack.get_lapack_funcs(("getrf", "getrs"), [copy])
    factors, pivots, zero_pivot = getrf(copy, overwrite_a=True)

    def solve(right: Floats, transposed: bool = False) -> Floats:
        solution, _ = getrs(factors, pivots, right.astype(precision), trans=int(not transposed))
        return np.asarray(solution, np.float64)

    return None if zero_pivot else _Inverse(solve, lambda v: solve(solve(v, transposed=True)))


def _sparse_lu(matrix: Matrix) -> _Inverse | None:
    # Shrinking long rows keeps them from being chosen as pivots, which would fill the factors.
    weights = 1 / np.maximum(np.diff(matrix.indptr), 1)
    try:
        factors = sparse_lu(matrix.multiply(weights[:, None]))
    except np.linalg.LinAlgError:
        return None

    def solve(right: Floats) -> Floats:
        return np.asarray(factors.solve((right.T * weights).T))

    return _Inverse(solve, lambda v: solve(factors.solve(v, trans="T") * weights))


def _least_squares(matrix: Matrix) -> _Inverse:
    rows, columns = matrix.shape
    if isinstance(matrix, np.ndarray):
        work.charge_dense_factors(rows, columns, is_qr=True)
    if isinstance(matrix, np.ndarray) and columns > WORTH_SCIPY:
        tall = TallQR(matrix, _DAMPING)
        return _Inverse(lambda right: tall.fit(right)[0], tall.magnify)
    if isinstance(matrix, np.ndarray):
        q, r = np.linalg.qr(np.vstack([matrix, _DAMPING * np.eye(columns)]))
        inverse, q = np.linalg.inv(r), q[:rows]
        return _Inverse(lambda right: inverse @ (q.T @ right), lambda v: inverse @ (v @ inverse))

    from scipy import sparse

    upper, lower = _DAMPING * sparse.eye_array(rows), -_DAMPING * sparse.eye_array(columns)
    augmented = augmented_solver(upper, matrix, lower)

    def solve(right: Floats) -> Floats:
        padding = np.zeros((columns, *right.shape[1:]))
        return augmented(np.concatenate([right, padding]))[rows:]

    return _Inverse(solve, lambda v: augmented(np.append(np.zeros(rows), v))[rows:])
