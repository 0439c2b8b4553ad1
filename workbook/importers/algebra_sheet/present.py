"""The workbook as it stands, beside what the last rebuild left in it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cached_property

from pysolver.book.address import Cell, Position
from pysolver.book.results import Code, ResultCell, Style
from pysolver.book.snapshot import Snapshot
from pysolver.errors import BadInput
from workbook.builder.algebra.declarations import Elements, Kind, Piece, Symbol
from workbook.builder.algebra.mistakes import Mistakes
from workbook.builder.algebra.program import Program
from workbook.builder.layout.page import Page
from workbook.builder.layout.restyling import restyle_again
from workbook.builder.pages import Layout, given_figures, lay_out_program
from workbook.builder.sheets.algebra import LastBuild
from workbook.importers.algebra_sheet.alignment import Alignment
from workbook.importers.algebra_sheet.awaiting import mark_awaited, unguarded

_SPELLING = re.compile(
    r'("[^"]*")|(?<![\w.$])(\d+\.?\d*(?:E[-+]?\d+)?|\.\d+)|(?<=TRUE)\(\)|(?<=FALSE)\(\)|[\s$@\']'
)


class Present:
    def __init__(self, book: Snapshot, record: LastBuild | None) -> None:
        self.book, self.record = book, record
        self.layout: Layout | None = None
        self.alignment = Alignment()
        try:
            self.layout = _laid_out_again(record) if record else None
        except BadInput:
            self.record = None
        self.pages: dict[str, Page] = {}
        """Those of the last rebuild that are still there, by their sheets' present names."""
        for page in self.layout.pages if self.layout else ():
            if sheet := book.sheet(page.name):
                self.pages[sheet.name] = page
                self.alignment.add(page, sheet)

    @property
    def program(self) -> Program | None:
        return self.layout.context.program if self.layout else None

    def renamed_sheets(self) -> Iterator[tuple[str, str]]:
        """The old name and the new, of each laid-out sheet whose title now heads another."""
        for page in self.layout.pages if self.layout else ():
            title = page.cells[first := min(page.cells)].value
            for sheet in () if self.book.sheet(page.name) else self.book.sheets.values():
                if title and sheet.values.get(first) == title:
                    yield page.name, sheet.name

    @property
    def data_sheets(self) -> set[str]:
        symbols = self.program.symbols.values() if self.program else ()
        return {each.sheet or "Data" for each in symbols if each.kind is Kind.DATA}

    def cells(self) -> Iterator[tuple[Page, Position, Cell]]:
        """Each laid-out cell, and where it stands now."""
        for page in self.pages.values():
            for position, cell in self.alignment.cells[page.name].items():
                if cell:
                    yield page, position, cell

    @cached_property
    def laid_out(self) -> dict[Cell, ResultCell]:
        return {cell: page.cells[position] for page, position, cell in self.cells()}

    def was_typed(self, cell: Cell) -> bool:
        own = self.laid_out.get(cell)
        return bool(own and own.style is Style.INPUT and not (own.formula or own.value))

    def was_computed(self, cell: Cell) -> bool:
        """And still is. A number typed over such a cell is a figure, if its row now takes one."""
        own = self.laid_out.get(cell)
        return bool(own and own.formula and self.book.formula(cell))

    def is_as_laid_out(self, cell: Cell, formula: str) -> bool:
        found = self.book.formula(cell)
        if found is None:
            return formula.upper() in ("TRUE", "FALSE") and isinstance(self.book.value(cell), bool)
        if self.alignment.lines:
            formula = self.alignment.formula(formula, self.pages[cell.sheet].name)
        return is_same_formula(found, formula)


def is_same_formula(one: str, other: str) -> bool:
    """Whichever program has spelt them."""
    return one == other or _canonical(one) == _canonical(other)


def _canonical(formula: str) -> str:
    def respelt(match: re.Match[str]) -> str:
        return match[1] or (f"{float(match[2]):.14g}" if match[2] else "")

    return unguarded(_SPELLING.sub(respelt, formula.upper()))


def _laid_out_again(record: LastBuild) -> Layout:
    program = Program(record.rows, Mistakes())
    defaults = given_figures(program)

    def figure(symbol: Symbol, piece: Piece, key: Elements) -> Code | None:
        return defaults(symbol, piece, key) if symbol.kind is Kind.SWITCH else None

    layout = lay_out_program(program, figure, record.settled)
    pages = {page.name: page for page in layout.pages}
    for added in record.restyling:
        if added.name in pages:
            restyle_again(pages[added.name], added)
    mark_awaited(layout, record.awaited)
    return layout
