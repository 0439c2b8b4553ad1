"""Gather a model's mistakes, so that they are reported all at once, each by its cell."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from pysolver.book.address import Cell
from pysolver.common.wording import counted
from workbook.builder.algebra.notation import NotationError
from workbook.builder.algebra.rows import Row

_QUOTE_LENGTH = 24
_MOST_SHOWN = 60


class Mistakes:
    def __init__(self) -> None:
        self._found: dict[str, Cell | None] = {}

    def __len__(self) -> int:
        return len(self._found)

    def add(
        self, row: Row | None, text: str, column: str = "statement", at: int | None = None
    ) -> None:
        """`at` counts the characters before the mistake, in that column of the row."""
        if row is None:
            self._found[text] = None
            return
        cell = row.cells.get(column)
        place = str(cell or row.name or row.kind)
        if at is not None:
            rest = " ".join(getattr(row, column)[at:].split())
            shown = rest[:_QUOTE_LENGTH] + ("..." if len(rest) > _QUOTE_LENGTH else "")
            place += f", character {at + 1}, at '{shown}'" if rest else ", at the end"
        self._found[f"{place}: {text}"] = cell

    def is_in(self, row: Row, columns: Sequence[str]) -> bool:
        return any(
            row.cells.get(each) in self._found.values() for each in columns if each in row.cells
        )

    @contextmanager
    def within(self, row: Row | None, column: str = "statement") -> Iterator[None]:
        """A mistake inside is noted, and the work goes on after the block."""
        try:
            yield
        except NotationError as error:
            self.add(row, str(error), column, error.at)
        except RecursionError:
            text = "This is too long, or is defined in terms of itself. Split it with a define."
            self.add(row, text, column)

    def raise_any(self) -> None:
        if not self._found:
            return
        found = sorted(self._found.items(), key=lambda each: (each[1] is None, each[1] or ()))
        lines = [text for text, _ in found[:_MOST_SHOWN]]
        if len(found) > _MOST_SHOWN:
            lines.append(f"There are {len(found) - _MOST_SHOWN} more.")
        heading = f"The model has {counted(len(found), 'mistake')}, so nothing was written."
        cells = dict.fromkeys(cell for _, cell in found if cell)
        raise NotationError("\n".join([heading, *lines]), cells=list(cells))
