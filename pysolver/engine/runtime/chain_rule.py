"""The chain rule through all nodes that have one reader: most of a graph, in a few array steps."""

from __future__ import annotations

import numpy as np

from pysolver.common.arrays import Flags, Floats, Indices, stable_order
from pysolver.numerics.jacobian import Jacobian


class Contraction:
    """In edge `e`, node `readers[e]` reads node `read[e]`. Output `i` is node `len(levels) + i`.

    What is left are the outputs, the sources, and the shared nodes, which have several readers.
    """

    def __init__(
        self,
        readers: Indices,
        read: Indices,
        moving: Flags,
        sources: Indices,
        outputs: int,
        levels: Indices,
    ) -> None:
        count = len(levels)
        self._readers = readers
        self._edges = np.flatnonzero(moving[read])
        roots, read = readers[self._edges], read[self._edges]
        uses = np.bincount(read, minlength=count)
        uses[sources] = -1
        passing = uses[read] == 1
        edge_into = np.full(count + outputs, -1)
        edge_into[read[passing]] = np.flatnonzero(passing)

        # Pointer doubling: each round joins every path to the one above it.
        self._rounds: list[tuple[Indices, Indices]] = []
        above = edge_into[roots]
        unfinished = np.flatnonzero(above >= 0)
        while len(unfinished):
            parents = above[unfinished]
            self._rounds.append((unfinished, parents))
            roots[unfinished] = roots[parents]
            above[unfinished] = further = above[parents]
            unfinished = unfinished[further >= 0]

        shared = np.flatnonzero(uses > 1)
        shared = shared[stable_order(levels[shared] + 1)][::-1]
        row_of, column_of = np.full(count + outputs, -1), np.empty(count, np.intp)
        row_of[count:], row_of[shared] = np.arange(outputs), outputs + np.arange(len(shared))
        column_of[sources] = np.arange(len(sources))
        column_of[shared] = len(sources) + np.arange(len(shared))
        self._entries = np.flatnonzero(~passing & (row_of[roots] >= 0))
        self._rows, self._columns = row_of[roots[self._entries]], column_of[read[self._entries]]
        self._shape, self._shared = (outputs, len(sources)), len(shared)

    def edges_of(self, node: int) -> Flags:
        return self._readers == node

    def jacobian(self, slopes: Floats, steepest: float) -> Jacobian:
        values = slopes[self._edges]
        with np.errstate(all="ignore"):
            if not np.isfinite(values.sum()):
                # NaN belongs to a branch that is not taken, or to a term with a zero share.
                np.nan_to_num(values, copy=False, posinf=steepest, neginf=-steepest)
            for edges, parents in self._rounds:
                values[edges] *= values[parents]
            entries = np.nan_to_num(values[self._entries], copy=False, posinf=1e150, neginf=-1e150)
        return Jacobian(self._shape, self._shared, self._rows, self._columns, entries)
