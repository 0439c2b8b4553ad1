"""Which cell of a new layout takes the place of each cell of the old one."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Mapping

from pysolver.book.address import Cell, Position
from pysolver.book.moves import Moves
from pysolver.book.results import ResultCell
from workbook.builder.algebra.declarations import Elements
from workbook.builder.layout.page import Page
from workbook.builder.layout.placement import VALUE, Placement
from workbook.builder.pages import Layout
from workbook.builder.sheets.acta import EQUATIONS
from workbook.importers.algebra_sheet.figures import label
from workbook.importers.algebra_sheet.present import Present

_Moved = dict[Position, Cell | None]
_Rows = dict[int, dict[int, ResultCell]]
_OF_THIS_RUN = ("ParSimu", "VarSimu", "Indicators")


def renamed_labels(present: Present, new: Layout) -> dict[str, str]:
    """The symbols and elements whose old label is gone, and was typed over with a new one."""
    if not present.layout:
        return {}
    before, after = (_labels(layout) for layout in (present.layout, new))
    found: dict[str, set[str]] = defaultdict(set)
    for cell, laid_out in present.laid_out.items() if before - after else ():
        now = present.book.value(cell)
        if isinstance(laid_out.value, str) and now is not None and now != laid_out.value:
            for old, text in zip(laid_out.value.split(","), label(now).split(","), strict=False):
                if old in before and old not in after and text in after and text not in before:
                    found[old].add(text)
    return {old: texts.pop() for old, texts in found.items() if len(texts) == 1}


def correspondence(old: Layout, new: Layout, renamed: Mapping[str, str]) -> Moves:
    moved: dict[str, _Moved] = {page.name: {} for page in old.pages}
    for (sheet, name, role), block in old.context.blocks.items():
        name = renamed.get(name, name)
        target = new.context.blocks.get((sheet, name, role))
        if target is None and not role and sheet not in EQUATIONS:
            places = new.context.places
            target = (places.run if sheet in _OF_THIS_RUN else places.base).get(name)
        moved[sheet] |= _of_block(block, target, renamed, moved[sheet])
    pages = {page.name: page for page in new.pages}
    for page in old.pages:
        moved[page.name] = _with_the_rest(page, pages.get(page.name), moved[page.name])
    return Moves(moved)


def _labels(layout: Layout) -> set[str]:
    program = layout.context.program
    return {*program.symbols, *(each for elements in program.sets.values() for each in elements)}


def _of_block(
    block: Placement, target: Placement | None, renamed: Mapping[str, str], known: _Moved
) -> _Moved:
    """Its values, and the labels over them."""
    places = {key: Cell(target.sheet, r, c) for r, c, key in target.cells()} if target else {}

    def now(key: Elements) -> Elements:
        return tuple(renamed.get(each, each) for each in key) if renamed else key

    moved: _Moved = {(row, column): places.get(now(key)) for row, column, key in block.cells()}
    if (
        target
        and block.header
        and target.header
        and (block.across is VALUE) == (target.across is VALUE)
    ):
        across = {each: column for column, each in enumerate(target.across, target.left)}
        for column, each in enumerate(now(block.across), block.left):
            if not known.get((block.header, column)):
                place = Cell(target.sheet, target.header, across[each]) if each in across else None
                moved[block.header, column] = place
    return moved


def _with_the_rest(old: Page, new: Page | None, known: _Moved) -> _Moved:
    """A cell goes with the values in its row. A row without any is known by its first text."""
    if new is None:
        return dict.fromkeys(old.cells) | known
    old_rows, new_rows = _by_row(old), _by_row(new)
    rows: dict[int, int | None] = {}
    for (row, _), cell in known.items():
        rows[row] = rows.get(row) or (cell.row if cell and cell.sheet == new.name else None)
    by_text = dict(_identities(new_rows))
    rows = {row: by_text.get(identity) for identity, row in _identities(old_rows)} | rows
    moved: _Moved = {}
    for row, cells in old_rows.items():
        now = rows.get(row)
        there = new_rows.get(now or 0, {})
        for column, own in cells.items():
            if (row, column) not in known:
                place = _alike(own, column, there) if old.name in EQUATIONS else column
                moved[row, column] = Cell(new.name, now, place) if now else None
    return moved | known


def _by_row(page: Page) -> _Rows:
    rows: _Rows = defaultdict(dict)
    for row, column in sorted(page.cells):
        rows[row][column] = page.cells[row, column]
    return rows


def _identities(rows: _Rows) -> Iterator[tuple[Hashable, int]]:
    seen: Counter[object] = Counter()
    for row, cells in rows.items():
        text = next((c.value for c in cells.values() if isinstance(c.value, str)), None)
        seen[text] += 1
        yield ("title",) if row == 1 else (text, seen[text]), row


def _alike(cell: ResultCell, column: int, row: Mapping[int, ResultCell]) -> int:
    """Acta's columns change places when it grows past five elements."""

    def likeness(each: ResultCell) -> object:
        return each.value or (each.formula or "").partition("(")[0]

    if not likeness(cell) or (column in row and likeness(row[column]) == likeness(cell)):
        return column
    return next((c for c, each in row.items() if likeness(each) == likeness(cell)), column)
