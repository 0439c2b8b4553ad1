"""The Undo button."""

from __future__ import annotations

from xladdin.desk.changes import Recorder
from xladdin.desk.contents import as_edits
from xladdin.desk.history import Entry, History
from xladdin.desk.protocol import Outcome


def undo_solve(desk: Recorder) -> Outcome:
    history = History(desk.identity())
    book = desk.snapshot()
    while isinstance(entry := history.last(), Entry) and entry.is_undone(book):
        history.drop_last()
    if entry is None:
        return Outcome("There is nothing to undo in this workbook.", ok=False)
    if isinstance(entry, Entry):
        entry.require_in_place(book)
        edits, count = as_edits(entry.before), len(entry.before)
        undone = "1 cell is" if count == 1 else f"{count:,} cells are"
    else:
        edits, undone = entry.way_back(book), "the sheets are"
    desk.apply(edits)
    desk.changes.clear()
    history.drop_last()
    return Outcome(f"Undone: {undone} back as before {entry.button}.")
