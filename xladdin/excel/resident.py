"""An Excel workbook for the panel, in a process of its own: Excel waits for the click's process.

`python -m xladdin.excel.resident` takes the workbook's description on its standard input.
"""

from __future__ import annotations

import gc
import json
import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from pysolver.common.progress import Progress
from pysolver.errors import BadInput
from xladdin.desk.install_checks import ISOLATION
from xladdin.desk.resident_link import Link, link_to
from xladdin.excel.connection import impatient, xlwings
from xladdin.excel.desk import ExcelDesk, explain_busy, identity_of
from xladdin.excel.tasks import Tasks

PATIENCE_SECONDS = 120.0
_SECONDS_TO_START = 120
_WAITING = "Waiting for Excel. Finish the cell that you are typing, or close its dialog."
_ADDIN = "cgesheet.xlam"


@dataclass
class ExcelWorkbook:
    """Names and numbers alone, since an object of Excel's would keep it alive after it closes."""

    pid: int
    addin: str
    title: str
    mac: bool
    path: str | None = None
    program: str = "Excel"

    @property
    def identity(self) -> str:
        return identity_of(self.pid, self.title)

    def desk(self, progress: Progress) -> ExcelDesk:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while True:
            try:
                with impatient():
                    if (book := self._book()) is None:
                        raise BadInput(f"{self.title} is no longer open in Excel.")
                    tasks = Tasks(book.app, self.addin, self.mac, self.title)
                    tasks("Clicked")  # Excel gives names while a cell is typed, but runs no macro.
                return ExcelDesk(book, tasks)
            except Exception as error:
                if not (words := explain_busy(error)):
                    raise
                if time.monotonic() > deadline:
                    raise BadInput(words) from None
            progress(_WAITING)
            time.sleep(0.2)

    def is_open(self) -> bool:
        """An Excel that does not answer may only be busy."""
        try:
            with impatient():
                return self._book() is not None
        except Exception:
            return True
        finally:
            self.release()

    def release(self) -> None:
        gc.collect()

    def _book(self) -> Any:
        books = (book for app in xlwings.apps if app.pid == self.pid for book in app.books)
        return next((book for book in books if book.name == self.title), None)


def described(book: Any, addin: str = _ADDIN) -> ExcelWorkbook:
    return ExcelWorkbook(book.app.pid, addin, book.name, sys.platform == "darwin", _file_of(book))


def workbook_of(path: Path) -> ExcelWorkbook | None:
    """If a running Excel has this file open. For Windows and the Mac alone."""
    try:
        with impatient():
            books = [book for app in xlwings.apps for book in app.books if book.name == path.name]
        for book in books:
            if (file := _file_of(book)) and os.path.samefile(file, path):
                found = described(book)
                found.desk(lambda line: print(line, file=sys.stderr))
                return found
    except BadInput:
        raise
    except Exception as error:
        advice = "Run `cgesheet addin status`, or close the workbook in Excel."
        raise BadInput(
            explain_busy(error) or f"Excel does not answer ({error}). {advice}"
        ) from None
    return None


def _file_of(book: Any) -> str | None:
    """None for a workbook that is not saved, or is saved to an address on the web."""
    with suppress(Exception):
        return book.fullname if os.path.isfile(book.fullname) else None
    return None


def start_for(workbook: ExcelWorkbook) -> Link:
    """Returns when the process answers."""
    with tempfile.TemporaryFile() as errors:
        process = subprocess.Popen(
            [sys.executable, *ISOLATION, "-m", "xladdin.excel.resident"],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=errors,
            cwd=os.path.dirname(sys.executable),
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        assert process.stdin
        with suppress(OSError), process.stdin:
            process.stdin.write(json.dumps(asdict(workbook)).encode())
        deadline = time.monotonic() + _SECONDS_TO_START
        while process.poll() is None and time.monotonic() < deadline:
            if link := link_to(workbook.identity):
                return link
            time.sleep(0.05)
        process.kill()
        errors.seek(0)
        lines = errors.read().decode(errors="replace").strip().splitlines()
    reason = lines[-1] if lines else f"exit status {process.wait()}"
    raise BadInput(f"The panel did not start ({reason}). Run `cgesheet addin status` to see why.")


def main() -> None:
    from xladdin.resident.service import Service

    service = Service(ExcelWorkbook(**json.load(sys.stdin)))
    service.announce()
    service.serve()


if __name__ == "__main__":
    main()
