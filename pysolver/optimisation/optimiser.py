"""Hand a problem to the solver that fits its formulas."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from pysolver.common.arrays import NO_INDICES, Floats, first
from pysolver.common.progress import Progress
from pysolver.common.wording import counted
from pysolver.errors import ModelError
from pysolver.keys.lookup import Keys
from pysolver.model import error_trace
from pysolver.model.system import refuse_moving_references
from pysolver.numerics.bounds import other_starts
from pysolver.numerics.problem import TOLERANCE
from pysolver.optimisation.linear import solve_as_linear
from pysolver.optimisation.outcome import Conflict, Found, Outcome
from pysolver.optimisation.problem import Problem
from pysolver.optimisation.shape import CURVED, KINKED, STEPPED

_STARTS_FOR_DOMAIN = 60


def find_optimum(problem: Problem, keys: Keys, progress: Progress, keeps_trying: bool) -> Outcome:
    """Raises `ModelError` if the formulas give no numbers, or no solver fits them."""
    programme, box = problem.programme, problem.box
    refuse_moving_references(problem.outputs, keys)
    bends = CURVED | STEPPED | (KINKED if len(problem.shapes.switches) else 0)
    is_linear = not (problem.shapes.has(bends) or problem.has_followers)
    if len(programme.whole) and not is_linear:
        raise ModelError(_nonlinear_in_whole_numbers(problem, keys))
    if (place := first(np.flatnonzero(box.lower > box.upper))) is not None:
        return Conflict(NO_INDICES, np.array([place]), np.array([place]))
    start = usable_start(problem, keys)
    broken = problem.constant[problem.all_errors(start)[problem.constant] >= TOLERANCE]
    if len(broken):
        return Conflict(NO_INDICES, NO_INDICES, NO_INDICES, constants=broken)
    if is_linear and (outcome := solve_as_linear(problem, progress, keeps_trying)):
        return outcome
    if len(programme.whole):
        raise ModelError(_nonlinear_in_whole_numbers(problem, keys))

    from pysolver.optimisation.nonlinear import Search

    search = Search(problem, progress, keeps_trying)
    outcome = search.outcome(start)
    if isinstance(outcome, Found) and (fit := search.descent.fit):
        spare = NO_INDICES if problem.shapes.has(STEPPED) else fit.spare_variables(outcome.point.at)
        return replace(outcome, is_fit=True, spare=spare)
    return outcome


def usable_start(problem: Problem, keys: Keys) -> Floats:
    """The present values inside the box, or the nearest others at which no formula is an error."""
    start, stated = problem.clipped(problem.start), problem.programme.constraints
    sides = np.concatenate([[problem.programme.objective], stated.left, stated.right])
    numbers = problem.calculator.store.numbers
    if np.isfinite(numbers[sides[~problem.outputs.moving[sides]]]).all():
        if np.isfinite(problem.assess(start).cost):
            return start
        for other in other_starts(start, problem.box, _STARTS_FOR_DOMAIN):
            if np.isfinite(problem.assess(other).cost):
                return other
    raise ModelError(problem.fault(start, sides, keys))


def _nonlinear_in_whole_numbers(problem: Problem, keys: Keys) -> str:
    shapes = problem.shapes
    shape = next(each for each in (STEPPED, CURVED, KINKED) if shapes.has(each))
    cells = [error_trace.owner(problem.calculator, n) for n in shapes.sources(shape)[:50].tolist()]
    what = {
        STEPPED: "makes a test, a look-up or a rounding that depends on the variables",
        CURVED: "is not linear in the variables",
        KINKED: "has an ABS, MAX or MIN that no linear constraint can stand for",
    }[shape]
    return (
        f"The model is a nonlinear integer problem, which cgesheet does not solve: "
        f"{counted(len(problem.programme.whole), 'variable')} must be whole, and the formula in "
        f"{error_trace.named(keys, min(cells))} {what}. Make the formulas linear, or delete the "
        "int, bin and dif constraints."
    )
