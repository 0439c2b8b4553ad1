"""Solve a system with complementarity conditions from a poor start, degenerate or not.

Two methods come near a solution. Newton's method on the conditions as they are written then
settles which value of each pair is 0, and finishes at rounding level.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from pysolver.common.arrays import Floats
from pysolver.numerics.interior import follow_interior
from pysolver.numerics.jacobian import Jacobian
from pysolver.numerics.least_squares import descend
from pysolver.numerics.linear import Factors
from pysolver.numerics.newton import newton
from pysolver.numerics.pairs import Pairs
from pysolver.numerics.problem import TOLERANCE, Attempt, Problem
from pysolver.numerics.subproblems import relative_errors

_MOST_STEPS = 150
_FINISHING_FACTORISATIONS = 8
_PENALTY = 0.1


def solve_complementarity(
    problem: Problem, pairs: Pairs, start: Floats, most_steps: int = _MOST_STEPS
) -> Attempt:
    """`problem` and `pairs` are the same system. Its values must be finite at the start."""
    attempts: list[Attempt] = []
    with np.errstate(all="ignore"):
        for method in (follow_interior, descend_fischer):
            point, steps = method(pairs, start, most_steps)
            attempt = finish(problem, point)
            attempts.append(replace(attempt, iterations=attempt.iterations + steps))
            if attempt.error < TOLERANCE:
                break
    best = min(attempts, key=lambda attempt: attempt.error)
    return replace(best, iterations=sum(attempt.iterations for attempt in attempts))


def finish(problem: Problem, point: Floats) -> Attempt:
    """One step is taken in any case, since it puts the smaller value of each pair exactly at 0."""
    error, values = relative_errors(problem, point).max(), problem.values(point)
    stepped = point - Factors(problem.jacobian(), point).solve(values)
    if relative_errors(problem, stepped).max() < error:
        point = stepped
    return newton(problem, point, factorisations=_FINISHING_FACTORISATIONS)


def descend_fischer(pairs: Pairs, start: Floats, most_steps: int) -> tuple[Floats, int]:
    pairs.values(start)
    plain, first, second = pairs.sizes()
    return descend(_Fischer(pairs, first, second), start, 1 / plain, most_steps)


class _Fischer:
    """Each pair as the Fischer-Burmeister function, with Chen, Chen and Kanzow's penalty.

    It is 0 just where the condition holds, and its square is smooth.
    """

    def __init__(self, pairs: Pairs, first_size: Floats, second_size: Floats) -> None:
        self._pairs, self._first_size, self._second_size = pairs, first_size, second_size

    def values(self, point: Floats) -> Floats:
        values, first, second = self._pairs.values(point)
        a, b = self._last = first / self._first_size, second / self._second_size
        root = np.hypot(a, b)
        # The quotient is the same number as the difference, without the cancellation.
        fischer = np.where(a + b > 0, 2 * a * b / (a + b + root), a + b - root)
        values[self._pairs.places] = fischer + _PENALTY * np.maximum(a, 0) * np.maximum(b, 0)
        return values

    def sizes(self) -> Floats:
        return self._pairs.sizes()[0]

    def jacobian(self) -> Jacobian:
        a, b = self._last
        root, penalty = np.hypot(a, b), _PENALTY * ((a > 0) & (b > 0))
        # Where both are 0 the function has a corner, and the slope along the diagonal serves.
        by_a = 1 - np.where(root > 0, a / root, np.sqrt(0.5)) + penalty * b
        by_b = 1 - np.where(root > 0, b / root, np.sqrt(0.5)) + penalty * a
        return self._pairs.jacobian(by_a / self._first_size, by_b / self._second_size)
