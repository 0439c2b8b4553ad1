"""What a user must know of the circular references that a solve has met."""

from __future__ import annotations

from pysolver.diagnosis import wording
from pysolver.engine.runtime.loops.iteration import error_growth
from pysolver.engine.runtime.loops.loop import Ending
from pysolver.model.circular import Circle, solved_cells
from pysolver.model.error_trace import explain_loop
from pysolver.model.model import Model

SWITCH_ON = (
    "Excel needs iterative calculation switched on to show these values (File > Options > "
    "Formulas; in LibreOffice, Tools > Options > Calc > Calculate)."
)
_MOST_FAILURES = 3
_SLOW = 0.95
"""Excel makes 100 passes unless it is told otherwise, and these leave 0.6% of the error."""


def failures(model: Model, found: list[Circle]) -> list[str]:
    failed = [each for each in found if each.ending is not Ending.SOLVED]
    # A loop that reads a failed one fails for the same reason.
    lines = [explain_loop(model.calculator, model.keys, each.loop) for each in failed[:50]]
    return list(dict.fromkeys(lines))[:_MOST_FAILURES]


def loop_warnings(model: Model, found: list[Circle]) -> list[str]:
    """At a solution of the equations, which therefore need none of the loops that failed."""
    lines, cells = failures(model, found), solved_cells(found)
    if not len(cells):
        return lines
    if model.snapshot.settings.iterates is False:
        names = wording.listing(model.keys, cells)
        lines.append(f"Iteration is off, and there is a circular reference in {names}. {SWITCH_ON}")
    store = model.calculator.refresh()
    solved = [each for each in found if each.ending is Ending.SOLVED]
    growths = [error_growth(each.loop, store) for each in solved]
    growth = max(growths)
    names = wording.listing(model.keys, solved[growths.index(growth)].cells)
    if growth > 1 - 1e-9:
        course = "run away from" if growth > 1 + 1e-9 else "circle round"
        lines.append(
            f"Excel's own iteration would {course} the solution for {names}: each pass multiplies "
            f"an error by {growth:.3g}. The values may not survive a recalculation. To keep them, "
            "make one of these cells an unknown, and move its formula into a residual."
        )
    elif growth > _SLOW:
        lines.append(
            f"Excel's own iteration settles slowly for {names}: each pass leaves {growth:.2%} of "
            "the error. After an edit it may stop far from the solution."
        )
    return lines
