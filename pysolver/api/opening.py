"""What a verb works on: a host, and the models that have been compiled from it."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING

from pysolver.book.host import Book, Host
from pysolver.common.paths import FilePath
from pysolver.formats.opening import open_host
from pysolver.model.compilations import Compilations

if TYPE_CHECKING:
    from pysolver.book.edits import Edits
    from pysolver.book.snapshot import Snapshot
    from pysolver.formats.xlsx.reader import Document


class KeptBook:
    """A host that keeps what was read and compiled. A file is looked at anew for each verb."""

    def __init__(self, book: Book, compilations: Compilations | None = None) -> None:
        self.book, self.compilations = book, compilations or Compilations()
        self._last_read: tuple[bytes, Document] | None = None

    def host(self, output: FilePath | None = None, saves: bool = False) -> Host:
        if not isinstance(self.book, str | os.PathLike):
            return self.book
        from pysolver.formats.xlsx.host import FileHost

        return FileHost(self.book, output, saves, self._document)

    def snapshot(self) -> Snapshot:
        return self.host().snapshot()

    def apply(self, edits: Edits) -> None:
        self.host().apply(edits)

    def _document(self, path: Path, data: bytes) -> Document:
        """By its bytes, since a file's time and size can stay the same through an edit."""
        from pysolver.formats.xlsx.reader import read_document

        if self._last_read is None or self._last_read[0] != data:
            earlier = self._last_read[1] if self._last_read else None
            self._last_read = data, read_document(path, data, earlier)
        return self._last_read[1]


def opened(
    book: Book, output: FilePath | None = None, saves: bool = False
) -> tuple[Host, Compilations]:
    if isinstance(book, KeptBook):
        return book.host(output, saves), book.compilations
    return open_host(book, output, saves), Compilations()
