"""Honour the option "precision as displayed" for inputs, and refuse it for unknowns."""

from __future__ import annotations

from decimal import ROUND_HALF_UP, Decimal

import numpy as np

from pysolver.book.address import Cell
from pysolver.book.edits import Edits, edited
from pysolver.book.snapshot import Snapshot
from pysolver.engine.calculator import Calculator
from pysolver.errors import ModelError
from pysolver.model.contract import Contract


def refusal(cell: Cell, because: str) -> ModelError:
    return ModelError(
        f'The workbook has the option "precision as displayed" on, and {cell} {because}. Turn the '
        "option off (Excel: File > Options > Advanced), or give the cell the format General."
    )


def as_displayed(calculator: Calculator, contract: Contract) -> Snapshot:
    """The calculator's workbook, with each cell rounded as its number format shows it."""
    snapshot, cells, graph = calculator.snapshot, calculator.cells, calculator.graph
    systems = [each for each in (contract.main, contract.calibration) if each]
    residuals = np.concatenate([each.sides for each in systems])
    is_moving = graph.readers.reach(np.concatenate([each.unknowns for each in systems]))
    is_read = calculator.program.behind(residuals)
    is_read_on = graph.arguments.reach(graph.arguments.of_all(residuals))
    rounding = Edits()
    for sheet in snapshot.sheets.values():
        for position, decimals in sheet.decimals.items():
            cell = Cell(sheet.name, *position)
            node, formula = cells.node(cell), sheet.formula(position)
            value = sheet.values.get(position)
            if not (node and (cells.computed[node] or isinstance(value, float))):
                continue
            is_array = any(area.holds(*position) for area in sheet.arrays.values())
            if is_moving[node] and is_read[node]:
                # Rounding a residual leaves its 0 as it is.
                if is_read_on[node] or not formula:
                    raise refusal(cell, "rounds a value that the solve must find exactly")
            elif decimals is None or is_array:
                if is_read[node]:
                    raise refusal(cell, "is rounded in a way that cgesheet does not follow")
            elif formula:
                rounded = f"ROUND({formula},{decimals})"
                rounding.formulas[cell] = f"IF(ISNUMBER({formula}),{rounded},{formula})"
            elif isinstance(value, float) and abs(value) < 1e12 and decimals < 15:
                step = Decimal(1).scaleb(-decimals)
                rounding.values[cell] = float(Decimal(repr(value)).quantize(step, ROUND_HALF_UP))
    rounding.values = {c: v for c, v in rounding.values.items() if v != snapshot.value(c)}
    return edited(snapshot, rounding)
