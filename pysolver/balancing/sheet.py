"""Lay out a balanced table as a sheet: live check sums, a heat map of changes, the report."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from pysolver.balancing.problem import Array
from pysolver.balancing.result import Balanced
from pysolver.book.address import Area, a1
from pysolver.book.results import ResultCell, ResultSheet, Style
from pysolver.tables import Grid, Labels

HEADER_ROW = 4
_FIRST_COLUMN = 2
_GAP_FORMAT = "0.0E+00;-0.0E+00;0"
_LONGEST_NAME = 31
_VERDICT = "Largest gap"


def is_result(grid: Grid) -> bool:
    """Whether this sheet is one that an earlier run added."""
    return len(grid.rows) > 1 and grid.rows[1][0] == _VERDICT


def table_of(result: Grid) -> Grid:
    """The balanced table on such a sheet, with its labels and nothing else."""
    top = next((i for i, row in enumerate(result.rows) if "Sum" in row[1:]), 0)
    header, side = list(result.rows[top]), [row[0] for row in result.rows[top:]]
    if "Sum" not in header or "Sum" not in side:
        return result
    rows, columns = slice(top, top + side.index("Sum")), slice(header.index("Sum"))
    return replace(
        result,
        rows=[row[columns] for row in result.rows[rows]],
        row_numbers=result.row_numbers[rows],
        column_numbers=result.column_numbers[columns],
    )


def start_of(result: Grid) -> Grid:
    """The table that was balanced, which ends such a sheet."""
    table = table_of(result)
    rows, columns = slice(-len(table.rows), None), slice(len(table.column_numbers))
    return replace(
        table,
        rows=[row[columns] for row in result.rows[rows]],
        row_numbers=result.row_numbers[rows],
    )


def free_name(wanted: str, taken: Collection[str]) -> str:
    """`wanted`, or with a number after it if a sheet already has that name."""
    folded = {name.casefold() for name in taken}
    name, number = wanted[:_LONGEST_NAME], 1
    while name.casefold() in folded:
        number += 1
        name = f"{wanted[: _LONGEST_NAME - 4]} {number}"
    return name


def result_sheet(result: Balanced, name: str) -> ResultSheet:
    return _Page(result, name).sheet


class _Page:
    """From the top: the verdict, the table with its checks, the report, the changes, the start."""

    def __init__(self, result: Balanced, name: str) -> None:
        self.result = result
        self.sheet = ResultSheet(name, freeze=(1, _FIRST_COLUMN))
        self.height, self.width = result.values.shape
        largest = max(np.abs(result.values).max(), np.abs(result.start).max())
        decimals = min(8, max(0, 5 - math.floor(math.log10(largest or 1))))
        self.number_format = "#,##0" + ("." + "0" * decimals if decimals else "")
        self._text(1, 1, name, Style.TITLE)
        table = self._block(HEADER_ROW, result.corner, result.values, Style.SOLVED)
        self._checks(table)
        top = self._report(table.bottom + 5) + 1
        self._text(top, 1, "Change from the start: blue is down, red is up", Style.LABEL)
        changes = self._block(top + 1, result.corner, None, Style.PLAIN)
        self._text(changes.bottom + 2, 1, "Start", Style.LABEL)
        start = self._block(changes.bottom + 3, result.corner, result.start, Style.PLAIN)
        for _, row, column in changes.cells():
            now, then = (a1(area.top + row - changes.top, column) for area in (table, start))
            self._formula(row, column, f"{now}-{then}")
        self.sheet.heat_maps.append(changes)
        self._fit_columns(table, decimals)

    def _text(self, row: int, column: int, text: str, style: Style = Style.PLAIN) -> None:
        self.sheet.cells[row, column] = ResultCell(text or None, style)

    def _formula(self, row: int, column: int, formula: str, number_format: str = "") -> None:
        number_format = number_format or self.number_format
        self.sheet.cells[row, column] = ResultCell(None, Style.PLAIN, number_format, formula)

    def _block(self, header: int, corner: str, values: Array | None, style: Style) -> Area:
        self._text(header, 1, corner, Style.HEADING)
        for j, label in enumerate(self.result.column_labels):
            self._text(header, _FIRST_COLUMN + j, label, Style.COLUMN_HEADING)
        for i, label in enumerate(self.result.row_labels):
            self._text(header + 1 + i, 1, label, Style.LABEL)
            for j, value in enumerate([] if values is None else values[i].tolist()):
                cell = ResultCell(value + 0.0, style, self.number_format)
                self.sheet.cells[header + 1 + i, _FIRST_COLUMN + j] = cell
        last_column = _FIRST_COLUMN + self.width - 1
        return Area(self.sheet.name, header + 1, _FIRST_COLUMN, header + self.height, last_column)

    def _checks(self, table: Area) -> None:
        """Beside and below the table: each line's sum, what it should be, and the gap."""
        result = self.result
        name, top, left, bottom, right = table
        for k, heading in enumerate(("Sum", "Target", "Gap"), 1):
            self._text(HEADER_ROW, right + k, heading, Style.COLUMN_HEADING)
            self._text(bottom + k, 1, heading, Style.SECTION)
        rows, columns = Labels(result.row_labels), Labels(result.column_labels)
        for i, target in enumerate(result.row_targets):
            partner = columns.find(result.row_labels[i]) if result.sam else None
            self._check(
                Area(name, top + i, left, top + i, right),
                [(top + i, right + k) for k in (1, 2, 3)],
                target,
                None if partner is None else a1(bottom + 1, left + partner),
            )
        for j, target in enumerate(result.column_targets):
            partner = rows.find(result.column_labels[j]) if result.sam else None
            self._check(
                Area(name, top, left + j, bottom, left + j),
                [(bottom + k, left + j) for k in (1, 2, 3)],
                target,
                None if partner is None else a1(top + partner, right + 1),
            )
        self._verdict(table)

    def _check(
        self, line: Area, cells: list[tuple[int, int]], target: float, partner: str | None
    ) -> None:
        total, wanted, gap = cells
        self._formula(*total, f"SUM({line.local()})")
        if not math.isnan(target):
            self.sheet.cells[wanted] = ResultCell(float(target), Style.INPUT, self.number_format)
        elif partner:
            self._formula(*wanted, partner)
        else:
            return
        self._formula(*gap, f"{a1(*total)}-{a1(*wanted)}", _GAP_FORMAT)

    def _verdict(self, table: Area) -> None:
        name, top, left, bottom, right = table
        gaps = (
            Area(name, top, right + 3, bottom, right + 3),
            Area(name, bottom + 3, left, bottom + 3, right),
        )
        both = ",".join(area.local() for area in gaps)
        sizes = np.abs(self.result.values)
        allowed = 2 * self.result.tolerance * max(sizes.sum(axis=0).max(), sizes.sum(axis=1).max())
        limit = f"{max(allowed, 2 * self.result.worst_gap):.1E}"
        self._text(2, 1, _VERDICT, Style.LABEL)
        self._formula(2, 2, f"MAX(MAX({both}),-MIN({both}))", _GAP_FORMAT)
        verdict = f'IF(B2<={limit},"Balanced","Not balanced")'
        self.sheet.cells[2, 3] = ResultCell(style=Style.GOOD, formula=verdict)
        self.sheet.alerts.append((Area(name, 2, 3, 2, 3), f"$B$2>{limit}"))
        self.sheet.alerts += [(area, f"ABS({a1(area.top, area.left)})>{limit}") for area in gaps]

    def _report(self, row: int) -> int:
        for heading, lines in self.result.report(most=None):
            self._text(row, 1, heading, Style.LABEL)
            for line in lines:
                for part in textwrap.wrap(line, 90):
                    self._text(row, 2, part)
                    row += 1
        return row

    def _fit_columns(self, table: Area, decimals: int) -> None:
        result = self.result
        labels = (*result.row_labels, result.corner, "Cells newly filled")
        self.sheet.widths[1] = min(60, max(map(len, labels)) + 3)
        sizes = np.maximum(np.abs(result.values), np.abs(result.start))
        total = max(sizes.sum(axis=0).max(), sizes.sum(axis=1).max())
        least = max(13, len(f"{-total:,.{decimals}f}") + 2)
        for j, label in enumerate((*result.column_labels, "", "", "")):
            self.sheet.widths[table.left + j] = max(least, min(24, len(label) + 3))
