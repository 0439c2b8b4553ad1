"""Where a workbook lives: a file, Excel or Calc."""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import Protocol

from pysolver.book.edits import Edits
from pysolver.book.snapshot import Snapshot


class Host(Protocol):
    def snapshot(self) -> Snapshot:
        """The workbook as it is now."""
        ...

    def apply(self, edits: Edits) -> None:
        """Make all the edits, or raise `BadInput` and leave the workbook as it was."""
        ...


FilePath = str | os.PathLike[str]
Book = FilePath | Host
Progress = Callable[[str], None]
"""Takes a short line on what is being done, such as "Step 3, largest error 2e-05"."""


def quiet(_line: str) -> None:
    """The `Progress` that shows nothing."""


def open_host(book: Book, output: FilePath | None = None) -> Host:
    """A path becomes a file host that saves to `output`, or in place."""
    if isinstance(book, str | os.PathLike):
        from pysolver.xlsx.host import FileHost

        return FileHost(book, output)
    return book
