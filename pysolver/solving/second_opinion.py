"""Where a spreadsheet finds a value by a search of its own, and so may differ from the solution."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from pysolver.book.address import Cell
from pysolver.book.snapshot import Value
from pysolver.common.arrays import NO_INDICES, Indices
from pysolver.engine.runtime.operations.rates import IRR, RATE, XIRR
from pysolver.model.model import Model


@dataclass(frozen=True)
class Searched:
    loops: dict[Cell, Value | None] = field(default_factory=dict)
    """The cells of the circular references, with their solution."""
    behind_loops: frozenset[Cell] = frozenset()
    """The residuals that read those."""
    behind_rates: frozenset[Cell] = frozenset()
    """The residuals that read an IRR or its kind, of which Excel finds about seven decimals."""


def searched(model: Model, residuals: Indices, loop_cells: Indices) -> Searched:
    calculator, graph = model.calculator, model.calculator.graph

    def behind(nodes: Indices) -> frozenset[Cell]:
        reached = residuals[graph.readers.reach(nodes)[residuals]] if len(nodes) else NO_INDICES
        return frozenset(calculator.cells.cells(reached))

    rates = np.flatnonzero(np.isin(graph.codes, [IRR.code, XIRR.code, RATE.code]))
    guesses = [loop.guesses for loop in calculator.loops if np.isin(loop.cells, loop_cells).any()]
    return Searched(
        {model.cell(node): model.value(node) for node in loop_cells.tolist()},
        behind(np.concatenate([NO_INDICES, *guesses])),
        behind(rates),
    )
