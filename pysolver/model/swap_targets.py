"""A swap holds an unknown by leaving its cell alone. A formula needs an equation and a target."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np

from pysolver.common.arrays import Floats, Indices
from pysolver.engine.calculator import Calculator
from pysolver.engine.runtime.cell_index import SPARES
from pysolver.errors import BadInput


class Targets:
    """Each is a spare node, which goes by its formula's key. It is NaN until it gets a level."""

    def __init__(self, calculator: Calculator) -> None:
        self._calculator = calculator
        self._formulas = calculator.cells.stood_for

    @property
    def formulas(self) -> Indices:
        return np.array(list(self._formulas.values()), np.intp)

    @property
    def nodes(self) -> Indices:
        return np.array(list(self._formulas), np.intp)

    def reserve(self, formulas: Indices) -> None:
        new = formulas[~np.isin(formulas, self.formulas)].tolist()
        free = SPARES[len(self._formulas) :]
        if len(new) > len(free):
            raise BadInput(f"Swaps can hold at most {len(SPARES):,} formula cells. Hold unknowns.")
        self._formulas |= zip(free, new, strict=False)

    def constants(self, numbers: Floats | float) -> Indices:
        """Spare nodes that hold these numbers and stand for no cell. They come from the end."""
        numbers = np.atleast_1d(numbers)
        unused = np.array(SPARES[len(self._formulas) :], np.intp)
        nodes = unused[np.isnan(self._calculator.store.numbers[unused])][::-1][: len(numbers)]
        if len(nodes) < len(numbers):
            raise BadInput(f"There can be at most {len(SPARES):,} conditions and targets.")
        self._calculator.set_numbers(nodes, numbers)
        return nodes

    def standing_for(self, nodes: Indices) -> Indices:
        """The same nodes, with its target in the place of each formula that has one."""
        targets = {formula: target for target, formula in self._formulas.items()}
        return np.array([targets.get(node, node) for node in nodes.tolist()], np.intp)

    def pairs(self, held: Collection[int]) -> tuple[tuple[int, int], ...]:
        """Formula and target, for the targets among the held nodes."""
        return tuple((self._formulas[node], node) for node in held if node in self._formulas)

    def present_levels(self) -> Floats:
        return self._calculator.refresh().numbers[self.formulas] if self._formulas else np.zeros(0)

    def fill(self, levels: Floats, among: Indices | None = None) -> None:
        """Give each target that has no level yet its own of these."""
        nodes = self.nodes
        empty = np.isnan(self._calculator.store.numbers[nodes])
        empty &= among is None or np.isin(nodes, among)
        if empty.any():
            self._calculator.set_numbers(nodes[empty], levels[empty])
