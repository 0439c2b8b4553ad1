"""Write a function as arithmetic on nodes. Its derivatives then follow from the chain rule."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from dataclasses import dataclass

from pysolver.book.snapshot import ErrorValue
from pysolver.common.arrays import Indices
from pysolver.engine.compiler.functions.registry import function
from pysolver.engine.compiler.lowering import Lowering
from pysolver.engine.runtime.operations import arithmetic
from pysolver.engine.runtime.operations.base import Operation
from pysolver.engine.runtime.operations.selection import IF
from pysolver.engine.runtime.operations.typed import COMPARISONS, IS_LOGICAL
from pysolver.formula.syntax import Expression, Literal

_FLAG = "cumulative"
"""This argument is a condition, which may also be the text "TRUE"."""
_Operator = Callable[["Term", "Term | float"], "Term"]


def _operator(operation: Operation, is_reflected: bool = False) -> _Operator:
    def apply(term: Term, other: Term | float) -> Term:
        return term.like(other).to(operation, term) if is_reflected else term.to(operation, other)

    return apply


@dataclass(frozen=True, eq=False)
class Term:
    formula: Lowering
    nodes: Indices

    def like(self, other: Term | float | ErrorValue) -> Term:
        if isinstance(other, Term):
            return other
        value = other if isinstance(other, ErrorValue) else float(other)
        return Term(self.formula, self.formula.constant(value))

    def to(self, operation: Operation, *others: Term | float | ErrorValue) -> Term:
        """The operation, with this as its first argument."""
        nodes = [self.like(other).nodes for other in others]
        return Term(self.formula, self.formula.apply(operation, self.nodes, *nodes))

    def picks(self, then: Term | float, otherwise: Term | float) -> Term:
        return self.to(IF, then, otherwise)

    def given(self, *conditions: Term, otherwise: ErrorValue = ErrorValue.NUM) -> Term:
        """An error unless every condition holds."""
        for condition in conditions:
            self = condition.to(IF, self, otherwise)
        return self

    def __neg__(self) -> Term:
        return self.to(arithmetic.NEGATE)

    __add__, __radd__ = _operator(arithmetic.ADD), _operator(arithmetic.ADD, True)
    __sub__, __rsub__ = _operator(arithmetic.SUBTRACT), _operator(arithmetic.SUBTRACT, True)
    __mul__, __rmul__ = _operator(arithmetic.MULTIPLY), _operator(arithmetic.MULTIPLY, True)
    __truediv__, __rtruediv__ = _operator(arithmetic.DIVIDE), _operator(arithmetic.DIVIDE, True)
    __pow__ = _operator(arithmetic.POWER)
    __lt__, __le__ = _operator(COMPARISONS["<"]), _operator(COMPARISONS["<="])
    __gt__, __ge__ = _operator(COMPARISONS[">"]), _operator(COMPARISONS[">="])


def number(formula: Lowering, expression: Expression, strict: bool = False) -> Term:
    """The functions that came with the Analysis ToolPak are `strict`: TRUE is no number there."""
    value = Term(formula, formula.value(expression))
    if strict:
        value = value.to(IS_LOGICAL).to(IF, ErrorValue.VALUE, value)
    return value.to(arithmetic.AS_NUMBER)


def of_numbers(
    *names: str, optional: int = 0, strict: bool = False
) -> Callable[[Callable[..., Term]], Callable[..., Term]]:
    """Register a function of single numbers. The last few may be left out, and are then 0."""

    def register(rule: Callable[..., Term]) -> Callable[..., Term]:
        parameters = inspect.signature(rule).parameters
        count = len(parameters)

        def lower(formula: Lowering, *arguments: Expression) -> Indices:
            filled = (*arguments, *[Literal(0.0)] * optional)[:count]
            terms = [
                Term(formula, formula.value(each))
                if name == _FLAG
                else number(formula, each, strict)
                for name, each in zip(parameters, filled, strict=True)
            ]
            return rule(*terms).nodes

        for name in names:
            function(name, count - optional, count)(lower)
        return rule

    return register
