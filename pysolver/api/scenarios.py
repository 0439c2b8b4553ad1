"""Solve a workbook's scenarios, and write CompaRes."""

from __future__ import annotations

from pysolver.api.opening import opened
from pysolver.api.remarks import book_warnings
from pysolver.book.host import Book
from pysolver.common.memory import collector_paused
from pysolver.common.paths import FilePath
from pysolver.common.progress import Progress, quiet
from pysolver.diagnosis.rebuilding import require_laid_out
from pysolver.reports.canvas import require_replaceable
from pysolver.reports.compares import comparison_edits
from pysolver.reports.staleness import COMPARES
from pysolver.studies.comparison import Comparison
from pysolver.studies.options import Texts, listed
from pysolver.studies.scenario_runs import compare, second_process


def run(
    book: Book,
    *,
    output: FilePath | None = None,
    scenarios: Texts = (),
    show: Texts = (),
    dry_run: bool = False,
    strict: bool = False,
    progress: Progress = quiet,
) -> Comparison:
    """Solve the named scenarios, or all, and write CompaRes. No other sheet changes.

    A scenario that fails is marked with its reason, and the others go on. With `strict`, a
    failed check fails its scenario, and nothing is written unless all are solved.
    """
    host, compiled = opened(book, output, saves=not dry_run)
    with collector_paused():
        progress("Reading the workbook")
        snapshot = host.snapshot()
        if not dry_run:
            require_replaceable(snapshot, COMPARES, can_choose=False)
        names, shown = listed(scenarios), listed(show)
        with second_process(snapshot, names, shown, strict) as others:
            model = compiled.at_benchmark(snapshot)
            require_laid_out(model)
            model.strict = strict
            comparison = compare(model, names, shown, progress, others)
        comparison.warnings.extend(book_warnings(model, host, keys=[]))
        if not dry_run and (comparison.converged or not strict):
            progress("Writing CompaRes")
            host.apply(comparison_edits(comparison, model, snapshot))
    return comparison
