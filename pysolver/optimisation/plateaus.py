"""Lead variables off the plateaus that a cap such as MIN(x, limit) gives, where no slope shows."""

from __future__ import annotations

import numpy as np

from pysolver.common.arrays import Flags, Floats
from pysolver.optimisation.problem import Problem
from pysolver.optimisation.scales import variable_sizes
from pysolver.optimisation.slopes import largest

_STRIDES = (-0.1, 0.1, -0.5, 0.5, -0.99, 2.0, -10.0, 10.0)
_HALVINGS = 7


def past_the_edges(problem: Problem, point: Floats) -> Floats | None:
    """With each variable that has no effect moved to just where it has one; None if none can be."""

    def is_felt(at: Floats) -> Flags:
        if not np.isfinite(problem.values(at)).all():
            return np.zeros(len(at), np.bool_)
        return largest(problem.slopes(at), 0) > 0

    is_lost, sizes = ~is_felt(point), variable_sizes(problem, point)
    beyond = point.copy()
    for stride in _STRIDES:
        if is_lost.any():
            trial = problem.clipped(point + stride * sizes * is_lost)
            found = is_lost & is_felt(trial)
            beyond[found], is_lost = trial[found], is_lost & ~found
    if np.array_equal(beyond, point):
        return None
    within = point
    for _ in range(_HALVINGS):
        middle = (within + beyond) / 2
        felt = is_felt(middle)
        within, beyond = np.where(felt, within, middle), np.where(felt, middle, beyond)
    return beyond
