"""Formulas that the engine cannot compile. Their cached value serves while it is still valid."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from pysolver.arrays import Indices
from pysolver.engine.builder import TooLarge
from pysolver.engine.cells import EMPTY
from pysolver.engine.operands import Blocks, Operand
from pysolver.engine.operations.base import Operation, Step
from pysolver.engine.store import UNKNOWN, Store
from pysolver.formula import syntax
from pysolver.formula.syntax import Expression, Unsupported

if TYPE_CHECKING:
    from pysolver.engine.lowering import Lowering

FOREIGN = Operation("FOREIGN", Step)
"""Its arguments are all the cells that the formula reads. The calculator gives it its value."""

_READS_UNSEEN = {"INDIRECT", "OFFSET", "TABLE", "CELL", "ANCHORARRAY"}
_READERS = (syntax.Reference, syntax.Lines, syntax.Name, syntax.TableReference)


@dataclass(frozen=True)
class Foreign:
    reason: Unsupported
    reads_unseen: bool
    """It may read cells that its text does not name, so no cached value can be trusted."""


def lower_foreign(formula: Lowering, cells: Indices, reason: Unsupported) -> dict[int, Foreign]:
    builder = formula.builder
    mark = builder.mark()
    try:
        if isinstance(reason, TooLarge):
            raise reason
        reads = _reads(formula, formula.compiler.parse(formula.shape.text))
        parts = [np.array([[[EMPTY]]]), *(formula.nodes(operand) for operand in reads)]
        parts = [np.broadcast_to(part, (len(cells), *part.shape[1:])) for part in parts]
        builder.reserve(sum(part.size for part in parts) * cells[0].size)
        repeated = [np.repeat(part, cells[0].size, axis=0) for part in parts]
        builder.define(cells.ravel(), formula.reduce(FOREIGN, repeated).ravel())
        reads_unseen = False
    except Unsupported:
        builder.roll_back(mark)
        builder.define(cells.ravel(), np.full(cells.size, builder.tagged(np.nan, UNKNOWN)))
        reads_unseen = True
    return dict.fromkeys(cells.ravel().tolist(), Foreign(reason, reads_unseen))


def _reads(formula: Lowering, tree: Expression) -> list[Operand]:
    reads: list[Operand] = []
    waiting = [tree]
    while waiting:
        expression = waiting.pop()
        if isinstance(expression, syntax.Call) and expression.function in _READS_UNSEEN:
            raise Unsupported(f"uses the function {expression.function}")
        if isinstance(expression, _READERS):
            operand = formula.operand(expression)
            reads += operand.blocks if isinstance(operand, Blocks) else [operand]
        waiting += syntax.children(expression)
    return reads


class ForeignStep(Step):
    """Its rule is the store of the values that the snapshot came with."""

    __slots__ = ()
    rule: Store

    def run(self, store: Store) -> None:
        cached, read = self.rule, self.flat
        # A name's formula is not a cell, and has no cached value to compare with.
        cells = np.where(read < len(cached.tags), read, EMPTY)
        same = (store.tags[read] == cached.tags[cells]) & (store.tags[read] != UNKNOWN)
        same &= np.isclose(store.numbers[read], cached.numbers[cells], 1e-14, 0, equal_nan=True)
        same |= (cells != read) & (self.graph.arguments.counts(read) == 0)
        counts = self.graph.arguments.counts(self.nodes)
        valid = np.logical_and.reduceat(same, np.cumsum(counts) - counts)
        tags = np.where(valid, cached.tags[self.nodes], UNKNOWN)
        self.write(store, cached.numbers[self.nodes], tags)
