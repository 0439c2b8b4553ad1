"""Solver's model of one sheet: as equations where it comes to that, and else by optimising."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from pysolver.common.progress import Progress
from pysolver.model.model import Model
from pysolver.model.system import System
from pysolver.numerics.problem import Stop
from pysolver.solving.verdict import Verdict

_SPARE_IN_A_MODEL, _SHARE_SPARE = 2, 0.1
"""With more squares to spare than both of these, a sum of squares is first taken for a fit."""
_PERFECT_FIT = 1e-14
_MOST_TESTED, _BETTER = 1000, 1e-6


def solve_saved_model(
    model: Model, as_equations: Callable[[System], Verdict], progress: Progress
) -> Verdict:
    system = model.system_if_any()
    if system is None:
        return _optimised(model, progress)
    start, count = model.save(), len(system.unknowns)
    if system.solver.squares and len(system.equations) - count > max(
        _SPARE_IN_A_MODEL, _SHARE_SPARE * count
    ):
        fitted = _optimised(model, progress)
        if not (fitted.converged and system.errors()[1].max() ** 2 < _PERFECT_FIT):
            return fitted
        model.restore(start)
    verdict = as_equations(system)
    if verdict.converged:
        may_choose = system.solver.ignored and count <= _MOST_TESTED
        return (_better_root(model, progress) if may_choose else None) or verdict
    ended = model.save()
    model.restore(start)
    if other := _second_opinion(model, system, verdict, progress):
        return other
    model.restore(ended)
    return verdict


def _optimised(model: Model, progress: Progress) -> Verdict:
    from pysolver.optimisation.problem import Problem
    from pysolver.solving.optimum import optimise_problem

    programme = model.contract.main.solver_models[0].programme
    return optimise_problem(model, Problem(model.calculator, programme), progress)


def _better_root(model: Model, progress: Progress) -> Verdict | None:
    """As many equalities as variables may still leave a choice, as MAX(x-9,0) = 0 does."""
    from pysolver.optimisation.first_order import optimality
    from pysolver.optimisation.problem import Problem

    ended = model.save()
    problem = Problem(model.calculator, model.contract.main.solver_models[0].programme)
    root = problem.assess(problem.start)
    if root.is_feasible and not optimality(problem, root).is_passed:
        model.restore(ended)
        other = _optimised(model, progress)
        best = other.optimised.optimum if other.optimised else None
        gain = root.cost - problem.sign * best.value if best else 0.0
        if other.stop is Stop.UNBOUNDED or gain > _BETTER * max(abs(root.cost), 1):
            return other
    model.restore(ended)
    return None


def _second_opinion(
    model: Model, system: System, verdict: Verdict, progress: Progress
) -> Verdict | None:
    """Equations may leave a choice, a sum of squares need not reach 0, and ROUND has no slope."""
    from pysolver.optimisation.shape import CURVED, STEPPED, shapes_of

    has_objective = bool(system.solver.squares or system.solver.ignored)
    shapes = shapes_of(model.calculator, system.unknowns, model.contract.main.sides)
    is_smooth = shapes.has(CURVED) and not shapes.has(STEPPED)
    # The search for a root is the stricter judge of smooth equations.
    if not has_objective and is_smooth and verdict.stop is not Stop.SINGULAR:
        return None
    other = _optimised(model, progress)
    assert other.optimised is not None
    if not other.converged:
        if has_objective:
            return other
        is_proved = not shapes.has(CURVED | STEPPED) and other.stop is Stop.INFEASIBLE
        if not is_proved:
            return None
        return replace(verdict, reason=f"{verdict.reason}\n{other.reason}")
    optimum = other.optimised.optimum
    is_free = optimum and not (optimum.binding or optimum.reduced_costs)
    is_square = len(system.equations) == len(system.unknowns)
    if (
        system.solver.squares
        and is_square
        and is_free
        and system.errors()[1].max() ** 2 >= _PERFECT_FIT
    ):
        other.optimised.warnings.append(
            "The least sum of squares is not 0. If its terms are meant as equations, they do not "
            "hold."
        )
    elif verdict.stop is Stop.SINGULAR and not has_objective and not shapes.has(STEPPED):
        other.optimised.warnings.append(" ".join(verdict.reason.splitlines()))
    return other
