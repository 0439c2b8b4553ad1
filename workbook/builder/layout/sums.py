"""Choose how to write a sum over sets: on ranges where the cells lie side by side.

Cells of one symbol run across by its last index and down by the one before. The plan uses four
forms, none of which needs array entry:

- `RANGES(body, index...)`: SUM or SUMPRODUCT with each index standing for a range;
- `DOT(a, b, index)`: SUMPRODUCT of two lines that run the same way;
- `MMULT(row, column, index)`: a row of cells times a column of cells;
- `EACH(body, index)`: one term for each element.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from itertools import permutations
from math import prod

from workbook.builder.algebra.declarations import Elements
from workbook.builder.algebra.notation import (
    COMPARISONS,
    ONE,
    Call,
    Node,
    NotationError,
    Ref,
    call,
    mentions,
    walk,
)

_ELEMENTWISE = {"+", "-", "*", "/", "^", "NEG", "EXP", "LN", "ABS", "SQRT", "BASE", *COMPARISONS}
_FEW = 8
_ACROSS, _DOWN, _SCATTERED = "across", "down", "scattered"


def index_of(node: Call, sets: Mapping[str, Elements]) -> str:
    """The set that a SUM, PROD, SMIN, SMAX, ORD or CARD names first."""
    first = node.args[0] if node.args else None
    count = 1 if node.name in ("ORD", "CARD") else 2
    if not isinstance(first, Ref) or first.name not in sets or len(node.args) != count:
        form = "(SET)" if count == 1 else "(SET, formula)"
        raise NotationError(f"Write {node.name}{form}, with a declared set")
    return first.name


class SumPlanner:
    def __init__(
        self, sets: Mapping[str, Elements], domain: Callable[[Ref], Sequence[Elements]]
    ) -> None:
        self.sets = sets
        self.domain = domain

    def plan(self, body: Node, indices: Sequence[str] = ()) -> Node:
        while isinstance(body, Call) and body.name == "SUM":
            indices, body = [*indices, index_of(body, self.sets)], body.args[1]
        if len(set(indices)) < len(indices):
            raise NotationError("Nested sums run over the same index; use an alias")
        if not indices:
            return body
        *smaller, largest = sorted(indices, key=lambda index: len(self.sets[index]))
        for down, across in permutations(indices, 2):
            if largest in (down, across) and self._is_table(body, down, across):
                rest = [index for index in indices if index not in (down, across)]
                return _each(call("RANGES", body, Ref(down), Ref(across)), rest)
        if self.is_line(body, largest):
            return _each(self._line(body, largest), smaller)
        split = self._split(body, indices)
        if split is not None:
            return split
        if smaller:
            return _each(self.plan(body, [*smaller[1:], largest]), smaller[:1])
        return self._row_times_column(body, largest) or _each(body, [largest])

    def is_line(self, body: Node, index: str) -> bool:
        return self._directions(body, index) in ({_ACROSS}, {_DOWN})

    def runs(self, body: Node, index: str) -> list[tuple[str, str]]:
        """The first and last element of each stretch that is unbroken in every symbol read."""
        places = [
            {element: i for i, element in enumerate(self.domain(ref)[ref.indices.index(index)])}
            for ref in walk(body)
            if isinstance(ref, Ref) and index in ref.indices
        ]
        runs: list[tuple[str, str]] = []
        for element in self.sets[index]:
            if runs and all(p.get(element, -1) == p.get(runs[-1][1], -3) + 1 for p in places):
                runs[-1] = runs[-1][0], element
            else:
                runs.append((element, element))
        return runs

    def _line(self, body: Node, index: str) -> Node:
        """A long DOT is quicker to solve. A short sum keeps `*`, which does not pass over text."""
        if isinstance(body, Call) and body.name == "*" and len(self.sets[index]) > _FEW:
            tests = any(isinstance(part, Call) and part.name in COMPARISONS for part in walk(body))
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
        later = self.domain(node)[node.indices.index(index) + 1 :]
        if not later:
            return {_ACROSS}
        return {_DOWN if prod(map(len, later[:-1])) == 1 else _SCATTERED}

    def _is_table(self, body: Node, down: str, across: str) -> bool:
        return self._directions(body, down) == {_DOWN} and self._directions(body, across) == {
            _ACROSS
        }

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
        row, column = (
            _product(
                *([f for f in part if (_DOWN in directions[f]) == down] for part in (above, below))
            )
            for down in (False, True)
        )
        return call("MMULT", row, column, Ref(index))


def _each(body: Node, indices: Sequence[str]) -> Node:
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
    top = reduce(lambda a, b: call("*", a, b), above or [ONE])
    return reduce(lambda a, b: call("/", a, b), below, top)
