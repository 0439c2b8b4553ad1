"""Make the user's own formulas, names and keys follow the cells that a rebuild moves."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection
from functools import cached_property

from pysolver.book.address import Area, Cell, places
from pysolver.book.algebra import ALGEBRA, LAST_BUILD
from pysolver.book.edits import Edits
from pysolver.book.moves import Moves, references
from pysolver.book.results import is_generated
from pysolver.book.snapshot import Sheet
from workbook.builder.algebra.declarations import Elements
from workbook.builder.layout.placement import Placement
from workbook.builder.pages import Layout
from workbook.importers.algebra_sheet.present import Present, is_same_formula
from workbook.importers.algebra_sheet.risks import Loss, Risks

_KEYED = ("scenarios", "dynamics", "uncertainty")
_KEY = re.compile(r"\s*(?:\w+!)?([^\W\d]\w*)\s*(?:\[(.*)\])?\s*")
_BY_POSITION = re.compile(r"\b(INDIRECT|OFFSET)\(", re.IGNORECASE)
_LOOKUP = re.compile(r"\b([VH]LOOKUP|INDEX|MATCH)\(", re.IGNORECASE)


class Following:
    def __init__(self, present: Present, new: Layout, moves: Moves, risks: Risks) -> None:
        self._present, self._book, self._new = present, present.book, new
        self._moves, self._risks = moves, risks
        self.edits = Edits()
        self._doubtful: list[Cell] = []
        self._is_doubtful: dict[Area, bool] = {}
        self._shifted: dict[tuple[Area, int], bool] = {}
        self._has_moved = any(
            cell != (name, *position)
            for name, moved in moves.cells.items()
            for position, cell in moved.items()
        )
        ours = {name.casefold() for name in (*moves.cells, ALGEBRA, LAST_BUILD)}
        for sheet in self._book.sheets.values():
            if sheet.name.casefold() not in ours:
                self._follow_formulas(sheet)
            if sheet.name.casefold() in _KEYED:
                self._follow_keys(sheet)
        self._follow_names()

    def warnings(self) -> list[str]:
        if not self._doubtful:
            return []
        return [
            f"Look at the formulas in {places(self._doubtful, 6)}. A range that they read now "
            "holds other cells than it did, or leaves out a new element."
        ]

    def _follow_formulas(self, sheet: Sheet) -> None:
        is_ours = is_generated(sheet)
        for position in sorted([*sheet.formulas, *sheet.copies]) if self._has_moved else ():
            text, cell = sheet.formula(position) or "", Cell(sheet.name, *position)
            if "!" not in text:
                continue
            if (
                moved := self._moves.formula(text, sheet.name)
            ) != text and position not in sheet.arrays:
                self.edits.formulas[cell] = moved
            if is_ours:
                continue
            areas = list(references(text, sheet.name))
            if any(self._moves.area(area) is None for area in areas):
                self._risks.add(Loss.REFERENCE, cell)
            elif any(map(self._reads_otherwise, areas)) or self._counts_places(text, areas):
                self._doubtful.append(cell)

    def _counts_places(self, text: str, areas: list[Area]) -> bool:
        """Whether it finds a cell by counting rows or columns that may no longer be the same."""
        if _BY_POSITION.search(text):
            return any(f"{name}!" in text for name in self._moves.cells)
        calls = Counter(name.upper() for name in _LOOKUP.findall(text))
        counts_down = calls["HLOOKUP"] + calls["INDEX"] > calls["MATCH"]
        counts_across = calls["VLOOKUP"] + 2 * calls["INDEX"] > calls["MATCH"]
        tables = [area for area in areas if area.height > 1 and area.width > 1]
        axes = [axis for axis, counts in enumerate((counts_down, counts_across)) if counts]
        return any(self._has_shifted(area, axis) for area in tables for axis in axes)

    def _has_shifted(self, area: Area, axis: int) -> bool:
        """Whether a value lies in another row (0) or column (1) of the range than it did."""
        if (area, axis) not in self._shifted:
            new = self._moves.area(area) or area
            shift = (new.top - area.top, new.left - area.left)[axis]
            self._shifted[area, axis] = any(
                cell and cell in self._values and cell.position[axis] != old[axis] + shift
                for old, cell in self._moves.within(area)
            )
        return self._shifted[area, axis]

    def _follow_names(self) -> None:
        old = self._present.layout.names if self._present.layout else {}
        laid_out = {name.casefold(): area for name, area in old.items()}
        wanted = {name.casefold() for name in self._new.names}
        for defined in (each for each in self._book.names if not each.sheet):
            name, folded, text = defined.name, defined.name.casefold(), defined.formula
            if folded in laid_out:
                expected = self._present.alignment.formula(laid_out[folded].absolute())
                if not is_same_formula(text, expected) and "#REF!" not in text:
                    self._risks.add(Loss.OTHER, None, f"the name {name}, which you have changed")
                if folded not in wanted:
                    self.edits.names[name] = None
            elif folded not in wanted and (moved := self._moves.name_formula(text)) != text:
                self.edits.names[name] = moved
                if moved.count("#REF!") > text.count("#REF!"):
                    self._risks.add(Loss.OTHER, None, f"the name {name}")

    def _follow_keys(self, sheet: Sheet) -> None:
        """A key such as `t[ind]` needs no help, but must still mean something. An address moves."""
        old = self._present.layout
        for position, text in sheet.values.items():
            if not isinstance(text, str) or sheet.is_computed(position):
                continue
            cell = Cell(sheet.name, *position)
            if "!" in text and (moved := self._moves.formula(text, sheet.name)) != text:
                self.edits.values[cell] = moved
                if "#REF!" in moved:
                    self._risks.add(Loss.KEY, cell, text)
            for key in re.split(r"\*?=", text)[:2] if old else ():
                if old and _names_cells(key, old) and not _names_cells(key, self._new):
                    self._risks.add(Loss.KEY, cell, key.strip())

    def _reads_otherwise(self, area: Area) -> bool:
        if area not in self._is_doubtful:
            self._is_doubtful[area] = area.height * area.width > 1 and self._differs(area)
        return self._is_doubtful[area]

    def _differs(self, area: Area) -> bool:
        """A range with labels in it is taken to be searched by them, and so to stay right."""
        new, used = self._moves.area(area), self._moves.within(area)
        filled = self._book.sheets[area.sheet].values if area.sheet in self._book.sheets else {}
        cells = [cell for _, cell in used if cell in self._values or cell is None]
        if (
            not new
            or not cells
            or any(isinstance(filled.get(p), str) and p[1] <= 2 for p, _ in used)
        ):
            return False
        if cells != [cell for cell in new.cells() if cell in self._values]:
            return True
        blocks = {self._values[cell][0] for cell in cells if cell}
        return any(self._leaves_out(block, cells) for block in blocks)

    def _leaves_out(self, block: Placement, cells: Collection[Cell | None]) -> bool:
        """Whether the range ran over a whole set, which has since grown."""
        keys = [self._values[c][1] for c in cells if c and self._values[c][0] is block]
        before = self._present.program.sets.values() if self._present.program else ()
        whole = {frozenset(elements) for elements in before if len(elements) > 1}
        covered = [frozenset(labels) for labels in zip(*keys, strict=True)]
        return any(
            labels in whole and any(each not in self._old_labels for each in axis)
            for labels, axis in zip(covered, block.domain, strict=True)
            if len(labels) < len(axis)
        )

    @cached_property
    def _old_labels(self) -> set[str]:
        sets = self._present.program.sets.values() if self._present.program else ()
        return {label for elements in sets for label in elements}

    @cached_property
    def _values(self) -> dict[Cell | None, tuple[Placement, Elements]]:
        return {
            Cell(block.sheet, row, column): (block, key)
            for block in self._new.context.blocks.values()
            for row, column, key in block.cells()
        }


def _names_cells(key: str, layout: Layout) -> bool:
    match = _KEY.fullmatch(key)
    block = layout.context.places.run.get(match[1]) if match else None
    if not (match and block):
        return False
    start = tuple(each.strip() for each in match[2].split(",")) if match[2] else ()
    return any(each[: len(start)] == start for _, _, each in block.cells())
