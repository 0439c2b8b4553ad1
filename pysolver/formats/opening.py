"""Give a path the host that reads and writes its file."""

from __future__ import annotations

import os

from pysolver.book.host import Book, Host
from pysolver.common.atomic import holder
from pysolver.common.paths import FilePath


def open_host(book: Book, output: FilePath | None = None, saves: bool = False) -> Host:
    """A path becomes a file host that saves to `output`, or in place.

    If the caller `saves`, a file that cannot be written is refused on reading, before the work.
    """
    if isinstance(book, str | os.PathLike):
        from pysolver.formats.xlsx.host import FileHost

        return FileHost(book, output, saves)
    return book


def open_elsewhere(host: Host) -> list[str]:
    """A warning, if the file that is to be saved is open in a spreadsheet program."""
    from pysolver.formats.xlsx.host import FileHost

    if not (isinstance(host, FileHost) and host.saves and (program := holder(host.target))):
        return []
    return [
        f"{host.target} is open in {program}, which does not see this result. Reload it there "
        "before you save, or the result is lost."
    ]
