"""Array types, and the few index tricks that several packages need."""

from __future__ import annotations

import itertools

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]

Compact = NDArray[np.signedinteger]
"""Indices that are stored in fewer bits, because there are millions of them."""

NO_INDICES: Indices = np.zeros(0, np.intp)
BATCH = 1 << 14
"""So many items at a time keep the working arrays in the processor's cache."""


def first(indices: Indices) -> int | None:
    return int(indices[0]) if len(indices) else None


def spans(starts: Compact, counts: Indices) -> Indices:
    """`starts[i], starts[i] + 1, ...` for `counts[i]` steps, all in one array."""
    ends = np.cumsum(counts)
    found = np.repeat(starts - ends + counts, counts).astype(np.intp, copy=False)
    found += np.arange(len(found))
    return found


def stable_order(labels: Compact) -> Indices:
    if (
        len(labels) > BATCH
        and labels.dtype.kind == "i"
        and 0 <= labels.min() <= labels.max() < 1 << 16
    ):
        return np.argsort(labels.astype(np.uint16), kind="stable")  # A radix sort.
    return np.argsort(labels, kind="stable")


def run_bounds(labels: np.ndarray) -> list[int]:
    """Where each run of equal labels starts, and where the last one ends."""
    if not len(labels):
        return [0]
    return [0, *(np.flatnonzero(labels[1:] != labels[:-1]) + 1).tolist(), len(labels)]


def groups(labels: Compact) -> list[Indices]:
    """The indices that share each label, by rising label."""
    order = stable_order(labels)
    bounds = run_bounds(labels[order])
    return [order[start:end] for start, end in itertools.pairwise(bounds)]
