"""The graph of a workbook: each node is a constant, or an operation on other nodes."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pysolver.common.arrays import NO_INDICES, Flags, Indices, spans

CONSTANT = 0
"""The operation code of a node that is not computed."""

# Below this many nodes a plain loop beats numpy's overhead, which matters in very deep chains.
_NARROW = 12


@dataclass(frozen=True)
class Links:
    """For each node, a list of nodes: `targets[offsets[node] : offsets[node + 1]]`."""

    offsets: Indices
    targets: Indices

    def of(self, node: int) -> Indices:
        return self.targets[self.offsets[node] : self.offsets[node + 1]]

    def counts(self, nodes: Indices) -> Indices:
        return self.offsets[nodes + 1] - self.offsets[nodes]

    def of_all(self, nodes: Indices) -> Indices:
        return self.targets[spans(self.offsets[nodes], self.counts(nodes))]

    def nth(self, nodes: Indices, position: int | Indices) -> Indices:
        return self.targets[self.offsets[nodes] + position]

    def reach(self, seeds: Indices, barred: Indices = NO_INDICES) -> Flags:
        """The seeds and all that they lead to, without entering a barred node."""
        seen = np.zeros(len(self.offsets) - 1, np.bool_)
        seen[barred] = True
        seen[seeds] = True
        stamps = np.empty(len(seen), np.intp)
        frontier = seeds
        while len(frontier):
            found = self.of_all(frontier)
            frontier = _distinct(found[~seen[found]], stamps)
            seen[frontier] = True
            if len(frontier) < _NARROW:
                frontier = self._walk(frontier.tolist(), seen)
        seen[barred] = False
        seen[seeds] = True
        return seen

    def _walk(self, stack: list[int], flags: Flags) -> Indices:
        offsets, targets, seen = self.offsets.data, self.targets.data, flags.data
        while 0 < len(stack) < _NARROW and offsets[stack[-1] + 1] - offsets[stack[-1]] < 100:
            node = stack.pop()
            for target in targets[offsets[node] : offsets[node + 1]]:
                if not seen[target]:
                    seen[target] = True
                    stack.append(target)
        return np.array(stack, np.intp)


@dataclass(frozen=True)
class Graph:
    codes: Indices
    """Each node's operation."""
    arguments: Links
    is_last: Flags
    """The nodes that are the last step of a formula."""

    def __len__(self) -> int:
        return len(self.codes)

    @cached_property
    def readers(self) -> Links:
        counts = np.diff(self.arguments.offsets)
        pairs = self.arguments.targets << 32 | np.repeat(np.arange(len(self)), counts)
        # The pairs come in long rising runs, which the stable sort merges five times faster.
        pairs.sort(kind="stable")
        offsets = np.zeros(len(self) + 1, np.intp)
        np.cumsum(np.bincount(self.arguments.targets, minlength=len(self)), out=offsets[1:])
        return Links(offsets, pairs & 0xFFFFFFFF)

    @cached_property
    def levels(self) -> Indices:
        """Each node's depth: 0 without arguments, -1 in or behind a circular reference."""
        waiting = np.diff(self.arguments.offsets)
        levels = np.full(len(self), -1)
        stamps = np.empty(len(self), np.intp)
        frontier, level = np.flatnonzero(waiting == 0), 0
        while len(frontier):
            levels[frontier] = level
            found = self.readers.of_all(frontier)
            np.subtract.at(waiting, found, 1)
            frontier, level = _distinct(found[waiting[found] == 0], stamps), level + 1
            if len(frontier) < _NARROW:
                frontier, level = self._narrow_levels(frontier.tolist(), level, waiting, levels)
        return levels

    def _narrow_levels(
        self, frontier: list[int], level: int, counts: Indices, levels: Indices
    ) -> tuple[Indices, int]:
        offsets, readers, waiting = (
            self.readers.offsets.data,
            self.readers.targets.data,
            counts.data,
        )
        while frontier and sum(1 + offsets[n + 1] - offsets[n] for n in frontier) < 4 * _NARROW:
            ready = []
            for node in frontier:
                levels[node] = level
                for reader in readers[offsets[node] : offsets[node + 1]]:
                    waiting[reader] -= 1
                    if not waiting[reader]:
                        ready.append(reader)
            frontier, level = ready, level + 1
        return np.array(frontier, np.intp), level


def _distinct(nodes: Indices, stamps: Indices) -> Indices:
    """Drop repeats without sorting; `stamps` is scratch space."""
    order = np.arange(len(nodes))
    stamps[nodes] = order
    return nodes[stamps[nodes] == order]
