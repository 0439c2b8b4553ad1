"""Search for the optimum of a nonlinear problem: from the present values, then from others."""

from __future__ import annotations

from contextlib import AbstractContextManager

import numpy as np

from pysolver.common.arrays import Floats
from pysolver.common.progress import Progress
from pysolver.numerics import work
from pysolver.numerics.bounds import Box, other_starts
from pysolver.optimisation.descent import GAIN, MOST_WITHOUT_SLOPES, Descent, Ending
from pysolver.optimisation.first_order import obstacle
from pysolver.optimisation.outcome import Found, Outcome, Proof, Unbounded
from pysolver.optimisation.plateaus import past_the_edges
from pysolver.optimisation.problem import Problem
from pysolver.optimisation.scales import variable_sizes
from pysolver.optimisation.scipy_methods import evolution
from pysolver.optimisation.shape import CURVED, KINKED, STEPPED
from pysolver.optimisation.slopes import largest

# Work, as `numerics.work` counts it: for one descent, for other starts, and for those if none fits.
_TO_DESCEND, _TO_COMPARE, _TO_FIND = 200_000, 5_000, 25_000
_PLENTY = 1e12
_PATIENCE = 20
_MOST_STARTS, _STARTS_AN_OPTIMUM = 60, 10
_NUDGES = (1e-3, -1e-3, 3e-2, -3e-2)
_MOST_PLATEAUS = 6
_LEAST_TO_EVOLVE = 300
"""With fewer evaluations than this to spend, differential evolution is not worth starting."""
_ANOTHER_OPTIMUM = 1e-6


