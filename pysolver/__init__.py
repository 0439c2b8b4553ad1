"""Solve any workbook of equations. The verbs mirror the `cgesheet` command.

Only the names in `__all__`, here and in `pysolver.balancing`, are public.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from pysolver.errors import BadInput, CgesheetError, NoSolution

if TYPE_CHECKING:
    from pysolver.balancing.api import balance
    from pysolver.model.results import CheckReport, Solution
    from pysolver.numerics.problem import Stop
    from pysolver.studies.comparison import Comparison
    from pysolver.studies.running import run
    from pysolver.studies.sweeping import Sweep, sweep
    from pysolver.verbs import check, reset, solve

__all__ = [
    "BadInput",
    "CgesheetError",
    "CheckReport",
    "Comparison",
    "NoSolution",
    "Solution",
    "Stop",
    "Sweep",
    "balance",
    "check",
    "reset",
    "run",
    "solve",
    "sweep",
]

# Imported on first use, so that a command loads only what it needs.
_HOMES = {
    "CheckReport": "model.results",
    "Comparison": "studies.comparison",
    "Solution": "model.results",
    "Stop": "numerics.problem",
    "Sweep": "studies.sweeping",
    "balance": "balancing.api",
    "check": "verbs",
    "reset": "verbs",
    "run": "studies.running",
    "solve": "verbs",
    "sweep": "studies.sweeping",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'pysolver' has no attribute {name!r}")
    return getattr(import_module(f"pysolver.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
