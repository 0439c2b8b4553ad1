"""The one way to SuperLU, which can crash on a matrix that is singular by its pattern."""

from __future__ import annotations

import warnings
from typing import TYPE_CHECKING, Any

import numpy as np

from pysolver.numerics import work
from pysolver.numerics.reduced import Matrix

if TYPE_CHECKING:
    from scipy.sparse.linalg import SuperLU


def sparse_lu(matrix: Matrix, **options: Any) -> SuperLU:
    """Raises `numpy.linalg.LinAlgError` for a singular matrix, and for one that is not finite."""
    from scipy import sparse
    from scipy.sparse.csgraph import structural_rank
    from scipy.sparse.linalg import splu

    columns = sparse.csc_array(matrix, copy=True)
    columns.sum_duplicates()
    # A stored zero would make the pattern look regular.
    columns.eliminate_zeros()
    if not np.isfinite(columns.data).all():
        raise np.linalg.LinAlgError("The matrix is not finite.")
    if not columns.diagonal().all() and structural_rank(columns.T) < columns.shape[0]:
        raise np.linalg.LinAlgError("The matrix is singular by its pattern.")
    try:
        with warnings.catch_warnings(action="ignore"):
            factors = splu(columns, **options)
    except RuntimeError as error:
        raise np.linalg.LinAlgError(str(error)) from None
    work.charge_sparse_factors(columns.shape[0], factors.nnz)
    return factors
