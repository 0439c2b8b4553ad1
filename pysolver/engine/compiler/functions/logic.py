"""Conditions, choices, tests of type, and LET."""

from __future__ import annotations

from collections.abc import Sequence

from pysolver.book.snapshot import ErrorValue
from pysolver.common.arrays import Indices
from pysolver.engine.compiler.functions.aggregates import register_aggregate
from pysolver.engine.compiler.functions.registry import MANY, elementwise, function
from pysolver.engine.compiler.lowering import Lowering
from pysolver.engine.compiler.operands import Operand
from pysolver.engine.runtime.operations import reductions
from pysolver.engine.runtime.operations.arithmetic import AS_NUMBER
from pysolver.engine.runtime.operations.base import Operation
from pysolver.engine.runtime.operations.selection import CHOOSE, IF, TABLE
from pysolver.engine.runtime.operations.typed import (
    COMPARISONS,
    IS_ERR,
    IS_ERROR,
    IS_LOGICAL,
    IS_NA,
    IS_NUMBER,
    TypeTest,
)
from pysolver.engine.runtime.store import BLANK, FIRST_TEXT
from pysolver.formula.syntax import Expression, Literal, Name, Unsupported, is_omitted

_FALSE = Literal(False)
_IS_TEXT = Operation("ISTEXT", TypeTest, lambda tags: tags >= FIRST_TEXT)

for _operation in (reductions.AND, reductions.OR, reductions.XOR):
    register_aggregate(_operation, coerce=None)
for _operation in (
    IS_ERROR,
    IS_NA,
    IS_NUMBER,
    _IS_TEXT,
    IS_ERR,
    Operation("ISBLANK", TypeTest, lambda tags: tags == BLANK),
    IS_LOGICAL,
    Operation("ISNONTEXT", TypeTest, lambda tags: tags < FIRST_TEXT),
):
    elementwise(_operation)
function("TRUE", 0)(lambda formula: formula.constant(True))
function("FALSE", 0)(lambda formula: formula.constant(False))
function("NA", 0)(lambda formula: formula.constant(ErrorValue.NA))


def _option(formula: Lowering, expression: Expression) -> Operand:
    return formula.operand(Literal(0.0) if is_omitted(expression) else expression)


def _first_true(
    formula: Lowering, conditions: list[Indices], options: Sequence[Expression]
) -> Operand:
    """There is one more option than conditions, for when none holds."""

    def choose(*values: Indices) -> Indices:
        result = values[-1]
        for condition, value in zip(conditions[::-1], values[-2::-1], strict=True):
            result = formula.apply(IF, condition, value, result)
        return result

    widest = max(conditions, key=lambda condition: condition[0].size)
    return formula.choice(choose, widest, [_option(formula, option) for option in options])


@function("IF", 2, 3)
def _if(
    formula: Lowering, condition: Expression, then: Expression, otherwise: Expression = _FALSE
) -> Operand:
    return _first_true(formula, [formula.value(condition)], (then, otherwise))


@function("IFS", 2, MANY)
def _ifs(formula: Lowering, *pairs: Expression) -> Operand:
    if len(pairs) % 2:
        raise Unsupported("gives IFS a condition without a value")
    conditions = [formula.value(condition) for condition in pairs[::2]]
    return _first_true(formula, conditions, (*pairs[1::2], Literal(ErrorValue.NA)))


@function("SWITCH", 3, MANY)
def _switch(formula: Lowering, subject: Expression, *cases: Expression) -> Operand:
    value = formula.value(subject)
    conditions = [formula.apply(COMPARISONS["="], value, formula.value(c)) for c in cases[:-1:2]]
    default = cases[-1] if len(cases) % 2 else Literal(ErrorValue.NA)
    return _first_true(formula, conditions, (*cases[1::2], default))


@function("NOT", 1)
def _not(formula: Lowering, condition: Expression) -> Operand:
    return _if(formula, condition, _FALSE, Literal(True))


def _register_catch(name: str, test: Operation) -> None:
    @function(name, 2)
    def lower(formula: Lowering, attempt: Expression, fallback: Expression) -> Indices:
        tried = formula.value(attempt)
        return formula.apply(IF, formula.apply(test, tried), formula.value(fallback), tried)


_register_catch("IFERROR", IS_ERROR)
_register_catch("IFNA", IS_NA)


@function("CHOOSE", 2, MANY)
def _choose(formula: Lowering, position: Expression, *options: Expression) -> Operand:
    chosen = formula.value(position)
    return formula.choice(
        lambda *values: formula.apply(CHOOSE, chosen, formula.apply(TABLE, *values)),
        chosen,
        [_option(formula, option) for option in options],
    )


@function("N", 1)
def _n(formula: Lowering, argument: Expression) -> Indices:
    value = formula.value(argument)
    number = formula.apply(AS_NUMBER, value)
    return formula.apply(IF, formula.apply(_IS_TEXT, value), formula.constant(0.0), number)


@function("LET", 3, MANY)
def _let(formula: Lowering, *arguments: Expression) -> Operand:
    outer = formula.local_names
    formula.local_names = dict(outer)
    try:
        for name, expression in zip(arguments[:-1:2], arguments[1::2], strict=True):
            if not isinstance(name, Name) or len(arguments) % 2 == 0:
                raise Unsupported("gives LET something other than names, values and a result")
            with formula.array_context():
                formula.local_names[name.name.casefold()] = formula.operand(expression)
        return formula.operand(arguments[-1])
    finally:
        formula.local_names = outer
