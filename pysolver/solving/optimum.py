"""Optimise a model, and put the outcome into a modeller's words."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from pysolver.common.arrays import Floats, Indices
from pysolver.common.progress import Progress
from pysolver.common.wording import counted, joined
from pysolver.diagnosis.wording import listing
from pysolver.model import error_trace
from pysolver.model.model import Model
from pysolver.numerics.problem import TOLERANCE, Stop
from pysolver.optimisation.optimiser import find_optimum
from pysolver.optimisation.outcome import Conflict, Found, Proof, Unbounded
from pysolver.optimisation.problem import Problem
from pysolver.optimisation.shape import KINKED, STEPPED
from pysolver.solving.constraint_words import ConstraintWords
from pysolver.solving.effort import how_to_keep_trying
from pysolver.solving.optimum_results import Optimum
from pysolver.solving.verdict import Optimised, Verdict

_MOST_NAMED = 20


def optimise_problem(model: Model, problem: Problem, progress: Progress) -> Verdict:
    """The model is left at the optimum, if there is one."""
    outcome = find_optimum(problem, model.keys, progress, model.keeps_trying)
    telling = _Telling(model, problem)
    if isinstance(outcome, Found):
        return telling.found(outcome)
    if isinstance(outcome, Conflict):
        return telling.failed(Stop.INFEASIBLE, telling.conflict(outcome))
    if isinstance(outcome, Unbounded):
        return telling.failed(Stop.UNBOUNDED, telling.unbounded(outcome))
    reason = f"{outcome.reason} {how_to_keep_trying()}" if outcome.ran_out else outcome.reason
    return telling.failed(Stop.ITERATION_LIMIT, reason)


class _Telling:
    def __init__(self, model: Model, problem: Problem) -> None:
        self._model, self._problem, self._programme = model, problem, problem.programme
        self._words = ConstraintWords(model, problem)
        variables, constraints = len(problem.start), len(self._programme.constraints)
        nouns = ("input", "condition") if self._programme.is_policy else ("variable", "constraint")
        self._size = f"{counted(variables, nouns[0])} and {counted(constraints, nouns[1])}"

    @property
    def _objective(self) -> str:
        return error_trace.named(self._model.keys, self._programme.objective)

    def _names(self, places: Indices) -> str:
        return listing(self._model.keys, self._programme.variables[places])

    def failed(self, stop: Stop, reason: str) -> Verdict:
        problem = self._problem
        problem.forget()
        errors = np.nan_to_num(problem.all_errors(problem.start), nan=1.0)
        told = Optimised(
            f"No solution for {self._size}. {reason}",
            len(errors),
            self._words.residuals(problem.start),
        )
        return Verdict(stop, 0, float(errors.max(initial=0)), reason, optimised=told)

    def found(self, found: Found) -> Verdict:
        problem, point = self._problem, found.point.at
        problem.forget()
        error = float(problem.all_errors(point).max(initial=0))
        residuals = self._words.residuals(point)
        # The last word has a recalculation of the whole workbook.
        value = float(self._model.numbers(np.array([self._programme.objective]))[0]) + 0.0
        slack = 1e-7 * max(abs(value), float(problem.outputs.terms()[0]), 1e-6)
        if not (error < TOLERANCE and abs(problem.sign * value - found.point.cost) <= slack):
            reason = "The optimiser's answer does not hold when the workbook is recalculated."
            return self.failed(Stop.STALLED, reason)
        told = Optimised(self._message(found, value), len(self._programme.constraints), residuals)
        if self._programme.has_objective:
            key = self._model.keys.key(self._programme.objective)
            binding, reduced = self._words.binding(point, found.prices)
            told = replace(told, optimum=Optimum(key, value, found.proof.value, binding, reduced))
        told.warnings.extend(self._warnings(found))
        notes = [*found.notes, *self._notes(found)]
        return Verdict(Stop.SOLVED, found.iterations, error, notes=notes, optimised=told)

    def _message(self, found: Found, value: float) -> str:
        if not self._programme.has_objective:
            return f"Found values that meet every constraint, with {self._size}."
        verb = "Maximised" if self._programme.maximises else "Minimised"
        if found.proof is Proof.UNPROVEN:
            return f"The best value found for {self._objective} is {value:.10g}, with {self._size}."
        if found.proof is Proof.GLOBAL:
            kind = "an integer" if len(self._programme.whole) else "a linear"
            claim = f"This is the global optimum of {kind} programme."
        else:
            claim = f"This is a local optimum{' of a fit' if found.is_fit else ''}."
        return f"{verb} {self._objective} to {value:.10g}, with {self._size}. {claim}"

    def _warnings(self, found: Found) -> list[str]:
        problem, lines = self._problem, []
        if self._programme.has_objective and not problem.shapes.of[self._programme.objective]:
            lines.append(
                f"The objective {self._objective} does not depend on the variables, so any values "
                "that meet the constraints are as good. Check its formula."
            )
        if len(found.spare):
            lines.append(
                f"The fit does not determine {self._names(found.spare)}: other values fit as well."
            )
        if found.proof is not Proof.UNPROVEN or not self._programme.has_objective:
            return lines
        if found.bound is not None and np.isfinite(found.bound):
            why = (
                "the search for whole numbers ended first. No answer can be better than "
                f"{problem.sign * found.bound:.10g}. {how_to_keep_trying()}"
            )
        elif found.was_gaining:
            why = f"the search ended while it was still gaining. {how_to_keep_trying()}"
        elif rough := self._rough_cell():
            why = f"the formula in {rough} has kinks or jumps. No search from here did better."
        else:
            why = "the slopes there do not show an optimum, though no search from here did better."
        return [*lines, f"The answer meets every constraint, but is not proved the best: {why}"]

    def _rough_cell(self, shape: int = KINKED | STEPPED) -> str | None:
        nodes = self._problem.shapes.sources(shape)
        cell = error_trace.owner(self._model.calculator, int(nodes[0])) if len(nodes) else None
        return error_trace.named(self._model.keys, cell) if cell else None

    def _notes(self, found: Found) -> list[str]:
        notes = self._at_their_ends(found.point.at) if self._programme.is_policy else []
        if not self._programme.has_objective:
            notes.append("There is no objective to choose by, and other values may do as well.")
        elif len(self._programme.whole) and len(self._programme.whole) < len(found.point.at):
            notes.append("The shadow prices are those with the whole numbers held as they are.")
        if found.proof is Proof.LOCAL and (cell := self._rough_cell(STEPPED)):
            notes.append(f"The formula in {cell} can jump, so a better point may lie elsewhere.")
        return notes

    def _at_their_ends(self, point: Floats) -> list[str]:
        box = self._programme.box
        return [
            f"{self._names(places)} {'is' if len(places) == 1 else 'are'} at the {end} end of the "
            "range, and a wider one might do better."
            for end, side in (("low", box.lower), ("high", box.upper))
            if len(places := np.flatnonzero((point == side) & (box.lower < box.upper)))
        ]

    def conflict(self, conflict: Conflict) -> str:
        words = self._words
        if len(conflict.constants):
            index = int(conflict.constants[0])
            return (
                f"The model is infeasible: the constraint {words.constraint(index)} does not hold, "
                f"and no variable affects it. Its left side is {words.left_value(index):.10g}."
            )
        if conflict.nearest:
            self._problem.forget()
            self._problem.values(conflict.nearest.at)
        limits = [words.constraint(each) for each in self._problem.rows[conflict.rows].tolist()]
        if conflict.nearest:
            values = [words.left_value(each) for each in self._problem.rows[conflict.rows].tolist()]
            limits = [f"{a}, where it reached {b:.6g}" for a, b in zip(limits, values, strict=True)]
        limits += words.bounds(conflict.lower, conflict.upper)
        if len(limits) > _MOST_NAMED + 1:
            limits[_MOST_NAMED:] = [f"and {len(limits) - _MOST_NAMED:,} more"]
        if conflict.nearest:
            opening = (
                "The model seems infeasible: no values were found that meet every constraint. The "
                "search is local, so other starting values may help. These conflict where it ended:"
            )
        else:
            whole = " in whole numbers" if conflict.needs_whole_numbers else ""
            differ = " that all differ" if whole and self._programme.different else ""
            which = "These constraints cannot all hold" if len(limits) > 1 else "This cannot hold"
            opening = f"The model is infeasible. {which}{whole}{differ}:"
        return "\n".join([opening, *(f"  {each}" for each in limits)])

    def unbounded(self, unbounded: Unbounded) -> str:
        way = "rises" if self._programme.maximises else "falls"
        moves = self._moves(unbounded.direction, 1e-3 if unbounded.reached else 1e-7)
        if unbounded.reached is None:
            opening = f"The model is unbounded: {self._objective} {way} without limit as {moves}."
        else:
            value = self._problem.sign * unbounded.reached.cost
            opening = (
                f"The model seems unbounded: {self._objective} {way} on and on as {moves}, and was "
                f"at {value:.3g} when the search was ended."
            )
        return f"{opening} Add a constraint that stops this, or check the signs."

    def _moves(self, direction: Floats, least: float) -> str:
        order = np.argsort(-np.abs(direction), kind="stable")
        order = order[np.abs(direction[order]) > least * np.abs(direction).max()]
        return joined(
            [
                f"{self._names(places)} {verb}{'s' if len(places) == 1 else ''}"
                for verb, sign in (("rise", 1), ("fall", -1))
                if len(places := order[sign * direction[order] > 0])
            ]
            or ["the variables move"]
        )
