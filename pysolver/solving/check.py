"""Which equations fail as a workbook stands, and what is wrong with the system itself."""

from __future__ import annotations

import numpy as np

from pysolver.model.model import Model
from pysolver.numerics.problem import TOLERANCE
from pysolver.solving.describe import list_residuals, warnings
from pysolver.solving.results import CheckReport, Residual
from pysolver.solving.solve import require_usable, solve_system


def check_model(model: Model) -> CheckReport:
    """Changes nothing."""
    systems = [system for system in (model.calibration_system(), model.system()) if system]
    failing: list[Residual] = []
    findings: list[str] = []
    notes: list[str] = []
    largest = 0.0
    for system in systems:
        require_usable(model, system)
        differences, errors = system.errors()
        largest = max(largest, float(errors.max()))
        wrong = np.flatnonzero(errors >= TOLERANCE).tolist()
        failing += list_residuals(model, system, differences, errors, wrong)
        if system.limits and (broken := system.limits.describe_broken()):
            findings.append(f"A bound of Solver's model is broken: {broken}.")
    failing.sort(key=lambda residual: -residual.error)
    # The rank of an economy's equations shows only at a solution, so one is sought on trial.
    with model.trial():
        for system in systems:
            verdict = solve_system(model, system)
            findings += verdict.reason.splitlines()
            notes += verdict.notes
            if not verdict.converged:
                break
    main = systems[-1]
    sizes = len(main.unknowns), len(main.equations)
    failed = warnings(model, main)
    findings = [line for line in findings if line not in failed]
    return CheckReport(*sizes, largest, failing, failed, findings, notes)
