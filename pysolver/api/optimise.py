"""Optimal policy on an equilibrium model."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from pysolver.api.opening import opened
from pysolver.api.solve import solve_and_save
from pysolver.book.host import Book
from pysolver.book.snapshot import Snapshot
from pysolver.common.memory import collector_paused
from pysolver.common.paths import FilePath
from pysolver.common.progress import Progress, quiet
from pysolver.model.model import Model
from pysolver.solving.results import Solution
from pysolver.studies.options import Texts, listed
from pysolver.studies.own_equations import placed, with_own_equations
from pysolver.studies.policy_terms import parse_policy
from pysolver.studies.prepare import prepared_model


def optimise(
    book: Book,
    *,
    maximise: str | None = None,
    minimise: str | None = None,
    over: Texts,
    subject_to: Texts = (),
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
    """Find the inputs that make one result largest or least, with the equations holding.

    `over` gives the inputs and their ranges, such as "TM=0:0.5", and `subject_to` conditions such
    as "CO2<=0.9*BASE". The other arguments and the result are those of `solve`.
    """
    from pysolver.studies.policy import optimise_policy  # A Session need not load the optimisers.

    policy = parse_policy(maximise, minimise, listed(over), listed(subject_to))
    chosen = [each.key for each in policy.instruments]
    host, compiled = opened(book, output, saves=not dry_run)

    def prepare(snapshot: Snapshot) -> Model:
        options = changes, swaps, reset, scenario, period, progress, strict, compiled
        return prepared_model(snapshot, *options, any_book=True)

    with collector_paused():
        progress("Reading the workbook")
        model, notes = with_own_equations(host.snapshot(), prepare, chosen)
        model.keeps_trying = keep_trying
        shown = [placed(model, key) for key in (*chosen, *listed(show))]
        solver = partial(optimise_policy, policy)
        solution = solve_and_save(model, host, shown, dry_run, output, reset, progress, solver)
    return replace(solution, notes=solution.notes + notes)
