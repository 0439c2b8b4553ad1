"""The figure of each typed cell: what the workbook holds by its key, or else Algebra."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import groupby, product

from pysolver.book.address import Cell, parse_area
from pysolver.book.algebra import AWAITED
from pysolver.book.edits import Computed
from pysolver.book.results import Code
from pysolver.book.snapshot import ErrorValue, Sheet, Value
from pysolver.common.wording import counted, joined
from pysolver.engine.calculator import recalculate
from workbook.builder.algebra.declarations import Elements, Kind, Piece, Symbol
from workbook.builder.algebra.existence import require_size
from workbook.builder.algebra.program import Program
from workbook.builder.algebra.rows import read_figures
from workbook.builder.algebra.symbols import domain_of
from workbook.builder.layout.placement import VALUE
from workbook.builder.pages import given_figures
from workbook.builder.sheets.algebra import recorded
from workbook.importers.algebra_sheet.present import Present

Key = tuple[str, str]
"""A symbol, and its elements joined by commas."""
_HEADINGS = ["symbol", "index", "meaning"]


class KeptFigures:
    """Called for each typed cell while a model is laid out."""

    def __init__(self, program: Program, present: Present) -> None:
        self._program, self._present, self._book = program, present, present.book
        self._defaults = given_figures(program)
        sheets = {
            each.sheet or "Data" for each in program.symbols.values() if each.kind is Kind.DATA
        }
        found = filter(None, map(self._book.sheet, sorted(sheets | present.data_sheets)))
        labelled = (pair for sheet in found for pair in _by_labels(sheet))
        self._held: dict[Key, Cell] = {}
        for key, cell in labelled:
            if not present.was_computed(cell) and (key not in self._held or self._is_filled(cell)):
                self._held[key] = cell
        areas = (parse_area(n.formula) for n in self._book.names if n.name.startswith(AWAITED))
        self._awaited = {cell for area in areas if area for cell in area.cells()}
        self._stated: dict[Piece, tuple[dict[Elements, Code], bool]] = {}
        self.kept: dict[Key, Cell] = {}
        """Where each figure that is kept stands now."""
        self.filled: dict[Key, None] = {}
        self.missing: set[Key] = set()
        self.overruled: dict[Piece, str] = {}
        """Statements that were edited in vain, each with a warning."""
        self._review_counts()

    def __call__(self, symbol: Symbol, piece: Piece, elements: Elements) -> Code | None:
        if symbol.kind is Kind.SWITCH:
            return self._defaults(symbol, piece, elements)
        key = symbol.name, ",".join(elements)
        cell = self._held.get(key)
        stated, is_new = self._statement(piece)
        if cell and self._is_filled(cell):
            self.kept[key], value = cell, self._value(cell)
            if is_new and stated.get(elements, value) != value:
                self.overruled[piece] = (
                    f"{piece.row.cells['statement']} has changed, but a statement fills only empty "
                    f"cells. {spelt(key)} stays {label(value or 0.0)}; change it in {cell}."
                )
            return value if isinstance(value, str) else float(value or 0)
        # A cell that the user has emptied stands for 0, as in a pasted table.
        was_emptied = cell and cell not in self._awaited and self._present.was_typed(cell)
        if elements in stated and (is_new or not was_emptied):
            self.filled[key] = None
            return stated[elements]
        if cell and was_emptied:
            self.kept[key] = cell
        else:
            self.missing.add(key)
        return None

    def _review_counts(self) -> None:
        """A list of the wrong length is a mistake if it is new, and some cell needs it."""
        mistakes = self._program.mistakes
        for symbol in self._program.symbols.values():
            for piece in (p for p in symbol.pieces if p.row.kind == "data" and p.row.statement):
                with mistakes.within(piece.row):
                    stated, is_new = self._statement(piece)
                    keys = () if stated or not is_new else self._keys(piece)
                    cells = (self._held.get((symbol.name, ",".join(key))) for key in keys)
                    if not all(cell and self._is_filled(cell) for cell in cells):
                        mistakes.add(piece.row, self._miscounted(piece))

    def _is_filled(self, cell: Cell) -> bool:
        return self._book.value(cell) is not None or self._book.formula(cell) is not None

    def _value(self, cell: Cell) -> Code | None:
        value: Value | None = self._book.value(cell)
        if self._book.formula(cell):
            value = self._computed.get(cell.sheet, {}).get(cell.position, value)
        return None if isinstance(value, ErrorValue) else value

    @cached_property
    def _computed(self) -> Computed:
        return recalculate(self._book)

    def _statement(self, piece: Piece) -> tuple[dict[Elements, Code], bool]:
        """Its figures, and whether it was typed since the last rebuild."""
        if piece not in self._stated:
            before, own = self._present.program, recorded(piece.row)
            rows = before.rows if before else ()
            is_new = all(
                (r.kind, r.name, r.statement) != ("data", own.name, own.statement) for r in rows
            )
            figures, keys = read_figures(piece.row.statement), self._keys(piece)
            if len(figures) == 1:
                figures *= len(keys)
            elif before and not is_new and self._is_stale(piece, before):
                figures = []
            pairs = zip(keys, figures, strict=True) if len(keys) == len(figures) else ()
            self._stated[piece] = dict(pairs), is_new
        return self._stated[piece]

    def _is_stale(self, piece: Piece, before: Program) -> bool:
        """A list that was written for other elements must not be given to new ones."""
        names = [index for index in piece.indices if isinstance(index, str)]
        return any(before.sets.get(name) != self._program.sets[name] for name in names)

    def _keys(self, piece: Piece) -> list[Elements]:
        domain = domain_of(piece.indices, self._program.sets)
        require_size(domain)
        return list(product(*domain))

    def _miscounted(self, piece: Piece) -> str:
        given, wanted = (
            len(read_figures(piece.row.statement)),
            len(self._keys(piece)),
        )
        if not piece.indices:
            return f"There are {given} figures for one cell. Decimals take a point."
        sizes = [
            f"{name} has {counted(len(self._program.sets[name]), 'element')}"
            for name in piece.indices
            if isinstance(name, str)
        ]
        return (
            f"There are {given} figures for {counted(wanted, 'cell')}: {joined(sizes or ['one'])}. "
            "Give one figure for all, one for each, or none."
        )


def spelt(key: Key) -> str:
    return f"{key[0]}[{key[1]}]" if key[1] else key[0]


def _by_labels(sheet: Sheet) -> Iterator[tuple[Key, Cell]]:
    """As the labels stand now, so that a row or column that the user has added is found too."""
    typed = sorted(place for place in sheet.values if not sheet.is_computed(place))
    symbol_column = first_value = 0
    header: dict[int, str] = {}
    symbol = ""
    for row, places in groupby(typed, key=lambda place: place[0]):
        texts = {column: label(sheet.values[row, column]) for _, column in places}
        words = [text.casefold() for text in texts.values()]
        if not symbol_column:
            if words[:3] == _HEADINGS:
                symbol_column, index_column, *_, first_value = (*texts, max(texts) + 1)
            continue
        beyond = {column: text for column, text in texts.items() if column >= first_value}
        if symbol_column not in texts and index_column not in texts:
            header, symbol = beyond or header, ""
            continue
        symbol, index = texts.get(symbol_column, symbol), texts.get(index_column, "")
        for column, heading in header.items():
            elements = ",".join(filter(None, [index, "" if (heading,) == VALUE else heading]))
            yield (symbol, elements), Cell(sheet.name, row, column)


def label(value: Value) -> str:
    return f"{value:.15g}" if isinstance(value, float) else str(value).strip()
