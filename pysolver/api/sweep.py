"""Solve a workbook over a range of inputs, and write its sheet."""

from __future__ import annotations

import math

from pysolver.api.opening import opened
from pysolver.api.remarks import book_warnings
from pysolver.book.host import Book
from pysolver.common.memory import collector_paused
from pysolver.common.paths import FilePath
from pysolver.common.progress import Progress, quiet
from pysolver.errors import BadInput
from pysolver.reports.canvas import replacing, require_replaceable
from pysolver.studies.experiment import Experiment, Setup
from pysolver.studies.options import Texts, listed
from pysolver.studies.sweep import MOST_POINTS, Sweep, Sweeper, parse_axis


def sweep(
    book: Book,
    *,
    output: FilePath | None = None,
    over: Texts,
    of: Texts = (),
    changes: Texts = (),
    swaps: Texts = (),
    reset: bool = False,
    scenario: str | None = None,
    period: str | None = None,
    sheet: str = "Sweep",
    dry_run: bool = False,
    strict: bool = False,
    progress: Progress = quiet,
) -> Sweep:
    """Record the results `of` (by default the indicators) as one or two inputs vary.

    `over` is such as "T=1.5:2.5:21" (from, to, points), "T=1.5,1.7,2.1" or "PWM*=0.9:1.1:5".
    With a `period`, such as "last", each point is run through the periods up to that one.
    Only `sheet` is written, and only if some point is solved; with `strict`, only if all are.
    """
    axes = [parse_axis(text) for text in listed(over)]
    if not 1 <= len(axes) <= 2:
        raise BadInput("A sweep takes one input or two, each written like KEY=0.5:2:16.")
    if math.prod(len(axis.values) for axis in axes) > MOST_POINTS:
        raise BadInput(f"A sweep takes at most {MOST_POINTS:,} points. Use fewer.")
    host, compiled = opened(book, output, saves=not dry_run)
    with collector_paused():
        progress("Reading the workbook")
        snapshot = host.snapshot()
        if not dry_run:
            require_replaceable(snapshot, sheet)
        setup = Setup(listed(changes), listed(swaps), scenario, period, reset, strict)
        experiment = Experiment(snapshot, setup, compiled)
    result = Sweeper(experiment, axes, experiment.report(listed(of))).run(progress)
    result.book_warnings.extend(book_warnings(experiment.model, host))
    if not dry_run and result.solved and (result.converged or not strict):
        from pysolver.reports.sweep import sweep_sheet

        host.apply(replacing(snapshot, sweep_sheet(result, sheet)))
    return result
