"""Give a number to each of Solver's variables, and a cell to each of its typed limits."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import replace

from pysolver.book.address import Cell, places, quote_sheet
from pysolver.book.edits import Edits, edited
from pysolver.book.snapshot import Sheet, Snapshot, Value
from pysolver.engine.calculator import Calculator
from pysolver.engine.runtime.store import text_as_number
from pysolver.model.excel_solver.names import SavedNames, require_small

SCRATCH_SHEET = "(the constants of Solver's model)"
"""Gives a cell to each right side that has none. No workbook can have a name this long."""

_VALUE_NAME = re.compile(r"rhs\d+|val")


def with_solver_cells(snapshot: Snapshot, models: Sequence[SavedNames]) -> Snapshot:
    if not models:
        return snapshot
    scratch = Sheet(SCRATCH_SHEET)
    for model in models:
        scope = f"{quote_sheet(model.scope)}!" if model.scope else ""
        for name, row in model.rows.items():
            if _VALUE_NAME.fullmatch(name):
                scratch.formulas[row, 1] = f"{scope}solver_{name}"
    snapshot = edited(snapshot, Edits(dict(_starts(snapshot, models))))
    return replace(snapshot, sheets=snapshot.sheets | {SCRATCH_SHEET: scratch})


def overwritten(snapshot: Snapshot, variables: list[Cell]) -> list[str]:
    """A note, if a solution takes the place of formulas or text."""
    lost = [
        cell
        for cell in variables
        if snapshot.sheets[cell.sheet].is_computed(cell.position)
        or not isinstance(snapshot.value(cell), float | None)
    ]
    if not lost:
        return []
    return [
        f"The variables in {places(lost)} hold formulas or text. A solution puts numbers in their "
        "place, as Solver does."
    ]


def _starts(snapshot: Snapshot, models: Sequence[SavedNames]) -> dict[Cell, float]:
    """For the variables that are no typed numbers. A formula gives its value; a blank gives 0."""
    found: dict[Cell, Value | None] = {}
    unsaved = []
    for area in (area for model in models for area in model.variable_areas()):
        require_small(area)
        sheet = snapshot.sheets[area.sheet]
        for cell in area.cells():
            value, is_formula = sheet.values.get(cell.position), sheet.is_computed(cell.position)
            if is_formula or not isinstance(value, float):
                found[cell] = value
            if is_formula and value is None:
                unsaved.append(cell)
    if unsaved:
        calculator = Calculator(snapshot)
        found |= {cell: calculator.value(calculator.cells.node(cell)) for cell in unsaved}
    return {cell: _as_number(value) for cell, value in found.items()}


def _as_number(value: Value | None) -> float:
    number = text_as_number(value) if isinstance(value, str) else value
    return float(number) if isinstance(number, float | bool) and math.isfinite(number) else 0.0
