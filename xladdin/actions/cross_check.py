"""After a solve, the spreadsheet program's own residuals are the second opinion."""

from __future__ import annotations

import math
import re
from typing import TYPE_CHECKING

from pysolver.book.address import Cell
from pysolver.book.edits import Edits
from pysolver.book.host import Host
from pysolver.book.snapshot import Snapshot, Value
from pysolver.numerics.problem import TOLERANCE
from xladdin.desk.protocol import Desk

if TYPE_CHECKING:
    from pysolver import Solution

_SQUARES = re.compile(r"(SUMXMY2|SUMSQ)\(.*\)|\(.*\)\^2", re.IGNORECASE)
_ROUNDING = 1e-13
_RATE_ERROR = 1e-6
_ITERATED = 1e-3
"""The change at which a spreadsheet ends its iteration, unless it is told otherwise."""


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
    """Words for the user if the program's residuals are not those that we expect.

    How its iteration of circular references has fared is added to the solution's remarks.
    """
    expected, searched = solution.residual_cells, solution.searched
    if not _shows_the_loops(solution, book, desk):
        expected = {c: value for c, value in expected.items() if c not in searched.behind_loops}
    found = desk.values(expected)
    allowed = _allowed_error(solution, book)
    own_equations = {residual.cell for residual in solution.residuals}
    largest = max((abs(each) for each in expected.values() if isinstance(each, float)), default=0)
    wrong = []
    for cell, ours in expected.items():
        # A cell that is no equation of its own is a total of squares.
        squared = cell not in own_equations or _SQUARES.fullmatch(book.formula(cell) or "")
        is_zero = isinstance(ours, float) and abs(ours) < allowed
        limit = allowed**2 * solution.equations if squared and is_zero else allowed
        if solution.is_optimised and isinstance(ours, float):
            limit = max(allowed, TOLERANCE * abs(ours), _ROUNDING * largest)
        if cell in searched.behind_rates:
            limit = max(limit, _RATE_ERROR / TOLERANCE * allowed)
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


def _shows_the_loops(solution: Solution, book: Snapshot, desk: Desk) -> bool:
    """No value can be written into a formula's cell, so the program must iterate its way there."""
    from pysolver.diagnosis.loops import SWITCH_ON

    ours = solution.searched.loops
    theirs = desk.values(ours) if ours else {}

    def gap(cell: Cell) -> float:
        a, b = ours[cell], theirs[cell]
        if isinstance(a, float) and isinstance(b, float):
            return abs(a - b) / max(abs(a), 1.0)
        return 0.0 if a == b else math.inf

    worst = max(ours, key=gap, default=None)
    if worst is None or gap(worst) < _ROUNDING:
        return True
    shown = (
        f"{_shown(theirs[worst], 10)} in {worst}, where the solution is {_shown(ours[worst], 10)}"
    )
    if book.settings.iterates is None and gap(worst) > _ITERATED:
        solution.warnings.append(f"The spreadsheet shows {shown}. {SWITCH_ON}")
    elif book.settings.iterates is not False and gap(worst) > TOLERANCE:
        remarks = solution.warnings if gap(worst) > 10 * _ITERATED else solution.notes
        remarks.append(
            f"The spreadsheet's own iteration has stopped at {shown}. To come closer, allow it "
            "more iterations and a smaller change in its options, and recalculate."
        )
    return False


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


def _shown(value: Value | None, digits: int = 3) -> str:
    if isinstance(value, float):
        return f"{value:.{digits}g}"
    return "nothing" if value is None else str(value)
