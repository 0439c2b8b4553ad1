"""Draw uncertain inputs, solve for each draw, and write the statistics."""

from __future__ import annotations

from pysolver.api.opening import opened
from pysolver.api.remarks import book_warnings
from pysolver.book.host import Book
from pysolver.common.memory import collector_paused
from pysolver.common.paths import FilePath
from pysolver.common.progress import Progress, quiet
from pysolver.errors import BadInput, NoSolution
from pysolver.reports.canvas import replacing, require_replaceable
from pysolver.studies.experiment import Setup
from pysolver.studies.inputs.uncertainty import parse_uncertain
from pysolver.studies.options import Texts, listed
from pysolver.studies.sampling.results import Sensitivity
from pysolver.studies.sampling.sensitivity import Sampler

MOST_DRAWS = 1_000_000


def sensitivity(
    book: Book,
    *,
    output: FilePath | None = None,
    vary: Texts = (),
    each: bool = False,
    of: Texts = (),
    draws: int = 256,
    seed: int = 0,
    interval: float = 0.95,
    changes: Texts = (),
    swaps: Texts = (),
    reset: bool = False,
    scenario: str | None = None,
    period: str | None = None,
    workers: int | None = None,
    cluster: str | None = None,
    sheet: str = "Sensitivity",
    dry_run: bool = False,
    strict: bool = False,
    progress: Progress = quiet,
) -> Sensitivity:
    """Draw the inputs in `vary`, or on the Uncertainty sheet, and solve for each draw.

    `vary` is such as "Data!SIGMA=0.5:2", "PWM*=0.9:1.1" or "A=normal(1,0.1)". A whole symbol's
    elements share one draw, unless `each`. All cores are used, unless `workers` says how many or
    `cluster` gives a Dask scheduler's address. Only `sheet` is written.
    """
    _require_sensible(draws, seed, interval, workers)
    uncertain = [parse_uncertain(text) for text in listed(vary)]
    host, compiled = opened(book, output, saves=not dry_run)
    with collector_paused():
        progress("Reading the workbook")
        snapshot = host.snapshot()
        if not dry_run:
            require_replaceable(snapshot, sheet)
        setup = Setup(listed(changes), listed(swaps), scenario, period, reset, strict)
        sampler = Sampler(snapshot, setup, uncertain, each, listed(of), compiled)
    result = sampler.run(draws, seed, interval, workers, cluster, progress)
    result.warnings.extend(book_warnings(sampler.model, host))
    if strict and result.failures:
        raise NoSolution(result.summary())
    if not dry_run:
        from pysolver.reports.sensitivity import sensitivity_sheet

        host.apply(replacing(snapshot, sensitivity_sheet(result, sheet)))
    return result


def _require_sensible(draws: int, seed: int, interval: float, workers: int | None) -> None:
    if not 2 <= draws <= MOST_DRAWS:
        raise BadInput(f"The number of draws must be from 2 to {MOST_DRAWS:,}.")
    if seed < 0:
        raise BadInput("The seed must be a whole number, 0 or more.")
    if not 0 < interval < 1:
        raise BadInput("The interval must be a share between 0 and 1, such as 0.95.")
    if workers is not None and workers < 1:
        raise BadInput("There must be at least one worker.")
