"""What recent clicks overwrote in a workbook. Each click is a new process."""

from __future__ import annotations

import os
from dataclasses import dataclass
from typing import Any

from pysolver.book.address import Cell
from pysolver.book.snapshot import Snapshot
from pysolver.errors import BadInput
from xladdin.desk import store
from xladdin.desk.changes import LaidOut, Overwritten, Recorder, WayBack
from xladdin.desk.contents import Contents, Formula, content_at, decode, encode, is_same

DEPTH = 10


@dataclass(frozen=True)
class Entry:
    button: str
    """Its label."""
    before: Contents
    after: Contents
    labels: dict[Cell, str]
    extents: dict[str, list[int]]
    """The size of each sheet that an old formula reads, since its text would not follow a move."""

    def is_undone(self, book: Snapshot) -> bool:
        """As it is after Calc's own Undo."""
        return all(
            cell.sheet in book.sheets and content_at(book.sheets[cell.sheet], cell.position) == old
            for cell, old in self.before.items()
        )

    def require_in_place(self, book: Snapshot) -> None:
        """Raise unless the cells stand where they stood, and hold what the click left in them."""
        labels = _labels(book, self.after)
        for cell, content in self.after.items():
            sheet = book.sheets.get(cell.sheet)
            same = sheet is not None and is_same(content_at(sheet, cell.position), content)
            if not same or labels[cell] != self.labels[cell]:
                raise self._outdated(f"{cell} has been edited or moved")
        for name, extent in self.extents.items():
            if name not in book.sheets or _extent(book, name) != extent:
                raise self._outdated(f"The layout of {name} has changed")

    def _outdated(self, reason: str) -> BadInput:
        return BadInput(
            f"{reason} since {self.button}, so the old values could land in the wrong place. "
            "Nothing was changed. Take that edit back and try again, or use Reset to benchmark."
        )


@dataclass(frozen=True)
class RebuildEntry:
    button: str
    file: str
    """In the store. The old sheets are too large to be read at every click."""

    def way_back(self, book: Snapshot) -> WayBack:
        from xladdin.desk.way_back import way_back

        if (record := store.load(self.file)) is None:
            raise BadInput(f"{self.button} cannot be undone: the old sheets are kept for a week.")
        return way_back(record, book, self.button)


class History:
    def __init__(self, identity: str) -> None:
        self._file = store.name_for("undo", identity)
        self._records: list[Any] = store.load(self._file) or []

    def add(self, button: str, change: Overwritten | LaidOut) -> None:
        if isinstance(change, LaidOut):
            from xladdin.desk.way_back import record_of

            file = f"{self._file}-{os.urandom(6).hex()}"
            store.save(file, record_of(change))
            self._keep([*self._records, {"button": button, "file": file}][-DEPTH:])
            return
        labels = _labels(change.book, change.after)
        formulas = " ".join(old.text for old in change.before.values() if isinstance(old, Formula))
        read = [name for name in change.book.sheets if name.replace("'", "''") in formulas]
        record = {
            "button": button,
            "cells": [
                [cell, encode(old), encode(change.after[cell]), labels[cell]]
                for cell, old in change.before.items()
            ],
            "extents": {name: _extent(change.book, name) for name in read},
        }
        self._keep([*self._records, record][-DEPTH:])

    def last(self) -> Entry | RebuildEntry | None:
        if not self._records:
            return None
        record = self._records[-1]
        if "file" in record:
            return RebuildEntry(record["button"], record["file"])
        rows = {Cell(*cell): rest for cell, *rest in record["cells"]}
        return Entry(
            record["button"],
            {cell: decode(row[0]) for cell, row in rows.items()},
            {cell: decode(row[1]) for cell, row in rows.items()},
            {cell: row[2] for cell, row in rows.items()},
            record["extents"],
        )

    def drop_last(self) -> None:
        self._keep(self._records[:-1])

    def _keep(self, records: list[Any]) -> None:
        store.save(self._file, records)
        for record in self._records:
            if "file" in record and record not in records:
                store.remove(record["file"])
        self._records = records


def keep_for_undo(label: str, desk: Recorder) -> list[str]:
    """Records what the desk has overwritten so far. Gives a warning if it cannot."""
    try:
        while desk.changes:
            History(desk.identity()).add(label, desk.changes.pop(0))
    except OSError as error:
        return [f"This cannot be undone: {store.folder()} is not writable ({error.strerror})."]
    return []


def _labels(book: Snapshot, cells: Contents) -> dict[Cell, str]:
    """The fixed text in the first two columns of each cell's row: its key, in our layout."""

    def label(cell: Cell) -> str:
        sheet = book.sheets.get(cell.sheet)
        beside = [Cell(cell.sheet, cell.row, column) for column in (1, 2) if column < cell.column]
        found = [content_at(sheet, c.position) for c in beside if sheet and c not in cells]
        return " ".join(text for text in found if isinstance(text, str))

    return {cell: label(cell) for cell in cells}


def _extent(book: Snapshot, name: str) -> list[int]:
    return [max(indices) for indices in zip(*book.sheets[name].values, strict=True)]
