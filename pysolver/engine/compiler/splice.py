"""Put the graph of a few changed formulas into the graph of their workbook."""

from __future__ import annotations

import numpy as np

from pysolver.common.arrays import Compact, Flags, Indices
from pysolver.engine.runtime.graph import CONSTANT, Graph, Links


def spliced(whole: Graph, patch: Graph, cells: Indices) -> Graph:
    """`patch` defines these cells anew, by further nodes that follow those of `whole`."""
    added = len(patch) - len(whole)
    is_new = np.append(np.zeros(len(whole), np.bool_), np.ones(added, np.bool_))
    is_new[cells] = True
    old, new = whole.arguments, patch.arguments
    before, after = np.pad(np.diff(old.offsets), (0, added)), np.diff(new.offsets)
    counts = np.where(is_new, after, before)
    from_patch = np.repeat(is_new, counts)
    targets = np.empty(len(from_patch), np.int32)
    targets[from_patch] = new.targets[np.repeat(is_new, after)]
    targets[~from_patch] = old.targets[np.repeat(~is_new, before)]
    return Graph(
        np.where(is_new, patch.codes, np.pad(whole.codes, (0, added))),
        _links(counts, targets),
        patch.is_last | np.pad(whole.is_last, (0, added)),
    )


def pruned(graph: Graph, used: Flags) -> Graph:
    """What is left of a replaced formula must not count as a reader of its cells."""
    counts = np.diff(graph.arguments.offsets)
    links = _links(counts * used, graph.arguments.targets[np.repeat(used, counts)])
    return Graph(np.where(used, graph.codes, CONSTANT), links, graph.is_last)


def _links(counts: Compact, targets: Compact) -> Links:
    return Links(np.cumsum(np.pad(counts, (1, 0)), dtype=np.int32), targets)
