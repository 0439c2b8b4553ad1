"""Solve, check and reset a workbook, wherever it lives. Every front door calls these."""

from __future__ import annotations

from pysolver.book.host import Book
from pysolver.common.memory import collector_paused
from pysolver.common.paths import FilePath
from pysolver.common.progress import Progress, quiet
from pysolver.formats.opening import open_host
from pysolver.model.model import Model
from pysolver.solving.check import check_model
from pysolver.solving.describe import describe_solution
from pysolver.solving.results import CheckReport, Solution
from pysolver.solving.solve import solve_model
from pysolver.studies.options import Texts, listed
from pysolver.studies.prepare import prepared_model


def solve(
    book: Book,
    *,
    output: FilePath | None = None,
    changes: Texts = (),
    reset: bool = False,
    swaps: Texts = (),
    scenario: str | None = None,
    period: str | None = None,
    show: Texts = (),
    dry_run: bool = False,
    progress: Progress = quiet,
) -> Solution:
    """Solve the workbook and save the solution in it, or in `output`.

    `changes` are such as "PWM*=1.02", and `swaps` such as "GINV=TG". Bad input raises `BadInput`.
    If no solution is found, `converged` is false and nothing is written.
    """
    host = open_host(book, output)
    with collector_paused():
        progress("Reading the workbook")
        model = prepared_model(
            host.snapshot(), changes, swaps, reset, scenario, period, progress=progress
        )
        for key in listed(show):
            model.find(key)
        verdict = solve_model(model, progress, from_benchmark=reset)
        solution = describe_solution(model, verdict, listed(show))
        if solution.converged and not dry_run:
            progress("Writing the solution")
            host.apply(model.edits())
            if output is None:
                solution.notes.extend(model.notes_on_saving)
    return solution


def check(book: Book) -> CheckReport:
    """Which equations do not hold as the workbook stands. Writes nothing."""
    with collector_paused():
        return check_model(Model(open_host(book).snapshot()))


def reset(book: Book, output: FilePath | None = None) -> None:
    """Link the inputs to ParBase again, and give the unknowns their values on VarBase."""
    host = open_host(book, output)
    host.apply(prepared_model(host.snapshot(), reset=True).edits())
