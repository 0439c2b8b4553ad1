"""Solve a workbook's scenarios, and write CompaRes."""

from __future__ import annotations

from pysolver.book.host import Book
from pysolver.common.memory import collector_paused
from pysolver.common.paths import FilePath
from pysolver.common.progress import Progress, quiet
from pysolver.formats.opening import open_host
from pysolver.model.model import Model
from pysolver.reports.canvas import require_replaceable
from pysolver.reports.compares import COMPARES, comparison_edits
from pysolver.studies.comparison import Comparison
from pysolver.studies.options import Texts, listed
from pysolver.studies.scenario_runs import compare


def run(
    book: Book,
    *,
    output: FilePath | None = None,
    scenarios: Texts = (),
    show: Texts = (),
    dry_run: bool = False,
    progress: Progress = quiet,
) -> Comparison:
    """Solve the named scenarios, or all, and write CompaRes. No other sheet changes.

    A scenario that fails is marked with its reason, and the others go on.
    """
    host = open_host(book, output)
    with collector_paused():
        progress("Reading the workbook")
        snapshot = host.snapshot()
        if not dry_run:
            require_replaceable(snapshot, COMPARES, can_choose=False)
        model = Model.at_benchmark(snapshot)
        comparison = compare(model, listed(scenarios), listed(show), progress)
        if not dry_run:
            progress("Writing CompaRes")
            host.apply(comparison_edits(comparison, model, snapshot))
    return comparison
