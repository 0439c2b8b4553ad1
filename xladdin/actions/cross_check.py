"""After a solve, the spreadsheet program's own residuals are the second opinion."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from pysolver.book.edits import Edits
from pysolver.book.host import Host
from pysolver.book.snapshot import Snapshot, Value
from pysolver.numerics.problem import TOLERANCE
from xladdin.desk.protocol import Desk

if TYPE_CHECKING:
    from pysolver import Solution

_SQUARES = re.compile(r"(SUMXMY2|SUMSQ)\(.*\)|\(.*\)\^2", re.IGNORECASE)
_ROUNDING = 1e-13


class SeenOnce:
    """A host whose workbook is read one time, and again only after it has been changed."""

    def __init__(self, host: Host) -> None:
        self._host = host
        self._book: Snapshot | None = None

    def snapshot(self) -> Snapshot:
        self._book = self._book or self._host.snapshot()
        return self._book

    def apply(self, edits: Edits) -> None:
        self._host.apply(edits)
        self._book = None


def disagreement(solution: Solution, book: Snapshot, desk: Desk) -> str | None:
    """Words for the user if the program's residuals are not those that we expect."""
    expected = solution.residual_cells
    found = desk.values(expected)
    allowed = _allowed_error(solution, book)
    own_equations = {residual.cell for residual in solution.residuals}
    wrong = []
    for cell, ours in expected.items():
        # A cell that is no equation of its own is a total of squares.
        squared = cell not in own_equations or _SQUARES.fullmatch(book.formula(cell) or "")
        limit = allowed**2 * solution.equations if squared else allowed
        theirs = found[cell]
        numbers = isinstance(ours, float) and isinstance(theirs, float)
        if abs(theirs - ours) > limit if numbers else theirs != ours:  # type: ignore[operator]
            wrong.append(cell)
    if not wrong:
        return None
    cell = wrong[0]
    others = f" (and {len(wrong) - 1:,} more differ)" if len(wrong) > 1 else ""
    return (
        f"The solution was written, but the spreadsheet's own calculation disagrees: it finds "
        f"{_shown(found[cell])} in {cell} where cgesheet finds {_shown(expected[cell])}{others}. "
        "Precision as displayed may be on, or a function may work differently here. "
        "Undo puts the old values back."
    )


def _allowed_error(solution: Solution, book: Snapshot) -> float:
    """The solver's tolerance on the largest term, or rounding in the book's largest number."""
    terms = [abs(each.value) / each.error for each in solution.residuals if each.error]
    numbers = [
        abs(value)
        for sheet in book.sheets.values()
        for position, value in sheet.values.items()
        if isinstance(value, float) and position not in sheet.formulas
    ]
    return max(TOLERANCE * max(terms, default=1.0), _ROUNDING * max(numbers, default=0.0))


def _shown(value: Value | None) -> str:
    if isinstance(value, float):
        return f"{value:.3g}"
    return "nothing" if value is None else str(value)
