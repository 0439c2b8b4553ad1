"""A piece of work that waits for the workbook's thread."""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import Generic, TypeVar

from xladdin.desk.protocol import Cancelled
from xladdin.resident.bench import Bench

_Result = TypeVar("_Result")


class Stopped(Cancelled):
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
