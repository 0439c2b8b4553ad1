"""Carry the user's work on the laid-out sheets over to the new ones, and list what cannot go."""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import replace
from functools import cached_property

from pysolver.book.address import Cell, Position
from pysolver.book.moves import Moves, references
from pysolver.book.results import ResultCell, Style
from pysolver.book.snapshot import Sheet
from workbook.builder.layout.page import Page
from workbook.builder.pages import Layout
from workbook.builder.sheets.acta import EQUATIONS
from workbook.importers.algebra_sheet.figures import KeptFigures, label, spelt
from workbook.importers.algebra_sheet.present import Present, is_same_formula
from workbook.importers.algebra_sheet.risks import Loss, Risks

_LAST_LABEL = 5
"""On Data the column Origin, after which the figures start."""


class Keeper:
    def __init__(
        self, present: Present, new: Layout, between: Moves, figures: KeptFigures, risks: Risks
    ) -> None:
        """`between` leads from the old layout to the new."""
        self._present, self._book, self._risks = present, present.book, risks
        self._pages = {page.name: page for page in new.pages}
        sheets = filter(None, map(self._book.sheet, [*present.pages, *self._pages]))
        self._sheets = {sheet.name: sheet for sheet in sheets}
        self.moves = Moves({name: {} for name in self._sheets})
        """From the cells as they stand now to the new layout."""
        for page, position, cell in present.cells():
            self.moves.cells[cell.sheet][cell.position] = between.cells[page.name][position]
        self._figures = self._place_figures(new, figures)
        self._strays = [
            cell for sheet in self._sheets.values() for cell in self._place_strays(sheet)
        ]

    def carry(self) -> None:
        for old, new in self._present.renamed_sheets():
            self._risks.add(Loss.SHEET, None, f"{old}, which is now {new}")
        for cell in self._figures:
            self._copy(cell)
        for cell in self._strays:
            self._copy(cell, Style.NOTE)
        keeps_solution = not self._is_at_benchmark()
        for page, position, cell in self._present.cells():
            if cell in self._figures:
                continue
            if position in page.pasted and not self._book.formula(cell):
                if keeps_solution or page.name != "VarSimu":
                    self._keep_start(cell)
            elif (loss := self._keep(page, page.cells[position], position, cell)) is not None:
                self._risks.add(loss, cell, self._keys.get((page.name, *position), ""))

    @cached_property
    def _keys(self) -> dict[tuple[str, int, int], str]:
        blocks = self._present.layout.context.blocks if self._present.layout else {}
        return {
            (sheet, row, column): spelt((name, ",".join(key)))
            for (sheet, name, _), block in blocks.items()
            for row, column, key in block.cells()
        }

    def _place_figures(self, new: Layout, figures: KeptFigures) -> set[Cell]:
        """By the labels that they have now."""
        for name in {name for name, _ in figures.kept}:
            block = new.context.places.base[name]
            for row, column, elements in block.cells():
                if cell := figures.kept.get((name, ",".join(elements))):
                    self.moves.cells[cell.sheet][cell.position] = Cell(block.sheet, row, column)
        return set(figures.kept.values())

    def _place_strays(self, sheet: Sheet) -> list[Cell]:
        """What the user has typed beside a row goes with that row, if there is room."""
        moved, page = self.moves.cells[sheet.name], self._new_page(sheet.name)
        strays = sorted({*sheet.values, *sheet.formulas, *sheet.copies} - moved.keys())
        ends: dict[int, tuple[int, Cell]] = {}
        for (row, column), cell in sorted(moved.items()) if strays else ():
            if cell and page and cell.sheet == page.name:
                ends[row] = column, cell
        widths: dict[int, int] = defaultdict(int)
        for row, column in page.cells if page and strays else ():
            widths[row] = max(widths[row], column)
        texts = {cell.value for cell in page.cells.values()} if page and strays else set()
        valued = {row for row, _ in (*sheet.formulas, *sheet.copies)} if strays else set()
        valued |= {cell.row for cell in self._figures if strays and cell.sheet == sheet.name}
        placed = []
        for row, column in strays:
            value, cell = sheet.values.get((row, column)), Cell(sheet.name, row, column)
            is_typed = not sheet.is_computed((row, column))
            known = texts if row not in valued or column <= _LAST_LABEL else ()
            if is_typed and value is not None and (label(value) in known or not label(value)):
                continue  # The label of a row or a column that was added for a new element.
            moved[row, column] = None
            last, end = ends.get(row, (column, None))
            if end and column > last + (not isinstance(value, str)):
                moved[row, column] = end._replace(column=widths[end.row] + column - last)
                placed.append(cell)
            else:
                self._risks.add(Loss.ADDED, cell)
        return placed

    def _new_page(self, name: str) -> Page | None:
        return next((p for n, p in self._pages.items() if n.casefold() == name.casefold()), None)

    def _target(self, cell: Cell) -> tuple[Page, Position, ResultCell] | None:
        now = self.moves.cells[cell.sheet].get(cell.position)
        page = now and self._pages.get(now.sheet)
        if not (now and page):
            return None
        return page, now.position, page.cells.get(now.position, ResultCell())

    def _copy(self, cell: Cell, style: Style | None = None) -> None:
        target = self._target(cell)
        assert target is not None
        page, position, new = target
        formula, value = self._book.formula(cell), self._book.value(cell)
        if formula:
            if any(self.moves.area(area) is None for area in references(formula, cell.sheet)):
                self._risks.add(Loss.REFERENCE, cell)
            formula, value = self.moves.formula(formula, cell.sheet, page.name), None
        page.cells[position] = replace(new, value=value, formula=formula, style=style or new.style)

    def _keep_start(self, cell: Cell) -> None:
        target = self._target(cell)
        if target and target[1] in target[0].pasted and isinstance(self._book.value(cell), float):
            self._copy(cell)

    def _is_at_benchmark(self) -> bool:
        """Then the unknowns start from the new benchmark, and not from the old one."""
        page = self._present.pages.get("VarSimu")
        for position in page.pasted if page else ():
            assert page is not None
            link = self._present.alignment.formula(page.cells[position].formula or "", page.name)
            cell, base = (
                self._present.alignment.cells[page.name][position],
                next(references(link), None),
            )
            if cell and base and base.sheet in self._book.sheets:
                now, then = self._book.value(cell), self._book.value(Cell(*base[:3]))
                if not (isinstance(now, float) and isinstance(then, float)):
                    return False
                if not math.isclose(now, then, rel_tol=1e-13):
                    return False
        return True

    def _keep(self, page: Page, old: ResultCell, position: Position, cell: Cell) -> Loss | None:
        """Gives the reason if what the cell holds would be lost."""
        formula, value = self._book.formula(cell), self._book.value(cell)
        if old.formula and self._present.is_as_laid_out(cell, old.formula):
            return None
        if formula and "#REF!" in formula and old.formula and old.style is not Style.INPUT:
            return None  # A row or column that it read was deleted.
        target = self._target(cell)
        if old.formula and old.style is Style.INPUT:
            if not (target and target[0].name == page.name and target[2].style is Style.INPUT):
                return Loss.CHANGE
            if not formula and not _is_choice(target[0], target[1], value):
                return Loss.CHANGE
            self._copy(cell)
            return None
        if old.formula:
            moved = formula and target and self.moves.formula(formula, cell.sheet, target[0].name)
            is_met = moved and target and is_same_formula(moved, target[2].formula or "")
            return None if is_met else Loss.FORMULA
        if self._present.was_typed(cell):
            return Loss.FIGURE if formula or value else None
        if not formula and _words(value) in (
            "",
            _words(old.value),
            _words(target and target[2].value),
        ):
            return None
        is_label = position[1] <= 2 or old.style is Style.COLUMN_HEADING
        if page.name in EQUATIONS or (is_label and page.name != "Start"):
            return Loss.TEXT
        if not target or target[2].formula or target[2].value != old.value:
            return Loss.TEXT
        self._copy(cell)
        if isinstance(value, str) and target[1] in target[0].wrapped and page.name != "Start":
            target[0].fit(target[1][0], value, target[0].widths.get(target[1][1], len(value)))
        return None


def _is_choice(page: Page, position: Position, value: object) -> bool:
    """False for a code that its switch does not have."""
    return all(
        _words(value).casefold() in (_words(code).casefold() for code in codes)
        for area, codes in page.choices
        if area.holds(*position)
    )


def _words(value: object) -> str:
    return " ".join((f"{value:.15g}" if isinstance(value, float) else str(value or "")).split())
