"""Where a spreadsheet finds a value by a search of its own, and so may differ from the solution."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from pysolver.book.address import Cell
from pysolver.book.snapshot import Value
from pysolver.common.arrays import NO_INDICES, Indices
from pysolver.engine.runtime.operations.base import OPERATIONS
from pysolver.model.model import Model


class Searched(NamedTuple):
    loops: Mapping[Cell, Value | None] = {}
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

    codes = [code for code, each in OPERATIONS.items() if each.name in ("IRR", "XIRR", "RATE")]
    rates = np.flatnonzero(np.isin(graph.codes, codes)) if codes else NO_INDICES
    guesses = [loop.guesses for loop in calculator.loops if np.isin(loop.cells, loop_cells).any()]
    return Searched(
        {model.cell(node): model.value(node) for node in loop_cells.tolist()},
        behind(np.concatenate([NO_INDICES, *guesses])),
        behind(rates),
    )
