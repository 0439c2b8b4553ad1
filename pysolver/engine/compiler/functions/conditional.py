"""SUMIF, COUNTIF, AVERAGEIF, and their forms with several criteria."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from pysolver.common.arrays import Indices
from pysolver.engine.compiler.functions.registry import MANY, function
from pysolver.engine.compiler.lowering import Lowering
from pysolver.engine.compiler.operands import Block, Grid, Rectangle, WrongOperand
from pysolver.engine.runtime.operations.arithmetic import ADD, DIVIDE, MULTIPLY
from pysolver.engine.runtime.operations.conditional import (
    COUNT_NUMBERS_IFS,
    COUNTIFS,
    MAXIFS,
    MINIFS,
    SUMIFS,
)
from pysolver.formula.syntax import Expression, Literal, is_omitted


def _arguments(
    formula: Lowering, values: Rectangle, ranges: Sequence[Rectangle], tests: Sequence[Indices]
) -> list[Indices]:
    if len(ranges) != len(tests) or len({(r.height, r.width) for r in (values, *ranges)}) > 1:
        raise WrongOperand
    arguments = [formula.table(values)]
    for keys, criterion in zip(ranges, tests, strict=True):
        arguments += [arguments[0] if keys is values else formula.table(keys), criterion]
    return arguments


def _pairs(formula: Lowering, pairs: Sequence[Expression]) -> tuple[list[Rectangle], list[Indices]]:
    return list(map(formula.rectangle, pairs[::2])), list(map(formula.value, pairs[1::2]))


def _one_criterion(
    formula: Lowering, keys: Expression, criterion: Expression, summed: Expression | None = None
) -> list[Indices]:
    ranges, tests = _pairs(formula, (keys, criterion))
    values = ranges[0]
    if summed is not None and not is_omitted(summed):
        values = formula.rectangle(summed)
    if isinstance(values, Block):
        # Only the first cell of the summed range counts: it takes the size of the other.
        values = replace(values, height=ranges[0].height, width=ranges[0].width)
    return _arguments(formula, values, ranges, tests)


def _criteria(formula: Lowering, summed: Expression, *pairs: Expression) -> list[Indices]:
    return _arguments(formula, formula.rectangle(summed), *_pairs(formula, pairs))


def _average(formula: Lowering, arguments: list[Indices]) -> Indices:
    total, count = (formula.apply(each, *arguments) for each in (SUMIFS, COUNT_NUMBERS_IFS))
    return formula.apply(DIVIDE, total, count)


function("SUMIF", 2, 3)(lambda f, *given: f.apply(SUMIFS, *_one_criterion(f, *given)))
function("SUMIFS", 3, MANY)(lambda f, *given: f.apply(SUMIFS, *_criteria(f, *given)))
function("MINIFS", 3, MANY)(lambda f, *given: f.apply(MINIFS, *_criteria(f, *given)))
function("MAXIFS", 3, MANY)(lambda f, *given: f.apply(MAXIFS, *_criteria(f, *given)))
function("AVERAGEIF", 2, 3)(lambda f, *given: _average(f, _one_criterion(f, *given)))
function("AVERAGEIFS", 3, MANY)(lambda f, *given: _average(f, _criteria(f, *given)))


@function("COUNTIF", 2)
@function("COUNTIFS", 2, MANY)
def _countifs(formula: Lowering, *pairs: Expression) -> Indices:
    ranges, tests = _pairs(formula, pairs)
    count = formula.apply(COUNTIFS, *_arguments(formula, ranges[0], ranges, tests))
    height, width = formula.used_size(ranges[0])
    unread = ranges[0].height * ranges[0].width - height * width
    if not unread:
        return count
    blank = Grid(formula.constant(None))
    blank_counts = formula.apply(COUNTIFS, *_arguments(formula, blank, [blank] * len(tests), tests))
    beyond = formula.apply(MULTIPLY, blank_counts, formula.constant(float(unread)))
    return formula.apply(ADD, count, beyond)


@function("COUNTBLANK", 1)
def _countblank(formula: Lowering, cells: Expression) -> Indices:
    return _countifs(formula, cells, Literal(""))
