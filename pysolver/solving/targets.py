"""A target is met by any values that give it, though rounding or a floor leaves others as good."""

from __future__ import annotations

from itertools import islice

import numpy as np

from pysolver.common.arrays import Floats
from pysolver.diagnosis import wording
from pysolver.model.system import System
from pysolver.numerics.bracketing import sign_changes
from pysolver.numerics.linear import Factors
from pysolver.numerics.problem import TOLERANCE, Attempt, Stop
from pysolver.solving.verdict import Verdict, accept

_MOST_BRACKETS, _MOST_STEPS, _FEW = 6, 20, 20
_WIDTH = 0.05
_ROUNDING = 1e-13
_RUNAWAY = 1e6


class TargetSearch:
    def __init__(self, system: System, start: Floats) -> None:
        self._system, self._problem, self._start = system, system.problem, start
        self._trials = 0
        self.remark = ""
        """Where the result was seen to jump over its target."""

    def run(self, first: Attempt) -> Verdict | None:
        """After Newton's method has ended at `first`."""
        self._problem.begin()
        is_near = self._is_near(first.point)
        with np.errstate(all="ignore"):
            verdict = self._accepted(first.point, first.iterations) if is_near else None
            if verdict or len(self._system.equations) != len(self._start):
                return verdict
            if len(self._start) > 1:
                return self._by_secants() if len(self._start) <= _FEW else None
            for ends in islice(sign_changes(self._value, self._start[0]), _MOST_BRACKETS):
                if verdict := self._accepted(np.array(ends[:1]), self._trials):
                    return verdict
                self.remark = self.remark or self._jump(*ends)
        return None

    def _by_secants(self) -> Verdict | None:
        """Newton's method on slopes that are measured over many steps of a staircase."""
        values, point = self._problem.values, self._start
        for steps in range(_MOST_STEPS):
            if verdict := self._accepted(point, steps):
                return verdict
            widths = _WIDTH * np.where(point == 0, 1.0, np.abs(point))
            rises = [values(point + move) - values(point - move) for move in np.diag(widths)]
            try:
                point = point - np.linalg.solve(np.array(rises).T, 2 * values(point)) * widths
            except np.linalg.LinAlgError:
                return None
            if not self._is_near(point):
                return None
        return None

    def _is_near(self, point: Floats) -> bool:
        return bool((np.abs(point) <= _RUNAWAY * np.maximum(np.abs(self._start), 1)).all())

    def _value(self, number: float) -> float:
        self._trials += 1
        return float(self._problem.values(np.array([number]))[0])

    def _accepted(self, point: Floats, steps: int) -> Verdict | None:
        system, problem = self._system, self._problem
        gaps = np.abs(problem.values(point))
        error = float((gaps / problem.sizes()).max())
        if not (error < TOLERANCE and (gaps <= _ROUNDING * problem.rounding()).all()):
            return None
        is_regular = Factors(problem.jacobian(), point).full_rank
        names = wording.listing(system.keys, system.unknowns)
        notes = () if is_regular else (f"Other values of {names} may meet the target as well.",)
        return accept(system, Attempt(point, Stop.SOLVED, steps, error), notes)

    def _jump(self, near: float, far: float) -> str:
        system, levels = self._system, []
        for end in (near, far):
            self._value(end)
            levels.append(system.calculator.store.numbers[system.equations.left[0]])
        if not np.isfinite(levels).all():
            return ""
        return (
            f"{system.describe(0)} jumps over its target, from {levels[0]:.7g} to {levels[1]:.7g}, "
            f"where {wording.listing(system.keys, system.unknowns)} passes {near:.7g}."
        )
