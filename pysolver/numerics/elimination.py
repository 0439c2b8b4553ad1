"""Eliminate the shared values of a large Jacobian by the chain rule, the cheapest first."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from pysolver.common.arrays import Flags, Floats, Indices
from pysolver.numerics.reduced import Matrix, Reduced

LARGEST_DENSE = 6000
_DENSE_FILL = 0.02
# A value whose elimination multiplies its entries by more than this is a hub.
_HUB_GROWTH = 10


def eliminate(
    shape: tuple[int, int], shared: int, rows: Indices, columns: Indices, values: Floats
) -> Reduced:
    """Takes the fields of a `Jacobian`."""
    outputs, unknowns = shape
    indices = rows.astype(np.int32, copy=False), columns.astype(np.int32, copy=False)
    matrix = sparse.csr_array((values, indices), (outputs + shared, unknowns + shared))
    matrix = _eliminated(matrix, outputs, unknowns, keep_hubs=True)
    may_be_dense = max(outputs, unknowns) <= LARGEST_DENSE
    if may_be_dense and matrix.nnz > _DENSE_FILL * outputs * unknowns:
        return Reduced(_eliminated(matrix, outputs, unknowns, keep_hubs=False).toarray())
    hubs = matrix.shape[0] - outputs
    if hubs:
        own = np.arange(hubs)
        matrix -= sparse.csr_array((np.ones(hubs), (outputs + own, unknowns + own)), matrix.shape)
    return Reduced(matrix, hubs)


def without_hubs(matrix: Matrix, outputs: int, unknowns: int) -> Matrix:
    """From the whole of a `Jacobian` as a sparse matrix, with every shared value eliminated."""
    return _eliminated(matrix, outputs, unknowns, keep_hubs=False)


def _eliminated(matrix: Matrix, outputs: int, unknowns: int, keep_hubs: bool) -> Matrix:
    while matrix.shape[0] > outputs:
        chosen = _independent_choice(matrix, outputs, unknowns, keep_hubs)
        if not chosen.any():
            break
        matrix = _without(matrix, chosen, outputs, unknowns)
    return matrix


def _independent_choice(matrix: Matrix, outputs: int, unknowns: int, keep_hubs: bool) -> Flags:
    """Shared values of which none reads another, each cheaper than its neighbours (Markowitz)."""
    reads = np.diff(matrix.indptr[outputs:]).astype(np.intp)
    readers = np.bincount(matrix.indices, minlength=matrix.shape[1])[unknowns:]
    chosen = np.ones(len(reads), np.bool_)
    if keep_hubs:
        chosen = reads * readers <= _HUB_GROWTH * (reads + readers)
    # Ties are broken at random, so that a long chain halves in each round.
    cost = reads * readers - reads - readers + np.random.default_rng(0).random(len(reads))
    cost[~chosen] = np.inf
    read = matrix.indices[matrix.indptr[outputs] :] - unknowns
    inner = read >= 0
    reader, read = np.repeat(np.arange(len(reads)), reads)[inner], read[inner]
    chosen[np.where(cost[reader] < cost[read], read, reader)] = False
    return chosen


def _without(matrix: Matrix, chosen: Flags, outputs: int, unknowns: int) -> Matrix:
    """Multiply by a matrix that keeps the other columns and replaces each chosen one by its row."""
    kept = np.append(np.ones(unknowns, np.bool_), ~chosen)
    renumbered = (np.cumsum(kept) - 1).astype(np.int32)
    rows = matrix[outputs + np.flatnonzero(chosen)]
    counts = np.ones(len(kept), np.int32)
    counts[~kept] = np.diff(rows.indptr)
    is_unit = np.repeat(kept, counts)
    values, columns = np.ones(len(is_unit)), np.empty(len(is_unit), np.int32)
    values[~is_unit] = rows.data
    columns[is_unit], columns[~is_unit] = renumbered[kept], renumbered[rows.indices]
    offsets = np.append(0, np.cumsum(counts)).astype(np.int32)
    substitution = sparse.csr_array((values, columns, offsets), (len(kept), int(kept.sum())))
    return matrix[np.flatnonzero(np.append(np.ones(outputs, np.bool_), ~chosen))] @ substitution
