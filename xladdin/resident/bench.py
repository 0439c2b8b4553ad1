"""What a job is given. Valid only on the workbook's thread, and only during the job."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

from pysolver.api.explain import inspected
from pysolver.api.opening import KeptBook
from pysolver.api.session import Session
from pysolver.book.address import Area
from pysolver.book.edits import Edits
from pysolver.book.host import Host
from pysolver.common.progress import Progress
from pysolver.errors import ModelError
from pysolver.explaining.inspection import Inspection
from pysolver.model.compilations import Compilations
from pysolver.model.model import Model
from pysolver.reports.staleness import COMPARES
from pysolver.studies.own_equations import without_solver
from xladdin.actions.cross_check import SeenOnce, disagreement
from xladdin.desk.changes import Recorder
from xladdin.desk.live import LiveDesk
from xladdin.resident.recorded_file import RecordedFile


class Bench:
    """For a workbook that is a file."""

    def __init__(self, book: KeptBook, progress: Progress) -> None:
        self._book, self.progress = book, progress
        self.session = Session(book)

    def host(self) -> Host:
        """For work that writes, and needs no compiled model."""
        return self._book.host(saves=True)

    def recorder(self) -> Recorder:
        """The workbook as Undo knows it."""
        assert isinstance(self._book, RecordedFile)
        return self._book

    def model(self, any_book: bool = False, sheet: str | None = None) -> Model:
        """The workbook as it stands, compiled. The session's verbs leave this one alone.

        If `any_book` will do, a model of Solver's that is damaged is left out.
        """
        snapshot, compiled = self._book.snapshot(), self._book.compilations
        try:
            return compiled.model(snapshot, "reading", any_book, sheet)
        except ModelError:
            plain = without_solver(snapshot)
            if not any_book or plain.names == snapshot.names:
                raise
            return compiled.model(plain, "reading", any_book)

    def inspection(self, key: str = "") -> Inspection:
        """The workbook as it stands, whether or not it states a model."""
        return inspected(self._book, key=key)

    def apply(self, edits: Edits) -> None:
        """All or none. `model()` then gives the edited workbook."""
        self._book.apply(edits)

    def selection(self) -> list[Area]:
        return []

    def select(self, area: Area) -> bool:
        """Show these cells in Excel or Calc. False for a file."""
        return False

    def open_new(self, path: Path) -> bool:
        """Open a copy of this file in Excel or Calc. If false, offer a download."""
        return False


class LiveBench(Bench):
    """For a workbook that is open in Excel or Calc. It is read once, and again after a write."""

    def __init__(self, desk: LiveDesk, compilations: Compilations, progress: Progress) -> None:
        super().__init__(KeptBook(SeenOnce(desk), compilations), progress)
        self.desk, desk.compilations, desk.watcher = desk, compilations, progress
        self.session = _LiveSession(self._book, desk)

    def recorder(self) -> Recorder:
        return self.desk

    def selection(self) -> list[Area]:
        return self.desk.selection()

    def select(self, area: Area) -> bool:
        self.desk.select(area)
        return True

    def open_new(self, path: Path) -> bool:
        if self.desk.opens_workbooks:
            self.desk.open_new(path)
        return self.desk.opens_workbooks


def _with_its_sheet(study: Callable[..., Any]) -> Any:
    """Refuse before the work if the sheet cannot be written, and show it afterwards."""
    usual = inspect.signature(study).parameters.get("sheet")

    @wraps(study)
    def method(session: _LiveSession, **options: Any) -> Any:
        if options.get("dry_run"):
            return study(session, **options)
        desk, sheet = session.desk, options.get("sheet", usual.default if usual else COMPARES)
        desk.require_room(sheet)
        result = study(session, **options)
        for written in desk.sheets_written[-1:]:
            desk.select(Area(written, 1, 1, 1, 1))
        warnings = result.book_warnings if hasattr(result, "book_warnings") else result.warnings
        warnings.extend(desk.warnings)
        return result

    return method


def _cross_checked(verb: Callable[..., Any]) -> Any:
    @wraps(verb)
    def method(session: _LiveSession, **options: Any) -> Any:
        before = session._book.snapshot()
        solution = verb(session, **options)
        was_written = solution.converged and not options.get("dry_run")
        if was_written and (objection := disagreement(solution, before, session.desk)):
            solution.warnings.insert(0, objection)
        return solution

    return method


class _LiveSession(Session):
    def __init__(self, book: KeptBook, desk: LiveDesk) -> None:
        super().__init__(book)
        self.desk = desk

    solve = _cross_checked(Session.solve)
    seek = _cross_checked(Session.seek)
    optimise = _cross_checked(Session.optimise)
    run = _with_its_sheet(Session.run)
    elasticities = _with_its_sheet(Session.elasticities)
    decompose = _with_its_sheet(Session.decompose)
    sensitivity = _with_its_sheet(Session.sensitivity)
    sweep = _with_its_sheet(Session.sweep)
