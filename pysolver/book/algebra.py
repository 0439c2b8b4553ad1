"""The sheet Algebra as a table of text, and whether the other sheets were laid out from it."""

from __future__ import annotations

import zlib
from dataclasses import dataclass

from pysolver.book.snapshot import Sheet, Snapshot
from pysolver.common.doors import remedy

ALGEBRA, LAST_BUILD = "Algebra", "LastBuild"
DIGEST_AT = 2, 1
"""On LastBuild."""
AWAITED, SETTLED = "cgesheet_Awaited", "cgesheet_Settled"
"""Defined names: numbered ones for data that await figures; one for a test of the conditions."""
HEADINGS = ("kind", "name", "statement")


@dataclass(frozen=True)
class AlgebraTable:
    sheet: str
    header: int
    columns: dict[int, str]
    """The headings, in lower case."""
    rows: dict[int, dict[int, str]]
    """The filled cells below them."""

    def digest(self) -> str:
        """It does not change with spacing, empty rows or the order of the columns."""
        lines = (
            sorted((self.columns.get(c, ""), " ".join(text.split())) for c, text in cells.items())
            for cells in self.rows.values()
        )
        return f"Algebra {zlib.crc32(ascii(list(lines)).encode()):08x}"


def algebra_table(sheet: Sheet | None) -> AlgebraTable | None:
    """None unless the sheet has Algebra's headings."""
    rows: dict[int, dict[int, str]] = {}
    for row, column in sorted({*sheet.values, *sheet.formulas, *sheet.copies}) if sheet else ():
        if sheet and (text := _text(sheet, row, column)):
            rows.setdefault(row, {})[column] = text
    for header, cells in rows.items():
        columns = {column: text.casefold().rstrip(": ") for column, text in cells.items()}
        if sheet and set(HEADINGS) <= set(columns.values()):
            return AlgebraTable(
                sheet.name, header, columns, {r: c for r, c in rows.items() if r > header}
            )
    return None


def has_changed(book: Snapshot) -> bool:
    """Since the last rebuild. False for a workbook that has no Algebra, or no record of one."""
    record = book.sheet(LAST_BUILD)
    table = record and algebra_table(book.sheet(ALGEBRA))
    return bool(record and table and record.values.get(DIGEST_AT) != table.digest())


def rebuild_advice() -> str:
    return remedy(
        command="Run `cgesheet rebuild`", python="Call workbook.rebuild_book", panel="Click Rebuild"
    )


def _text(sheet: Sheet, row: int, column: int) -> str:
    """A statement that starts with = or - has become a formula, but its text is what was meant."""
    value, formula = sheet.values.get((row, column)), sheet.formula((row, column))
    if formula and not isinstance(value, str):
        return formula
    text = f"{value:.15g}" if isinstance(value, float) else "" if value is None else str(value)
    return text.replace("\u200b", "").replace("\ufeff", "").replace("\r\n", "\n").strip()
