"""Matrix algebra."""

from __future__ import annotations

import numpy as np

from pysolver.common.arrays import Indices
from pysolver.engine.compiler.functions.registry import function
from pysolver.engine.compiler.lowering import Lowering
from pysolver.engine.compiler.operands import WrongOperand, uniform
from pysolver.engine.runtime.operations.matrices import MINVERSE, MMULT
from pysolver.engine.runtime.operations.selection import TABLE
from pysolver.formula.syntax import Expression


@function("TRANSPOSE", 1)
def _transpose(formula: Lowering, array: Expression) -> Indices:
    return formula.array(array).transpose(0, 2, 1)


@function("MMULT", 2)
def _mmult(formula: Lowering, first: Expression, second: Expression) -> Indices:
    left, right = formula.array(first), formula.array(second)
    if left.shape[2] != right.shape[1]:
        raise WrongOperand
    formula.builder.reserve(2 * max(len(left), len(right)) * left[0].size * right.shape[2])
    factors = np.broadcast_arrays(left[:, :, None], right.transpose(0, 2, 1)[:, None])
    pairs = np.stack(factors, axis=-1)
    return formula.builder.add(MMULT, pairs.reshape(*pairs.shape[:3], -1))


@function("MINVERSE", 1)
def _minverse(formula: Lowering, array: Expression) -> Indices:
    matrix = formula.array(array)
    size = matrix.shape[1]
    if matrix.shape[2] != size:
        raise WrongOperand
    positions = formula.builder.numbers(np.arange(float(size * size)).reshape(1, size, size))
    return formula.apply(MINVERSE, formula.reduce(TABLE, [matrix]), positions)


@function("MUNIT", 1)
def _munit(formula: Lowering, dimension: Expression) -> Indices:
    size = int(uniform(formula.known(dimension)))
    if size < 1:
        raise WrongOperand
    formula.builder.reserve(size * size)
    return np.where(np.eye(size, dtype=bool), formula.constant(1.0), formula.constant(0.0))
