"""What Solver's models come to as equations and bounds. An optimisation problem is refused."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from pysolver.arrays import Flags, Indices
from pysolver.engine.calculator import Calculator
from pysolver.engine.cells import EMPTY
from pysolver.engine.linearise import Lineariser
from pysolver.errors import ModelError
from pysolver.model.equations import Reader, Term
from pysolver.model.keys import Keys
from pysolver.model.solver_model import SCRATCH_SHEET, Aim, SolverModel
from pysolver.numerics.bounds import Box
from pysolver.numerics.problem import TOLERANCE

USE_SOLVER = "cgesheet solves only equations: use Solver, or state the first-order conditions."


@dataclass
class Reading:
    terms: list[Term] = field(default_factory=list)
    squares: list[int] = field(default_factory=list)
    """The objectives that are taken as sums of squares, whose minimum must be 0."""
    ignored: list[int] = field(default_factory=list)
    """The objectives that play no part, since the equalities leave no choice."""


def read_as_equations(models: Sequence[SolverModel], reader: Reader, keys: Keys) -> Reading:
    reading = Reading()
    for model in models:
        terms = [term for sides in model.equalities for term in reader.equality_terms(*sides)]
        binding = {(a, b) for a, b, _ in terms if reader.moving[a] or reader.moving[b]}
        objective, is_open = model.objective, len(binding) < len(model.unknowns)
        if objective is not None and reader.moving[objective]:
            squares = reader.squared_terms(objective) if model.aim is Aim.MINIMISE else []
            if not is_open:
                reading.ignored.append(objective)
            elif squares and len(binding) + len(squares) >= len(model.unknowns):
                reading.squares.append(objective)
                terms += squares
            else:
                raise ModelError(
                    f"The Solver model on sheet {model.sheet} is an optimisation problem: it "
                    f"{model.aim.name.lower()}s {keys.describe(objective)}, and its equality "
                    f"constraints ({len(binding):,}) are fewer than its variables "
                    f"({len(model.unknowns):,}). {USE_SOLVER}"
                )
        reading.terms += terms
    return reading


class Limits:
    """The inequalities that a solution must satisfy."""

    def __init__(
        self, calculator: Calculator, keys: Keys, models: Sequence[SolverModel], unknowns: Indices
    ) -> None:
        self._calculator, self._keys, self._unknowns = calculator, keys, unknowns
        sides = [pair for model in models for pair in model.inequalities]
        self._stated = len(sides)
        sides += [(node, EMPTY) for model in models for node in model.non_negative.tolist()]
        self._greater, self._lesser = np.array(sides, np.intp).reshape(-1, 2).T
        self.margins = Lineariser(calculator, unknowns, self._greater, self._lesser)

    def broken(self) -> Flags:
        """At the present values."""
        numbers = self._calculator.refresh().numbers
        margins = numbers[self._greater] - numbers[self._lesser]
        return ~(margins > -TOLERANCE * self.margins.sizes())

    def box(self) -> Box:
        """The limits that set an unknown against a constant."""
        box, numbers = Box.open(len(self._unknowns)), self._calculator.refresh().numbers
        place = np.full(len(numbers), -1)
        place[self._unknowns] = np.arange(len(self._unknowns))
        for own, other, bounds, tighter in (
            (self._greater, self._lesser, box.lower, np.fmax),
            (self._lesser, self._greater, box.upper, np.fmin),
        ):
            simple = (place[own] >= 0) & ~self.margins.moving[other]
            tighter.at(bounds, place[own[simple]], numbers[other[simple]])
        return box

    def describe_broken(self) -> str | None:
        """Such as "X (Sheet!B2) is -2, but must be at least 0"; None if all hold."""
        broken = np.flatnonzero(self.broken())
        if not len(broken):
            return None
        index, numbers = int(broken[0]), self._calculator.store.numbers
        own, other, relation = int(self._greater[index]), int(self._lesser[index]), "at least"
        if not self._is_in_workbook(own) or self.margins.moving[other] > self.margins.moving[own]:
            own, other, relation = other, own, "at most"
        text = f"{self._keys.describe(own)} is {numbers[own]:.6g}, but must be {relation} "
        text += f"{numbers[other]:.6g}"
        if self._is_in_workbook(other):
            text += f", the value of {self._keys.describe(other)}"
        if index >= self._stated:
            text += " by Solver's option Make Unconstrained Variables Non-Negative"
        return text + (f" ({len(broken) - 1:,} more bounds fail)" if len(broken) > 1 else "")

    def _is_in_workbook(self, node: int) -> bool:
        return node != EMPTY and self._calculator.cells.cell(node).sheet != SCRATCH_SHEET
