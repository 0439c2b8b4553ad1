"""The unknowns that can move without any equation noticing, and the equations that repeat."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property

import numpy as np

from pysolver.common.arrays import Floats, Indices
from pysolver.numerics.jacobian import Jacobian
from pysolver.numerics.least_squares import Damped, column_sizes, reciprocals, row_scale
from pysolver.numerics.linear import typical_sizes

MOST_FOUND = 8
_DAMPING = 1e-8
_PASSES = 3
_SURVIVES = 1e-2
_NEGLIGIBLE = 1e-6


class NullSpaces:
    """Random vectors are stripped of all that the matrix acts on, so one factorisation serves.

    Vectors are in scaled units, one in each row, and as sparse as elimination makes them.
    """

    def __init__(self, jacobian: Jacobian, rows: Floats, columns: Floats) -> None:
        self._jacobian, self.rows, self.columns = jacobian, rows, columns
        self._fit = Damped(jacobian, rows, columns, _DAMPING).fit

    @classmethod
    def at(cls, jacobian: Jacobian, point: Floats) -> NullSpaces:
        rows = row_scale(jacobian, typical_sizes(point))
        return cls(jacobian, rows, reciprocals(column_sizes(jacobian, rows)))

    @cached_property
    def free(self) -> Floats:
        """Directions of the unknowns."""

        def strip(block: Floats) -> Floats:
            effects = self._jacobian.dot(block * self.columns[:, None]) * self.rows[:, None]
            return block - self._fit(effects)[0]

        return _basis(strip, len(self.columns))

    @cached_property
    def dependent(self) -> Floats:
        """Weights under which the equations cancel."""
        return _basis(lambda block: self._fit(block)[1], len(self.rows))


def _basis(strip: Callable[[Floats], Floats], length: int) -> Floats:
    block = np.random.default_rng(0).normal(size=(length, MOST_FOUND))
    for _ in range(_PASSES):
        block = strip(block)
    vectors, sizes, _ = np.linalg.svd(np.nan_to_num(block), full_matrices=False)
    return eliminated(vectors.T[sizes > _SURVIVES], lambda vector: int(np.abs(vector).argmax()))[0]


def eliminated(basis: Floats, choose: Callable[[Floats], int]) -> tuple[Floats, Indices]:
    """A basis in which each vector is 1 at the place chosen for it, and the others are 0 there."""
    basis, pivots = basis.copy(), []
    for index in range(len(basis)):
        pivots.append(choose(basis[index]))
        vector = basis[index] / basis[index, pivots[-1]]
        basis -= np.outer(basis[:, pivots[-1]], vector)
        basis[index] = vector
    return basis, np.array(pivots, np.intp)


def members(vector: Floats) -> Indices:
    """The places that take part, the largest first."""
    sizes = np.abs(vector) / np.abs(vector).max()
    return np.argsort(-sizes.round(6), kind="stable")[: (sizes > _NEGLIGIBLE).sum()]
