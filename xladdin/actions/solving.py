"""The Solve, Check and Reset to benchmark buttons."""

from __future__ import annotations

import pysolver
from pysolver.book.address import Area
from pysolver.book.host import Host
from xladdin.actions.cross_check import SeenOnce, disagreement
from xladdin.desk.protocol import Desk, Outcome


def solve(desk: Desk) -> Outcome:
    book = _read(desk)
    before = book.snapshot()
    solution = pysolver.solve(book, progress=desk.progress)
    if not solution.converged:
        return Outcome(f"{solution.summary()}\nThe workbook is unchanged.", ok=False)
    if objection := disagreement(solution, before, desk):
        return Outcome(f"{objection}\n{solution.summary()}", ok=False)
    return Outcome(solution.summary(), ok=not solution.warnings)


def check(desk: Desk) -> Outcome:
    book = _read(desk)
    desk.progress("Checking the equations")
    report = pysolver.check(book)
    if report.failing:
        desk.select(Area.of(report.failing[0].cell))
    return Outcome(report.summary(), ok=report.holds and not report.warnings)


def reset(desk: Desk) -> Outcome:
    report = pysolver.reset(_read(desk))
    return Outcome(report.summary(), ok=not report.warnings)


def _read(desk: Desk) -> Host:
    """The solver is imported only afterwards, so that the program need not wait to be read."""
    host = SeenOnce(desk)
    host.snapshot()

    from pysolver.api.opening import KeptBook

    return KeptBook(host, desk.compilations)
