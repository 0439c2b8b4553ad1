"""Functions that stand for longer formulas: the CES family, and those that a model declares."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import reduce

from workbook.builder.algebra.notation import (
    Call,
    Node,
    NotationError,
    Ref,
    Text,
    call,
    parse,
    parse_equation,
)


@dataclass(frozen=True)
class Macro:
    arguments: tuple[str, ...]
    body: Node


def parse_macro(text: str) -> tuple[str, Macro]:
    head, body = parse_equation(text)
    if not isinstance(head, Call) or not all(isinstance(arg, Ref) for arg in head.args):
        raise NotationError(f"Write a function as NAME(a, b) = formula: {text}")
    return head.name, Macro(tuple(arg.name for arg in head.args if isinstance(arg, Ref)), body)


# Within a millionth of 1 the general form loses more digits than the limit is wrong by.
_BUILT_IN = dict(
    map(
        parse_macro,
        (
            """CESSUM(i, e, s, x) = IF(SUM(i, s) = 0, 1, IF(ABS(e-1) < 1e-6,
                EXP(SUM(i, s*LN(x))), SUM(i, s*x^(1-e))^(1/(1-e))))""",
            "RATIO(a, b, otherwise) = IF(b = 0, otherwise, a/b)",
            "ALL(i, condition) = SUM(i, 1 - condition) = 0",
        ),
    )
)
_CES = parse("IF(ABS(e-1) < 1e-6, product, total^(1/(1-e)))")
_CES_FACTOR = parse("IF(s = 0, 1, x^s)")
_CES_TERM = parse("IF(s = 0, 0, s*x^(1-e))")


def expand(node: Node, macros: Mapping[str, Macro]) -> Node:
    if not isinstance(node, Call):
        return node
    args = tuple(expand(arg, macros) for arg in node.args)
    if node.name == "CES":
        return _ces(args)
    macro = macros.get(node.name) or _BUILT_IN.get(node.name)
    if macro is None:
        return Call(node.name, args)
    if len(args) != len(macro.arguments):
        raise NotationError(f"{node.name} takes the arguments {', '.join(macro.arguments)}.")
    return _substitute(expand(macro.body, macros), dict(zip(macro.arguments, args, strict=True)))


def _ces(args: tuple[Node, ...]) -> Node:
    if len(args) < 5 or len(args) % 2 == 0:
        raise NotationError("Write CES(elasticity, share, value, share, value, ...).")
    inputs = [{"e": args[0], "s": s, "x": x} for s, x in zip(args[1::2], args[2::2], strict=True)]
    factors = [_substitute(_CES_FACTOR, each) for each in inputs]
    terms = [_substitute(_CES_TERM, each) for each in inputs]
    product = reduce(lambda a, b: call("*", a, b), factors)
    total = reduce(lambda a, b: call("+", a, b), terms)
    return _substitute(_CES, {"e": args[0], "product": product, "total": total})


def _substitute(node: Node, values: Mapping[str, Node]) -> Node:
    if isinstance(node, Call):
        return Call(node.name, tuple(_substitute(arg, values) for arg in node.args))
    if not isinstance(node, Ref):
        return node
    if not node.indices:
        return values.get(node.name, node)
    indices = []
    for index in node.indices:
        given = values.get(index, index) if isinstance(index, str) else index
        if isinstance(given, Ref):
            given = given.name
        if not isinstance(given, str | Text):
            raise NotationError(f"The argument {index} indexes {node.name}: give it a set.")
        indices.append(given)
    return Ref(node.name, tuple(indices))
