"""Functions from numbers to a number."""

from __future__ import annotations

import math

import numpy as np

from pysolver.common.arrays import Indices
from pysolver.engine.compiler.functions.registry import elementwise, function
from pysolver.engine.compiler.lowering import Lowering
from pysolver.engine.runtime.operations import rounding
from pysolver.engine.runtime.operations.arithmetic import (
    ABS,
    DIVIDE,
    NEGATE,
    POWER,
    SQRT,
    arithmetic,
)
from pysolver.formula.syntax import Call, Expression, Literal

EXP = arithmetic("EXP", np.exp, np.exp)
LN = arithmetic("LN", np.log, lambda x: 1 / x)
LOG10 = arithmetic("LOG10", np.log10, lambda x: 1 / (x * math.log(10)))

_NO_DIGITS = Literal(0.0)
_ATAN2 = arithmetic(
    "ATAN2",
    lambda x, y: np.where((x == 0) & (y == 0), np.nan, np.arctan2(y + 0.0, x)),
    lambda x, y: -y / (x * x + y * y),
    lambda x, y: x / (x * x + y * y),
    divides_by_zero=lambda x, y: (x == 0) & (y == 0),
)

for _operation in (
    *(NEGATE, ABS, SQRT, LN, LOG10, rounding.INT, EXP),
    arithmetic("SIGN", np.sign),
    arithmetic("SIN", np.sin, np.cos),
    arithmetic("COS", np.cos, lambda x: -np.sin(x)),
    arithmetic("TAN", np.tan, lambda x: np.cos(x) ** -2),
    arithmetic("ASIN", np.arcsin, lambda x: (1 - x * x) ** -0.5),
    arithmetic("ACOS", np.arccos, lambda x: -((1 - x * x) ** -0.5)),
    arithmetic("ATAN", np.arctan, lambda x: 1 / (1 + x * x)),
    arithmetic("ACOT", lambda x: np.arctan2(1, x), lambda x: -1 / (1 + x * x)),
    arithmetic("SINH", np.sinh, np.cosh),
    arithmetic("COSH", np.cosh, np.sinh),
    arithmetic("TANH", np.tanh, lambda x: np.cosh(x) ** -2),
    arithmetic("ASINH", np.arcsinh, lambda x: (x * x + 1) ** -0.5),
    arithmetic("ACOSH", np.arccosh, lambda x: (x * x - 1) ** -0.5),
    arithmetic("ATANH", np.arctanh, lambda x: 1 / (1 - x * x)),
    arithmetic("ACOTH", lambda x: np.arctanh(1 / x), lambda x: 1 / (1 - x * x)),
    arithmetic("RADIANS", np.radians, lambda x: math.pi / 180),
    arithmetic("DEGREES", np.degrees, lambda x: 180 / math.pi),
):
    elementwise(_operation)
for _operation in (_ATAN2, rounding.MOD, rounding.ROUND, rounding.ROUNDUP, rounding.ROUNDDOWN):
    elementwise(_operation, 2)
elementwise(POWER, 2, "POWER")


def _register_reciprocal(name: str, other: str) -> None:
    @function(name, 1)
    def lower(formula: Lowering, angle: Expression) -> Indices:
        return formula.apply(DIVIDE, formula.constant(1.0), formula.value(Call(other, [angle])))


for _name, _other in (("COT", "TAN"), ("SEC", "COS"), ("CSC", "SIN")):
    _register_reciprocal(_name, _other)
    _register_reciprocal(_name + "H", _other + "H")


@function("TRUNC", 1, 2)
def _trunc(formula: Lowering, number: Expression, digits: Expression = _NO_DIGITS) -> Indices:
    return formula.apply(rounding.ROUNDDOWN, formula.value(number), formula.value(digits))


@function("PERCENT", 1)
def _percent(formula: Lowering, number: Expression) -> Indices:
    return formula.apply(DIVIDE, formula.value(number), formula.constant(100.0))


@function("PI", 0)
def _pi(formula: Lowering) -> Indices:
    return formula.constant(math.pi)


@function("LOG", 1, 2)
def _log(formula: Lowering, number: Expression, base: Expression | None = None) -> Indices:
    if base is None:
        return formula.apply(LOG10, formula.value(number))
    return formula.apply(DIVIDE, *(formula.apply(LN, formula.value(e)) for e in (number, base)))
