"""The cells that an address or a table reference, such as `Sales[@Price]`, stands for."""

from __future__ import annotations

import re

import numpy as np

from pysolver.book.snapshot import ErrorValue, ExcelTable
from pysolver.engine.compiler.lowering import Lowering
from pysolver.engine.compiler.operands import (
    Block,
    Blocks,
    Grid,
    Operand,
    WrongOperand,
    condensed,
    uniform,
)
from pysolver.engine.runtime.cell_index import SheetCells
from pysolver.formula.syntax import Lines, Reference, TableReference

_ITEM = re.compile(r"\[((?:'.|[^\[\]'])*)\]|([^\[\],:\s][^\[\],:]*)", re.DOTALL)
_THIS_ROW = "#this row"


def addressed(formula: Lowering, reference: Reference | Lines) -> Operand:
    if reference.sheet and ":" in reference.sheet:
        return _across_sheets(formula, reference)
    sheet = formula.sheet_named(reference.sheet)
    return _on_sheet(formula, reference, sheet) if sheet else Grid(formula.constant(ErrorValue.REF))


def _across_sheets(formula: Lowering, reference: Reference | Lines) -> Operand:
    sheets = list(formula.context.cells.sheets.values())
    names = [sheet.name.casefold() for sheet in sheets]
    ends = (reference.sheet or "").casefold().split(":")
    if len(ends) != 2 or not set(ends) <= set(names):
        return Grid(formula.constant(ErrorValue.REF))
    first, last = sorted(map(names.index, ends))
    return Blocks([_on_sheet(formula, reference, sheet) for sheet in sheets[first : last + 1]])


def _on_sheet(formula: Lowering, reference: Reference | Lines, sheet: SheetCells) -> Block:
    if isinstance(reference, Lines):
        return formula.block(reference.area._replace(sheet=sheet.name))
    rows, columns = formula.shape.address_rows, formula.shape.address_columns
    top, left = rows[:, reference.first_slot], columns[:, reference.first_slot]
    height = width = 1
    if reference.last_slot != reference.first_slot:
        bottom, right = rows[:, reference.last_slot], columns[:, reference.last_slot]
        height, width = int(uniform(abs(bottom - top))) + 1, int(uniform(abs(right - left))) + 1
        top, left = np.minimum(top, bottom), np.minimum(left, right)
    return Block(sheet, condensed(top), condensed(left), height, width)


def table_block(formula: Lowering, reference: TableReference) -> Block:
    table = _table(formula, reference.table)
    selector = reference.selector
    parts = {_THIS_ROW} if selector.startswith("@") else set()
    selector = selector.removeprefix("@")
    items = [selector]
    if selector.lstrip().startswith("["):
        items = [bracketed or bare.strip() for bracketed, bare in _ITEM.findall(selector)]
    parts |= {item.lower() for item in items if item.startswith("#")}
    columns = [_column(table, item) for item in items if item and not item.startswith("#")]
    left, right = (min(columns), max(columns)) if columns else (table.area.left, table.area.right)

    first, last = table.area.top + table.header_rows, table.area.bottom - table.totals_rows
    if _THIS_ROW in parts:
        rows = formula.shape.rows
        if uniform((rows < first) | (rows > last)):
            raise WrongOperand
        sheet = formula.context.cells.sheets[table.area.sheet]
        return Block(sheet, condensed(rows), np.array([left]), 1, right - left + 1)
    bands = {
        "#all": (table.area.top, table.area.bottom),
        "#headers": (table.area.top, first - 1),
        "#data": (first, last),
        "#totals": (last + 1, table.area.bottom),
    }
    if not parts <= bands.keys():
        raise WrongOperand(ErrorValue.REF)
    tops, bottoms = zip(*(bands[part] for part in parts or ["#data"]), strict=True)
    area = table.area._replace(top=min(tops), left=left, bottom=max(bottoms), right=right)
    if area.height < 1:
        raise WrongOperand(ErrorValue.REF)
    return formula.block(area)


def _table(formula: Lowering, name: str) -> ExcelTable:
    rows, columns = formula.shape.rows, formula.shape.columns
    for table in formula.context.snapshot.tables:
        area = table.area
        if name:
            if table.name.casefold() == name.casefold():
                return table
        elif area.sheet == formula.sheet.name:
            inside = (rows >= area.top) & (rows <= area.bottom)
            if uniform(inside & (columns >= area.left) & (columns <= area.right)):
                return table
    raise WrongOperand(ErrorValue.REF)


def _column(table: ExcelTable, item: str) -> int:
    heading = re.sub("'(.)", r"\1", item).casefold()
    for offset, column in enumerate(table.columns):
        if column.casefold() == heading:
            return table.area.left + offset
    raise WrongOperand(ErrorValue.REF)
