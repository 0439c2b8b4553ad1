"""One workbook, and the one thread that may touch it. Other threads hand it jobs."""

from __future__ import annotations

import queue
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Generic, TypeVar

from pysolver.api.session import Session
from pysolver.book.address import Area
from pysolver.book.edits import Edits
from pysolver.formats.opening import open_host
from pysolver.model.model import Model

_Result = TypeVar("_Result")


class Stopped(Exception):
    """The user has stopped the job. Nothing was written."""


class Job(Generic[_Result]):
    """Any thread may watch it, or stop it."""

    def __init__(self, work: Callable[[Bench], _Result], label: str) -> None:
        self.work, self.label = work, label
        self.line = "Waiting"
        """What it is doing, in words."""
        self._done, self._stop = threading.Event(), threading.Event()
        self._outcome: tuple[_Result] | BaseException = Stopped()

    def stop(self) -> None:
        """Takes effect at the job's next line of progress."""
        self._stop.set()

    def wait(self, seconds: float | None = None) -> bool:
        """Whether it has ended."""
        return self._done.wait(seconds)

    def result(self) -> _Result:
        """Waits, and raises what the work raised."""
        self.wait()
        if isinstance(self._outcome, BaseException):
            raise self._outcome
        return self._outcome[0]

    def progress(self, line: str) -> None:
        if self._stop.is_set():
            raise Stopped
        self.line = line

    def finish(self, outcome: tuple[_Result] | BaseException) -> None:
        self._outcome = outcome
        self._done.set()


class Bench:
    """What a job is given. Valid only on the workbook's thread, and only during the job."""

    def __init__(self, path: Path, progress: Callable[[str], None]) -> None:
        self._path, self.progress = path, progress
        self.session = Session(path)

    def model(self) -> Model:
        """The workbook as it stands, compiled. Change it only inside `model.trial()`."""
        return Model(open_host(self._path).snapshot())

    def apply(self, edits: Edits) -> None:
        """All or none. `model()` then gives the edited workbook."""
        open_host(self._path).apply(edits)

    def selection(self) -> list[Area]:
        """Empty for a file."""
        return []

    def select(self, area: Area) -> bool:
        """Show these cells in Excel or Calc. False for a file."""
        return False

    def open_new(self, path: Path) -> bool:
        """Open a copy of this file in Excel or Calc. False for a file: offer a download."""
        return False


class Workplace:
    def __init__(self, path: Path) -> None:
        self._path, self._jobs = path, queue.SimpleQueue[Job | None]()
        self.title, self.program = path.name, "file"
        """`program` is "Excel", "Calc" or "file"."""

    def start(self, work: Callable[[Bench], _Result], label: str = "the panel") -> Job[_Result]:
        """From any thread. Jobs run one by one. `label` names what they write, for Undo."""
        self._jobs.put(job := Job(work, label))
        return job

    def close(self) -> None:
        self._jobs.put(None)

    def serve(self) -> None:
        """On the workbook's thread, until it is closed."""
        while job := self._jobs.get():
            try:
                job.progress("Starting")
                job.finish((job.work(Bench(self._path, job.progress)),))
            except Exception as error:
                job.finish(error)
