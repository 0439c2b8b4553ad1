"""Turn a workbook and its edits into the bytes of the new file."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import TypeVar
from xml.etree.ElementTree import Element, SubElement

from pysolver.book.address import MAX_COLUMN, MAX_ROW, Cell, Position
from pysolver.book.edits import Computed, Edits, edited
from pysolver.book.snapshot import Snapshot
from pysolver.errors import BadInput
from pysolver.formats.xlsx import markup
from pysolver.formats.xlsx.cell_xml import MAX_FORMULA_CHARACTERS, MAX_TEXT_CHARACTERS
from pysolver.formats.xlsx.namespaces import BEFORE_NAMES
from pysolver.formats.xlsx.patch import SheetPatch
from pysolver.formats.xlsx.reader import Document
from pysolver.formats.xlsx.strings import StringWriter

_Item = TypeVar("_Item")


def patched(document: Document, edits: Edits) -> bytes:
    """The document itself is left as it is, so a failure loses nothing."""
    before, workbook_part = document.snapshot, document.workbook_part
    _require_storable(before, edits)
    after = edited(before, edits)
    computed = _computed(after, edits)
    package = document.package.copy()
    strings = StringWriter(document.strings)
    constants, formulas = _by_sheet(edits.values), _by_sheet(edits.formulas)
    generated = {result.name.casefold() for result in edits.sheets}
    for name, sheet in before.sheets.items():
        changes = constants[name], formulas[name], computed.get(name, {})
        if any(changes) and name.casefold() not in generated:
            patch = SheetPatch(sheet, document.sheet_xml[name], strings, *changes)
            package.put(document.sheet_parts[name], patch.pieces())
    if edits.sheets:
        from pysolver.formats.xlsx.generated.sheets import write_result_sheets

        write_result_sheets(package, document, strings, edits.sheets, _with(after, computed))
    strings.save(package, workbook_part)
    if edits.names:
        _define_names(package.edit(workbook_part), edits.names)
    if _moves_formulas(before, edits):
        # Excel repairs a file whose chain lists a cell with no formula, but rebuilds a lost one.
        package.unlink(workbook_part, "calcChain")
    if any(None in values.values() for values in computed.values()):
        settings = markup.child(
            package.edit(workbook_part), "calcPr", (*BEFORE_NAMES, "definedNames")
        )
        settings.set("fullCalcOnLoad", "1")
    return package.to_bytes()


def _by_sheet(items: Mapping[Cell, _Item]) -> dict[str, dict[Position, _Item]]:
    sheets: dict[str, dict[Position, _Item]] = defaultdict(dict)
    for (sheet, row, column), item in items.items():
        sheets[sheet][row, column] = item
    return sheets


def _require_storable(snapshot: Snapshot, edits: Edits) -> None:
    """Refuse what would make a file that Excel has to repair."""
    sheets = {*snapshot.sheets, *(result.name for result in edits.sheets)}
    for cell in (*edits.values, *edits.formulas):
        if cell.sheet not in sheets:
            raise BadInput(f"{cell} cannot be changed: there is no sheet called {cell.sheet}.")
        if not (1 <= cell.row <= MAX_ROW and 1 <= cell.column <= MAX_COLUMN):
            raise BadInput(f"Row {cell.row}, column {cell.column} is outside {cell.sheet}.")
        for table in snapshot.tables:
            area = table.area
            in_header = table.header_rows and (cell.sheet, cell.row) == (area.sheet, area.top)
            if in_header and area.holds(*cell.position):
                raise BadInput(
                    f"{cell} is a heading of the table {table.name}. Rename it in the spreadsheet."
                )
    for cell, value in edits.values.items():
        if isinstance(value, float) and not math.isfinite(value):
            raise BadInput(f"{cell} cannot hold {value}. Give a finite number.")
        if isinstance(value, str) and len(value) > MAX_TEXT_CHARACTERS:
            raise BadInput(f"{cell} cannot hold over {MAX_TEXT_CHARACTERS:,} characters of text.")
    for cell, formula in edits.formulas.items():
        if not 0 < len(formula) <= MAX_FORMULA_CHARACTERS:
            raise BadInput(
                f"The formula for {cell} must have 1 to {MAX_FORMULA_CHARACTERS:,} characters."
            )


def _computed(after: Snapshot, edits: Edits) -> Computed:
    """The caller's values, and the engine's for whatever the caller has not worked out."""
    given = edits.computed or {}
    lacking = [c for c in _new_formulas(after, edits) if c.position not in given.get(c.sheet, {})]
    if (edits.computed is not None or not edits) and not lacking:
        return given
    from pysolver.engine.calculator import recalculate

    computed = recalculate(after)
    for name, values in given.items():
        computed.setdefault(name, {}).update(values)
    for cell in lacking:
        computed.setdefault(cell.sheet, {}).setdefault(cell.position, None)
    return computed


def _with(snapshot: Snapshot, computed: Computed) -> Snapshot:
    sheets = dict(snapshot.sheets)
    for name in computed.keys() & sheets.keys():
        values = {**sheets[name].values, **computed[name]}
        known = {position: value for position, value in values.items() if value is not None}
        sheets[name] = replace(sheets[name], values=known)
    return replace(snapshot, sheets=sheets)


def _new_formulas(after: Snapshot, edits: Edits) -> Iterator[Cell]:
    yield from edits.formulas
    for result in edits.sheets:
        if sheet := after.sheet(result.name):
            yield from (Cell(sheet.name, *position) for position in sheet.formulas)


def _moves_formulas(before: Snapshot, edits: Edits) -> bool:
    return bool(edits.sheets) or any(
        (before.formula(cell) is None) == (cell in edits.formulas)
        for cell in (*edits.values, *edits.formulas)
    )


def _define_names(workbook: Element, names: Mapping[str, str | None]) -> None:
    listed = markup.child(workbook, "definedNames", BEFORE_NAMES)
    known = {n.get("name", "").casefold(): n for n in listed if n.get("localSheetId") is None}
    for name, formula in names.items():
        element = known.get(name.casefold())
        if formula is None:
            listed[:] = [each for each in listed if each is not element]
            continue
        if element is None:
            element = known[name.casefold()] = SubElement(listed, "definedName")
        element.set("name", name)
        element.text = markup.to_coded(formula)
    if not len(listed):
        workbook.remove(listed)
