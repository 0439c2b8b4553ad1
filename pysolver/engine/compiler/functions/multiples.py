"""Rounding to a multiple. Like all staircases, these have no slope."""

from __future__ import annotations

from pysolver.book.snapshot import ErrorValue
from pysolver.common.arrays import Indices
from pysolver.engine.compiler.functions.registry import function, or_default
from pysolver.engine.compiler.functions.terms import Term, number, of_numbers
from pysolver.engine.compiler.lowering import Lowering
from pysolver.engine.runtime.operations.arithmetic import ABS
from pysolver.engine.runtime.operations.rounding import INT, PLAIN_FLOOR, ROUNDDOWN
from pysolver.formula.syntax import Expression, Literal

_OMITTED = Literal(None)


def _down(x: Term, step: Term) -> Term:
    return (x / step).to(INT) * step


def _up(x: Term, step: Term) -> Term:
    return -_down(-x, step)


@of_numbers("CEILING")
def _ceiling(x: Term, step: Term) -> Term:
    return step.picks(_up(x, step), x * 0).given((x > 0).picks(step >= 0, 1))


@of_numbers("FLOOR")
def _floor(x: Term, step: Term) -> Term:
    rounded = _down(x, step).given(step, otherwise=ErrorValue.DIV0)
    return x.picks(rounded, step * 0).given((x > 0).picks(step >= 0, 1))


@of_numbers("MROUND", strict=True)
def _nearest(x: Term, step: Term) -> Term:
    return step.picks((x / step + 0.5).to(PLAIN_FLOOR) * step, 0).given(x * step >= 0)


of_numbers("QUOTIENT", strict=True)(lambda x, divisor: (x / divisor).to(ROUNDDOWN, 0))


def _register_towards(name: str, most: int) -> None:
    usual, mirrored = (_up, _down) if "CEILING" in name else (_down, _up)

    @function(name, 1, most)
    def lower(
        formula: Lowering,
        value: Expression,
        step: Expression = _OMITTED,
        mode: Expression = _OMITTED,
    ) -> Indices:
        x, size = number(formula, value), number(formula, or_default(step, 1.0)).to(ABS)
        is_mirrored = number(formula, mode).picks(x < 0, 0)
        return size.picks(
            is_mirrored.picks(mirrored(x, size), usual(x, size)), x * is_mirrored * 0
        ).nodes


for _name in ("CEILING.MATH", "FLOOR.MATH"):
    _register_towards(_name, 3)
for _name in ("CEILING.PRECISE", "ISO.CEILING", "FLOOR.PRECISE"):
    _register_towards(_name, 2)
