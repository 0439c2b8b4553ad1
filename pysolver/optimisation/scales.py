"""Units in which a problem's variables, cost and rows are all of about the same size."""

from __future__ import annotations

import numpy as np

from pysolver.common.arrays import Floats
from pysolver.numerics.bounds import Box
from pysolver.numerics.reduced import Matrix
from pysolver.optimisation.problem import Problem
from pysolver.optimisation.slopes import largest, scaled


def variable_sizes(problem: Problem, point: Floats, alike: bool = True) -> Floats:
    """Their own values; for a small one, the change that would matter to some output.

    A slope that is level makes that change endless. It is cut at the largest variable if they are
    taken to be `alike`, and else at 1.
    """
    terms = problem.terms(point)
    weights = np.divide(1, terms, out=np.zeros(len(terms)), where=terms > 1e-100)
    effects = largest(scaled(problem.slopes(point), weights, 1.0), 0)
    sizes, width = np.abs(point), problem.box.upper - problem.box.lower
    telling = np.minimum(1 / np.maximum(effects, 1e-100), max(1.0, sizes.max() * alike))
    # An infinite slope, or a cost that has come to 0, says nothing about a variable's size.
    telling = np.maximum(telling, 1e-3 * np.where(sizes > 0, sizes, np.abs(problem.start)))
    telling[(sizes == 0) & (effects > 1e7)] = 1.0
    sizes = np.maximum(sizes, np.minimum(telling, np.where(width > 0, width, np.inf)))
    return np.maximum(sizes, 1e-100)


class Scaled:
    """A problem in the units that suit it at one point, which becomes the origin."""

    def __init__(self, problem: Problem, origin: Floats, sizes: Floats | None = None) -> None:
        self.problem, self.origin = problem, origin
        self.sizes = variable_sizes(problem, origin) if sizes is None else sizes
        reach = largest(scaled(problem.slopes(origin), 1.0, self.sizes), 1)
        terms = problem.terms(origin)
        reach = np.maximum(np.minimum(reach, 1e4 * np.maximum(terms, 1)), 1e-6 * terms)
        self.weights = 1 / np.where(reach > 1e-100, reach, 1.0)
        self.rounding = float(np.finfo(float).eps * max((terms * self.weights).max(), 1))
        """Of the scaled values."""
        self._offsets = np.zeros(len(terms))
        self._offsets[0] = problem.values(origin)[0]
        box = problem.box
        self.box = Box((box.lower - origin) / self.sizes, (box.upper - origin) / self.sizes)

    def point(self, steps: Floats) -> Floats:
        return self.problem.clipped(self.origin + steps * self.sizes)

    def values(self, steps: Floats) -> Floats:
        return (self.problem.values(self.point(steps)) - self._offsets) * self.weights

    def slopes(self, steps: Floats) -> Matrix:
        return scaled(self.problem.slopes(self.point(steps)), self.weights, self.sizes)

    def excess(self, steps: Floats) -> Floats:
        return self.problem.excess(self.point(steps)) * self.weights[1:]
