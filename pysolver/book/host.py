"""Where a workbook lives: a file, Excel or Calc."""

from __future__ import annotations

from typing import Protocol

from pysolver.book.edits import Edits
from pysolver.book.snapshot import Snapshot
from pysolver.common.paths import FilePath


class Host(Protocol):
    def snapshot(self) -> Snapshot:
        """The workbook as it is now."""
        ...

    def apply(self, edits: Edits) -> None:
        """Make all the edits, or raise `BadInput` and leave the workbook as it was."""
        ...


Book = FilePath | Host
