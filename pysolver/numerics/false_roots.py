"""Tell a true solution from a point where the errors have merely become too small to see."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from pysolver.common.arrays import Floats
from pysolver.numerics.newton import newton
from pysolver.numerics.problem import TOLERANCE, Attempt, Problem, Stop
from pysolver.numerics.subproblems import is_defined, relative_errors

_NUDGE = 1e-3
_AT_REST = 1e-7
_MOST_STEPS = 150
_A_ROUND = 5


def distance(point: Floats, other: Floats) -> float:
    return float((np.abs(other - point) / np.maximum(np.abs(point), 1.0)).max())


def settled(problem: Problem, attempt: Attempt) -> Attempt:
    """Go on from a point where the equations hold, until the steps die away too.

    They never do for `1/x`, which comes as near to 0 as one likes, but has no root.
    """
    limit = attempt.iterations + _MOST_STEPS
    while attempt.iterations < limit:
        if attempt.polished or attempt.error >= TOLERANCE:
            return attempt
        further = newton(problem, attempt.point, factorisations=_A_ROUND)
        if further.error >= TOLERANCE:
            return attempt
        is_at_rest = distance(attempt.point, further.point) < _AT_REST
        attempt = replace(further, iterations=attempt.iterations + further.iterations)
        if is_at_rest:
            return attempt
    return replace(attempt, stop=Stop.RUNAWAY)


def is_behind_pole(problem: Problem, point: Floats) -> bool:
    """Whether the equations hold only because an unknown is a hair below 0.

    At a price of -1e-20, demand is hugely negative, and the good would pass for a free one.
    """
    below = (point < 0) & (point > -TOLERANCE)
    if not below.any():
        return False
    errors = relative_errors(problem, np.where(below, -point, point))
    problem.values(point)
    return bool(errors.max() > _NUDGE)


def nudged(point: Floats, direction: Floats) -> Floats:
    return point + direction * (_NUDGE / distance(point, point + direction))


def draws_back(problem: Problem, point: Floats, nearby: Floats) -> bool:
    """Whether Newton's method returns to the point from one that is nudged away."""
    if not is_defined(problem, nearby):
        return True
    attempt = settled(problem, newton(problem, nearby))
    return attempt.error < TOLERANCE and distance(point, attempt.point) < _NUDGE / 4
