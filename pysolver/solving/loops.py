"""The verdict on circular references. The engine solves them whenever it computes the formulas."""

from __future__ import annotations

import numpy as np

from pysolver.common.arrays import Floats, Indices
from pysolver.common.wording import counted
from pysolver.diagnosis.loops import failures
from pysolver.engine.runtime.loops.loop import Ending
from pysolver.engine.runtime.store import NUMBER
from pysolver.errors import ModelError
from pysolver.model.circular import Circle, circles, solved_cells
from pysolver.model.model import Model
from pysolver.model.system import System
from pysolver.numerics.problem import TOLERANCE, Stop
from pysolver.solving.results import Residual
from pysolver.solving.verdict import Verdict

_STOPS = {Ending.NO_SOLUTION: Stop.STALLED, Ending.UNDETERMINED: Stop.SINGULAR}


def verdict_on_loops(model: Model) -> Verdict:
    """For a workbook that has no other equations."""
    found = circles(model.calculator)
    if verdict := _unsolvable(model, found):
        return verdict
    if lines := failures(model, found):
        raise ModelError("\n".join(lines))
    store, largest = model.calculator.refresh(), 0.0
    for loop in (each.loop for each in found):
        gaps = store.numbers[loop.torn] - store.numbers[loop.guesses]
        largest = np.fmax.reduce(_relative(model, gaps, loop.torn), initial=largest)
    return Verdict(Stop.SOLVED, 0, float(largest))


def failure_of_a_loop(model: Model, system: System) -> Verdict | None:
    """If the equations need one that has no solution, or many."""
    needed = system.problem.needed
    return _unsolvable(
        model, [c for c in circles(model.calculator) if needed[c.loop.guesses].any()]
    )


def _unsolvable(model: Model, found: list[Circle]) -> Verdict | None:
    failed = [each for each in found if each.ending in _STOPS]
    if not failed:
        return None
    return Verdict(_STOPS[failed[0].ending], 0, 1.0, "\n".join(failures(model, failed)))


def message_on_loops(verdict: Verdict, found: list[Circle]) -> str:
    if not verdict.converged:
        return f"No solution. {verdict.reason}"
    if not found:
        return "Computed the formulas. No circular reference lies in a branch that is taken."
    size = f"{counted(len(found), 'circular reference')} of "
    size += counted(len(solved_cells(found)), "cell")
    return f"Solved {size}; the largest error is {verdict.error:.0e}."


def unsettled(model: Model, found: list[Circle]) -> list[Residual]:
    """The cells of the loops whose saved value is not the solution."""
    nodes = solved_cells(found)
    nodes = nodes[model.calculator.refresh().tags[nodes] == NUMBER]
    cells = model.calculator.cells.cells(nodes)
    saved = [value if isinstance(value := model.snapshot.value(c), float) else 0.0 for c in cells]
    gaps = np.array(saved) - model.numbers(nodes)
    listed = zip(nodes.tolist(), cells, gaps, _relative(model, gaps, nodes), strict=True)
    return [
        Residual(model.keys.key(node), cell, model.keys.label(node), float(gap), float(error))
        for node, cell, gap, error in listed
        if error >= TOLERANCE
    ]


def _relative(model: Model, gaps: Floats, nodes: Indices) -> Floats:
    return np.abs(gaps) / np.fmax(np.abs(model.numbers(nodes)), 1.0)
