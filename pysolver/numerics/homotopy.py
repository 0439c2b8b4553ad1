"""Shrink all the errors of the start together, along a path that may double back on itself.

The points with `f(x) = (1 - t) f(start)` form a curve. It is followed by its length and not by
`t`, so it gets past the places where Newton's method stalls.
"""

from __future__ import annotations

import numpy as np

from pysolver.common.arrays import Floats
from pysolver.numerics import work
from pysolver.numerics.continuation import Path
from pysolver.numerics.jacobian import Jacobian
from pysolver.numerics.linear import Factors
from pysolver.numerics.problem import Problem
from pysolver.numerics.subproblems import stacked, with_more_columns

_SHORTEST, _LONGEST = 1e-7, 0.5
_CORRECTIONS = 8
_FAR_AWAY = 1e12


def follow_homotopy(problem: Problem, start: Floats, most_steps: int, backwards: bool) -> Path:
    """The last point of a path that has arrived is near a solution, for Newton's method."""
    with np.errstate(all="ignore"):
        return _Curve(problem, start).follow(most_steps, -1.0 if backwards else 1.0)


class _Curve:
    """A place on it is a point with `t` appended."""

    def __init__(self, problem: Problem, start: Floats) -> None:
        self._problem, self._start = problem, np.append(start, 0.0)
        self._errors = problem.values(start)

    def follow(self, most_steps: int, sense: float) -> Path:
        places, length = [self._start], 0.1
        direction = np.append(np.full(len(self._start) - 1, 1e-6), sense)
        factors = self._factors(self._start, direction)
        for count in range(most_steps):  # noqa: B007
            if work.is_spent():
                break
            here = places[-1]
            tangent = factors.solve(np.append(np.zeros(len(self._errors)), 1.0))
            tangent /= np.abs(tangent / self._scale(here)).max()
            arrives = here[-1] + length * tangent[-1] >= 1
            stride = (1 - here[-1]) / tangent[-1] if arrives else length
            there = self._corrected(here + stride * tangent, factors, stride)
            if there is None:
                length = stride / 3
                if not length > _SHORTEST:
                    break
                continue
            if there[-1] > 1 - 1e-3 * (1 - here[-1]):
                places.append(np.append(there[:-1], 1.0))
                break
            places.append(there)
            if np.abs(there / self._scale(self._start)).max() > _FAR_AWAY:
                break
            factors, length = self._factors(there, tangent), min(2 * length, _LONGEST)
        return Path([float(p[-1]) for p in places], [p[:-1] for p in places], count + 1)

    def _scale(self, place: Floats) -> Floats:
        return np.maximum(np.abs(place), 1.0)

    def _factors(self, place: Floats, direction: Floats) -> Factors:
        """Of the curve's equations, and one more that measures progress in the direction."""
        self._problem.values(place[:-1])
        widened = with_more_columns(self._problem.jacobian(), self._errors[:, None])
        weights, everyone = direction / self._scale(place) ** 2, np.arange(len(place))
        progress = Jacobian((1, len(place)), 0, 0 * everyone, everyone, weights)
        return Factors(stacked(widened, progress), self._scale(place))

    def _corrected(self, place: Floats, factors: Factors, stride: float) -> Floats | None:
        limit = 0.5 * stride
        for _ in range(_CORRECTIONS):
            values = self._problem.values(place[:-1]) - (1 - place[-1]) * self._errors
            step = factors.solve(np.append(values, 0.0))
            size = np.abs(step / self._scale(place)).max()
            if not size < limit:
                return None
            if size < 1e-4 * stride:
                return place
            place, limit = place - step, 0.5 * size
        return None
