"""Choose how to write a sum over sets: on ranges where the cells lie side by side.

Cells of one symbol run across by its last index and down by the one before. The plan uses four
forms, none of which needs array entry:

- `RANGES(body, index...)`: SUM or SUMPRODUCT with each index standing for a range;
- `DOT(a, b, index)`: SUMPRODUCT of two lines that run the same way;
- `MMULT(row, column, index)`: a row of cells times a column of cells;
- `EACH(body, index)`: one term for each element, or for each stretch of them that is a `Line`.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import permutations
from math import prod

from workbook.builder.algebra.declarations import Elements
from workbook.builder.algebra.notation import (
    COMPARISONS,
    NEUTRAL,
    ONE,
    ZERO,
    Call,
    Node,
    NotationError,
    Number,
    Ref,
    Shift,
    call,
    chained,
    is_test,
    mentions,
    refs,
    walk,
)
from workbook.builder.layout.placement import Places

_ELEMENTWISE = {"+", "-", "*", "/", "^", "NEG", "EXP", "LN", "ABS", "SQRT", "BASE", *COMPARISONS}
_FEW = 8
_ACROSS, _DOWN, _SCATTERED = "across", "down", "scattered"


def index_of(node: Call, sets: Mapping[str, Elements]) -> str:
    """The set that a SUM, PROD, SMIN, SMAX, ORD or CARD names first."""
    first = node.args[0] if node.args else None
    count = 1 if node.name in ("ORD", "CARD") else 2
    if not isinstance(first, Ref) or first.name not in sets or len(node.args) != count:
        form = "(SET)" if count == 1 else "(SET, formula)"
        raise NotationError(f"Write {node.name}{form}, with a declared set", node.at)
    return first.name


@dataclass(frozen=True)
class Line:
    """A sum over one index in which some elements may not count."""

    gate: Node | None
    term: Node
    sparse: list[Ref]
    """The symbols in the term that lack some elements."""
    runs: list[list[str]]
    """The elements whose cells lie side by side."""


class SumPlanner:
    def __init__(self, places: Places) -> None:
        self.places, self.sets = places, places.sets
        self._lines: dict[tuple[Node, str], Line] = {}
        self._products: dict[tuple[Node, str], bool] = {}

    def plan(self, body: Node, indices: Sequence[str] = ()) -> Node:
        while isinstance(body, Call) and body.name == "SUM":
            indices, body = [*indices, index_of(body, self.sets)], body.args[1]
        if len(set(indices)) < len(indices):
            raise NotationError("Nested sums run over the same index; use an alias")
        if not indices or _is(body, ZERO):
            return body
        *smaller, largest = sorted(indices, key=lambda index: len(self.sets[index]))
        for down, across in permutations(indices, 2):
            if largest in (down, across) and self._is_table(body, down, across):
                rest = [index for index in indices if index not in (down, across)]
                return term_by_term(call("RANGES", body, Ref(down), Ref(across)), rest)
        if self._is_line(body, largest) and self._takes_gaps(body, largest):
            return term_by_term(self._whole_line(body, largest), smaller)
        split = self._split(body, indices)
        if split is not None:
            return split
        gate, term = _gated("SUM", body)
        if smaller and (gate or self._sparse(body)):
            lines = (each for each in [largest, *smaller[::-1]] if self._is_line(term, each))
            inner = next(lines, largest)
            return term_by_term(
                self.plan(body, [inner]), [each for each in indices[::-1] if each != inner]
            )
        if smaller:
            return term_by_term(self.plan(body, [*smaller[1:], largest]), smaller[:1])
        return self._row_times_column(body, largest) or term_by_term(body, [largest])

    def line(self, name: str, body: Node, index: str) -> Line:
        if (body, index) not in self._lines:
            gate, term = _gated(name, body)
            singly = [[element] for element in self.sets[index]]
            runs = self.runs(term, index) if self._is_line(term, index) else singly
            self._lines[body, index] = Line(gate, term, self._sparse(term, index), runs)
        return self._lines[body, index]

    def is_product(self, body: Node, index: str) -> bool:
        """Whether the index stands only in plain factors."""
        if (body, index) not in self._products:
            above, below = _factors(body)
            calls = (each for each in above + below if isinstance(each, Call))
            self._products[body, index] = not any(mentions(each, index) for each in calls)
        return self._products[body, index]

    def runs(self, body: Node, index: str) -> list[list[str]]:
        """The stretches of elements that are unbroken in every symbol read."""
        places = [
            self.places.block(ref).places[ref.indices.index(index)]
            for ref in refs(body)
            if index in ref.indices
        ]
        runs: list[list[str]] = []
        for element in self.sets[index]:
            if runs and all(p.get(element, -1) == p.get(runs[-1][-1], -3) + 1 for p in places):
                runs[-1].append(element)
            else:
                runs.append([element])
        return runs

    def _is_line(self, body: Node, index: str) -> bool:
        return self._directions(body, index) in ({_ACROSS}, {_DOWN})

    def _sparse(self, body: Node, index: str | None = None) -> list[Ref]:
        indexed = [ref for ref in refs(body) if ref.indices and index in (None, *ref.indices)]
        return [ref for ref in indexed if self.places.block(ref).exists is not None]

    def _takes_gaps(self, body: Node, index: str) -> bool:
        """Whether a range may run over the empty cells of elements that do not exist."""
        risky = (
            part.args[1] if part.name == "/" else part
            for part in walk(body)
            if isinstance(part, Call) and part.name in ("/", "^", "LN", "SQRT")
        )
        return not self._sparse(body, index) or not any(mentions(each, index) for each in risky)

    def _whole_line(self, body: Node, index: str) -> Node:
        """A long DOT is quicker to solve. A short sum keeps `*`, which does not pass over text."""
        if isinstance(body, Call) and body.name == "*" and len(self.sets[index]) > _FEW:
            tests = any(is_test(part, self.places.tests) for part in walk(body))
            if not tests and all(mentions(side, index) for side in body.args):
                return call("DOT", *body.args, Ref(index))
        return call("RANGES", body, Ref(index))

    def _directions(self, node: Node, index: str) -> set[str]:
        if not mentions(node, index):
            return set()
        if isinstance(node, Call) and node.name in _ELEMENTWISE:
            return set().union(*(self._directions(arg, index) for arg in node.args))
        if not isinstance(node, Ref) or node.indices.count(index) != 1:
            return {_SCATTERED}
        block = self.places.block(node)
        if block.is_listed or self.places.is_relation(node) or _lags(node, index):
            return {_SCATTERED}
        later = block.axes[node.indices.index(index) + 1 :]
        if not later:
            return {_ACROSS}
        return {_DOWN if prod(map(len, later[:-1])) == 1 else _SCATTERED}

    def _is_table(self, body: Node, down: str, across: str) -> bool:
        directions = self._directions(body, down), self._directions(body, across)
        takes_gaps = self._takes_gaps(body, down) and self._takes_gaps(body, across)
        return directions == ({_DOWN}, {_ACROSS}) and takes_gaps

    def _split(self, body: Node, indices: Sequence[str]) -> Node | None:
        """Take the sum inside what it is linear in, or join it to a sum among its factors."""
        if not isinstance(body, Call):
            return None

        def varies(node: Node) -> bool:
            return any(mentions(node, index) for index in indices)

        if body.name in ("+", "-", "NEG", "BASE") and all(map(varies, body.args)):
            return Call(body.name, tuple(self.plan(arg, indices) for arg in body.args))
        if body.name == "IF" and not varies(body.args[0]):
            return call("IF", body.args[0], *(self.plan(arg, indices) for arg in body.args[1:]))
        above, below = _factors(body)
        for factor in above:
            if isinstance(factor, Call) and factor.name == "SUM" and varies(factor):
                inner = index_of(factor, self.sets)
                others = [each for each in above if each is not factor]
                if len(others) + 1 == len(above) and not any(
                    mentions(each, inner) for each in others + below
                ):
                    return self.plan(_product([*others, factor.args[1]], below), [*indices, inner])
        return None

    def _row_times_column(self, body: Node, index: str) -> Node | None:
        above, below = _factors(body)
        directions = {each: self._directions(each, index) for each in above + below}
        known = [each for each in directions.values() if each]
        if {*map(frozenset, known)} != {frozenset({_ACROSS}), frozenset({_DOWN})}:
            return None
        if not self._takes_gaps(body, index):
            return None
        row, column = (
            _product(
                *([f for f in part if (_DOWN in directions[f]) == down] for part in (above, below))
            )
            for down in (False, True)
        )
        # MMULT takes an empty cell, or a truth value, only as the result of arithmetic.
        sides = (
            call("*", ONE, side)
            if self._sparse(side, index) or is_test(side, self.places.tests)
            else side
            for side in (row, column)
        )
        return call("MMULT", *sides, Ref(index))


def _is(node: Node, number: Number) -> bool:
    return isinstance(node, Number) and node.text == number.text


def _lags(ref: Ref, index: str) -> bool:
    return any(isinstance(each, Shift) and each.name == index for each in ref.indices)


def _gated(name: str, body: Node) -> tuple[Node | None, Node]:
    """The condition under which a term counts, and the term."""
    is_choice = isinstance(body, Call) and body.name == "IF" and len(body.args) == 3
    if isinstance(body, Call) and is_choice and _is(body.args[2], NEUTRAL[name]):
        return body.args[0], body.args[1]
    return None, body


def term_by_term(body: Node, indices: Sequence[str]) -> Node:
    for index in indices:
        body = call("EACH", body, Ref(index))
    return body


def _factors(node: Node) -> tuple[list[Node], list[Node]]:
    """Those above the line and those below it."""
    if not isinstance(node, Call) or node.name not in ("*", "/"):
        return [node], []
    (above, below), (times, over) = map(_factors, node.args)
    return (above + times, below + over) if node.name == "*" else (above + over, below + times)


def _product(above: list[Node], below: list[Node]) -> Node:
    return chained("/", [chained("*", above or [ONE]), *below])
