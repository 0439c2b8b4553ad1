"""Add, empty, restore and decorate result sheets."""

from __future__ import annotations

from typing import Any

import uno

from .cells import Cells
from .charts import draw_chart
from .office import (
    command,
    configure,
    constant,
    enum,
    format_key,
    items,
    options,
    range_of,
    struct,
    used_range,
)

# Sizes are in hundredths of a millimetre.
_PIXEL = 2540 / 96
_POINT = 2540 / 72
_ALL_BUT_OBJECTS = 1 | 2 | 4 | 8 | 16 | 32 | 64 | 256 | 512
_ALERT_STYLE = "cgesheet alert"


class Sheets:
    def __init__(self, context: Any, document: Any, cells: Cells) -> None:
        self._context = context
        self._document = document
        self._cells = cells
        self._added: set[str] = set()

    def _sheet(self, name: str) -> Any:
        return self._document.Sheets.getByName(name)

    def obstacle(self, name: str) -> str | None:
        if self._document.isReadonly():
            return "read-only"
        if self._document.isProtected():
            return "structure"
        if self._document.Sheets.hasByName(name) and self._sheet(name).isProtected():
            return "protected"
        return None

    def add(self, name: str) -> None:
        self._document.Sheets.insertNewByName(name, self._document.Sheets.getCount())
        self._added.add(name)

    def delete(self, name: str) -> None:
        self._document.Sheets.removeByName(name)

    def set_aside(self, name: str, spare: str) -> int:
        self._copy(name, spare)
        return self._sheet(name).Charts.getCount()

    def put_back(self, name: str, spare: str, charts: int) -> None:
        self.empty(name)
        self._copy(spare, name)
        self.delete_charts(name, charts, None)

    def _copy(self, source_name: str, target_name: str) -> None:
        source, target = self._sheet(source_name), self._sheet(target_name)
        used = used_range(source)
        target.copyRange(target.getCellByPosition(0, 0).getCellAddress(), used.getRangeAddress())
        for index, column in enumerate(items(used.Columns)):
            target.Columns.getByIndex(index).Width = column.Width
        for index, row in enumerate(items(used.Rows)):
            if not row.OptimalHeight:
                target.Rows.getByIndex(index).Height = row.Height

    def empty(self, name: str) -> None:
        sheet = self._sheet(name)
        used = used_range(sheet)
        used.Columns.Width = sheet.Columns.getByIndex(sheet.Columns.getCount() - 1).Width
        used.Rows.OptimalHeight = True
        used.merge(False)
        rules = sheet.ConditionalFormats
        for rule in rules.getConditionalFormats():
            rules.removeByID(rule.ID)
        sheet.clearContents(_ALL_BUT_OBJECTS)

    def delete_charts(self, name: str, start: int, stop: int | None) -> None:
        charts = self._sheet(name).Charts
        for chart in charts.getElementNames()[start:stop]:
            charts.removeByName(chart)

    def paint(self, areas: list[list[Any]], look: dict[str, Any], number_format: str) -> None:
        cells = self._ranges(areas)
        _apply_look(cells, look)
        configure(
            cells,
            CharHeight=float(look["size"]),
            IsTextWrapped=look["wrap"],
            HoriJustify=enum("table.CellHoriJustify", (look["align"] or "standard").upper()),
        )
        if number_format != "General":
            cells.NumberFormat = format_key(self._document, number_format)

    def resize(self, name: str, widths: list[list[Any]], heights: list[list[Any]]) -> None:
        """Each run is [first, last, size], in characters or points."""
        for first, last, characters in widths:
            columns = range_of(self._document, [name, 1, first, 1, last]).Columns
            columns.Width = round((characters * 7 + 5) * _PIXEL * 1.05)
        for first, last, points in heights:
            range_of(self._document, [name, first, 1, last, 1]).Rows.Height = round(points * _POINT)

    def arrange_view(self, name: str, row: int, column: int) -> None:
        """Freeze the panes above and left of this cell, and hide a new sheet's grid."""
        view = self._document.getCurrentController()
        shown = view.getActiveSheet()
        view.setActiveSheet(self._sheet(name))
        view.freezeAtPosition(0, 0)
        view.setFirstVisibleRow(0)
        view.setFirstVisibleColumn(0)
        if (row, column) != (1, 1):
            view.freezeAtPosition(column - 1, row - 1)
        if name in self._added:  # one sheet's grid can only be toggled, and starts as shown
            command(self._context, view, "ToggleSheetGrid")
            self._added.remove(name)
        view.setActiveSheet(shown)

    def fill(self, areas: list[list[Any]], colour: str) -> None:
        self._ranges(areas).CellBackColor = int(colour, 16)

    def alert(self, area: list[Any], formula: str, look: dict[str, Any]) -> None:
        styles = self._document.StyleFamilies.getByName("CellStyles")
        if not styles.hasByName(_ALERT_STYLE):
            style = self._document.createInstance("com.sun.star.style.CellStyle")
            styles.insertByName(_ALERT_STYLE, style)
            _apply_look(style, look)
        block = range_of(self._document, area)
        origin = block.getCellByPosition(0, 0).getCellAddress()
        tokens = self._cells.spelling.tokens(formula, origin)
        rules = block.ConditionalFormat
        rules.addNew(
            options(
                Operator=enum("sheet.ConditionOperator", "FORMULA"),
                Formula1=uno.Any("[]com.sun.star.sheet.FormulaToken", tokens),
                SourcePosition=origin,
                StyleName=_ALERT_STYLE,
            )
        )
        block.ConditionalFormat = rules

    def chart(self, name: str, chart: dict[str, Any]) -> None:
        row, column = chart["anchor"]
        corner = self._sheet(name).getCellByPosition(column - 1, row - 1).Position
        width, height = round(chart["width"] * _PIXEL), round(chart["height"] * _PIXEL)
        frame = struct("awt.Rectangle", corner.X, corner.Y, width, height)
        draw_chart(self._context, self._document, self._sheet(name), frame, chart)

    def _ranges(self, areas: list[list[Any]]) -> Any:
        index = self._sheet(areas[0][0]).getRangeAddress().Sheet
        addresses = tuple(
            struct("table.CellRangeAddress", index, left - 1, top - 1, right - 1, bottom - 1)
            for _, top, left, bottom, right in areas
        )
        ranges = self._document.createInstance("com.sun.star.sheet.SheetCellRanges")
        ranges.addRangeAddresses(addresses, False)
        return ranges


def _apply_look(target: Any, look: dict[str, Any]) -> None:
    configure(
        target,
        CharWeight=constant("awt.FontWeight." + ("BOLD" if look["bold"] else "NORMAL")),
        CharPosture=enum("awt.FontSlant", "ITALIC" if look["italic"] else "NONE"),
        CharColor=int(look["colour"], 16),
        CellBackColor=int(look["fill"], 16) if look["fill"] else -1,
    )
