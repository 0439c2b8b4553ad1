"""The Undo solve button."""

from __future__ import annotations

from xladdin.desk.contents import as_edits
from xladdin.desk.history import History
from xladdin.desk.protocol import Desk, Outcome


def undo_solve(desk: Desk) -> Outcome:
    history = History(desk.identity())
    book = desk.snapshot()
    while (entry := history.last()) and entry.is_undone(book):
        history.drop_last()
    if entry is None:
        return Outcome("There is nothing to undo in this workbook.", ok=False)
    entry.require_in_place(book)
    desk.apply(as_edits(entry.before))
    history.drop_last()
    count = len(entry.before)
    cells = "1 cell is" if count == 1 else f"{count:,} cells are"
    return Outcome(f"Undone: {cells} back as before {entry.button}.")
