"""The equations of a workbook as a function of its unknowns."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from pysolver.arrays import Floats, Indices
from pysolver.engine.calculator import Calculator
from pysolver.engine.cells import EMPTY
from pysolver.engine.linearise import Lineariser
from pysolver.engine.store import FIRST_TEXT
from pysolver.errors import ModelError
from pysolver.model import faults
from pysolver.model.equations import find_equations
from pysolver.model.keys import Keys


class System:
    def __init__(
        self, calculator: Calculator, keys: Keys, unknowns: Indices, residuals: Indices
    ) -> None:
        self.calculator, self.keys, self.unknowns = calculator, keys, unknowns
        graph = calculator.graph
        for node in residuals[graph.levels[residuals] < 0].tolist():
            raise ModelError(faults.explain_loop(calculator, keys, node))
        moving = graph.readers.reach(unknowns)
        self.equations = find_equations(calculator, residuals, moving)
        self.problem = Lineariser(
            calculator, unknowns, self.equations.left, self.equations.right, moving
        )
        """Each equation's left side less its right side."""
        self._refuse_moving_references()

    def _refuse_moving_references(self) -> None:
        for assumption in self.calculator.program.assumptions:
            wanted = self.problem.moving[assumption.nodes] & self.problem.needed[assumption.cells]
            for node in assumption.cells[wanted].tolist():
                raise ModelError(
                    f"The range that {self.keys.describe(node)} reads depends on an unknown, "
                    "as an argument of OFFSET does. Use INDEX on a fixed range."
                )

    @cached_property
    def split(self) -> Lineariser:
        """With the first argument of each MIN in its equation's place, and the second at the end."""
        equations = self.equations
        left = np.append(equations.left, equations.second)
        right = np.append(equations.right, np.full(len(equations.second), EMPTY))
        left[equations.complementary], right[equations.complementary] = equations.first, EMPTY
        return Lineariser(self.calculator, self.unknowns, left, right)

    def fits(self, unknowns: Indices) -> bool:
        """Whether this is still the workbook's system, after changes to its inputs."""
        return (
            np.array_equal(unknowns, self.unknowns)
            and self.problem.fits()
            and self.equations.still_apply(self.calculator)
        )

    def errors(self) -> tuple[Floats, Floats]:
        """At the present values, each equation's difference and its relative error."""
        values = self.problem.values(self.problem.begin())
        return values, np.abs(values) / self.problem.sizes()

    def fault(self) -> str | None:
        """Why the equations give no numbers at the present values; None if they do."""
        self.problem.values(self.problem.begin())
        store, equations = self.calculator.store, self.equations
        for side in (equations.left, equations.right):
            failing = np.isnan(store.numbers[side]) | (store.tags[side] >= FIRST_TEXT)
            for index in np.flatnonzero(failing).tolist():
                node, cell = int(side[index]), int(equations.cells[index])
                return faults.explain(self.calculator, self.keys, node, cell)
        return None

    def describe(self, equation: int) -> str:
        return self.keys.describe(int(self.equations.cells[equation]))
