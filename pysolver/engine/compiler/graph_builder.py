"""Collect nodes in arrays while formulas are lowered, then assemble the graph."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import NamedTuple

import numpy as np

from pysolver.book.snapshot import Value
from pysolver.common.arrays import Compact, Floats, Indices
from pysolver.engine.runtime.graph import CONSTANT, Graph, Links
from pysolver.engine.runtime.operations.base import Operation
from pysolver.engine.runtime.operations.selection import COPY
from pysolver.engine.runtime.store import NUM, NUMBER, Store
from pysolver.formula.syntax import Unsupported

MAX_LINKS = 30_000_000
"""How many cell values all the formulas of a workbook may read, counted with repeats."""


class TooLarge(Unsupported):
    def __init__(self) -> None:
        super().__init__(
            f"reads so many cells that the workbook passes the limit of {MAX_LINKS:,} reads"
        )


class _Chunk(NamedTuple):
    operation: Operation
    nodes: Indices
    arguments: Compact
    """One row for each node."""


class Mark(NamedTuple):
    chunks: int
    links: int
    shared: int
    number_runs: int
    nodes: int
    constants: int


class GraphBuilder:
    def __init__(self, cell_count: int, store: Store, taken: int = 0) -> None:
        """New nodes follow the cells, and the `taken` nodes of a graph that is to be amended."""
        self._store, self._cell_count = store, cell_count
        self._first_new = self._count = max(cell_count, taken)
        self._links = 0
        self._chunks: list[_Chunk] = []
        self._constants: dict[tuple[float, int], int] = {}
        self._number_runs: list[tuple[Indices, Floats]] = []
        self._shared: dict[Hashable, Indices] = {}

    def reserve(self, links: int) -> None:
        """Refuse before an array of this size is made."""
        if self._links + links > MAX_LINKS:
            raise TooLarge

    def constant(self, value: Value | None) -> int:
        return self.tagged(*self._store.encode(value))

    def tagged(self, number: float, tag: int) -> int:
        key = (np.nan if np.isnan(number) else number), tag
        if key not in self._constants:
            self._constants[key] = self._count
            self._count += 1
        return self._constants[key]

    def numbers(self, values: Floats) -> Indices:
        self.reserve(values.size)
        self._links += values.size
        nodes = self._new_nodes(values.size)
        self._number_runs.append((nodes, values.ravel()))
        return nodes.reshape(values.shape)

    def add(self, operation: Operation, arguments: Indices) -> Indices:
        """One node for each list of arguments along the last axis."""
        self.reserve(arguments.size)
        rows = arguments.reshape(-1, arguments.shape[-1])
        nodes = self._new_nodes(len(rows))
        self._chunks.append(_Chunk(operation, nodes, rows.astype(np.int32)))
        self._links += rows.size
        return nodes.reshape(arguments.shape[:-1])

    def shared(self, key: Hashable, make: Callable[[], Indices]) -> Indices:
        """Nodes that are made once for all shapes. They must not be a formula's result."""
        if key not in self._shared:
            self._shared[key] = make()
        return self._shared[key]

    def define(self, cells: Indices, results: Indices) -> None:
        """Make each cell's value that of its result node."""
        last = self._chunks[-1] if self._chunks else None
        if (
            last
            and not last.operation.may_give_blank
            and last.nodes[0] >= self._cell_count
            and np.array_equal(last.nodes, results)
        ):
            # The cells take the place of the formula's last nodes, which saves a copy.
            self._chunks[-1] = last._replace(nodes=cells)
            if last.nodes[-1] == self._count - 1:
                self._count -= len(cells)
        else:
            self._chunks.append(_Chunk(COPY, cells, results[:, None]))

    def mark(self) -> Mark:
        return Mark(
            len(self._chunks),
            self._links,
            len(self._shared),
            len(self._number_runs),
            self._count,
            len(self._constants),
        )

    def roll_back(self, mark: Mark) -> None:
        """Forget the nodes added since the mark."""
        del self._chunks[mark.chunks :]
        del self._number_runs[mark.number_runs :]
        self._links, self._count = mark.links, mark.nodes
        while len(self._constants) > mark.constants:
            self._constants.popitem()
        while len(self._shared) > mark.shared:
            self._shared.popitem()

    def finish(self) -> Graph:
        """Also extends the store to the new nodes."""
        codes = np.full(self._count, CONSTANT, np.int16)
        offsets = np.zeros(self._count + 1, np.int32)
        for operation, nodes, arguments in self._chunks:
            own = nodes if nodes[0] < self._cell_count else slice(nodes[0], nodes[-1] + 1)
            codes[own], offsets[1:][own] = operation.code, arguments.shape[1]
        np.cumsum(offsets, out=offsets)
        targets = np.empty(offsets[-1], np.int32)
        for _, nodes, arguments in self._chunks:
            if nodes[0] >= self._cell_count:
                targets[offsets[nodes[0]] : offsets[nodes[-1] + 1]] = arguments.ravel()
            else:
                targets[offsets[nodes, None] + np.arange(arguments.shape[1])] = arguments
        self._extend_store()
        is_last = np.zeros(self._count, np.bool_)
        is_last[: self._cell_count] = True
        for operation, _, arguments in self._chunks:
            if operation is COPY:
                is_last[arguments] = True
        return Graph(codes, Links(offsets, targets), is_last)

    def _extend_store(self) -> None:
        store, kept = self._store, self._first_new
        numbers, tags = np.zeros(self._count), np.zeros(self._count, np.int32)
        numbers[:kept], tags[:kept] = store.numbers[:kept], store.tags[:kept]
        store.numbers, store.tags = numbers, tags
        for (number, tag), node in self._constants.items():
            store.numbers[node], store.tags[node] = number, tag
        for nodes, values in self._number_runs:
            finite = np.isfinite(values)
            store.numbers[nodes] = np.where(finite, values, np.nan)
            store.tags[nodes] = np.where(finite, NUMBER, NUM)

    def _new_nodes(self, count: int) -> Indices:
        self._count += count
        return np.arange(self._count - count, self._count)
