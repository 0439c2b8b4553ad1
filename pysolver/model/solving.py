"""Solve a model: its calibration first, then its equations, from more than one start if needed."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from pysolver.book.host import Progress, quiet
from pysolver.errors import ModelError
from pysolver.model.model import Model
from pysolver.model.system import System
from pysolver.numerics.newton import newton
from pysolver.numerics.problem import TOLERANCE, Attempt, Stop


@dataclass(frozen=True)
class Verdict:
    """How a solve ended. The model is left at the solution, or at the last point tried."""

    stop: Stop
    iterations: int
    error: float
    reason: str = ""
    """Why there is no solution, in a modeller's words."""
    notes: list[str] = field(default_factory=list)

    @property
    def converged(self) -> bool:
        return self.stop is Stop.SOLVED


def calibrate(model: Model, progress: Progress = quiet) -> Verdict | None:
    """Solve the calibration system, if there is one."""
    system = model.calibration_system()
    return system and _solve_system(model, system, progress)


def solve_model(model: Model, progress: Progress = quiet, from_benchmark: bool = False) -> Verdict:
    """Raises `BadInput` if the workbook does not state a system that can be solved."""
    calibration = calibrate(model, progress)
    if calibration and not calibration.converged:
        reason = f"The calibration failed. {calibration.reason}"
        return Verdict(calibration.stop, calibration.iterations, calibration.error, reason)
    if from_benchmark:
        model.benchmark.restore_unknowns(model.unknowns)
    return _solve_system(model, model.system(), progress)


def require_usable(model: Model, system: System) -> None:
    """Raises `BadInput` unless there are enough equations, and all give numbers."""
    fault = system.fault()
    for node in model.switches.nodes:
        if system.problem.needed[node]:
            model.switches.checked(node, model.value(node))
    if fault:
        raise ModelError(fault)
    unknowns, equations = len(system.unknowns), len(system.equations)
    if equations < unknowns:
        raise ModelError(
            f"There are {unknowns} unknowns but only {equations} equations. Add equations to "
            "Residuals, or take cells out of Variables."
        )


def _solve_system(model: Model, system: System, progress: Progress) -> Verdict:
    if system.fault():
        model.benchmark.restore_unknowns(system.unknowns)
    require_usable(model, system)
    start = system.problem.begin()
    attempt = newton(system.problem, start, progress)
    if attempt.error >= TOLERANCE and model.benchmark.exists:
        model.benchmark.restore_unknowns(system.unknowns)
        other = system.problem.begin()
        if not np.array_equal(other, start) and not system.fault():
            attempt = newton(system.problem, other, progress)
    model.calculator.set_numbers(system.unknowns, attempt.point)
    return _verdict(system, attempt)


def _verdict(system: System, attempt: Attempt) -> Verdict:
    errors = system.errors()[1]
    error = float(errors.max())
    if attempt.stop is Stop.SOLVED and error < TOLERANCE:
        spare = len(system.equations) - len(system.unknowns)
        notes = [f"{spare} spare equations hold at the solution."] if spare else []
        return Verdict(Stop.SOLVED, attempt.iterations, error, notes=notes)
    if attempt.stop is Stop.SINGULAR:
        reason = "The system is singular: the equations do not determine every unknown."
        return Verdict(Stop.SINGULAR, attempt.iterations, error, reason)
    reason = f"The worst equation is {system.describe(int(errors.argmax()))}."
    stop = Stop.STALLED if attempt.stop is Stop.SOLVED else attempt.stop
    return Verdict(stop, attempt.iterations, error, reason)
