"""Solve any workbook of equations. The verbs mirror the `cgesheet` command.

Only the names in `__all__` are public: here, and in the packages that `docs/commands.md` lists.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from pysolver.errors import BadInput, CgesheetError, NoSolution

if TYPE_CHECKING:
    from pysolver.api.decomposition import decompose
    from pysolver.api.elasticities import elasticities
    from pysolver.api.explain import explain
    from pysolver.api.optimise import optimise
    from pysolver.api.scenarios import run
    from pysolver.api.seek import seek
    from pysolver.api.sensitivity import sensitivity
    from pysolver.api.session import Session
    from pysolver.api.solve import check, reset, solve
    from pysolver.api.sweep import sweep
    from pysolver.balancing.api import balance
    from pysolver.explaining.explanation import Explanation
    from pysolver.numerics.problem import Stop
    from pysolver.solving.results import CheckReport, ResetReport, Solution
    from pysolver.studies.comparison import Comparison
    from pysolver.studies.decomposition import Decomposition
    from pysolver.studies.responses.elasticities import Elasticities
    from pysolver.studies.responses.exchange import swap_table
    from pysolver.studies.sampling.results import Sensitivity
    from pysolver.studies.sweep import Sweep

__all__ = [
    "BadInput",
    "CgesheetError",
    "CheckReport",
    "Comparison",
    "Decomposition",
    "Elasticities",
    "Explanation",
    "NoSolution",
    "ResetReport",
    "Sensitivity",
    "Session",
    "Solution",
    "Stop",
    "Sweep",
    "balance",
    "check",
    "decompose",
    "elasticities",
    "explain",
    "optimise",
    "reset",
    "run",
    "seek",
    "sensitivity",
    "solve",
    "swap_table",
    "sweep",
]

# Imported on first use, so that a command loads only what it needs.
_HOMES = {
    "CheckReport": "solving.results",
    "Comparison": "studies.comparison",
    "Decomposition": "studies.decomposition",
    "Elasticities": "studies.responses.elasticities",
    "Explanation": "explaining.explanation",
    "ResetReport": "solving.results",
    "Sensitivity": "studies.sampling.results",
    "Session": "api.session",
    "Solution": "solving.results",
    "Stop": "numerics.problem",
    "Sweep": "studies.sweep",
    "balance": "balancing.api",
    "check": "api.solve",
    "decompose": "api.decomposition",
    "elasticities": "api.elasticities",
    "explain": "api.explain",
    "optimise": "api.optimise",
    "reset": "api.solve",
    "run": "api.scenarios",
    "seek": "api.seek",
    "sensitivity": "api.sensitivity",
    "solve": "api.solve",
    "swap_table": "studies.responses.exchange",
    "sweep": "api.sweep",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'pysolver' has no attribute {name!r}")
    return getattr(import_module(f"pysolver.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
