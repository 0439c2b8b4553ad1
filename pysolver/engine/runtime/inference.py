"""The value that a call must have had, worked back from the saved value of its formula."""

from __future__ import annotations

import math

from pysolver.engine.runtime.graph import Graph
from pysolver.engine.runtime.operations.arithmetic import (
    ADD,
    AS_NUMBER,
    DIVIDE,
    MULTIPLY,
    NEGATE,
    SUBTRACT,
)
from pysolver.engine.runtime.operations.reductions import ADD_MANY
from pysolver.engine.runtime.store import UNKNOWN, Store

_UNDONE = {each.code for each in (ADD, ADD_MANY, SUBTRACT, MULTIPLY, DIVIDE, NEGATE, AS_NUMBER)}
_SAVED_DIGITS, _NEEDED_DIGITS = 1e-15, 1e-11


def worked_back(graph: Graph, store: Store, node: int, value: float) -> tuple[int, float] | None:
    """The one part of `node` that has no value, and what it must be for `node` to be `value`.

    None unless the four basic operations lead there, and lose few digits on the way.
    """
    error = _SAVED_DIGITS * abs(value)
    while (code := graph.codes[node]) in _UNDONE:
        arguments = graph.arguments.of(node)
        missing = store.tags[arguments] == UNKNOWN
        if missing.sum() != 1:
            return None
        other, is_first = float(store.numbers[arguments[~missing]].sum()), bool(missing[0])
        if code in (MULTIPLY.code, DIVIDE.code):
            if not (other and value):
                return None
            before = value
            if code == MULTIPLY.code:
                value /= other
            else:
                value = value * other if is_first else other / value
            error *= abs(value / before)
        else:
            if code == SUBTRACT.code:
                value = value + other if is_first else other - value
            else:
                value = -value if code == NEGATE.code else value - other
            error += _SAVED_DIGITS * abs(other)
        node = int(arguments[missing][0])
    return (node, value) if math.isfinite(value) and error <= _NEEDED_DIGITS * abs(value) else None
