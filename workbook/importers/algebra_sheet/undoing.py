"""The edits that take a rebuild back."""

from __future__ import annotations

from dataclasses import replace

from pysolver.book.algebra import LAST_BUILD
from pysolver.book.edits import Edits
from pysolver.book.results import ResultCell, ResultSheet
from pysolver.book.snapshot import Sheet
from workbook.builder.layout.restyling import moved
from workbook.builder.layout.xlsx import fit_formats
from workbook.importers.algebra_sheet.present import Present


def way_back(present: Present, edits: Edits) -> Edits:
    book = present.book
    assert edits.moves is not None
    replaced = [
        book.sheet(name) for name in (*(each.name for each in edits.sheets), *edits.dropped)
    ]
    used = {each.name: list(each.cells) for each in edits.sheets if each.name != LAST_BUILD}
    return Edits(
        {cell: book.value(cell) for cell in edits.values},
        {cell: book.formula(cell) or "" for cell in edits.formulas},
        {name: old.formula if (old := book.name(name)) else None for name in edits.names},
        [_as_it_was(present, sheet) for sheet in replaced if sheet],
        dropped=[each.name for each in edits.sheets if not book.sheet(each.name)],
        moves=edits.moves.inverse(used),
    )


def _as_it_was(present: Present, sheet: Sheet) -> ResultSheet:
    """Its own contents, with the looks that the last rebuild gave it."""
    old = ResultSheet(sheet.name, hidden=sheet.name == LAST_BUILD)
    if page := present.pages.get(sheet.name):
        places = present.alignment.cells[page.name]
        values = {
            position: sheet.values.get(cell.position) for position, cell in places.items() if cell
        }
        page = replace(page, cells={p: replace(c, formula="0") for p, c in page.cells.items()})
        fit_formats(page, values)
        old = moved(page, present.alignment)
        old.name, old.top_aligned, old.tab_colour = sheet.name, page.top_aligned, page.tab_colour
        old.portrait, old.printed_columns = page.portrait, page.printed_columns
    for position in {*old.cells, *sheet.values, *sheet.formulas, *sheet.copies}:
        formula = sheet.formula(position)
        value = None if formula else sheet.values.get(position)
        old.cells[position] = replace(
            old.cells.get(position, ResultCell()), value=value, formula=formula
        )
    return old
