"""A Jacobian as the plain matrix that optimisers take."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from pysolver.common.arrays import Floats
from pysolver.numerics.elimination import without_hubs
from pysolver.numerics.jacobian import Jacobian
from pysolver.numerics.reduced import Matrix
from pysolver.numerics.sparse_lu import solve_unit_triangular

_FEW_SHARED = 100
_MOST_DENSE = 500_000


def matrix_of(jacobian: Jacobian) -> Matrix:
    """Dense unless it is large."""
    (outputs, unknowns), shared = jacobian.shape, jacobian.shared
    if (outputs + shared) * (unknowns + shared) <= _MOST_DENSE and shared <= _FEW_SHARED:
        reduced = jacobian.reduced
        if not reduced.hubs:
            return reduced.matrix
    size = outputs + shared, unknowns + shared
    whole = sparse.csr_array((jacobian.values, (jacobian.rows, jacobian.columns)), size)
    if max(outputs * unknowns, min(outputs, unknowns) * shared) > _MOST_DENSE:
        return without_hubs(whole, outputs, unknowns)
    direct = whole[:outputs, :unknowns].toarray()
    if not shared:
        return direct
    # One triangular solve through the shared values, from the narrower end.
    inner, reads = -whole[outputs:, unknowns:], whole[outputs:, :unknowns]
    is_read = whole[:outputs, unknowns:]
    if outputs < unknowns:
        weights = solve_unit_triangular(inner.T, is_read.T.toarray(), lower=True)
        return direct + (reads.T @ weights).T
    changes = solve_unit_triangular(inner, reads.toarray(), lower=False)
    return direct + is_read @ changes


def dense(matrix: Matrix) -> Floats:
    return matrix.toarray() if sparse.issparse(matrix) else matrix


def scaled(matrix: Matrix, rows: Floats | float, columns: Floats | float) -> Matrix:
    rows = np.broadcast_to(rows, matrix.shape[:1])
    columns = np.broadcast_to(columns, matrix.shape[1:])
    if sparse.issparse(matrix):
        return sparse.csr_array(sparse.diags_array(rows) @ matrix @ sparse.diags_array(columns))
    return matrix * rows[:, None] * columns


def largest(matrix: Matrix, axis: int) -> Floats:
    """The size of the largest entry of each column (axis 0) or row (axis 1)."""
    if not matrix.shape[axis]:
        return np.zeros(matrix.shape[1 - axis])
    return dense(abs(matrix).max(axis=axis)).ravel()
