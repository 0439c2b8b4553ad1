"""How an optimisation ended, in numbers."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import Enum

from pysolver.common.arrays import NO_INDICES, Floats, Indices
from pysolver.optimisation.problem import Point


class Proof(Enum):
    """What is known of a point that meets the constraints."""

    GLOBAL = "global"
    LOCAL = "local"
    UNPROVEN = "unproven"


@dataclass(frozen=True)
class Prices:
    """The change of the cost for one unit more of a row's limit, or of a variable's bound."""

    rows: Floats
    bounds: Floats


@dataclass(frozen=True)
class Found:
    point: Point
    proof: Proof
    iterations: int
    prices: Prices | None = None
    bound: float | None = None
    """No point costs less, if a search for whole numbers ended before it had closed the gap."""
    notes: list[str] = field(default_factory=list)
    was_gaining: bool = False
    """The work ran out while the cost was still falling."""
    is_fit: bool = False
    spare: Indices = field(default_factory=NO_INDICES.copy)
    """The variables that a fit does not determine."""


@dataclass(frozen=True)
class Conflict:
    """Limits that cannot all hold: rows, and the lower and upper bounds of variables."""

    rows: Indices
    lower: Indices
    upper: Indices
    needs_whole_numbers: bool = False
    nearest: Point | None = None
    """Where a local search ended. With none, the conflict is proved."""
    constants: Indices = field(default_factory=NO_INDICES.copy)
    """The constraints that fail whatever the variables are."""


@dataclass(frozen=True)
class Unbounded:
    direction: Floats
    reached: Point | None = None
    """Where a local search was ended. With none, the direction is proved."""


@dataclass(frozen=True)
class Unfinished:
    reason: str
    ran_out: bool = False
    """More time or work might bring an answer."""


Outcome = Found | Conflict | Unbounded | Unfinished
