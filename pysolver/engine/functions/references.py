"""Functions and operators that take or give references."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pysolver.arrays import Indices
from pysolver.engine.functions.registry import function
from pysolver.engine.operands import Blocks, Grid, Operand
from pysolver.formula.syntax import Expression

if TYPE_CHECKING:
    from pysolver.engine.lowering import Lowering

_ANY_NUMBER = 100_000


@function("UNION", 2, _ANY_NUMBER)
def _union(formula: Lowering, *areas: Expression) -> Operand:
    blocks = []
    for operand in map(formula.operand, areas):
        if isinstance(operand, Grid):
            return operand
        blocks += operand.blocks if isinstance(operand, Blocks) else [operand]
    return Blocks(blocks)


@function("SINGLE", 1)
def _single(formula: Lowering, argument: Expression) -> Indices:
    return formula.intersected(formula.operand(argument))[:, :1, :1]


@function("TRANSPOSE", 1)
def _transpose(formula: Lowering, array: Expression) -> Indices:
    return formula.array(array).transpose(0, 2, 1)
