"""Functions of text. They have no derivatives."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from functools import reduce
from typing import Any

from pysolver.book.snapshot import ErrorValue, Value
from pysolver.common.arrays import Indices
from pysolver.engine.compiler.foreign import library_call
from pysolver.engine.compiler.functions.number_formats import format_value, is_plain
from pysolver.engine.compiler.functions.registry import MANY, function
from pysolver.engine.compiler.lowering import Lowering
from pysolver.engine.compiler.operands import WrongOperand, uniform
from pysolver.engine.runtime.operations.base import Operation
from pysolver.engine.runtime.operations.reductions import AND
from pysolver.engine.runtime.operations.typed import JOIN, OnValues, as_text
from pysolver.engine.runtime.store import may_be_number, text_as_number
from pysolver.formula.syntax import Call, Expression, Literal


def _count(value: Value | None) -> int:
    number = text_as_number(value) if isinstance(value, str) else float(value or 0)  # type: ignore[arg-type]
    if not number >= 0:
        raise WrongOperand
    return int(number)


def _register(
    name: str,
    rule: Callable[..., Value | None],
    *kinds: Callable[..., Any],
    default: Value | None = None,
) -> None:
    """`kinds` convert the arguments. With a `default`, the last argument may be left out."""

    def on_values(*values: Value | None) -> Value | None:
        try:
            return rule(*(kind(value) for kind, value in zip(kinds, values, strict=True)))
        except WrongOperand as wrong:
            return wrong.error

    operation = Operation(name, OnValues, on_values)

    @function(name, len(kinds) - (default is not None), len(kinds))
    def lower(formula: Lowering, *arguments: Expression) -> Indices:
        filled = (*arguments, Literal(default))[: len(kinds)]
        return formula.apply(operation, *map(formula.value, filled))


def _mid(text: str, start: int, count: int) -> Value:
    return text[start - 1 : start - 1 + count] if start else ErrorValue.VALUE


def _find(part: str, text: str, start: int) -> Value:
    return float(start and text.find(part, start - 1) + 1) or ErrorValue.VALUE


def _value(value: Value | None) -> Value | None:
    if isinstance(value, str) and may_be_number(value):
        return None
    number = text_as_number(value) if isinstance(value, str) else value or 0.0
    return (
        number
        if type(number) is float and not math.isnan(number) and value is not False
        else ErrorValue.VALUE
    )


_register("LEFT", lambda text, count: text[:count], as_text, _count, default=1.0)
_register("RIGHT", lambda text, count: text[-count:] if count else "", as_text, _count, default=1.0)
_register("MID", _mid, as_text, _count, _count)
_register("FIND", _find, as_text, as_text, _count, default=1.0)
_register("LEN", lambda text: float(len(text)), as_text)
_register("UPPER", str.upper, as_text)
_register("LOWER", str.lower, as_text)
_register("TRIM", lambda text: re.sub(" +", " ", text).strip(" "), as_text)
_register("EXACT", str.__eq__, as_text, as_text)
_register("VALUE", _value, lambda value: value)

_IS_PLAIN = Operation("TEXT", OnValues, lambda code: is_plain(as_text(code)))
_TEXT = Operation("TEXT", OnValues, lambda value, code: format_value(value, as_text(code)))


@function("TEXT", 2)
def _text(formula: Lowering, value: Expression, code: Expression) -> Indices:
    codes = formula.value(code)
    if isinstance(code, Literal):
        plain = is_plain(as_text(code.value))
    else:
        plain = bool(
            uniform(formula.assume(formula.reduce(AND, [formula.apply(_IS_PLAIN, codes)])))
        )
    if not plain:
        reason = "uses the function TEXT with a format that is not a plain number format"
        return library_call(formula, Call("TEXT", [value, code]), reason)
    return formula.apply(_TEXT, formula.value(value), codes)


@function("CONCATENATE", 1, MANY)
def _concatenate(formula: Lowering, *parts: Expression) -> Indices:
    return reduce(
        lambda joined, part: formula.apply(JOIN, joined, formula.value(part)),
        parts,
        formula.constant(""),
    )
