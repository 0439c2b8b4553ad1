"""Give a path the host that reads and writes its file."""

from __future__ import annotations

import os

from pysolver.book.host import Book, Host
from pysolver.common.paths import FilePath


def open_host(book: Book, output: FilePath | None = None) -> Host:
    """A path becomes a file host that saves to `output`, or in place."""
    if isinstance(book, str | os.PathLike):
        from pysolver.formats.xlsx.host import FileHost

        return FileHost(book, output)
    return book
