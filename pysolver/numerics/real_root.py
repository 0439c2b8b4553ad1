"""Whether a point where the errors are small is a root, whatever the units of the equations.

An error of 1e-10 is nothing beside terms of 1, and everything beside terms of 1e-10. So each error
is set against the rounding that its own formula can cause, and Newton's method must get it there.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Protocol

import numpy as np

from pysolver.common.arrays import Flags, Floats
from pysolver.numerics.linear import TINY, Factors
from pysolver.numerics.problem import TOLERANCE, Attempt, Problem, Stop

# As shares of `rounding`. A search that has converged may stop at the first; one that stalls
# must have come to the second, some 500 units in the last place.
_CONVERGED, _STALLED = 1e-11, 1e-13
_NEARLY_ZERO, _SAME = 1e-2, 1e-6
_MOST_STEPS, _MOST_STEPS_IF_LARGE, _LARGE = 200, 8, 500
_HALVINGS = 12


class Measured(Problem, Protocol):
    def terms(self) -> Floats:
        """As `sizes`, but also where they are below 1."""
        ...

    def rounding(self) -> Floats:
        """At the last point, a bound on each value's rounding error, in units of epsilon."""
        ...


def real_root(problem: Measured, attempt: Attempt) -> Attempt | None:
    """The attempt, whose errors are below the tolerance, at a root; None if none is near."""
    point = attempt.point
    # Errors at rounding level beside the slopes prove a root, unless an unknown has no scale.
    if attempt.stop is Stop.SOLVED and attempt.polished and np.abs(point).min() > TINY:
        return attempt
    with np.errstate(all="ignore"):
        values = problem.values(point)
        # Spare equations hold only as well as the data agree.
        has_spare = len(values) > len(point)
        share = TOLERANCE if has_spare else _CONVERGED if attempt.polished else _STALLED
        if not _unmet(problem, values, share).any():
            return attempt
        found = _refined(problem, point, share)
        if found is None:
            problem.values(point)
            return None
        error = float((np.abs(problem.values(found[0])) / problem.sizes()).max())
    steps = found[1] if differ(point, found[0]) else 0
    return replace(attempt, point=found[0], iterations=attempt.iterations + steps, error=error)


def differ(point: Floats, root: Floats) -> bool:
    """By more than the dust that rounding leaves where an unknown is 0."""
    allowed = np.maximum(_SAME * np.abs(root), _STALLED * np.abs(point).max())
    return bool((np.abs(root - point) > allowed)[root != 0].any())


def unmet(problem: Measured, point: Floats) -> Flags:
    """The equations that miss the tolerance if their terms are not taken to be at least 1."""
    with np.errstate(all="ignore"):
        return _unmet(problem, problem.values(point), TOLERANCE)


def _unmet(problem: Measured, values: Floats, share: float) -> Flags:
    off = ~(np.abs(values) <= share * problem.terms())
    if off.any():
        off &= ~(np.abs(values) <= share * problem.rounding())
        off |= ~(np.abs(values) < TOLERANCE * problem.sizes())
    return off


def _refined(problem: Measured, point: Floats, share: float) -> tuple[Floats, int] | None:
    """A root at 0 is never reached to within its own rounding, so 0 itself is tried."""
    vanishing = np.abs(point) < TOLERANCE
    for steps in range(_MOST_STEPS if len(point) < _LARGE else _MOST_STEPS_IF_LARGE):
        if (vanishing & (point != 0)).any():
            rounded = np.where(vanishing, 0.0, point)
            if not _unmet(problem, problem.values(rounded), share).any():
                return rounded, steps
        values = problem.values(point)
        off = _unmet(problem, values, share)
        if not off.any():
            return point, steps
        # The others' errors are rounding, and a step to mend them would drown these.
        factors = Factors(problem.jacobian(), point)
        step, weights = -factors.solve(values * off), factors.row_scale * off
        for _ in range(_HALVINGS):
            if (
                np.abs(problem.values(point + step) * weights).max()
                < np.abs(values * weights).max()
            ):
                break
            step /= 2
        else:
            return None
        vanishing = np.abs(point + step) < np.minimum(0.95 * np.abs(point), _NEARLY_ZERO)
        vanishing |= (point == 0) & (np.abs(step) < 1e-9 * np.abs(step).max())
        point = point + step
    return None
