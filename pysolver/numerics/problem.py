"""What a method needs from a system of equations, and what it gives back."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum
from typing import Protocol

from pysolver.common.arrays import Floats
from pysolver.numerics.jacobian import Jacobian

TOLERANCE = 1e-9
"""An equation holds if its error, relative to the size of its terms, is below this."""


class Problem(Protocol):
    def values(self, point: Floats) -> Floats:
        """Not finite outside the functions' domain."""
        ...

    def sizes(self) -> Floats:
        """At the last point, the size of each value's terms, at least 1."""
        ...

    def jacobian(self) -> Jacobian:
        """At the last point."""
        ...


class Stop(Enum):
    """Why a solve ended."""

    SOLVED = "solved"
    SINGULAR = "singular"
    """The equations do not determine every unknown."""
    INCONSISTENT = "inconsistent"
    """There are spare equations, and they cannot all hold."""
    STALLED = "stalled"
    """No step makes the errors smaller."""
    ITERATION_LIMIT = "iteration limit"
    PATH_ENDED = "path ended"
    """The solution could be followed only part of the way to the present inputs."""
    RUNAWAY = "runaway"
    """The errors vanish only as some unknown grows without bound."""
    OUT_OF_BOUNDS = "out of bounds"
    """The only solutions found break the bounds of a Solver model."""
    INFEASIBLE = "infeasible"
    """The constraints of an optimisation problem conflict."""
    UNBOUNDED = "unbounded"
    """The objective improves without limit."""
    CHECK_FAILED = "check failed"
    """The equations hold, but one of the workbook's checks fails, and the solve was strict."""


@dataclass(frozen=True)
class Attempt:
    point: Floats
    stop: Stop
    iterations: int
    error: float
    """The largest relative error at the point."""
    polished: bool = True
    """The errors are near rounding level also when measured against the slopes."""
