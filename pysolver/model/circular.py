"""The circular references of a workbook as they stand: which are in use, and which are solved."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from pysolver.common.arrays import NO_INDICES, Indices
from pysolver.engine.calculator import Calculator
from pysolver.engine.runtime.loops.iteration import cells_in_use
from pysolver.engine.runtime.loops.loop import Ending, Loop


class Circle(NamedTuple):
    loop: Loop
    ending: Ending
    cells: Indices
    """Those that read themselves through the branches that are taken."""


def circles(calculator: Calculator) -> list[Circle]:
    """A loop in a branch that is not taken is none."""
    found = []
    store = calculator.refresh()
    for loop in calculator.loops:
        ending = loop.solve(store)
        cells = cells_in_use(loop, store)
        if len(cells) or ending in (Ending.NO_SOLUTION, Ending.UNDETERMINED):
            found.append(Circle(loop, ending, cells if len(cells) else loop.cells))
    return found


def solved_cells(found: list[Circle]) -> Indices:
    solved = [each.cells for each in found if each.ending is Ending.SOLVED]
    return np.sort(np.concatenate([NO_INDICES, *solved]))
