"""The chain rule through all nodes that have one reader: most of a graph, in a few array steps."""

from __future__ import annotations

import numpy as np

from pysolver.common.arrays import BATCH, Compact, Flags, Floats, Indices, stable_order
from pysolver.numerics.jacobian import Jacobian


class Contraction:
    """In edge `e`, node `readers[e]` reads node `read[e]`. Output `i` is node `len(levels) + i`.

    What is left are the outputs, the sources, and the shared nodes, which have several readers.
    """

    def __init__(
        self,
        readers: Compact,
        read: Compact,
        moving: Flags,
        sources: Indices,
        outputs: int,
        levels: Compact,
    ) -> None:
        count = len(levels)
        self._readers = readers
        self._edges = moving[read]
        roots, read = readers[self._edges], read[self._edges]
        uses = np.zeros(count, np.int32)
        for batch in _batches(len(read)):
            np.add.at(uses, read[batch].astype(np.intp), np.int32(1))
        uses[sources] = -1
        passing = (uses == 1)[read]
        shared = np.flatnonzero(uses > 1)
        del uses
        self._rounds = _joined_paths(roots, read, passing, count + outputs)

        shared = shared[stable_order(levels[shared] + 1)][::-1]
        row_of, column_of = np.full(count + outputs, -1, np.int32), np.empty(count, np.int32)
        row_of[count:], row_of[shared] = np.arange(outputs), outputs + np.arange(len(shared))
        column_of[sources] = np.arange(len(sources))
        column_of[shared] = len(sources) + np.arange(len(shared))
        self._entries = ~passing & (row_of >= 0)[roots]
        self._rows = row_of[roots[self._entries]].astype(np.intp)
        self._columns = column_of[read[self._entries]].astype(np.intp)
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
                factors = _taken(values, parents)
                for batch in _batches(len(edges)):
                    values[edges[batch].astype(np.intp)] *= factors[batch]
            entries = np.nan_to_num(values[self._entries], copy=False, posinf=1e150, neginf=-1e150)
        return Jacobian(self._shape, self._shared, self._rows, self._columns, entries)


def _joined_paths(
    roots: Compact, read: Compact, passing: Flags, nodes: int
) -> list[tuple[Compact, Compact]]:
    """Pointer doubling: each round joins every path to the one above it, and moves its root."""
    edge_into = np.full(nodes, -1, np.int32)
    edge_into[read[passing]] = np.arange(len(read), dtype=np.int32)[passing]
    above = _taken(edge_into, roots)
    del edge_into
    rounds: list[tuple[Compact, Compact]] = []
    unfinished = np.arange(len(read), dtype=np.int32)[above >= 0]
    while len(unfinished):
        parents = _taken(above, unfinished)
        rounds.append((unfinished, parents))
        higher, further = _taken(roots, parents), _taken(above, parents)
        for batch in _batches(len(unfinished)):
            own = unfinished[batch].astype(np.intp)
            roots[own], above[own] = higher[batch], further[batch]
        unfinished = unfinished[further >= 0]
    return rounds


def _batches(count: int) -> list[slice]:
    return [slice(start, start + BATCH) for start in range(0, count, BATCH)]


def _taken(values: np.ndarray, indices: Compact) -> np.ndarray:
    """`values[indices]`. numpy widens compact indices first, which is quickest in batches."""
    if len(indices) <= BATCH:
        return values.take(indices)
    taken = np.empty(len(indices), values.dtype)
    for batch in _batches(len(indices)):
        values.take(indices[batch], out=taken[batch], mode="clip")
    return taken
