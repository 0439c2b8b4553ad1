"""Prefer a solution on the start's side of every pole, and outside the errors that IFERROR hides.

Newton's method can leap from a price of 10 across the pole of `10/p`, to a root below 0.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from pysolver.errors import ModelError
from pysolver.model import error_trace
from pysolver.model.system import System
from pysolver.solving.verdict import Verdict


class StartingSide:
    def __init__(self, system: System) -> None:
        """The calculator's values must be those at the start."""
        self._system, self._branches = system, system.branches
        self._sides, self._caught = self._branches.sides(), self._branches.caught()

    def is_left(self) -> bool:
        """At the calculator's present values."""
        is_caught = not np.isin(self._branches.caught(), self._caught).all()
        return is_caught or len(self._branches.crossed(self._sides)) > 0

    def preferred(self, verdict: Verdict, solve_again: Callable[[], Verdict]) -> Verdict:
        """The model is left at the point of the verdict that is given back."""
        system, problem = self._system, self._system.problem
        point = problem.calculator.store.numbers[system.unknowns]
        problem.values(point)
        if verdict.converged:
            if not self.is_left():
                return verdict
        elif np.isin(self._branches.caught(), self._caught).all():
            return verdict
        crossed = self._branches.crossed(self._sides)
        with problem.fenced(self.is_left), suppress(ModelError):
            if (nearer := solve_again()).converged:
                return replace(nearer, iterations=verdict.iterations + nearer.iterations)
        problem.begin()
        problem.values(point)
        if not (verdict.converged and len(crossed)):
            return verdict
        cell = error_trace.owner(system.calculator, int(crossed[0]))
        note = (
            f"A divisor in {error_trace.named(system.keys, cell)} has the opposite sign to the one "
            "at the start. No solution was found on the start's side of 0."
        )
        return replace(verdict, notes=[*verdict.notes, note])
