"""Shortest paths through a table of times and some added links."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pysolver.common.arrays import Flags, Floats

_NOISE = 1e-12


class Link(NamedTuple):
    """Open in both directions. Places after the table's last are junctions."""

    start: int
    end: int
    time: float


def shortest_times(times: Floats, links: Sequence[Link] = ()) -> Floats:
    """Between the table's places, by the Floyd-Warshall method. The diagonal is 0."""
    count = len(times)
    size = max([count, *(max(link.start, link.end) + 1 for link in links)])
    best = np.full((size, size), np.inf)
    best[:count, :count] = times
    np.fill_diagonal(best, 0)
    for start, end, time in links:
        best[start, end], best[end, start] = (
            min(time, best[start, end]),
            min(time, best[end, start]),
        )
    for via in range(size):
        np.minimum(best, best[:, via, None] + best[via], out=best)
    return best[:count, :count]


def with_links(times: Floats, links: Sequence[Link]) -> Floats:
    """The table with the journeys that the links shorten.

    Times within a place stay. So does a time that only a detour over the old network would
    shorten, since that gain is not the links' doing.
    """
    after = shortest_times(times, links)
    return np.where(is_shorter(after, shortest_times(times)), after, times)


def is_shorter(times: Floats, than: Floats) -> Flags:
    return times < than * (1 - _NOISE)
