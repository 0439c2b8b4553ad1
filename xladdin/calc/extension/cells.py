"""Read and write the cells and names of an open document."""

from __future__ import annotations

from contextlib import ExitStack
from functools import cached_property
from typing import Any

from .office import constant, corners, items, range_of, struct, used_range
from .spelling import Spelling, list_source

# Calc's error numbers. It has many more, all for formulas that it cannot make sense of.
_ERRORS = {
    502: "#NUM!",
    503: "#NUM!",
    521: "#NULL!",
    523: "#NUM!",
    524: "#REF!",
    525: "#NAME?",
    532: "#DIV/0!",
    32767: "#N/A",
}
_TRUTH = {"=TRUE()": True, "=FALSE()": False}
_CONTENTS = 1 | 2 | 4 | 16  # numbers, dates, text and formulas


class Cells:
    def __init__(self, context: Any, document: Any) -> None:
        self._context = context
        self._document = document
        self._paused = ExitStack()

    @cached_property
    def spelling(self) -> Spelling:
        return Spelling(self._context, self._document)

    def recalculate(self) -> None:
        self._document.calculate()

    def pause(self, redrawing: bool) -> None:
        document, later = self._document, self._paused
        document.lockControllers()
        later.callback(document.unlockControllers)
        later.callback(
            document.enableAutomaticCalculation, document.isAutomaticCalculationEnabled()
        )
        document.enableAutomaticCalculation(False)
        undo = document.getUndoManager()
        if redrawing:
            # Calc records only part of such work, and replaying that part would damage the sheet.
            later.callback(undo.clear)
            undo.lock()
            later.callback(undo.unlock)
            # Or each format that is set would have all rows measured again.
            later.callback(
                setattr, document, "IsAdjustHeightEnabled", document.IsAdjustHeightEnabled
            )
            document.IsAdjustHeightEnabled = False
        else:
            undo.enterUndoContext("cgesheet")
            later.callback(undo.leaveUndoContext)

    def resume(self) -> None:
        self._paused.close()

    def book(self) -> dict[str, Any]:
        sheets = items(self._document.Sheets)
        names = self._names(self._document, None)
        for sheet in sheets:
            names += self._names(sheet, sheet.Name)
        return {
            "sheets": [self._sheet(sheet) for sheet in sheets],
            "names": names,
            "iterates": self._document.IsIterationEnabled,
            "tables": [self._table(table) for table in items(self._document.DatabaseRanges)],
        }

    def read(self, area: list[Any]) -> dict[str, Any]:
        block = range_of(self._document, area)
        return self._block(area[0], block)

    def _sheet(self, sheet: Any) -> dict[str, Any]:
        found = self._block(sheet.Name, used_range(sheet))
        return {**found, "choices": self._choices(sheet), "hidden": self.hidden_rows(sheet)}

    def hidden_rows(self, sheet: Any) -> list[list[Any]]:
        """Each with whether a filter hides it."""
        used = used_range(sheet)
        rows = set(range(used.getRangeAddress().StartRow, used.getRangeAddress().EndRow + 1))
        for shown in used.queryVisibleCells().getRangeAddresses():
            rows.difference_update(range(shown.StartRow, shown.EndRow + 1))
        if len(rows) == used.Rows.Count:  # It may be the columns that are hidden.
            rows = {row for row in rows if not sheet.Rows.getByIndex(row).IsVisible}
        return [[row + 1, sheet.Rows.getByIndex(row).IsFiltered] for row in sorted(rows)]

    def _choices(self, sheet: Any) -> list[list[Any]]:
        found = []
        # Cells with different drop-down lists count as differently formatted.
        for alike in items(sheet.getUniqueCellFormatRanges()):
            rule = alike.getPropertyValue("Validation")
            if rule.getPropertyValue("Type").value == "LIST":
                source = list_source(rule.getFormula1())
                found += [[corners(each), source] for each in alike.getRangeAddresses()]
        return found

    def _block(self, sheet: str, block: Any) -> dict[str, Any]:
        """Values, formulas and errors are lists of [row, column, item]."""
        top, left = corners(block.getRangeAddress())[:2]
        values, formulas, errors, arrays = [], [], [], []
        filled: set[tuple[int, int]] = set()
        for down, (shown, typed) in enumerate(zip(block.getDataArray(), block.getFormulaArray())):  # noqa: B905
            for across, native in enumerate(typed):
                if not native:
                    continue
                value, place = shown[across], [top + down, left + across]
                if native in _TRUTH and native != value:
                    value = _TRUTH[native]
                elif native[0] == "=" and native != value:
                    formulas.append(
                        [*place, self.spelling.of_cell(native[1:], block, across, down)]
                    )
                elif native[:2] == "{=" and native != value and tuple(place) not in filled:
                    first, left_edge, last, right_edge = area = self._array(block, across, down)
                    rows, columns = range(first, last + 1), range(left_edge, right_edge + 1)
                    filled.update((row, column) for row in rows for column in columns)
                    if place == area[:2]:
                        text = self.spelling.of_cell(native[2:-1], block, across, down)
                        formulas.append([*place, text])
                        arrays.append(area)
                if value is None:
                    number = block.getCellByPosition(across, down).getError()
                    errors.append([*place, _ERRORS.get(number, "#VALUE!")])
                else:
                    values.append([*place, value])
        return {
            "name": sheet,
            "values": values,
            "formulas": formulas,
            "errors": errors,
            "arrays": arrays,
            "choices": [],
        }

    def _array(self, block: Any, across: int, down: int) -> list[int]:
        cursor = block.getSpreadsheet().createCursorByRange(block.getCellByPosition(across, down))
        cursor.collapseToCurrentArray()
        return corners(cursor.getRangeAddress())

    def _names(self, owner: Any, scope: str | None) -> list[list[Any]]:
        names = []
        for name in items(owner.NamedRanges):
            origin = name.getReferencePosition()
            text = self.spelling.text(name.getTokens(), origin) or "#REF!"
            names.append([name.Name, text, scope, origin.Row + 1, origin.Column + 1])
        return names

    def _table(self, table: Any) -> list[Any]:
        address = table.getDataArea()
        area = [self._document.Sheets.getByIndex(address.Sheet).Name, *corners(address)]
        return [table.Name, area, int(table.ContainsHeader), int(table.TotalsRow)]

    def obstacle(self, areas: list[list[Any]]) -> list[Any] | None:
        if self._document.isReadonly():
            return ["read-only", areas[0]]
        if self._document.Sheets.getByName(areas[0][0]).isProtected():
            for area in areas:
                for alike in items(range_of(self._document, area).getCellFormatRanges()):
                    if alike.CellProtection.IsLocked:
                        return ["locked", [area[0], *corners(alike.getRangeAddress())]]
        return None

    def clear(self, area: list[Any]) -> None:
        range_of(self._document, area).clearContents(_CONTENTS)

    def write_constants(self, area: list[Any], rows: list[list[Any]]) -> None:
        block = range_of(self._document, area)
        # Writing a block would delete the comments in it.
        commented = block.queryContentCells(constant("sheet.CellFlags.ANNOTATION")).getCount()
        if not commented:
            plain = (tuple(0.0 if isinstance(v, bool) else v for v in row) for row in rows)
            block.setDataArray(tuple(plain))
        for down, row in enumerate(rows):
            for across, value in enumerate(row):
                if isinstance(value, bool):
                    block.getCellByPosition(across, down).setFormula(f"={value}()".upper())
                elif commented and isinstance(value, str):
                    block.getCellByPosition(across, down).setString(value)
                elif commented:
                    block.getCellByPosition(across, down).setValue(value)

    def write_formulas(self, area: list[Any], rows: list[list[str]]) -> None:
        block = range_of(self._document, area)
        for down, row in enumerate(rows):
            for across, formula in enumerate(row):
                cell = block.getCellByPosition(across, down)
                cell.setTokens(self.spelling.tokens(formula, cell.getCellAddress()))

    def write_blocks(self, constants: list[list[Any]], formulas: list[list[Any]]) -> None:
        for area, rows in constants:
            self.write_constants(area, rows)
        for area, rows in formulas:
            self.write_formulas(area, rows)

    def write_array(self, area: list[Any], formula: str) -> None:
        block = range_of(self._document, area)
        tokens = self.spelling.tokens(formula, block.getCellByPosition(0, 0).getCellAddress())
        block.setArrayTokens(tokens)

    def define(self, name: str, formula: str | None, sheet: str | None = None) -> None:
        owner = self._document.Sheets.getByName(sheet) if sheet else self._document
        index = owner.getRangeAddress().Sheet if sheet else 0
        names, origin = owner.NamedRanges, struct("table.CellAddress", index, 0, 0)
        if formula is None:
            if names.hasByName(name):
                names.removeByName(name)
            return
        if not names.hasByName(name):
            names.addNewByName(name, "0", origin, 0)
        names.getByName(name).setReferencePosition(origin)
        names.getByName(name).setTokens(self.spelling.tokens(formula, origin))
