"""Look for a solution that also satisfies inequalities, and propose other starts."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from pysolver.common.arrays import Floats
from pysolver.numerics.jacobian import Jacobian
from pysolver.numerics.linear import probe
from pysolver.numerics.problem import Problem
from pysolver.numerics.subproblems import stacked

_LEVELS = (1.0, 0.1, 10.0, 1000.0, 0.001)


@dataclass(frozen=True)
class Box:
    """The bounds of each unknown, infinite where it has none."""

    lower: Floats
    upper: Floats

    @classmethod
    def open(cls, count: int) -> Box:
        return cls(np.full(count, -np.inf), np.full(count, np.inf))

    def inside(self, point: Floats) -> Floats:
        """What lies outside is mirrored at its bound; between two bounds it is folded in."""
        with np.errstate(invalid="ignore"):
            beyond = np.maximum(self.lower - point, point - self.upper)
            width = np.maximum(self.upper - self.lower, 0)
            depth = np.where(np.isfinite(width), width * beyond / (beyond + width), beyond)
            moved = np.where(point < self.lower, self.lower + depth, self.upper - depth)
        return np.where(beyond > 0, moved, point)


def other_starts(start: Floats, box: Box, count: int) -> Iterator[Floats]:
    """Nearby ones first, and then ever wider draws; always the same ones."""
    seen = [start]
    for point in _proposals(start, box):
        point = box.inside(point)
        if not any(np.array_equal(point, other) for other in seen):
            seen.append(point)
            yield point
        if len(seen) > count:
            return


def _proposals(start: Floats, box: Box) -> Iterator[Floats]:
    # Equal values would leave differences at 0, and symmetric systems on their axis.
    uneven = 1 + 0.1 * probe(len(start))
    yield start
    yield np.where(start == 0, 1.0, start)
    yield np.where(start == 0, 0.5, np.abs(start)) * uneven
    yield from (level * uneven for level in _LEVELS)
    random = np.random.default_rng(0)
    closed = np.isfinite(box.lower) & np.isfinite(box.upper)
    for draw in range(200):
        around = np.maximum(np.abs(start), 1.0) if draw % 4 < 2 else np.ones(len(start))
        point = around * np.exp(random.normal(0, min(1 + draw / 8, 4), len(start)))
        if draw % 2:
            point *= random.choice([-1.0, 1.0], len(start))
        width = box.upper[closed] - box.lower[closed]
        point[closed] = box.lower[closed] + width * random.random(len(width))
        yield point


class Penalised:
    """The equations, and after them by how much each of the `margins` is below 0."""

    def __init__(self, problem: Problem, margins: Problem) -> None:
        self._problem, self._margins = problem, margins

    def values(self, point: Floats) -> Floats:
        self._shortfalls = np.minimum(self._margins.values(point), 0)
        return np.append(self._problem.values(point), self._shortfalls)

    def sizes(self) -> Floats:
        return np.append(self._problem.sizes(), self._margins.sizes())

    def jacobian(self) -> Jacobian:
        count = len(self._shortfalls)
        weights = (self._shortfalls < 0).astype(float)
        broken = self._margins.jacobian().combined(count, np.arange(count), weights)
        return stacked(self._problem.jacobian(), broken)
