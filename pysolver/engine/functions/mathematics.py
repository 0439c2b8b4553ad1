"""Functions from numbers to a number."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from pysolver.arrays import Indices
from pysolver.engine.functions.registry import elementwise, function
from pysolver.engine.operations.arithmetic import ABS, DIVIDE, NEGATE, POWER, SQRT, arithmetic
from pysolver.formula.syntax import Expression

if TYPE_CHECKING:
    from pysolver.engine.lowering import Lowering

LN = arithmetic("LN", np.log, lambda x: 1 / x)
LOG10 = arithmetic("LOG10", np.log10, lambda x: 1 / (x * math.log(10)))

for _operation in (NEGATE, ABS, SQRT, LN, LOG10, arithmetic("EXP", np.exp, np.exp)):
    elementwise(_operation)
elementwise(POWER, 2, "POWER")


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
