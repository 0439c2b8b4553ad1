"""Solve any workbook of equations. The verbs mirror the `cgesheet` command.

Only the names in `__all__` are public: here, and in the packages that `docs/commands.md` lists.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from pysolver.errors import BadInput, CgesheetError, NoSolution

if TYPE_CHECKING:
    from pysolver.balancing.api import balance
    from pysolver.model.results import CheckReport, Solution
    from pysolver.numerics.problem import Stop
    from pysolver.studies.comparison import Comparison
    from pysolver.studies.decomposing import Decomposition, decompose
    from pysolver.studies.responses.elasticities import Elasticities, elasticities
    from pysolver.studies.responses.exchange import swap_table
    from pysolver.studies.running import run
    from pysolver.studies.sampling.results import Sensitivity
    from pysolver.studies.sampling.sensitivity import sensitivity
    from pysolver.studies.sweeping import Sweep, sweep
    from pysolver.verbs import check, reset, solve

__all__ = [
    "BadInput",
    "CgesheetError",
    "CheckReport",
    "Comparison",
    "Decomposition",
    "Elasticities",
    "NoSolution",
    "Sensitivity",
    "Solution",
    "Stop",
    "Sweep",
    "balance",
    "check",
    "decompose",
    "elasticities",
    "reset",
    "run",
    "sensitivity",
    "solve",
    "swap_table",
    "sweep",
]

# Imported on first use, so that a command loads only what it needs.
_HOMES = {
    "CheckReport": "model.results",
    "Comparison": "studies.comparison",
    "Decomposition": "studies.decomposing",
    "Elasticities": "studies.responses.elasticities",
    "Sensitivity": "studies.sampling.results",
    "Solution": "model.results",
    "Stop": "numerics.problem",
    "Sweep": "studies.sweeping",
    "balance": "balancing.api",
    "check": "verbs",
    "decompose": "studies.decomposing",
    "elasticities": "studies.responses.elasticities",
    "reset": "verbs",
    "run": "studies.running",
    "sensitivity": "studies.sampling.sensitivity",
    "solve": "verbs",
    "swap_table": "studies.responses.exchange",
    "sweep": "studies.sweeping",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'pysolver' has no attribute {name!r}")
    return getattr(import_module(f"pysolver.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
