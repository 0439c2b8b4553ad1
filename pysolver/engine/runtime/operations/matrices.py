"""Operations of matrix algebra. Unlike sums, they accept nothing but numbers."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from pysolver.common.arrays import Flags, Floats, Indices, groups
from pysolver.engine.runtime.operations.base import FLAT, Operation, Slopes, Step, overflow_errors
from pysolver.engine.runtime.operations.reductions import Dot
from pysolver.engine.runtime.store import NUM, NUMBER, VALUE, Store, Tags, is_error
from pysolver.errors import LimitError

MAX_INVERSE_SLOPES = 20_000_000
_SINGULAR = 1e16


def _errors(tags: Tags) -> Tags:
    return np.where(is_error(tags) | (tags == NUMBER), tags, VALUE)


class MatrixProduct(Dot):
    __slots__ = ()

    def terms(self, store: Store) -> Floats:
        terms, tags = store.numbers[self.flat], store.tags[self.flat]
        return np.where(tags == NUMBER, terms, np.nan) if tags.any() else terms

    def errors(self, store: Store) -> Tags:
        return _errors(store.tags[self.flat])


class Inverse(Step):
    """The arguments are a square TABLE, and the position from 0 of one element of its inverse."""

    __slots__ = ("_groups", "_positions", "_tables")

    def prepare(self) -> None:
        self._tables, self._positions = self.by_position()
        self._groups = groups(self._tables)

    def _inverses(self, store: Store) -> Iterator[tuple[Indices, Indices, Floats, int]]:
        """For each matrix: which nodes read it, its entries, its inverse, and its error."""
        for readers in self._groups:
            entries = self.graph.arguments.of(self._tables[readers[0]])
            matrix = store.numbers[entries].reshape(math.isqrt(len(entries)), -1)
            errors = _errors(store.tags[entries])
            inverse = None if errors.any() else _invert(matrix)
            if inverse is None:
                error = errors[errors != NUMBER][0] if errors.any() else NUM
                yield readers, entries, np.full(matrix.shape, np.nan), error
            else:
                yield readers, entries, inverse, NUMBER

    def run(self, store: Store) -> None:
        positions = store.numbers[self._positions].astype(np.intp)
        numbers, tags = np.empty(len(self.nodes)), np.empty(len(self.nodes), np.int32)
        for readers, _, inverse, error in self._inverses(store):
            numbers[readers], tags[readers] = inverse.ravel()[positions[readers]], error
        self.write(store, numbers, np.where(tags == NUMBER, overflow_errors(numbers), tags))

    def slopes(self, store: Store, moving: Flags) -> Slopes:
        positions = store.numbers[self._positions].astype(np.intp)
        parts, count = [FLAT], 0
        for readers, entries, inverse, _ in self._inverses(store):
            moved = np.flatnonzero(moving[entries])
            count += len(readers) * len(moved)
            if count > MAX_INVERSE_SLOPES:
                raise LimitError(
                    f"MINVERSE of a matrix with {len(inverse)} rows that depends on the unknowns "
                    f"passes the limit of {MAX_INVERSE_SLOPES:,} derivatives. Make the solution "
                    "of that linear system unknowns too, with MMULT in their equations."
                )
            rows, columns = np.divmod(positions[readers, None], len(inverse))
            by_rows, by_columns = np.divmod(moved, len(inverse))
            values = -inverse[rows, by_rows] * inverse[by_columns, columns]
            nodes = np.repeat(self.nodes[readers], len(moved))
            parts.append(Slopes(nodes, np.tile(entries[moved], len(readers)), values.ravel()))
        return self.chosen_slopes(*map(np.concatenate, zip(*parts, strict=True)))


def _invert(matrix: Floats) -> Floats | None:
    try:
        inverse = np.linalg.inv(matrix)
    except np.linalg.LinAlgError:
        return None
    # Skeel's condition number, on both sides, so that the units of rows or columns do not count.
    sizes, inverse_sizes = abs(matrix), abs(inverse)
    by_rows = (inverse_sizes @ sizes.sum(axis=1)).max()
    by_columns = (sizes.sum(axis=0) @ inverse_sizes).max()
    return inverse.astype(float) if min(by_rows, by_columns) < _SINGULAR else None


MMULT = Operation("MMULT", MatrixProduct)
MINVERSE = Operation("MINVERSE", Inverse)
