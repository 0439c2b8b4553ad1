"""Keep the way back from a rebuild, and fit it to the workbook as it is when Undo is asked for."""

from __future__ import annotations

from dataclasses import astuple, replace
from typing import Any

from pysolver.book.address import Cell, Position
from pysolver.book.algebra import ALGEBRA
from pysolver.book.edits import Edits
from pysolver.book.plain import as_plain, from_plain
from pysolver.book.snapshot import Sheet, Snapshot
from pysolver.errors import BadInput
from workbook.importers.algebra_sheet.present import is_same_formula
from xladdin.desk.belongings import Trace
from xladdin.desk.changes import LaidOut, SavedCopy, WayBack
from xladdin.desk.contents import Content, Contents, Formula, content_at, decode, encode, is_same


def record_of(change: LaidOut) -> dict[str, Any]:
    """As JSON data. Of the sheets that stay, it needs only the formulas and what was written."""
    edits = replace(change.way_back(), way_back=None, on_loss=None)
    written = _laid_out(edits) | {cell.sheet.casefold() for cell in edits.values}
    cells = {
        name: [
            [*at, encode(content_at(sheet, at))]
            for at in _used(sheet)
            if name.casefold() in written or sheet.formula(at)
        ]
        for name, sheet in change.book.sheets.items()
    }
    return {
        "edits": as_plain(edits),
        "cells": cells,
        "names": _names(change.book),
        "traces": change.traces,
        "copy": change.copy and astuple(change.copy),
    }


def way_back(record: dict[str, Any], book: Snapshot, button: str) -> WayBack:
    """Formulas and names that were made since then follow their cells. Other work is refused."""

    def refuse(losses: list[str]) -> None:
        if losses:
            raise BadInput(
                f"{button} cannot be undone, because later work would be lost. {losses[0]} "
                "Nothing was changed. Take that edit back and try again, or put Algebra back as it "
                "was and rebuild."
            )

    edits: Edits = from_plain(record["edits"])
    left: Contents = {
        Cell(name, row, column): decode(item)
        for name, cells in record["cells"].items()
        for row, column, item in cells
    }
    laid_out = _laid_out(edits)
    sheets = [name for name in record["cells"] if name.casefold() in laid_out]
    others = [name for name in book.sheets if name not in record["cells"]]
    refuse([f"The sheet {name} is new." for name in others if name.casefold() in laid_out])
    needed = [*sheets, *(cell.sheet for cell in edits.values)]
    refuse([f"The sheet {name} is gone or renamed." for name in needed if name not in book.sheets])
    watched = {Cell(name, *at) for name in sheets for at in _used(book.sheets[name])}
    watched |= {cell for cell in left if cell.sheet in sheets} | edits.values.keys()
    edited = (
        c
        for c in watched
        if not _is_same(content_at(book.sheets[c.sheet], c.position), left.get(c))
    )
    if first := min(edited, default=None):
        refuse([f"{first} has been edited or moved."])

    follower = edits.follower()
    assert follower, "a rebuild has moves"
    formulas: dict[Cell, str] = {}
    names: dict[str, str | None] = {}
    for sheet in book.sheets.values():
        is_left_alone = follower.is_laid_out(sheet.name) or sheet is book.sheet(ALGEBRA)
        for at in () if is_left_alone else _used(sheet):
            cell, now = Cell(sheet.name, *at), content_at(sheet, at)
            if _is_same(now, left.get(cell)):
                formulas |= {cell: edits.formulas[cell]} if cell in edits.formulas else {}
            elif isinstance(now, Formula) and at not in sheet.arrays:
                text = follower.formula(now.text, sheet.name, str(cell))
                formulas |= {cell: text} if text != now.text else {}
    for name, formula in _names(book).items():
        if formula != record["names"].get(name):
            names[name] = follower.name_formula(formula, "", f"The name {name}")
    refuse(follower.losses)
    fitted = replace(edits, formulas=formulas, names=edits.names | names, on_loss=refuse)
    # Values that were computed then may be stale now.
    return WayBack(
        **vars(replace(fitted, computed=None)),
        traces=[Trace(*each) for each in record["traces"]],
        copy=record["copy"] and SavedCopy(*record["copy"]),
    )


def _is_same(now: Content, then: Content) -> bool:
    """A program that saves the file also respells its formulas."""
    if isinstance(now, Formula) and isinstance(then, Formula):
        return now == then or is_same_formula(now.text, then.text)
    return is_same(now, then)


def _laid_out(edits: Edits) -> set[str]:
    return {name.casefold() for name in (*edits.dropped, *(each.name for each in edits.sheets))}


def _used(sheet: Sheet) -> set[Position]:
    return {*sheet.values, *sheet.formulas, *sheet.copies}


def _names(book: Snapshot) -> dict[str, str]:
    return {each.name: each.formula for each in book.names if not each.sheet}
