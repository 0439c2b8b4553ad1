"""Solve, check and reset a workbook, wherever it lives. Every front door calls these."""

from __future__ import annotations

from pysolver.api.opening import opened
from pysolver.api.remarks import book_warnings
from pysolver.book.host import Book, Host
from pysolver.common.memory import collector_paused
from pysolver.common.paths import FilePath
from pysolver.common.progress import Progress, quiet
from pysolver.diagnosis.rebuilding import require_laid_out
from pysolver.diagnosis.slips import benchmark_misfit, unreached
from pysolver.model.model import Model
from pysolver.reports.staleness import flag_edited_model
from pysolver.solving.check import check_model
from pysolver.solving.describe import describe_solution
from pysolver.solving.results import CheckReport, ResetReport, Solution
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
    strict: bool = False,
    keep_trying: bool = False,
    progress: Progress = quiet,
) -> Solution:
    """Solve the workbook and save the solution in it, or in `output`.

    `changes` are such as "PWM*=1.02", and `swaps` such as "GINV=TG". Bad input raises `BadInput`.
    If no solution is found, `converged` is false and nothing is written. With `strict`, the same
    goes for a solution at which one of the workbook's checks fails. `keep_trying` lifts the limit
    on the work of a search.
    """
    host, compiled = opened(book, output, saves=not dry_run)
    with collector_paused():
        progress("Reading the workbook")
        model = prepared_model(
            host.snapshot(), changes, swaps, reset, scenario, period, progress, strict, compiled
        )
        model.keeps_trying = keep_trying
        return solve_and_save(model, host, listed(show), dry_run, output, reset, progress)


def solve_and_save(
    model: Model,
    host: Host,
    show: list[str],
    dry_run: bool,
    output: FilePath | None,
    from_benchmark: bool,
    progress: Progress,
) -> Solution:
    for key in show:
        model.find(key)
    verdict = solve_model(model, progress, from_benchmark=from_benchmark)
    solution = describe_solution(model, verdict, show)
    solution.warnings.extend(book_warnings(model, host) if solution.converged else unreached(model))
    if solution.converged:
        solution.warnings.extend(_edited_model(model))
    if solution.converged and not dry_run:
        progress("Writing the solution")
        host.apply(model.edits())
        if output is None:
            solution.notes.extend(model.notes_on_saving)
    return solution


def check(book: Book) -> CheckReport:
    """Which equations do not hold as the workbook stands. Writes nothing."""
    with collector_paused():
        host, compiled = opened(book)
        model = compiled.model(host.snapshot())
        require_laid_out(model)
        report = check_model(model)
        report.warnings.extend([*book_warnings(model, host), *_edited_model(model)])
    return report


def reset(book: Book, output: FilePath | None = None) -> ResetReport:
    """Link the inputs to ParBase again, and give the unknowns their values on VarBase."""
    host, compiled = opened(book, output, saves=True)
    model = prepared_model(host.snapshot(), reset=True, compiled=compiled)
    report = ResetReport(model.changed_cells(since_file=True), book_warnings(model, host))
    host.apply(model.edits())
    return report


def _edited_model(model: Model) -> list[str]:
    misfit = benchmark_misfit(model)
    return misfit + flag_edited_model(model, bool(misfit))
