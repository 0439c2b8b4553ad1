"""Linear conditions on bounded cells, and the search for conditions that conflict."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from pysolver.balancing.problem import Array, figure
from pysolver.common.wording import listed

Sparse = Any
"""A scipy sparse array."""


@dataclass(frozen=True, eq=False)
class Conditions:
    """`lower <= matrix @ cells <= upper`, one named row each."""

    matrix: Sparse
    lower: Array
    upper: Array
    names: tuple[str, ...]

    @classmethod
    def sums(cls, groups: NDArray[np.intp], totals: Array, names: Sequence[str]) -> Conditions:
        """Cell k counts towards total `groups[k]`, or none if that is -1. A NaN total is free."""
        cells = np.flatnonzero(groups >= 0)
        matrix = sparse.csr_array(
            (np.ones(len(cells)), (groups[cells], cells)), shape=(len(totals), len(groups))
        )
        given = np.flatnonzero(~np.isnan(totals))
        return cls(
            matrix[given], totals[given], totals[given], tuple(names[i] for i in given.tolist())
        )

    @classmethod
    def single(cls, weights: Array, lower: float, upper: float, name: str) -> Conditions:
        return cls(sparse.csr_array(weights[None]), np.array([lower]), np.array([upper]), (name,))

    @classmethod
    def joined(cls, parts: Sequence[Conditions]) -> Conditions:
        return cls(
            sparse.vstack([part.matrix for part in parts], format="csr"),
            np.concatenate([part.lower for part in parts]),
            np.concatenate([part.upper for part in parts]),
            tuple(name for part in parts for name in part.names),
        )

    def gaps(self, cells: Array) -> Array:
        sums = self.matrix @ cells
        return sums - np.clip(sums, self.lower, self.upper)

    def sizes(self, cells: Array) -> Array:
        """What each condition's gap is measured against."""
        limits = np.nan_to_num(np.abs([self.lower, self.upper]), posinf=0).min(axis=0)
        sizes = np.maximum(abs(self.matrix) @ np.abs(cells), limits)
        return np.where(sizes > 0, sizes, 1.0)

    def binding(self, cells: Array) -> list[str]:
        """The inequalities that the result stands against."""
        sums = self.matrix @ cells
        slack = np.minimum(sums - self.lower, self.upper - sums)
        tight = (self.lower < self.upper) & (slack <= 1e-7 * self.sizes(cells))
        limits = np.where(sums - self.lower < self.upper - sums, self.lower, self.upper)
        return [f"{self.names[i]} at {figure(limits[i])}" for i in np.flatnonzero(tight)]

    def describe(self, row: int) -> str:
        lower, upper = self.lower[row], self.upper[row]
        if lower == upper:
            return f"{self.names[row]} = {figure(lower)}"
        limits = [
            f"{sign} {figure(x)}" for sign, x in ((">=", lower), ("<=", upper)) if abs(x) < np.inf
        ]
        return f"{self.names[row]} {' and '.join(limits)}"


@dataclass(frozen=True, eq=False)
class Programme:
    conditions: Conditions
    lower: Array
    upper: Array
    """Bounds on the cells."""
    start: Array
    """A non-zero value of each cell's likely size and sign."""


def conflict(programme: Programme, tolerance: float) -> str | None:
    """Conditions that no cells can meet together, in words; None if all can be met.

    HiGHS minimises the largest relative gap. The conditions with a non-zero multiplier at
    that optimum are a proof of the conflict, and at a vertex there are few of them.
    """
    from scipy.optimize import linprog

    conditions = programme.conditions
    sizes = conditions.sizes(programme.start)
    matrix = sparse.diags_array(1 / sizes) @ conditions.matrix
    largest = abs(matrix).max(axis=0).toarray().ravel()
    scale = 1 / np.where(largest > 0, largest, 1.0)
    matrix = matrix @ sparse.diags_array(scale)
    limits = np.concatenate([conditions.upper / sizes, -conditions.lower / sizes])
    rows = np.flatnonzero(np.isfinite(limits))
    sides = sparse.vstack([matrix, -matrix], format="csr")[rows]
    blocks: Sparse = [sides, -np.ones((len(rows), 1))]
    widened: Sparse = sparse.hstack(blocks)
    bounds = np.c_[programme.lower, programme.upper] / scale[:, None]
    answer = linprog(
        np.append(np.zeros(len(scale)), 1.0),
        A_ub=widened,
        b_ub=limits[rows],
        bounds=[*bounds.tolist(), (0, None)],
        options={"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10},
    )
    if answer.status != 0 or (answer.fun or 0) <= tolerance / 2:
        return None
    multipliers = np.abs(answer.ineqlin.marginals)
    involved = np.unique(rows[multipliers > 1e-12] % len(sizes))
    return listed(map(conditions.describe, involved), 24)
