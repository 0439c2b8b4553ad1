"""A problem with equations left out or added, or with an unknown held."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from pysolver.common.arrays import Flags, Floats
from pysolver.numerics.jacobian import Jacobian
from pysolver.numerics.problem import Problem


def is_defined(problem: Problem, point: Floats) -> bool:
    return bool(np.isfinite(point).all() and np.isfinite(problem.values(point)).all())


def relative_errors(problem: Problem, point: Floats) -> Floats:
    """Infinite outside the functions' domain."""
    errors = np.abs(problem.values(point)) / problem.sizes()
    return np.where(np.isnan(errors), np.inf, errors)


def with_rows(jacobian: Jacobian, kept: Flags) -> Jacobian:
    return jacobian.combined(
        int(kept.sum()), np.maximum(np.cumsum(kept) - 1, 0), kept.astype(float)
    )


def with_columns_scaled(jacobian: Jacobian, factors: Floats) -> Jacobian:
    values = jacobian.values * np.append(factors, np.ones(jacobian.shared))[jacobian.columns]
    return Jacobian(jacobian.shape, jacobian.shared, jacobian.rows, jacobian.columns, values)


def stacked(upper: Jacobian, lower: Jacobian) -> Jacobian:
    """The outputs of both, which have the same unknowns."""
    (above, unknowns), below = upper.shape, lower.shape[0]
    rows = (
        upper.rows + below * (upper.rows >= above),
        lower.rows + above + upper.shared * (lower.rows >= below),
    )
    columns = upper.columns, lower.columns + upper.shared * (lower.columns >= unknowns)
    return Jacobian(
        (above + below, unknowns),
        upper.shared + lower.shared,
        np.concatenate(rows),
        np.concatenate(columns),
        np.concatenate([upper.values, lower.values]),
    )


def with_more_columns(jacobian: Jacobian, added: Floats) -> Jacobian:
    (outputs, unknowns), count = jacobian.shape, added.shape[1]
    rows, columns = np.nonzero(added)
    return Jacobian(
        (outputs, unknowns + count),
        jacobian.shared,
        np.append(jacobian.rows, rows),
        np.append(jacobian.columns + count * (jacobian.columns >= unknowns), unknowns + columns),
        np.append(jacobian.values, added[rows, columns]),
    )


@dataclass(frozen=True)
class Loosened:
    """With one more unknown for each column of `effects`, which it adds to the values."""

    problem: Problem
    effects: Floats

    def values(self, point: Floats) -> Floats:
        own = len(point) - self.effects.shape[1]
        return self.problem.values(point[:own]) + self.effects @ point[own:]

    def sizes(self) -> Floats:
        return self.problem.sizes()

    def jacobian(self) -> Jacobian:
        return with_more_columns(self.problem.jacobian(), self.effects)


@dataclass(frozen=True)
class Some:
    """Only the equations that are `kept`."""

    problem: Problem
    kept: Flags

    def values(self, point: Floats) -> Floats:
        return self.problem.values(point)[self.kept]

    def sizes(self) -> Floats:
        return self.problem.sizes()[self.kept]

    def jacobian(self) -> Jacobian:
        return with_rows(self.problem.jacobian(), self.kept)


@dataclass(frozen=True)
class Held:
    """Without one of the unknowns, which keeps a value."""

    problem: Problem
    index: int
    value: float

    def whole(self, point: Floats) -> Floats:
        return np.insert(point, self.index, self.value)

    def values(self, point: Floats) -> Floats:
        return self.problem.values(self.whole(point))

    def sizes(self) -> Floats:
        return self.problem.sizes()

    def jacobian(self) -> Jacobian:
        full = self.problem.jacobian()
        kept = full.columns != self.index
        columns = full.columns[kept] - (full.columns[kept] > self.index)
        shape = full.shape[0], full.shape[1] - 1
        return Jacobian(shape, full.shared, full.rows[kept], columns, full.values[kept])
