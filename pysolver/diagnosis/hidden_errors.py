"""Errors that IFERROR keeps from the equations, so that they hold for the wrong reason."""

from __future__ import annotations

from pysolver.common.wording import counted
from pysolver.engine.runtime.operations.arithmetic import DIVIDE
from pysolver.engine.runtime.store import DIV0, NA, NUM
from pysolver.model import error_trace
from pysolver.model.system import System

# In data, these are what IFERROR is commonly meant for: an empty sector, or a missing entry.
_USUAL_IN_DATA = (DIV0, NA, NUM)


def hidden_errors(system: System) -> list[str]:
    """At the present values."""
    calculator, found = system.calculator, []
    for node in system.branches.caught().tolist():
        start, cell = error_trace.origin(calculator, node, error_trace.owner(calculator, node))
        is_text = isinstance(calculator.store.value(start), str)
        is_usual = calculator.store.tags[node] in _USUAL_IN_DATA or is_text
        if calculator.graph.codes[start] == DIVIDE.code:
            start = int(calculator.graph.arguments.of(start)[1])
        if system.problem.moving[start] or not is_usual:
            found.append((node, cell))
    if not found:
        return []
    node, cell = found[0]
    hider = error_trace.named(system.keys, error_trace.owner(calculator, node))
    source = error_trace.named(system.keys, cell)
    return [
        f"IFERROR, or a test for errors, hides {calculator.store.value(node)} in {hider}"
        + (f", which starts in {source}" if source != hider else "")
        + (f", and {counted(len(found) - 1, 'more error')}" if len(found) > 1 else "")
        + ". The equations then rest on the value that stands in for it. If that is meant, test "
        "for the case with IF; otherwise take IFERROR out."
    ]
