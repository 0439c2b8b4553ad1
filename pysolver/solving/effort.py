"""How much work a solve spends on each of its methods."""

from __future__ import annotations

from pysolver.common.doors import option, remedy
from pysolver.model.model import Model
from pysolver.model.system import System
from pysolver.numerics.work import Meter

# The work of a command, apart from its factorisations: to start, and for each cell that is read.
_STARTING, _A_READ = 250, 7e-4
LARGE = 100
"""With more unknowns than this, a fault is looked for before a long search, and not after it."""
FIRST_FACTORISATIONS = 8
"""For a large system, and for one with a MIN, on which Newton's method can circle."""
A_METHOD = 0.25
"""The part of the allowed work that one method may use without progress."""


def meter_for(model: Model, system: System) -> Meter | None:
    """A small system is searched in full, which takes no longer than starting the command."""
    if model.keeps_trying or len(system.unknowns) <= LARGE:
        return None
    return Meter(_STARTING + _A_READ * len(model.calculator.graph.arguments.targets))


def how_to_keep_trying() -> str:
    how = remedy(
        command="run solve with --keep-trying",
        python="call solve with keep_trying=True",
        panel=f"tick {option('--keep-trying')}",
    )
    return f"To have it go on, {how}."
