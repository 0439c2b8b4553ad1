"""The trees of the papers' notation, such as `X[J] = SUM(I, A[I,J]*P[I])`."""

from __future__ import annotations

from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass, field
from functools import reduce

from pysolver.book.address import Cell
from pysolver.errors import BadInput


class NotationError(BadInput):
    """Mistakes in a model's algebra. `cells` are those of the sheet Algebra that hold them."""

    def __init__(self, message: str = "", at: int | None = None, cells: Sequence[Cell] = ()):
        super().__init__(message)
        self.at, self.cells = at, list(cells)


@dataclass(frozen=True, eq=False)
class Number:
    text: str


@dataclass(frozen=True, eq=False)
class Text:
    """A quoted element of a set, or a text switch's value."""

    value: str
    at: int | None = field(default=None, repr=False)
    """How many characters of the statement stand before it."""


@dataclass(frozen=True)
class Shift:
    """An index with a lag or a lead, such as `T-1`."""

    name: str
    by: int
    wraps: bool = False


Index = str | Text | Shift


@dataclass(frozen=True, eq=False)
class Ref:
    """A symbol with its indices; without any, also the name of a set."""

    name: str
    indices: tuple[Index, ...] = ()
    at: int | None = field(default=None, repr=False)


@dataclass(frozen=True, eq=False)
class Call:
    """A function or an operator. Negation is "NEG", and a set with a condition is "|"."""

    name: str
    args: tuple[Node, ...]
    at: int | None = field(default=None, repr=False)


Node = Number | Text | Ref | Call
ZERO, ONE = Number("0"), Number("1")
ARITHMETIC = ("+", "-", "*", "/", "^")
COMPARISONS = ("=", "<>", "<", "<=", ">", ">=")
LOGICAL_FUNCTIONS = ("AND", "OR", "NOT", "ISNUMBER")
NEUTRAL = {"SUM": ZERO, "PROD": ONE, "SMIN": Number("1E+300"), "SMAX": Number("-1E+300")}
"""The functions over a set, each with the term that makes no difference to it."""
SHEET_FUNCTIONS: dict[str, int | None] = {
    **dict.fromkeys(("ABS", "EXP", "LN", "LOG10", "SQRT", "SIGN", "INT", "ISNUMBER"), 1),
    **dict.fromkeys(("SIN", "COS", "ASIN", "ACOS", "ATAN", "RADIANS"), 1),
    **dict.fromkeys(("NA", "PI"), 0),
    **dict.fromkeys(("ROUND", "MOD", "IFERROR"), 2),
    **dict.fromkeys(("MIN", "MAX")),
}
"""Each with its number of arguments, where that is fixed."""
FUNCTIONS = SHEET_FUNCTIONS | dict.fromkeys(NEUTRAL, 2) | {"IF": 3, "AND": None, "OR": None}
FUNCTIONS |= dict.fromkeys(("NOT", "BASE", "ORD", "CARD", "EXISTS", "NAMED"), 1)


def call(name: str, *args: Node) -> Call:
    return Call(name, args)


def chained(operator: str, nodes: Sequence[Node]) -> Node:
    return reduce(lambda a, b: call(operator, a, b), nodes)


def all_of(*conditions: Node | None) -> Node | None:
    given = [each for each in conditions if each]
    return call("AND", *given) if len(given) > 1 else given[0] if given else None


def quoted(element: str) -> str:
    """An element as the notation spells it, whatever characters its label has."""
    return '"' + element.replace('"', '""') + '"'


def unquoted(text: str) -> str:
    if len(text) > 1 and text[0] + text[-1] in ('""', "“”"):
        return text[1:-1].replace('""', '"')
    return text


def set_of(index: Index) -> str | None:
    """The set that an index runs over; None for a quoted element."""
    return index if isinstance(index, str) else index.name if isinstance(index, Shift) else None


def walk(node: Node) -> Iterator[Node]:
    pending = [node]
    while pending:
        yield (node := pending.pop())
        if isinstance(node, Call):
            pending += reversed(node.args)


def refs(node: Node) -> Iterator[Ref]:
    return (part for part in walk(node) if isinstance(part, Ref))


def is_test(node: Node, tests: Container[str]) -> bool:
    """Whether it may give a truth value, as the symbols and sets in `tests` do."""
    if not isinstance(node, Call):
        return isinstance(node, Ref) and node.name in tests
    if node.name in ("IF", "IFERROR", "BASE"):
        return any(is_test(arg, tests) for arg in node.args[-2:])
    return node.name in (*COMPARISONS, *LOGICAL_FUNCTIONS, "in", "EXISTS")


def mentions(node: Node, index: str) -> bool:
    return any(
        index in map(set_of, ref.indices) if ref.indices else ref.name == index
        for ref in refs(node)
    )
