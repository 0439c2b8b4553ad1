"""Solve, check and reset a workbook, wherever it lives. Every front door calls these."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from pysolver.book.address import Cell, parse_area
from pysolver.book.host import Book, FilePath, Progress, open_host, quiet
from pysolver.book.snapshot import Snapshot
from pysolver.errors import ModelError
from pysolver.memory import collector_paused
from pysolver.model.changes import Change, parse_change, parse_swap
from pysolver.model.checking import check_model
from pysolver.model.model import Model
from pysolver.model.reporting import describe_solution
from pysolver.model.results import CheckReport, Solution
from pysolver.model.solving import solve_model

Texts = str | Sequence[str]
"""One item, or several."""

_NO_BENCHMARK = (
    "This workbook has no benchmark to return to. Add a sheet VarBase that gives each unknown's "
    "benchmark under the same labels, and a sheet ParBase for the inputs."
)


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


def prepared_model(
    snapshot: Snapshot,
    changes: Texts = (),
    swaps: Texts = (),
    reset: bool = False,
    scenario: str | None = None,
    period: str | None = None,
    progress: Progress = quiet,
) -> Model:
    """The workbook compiled, with the options that the verbs share applied in their order."""
    parsed = [parse_change(text) for text in listed(changes)]
    exchanges = [parse_swap(text) for text in listed(swaps)]
    snapshot = _with_room_for(snapshot, parsed)
    progress("Compiling the formulas")
    loads = scenario is not None or period is not None
    model = Model.at_benchmark(snapshot) if reset or loads else Model(snapshot)
    if reset and not (model.benchmark.exists or len(model.benchmark.inputs[0])):
        raise ModelError(_NO_BENCHMARK)
    if loads:
        from pysolver.studies.loading import load_scenario

        for variable, _ in exchanges:
            model.holdable(variable)  # So that the scenario notes its level before the shocks.
        model.notes_on_saving += load_scenario(model, scenario, period, progress)
    for variable, freed in exchanges:
        model.swap(variable, freed)
    model.apply(parsed)
    return model


def listed(texts: Texts) -> list[str]:
    return [texts] if isinstance(texts, str) else list(texts)


def _with_room_for(snapshot: Snapshot, changes: list[Change]) -> Snapshot:
    """An empty cell has no node of its own, unless it counts as touched."""
    empty = set()
    for area in filter(None, (parse_area(change.key) for change in changes)):
        sheet = snapshot.sheet(area.sheet)
        if sheet and area.height == area.width == 1:
            empty.add(Cell(sheet.name, area.top, area.left))
    return replace(snapshot, touched=snapshot.touched | empty)
