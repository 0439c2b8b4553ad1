"""The cells that a user means by a key, an address, or a selected label."""

from __future__ import annotations

from contextlib import suppress

import numpy as np

from pysolver.book.address import Area, Cell, parse_area
from pysolver.book.algebra import ALGEBRA, algebra_table
from pysolver.common.arrays import Indices
from pysolver.errors import UnknownKey
from pysolver.explaining.inspection import Inspection
from pysolver.model.excel_solver.cells import SCRATCH_SHEET


def cells_meant(book: Inspection, key: str) -> Indices:
    area = parse_area(key)
    try:
        nodes = book.keys.find(key)
    except UnknownKey:
        if area is None or (area.sheet and book.cells.sheet(area.sheet) is None):
            raise
        return cells_meant(book, str(_on_the_only_sheet(book, area)))
    node = int(nodes[0])
    is_text = isinstance(book.calculator.value(node), str) and not book.cells.computed[node]
    is_label = is_text and not book.calculator.graph.readers.of(node).size
    labelled = _labelled(book, book.cells.cell(node)) if area and is_label else None
    return nodes if labelled is None else labelled


def _on_the_only_sheet(book: Inspection, area: Area) -> Area:
    if area.sheet:
        raise UnknownKey(f"{area} holds no formula or number. Choose a cell that does.") from None
    first, *others = (name for name in book.snapshot.sheets if name != SCRATCH_SHEET)
    if others:
        raise UnknownKey(f"Give the sheet too, as in {area._replace(sheet=first)}.") from None
    return area._replace(sheet=first)


def _labelled(book: Inspection, label: Cell) -> Indices | None:
    """The values beside it, or the cells that a row of Algebra lays out."""
    algebra = algebra_table(book.snapshot.sheet(ALGEBRA))
    if algebra and label.sheet == algebra.sheet:
        cells = algebra.rows.get(label.row, {})
        row = {algebra.columns.get(column): text for column, text in cells.items()}
        sheet = "Acta!" if row.get("kind", "").casefold().startswith("eq") else ""
        with suppress(UnknownKey):
            return book.keys.find(sheet + row.get("name", "").partition("[")[0])
        return None
    labels = book.keys.labels(label.sheet)
    runs, beside = labels.runs(label.row), labels.text.values(label.row)[1]
    return np.array(runs[0].nodes if runs else beside) if beside else None
