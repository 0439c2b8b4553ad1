"""What a spreadsheet's own calculation makes of a loop, at the values that it has at present."""

from __future__ import annotations

import numpy as np

from pysolver.common.arrays import Indices
from pysolver.engine.runtime.loops.cutting import components
from pysolver.engine.runtime.loops.loop import Loop
from pysolver.engine.runtime.operations.selection import Selection
from pysolver.engine.runtime.store import Store
from pysolver.numerics.sparse_lu import solve_unit_triangular


def cells_in_use(loop: Loop, store: Store) -> Indices:
    """The cells that read themselves through the branches that are taken."""
    readers, read = [loop.guesses], [loop.torn]
    for step in loop.plan.steps:
        if isinstance(step, Selection):
            with np.errstate(all="ignore"):
                chosen, errors = step.choose(store)
            readers += [step.nodes, step.nodes]
            read += [step.arguments[0], chosen]
            if errors is not None:
                # Where the condition has no value, any branch may be the one.
                undecided = step.nodes[errors != 0]
                readers.append(np.repeat(undecided, loop.graph.arguments.counts(undecided)))
                read.append(loop.graph.arguments.of_all(undecided))
        else:
            readers.append(np.repeat(step.nodes, loop.graph.arguments.counts(step.nodes)))
            read.append(step.flat)
    nodes, places = np.unique(np.concatenate([*readers, *read]), return_inverse=True)
    in_loop = components(*places.reshape(2, -1), len(nodes)) >= 0  # type: ignore[call-arg]
    return np.intersect1d(nodes[in_loop], loop.cells)


def error_growth(loop: Loop, store: Store) -> float:
    """By what factor each pass multiplies a small error, at the solution. Below 1 it dies away.

    A pass goes through the cells sheet by sheet and row by row, each with the newest values.
    """
    from scipy.sparse import csr_array, eye_array, tril, triu

    readers, read, values = loop.edges(store)
    is_guess = np.isin(read, loop.guesses)
    read = np.where(is_guess, loop.torn.take(read - loop.guesses[0], mode="clip"), read)
    kept, size, count = np.isin(read, loop.members), len(loop.members), len(loop.cells)
    places = loop.members.searchsorted(readers[kept]), loop.members.searchsorted(read[kept])
    slopes = csr_array((np.nan_to_num(values[kept], posinf=1e8, neginf=-1e8), places), (size, size))
    by_cells, inside = slopes[:count, :count], slopes[:count, count:]
    while inside.nnz:
        by_cells, inside = (
            by_cells + inside @ slopes[count:, :count],
            inside @ slopes[count:, count:],
        )
    stale = csr_array(triu(by_cells))
    old = np.unique(stale.indices)
    if not len(old):
        return 0.0
    fresh = csr_array(eye_array(count) - tril(by_cells, -1))
    passed = solve_unit_triangular(fresh, stale[:, old].toarray(), lower=True)[old]
    return float(abs(np.linalg.eigvals(np.nan_to_num(passed))).max())
