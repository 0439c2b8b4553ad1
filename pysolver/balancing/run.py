"""Balance one table: check it, choose a method, run it, and review the result."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from pysolver.balancing import sam_gaps
from pysolver.balancing.methods import METHODS, Method, choose, named, require_fit
from pysolver.balancing.numerics.alternating import Adding, Scaling, alternate
from pysolver.balancing.obstacles import Infeasible, cleared, one_sided_accounts, require_room
from pysolver.balancing.problem import COLUMNS, ROWS, Array, Problem, Settings, figure
from pysolver.balancing.result import Balanced
from pysolver.balancing.review import review
from pysolver.balancing.task import Task, line_sums, prepare
from pysolver.common.doors import option
from pysolver.errors import NoSolution

_MOST_ROUNDS = 5000


def run(problem: Problem, settings: Settings) -> Balanced:
    if not problem.sam:
        return _balanced(problem, settings)
    problem = sam_gaps.without_total_account(problem)
    result, typos = _balanced(problem, settings), sam_gaps.typing_errors(problem.start)
    gap = sam_gaps.largest_gap(problem.start)
    return replace(result, start_gap=gap, warnings=(*result.warnings, *typos))


def _balanced(problem: Problem, settings: Settings) -> Balanced:
    task = prepare(problem, settings)
    if settings.method is not None:
        return _run_method(task, named(settings.method), settings, "")
    method, reason = choose(task, settings)
    try:
        return _run_method(task, method, settings, reason)
    except Infeasible as obstacle:
        if method.name != "gras" or settings.keep_signs or task.accounts is not None:
            raise
        why = "the cells have mixed signs, and no table that keeps them meets the targets"
        result = _run_method(task, METHODS["additive-ras"], settings, why)
        fault = obstacle.reason.rpartition(". ")[0]
        return replace(result, notes=(*result.notes, f"Why not GRAS: {fault}."))


def _run_method(task: Task, method: Method, settings: Settings, reason: str) -> Balanced:
    require_fit(method, task, settings)
    task = cleared(task, method.keeps_signs or settings.keep_signs, settings.tolerance)
    cells, iterations, notes = _solve(task, method, settings)
    if method.name == "insd":
        notes.append(
            f"The sign penalty was {figure(settings.penalty)}."
            if settings.penalty
            else "No sign penalty was used."
        )
    if settings.keep_signs and not method.keeps_signs:
        notes.append("No cell was allowed to change its sign.")
    warnings = one_sided_accounts(task)
    if warnings and not cells.any():
        raise Infeasible(" ".join(["Every flow would have to be erased.", *warnings[:4]]))
    result = review(
        task.problem,
        cells if task.held is None else cells + task.held,
        method.name,
        iterations,
        tolerance=settings.tolerance,
        reason=reason,
        notes=[*task.notes, *notes],
    )
    return replace(result, warnings=(*warnings, *result.warnings))


def _solve(task: Task, method: Method, settings: Settings) -> tuple[Array, int, list[str]]:
    needs_bounds = settings.keep_signs and not method.keeps_signs
    rounds_taken, notes = 0, []
    if method.iteration and task.only_margins and not needs_bounds:
        steps = Scaling(task) if method.iteration == "scale" else Adding(task, method.iteration)
        can_hand_over = method.objective is not None and settings.max_iterations is None
        rounds = alternate(
            steps,
            COLUMNS if settings.columns_first else ROWS,
            settings.tolerance,
            settings.max_iterations or _MOST_ROUNDS,
            until_stalled=can_hand_over,
        )
        if rounds.converged:
            return steps.cells(), rounds.count, []
        if isinstance(steps, Scaling):
            require_room(task, steps.factors[ROWS], settings.tolerance)
        if not can_hand_over:
            raise _unconverged(task, method, steps.cells(), rounds.count)
        rounds_taken = rounds.count
        notes = [
            f"After {rounds.count} slow rounds, Newton's method found the table that they approach."
        ]
    from pysolver.balancing.optimising import optimise

    cells, newton_steps, more = optimise(task, method, settings)
    return cells, rounds_taken + newton_steps, notes + more


def _unconverged(task: Task, method: Method, cells: Array, rounds: int) -> NoSolution:
    with np.errstate(all="ignore"):
        gaps = [
            np.where(np.isnan(targets), 0, np.nan_to_num(np.abs(sums - targets), nan=np.inf))
            for sums, targets in zip(line_sums(cells), task.targets, strict=True)
        ]
    axis = ROWS if gaps[ROWS].max() >= gaps[COLUMNS].max() else COLUMNS
    advice = (
        f"Leave out {option('--max-iterations')}"
        if method.objective
        else f"Use {option('--method', 'additive-ras')}"
    )
    return NoSolution(
        f"{method.title} did not converge in {rounds} rounds: "
        f"{task.problem.start.line(axis, int(gaps[axis].argmax()))} is still off by "
        f"{gaps[axis].max():.3g}. {advice}."
    )
