"""The Rebuild button."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import workbook
from pysolver.book.address import Area, Cell
from xladdin.actions.cross_check import SeenOnce
from xladdin.actions.wording import for_the_ribbon
from xladdin.desk.protocol import Cancelled, Desk, Outcome

_CHOICES = ("Stop, and show me the first of these cells", "Rebuild anyway")


def rebuild(desk: Desk) -> Outcome:
    book = SeenOnce(desk)
    try:
        try:
            report = workbook.rebuild_book(book, progress=desk.progress)
        except workbook.WorkAtRisk as risk:
            if desk.choose(for_the_ribbon(str(risk)), _CHOICES) == 0:
                show_first(risk.cells, desk.select)
                raise Cancelled from None
            report = workbook.rebuild_book(book, force=True, progress=desk.progress)
    except workbook.NotationError as mistakes:
        show_first(mistakes.cells, desk.select)
        raise
    show_first(report.missing, desk.select)
    return Outcome(report.summary(), ok=not (report.warnings or report.missing))


def show_first(cells: Sequence[Cell], select: Callable[[Area], object]) -> None:
    if cells:
        select(Area.of(cells[0]))
