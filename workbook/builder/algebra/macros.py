"""Functions that stand for longer formulas: the CES family, and those that a model declares."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import islice

from workbook.builder.algebra.notation import (
    FUNCTIONS,
    NEUTRAL,
    Call,
    Index,
    Node,
    NotationError,
    Ref,
    Shift,
    Text,
    call,
    chained,
    walk,
)
from workbook.builder.algebra.parser import parse, split_at_equals

_LARGEST_TREE = 20_000


@dataclass(frozen=True)
class Macro:
    arguments: tuple[str, ...]
    body: Node


def parse_signature(text: str) -> tuple[str, tuple[str, ...]]:
    head = parse(text)
    if not isinstance(head, Call) or not all(isinstance(arg, Ref) for arg in head.args):
        raise NotationError("Name a function with its arguments, as in CD(a, x, y).")
    return head.name, tuple(arg.name for arg in head.args if isinstance(arg, Ref))


def parse_macro(text: str) -> tuple[str, Macro]:
    head, body = split_at_equals(text)
    name, arguments = parse_signature(head)
    return name, Macro(arguments, parse(body))


# Within a millionth of 1 the general form loses more digits than the limit is wrong by.
BUILT_IN = dict(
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
KNOWN = {*FUNCTIONS, *BUILT_IN, "CES"}
_CES = parse("IF(ABS(e-1) < 1e-6, product, total^(1/(1-e)))")
_CES_FACTOR = parse("IF(s = 0, 1, x^s)")
_CES_TERM = parse("IF(s = 0, 0, s*x^(1-e))")


def expand(node: Node, macros: Mapping[str, Macro]) -> Node:
    """With every abbreviation written out, and each condition of a sum moved into its term."""
    return _gated(_written_out(node, macros))


def substitute(node: Node, values: Mapping[str, Node], at: int | None = None) -> Node:
    """What the template itself holds takes the place `at`, so that a mistake points to the call."""
    if isinstance(node, Call):
        return Call(node.name, tuple(substitute(arg, values, at) for arg in node.args), at)
    if isinstance(node, Text):
        return Text(node.value, at)
    if not isinstance(node, Ref):
        return node
    if not node.indices and node.name in values:
        return values[node.name]
    symbol = values.get(node.name, Ref(node.name))
    if not isinstance(symbol, Ref) or symbol.indices:
        text = f"The argument {node.name.strip()} takes indices: give it a symbol's name alone."
        raise NotationError(text, at)
    return Ref(symbol.name, tuple(_index(index, node, values, at) for index in node.indices), at)


def _index(index: Index, ref: Ref, values: Mapping[str, Node], at: int | None) -> Index:
    if isinstance(index, Text):
        return index
    name = index.name if isinstance(index, Shift) else index
    given = values.get(name, Ref(name))
    if isinstance(given, Call) and given.name == "|":
        given = given.args[0]
    if isinstance(given, Ref):
        return Shift(given.name, index.by, index.wraps) if isinstance(index, Shift) else given.name
    if isinstance(given, Text) and isinstance(index, str):
        return given
    raise NotationError(
        f"The argument {name.strip()} indexes {ref.name.strip()}: give it a set.", at
    )


def _written_out(node: Node, macros: Mapping[str, Macro]) -> Node:
    if not isinstance(node, Call):
        return node
    args = tuple(_written_out(arg, macros) for arg in node.args)
    is_ours = node.name not in macros and node.name.upper() in KNOWN
    name = node.name.upper() if is_ours else node.name
    macro = macros.get(name) or BUILT_IN.get(name)
    if name == "CES":
        whole = _ces(args, node.at)
    elif macro is None:
        return Call(name, args, node.at)
    elif len(args) != len(macro.arguments):
        raise NotationError(f"{name} takes the arguments {', '.join(macro.arguments)}.", node.at)
    else:
        # The space keeps an argument apart from a symbol that an inner function reads.
        own = {each: Ref(f"{each} ") for each in macro.arguments}
        values = {f"{each} ": arg for each, arg in zip(macro.arguments, args, strict=True)}
        whole = substitute(_written_out(substitute(macro.body, own), macros), values, node.at)
    if next(islice(walk(whole), _LARGEST_TREE, None), None):
        raise NotationError(f"Written out, {name} is too long. Give a part a define.", node.at)
    return whole


def _ces(args: tuple[Node, ...], at: int | None) -> Node:
    if len(args) < 5 or len(args) % 2 == 0:
        raise NotationError("Write CES(elasticity, share, value, share, value, ...).", at)
    inputs = [{"e": args[0], "s": s, "x": x} for s, x in zip(args[1::2], args[2::2], strict=True)]
    product = chained("*", [substitute(_CES_FACTOR, each, at) for each in inputs])
    total = chained("+", [substitute(_CES_TERM, each, at) for each in inputs])
    return substitute(_CES, {"e": args[0], "product": product, "total": total}, at)


def _gated(node: Node) -> Node:
    if not isinstance(node, Call):
        return node
    args = tuple(map(_gated, node.args))
    over = args[0] if node.name in NEUTRAL and len(args) == 2 else None
    if isinstance(over, Call) and over.name == "|":
        args = over.args[0], call("IF", over.args[1], args[1], NEUTRAL[node.name])
    return Call(node.name, args, node.at)
