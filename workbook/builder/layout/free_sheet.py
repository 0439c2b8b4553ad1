"""A model's own sheets: text, tables whose cells may be live formulas, and charts."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Any

from pysolver.book.address import Area, Position
from pysolver.book.results import Chart, ChartKind, Code, ResultCell, Series, Style
from workbook.builder.algebra.declarations import Elements, Entry, Formula
from workbook.builder.layout.page import FITTED, VALUE_WIDTH, Page, width_for

_TEXT_COLUMNS = 8
_WIDEST_TEXT, _WIDEST_PARAGRAPH = 70, 150


@dataclass(frozen=True)
class Table:
    """Where a table's body stands, without its header and totals."""

    body: Area
    header: tuple[Code, ...]

    def column(self, which: int | Code) -> Area:
        """By its header, or by its place counted from 0."""
        left = self.body.left + (which if type(which) is int else self.header.index(which))
        return self.body._replace(left=left, right=left)

    def series(self, y: int | Code, x: int | Code = 0) -> Series:
        values = self.column(y)
        return Series(str(self.header[values.left - self.body.left]), values, self.column(x))


class ExtraSheet:
    """Each call adds below what is already there."""

    def __init__(self, name: str, title: str, purpose: str, sets: Mapping[str, Elements]) -> None:
        self.page = Page(name, purpose=purpose or title)
        self.page.title(title, *([purpose] if purpose else []))
        self.page.row += 1
        self.sets = sets
        self.formulas: dict[Position, Formula] = {}
        self._paragraphs: list[tuple[Area, str]] = []

    def text(self, text: str) -> None:
        self._paragraphs.append((self.page.area(self.page.row, 1, 0, _TEXT_COLUMNS), text))
        self.page.row += 2

    def table(
        self,
        title: str,
        header: Sequence[Code],
        rows: Iterable[Sequence[Entry]],
        *,
        number_format: str = FITTED,
        totals: bool = False,
    ) -> Table:
        """A string is text, never a formula. `totals` adds the sums of all but the first column."""
        page, rows = self.page, list(rows)
        if title:
            page.band([title], Style.SECTION, len(header) + totals)
        for column, label in enumerate([*header, *(["Total"] if totals else [])], 1):
            cells = [row[column - 1] for row in rows if len(row) >= column]
            texts = [cell for cell in cells if isinstance(cell, str)]
            is_text = column == 1 or len(texts) * 2 > len(cells)
            needed = width_for([*texts, *str(label).split()], VALUE_WIDTH, _WIDEST_TEXT)
            page.widths[column] = max(needed, page.widths.get(column, 0))
            page.put(page.row, column, label, Style.HEADING if is_text else Style.COLUMN_HEADING)
            page.fit(page.row, str(label), page.widths[column] - 1.5)
        top = page.row + 1
        for row, entries in enumerate(rows, top):
            for column, entry in enumerate(entries, 1):
                self._write(row, column, entry, "General" if column == 1 else number_format)
        body = page.area(top, 1, top + max(len(rows), 1) - 1, len(header))
        if totals:
            self._add_totals(body, number_format)
        page.row = body.bottom + totals + 2
        return Table(body, tuple(header))

    def matrix(
        self,
        title: str,
        down: str,
        across: str,
        text: str,
        *,
        at: Mapping[str, str] | None = None,
        number_format: str = FITTED,
        totals: bool = False,
    ) -> Table:
        """One formula over two sets."""
        columns = self.sets[across]
        rows: Iterable[Sequence[Entry]] = (
            [row, *(Formula(text, {**(at or {}), down: row, across: each}) for each in columns)]
            for row in self.sets[down]
        )
        table = self.table(title, ["", *columns], rows, number_format=number_format, totals=totals)
        self.page.same_decimals(table.body.top, table.body.bottom + totals)
        return table

    def chart(self, kind: ChartKind, title: str, series: Iterable[Series], **options: Any) -> None:
        """`options` are fields of `pysolver.book.results.Chart`; with `anchor` it takes no rows."""
        chart = Chart(kind, title, tuple(series), (self.page.row, 1))
        self.page.charts.append(chart := replace(chart, **options))
        if "anchor" not in options:
            self.page.row += chart.height // 20 + 2

    def close(self) -> None:
        """Wrap the text, now that the columns have their widths."""
        for column in range(1, _TEXT_COLUMNS + 1):
            self.page.widths.setdefault(column, VALUE_WIDTH)
        reaches = accumulate(self.page.widths[column + 1] for column in range(_TEXT_COLUMNS))
        right = max(1, sum(reach <= _WIDEST_PARAGRAPH for reach in reaches))
        for area, text in self._paragraphs:
            self.page.paragraph(area._replace(right=right) if area.width > 1 else area, text)
        self._paragraphs.clear()

    def _write(self, row: int, column: int, entry: Entry, number_format: str) -> None:
        if isinstance(entry, Formula):
            chosen = entry.number_format or number_format
            self.formulas[row, column] = replace(entry, number_format=chosen)
        elif isinstance(entry, str):
            self._paragraphs.append((self.page.area(row, column), entry))
        elif entry is not None:
            self.page.cells[row, column] = ResultCell(float(entry), Style.PLAIN, number_format)

    def _add_totals(self, body: Area, number_format: str) -> None:
        page = self.page
        page.same_decimals(body.top, body.bottom + 1)
        page.put(body.bottom + 1, 1, "Total", Style.LABEL)
        for row in range(body.top, body.bottom + 1):
            total = f"SUM({page.area(row, 2, row, body.right).local()})"
            page.compute(row, body.right + 1, total, number_format, Style.LABEL)
        for column in range(2, body.right + 2):
            total = f"SUM({page.area(body.top, column, body.bottom).local()})"
            page.compute(body.bottom + 1, column, total, number_format, Style.LABEL)
