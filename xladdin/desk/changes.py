"""What one `apply` did, in enough detail to take it back."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

from pysolver.book.edits import Edits
from pysolver.book.host import Host
from pysolver.book.snapshot import Snapshot
from xladdin.desk.belongings import Trace
from xladdin.desk.contents import Contents


@dataclass(frozen=True)
class Overwritten:
    """Some cells were changed."""

    before: Contents
    after: Contents
    book: Snapshot
    """The workbook as it was read beforehand."""


@dataclass(frozen=True)
class SavedCopy:
    """A whole file as it was, which is right for as long as the file keeps the later digest."""

    content: str
    """In base 64."""
    later_digest: str


@dataclass(frozen=True)
class LaidOut:
    """Some sheets were laid out anew."""

    way_back: Callable[[], Edits]
    book: Snapshot
    """The workbook as it was read afterwards."""
    traces: Sequence[Trace] = ()
    copy: SavedCopy | None = None


@dataclass
class WayBack(Edits):
    """Edits that undo a `LaidOut`, with what the host itself noted then."""

    traces: Sequence[Trace] = ()
    copy: SavedCopy | None = None


class Recorder(Host, Protocol):
    """A host that notes what it changes."""

    changes: list[Overwritten | LaidOut]

    def identity(self) -> str:
        """Tells this workbook from every other, saved or not."""
        ...
