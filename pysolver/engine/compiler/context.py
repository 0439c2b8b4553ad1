"""What the lowering of every formula shares: the workbook, the builder and the assumptions."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from pysolver.book.snapshot import DefinedName, Snapshot
from pysolver.common.arrays import Floats, Indices
from pysolver.engine.compiler.graph_builder import GraphBuilder, Mark
from pysolver.engine.compiler.operands import Operand
from pysolver.engine.runtime.cell_index import CellIndex
from pysolver.engine.runtime.fallback import SIZE_BASE
from pysolver.engine.runtime.store import Store
from pysolver.formula.parser import parse
from pysolver.formula.syntax import Expression

Rules = Mapping[type, Callable[..., Operand]]
"""For each kind of expression, a function of the `Lowering` and the expression."""

_ONE_VALUE = SIZE_BASE + 1.0


class Assumption(NamedTuple):
    """Values that the graph's structure was built on, such as the arguments of OFFSET."""

    place: tuple[object, ...]
    cells: Indices
    nodes: Indices
    values: Floats


class Context:
    def __init__(self, snapshot: Snapshot, cells: CellIndex, store: Store, rules: Rules) -> None:
        self.snapshot, self.cells, self.rules = snapshot, cells, rules
        self.known: dict[tuple[object, ...], dict[int, float]] = {}
        """By place and cell, what the assumptions turned out to be."""
        self.asks_for_formulas = False
        """The graph depends on which cells hold a formula, as with ISFORMULA."""
        self._texts = store.texts
        self._trees: dict[str, Expression] = {}
        self._names = {(name.name.casefold(), name.sheet): name for name in snapshot.names}
        self.begin(store)

    def begin(self, store: Store, taken: int = 0) -> None:
        """Start a new graph, whose values will be in this store."""
        self.builder = GraphBuilder(self.cells.count, store, taken)
        self.assumptions: list[Assumption] = []
        self.sizes: list[Assumption] = []

    def mark(self) -> tuple[Mark, int, int]:
        return self.builder.mark(), len(self.assumptions), len(self.sizes)

    def roll_back(self, mark: Mark, assumptions: int, sizes: int) -> None:
        self.builder.roll_back(mark)
        del self.assumptions[assumptions:], self.sizes[sizes:]

    def assume(self, place: tuple[object, ...], cells: Indices, nodes: Indices) -> Floats:
        self.assumptions.append(Assumption(place, cells, nodes, self._last(place, cells, np.nan)))
        return self.assumptions[-1].values

    def assume_size(self, place: tuple[object, ...], cells: Indices, nodes: Indices) -> Floats:
        self.sizes.append(Assumption(place, cells, nodes, self._last(place, cells, _ONE_VALUE)))
        return self.sizes[-1].values

    def _last(self, place: tuple[object, ...], cells: Indices, default: float) -> Floats:
        known = self.known.get(place, {})
        return np.array([known.get(cell, default) for cell in cells.tolist()])

    def text(self, code: int) -> str:
        return self._texts[code]

    def parse(self, text: str) -> Expression:
        if text not in self._trees:
            self._trees[text] = parse(text)
        return self._trees[text]

    def name(self, name: str, sheet: str | None) -> DefinedName | None:
        folded = name.casefold()
        return self._names.get((folded, sheet)) or self._names.get((folded, None))
