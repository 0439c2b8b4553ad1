"""Solve a problem whose formulas are linear, and hold the answer against those formulas."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from pysolver.common.arrays import Floats
from pysolver.common.progress import Progress
from pysolver.numerics.bounds import Box
from pysolver.optimisation.first_order import settled
from pysolver.optimisation.highs import Answer, End, solve_linear
from pysolver.optimisation.linear_form import linear_form
from pysolver.optimisation.obstacles import conflict, ray
from pysolver.optimisation.outcome import Found, Outcome, Prices, Proof, Unbounded, Unfinished
from pysolver.optimisation.problem import Point, Problem
from pysolver.optimisation.shape import KINKED
from pysolver.optimisation.slopes import largest

SECONDS_TO_IMPROVE, SECONDS_TO_FIND = 30, 120
"""How long whole numbers are searched: with an answer in hand, and without one."""
_SAME_COST = 1e-7
_DUST = 1e-13


def solve_as_linear(problem: Problem, progress: Progress, keeps_trying: bool) -> Outcome | None:
    """None if ABS, MAX or MIN bend the wrong way for a linear programme."""
    return _LinearSolve(problem, progress, keeps_trying).outcome()


class _LinearSolve:
    def __init__(self, problem: Problem, progress: Progress, keeps_trying: bool) -> None:
        self._problem, self._progress, self._keeps_trying = problem, progress, keeps_trying
        self._count, self._is_relaxed = len(problem.start), problem.shapes.has(KINKED)
        self._start = self._assess(problem.start)
        self._linear, self._constant = linear_form(problem)
        self._shown = -1

    def outcome(self) -> Outcome | None:
        self._progress("Solving the linear programme")
        best: Found | None = None
        for strict in (False, True):
            start = best.point if best else self._start
            known = start.at if start.is_feasible else None
            answer = solve_linear(self._linear, known, self._watch, strict)
            if answer.point is None:
                return best or self._obstacle(answer)
            found = self._checked(answer, strict)
            if found and (found.proof is Proof.GLOBAL or answer.end is End.STOPPED):
                return found
            best = found or best
            if self._is_relaxed and not self._linear.has_whole_numbers:
                break
        if self._is_relaxed:
            return None
        return best or Unfinished(
            "HiGHS's answer breaks a constraint when the workbook's formulas compute it. The "
            "model's numbers may span too many powers of ten; state it in other units."
        )

    def _watch(self, seconds: float, cost: float, bound: float) -> bool:
        has_answer = math.isfinite(cost)
        if int(seconds) > self._shown:
            self._shown = int(seconds)
            best, limit = (self._problem.sign * (c + self._constant) for c in (cost, bound))
            state = (
                f"the best is {best:.8g}, and the bound {limit:.8g}" if has_answer else "none yet"
            )
            self._progress(f"Searching whole numbers: {state}")
        allowed = SECONDS_TO_IMPROVE if has_answer else SECONDS_TO_FIND
        return seconds > allowed and not self._keeps_trying

    def _assess(self, point: Floats) -> Point:
        programme, point = self._problem.programme, point.copy()
        point[programme.whole] = np.round(point[programme.whole])
        found = self._problem.assess(point)
        fits = all(len(set(found.at[group])) == len(group) for group in programme.different)
        fits &= not (found.at[programme.whole] % 1).any()
        return found if fits else replace(found, breach=np.inf)

    def _checked(self, answer: Answer, strict: bool) -> Found | None:
        """None if the formulas do not bear the answer out."""
        assert answer.point is not None
        bound, steps = answer.bound + self._constant, answer.iterations
        if self._linear.has_whole_numbers:
            answer = self._with_whole_numbers_held(answer.point, strict)
        if answer.point is None:
            return None
        point = self._tidied(answer.point[: self._count])
        size = float(self._problem.terms(point.at)[0])
        slack = _SAME_COST * max(size, abs(point.cost)) + _DUST
        if not point.is_feasible or abs(point.cost - answer.bound - self._constant) > slack:
            return None
        # Of equally good answers, the one that the workbook holds stays.
        if self._start.is_feasible and self._start.cost <= point.cost + _DUST * size:
            point = self._start
            if self._linear.has_whole_numbers:
                answer = self._with_whole_numbers_held(point.at, strict)
        rows = answer.row_prices[: len(self._problem.rows)]
        has_prices = len(self._problem.programme.whole) < self._count
        prices = Prices(rows, answer.column_prices[: self._count]) if has_prices else None
        if point.cost <= bound + slack:
            return Found(point, Proof.GLOBAL, steps, prices)
        return Found(point, Proof.UNPROVEN, steps, prices, bound)

    def _tidied(self, point: Floats) -> Point:
        """A variable that nothing reads stays as it is, and 3.0000000000000004 becomes 3."""
        linear, count = self._linear, self._count
        is_idle = (linear.costs == 0)[:count] & (largest(linear.matrix, 0) == 0)[:count]
        point = np.where(is_idle & (self._start.at == self._problem.start), self._start.at, point)
        short = np.round(point, 9)
        short = np.where(np.abs(short - point) <= _DUST * np.fmax(np.abs(point), 1), short, point)
        short[np.abs(point) <= _DUST * np.abs(point).max() / 10] = 0
        plain, tidy = self._assess(point), self._assess(short)
        if tidy.is_feasible and not plain.beats(tidy, 10 * _DUST):
            return tidy
        if plain.is_feasible or not np.isfinite(plain.breach):
            return plain
        with self._problem.within(self._holding(self._problem.box, plain.at)):
            return settled(self._problem, plain.at)

    def _holding(self, box: Box, point: Floats) -> Box:
        """With the whole numbers held as they are at the point."""
        whole, held = self._problem.programme.whole, Box(box.lower.copy(), box.upper.copy())
        held.lower[whole] = held.upper[whole] = np.round(point[whole])
        return held

    def _with_whole_numbers_held(self, point: Floats, strict: bool) -> Answer:
        """HiGHS takes 0.9999999 for 1. The rest is solved again, which also gives prices."""
        held = self._holding(self._linear.columns, point)
        return solve_linear(replace(self._linear, columns=held, whole=None), strict=strict)

    def _obstacle(self, answer: Answer) -> Outcome | None:
        self._progress("Looking for the reason")
        linear, end = self._linear, answer.end
        if end is End.UNBOUNDED:
            if self._is_relaxed:
                return None
            anywhere = solve_linear(replace(linear, costs=0 * linear.costs), watcher=self._watch)
            if anywhere.point is None:
                end = End.INFEASIBLE if anywhere.end is End.UNBOUNDED else anywhere.end
            elif (direction := ray(linear)) is not None:
                return Unbounded(direction[: self._count])
        if self._start.is_feasible:
            return Found(self._start, Proof.UNPROVEN, answer.iterations)
        if end is End.INFEASIBLE:
            return conflict(linear, len(self._problem.rows), self._count)
        if linear.has_whole_numbers and self._shown >= SECONDS_TO_FIND:
            return Unfinished(
                f"In {SECONDS_TO_FIND} seconds no whole numbers were found that meet the "
                "constraints, nor a proof that there are none.",
                ran_out=True,
            )
        return Unfinished(
            "HiGHS could not solve the linear programme. The model's numbers may span too many "
            "powers of ten; state it in other units."
        )
