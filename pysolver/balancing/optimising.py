"""State a balancing task as an objective under linear conditions, and minimise it."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy import sparse

from pysolver.balancing.methods import Method
from pysolver.balancing.numerics import objectives
from pysolver.balancing.numerics.interior import MOST_STEPS, Optimum, minimise
from pysolver.balancing.numerics.programme import Conditions, Programme, conflict
from pysolver.balancing.obstacles import Infeasible
from pysolver.balancing.problem import COLUMNS, ROWS, Array, Constraint, Settings
from pysolver.balancing.task import Task, line_sums
from pysolver.common.doors import option
from pysolver.common.wording import listed
from pysolver.errors import BadInput, NoSolution


def optimise(task: Task, method: Method, settings: Settings) -> tuple[Array, int, list[str]]:
    """The free cells, the steps taken, and notes for the report."""
    filled = task.free != 0
    start = task.free[filled]
    conditions = _conditions(task)
    keep_signs = method.keeps_signs or settings.keep_signs
    most = settings.max_iterations or MOST_STEPS
    programme = _programme(conditions, start * _growth(task), keep_signs)
    if settings.penalty is None:
        optimum = minimise(programme, _objective(method, start), most)
    else:
        optimum = _with_penalty(programme, start, settings.penalty, most)
    sizes = conditions.sizes(np.maximum(np.abs(optimum.cells), np.abs(programme.start)))
    shares = np.abs(conditions.gaps(optimum.cells)) / sizes
    if not (optimum.converged and (shares <= settings.tolerance).all()):
        if conflicting := conflict(programme, settings.tolerance):
            fixed = "" if task.held is None else ", net of fixed cells,"
            freer = option("--method", "additive-ras")
            raise Infeasible(
                f"These sums{fixed} cannot hold together while zero cells stay zero"
                f"{' and signs are kept' if keep_signs else ''}: {conflicting}. Correct one of "
                "them, or put a value in a cell that is zero"
                + (f", or let signs change with {freer}." if keep_signs else ".")
            )
        if method.objective == "reverse-entropy" and settings.max_iterations is None:
            raise NoSolution(
                "Reversed cross-entropy needs every cell to stay above zero, and these targets "
                f"leave some cell no room. Use {option('--method', 'entropy')}, which lets cells "
                "vanish."
            )
        raise NoSolution(
            f"{method.title} did not converge in {optimum.steps} steps; the largest gap is in "
            f"{conditions.names[int(shares.argmax())]}. Try another {option('--method')}, or a "
            f"higher {option('--max-iterations')}."
        )
    cells = np.zeros(filled.shape)
    cells[filled] = optimum.cells
    binding = conditions.binding(optimum.cells)
    return cells, optimum.steps, [f"Constraints that bind: {listed(binding)}."] if binding else []


def _growth(task: Task) -> float:
    """Targets may be in other units than the start."""
    given = [~np.isnan(targets) for targets in task.targets]
    wanted = sum(np.abs(t[g]).sum() for t, g in zip(task.targets, given, strict=True))
    present = sum(s[g].sum() for s, g in zip(task.sizes, given, strict=True))
    if not (wanted and present):
        return 1.0
    return float(wanted / present if task.lowest >= 0 else max(1.0, wanted / present))


def _programme(conditions: Conditions, start: Array, keep_signs: bool) -> Programme:
    lower = np.where(keep_signs & (start > 0), 0, -np.inf)
    upper = np.where(keep_signs & (start < 0), 0, np.inf)
    return Programme(conditions, lower, upper, start)


def _objective(method: Method, start: Array) -> objectives.Objective:
    if method.objective == "entropy":
        return objectives.entropy(start)
    if method.objective == "reverse-entropy":
        return objectives.reverse_entropy(start)
    return objectives.squares(start, np.abs(start) ** method.power)


def _with_penalty(programme: Programme, start: Array, penalty: float, most: int) -> Optimum:
    """Each cell is a part with its own sign plus a dearer part with the opposite one."""
    conditions, dearer = programme.conditions, 1 + penalty / 2
    doubled = replace(conditions, matrix=sparse.hstack([conditions.matrix] * 2, format="csr"))
    objective = objectives.squares(
        np.append(start, start / dearer), np.append(1 / np.abs(start), dearer / np.abs(start))
    )
    guess = np.append(programme.start, -programme.start / np.sqrt(dearer))
    optimum = minimise(_programme(doubled, guess, keep_signs=True), objective, most)
    return replace(optimum, cells=optimum.cells.reshape(2, -1).sum(axis=0))


def _conditions(task: Task) -> Conditions:
    frame = task.problem.start
    lines = np.nonzero(task.free)
    held = np.zeros(task.free.shape) if task.held is None else task.held
    parts = [
        Conditions.sums(lines[axis], targets, [frame.line(axis, i) for i in range(len(targets))])
        for axis, targets in enumerate(task.targets)
    ]
    if task.accounts is not None:
        receipts, payments = line_sums(held)
        gaps = np.where(np.isnan(task.targets[ROWS]), payments[task.accounts] - receipts, np.nan)
        names = [f"row less column of {label}" for label in frame.labels[ROWS]]
        receiving = Conditions.sums(lines[ROWS], gaps, names)
        paying = Conditions.sums(np.argsort(task.accounts)[lines[COLUMNS]], gaps, names)
        parts.append(replace(receiving, matrix=receiving.matrix - paying.matrix))
    for constraint in task.problem.constraints:
        weights = _weights(task, constraint)
        known = float((weights * held).sum())
        lower, upper = constraint.lower - known, constraint.upper - known
        parts.append(Conditions.single(weights[lines], lower, upper, constraint.name))
    return Conditions.joined(parts)


def _weights(task: Task, constraint: Constraint) -> Array:
    where = f"Constraint {constraint.name}"
    weights = np.zeros(task.free.shape)
    for (row, column), weight in constraint.weights.items():
        weights[task.problem.start.cells(row, column, where)] += weight
    limits = np.array([constraint.lower, constraint.upper])
    if not (np.isfinite(weights).all() and np.isfinite(limits).any() and limits[0] <= limits[1]):
        raise BadInput(
            f"{where} needs numbers for weights, and a lower or an upper limit; the lower one "
            "cannot be above the upper."
        )
    return weights
