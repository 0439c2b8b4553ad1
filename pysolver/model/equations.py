"""Find the equations in the residual cells: each term of a sum of squares, and each MIN."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pysolver.arrays import Flags, Floats, Indices
from pysolver.engine.calculator import Calculator
from pysolver.engine.cells import EMPTY
from pysolver.engine.operations import arithmetic, reductions, selection
from pysolver.engine.operations.base import OPERATIONS
from pysolver.engine.store import BLANK, FIRST_TEXT, NUMBER, Tags

_ADDITIONS = {arithmetic.ADD.code, reductions.SUM.code, reductions.ADD_MANY.code}
_WRAPPERS = {selection.COPY.code, arithmetic.AS_NUMBER.code}

_Term = tuple[int, int, int]
"""The left side, the right side, and the cell in which they meet."""


@dataclass(frozen=True)
class Equations:
    """Each says `left = right`; all are nodes."""

    left: Indices
    right: Indices
    cells: Indices
    """The cell by which each is known."""
    complementary: Indices
    """Which equations are `MIN(first, second) = 0`."""
    first: Indices
    second: Indices
    switches: Indices
    """The inputs whose values decided how the residuals were read."""
    switch_numbers: Floats
    switch_tags: Tags

    def __len__(self) -> int:
        return len(self.left)

    def still_apply(self, calculator: Calculator) -> bool:
        store = calculator.refresh()
        return np.array_equal(store.tags[self.switches], self.switch_tags) and np.array_equal(
            store.numbers[self.switches], self.switch_numbers, equal_nan=True
        )


def find_equations(calculator: Calculator, residuals: Indices, moving: Flags) -> Equations:
    """`moving` flags the nodes that depend on an unknown."""
    reader = _Reader(calculator, moving)
    terms: dict[tuple[int, int], int] = {}
    for node in residuals.tolist():
        for left, right, cell in reader.terms(node):
            terms.setdefault((left, right), cell)
    pairs = {
        index: pair for index, sides in enumerate(terms) if (pair := reader.minimum_pair(*sides))
    }
    left, right = np.array(list(terms), np.intp).reshape(-1, 2).T
    first, second = np.array(list(pairs.values()), np.intp).reshape(-1, 2).T
    switches = np.array(sorted(reader.switches), np.intp)
    store = calculator.store
    return Equations(
        left,
        right,
        np.array(list(terms.values()), np.intp),
        np.array(list(pairs), np.intp),
        first,
        second,
        switches,
        store.numbers[switches],
        store.tags[switches],
    )


class _Reader:
    def __init__(self, calculator: Calculator, moving: Flags) -> None:
        self._store, self._graph = calculator.refresh(), calculator.graph
        self._cells, self._overrides = calculator.cells, calculator.overrides
        self._codes, self._moving = self._graph.codes.data, moving.data
        self.switches: set[int] = set()

    def _arguments(self, node: int) -> list[int]:
        return self._graph.arguments.of(node).tolist()

    def _fixed_number(self, node: int) -> float | None:
        if self._moving[node]:
            return None
        self.switches.add(node)
        return float(self._store.numbers[node])

    def _follow(self, node: int, cell: int = EMPTY) -> tuple[int, int]:
        """Through references and choices that inputs settle; also gives the last cell passed."""
        while True:
            cell = node if self._cells.is_cell(node) else cell
            operation = OPERATIONS.get(self._codes[node])
            if operation is None or node in self._overrides.values:
                return node, cell
            if operation.code in _WRAPPERS:
                node = self._arguments(node)[0]
                continue
            if not issubclass(operation.step, selection.Selection):
                return node, cell
            arguments = self._graph.arguments.of(node)
            if self._fixed_number(int(arguments[0])) is None:
                return node, cell
            step = operation.step(operation.rule, self._graph, np.array([node]), arguments)
            chosen, errors = step.choose(self._store)
            if errors is not None and errors.any():
                return node, cell
            node = int(chosen[0])

    def terms(self, residual: int) -> list[_Term]:
        if self._is_caption(residual):
            return []
        return self._squared_terms(residual) or [(residual, EMPTY, residual)]

    def _is_caption(self, node: int) -> bool:
        """A blank, or text that was typed in as such: a sum passes over it."""
        tag = self._store.tags[node]
        if tag != BLANK and tag < FIRST_TEXT:
            return False
        return (
            tag == BLANK or not self._cells.is_cell(self._follow(node)[0]) or not self._codes[node]
        )

    def _squared_terms(self, residual: int) -> list[_Term]:
        """Empty unless the residual is a sum of squares."""
        terms: list[_Term] = []
        waiting, seen = [(residual, residual)], set()
        while waiting:
            node, cell = self._follow(*waiting.pop())
            if node in seen:
                continue
            seen.add(node)
            code = self._codes[node]
            if code == arithmetic.SUBTRACT.code:
                return []
            arguments = self._arguments(node)
            if code in _ADDITIONS or code == arithmetic.SQRT.code:
                waiting += [(a, cell) for a in reversed(arguments) if not self._is_caption(a)]
            elif (squares := self._squares(code, arguments)) is not None:
                terms += [(a, b, self._known_by(a, b, cell)) for a, b in squares]
            elif (weighted := self._weighted(code, arguments)) is not None:
                waiting.append((weighted, cell))
            elif self._fixed_number(node) != 0:
                return []
        return terms

    def _squares(self, code: int, arguments: list[int]) -> list[tuple[int, int]] | None:
        if code == reductions.SUMXMY2.code:
            tags = self._store.tags
            pairs = zip(arguments[::2], arguments[1::2], strict=True)
            # Excel passes over a pair with a blank. Text against a number is kept, to be refused.
            return [
                (a, b)
                for a, b in pairs
                if BLANK not in (tags[a], tags[b]) and min(tags[a], tags[b]) < FIRST_TEXT
            ]
        if code == reductions.SUMSQ.code:
            return [(a, EMPTY) for a in arguments if not self._is_caption(a)]
        if code == arithmetic.POWER.code and self._fixed_number(arguments[1]) == 2:
            return [(arguments[0], EMPTY)]
        products = (arithmetic.MULTIPLY.code, reductions.DOT.code)
        if code in products and arguments[::2] == arguments[1::2]:
            return [(a, EMPTY) for a in arguments[::2] if not self._is_caption(a)]
        return None

    def _weighted(self, code: int, arguments: list[int]) -> int | None:
        """The other factor of a product with a positive input."""
        orders = {arithmetic.MULTIPLY.code: (1, -1), arithmetic.DIVIDE.code: (1,)}
        for order in orders.get(code, ()):
            part, weight = arguments[::order]
            if not self._moving[weight] and self._is_square(part):
                return part if (self._fixed_number(weight) or 0) > 0 else None
        return None

    def _is_square(self, node: int) -> bool:
        """Looks no deeper than needed to keep ordinary coefficients from counting as switches."""
        code = self._codes[self._follow(node)[0]]
        return code in _ADDITIONS or code in self._square_codes

    @cached_property
    def _square_codes(self) -> set[int]:
        return {op.code for op in (arithmetic.POWER, reductions.SUMSQ, reductions.SUMXMY2)}

    def _known_by(self, left: int, right: int, cell: int) -> int:
        return next((node for node in (left, right) if self._cells.is_cell(node)), cell)

    def minimum_pair(self, left: int, right: int) -> tuple[int, int] | None:
        """The two arguments, if the equation comes to `MIN(a, b) = 0`."""
        for side, other in ((left, right), (right, left)):
            node = self._follow(side)[0]
            if self._codes[node] == reductions.MIN.code and self._is_zero(other):
                tags = self._store.tags
                arguments = [
                    a for a in self._arguments(node) if tags[a] == NUMBER or self._moving[a]
                ]
                return (arguments[0], arguments[1]) if len(arguments) == 2 else None
            if self._codes[node] == arithmetic.SUBTRACT.code and other == EMPTY:
                minuend, subtrahend = self._arguments(node)
                if subtrahend != EMPTY:
                    return self.minimum_pair(minuend, subtrahend)
                return (
                    self.minimum_pair(minuend, EMPTY) if not self._cells.is_cell(minuend) else None
                )
        return None

    def _is_zero(self, node: int) -> bool:
        return self._fixed_number(self._follow(node)[0]) == 0
