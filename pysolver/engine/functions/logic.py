"""Conditions and choices."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pysolver.arrays import Indices
from pysolver.book.snapshot import ErrorValue
from pysolver.engine.functions.aggregates import register_aggregate
from pysolver.engine.functions.registry import MANY, elementwise, function
from pysolver.engine.operands import Grid
from pysolver.engine.operations import reductions
from pysolver.engine.operations.base import Operation
from pysolver.engine.operations.selection import CHOOSE, IF, TABLE
from pysolver.engine.operations.typed import IS_ERROR, IS_NUMBER, TypeTest
from pysolver.engine.store import BLANK, FIRST_TEXT
from pysolver.formula.syntax import Expression, Literal

if TYPE_CHECKING:
    from pysolver.engine.lowering import Lowering

_FALSE = Literal(False)

register_aggregate(reductions.AND, coerce=None)
register_aggregate(reductions.OR, coerce=None)
elementwise(IS_ERROR)
elementwise(IS_NUMBER)
elementwise(Operation("ISBLANK", TypeTest, lambda tags: tags == BLANK))
elementwise(Operation("ISTEXT", TypeTest, lambda tags: tags >= FIRST_TEXT))
function("TRUE", 0)(lambda formula: formula.constant(True))
function("FALSE", 0)(lambda formula: formula.constant(False))
function("NA", 0)(lambda formula: formula.constant(ErrorValue.NA))


@function("IF", 2, 3)
def _if(
    formula: Lowering, condition: Expression, then: Expression, otherwise: Expression = _FALSE
) -> Indices:
    return formula.apply(IF, *map(formula.value, (condition, then, otherwise)))


@function("NOT", 1)
def _not(formula: Lowering, condition: Expression) -> Indices:
    return _if(formula, condition, _FALSE, Literal(True))


@function("IFERROR", 2)
def _iferror(formula: Lowering, attempt: Expression, fallback: Expression) -> Indices:
    tried = formula.value(attempt)
    return formula.apply(IF, formula.apply(IS_ERROR, tried), formula.value(fallback), tried)


@function("CHOOSE", 2, MANY)
def _choose(formula: Lowering, position: Expression, *options: Expression) -> Grid:
    table = formula.apply(TABLE, *map(formula.value, options))
    return Grid(formula.apply(CHOOSE, formula.value(position), table))
