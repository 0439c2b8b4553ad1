"""An objective that is a sum of squares, as the errors that a least-squares method wants."""

from __future__ import annotations

import numpy as np

from pysolver.common.arrays import Floats, Indices
from pysolver.engine.derivatives.linearise import Lineariser
from pysolver.model.equations import Reader
from pysolver.numerics.reduced import Matrix
from pysolver.optimisation.problem import Problem
from pysolver.optimisation.scales import Scaled
from pysolver.optimisation.scipy_methods import Result, least_squares
from pysolver.optimisation.slopes import dense, matrix_of, scaled


class Fit:
    def __init__(self, problem: Problem, left: Indices, right: Indices) -> None:
        calculator, self._problem = problem.calculator, problem
        self._errors = Lineariser(calculator, problem.programme.variables, left, right)
        self._errors.begin()
        sides = np.unique(np.append(left, right))
        sides = sides[self._errors.moving[sides]]
        self._by_side = Lineariser(calculator, sides, np.array([problem.programme.objective]))
        self._side = np.searchsorted(sides, np.where(self._errors.moving[left], left, right))

    @classmethod
    def of(cls, problem: Problem) -> Fit | None:
        """None unless squares are minimised with nothing but bounds."""
        programme, moving = problem.programme, problem.outputs.moving
        if programme.maximises or len(problem.rows) or problem.has_followers:
            return None
        terms = Reader(problem.calculator, moving).squared_terms(programme.objective)
        sides = np.array([(a, b) for a, b, _ in terms if moving[a] or moving[b]], np.intp)
        return cls(problem, *sides.T) if len(sides) else None

    def _weights(self, point: Floats) -> Floats:
        """Whatever wraps a square, the objective's slope by its error is that error times these."""
        errors = np.abs(self._errors.values(point))
        self._problem.calculator.refresh()
        slopes = np.abs(dense(matrix_of(self._by_side.jacobian()))[0][self._side])
        is_known = (errors > 0) & (slopes > 0)
        if not is_known.any():
            return np.ones(len(errors))
        squared = slopes[is_known] / errors[is_known]
        weights = np.ones(len(errors))
        weights[is_known] = np.sqrt(squared / np.median(squared))
        return weights

    def solve(self, problem: Problem, start: Floats) -> Result:
        view, weights = Scaled(problem, start), self._weights(start)

        def slopes(point: Floats) -> Matrix:
            self._errors.values(point)
            return scaled(matrix_of(self._errors.jacobian()), weights, 1.0)

        result = least_squares(view, lambda point: self._errors.values(point) * weights, slopes)
        problem.forget()
        return result

    def spare_variables(self, point: Floats) -> Indices:
        """Those inside their bounds that can move together and change no error, to first order."""
        box = self._problem.box
        free = np.flatnonzero((point > box.lower) & (point < box.upper))
        self._errors.values(point)
        slopes = matrix_of(self._errors.jacobian())
        self._problem.forget()
        if not len(free) or not isinstance(slopes, np.ndarray):
            return free[:0]
        slopes = slopes[:, free] / np.maximum(np.linalg.norm(slopes[:, free], axis=0), 1e-300)
        _, strengths, directions = np.linalg.svd(np.linalg.qr(slopes, mode="r"))
        idle = directions[int((strengths > 1e-10).sum()) :]
        return free[np.abs(idle).max(axis=0, initial=0) > 1e-4]
