"""The table of functions that the engine can compile."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple, TypeVar

from pysolver.common.arrays import Indices
from pysolver.engine.compiler.lowering import Lowering
from pysolver.engine.compiler.operands import Operand
from pysolver.engine.runtime.operations.base import Operation
from pysolver.formula.syntax import Expression, Literal, is_omitted

Lower = Callable[..., Operand | Indices]
"""Takes the `Lowering` and then each argument's expression."""
MANY = 255

_L = TypeVar("_L", bound=Lower)


class Function(NamedTuple):
    lower: Lower
    fewest: int
    most: int


FUNCTIONS: dict[str, Function] = {}


def function(name: str, fewest: int, most: int | None = None) -> Callable[[_L], _L]:
    def register(lower: _L) -> _L:
        FUNCTIONS[name] = Function(lower, fewest, fewest if most is None else most)
        return lower

    return register


def or_default(expression: Expression, default: float) -> Expression:
    return Literal(default) if is_omitted(expression) else expression


def elementwise(operation: Operation, arguments: int = 1, name: str = "") -> None:
    """Register a function that is one operation on each element."""

    def lower(formula: Lowering, *expressions: Expression) -> Indices:
        return formula.apply(operation, *map(formula.value, expressions))

    function(name or operation.name, arguments)(lower)
