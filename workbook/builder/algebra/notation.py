"""Read the papers' notation, such as `X[J] = SUM(I, A[I,J]*P[I])`, into a tree."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TypeVar

_Item = TypeVar("_Item")


class NotationError(Exception):
    """A mistake in a model's module: its author's to mend, not a user's."""


@dataclass(frozen=True, eq=False)
class Number:
    text: str


@dataclass(frozen=True, eq=False)
class Text:
    """A quoted element of a set, or a text switch's value."""

    value: str


@dataclass(frozen=True, eq=False)
class Ref:
    """A symbol with its indices; without any, also the name of a set."""

    name: str
    indices: tuple[str | Text, ...] = ()


@dataclass(frozen=True, eq=False)
class Call:
    """A function or an operator. Negation is "NEG"."""

    name: str
    args: tuple[Node, ...]


Node = Number | Text | Ref | Call
COMPARISONS = ("=", "<>", "<", "<=", ">", ">=")
ONE = Number("1")

_TOKEN = re.compile(
    r"""\s*((?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|[^\W\d]\w*|"(?:[^"]|"")*"|<>|<=|>=|\S)"""
)


def call(name: str, *args: Node) -> Call:
    return Call(name, args)


def quoted(element: str) -> str:
    """An element as the notation spells it, whatever characters its label has."""
    return '"' + element.replace('"', '""') + '"'


def parse(text: str) -> Node:
    parser = _Parser(text)
    node = parser.comparison()
    parser.expect("")
    return node


def parse_equation(text: str) -> tuple[Node, Node]:
    parser = _Parser(text)
    left = parser.terms()
    parser.expect("=")
    right = parser.comparison()
    parser.expect("")
    return left, right


def parse_heading(text: str) -> tuple[str, tuple[str, ...]]:
    """`X[I,J]` as its name and sets."""
    return heading(parse(text), text)


def heading(node: Node, text: str) -> tuple[str, tuple[str, ...]]:
    if isinstance(node, Ref):
        sets = tuple(index for index in node.indices if isinstance(index, str))
        if len(set(sets)) == len(node.indices):
            return node.name, sets
    raise NotationError(f"Start with a name and its distinct sets, such as X[I,J]: {text}")


def walk(node: Node) -> Iterator[Node]:
    yield node
    if isinstance(node, Call):
        for arg in node.args:
            yield from walk(arg)


def mentions(node: Node, index: str) -> bool:
    return any(
        isinstance(part, Ref)
        and (index in part.indices or (part.name, part.indices) == (index, ()))
        for part in walk(node)
    )


class _Parser:
    """Ordinary algebra: `-x^2` is `-(x^2)`, and `a^b^c` is `a^(b^c)`."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.tokens = ["", *reversed(_TOKEN.findall(text))]

    def take(self, *wanted: str) -> str | None:
        return self.tokens.pop() if self.tokens[-1] in wanted else None

    def expect(self, token: str) -> None:
        if self.take(token) is None:
            raise self.mistake(repr(token) if token else "the end")

    def mistake(self, wanted: str) -> NotationError:
        rest = " ".join(reversed(self.tokens))[:30].strip() or "the end"
        return NotationError(f"Expected {wanted} at {rest!r} in: {self.text}")

    def comparison(self) -> Node:
        left, links = self.terms(), []
        while operator := self.take(*COMPARISONS, "in"):
            right = self.terms()
            links.append(call(operator, left, right))
            left = right
        if len(links) > 1:
            return call("AND", *links)
        return links[0] if links else left

    def terms(self) -> Node:
        node = call("NEG", self.factors()) if self.take("-") else self.factors()
        while operator := self.take("+", "-"):
            node = call(operator, node, self.factors())
        return node

    def factors(self) -> Node:
        node = self.power()
        while operator := self.take("*", "/"):
            node = call(operator, node, self.power())
        return node

    def power(self) -> Node:
        if self.take("-"):
            return call("NEG", self.power())
        node = self.atom()
        return call("^", node, self.power()) if self.take("^") else node

    def atom(self) -> Node:
        if self.take("("):
            node = self.comparison()
            self.expect(")")
            return node
        token = self.tokens[-1]
        if re.match(r"\.?\d", token):
            return Number(self.tokens.pop().upper())
        name = self.index()
        if isinstance(name, Text):
            return name
        if self.take("("):
            return Call(name, () if self.take(")") else self.listed(self.comparison, ")"))
        return Ref(name, self.listed(self.index, "]") if self.take("[") else ())

    def index(self) -> str | Text:
        token = self.tokens[-1]
        if len(token) > 1 and token[0] == '"':
            return Text(self.tokens.pop()[1:-1].replace('""', '"'))
        if not token.isidentifier():
            raise self.mistake("a name")
        return self.tokens.pop()

    def listed(self, item: Callable[[], _Item], closing: str) -> tuple[_Item, ...]:
        items = [item()]
        while self.take(","):
            items.append(item())
        self.expect(closing)
        return tuple(items)
