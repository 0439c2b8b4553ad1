"""Goal seek on any workbook, with a model in it or without."""

from __future__ import annotations

from dataclasses import replace

from pysolver.api.opening import opened
from pysolver.api.solve import solve_and_save
from pysolver.book.host import Book
from pysolver.book.snapshot import Snapshot
from pysolver.common.memory import collector_paused
from pysolver.common.paths import FilePath
from pysolver.common.progress import Progress, quiet
from pysolver.common.wording import counted, joined
from pysolver.model.model import Model
from pysolver.solving.results import Solution
from pysolver.studies.goals import Goals
from pysolver.studies.options import Texts, listed
from pysolver.studies.prepare import prepared_model

_MOST_NAMED = 6


def seek(
    book: Book,
    *,
    targets: Texts,
    by: Texts,
    output: FilePath | None = None,
    changes: Texts = (),
    reset: bool = False,
    scenario: str | None = None,
    period: str | None = None,
    show: Texts = (),
    dry_run: bool = False,
    strict: bool = False,
    keep_trying: bool = False,
    progress: Progress = quiet,
) -> Solution:
    """Find the values of the cells `by` that meet the `targets`, such as "Sheet1!B4=800".

    The workbook needs no names. If it has a model, its equations go on holding. The other
    arguments and the result are those of `solve`.
    """
    goals = Goals(listed(targets), listed(by))
    host, compiled = opened(book, output, saves=not dry_run)

    def prepare(snapshot: Snapshot) -> Model:
        return prepared_model(
            snapshot,
            changes,
            (),
            reset,
            scenario,
            period,
            progress,
            strict,
            compiled,
            any_book=True,
        )

    with collector_paused():
        progress("Reading the workbook")
        model = goals.set_in(host.snapshot(), prepare)
        model.keeps_trying = keep_trying
        shown = [*goals.shown, *listed(show)]
        solution = solve_and_save(model, host, shown, dry_run, output, reset, progress)
    solution.notes.extend(goals.notes)
    count = counted(len(model.swaps), "target")
    freed = [key for key in model.keys.distinct(model.swaps.values()) if key in solution.values]
    shown = list(dict.fromkeys([*freed, *solution.shown]))
    if solution.converged:
        return replace(solution, message=f"Met {count}. {solution.message}", shown=shown)
    ends = [f"{key} at {_figure(solution.values[key])}" for key in shown[:_MOST_NAMED]]
    message = f"Could not meet {count}. The search ended with {joined(ends)}.\n{solution.message}"
    return replace(solution, message=message, shown=shown, changed=[])


def _figure(value: object) -> str:
    return f"{value:.7g}" if isinstance(value, float) else "no number"
