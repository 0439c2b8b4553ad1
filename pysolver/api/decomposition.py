"""Split the effect of several changes among them, and write its sheet."""

from __future__ import annotations

from pysolver.api.opening import opened
from pysolver.api.remarks import book_warnings
from pysolver.book.host import Book
from pysolver.common.memory import collector_paused
from pysolver.common.paths import FilePath
from pysolver.common.progress import Progress, quiet
from pysolver.reports.canvas import replacing, require_replaceable
from pysolver.studies.decomposition import Decomposition, ShockPath
from pysolver.studies.experiment import Setup
from pysolver.studies.options import Texts, listed


def decompose(
    book: Book,
    *,
    output: FilePath | None = None,
    scenario: str | None = None,
    period: str | None = None,
    of: Texts = (),
    changes: Texts = (),
    swaps: Texts = (),
    reset: bool = False,
    sheet: str = "Decomposition",
    dry_run: bool = False,
    strict: bool = False,
    progress: Progress = quiet,
) -> Decomposition:
    """Among a scenario's rows, or else the inputs that ParSimu moves; and among `changes`.

    Only `sheet` is written. Raises `NoSolution` if the path cannot be followed.
    """
    host, compiled = opened(book, output, saves=not dry_run)
    with collector_paused():
        progress("Reading the workbook")
        snapshot = host.snapshot()
        if not dry_run:
            require_replaceable(snapshot, sheet)
        path = ShockPath(
            snapshot,
            Setup(listed(changes), listed(swaps), scenario, period, reset, strict),
            compiled,
        )
    result = path.decomposition(path.experiment.report(listed(of)), progress)
    result.warnings.extend(book_warnings(path.model, host))
    if not dry_run:
        from pysolver.reports.analyses import decomposition_sheet

        host.apply(replacing(snapshot, decomposition_sheet(result, sheet)))
    return result
