"""Cut the circular references of a graph open, so that it has an order again.

In each loop a few cells are torn: the loop's own formulas read a guess in their place. A guess is
a node that depends on all that the loop reads from outside, and its step finds the value that the
torn cell gives back. To the rest of the engine a loop is thus one more function of its inputs.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from pysolver.common.arrays import Flags, Indices, groups
from pysolver.engine.runtime.cell_index import EMPTY
from pysolver.engine.runtime.graph import Graph, Links
from pysolver.engine.runtime.operations.base import Operation, Step

LOOP = Operation("circular reference", Step)
"""A guess. A plan gives it the step that solves its loop."""
LOOP_INPUTS = Operation("inputs of a circular reference", Step)
"""Has no value. It lists what a loop reads from outside, once for all its guesses."""

_ROUNDS_A_TEAR = 8


class Cut(NamedTuple):
    """One loop."""

    members: Indices
    """Its nodes, rising, and so with the cells first."""
    torn: Indices
    guesses: Indices
    """One for each torn cell."""


def cut_open(graph: Graph, merits: Indices) -> tuple[Graph, list[Cut]]:
    """`merits` are by cell. Of the cells of a loop, those with the highest are torn first."""
    nodes = np.flatnonzero(graph.levels < 0)
    readers, read = np.repeat(nodes, graph.arguments.counts(nodes)), graph.arguments.of_all(nodes)
    loop_of = components(readers, read, len(graph))
    is_inner = (loop_of[readers] == loop_of[read]) & (loop_of[read] >= 0)
    is_torn = _torn(readers[is_inner], read[is_inner], merits, len(graph))
    members = np.flatnonzero(loop_of >= 0)
    guess_of, cuts = np.arange(len(graph)), []
    codes, added = [graph.codes], [np.zeros(0, np.intp)]
    counts, free = [np.diff(graph.arguments.offsets)], len(graph)
    for group in groups(loop_of[members]):
        own = np.sort(members[group])
        torn, inputs = own[is_torn[own]], np.setdiff1d(graph.arguments.of_all(own), own)
        guess_of[torn] = guesses = free + 1 + np.arange(len(torn))
        codes += [np.array([LOOP_INPUTS.code]), np.full(len(torn), LOOP.code)]
        added += [np.append(EMPTY, inputs), np.full(len(torn), free)]
        counts += [np.array([len(inputs) + 1]), np.ones(len(torn), np.intp)]
        cuts.append(Cut(own, torn, guesses))
        free += len(torn) + 1
    targets = graph.arguments.targets.copy()
    targets[np.repeat(graph.levels < 0, counts[0])] = np.where(is_inner, guess_of[read], read)
    offsets = np.append(0, np.cumsum(np.concatenate(counts)))
    links = Links(offsets, np.concatenate([targets, *added]))
    return Graph(np.concatenate(codes), links, np.pad(graph.is_last, (0, free - len(graph)))), cuts


def components(readers: Indices, read: Indices, count: int) -> Indices:
    """For each node, the number of the loop that these links put it in; -1 for none."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    links = coo_array((np.ones(len(read), np.bool_), (readers, read)), (count, count))
    labels = connected_components(links, connection="strong")[1].astype(np.intp)
    in_loop = np.bincount(labels)[labels] > 1
    in_loop[read[readers == read]] = True
    return np.where(in_loop, labels, -1)


def _torn(readers: Indices, read: Indices, merits: Indices, count: int) -> Flags:
    """From each loop that is left, the cell that most of it reads, until none is left."""
    is_torn, rounds = np.zeros(count, np.bool_), 0
    while len(read):
        loop_of = components(readers, read, count)
        kept = (loop_of[readers] == loop_of[read]) & (loop_of[read] >= 0)
        readers, read = readers[kept], read[kept]
        cells, uses = np.unique(read[read < len(merits)], return_counts=True)
        cells = cells[np.lexsort((-uses, -merits[cells], loop_of[cells]))]
        places = np.arange(len(cells)) - np.searchsorted(loop_of[cells], loop_of[cells])
        # A dense block needs nearly all its cells torn, so the pace rises.
        is_torn[cells[places <= rounds // _ROUNDS_A_TEAR]] = True
        readers, read, rounds = readers[~is_torn[read]], read[~is_torn[read]], rounds + 1
    return is_torn
