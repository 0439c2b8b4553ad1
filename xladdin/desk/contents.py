"""What a cell holds, as opposed to what it shows."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

from pysolver.book.address import Cell, Position
from pysolver.book.edits import Edits
from pysolver.book.results import ResultSheet
from pysolver.book.snapshot import ErrorValue, Sheet, Value


@dataclass(frozen=True)
class Formula:
    text: str


Content = Value | Formula | None
Contents = dict[Cell, Content]

_ERRORS = {error.value: error for error in ErrorValue}


def content_at(sheet: Sheet, position: Position) -> Content:
    formula = sheet.formula(position)
    if formula is None:
        return _constant(sheet.values.get(position))
    return _ERRORS.get(formula) or Formula(formula)


def contents_of(edits: Edits) -> Contents:
    constants: Contents = {cell: _constant(value) for cell, value in edits.values.items()}
    return constants | {cell: Formula(text) for cell, text in edits.formulas.items()}


def result_contents(result: ResultSheet) -> Contents:
    return {
        Cell(result.name, *position): Formula(cell.formula) if cell.formula else cell.value
        for position, cell in result.cells.items()
        if cell.formula or _constant(cell.value) is not None
    }


def as_edits(contents: Contents) -> Edits:
    return Edits(
        {cell: item for cell, item in contents.items() if not isinstance(item, Formula)},
        {cell: item.text for cell, item in contents.items() if isinstance(item, Formula)},
    )


def is_same(one: Content, other: Content) -> bool:
    """But for the digits beyond the fifteenth, which Calc does not save."""
    if isinstance(one, float) and isinstance(other, float):
        return math.isclose(one, other, rel_tol=1e-14)
    return one == other


def encode(content: Content) -> object:
    """For JSON."""
    if isinstance(content, Formula):
        return {"formula": content.text}
    return {"error": content.value} if isinstance(content, ErrorValue) else content


def decode(item: Any) -> Content:
    if isinstance(item, dict):
        return Formula(item["formula"]) if "formula" in item else ErrorValue(item["error"])
    return item


def _constant(value: Value | None) -> Value | None:
    # Neither program keeps an empty text apart from an empty cell.
    return None if value == "" else value
