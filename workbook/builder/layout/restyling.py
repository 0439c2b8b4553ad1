"""What Python's `restyle` steps did to a page, as data, so that a rebuild can do it again."""

from __future__ import annotations

from copy import copy
from dataclasses import replace

from pysolver.book.address import Cell, Position
from pysolver.book.moves import Moves
from pysolver.book.results import ResultSheet, Style

_BY_PLACE = ("cells", "fills", "links", "widths", "heights")
_PLACES = ("wrapped", "to_the_right", "indented")
_LISTS = ("rules", "alerts", "limits", "choices", "merges", "heat_maps")


def remembered(page: ResultSheet) -> ResultSheet:
    fields = (*_BY_PLACE, *_PLACES, *_LISTS, "freeze")
    return ResultSheet(page.name, **{name: copy(getattr(page, name)) for name in fields})


def difference(before: ResultSheet, after: ResultSheet) -> ResultSheet:
    added = ResultSheet(after.name, freeze=None if after.freeze == before.freeze else after.freeze)
    for name in _BY_PLACE:
        old, new = getattr(before, name), getattr(after, name)
        setattr(added, name, {key: each for key, each in new.items() if old.get(key) != each})
    for name in _PLACES:
        setattr(added, name, getattr(after, name) - getattr(before, name))
    for name in _LISTS:
        setattr(added, name, [e for e in getattr(after, name) if e not in getattr(before, name)])
    return added


def restyle_again(page: ResultSheet, added: ResultSheet) -> None:
    """A typed figure keeps its value, and takes only the look."""
    page.merges[:] = [
        area
        for area in page.merges
        if not any(cell.position in added.cells for cell in list(area.cells())[1:])
    ]
    typed = {
        position: replace(cell, value=own.value, formula=own.formula)
        for position, cell in added.cells.items()
        if (own := page.cells.get(position)) and own.style is Style.INPUT
    }
    for name in (*_BY_PLACE, *_PLACES):
        getattr(page, name).update(getattr(added, name))
    for name in _LISTS:
        getattr(page, name).extend(getattr(added, name))
    page.cells.update(typed)
    page.freeze = added.freeze or page.freeze


def moved(added: ResultSheet, moves: Moves) -> ResultSheet:
    sheet, new = added.name, ResultSheet(added.name, widths=added.widths)
    places: dict[Position, Position] = {
        position: cell.position
        for position, cell in moves.cells.get(sheet, {}).items()
        if isinstance(cell, Cell) and cell.sheet == sheet
    }
    rows = {old[0]: now[0] for old, now in places.items()}
    new.heights = {rows[row]: height for row, height in added.heights.items() if row in rows}
    for name in ("cells", "fills", "links"):
        setattr(new, name, {places[p]: e for p, e in getattr(added, name).items() if p in places})
    for position, cell in new.cells.items():
        if cell.formula:
            new.cells[position] = replace(cell, formula=moves.formula(cell.formula, sheet))
    for name in _PLACES:
        setattr(new, name, {places[p] for p in getattr(added, name) if p in places})
    new.rules = [
        (area, moves.formula(formula, sheet), mark)
        for old, formula, mark in added.all_rules()
        if (area := moves.area(old))
    ]
    for name in ("limits", "choices"):
        kept = [(moves.area(old), what) for old, what in getattr(added, name)]
        setattr(new, name, [each for each in kept if each[0]])
    for name in ("merges", "heat_maps"):
        setattr(new, name, list(filter(None, map(moves.area, getattr(added, name)))))
    if added.freeze and added.freeze[0] in rows:
        new.freeze = rows[added.freeze[0]], added.freeze[1]
    return new
