"""One workbook, and the one thread that may touch it. Other threads hand it jobs."""

from __future__ import annotations

import queue
import threading
import time
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any, Protocol, TypeVar

from pysolver.common.doors import Door, entered
from pysolver.common.progress import Progress
from pysolver.errors import BadInput, CgesheetError
from pysolver.model.compilations import Compilations
from xladdin.desk.history import keep_for_undo
from xladdin.desk.live import LiveDesk
from xladdin.resident.bench import Bench, LiveBench
from xladdin.resident.jobs import Job, Stopped
from xladdin.resident.recorded_file import RecordedFile

__all__ = ["Bench", "Job", "OpenWorkbook", "Stopped", "Workplace"]

_Result = TypeVar("_Result")
_SECONDS_BETWEEN_LOOKS = 2.0


class OpenWorkbook(Protocol):
    """A workbook in Excel or Calc, which the user may close at any time."""

    title: str
    program: str
    path: str | None

    @property
    def identity(self) -> str: ...

    def desk(self, progress: Progress) -> LiveDesk:
        """A new one for each job. It waits while the program is busy, and says so."""
        ...

    def is_open(self) -> bool: ...

    def release(self) -> None:
        """A job has ended, and nothing refers to its desk any more."""
        ...


class Workplace:
    def __init__(self, book: Path | OpenWorkbook) -> None:
        self.live = None if isinstance(book, Path) else book
        self._file = RecordedFile(book.absolute()) if isinstance(book, Path) else None
        self.compilations = self._file.compilations if self._file else Compilations()
        self.title = book.name if isinstance(book, Path) else book.title
        self.program = "file" if isinstance(book, Path) else book.program
        """Excel or Calc, or else "file" for a file."""
        self._jobs = queue.SimpleQueue[Job[Any] | None]()
        self._lock, self._unfinished, self._is_closed = threading.Lock(), set[Job[Any]](), False
        self._last_used = time.monotonic()

    def start(self, work: Callable[[Bench], _Result], label: str = "the panel") -> Job[_Result]:
        """From any thread. Jobs run one by one. `label` names what they write, for Undo."""
        job = Job(work, label)
        with self._lock:
            if self._is_closed:
                job.finish(self._closed())
            else:
                self._unfinished.add(job)
                self._jobs.put(job)
        return job

    @property
    def is_busy(self) -> bool:
        return bool(self._unfinished)

    def note_use(self) -> None:
        self._last_used = time.monotonic()

    def idle_seconds(self) -> float:
        return 0.0 if self.is_busy else time.monotonic() - self._last_used

    def close(self) -> None:
        """From any thread. The jobs that have not ended are stopped."""
        with self._lock:
            for job in self._unfinished:
                job.stop()
            self._jobs.put(None)

    @entered(Door.PANEL)
    def serve(self, is_wanted: Callable[[], bool] = lambda: True) -> None:
        """On the workbook's thread, until it is closed or no longer wanted."""
        try:
            while True:
                try:
                    job = self._jobs.get(timeout=_SECONDS_BETWEEN_LOOKS)
                except queue.Empty:
                    if is_wanted() and (self.live is None or self.live.is_open()):
                        continue
                    return
                if job is None:
                    return
                self._do(job)
        finally:
            with self._lock:
                self._is_closed = True
                for job in self._unfinished:
                    job.finish(self._closed())
                self._unfinished.clear()

    def _do(self, job: Job[Any]) -> None:
        outcome: tuple[Any] | BaseException
        try:
            job.progress("Starting")
            outcome = (self._work(job),)
        except Exception as error:
            outcome = _without_frames(error)
        if self.live:
            self.live.release()
            if isinstance(outcome, Exception) and not self.live.is_open():
                outcome = self._closed()
        with self._lock:
            self._unfinished.discard(job)
        self.note_use()
        job.finish(outcome)

    def _work(self, job: Job[_Result]) -> _Result:
        if self.live is None:
            assert self._file
            try:
                return job.work(Bench(self._file, job.progress))
            finally:
                keep_for_undo(job.label, self._file)
        desk = self.live.desk(job.progress)
        try:
            return job.work(LiveBench(desk, self.compilations, job.progress))
        except (CgesheetError, Stopped):
            raise
        except Exception as error:
            if words := desk.explain_known(error):
                raise BadInput(words) from None
            raise
        finally:
            keep_for_undo(job.label, desk)

    def _closed(self) -> BadInput:
        if self.live is None:
            return BadInput("The panel has ended. Open it again.")
        return BadInput(
            f"{self.title} is no longer open in {self.program} under that name, or the panel has "
            "ended. Click Panel in the workbook to go on."
        )


def _without_frames(error: Exception) -> Exception:
    """Frames hold the objects of Excel, and those would keep a closed Excel alive."""
    if not isinstance(error, CgesheetError | Stopped):
        error.add_note("".join(traceback.format_tb(error.__traceback__)))
    error.__cause__ = error.__context__ = None
    return error.with_traceback(None)
