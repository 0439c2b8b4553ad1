"""From one start to a local optimum: one method after another, each in fresh units."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pysolver.common.arrays import Floats
from pysolver.numerics import work
from pysolver.optimisation.domain import sign_fence, with_edges
from pysolver.optimisation.first_order import Test, optimality, settled
from pysolver.optimisation.fits import Fit
from pysolver.optimisation.ipopt import ipopt
from pysolver.optimisation.problem import Point, Problem
from pysolver.optimisation.scipy_methods import (
    Result,
    nelder_mead,
    slsqp,
    slsqp_in_own_units,
    towards_feasible,
)
from pysolver.optimisation.shape import KINKED, STEPPED

Method = Callable[[Problem, Floats], Result]
GAIN = 1e-9
"""The share of the cost by which a point must be better, to count as better."""
MOST_WITHOUT_SLOPES = 40
_MOST_DENSE, _MOST_DENSE_ENTRIES = 300, 200_000
_MOST_ROUNDS = 25
_RUNAWAY, _A_HAIR = 1e12, 1e-8


@dataclass(frozen=True)
class Ending:
    point: Point
    test: Test | None
    """Of a feasible point."""
    has_run_away: bool = False
    is_gaining: bool = False

    @property
    def is_optimum(self) -> bool:
        return self.test is not None and self.test.is_passed


class Descent:
    def __init__(self, problem: Problem) -> None:
        self._problem, self.fit = problem, Fit.of(problem)
        self.iterations = 0
        count = len(problem.start)
        is_small = count <= _MOST_DENSE and count * len(problem.rows) <= _MOST_DENSE_ENTRIES
        self._first: list[Method] = [self.fit.solve] if self.fit else []
        self._first.append(slsqp if is_small else ipopt)
        self._first += [slsqp_in_own_units] if is_small else []
        self._further: list[Method] = [ipopt] if is_small else []
        if problem.shapes.has(KINKED | STEPPED) and count <= MOST_WITHOUT_SLOPES:
            self._further = [nelder_mead]

    def run(self, start: Floats, is_thorough: bool = True) -> Ending:
        """It ends early if the present share of the work is spent."""
        problem = self._problem
        best = settled(problem, start)
        origin, test, gained = best, None, False
        methods = self._first + (self._further if is_thorough else [])
        waiting = methods[:]
        if not problem.programme.has_objective:
            waiting.insert(0, towards_feasible)
        for count in range(_MOST_ROUNDS):
            if not waiting or not np.isfinite(best.cost) or (count and work.is_spent()):
                break
            if best.is_feasible and not problem.programme.has_objective:
                return Ending(best, Test(True, None))
            method = waiting.pop(0)
            # The fence serves the first method alone, since it may shut out the optimum.
            fence = None if count else sign_fence(problem, best.at)
            with problem.within(fence):
                found = self._by(method, best)
            gained = found.beats(best, GAIN)
            if found.beats(best):
                best, test = found, None
            if best.is_feasible:
                if best.cost < -(_RUNAWAY**2) * max(1.0, abs(origin.cost)):
                    break
                with problem.within(with_edges(problem, best.at)):
                    test = test or optimality(problem, best)
                if test.is_passed:
                    is_pole = self._is_beside_a_pole(best)
                    return Ending(best, None if is_pole else test, has_run_away=is_pole)
                if np.abs(best.at).max() > _RUNAWAY * self._largest_limit(origin):
                    return Ending(best, None, has_run_away=True)
            if gained or fence:
                waiting = [method, *(each for each in methods if each is not method)]
        if best.is_feasible and best.cost < -_RUNAWAY * max(1.0, abs(origin.cost)):
            return Ending(best, None, has_run_away=True)
        return Ending(best, test, is_gaining=gained and best.is_feasible)

    def _is_beside_a_pole(self, point: Point) -> bool:
        """LN(x) falls without limit, in a gap to 0 that is too small for the test."""
        problem = self._problem
        is_near = (problem.box.lower <= 0) & (point.at > 0) & (point.at < _A_HAIR)
        if not is_near.any() or np.isfinite(problem.assess(point.at * ~is_near).cost):
            return False
        nearer = problem.assess(np.where(is_near, point.at / 2, point.at))
        return nearer.beats(point, 1e-4)

    def _largest_limit(self, start: Point) -> float:
        """Or the largest variable at the start. Accounts in dollars are huge in earnest."""
        problem = self._problem
        limits = problem.terms(start.at)[1:], problem.box.lower, problem.box.upper
        sizes = np.abs(np.concatenate([start.at, *limits]))
        return float(sizes[np.isfinite(sizes)].max(initial=1))

    def _by(self, method: Method, start: Point) -> Point:
        """If it ends outside the constraints, the way back in is sought from there."""
        found = self._step(method, start)
        if found.is_feasible or method is towards_feasible:
            return found
        mended = self._step(towards_feasible, found if np.isfinite(found.cost) else start)
        return mended if mended.beats(found) else found

    def _step(self, method: Method, start: Point) -> Point:
        point, steps = method(self._problem, start.at)
        self.iterations += steps
        return settled(self._problem, point)
