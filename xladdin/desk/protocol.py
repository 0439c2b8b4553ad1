"""What a ribbon button needs from a running spreadsheet program, beyond being a host."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Protocol

from pysolver.book.address import Area, Cell
from pysolver.book.snapshot import Value
from xladdin.desk.changes import Recorder

if TYPE_CHECKING:
    from pysolver.model.compilations import Compilations


class Cancelled(Exception):
    """The user closed a question without answering it."""


@dataclass(frozen=True)
class Outcome:
    """The short message that ends a click."""

    message: str
    ok: bool = True


class Desk(Recorder, Protocol):
    """The open workbook and the person in front of it. A question raises `Cancelled`."""

    compilations: Compilations | None
    """What the panel has compiled of this workbook, if the work is done there."""

    def values(self, cells: Iterable[Cell]) -> dict[Cell, Value | None]:
        """What the program itself shows in these cells now."""
        ...

    def require_room(self, sheet: str) -> None:
        """Refuse now if a results sheet of this name could not be written after the work."""
        ...

    def selection(self) -> list[Area]: ...

    def select(self, area: Area) -> None:
        """Show this area's sheet and select it."""
        ...

    def progress(self, line: str) -> None: ...

    def choose(self, question: str, options: Sequence[str]) -> int: ...

    def open_new(self, path: Path) -> None:
        """Open a copy of this file as a new workbook that is not yet saved."""
        ...