class Search:
    def __init__(self, problem: Problem, progress: Progress, keeps_trying: bool) -> None:
        self._problem, self._progress = problem, progress
        self._patience = _PATIENCE if keeps_trying else 1
        self.descent = Descent(problem)
        self._dust = self._an_evaluation = 0.0

    def outcome(self, start: Floats) -> Outcome:
        with work.metered(work.Meter(_PLENTY)), np.errstate(all="ignore"):
            self._progress("Optimising from the present values")
            self._problem.forget()
            self._dust = min(1e-20 * abs(self._problem.values(start)[0]), 1e-14)
            self._problem.slopes(start)  # The meter counts them as four evaluations.
            self._an_evaluation = work.spent() / 4
            nearest = self._confirmed(self._descend(start))
            if nearest.has_run_away:
                if found := self._before_the_pole(start):
                    return found
                return Unbounded(nearest.point.at - start, nearest.point)
            best = self._from_elsewhere(start, nearest)
            if best.has_run_away:
                return Unbounded(best.point.at - start, best.point)
            if not best.point.is_feasible:
                return obstacle(self._problem, best.point)
            return self._found(best, nearest)

    def _before_the_pole(self, start: Floats) -> Found | None:
        """A long step can leap past the optimum of a cost such as 1/x + x, to where x < 0."""
        problem = self._problem
        lower = np.where(start > 0, np.maximum(problem.box.lower, 0), problem.box.lower)
        if np.array_equal(lower, problem.box.lower):
            return None
        with problem.within(Box(lower, problem.box.upper)):
            ending = self._confirmed(self._descend(start))
        if (
            not ending.is_optimum
            or ((ending.point.at == lower) & (lower > problem.box.lower)).any()
        ):
            return None
        found = self._found(ending, ending)
        found.notes.append("Where variables fall below 0, the objective improves without limit.")
        return found

    def _descend(self, start: Floats) -> Ending:
        with self._allowing(_TO_DESCEND):
            return self.descent.run(start)

    def _allowing(self, amount: float) -> AbstractContextManager[None]:
        return work.share(amount * self._patience / work.Meter(_PLENTY).allowance)

    def _confirmed(self, ending: Ending) -> Ending:
        """Slopes are level at a saddle or a worst point too. A nudge leads away from those."""
        problem, random = self._problem, np.random.default_rng(0)
        if not (ending.point.is_feasible and problem.programme.has_objective):
            return ending
        ending = self._off_plateaus(ending)
        for count, size in enumerate(_NUDGES):
            if ending.has_run_away or (count and work.spent() > _TO_COMPARE * self._patience):
                break
            if size > 0:
                direction = random.uniform(-1, 1, len(problem.start))
            at = ending.point.at
            nudged = problem.box.inside(at + size * direction * variable_sizes(problem, at))
            ending = self._better(ending, self._descend(nudged))
        return ending

    def _off_plateaus(self, ending: Ending) -> Ending:
        for _ in range(_MOST_PLATEAUS if self._problem.shapes.has(KINKED | STEPPED) else 0):
            start = None if ending.has_run_away else past_the_edges(self._problem, ending.point.at)
            if start is None or not self._is_ahead(other := self._descend(start), ending, GAIN):
                break
            ending = other
        return ending

    def _better(self, held: Ending, other: Ending) -> Ending:
        if self._is_ahead(other, held, GAIN):
            return other
        is_surer = other.is_optimum and not held.is_optimum and not held.point.beats(other.point)
        return other if is_surer else held

    def _is_ahead(self, one: Ending, other: Ending, margin: float) -> bool:
        """Between costs that are both dust beside that of the start there is nothing to choose."""
        is_close = other.point.is_feasible and other.point.cost - one.point.cost < self._dust
        return not is_close and one.point.beats(other.point, margin)

    def _from_elsewhere(self, start: Floats, best: Ending) -> Ending:
        """The more optima turn up, the more starts are tried."""
        problem, begun = self._problem, work.spent()
        if best.point.is_feasible and not problem.programme.has_objective:
            return best
        is_cheap = _LEAST_TO_EVOLVE * self._an_evaluation <= _TO_COMPARE * self._patience
        if problem.shapes.has(STEPPED) and len(start) <= MOST_WITHOUT_SLOPES and is_cheap:
            self._progress("Searching across the jumps in the formulas")
            with self._allowing(_TO_COMPARE):
                point, _ = evolution(problem, best.point.at)
            best = self._rival(best, self._descend(point))
            begun = work.spent()
        costs, first = [_mark(best)], best
        for count, other in enumerate(other_starts(start, problem.box, _MOST_STARTS), 1):
            effort = (_TO_COMPARE if best.point.is_feasible else _TO_FIND) * self._patience
            is_enough = count > _STARTS_AN_OPTIMUM * len(costs) * self._patience
            if is_enough or (best.point.is_feasible and not problem.programme.has_objective):
                break
            # Where one descent takes more than all others may, none is begun.
            if work.spent() - begun > effort or (best.is_optimum and begun > 2 * effort):
                break
            self._progress(f"Trying other starting values ({count})")
            with self._allowing(effort / self._patience):
                ending = self.descent.run(other, is_thorough=False)
            cost, counts = _mark(ending), ending.is_optimum or not best.point.is_feasible
            if counts and not np.isclose(cost, costs, _ANOTHER_OPTIMUM, 1e-12).any():
                costs.append(cost)
            best = self._rival(best, ending)
        return best if best is first else self._confirmed(best)

    def _rival(self, held: Ending, other: Ending) -> Ending:
        """A far start may lead behind a pole. An optimum yields only to another, or to a stop."""
        if not self._is_ahead(other, held, 10 * GAIN):
            return held
        if not (other.is_optimum or other.has_run_away):
            other = self._descend(other.point.at)
        is_sound = other.is_optimum or not (other.has_run_away or other.is_gaining)
        if held.is_optimum and not self._problem.shapes.has(STEPPED):
            is_sound = other.is_optimum
        return other if is_sound or not held.point.is_feasible else held

    def _is_in_a_tail(self, point: Floats) -> bool:
        """Far out on a bell curve the slopes are too small for a number, and only look level."""
        problem = self._problem
        if (
            problem.shapes.has(KINKED)
            or not problem.shapes.of[problem.programme.objective] & CURVED
        ):
            return False
        step = _NUDGES[0] * variable_sizes(problem, point)
        step *= np.random.default_rng(0).uniform(0.5, 1, len(point))
        around = (problem.clipped(point + step), problem.clipped(point - step))
        return (problem.box.lower < problem.box.upper).any().item() and all(
            np.isfinite(problem.values(at)).all() and not largest(problem.slopes(at), 1)[0]
            for at in around
        )

    def _found(self, best: Ending, nearest: Ending) -> Found:
        problem, notes = self._problem, []
        # On a step of a staircase every point is level.
        is_flat = bool(best.test and best.test.is_flat)
        is_on_step = is_flat and (problem.shapes.has(STEPPED) or self._is_in_a_tail(best.point.at))
        proof = Proof.LOCAL if best.is_optimum and not is_on_step else Proof.UNPROVEN
        if nearest.is_optimum and self._is_ahead(best, nearest, _ANOTHER_OPTIMUM):
            notes.append(
                "The present values lead to a worse point, where the objective is "
                f"{problem.sign * nearest.point.cost:.10g}. This one was found from other values."
            )
        prices = best.test.prices if best.test and proof is Proof.LOCAL else None
        steps = self.descent.iterations
        return Found(best.point, proof, steps, prices, notes=notes, was_gaining=best.is_gaining)


def _mark(ending: Ending) -> float:
    """Tells one ending from another."""
    return ending.point.cost if ending.point.is_feasible else round(ending.point.breach, 3)
