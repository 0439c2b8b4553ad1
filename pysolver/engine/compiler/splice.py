"""Put the graph of a few changed formulas into the graph of their workbook."""

from __future__ import annotations

import numpy as np

from pysolver.common.arrays import Flags, Indices, spans
from pysolver.engine.runtime.graph import CONSTANT, Graph, Links


def spliced(whole: Graph, patch: Graph, cells: Indices) -> Graph:
    """`patch` defines these cells anew, by further nodes that follow those of `whole`."""
    added = len(patch) - len(whole)
    is_new = np.append(np.zeros(len(whole), np.bool_), np.ones(added, np.bool_))
    is_new[cells] = True
    old, new = whole.arguments, patch.arguments
    offsets = np.append(old.offsets, np.full(added, old.offsets[-1]))
    starts = np.where(is_new, new.offsets[:-1] + len(old.targets), offsets[:-1])
    counts = np.where(is_new, np.diff(new.offsets), np.diff(offsets))
    targets = np.append(old.targets, new.targets)[spans(starts, counts)]
    return Graph(
        np.where(is_new, patch.codes, np.pad(whole.codes, (0, added))),
        Links(np.append(0, np.cumsum(counts)), targets),
        patch.is_last | np.pad(whole.is_last, (0, added)),
    )


def pruned(graph: Graph, used: Flags) -> Graph:
    """What is left of a replaced formula must not count as a reader of its cells."""
    kept = np.flatnonzero(used)
    counts = np.where(used, np.diff(graph.arguments.offsets), 0)
    links = Links(np.append(0, np.cumsum(counts)), graph.arguments.of_all(kept))
    return Graph(np.where(used, graph.codes, CONSTANT), links, graph.is_last)
