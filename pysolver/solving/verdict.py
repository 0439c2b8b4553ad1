"""How a solve ended."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from pysolver.common.arrays import Floats
from pysolver.common.doors import option
from pysolver.diagnosis.checks import describe_failed_checks
from pysolver.model.model import Model
from pysolver.model.system import System
from pysolver.numerics.problem import Attempt, Stop
from pysolver.numerics.real_root import unmet
from pysolver.numerics.subproblems import relative_errors
from pysolver.solving.optimum_results import Optimum
from pysolver.solving.results import Residual

_NEXT_TO_ZERO = 1e-11


@dataclass(frozen=True)
class Optimised:
    """What is said of an optimisation, in place of what is said of equations."""

    message: str
    constraints: int
    residuals: Callable[[], list[Residual]]
    optimum: Optimum | None = None
    warnings: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Verdict:
    """The model is left at the solution, or at the best point that was tried."""

    stop: Stop
    iterations: int
    error: float
    reason: str = ""
    """Why there is no solution, in a modeller's words; one finding on each line."""
    notes: list[str] = field(default_factory=list)
    optimised: Optimised | None = None

    @property
    def converged(self) -> bool:
        return self.stop is Stop.SOLVED


def accept(system: System, attempt: Attempt, notes: tuple[str, ...] = ()) -> Verdict:
    """Leave the model at this solution."""
    point, error = attempt.point, attempt.error
    if len(system.equations.complementary) or system.limits:
        point, error = _without_dust(system, point, error)
    remarks = list(notes)
    if len(system.equations) > len(system.unknowns):
        if system.remark_on_spare is None:
            from pysolver.diagnosis.redundancy import remark_on_spare

            system.remark_on_spare = remark_on_spare(system, point)
        remarks.append(system.remark_on_spare)
    remarks += [
        f"Solver's objective, {system.keys.describe(node)}, plays no part: the equality "
        "constraints determine the variables."
        for node in system.solver.ignored
    ]
    calculator = system.calculator
    if not np.array_equal(calculator.store.numbers[system.unknowns], point):
        calculator.set_numbers(system.unknowns, point)
    return Verdict(Stop.SOLVED, attempt.iterations, error, notes=remarks)


def strictly(model: Model, verdict: Verdict) -> Verdict:
    """In a strict model, a solution at which a check fails is none."""
    failed = describe_failed_checks(model) if model.strict and verdict.converged else []
    if not failed:
        return verdict
    opening = f"The equations hold, but {option('--strict', True)} asks that every check does."
    reason = "\n".join([opening, *failed])
    told = verdict.optimised and replace(verdict.optimised, message=reason, optimum=None)
    return replace(verdict, stop=Stop.CHECK_FAILED, reason=reason, optimised=told)


def _without_dust(system: System, point: Floats, error: float) -> tuple[Floats, float]:
    """An idle activity or a free good is at 0, not at -1e-20, and a bound is kept exactly."""
    clean = np.where(np.abs(point) < _NEXT_TO_ZERO, 0.0, point)
    if system.limits:
        box = system.limits.box()
        clean = np.clip(clean, box.lower, box.upper)
    if np.array_equal(clean, point):
        return point, error
    errors = relative_errors(system.problem, clean)
    if errors.max() <= max(2 * error, 1e-14) and not unmet(system.problem, clean).any():
        return clean, float(errors.max())
    return point, error


def has_collapsed(start: Floats, point: Floats) -> bool:
    """Whether several unknowns have shrunk to nearly nothing."""
    shrunk = (np.abs(point) < 1e-6 * np.abs(start)) & (np.abs(start) > _NEXT_TO_ZERO)
    return bool(shrunk.sum() > 1)
