"""Faults that show in which equation reads which unknown: the Dulmage-Mendelsohn decomposition."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from pysolver.common.arrays import Indices
from pysolver.common.wording import counted
from pysolver.diagnosis import wording
from pysolver.model.system import System
from pysolver.numerics.jacobian import Jacobian
from pysolver.numerics.reduced import Matrix

_WORTH_NAMING = 20


@dataclass(frozen=True)
class Part:
    """Equations and unknowns that do not balance. Those nearest to the fault come first."""

    equations: Indices
    unknowns: Indices
    imbalance: int
    """How many equations are missing, or how many are too many."""


def decompose(jacobian: Jacobian) -> tuple[Part, Part]:
    """The part with too few equations, and the part with too many.

    Shared values are matched like unknowns, so two equations that read two unknowns only through
    one cell are found out as well.
    """
    from scipy import sparse
    from scipy.sparse.csgraph import maximum_bipartite_matching

    (outputs, unknowns), own = jacobian.shape, np.arange(jacobian.shared)
    rows = np.append(jacobian.rows, outputs + own).astype(np.int32)
    columns = np.append(jacobian.columns, unknowns + own).astype(np.int32)
    shape = outputs + len(own), unknowns + len(own)
    pattern = sparse.csr_array((np.ones(len(rows)), (rows, columns)), shape)
    column_of = maximum_bipartite_matching(pattern, perm_type="column").astype(np.intp)
    row_of = np.full(shape[1], -1)
    row_of[column_of[column_of >= 0]] = np.flatnonzero(column_of >= 0)

    def part(rows: Indices, columns: Indices) -> Part:
        return Part(
            rows[(rows >= 0) & (rows < outputs)],
            columns[(columns >= 0) & (columns < unknowns)],
            int((rows < 0).sum() + (columns < 0).sum()),
        )

    loose, crowded = (
        _alternating(pattern.T, row_of, column_of),
        _alternating(pattern, column_of, row_of),
    )
    return part(row_of[loose], loose), part(crowded, column_of[crowded])


def _alternating(pattern: Matrix, partner: Indices, owner: Indices) -> Indices:
    """The unmatched rows, and those that they reach by taking a column from its owner."""
    from scipy import sparse
    from scipy.sparse.csgraph import breadth_first_order

    entries, root = pattern.tocoo(), len(partner)
    unmatched, owned = np.flatnonzero(partner < 0), owner[entries.col] >= 0
    tails = np.append(entries.row[owned], np.full(len(unmatched), root)).astype(np.int32)
    heads = np.append(owner[entries.col[owned]], unmatched).astype(np.int32)
    graph = sparse.csr_array((np.ones(len(tails)), (tails, heads)), (root + 1, root + 1))
    return np.asarray(breadth_first_order(graph, root, return_predecessors=False)[1:], np.intp)


def structural_faults(system: System) -> list[str]:
    """Empty if each unknown can have an equation of its own. At the present values."""
    jacobian = _pattern(system)
    loose, crowded = decompose(jacobian)
    if not len(loose.unknowns):
        return []
    is_read = np.isin(loose.unknowns, jacobian.columns)
    unread, read = loose.unknowns[~is_read], loose.unknowns[is_read]
    faults = []
    if len(unread):
        faults.append(
            f"No equation depends on {wording.unknowns(system, unread)}, so "
            f"{wording.agreeing(unread, 'it is', 'they are')} undetermined."
        )
    if len(read):
        # Equations that compete for one intermediate result count as one, and are named apart.
        count = len(loose.unknowns) - loose.imbalance
        few = 0 < count == len(loose.equations) <= _WORTH_NAMING
        faults.append(
            f"Undetermined: {wording.unknowns(system, read)}. These {len(read):,} unknowns have "
            f"only {counted(count, 'equation')} between them"
            + (f": {wording.equations(system, loose.equations)}." if few else ".")
        )
    # The smaller part points more nearly at the mistake.
    crowding = _crowding(system, jacobian, crowded)
    return crowding + faults if len(crowded.equations) < len(loose.unknowns) else faults + crowding


def _crowding(system: System, jacobian: Jacobian, crowded: Part) -> list[str]:
    reads = np.isin(crowded.equations, jacobian.rows)
    idle, competing = crowded.equations[~reads], crowded.equations[reads]
    faults = []
    if len(idle):
        faults.append(
            f"{wording.agreeing(idle, 'The equation', 'The equations')} "
            f"{wording.equations(system, idle)} {wording.agreeing(idle, 'has', 'have')} "
            "no unknown left to determine."
        )
    if len(competing):
        prize = "one intermediate result"
        if len(crowded.unknowns):
            prize = f"only {counted(len(crowded.unknowns), 'unknown')}"
        if 0 < len(crowded.unknowns) <= _WORTH_NAMING:
            prize += ": " + wording.unknowns(system, crowded.unknowns)
        faults.append(f"The equations {wording.equations(system, competing)} compete for {prize}.")
    return faults


def _pattern(system: System) -> Jacobian:
    system.problem.values(system.problem.begin())
    return system.problem.jacobian()
