"""A table of the page as a file for a report. A label never becomes a formula in it."""

from __future__ import annotations

import csv
import io
from typing import Any

from pysolver.book.address import MAX_COLUMN, MAX_ROW
from pysolver.errors import BadInput
from xladdin.resident.panel.report import Download

_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")

Rows = list[list[Any]]


def table_file(body: dict[str, Any]) -> Download:
    """The first of the `rows` is the heading."""
    rows, kind = body.get("rows"), body.get("format")
    if not isinstance(rows, list) or not all(map(_is_row, rows)) or kind not in ("csv", "xlsx"):
        raise BadInput("A table is saved as CSV or .xlsx, from rows of numbers and text.")
    return Download.of(f"table.{kind}", _as_csv(rows) if kind == "csv" else _as_workbook(rows))


def _is_row(row: object) -> bool:
    return isinstance(row, list) and all(
        cell is None
        or isinstance(cell, str)
        or (isinstance(cell, int | float) and abs(cell) < 1e308)
        for cell in row
    )


def _as_csv(rows: Rows) -> bytes:
    """Text is quoted, so that it stays whole where a spreadsheet splits at semicolons."""
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerows([_inert(cell) for cell in row] for row in rows)
    return text.getvalue().encode("utf-8-sig", "replace")


def _inert(cell: Any) -> Any:
    is_risky = isinstance(cell, str) and (
        cell.lstrip().startswith(_FORMULA_STARTS) or cell.startswith(("\t", "\r", "\n"))
    )
    return f"'{cell}" if is_risky else cell


def _as_workbook(rows: Rows) -> bytes:
    import xlsxwriter

    if len(rows) > MAX_ROW or any(len(row) > MAX_COLUMN for row in rows):
        raise BadInput("This table is too large for a worksheet. Save it as CSV.")
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        sheet = book.add_worksheet("Table")
        heading = book.add_format({"bold": True, "font_color": "#FFFFFF", "bg_color": "#1F3864"})
        for number, row in enumerate(rows):
            for column, cell in enumerate(row):
                if isinstance(cell, str):
                    sheet.write_string(number, column, cell, None if number else heading)
                elif cell is not None:
                    sheet.write(number, column, cell)
        sheet.freeze_panes(1, 0)
        sheet.autofit()
    return content.getvalue()
