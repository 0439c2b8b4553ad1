"""What the formulas do with a cell. Where the labels leave a doubt, this often settles it."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from functools import cached_property

import numpy as np

from pysolver.common.arrays import Flags, Indices
from pysolver.engine.calculator import Calculator
from pysolver.engine.runtime.fallback import FOREIGN
from pysolver.engine.runtime.operations import arithmetic, reductions, selection
from pysolver.engine.runtime.operations.base import OPERATIONS

_PASSING = {
    each.code
    for each in (selection.COPY, arithmetic.AS_NUMBER, arithmetic.ADD, reductions.ADD_MANY)
}
_TOTALS = {
    each.code
    for each in (arithmetic.ADD, reductions.SUM, reductions.ADD_MANY, reductions.DOT, FOREIGN)
}
_MOST_USES = 200

_Way = tuple[tuple[int, int], ...]
"""The operations between a cell and a formula's result, each with the argument's place."""


class Usage:
    def __init__(
        self, calculator: Calculator, equations: Indices, others: Indices, unknowns: Indices
    ) -> None:
        self._calculator, self._equations, self._unknowns = calculator, equations, unknowns
        self._wanted = np.append(equations, others)
        self.graph, self._cells = calculator.graph, calculator.cells

    @cached_property
    def reaches_equations(self) -> Flags:
        return self._calculator.program.behind(self._equations)

    @cached_property
    def is_read(self) -> Flags:
        """By the equations, or by the other formulas of the model, such as its indicators."""
        return self._calculator.program.behind(self._wanted)

    @cached_property
    def is_result(self) -> Flags:
        """The unknowns, and all that depends on them."""
        return self.graph.readers.reach(self._unknowns)

    def is_read_directly(self, node: int, besides: Collection[int]) -> bool:
        """By the model, through a formula that is not one of `besides`."""
        owners = [cell for _, cell in self._uses(node) if cell not in besides]
        return bool(owners) or (node in self._wanted)

    def are_alike(self, one: int, other: int, besides: Collection[int] = ()) -> bool:
        """Whether the model does the same with both, as it does with the elements of a set."""
        first, second = (
            {way for way, cell in self._uses(node) if cell not in besides} for node in (one, other)
        )
        return not first.isdisjoint(second)

    def share_a_range(self, one: int, other: int) -> bool:
        """Whether both are terms of one SUM, or the like."""
        return not self._ranges(one).isdisjoint(self._ranges(other))

    def is_searched(self, node: int) -> bool:
        """Whether it lies in the table of a look-up."""
        return bool((self.graph.codes[self.graph.readers.of(node)] == selection.TABLE.code).any())

    def cells_read_by(self, formula: int) -> set[int]:
        """By this cell's own formula."""
        links, found, inner = self.graph.arguments, set[int](), np.array([formula])
        while len(inner):
            read = np.unique(links.of_all(inner))
            found.update(read[read < self._cells.count].tolist())
            inner = read[read >= self._cells.count]
        return found

    def adds_up(self, formula: int) -> bool:
        """Whether the formula is a sum or an average."""
        if self.graph.codes[formula] in (arithmetic.DIVIDE.code, selection.COPY.code):
            formula = int(self.graph.arguments.of(formula)[0])
        return self.graph.codes[formula] in _TOTALS

    def linked_to(self, node: int) -> int | None:
        """The cell that a formula such as `=B2` repeats."""
        is_link = self.graph.codes[node] == selection.COPY.code
        return int(self.graph.arguments.of(node)[0]) if is_link else None

    def _ranges(self, node: int) -> set[tuple[int, int]]:
        return {
            (reader, place)
            for reader, place in self._readers(node)
            if issubclass(OPERATIONS[self.graph.codes[reader]].step, reductions.Reduction)
            and self.graph.codes[reader] not in _PASSING
        }

    def _readers(self, node: int) -> Iterator[tuple[int, int]]:
        """Each with the node's place among its arguments, where that matters."""
        readers = self.graph.readers.of(node)
        for reader in np.unique(readers[self.is_read[readers]])[:_MOST_USES].tolist():
            operation = OPERATIONS[self.graph.codes[reader]]
            place = int((self.graph.arguments.of(reader) == node).argmax())
            if issubclass(operation.step, reductions.Paired):
                place %= 2
            elif issubclass(operation.step, reductions.Reduction) or operation is selection.TABLE:
                place = 0
            yield reader, place

    def _uses(self, node: int) -> list[tuple[_Way, int]]:
        """How the model's formulas read the cell, each with the formula's own cell."""
        uses: list[tuple[_Way, int]] = []
        waiting: list[tuple[int, _Way]] = [(node, ())]
        while waiting and len(uses) < _MOST_USES:
            node, way = waiting.pop()
            for reader, place in self._readers(node):
                code = int(self.graph.codes[reader])
                longer = way if code in _PASSING else (*way, (code, place))
                if self._cells.is_cell(reader):
                    uses.append((longer, reader))
                else:
                    waiting.append((reader, longer))
        return uses
