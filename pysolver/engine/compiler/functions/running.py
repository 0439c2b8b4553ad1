"""Running totals such as `SUM(A$1:A5)`, which share partial sums and so stay small."""

from __future__ import annotations

import numpy as np

from pysolver.common.arrays import Indices
from pysolver.engine.compiler.lowering import Lowering
from pysolver.engine.compiler.operands import uniform
from pysolver.engine.runtime.cell_index import EMPTY
from pysolver.engine.runtime.operations.base import Operation
from pysolver.engine.runtime.operations.reductions import COUNT, COUNTA, SUM, SUMSQ
from pysolver.formula.syntax import Expression, Reference

_ADDITIVE = (SUM, SUMSQ, COUNT, COUNTA)
_FEW_LENGTHS = 32


def running_total(formula: Lowering, operation: Operation, cells: Expression) -> Indices | None:
    """None unless the operation adds up, over ranges of many different lengths."""
    if not isinstance(cells, Reference) or len(formula.shape) <= _FEW_LENGTHS:
        return None
    sheet = formula.sheet_named(cells.sheet)
    slots = [cells.first_slot, cells.last_slot]
    rows, columns = formula.shape.address_rows[:, slots], formula.shape.address_columns[:, slots]
    heights, widths = (len(np.unique(np.ptp(ends, axis=1))) for ends in (rows, columns))
    if sheet is None or max(heights, widths) <= _FEW_LENGTHS:
        return None
    rows = np.minimum(np.sort(rows), sheet.last_row + 1)
    columns = np.minimum(np.sort(columns), sheet.last_column + 1)
    if operation not in _ADDITIVE:
        formula.builder.reserve(int((np.diff(rows) + 1).ravel() @ (np.diff(columns) + 1).ravel()))
        return None
    along, across = (rows, columns) if heights >= widths else (columns, rows)
    uniform(across[:, 0] << 24 | across[:, 1])
    lines = np.arange(along.min(), along.max() + 1)[:, None]
    others = np.arange(across[0, 0], across[0, 1] + 1)
    formula.builder.reserve(len(lines) * len(others))
    nodes = sheet.nodes(lines, others) if along is rows else sheet.nodes(others, lines)
    starts, lasts = (along - along.min()).T
    return _range_sums(formula, formula.builder.add(operation, nodes), starts, lasts + 1)


def _range_sums(formula: Lowering, sums: Indices, starts: Indices, ends: Indices) -> Indices:
    """A segment tree: each range is made of at most two sums of 1, 2, 4, ... lines."""
    heads, tails = [], []
    while True:
        open_ranges = starts < ends
        heads.append(
            np.where(open_ranges & (starts % 2 == 1), sums.take(starts, mode="clip"), EMPTY)
        )
        tails.append(
            np.where(open_ranges & (ends % 2 == 1), sums.take(ends - 1, mode="clip"), EMPTY)
        )
        starts, ends = (starts + 1) // 2, ends // 2
        if not (starts < ends).any():
            return formula.builder.add(SUM, np.column_stack(heads + tails[::-1]))[:, None, None]
        sums = formula.builder.add(SUM, sums[: len(sums) // 2 * 2].reshape(-1, 2))
