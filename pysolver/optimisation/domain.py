"""Bounds that nobody states: a variable under a root or a logarithm cannot fall below 0."""

from __future__ import annotations

import numpy as np

from pysolver.common.arrays import Flags, Floats
from pysolver.numerics.bounds import Box
from pysolver.optimisation.problem import Problem

_MOST_TRIED = 30
_BELOW = -1e-9


def sign_fence(problem: Problem, point: Floats) -> Box | None:
    """A box that keeps the positive variables so, if together they give an error below 0."""
    may_cross = (point > 0) & (problem.box.lower < 0)
    # Where there is no equilibrium, it is slow to find that out.
    if problem.has_followers or not may_cross.any() or _is_defined_below(problem, point, may_cross):
        return None
    return Box(np.where(may_cross, 0.0, problem.box.lower), problem.box.upper)


def with_edges(problem: Problem, point: Floats) -> Box:
    """The box, with a bound for each variable that is 0 and gives an error just below."""
    lower = problem.box.lower.copy()
    for place in np.flatnonzero((point == 0) & (lower < 0))[:_MOST_TRIED].tolist():
        if not _is_defined_below(problem, point, np.arange(len(point)) == place):
            lower[place] = 0.0
    return Box(lower, problem.box.upper)


def _is_defined_below(problem: Problem, point: Floats, moved: Flags) -> bool:
    return bool(np.isfinite(problem.values(np.where(moved, _BELOW, point))).all())
