"""Show a formula in keys, or where a cell goes."""

from __future__ import annotations

from pysolver.api.opening import opened
from pysolver.book.address import parse_area
from pysolver.book.algebra import has_changed
from pysolver.book.host import Book
from pysolver.common.memory import collector_paused
from pysolver.explaining.describe import describe
from pysolver.explaining.explanation import Explanation
from pysolver.explaining.inspection import Inspection
from pysolver.model.excel_solver.names import saved_models


def explain(book: Book, key: str, *, all_terms: bool = False) -> Explanation:
    """An equation or a formula in keys, with its branches and terms; and what reads the cell.

    `key` may also be an address, a defined name or a whole symbol. With `all_terms`, no long sum
    or list is cut short. The workbook need not state a model. Nothing is written.
    """
    with collector_paused():
        inspection = inspected(book, key=key)
        explanation = describe(inspection, key, all_terms).explanation
    if has_changed(inspection.snapshot):
        explanation.notes.append("Algebra has changed since these cells were laid out from it.")
    return explanation


def inspected(book: Book, *, key: str = "", sheet: str | None = None) -> Inspection:
    """Of several Solver models, that on `sheet` counts, or that on the sheet which `key` names."""
    host, compiled = opened(book)
    snapshot = host.snapshot()
    named = parse_area(key.rpartition("!")[0] + "!A1")
    own = named and snapshot.sheet(named.sheet)
    sheets = [each.sheet for each in saved_models(snapshot)]
    if own and own.name in sheets and sheets[1:]:
        sheet = own.name
    return Inspection(snapshot, compiled, sheet)
