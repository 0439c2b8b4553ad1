"""Regroup a plan's nodes into fewer steps. In a small model the steps cost more than the nodes."""

from __future__ import annotations

import numpy as np

from pysolver.common.arrays import Flags, Indices
from pysolver.engine.runtime.graph import Graph


def packed_stages(graph: Graph, included: Flags, by_level: list[Indices]) -> Indices | None:
    """For each included node its step, from 1; None unless that takes fewer steps than `by_level`.

    The ready node with the longest way to go picks the operation, and all that are ready join it.
    """
    arguments, heights = graph.arguments, np.zeros(len(graph), np.intp)
    for nodes in reversed(by_level):
        above = np.repeat(heights[nodes] + 1, arguments.counts(nodes))
        np.maximum.at(heights, arguments.of_all(nodes), above)
    left = np.flatnonzero(included)
    readers = np.repeat(left, arguments.counts(left))
    waiting = np.bincount(readers[included[arguments.of_all(left)]], minlength=len(graph))
    stages = np.zeros(len(graph), np.intp)
    for stage in range(1, len(by_level)):
        ready = left[waiting[left] == 0]
        now = ready[graph.codes[ready] == graph.codes[ready[heights[ready].argmax()]]]
        stages[now] = stage
        np.subtract.at(waiting, graph.readers.of_all(now), 1)
        left = left[stages[left] == 0]
        if not len(left):
            return stages
    return None
