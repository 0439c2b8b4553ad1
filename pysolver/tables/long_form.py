"""Turn a list with one figure a line into tables with labels down and across."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

from pysolver.book.snapshot import Value
from pysolver.errors import BadInput
from pysolver.tables.cells import Kind, kind_of
from pysolver.tables.grid import Grid, Guess
from pysolver.tables.labels import fold, is_footnote, is_total, is_units, label_text, loose

_ROW = re.compile(r"(receiv|recipient|payee|rows?\b|prd ava|ind ava|prod na|t rows).*")
_COLUMN = re.compile(r"(spend|payer|paying|col(umn)?s?\b|prd use|ind ?use|t cols).*")
_VALUE = re.compile(r"(obs )?values?\b.*|amount\b.*|val")
_REMARK = re.compile(r".*(flag|status|note|comment|update).*")
_YEAR = re.compile(r"(19|20)\d\d")
_FLAG = re.compile(r" +[a-z@]+$")
_MOST_TITLES, _MOST_FIELDS = 12, 40


def pivoted(sheet: Grid) -> list[Grid]:
    """A table for each country, year or the like in the list. None if the sheet is no such list."""
    if not len(sheet.rows) > 3 or len(sheet.column_numbers) > _MOST_FIELDS:
        return []
    listing = _List(_unpacked(sheet))
    return listing.tables() if listing.find_fields() else []


def _unpacked(grid: Grid) -> Grid:
    """Eurostat's TSV has its codes in one field, a column for each year, and flags on figures."""
    keys, slash, period = grid.text(0, 0).partition("\\")
    if not slash or "," not in keys:
        return grid
    names = keys.split(",")
    rows: list[Sequence[Value | None]] = [[*names, period, "value"]]
    lines = [grid.row_numbers[0]]
    for i in range(1, len(grid.rows)):
        codes = grid.text(i, 0).split(",")
        for j in range(1, len(grid.column_numbers)) if len(codes) == len(names) else ():
            figure = _FLAG.sub("", grid.text(i, j))
            if kind_of(figure) > Kind.NOTHING:
                rows.append([*codes, grid.text(0, j), figure])
                lines.append(grid.row_numbers[i])
    return replace(grid, rows=rows, row_numbers=lines, column_numbers=range(1, len(names) + 3))


class _List:
    def __init__(self, grid: Grid) -> None:
        self.grid, self.notes = grid, list(grid.notes)
        self.fields = range(len(grid.column_numbers))
        widths = [sum(value is not None for value in row) for row in grid.rows]
        full = max(3, sorted(widths)[len(widths) // 2] - 1)
        top = next((i for i, width in enumerate(widths[:_MOST_TITLES]) if width >= full), 0)
        has_header = Kind.NUMBER not in map(kind_of, grid.rows[top])
        self.headings = [grid.text(top, j) if has_header else "" for j in self.fields]
        self.lines = [
            i
            for i in range(top + has_header, len(grid.rows))
            if widths[i] > 1 and not (has_header and grid.rows[i] == grid.rows[top])
        ]
        if self.lines and is_units([grid.text(self.lines[0], j) for j in self.fields]):
            self.lines.pop(0)
        while self.lines and self._is_below_list(self.lines[-1]):
            self.lines.pop()
        self.row = self.column = self.value = 0

    def _is_below_list(self, line: int) -> bool:
        texts = [text for text in map(label_text, self.grid.rows[line]) if text] or [""]
        is_sum = is_total(texts[0]) and sum(kind_of(text) == Kind.TEXT for text in texts) == 1
        return is_sum or is_footnote(texts[0], alone=False)

    def entries(self, field: int) -> list[str]:
        return [self.grid.text(i, field) for i in self.lines]

    def find_fields(self) -> bool:
        """Which fields give the row, the column and the figure; False if there are none."""
        values = self._headed(_VALUE) or [j for j in self.fields if self._holds_amounts(j)]
        if len(values) != 1 or len(self.lines) < 3:
            return False
        self.value = values[0]
        rows, columns = self._headed(_ROW), self._headed(_COLUMN)
        if rows and columns:
            self.row, self.column = self._codes(rows), self._codes(columns)
            return all(self._recurs(j) for j in (self.row, self.column))
        if any(0 < self.entries(j).count("") < len(self.lines) for j in self._figured()):
            return False
        labels = {
            j: set(self.entries(j)) for j in self.fields if j != self.value and self._recurs(j)
        }
        shared = {(a, b): len(labels[a] & labels[b]) for a, b in combinations(labels, 2)}
        if max(shared.values(), default=0) < 2:
            return False
        self.row, self.column = max(shared, key=lambda pair: shared[pair])
        first = self.headings[self.row] or "the first labels"
        self.notes.append(Guess(f"{self.grid.name}: {first} were taken for the rows."))
        return True

    def tables(self) -> list[Grid]:
        slices: dict[str, list[int]] = {}
        keys = self._dimensions()
        for i in self.lines:
            title = ", ".join(f"{self.headings[j]}={self.grid.text(i, j)}" for j in keys)
            slices.setdefault(title, []).append(i)
        names = self._names()
        return [self._table(lines, title, names) for title, lines in slices.items()]

    def _headed(self, pattern: re.Pattern[str]) -> list[int]:
        return [j for j in self.fields if pattern.fullmatch(loose(self.headings[j]))]

    def _figured(self) -> list[int]:
        """The other fields with numbers. In a list they are full, and in a table seldom."""
        others = (j for j in self.fields if j != self.value)
        return [j for j in others if Kind.NUMBER in map(kind_of, self.entries(j))]

    def _holds_amounts(self, field: int) -> bool:
        numbers = [text for text in self.entries(field) if kind_of(text) == Kind.NUMBER]
        return 2 * len(numbers) > len(self.lines) and not all(map(_YEAR.fullmatch, numbers))

    def _recurs(self, field: int) -> bool:
        entries = self.entries(field)
        return 1 < len(set(entries)) < len(entries) and entries.count("") <= len(entries) / 10

    def _codes(self, fields: list[int]) -> int:
        """Of a code, a name and a group, the code: it tells most apart, and is shortest."""
        fields = [j for j in fields if "code" in loose(self.headings[j])] or fields
        return min(
            fields, key=lambda j: (-len(set(self.entries(j))), len("".join(self.entries(j))))
        )

    def _follows(self, field: int, *others: int) -> bool:
        """Whether the other fields settle what this one holds."""
        keys = list(zip(*map(self.entries, others), strict=True))
        return len(set(zip(keys, self.entries(field), strict=True))) == len(set(keys))

    def _others(self) -> list[int]:
        taken = (self.row, self.column, self.value, *self._headed(_REMARK))
        return [j for j in self.fields if j not in taken]

    def _dimensions(self) -> list[int]:
        """The fields that tell one table from another."""
        keys: list[int] = []
        for j in filter(self._recurs, self._others()):
            if not self._follows(j, self.row, self.column, *keys):
                keys.append(j)
        return keys

    def _names(self) -> dict[str, str]:
        """Each row's name, if a field has it."""
        fields = [j for j in self._others() if self._recurs(j) and self._follows(j, self.row)]
        if not fields:
            return {}
        best = max(fields, key=lambda j: len(set(self.entries(j))))
        return dict(zip(self.entries(self.row), self.entries(best), strict=True))

    def _table(self, lines: list[int], title: str, names: dict[str, str]) -> Grid:
        grid, margin = self.grid, 2 if names else 1
        rows: dict[str, int] = {}
        columns: dict[str, int] = {}
        cells: dict[tuple[int, int], Value | None] = {}
        origins: dict[tuple[int, int], str] = {}
        row_numbers = [grid.row_numbers[lines[0]]]
        for line in lines:
            down, across = grid.text(line, self.row), grid.text(line, self.column)
            where = grid.where_row(line)
            if not (down and across):
                raise BadInput(f"{where} lacks the label of its row or its column. Fill it in.")
            i = rows.setdefault(fold(down), len(rows) + 1)
            j = columns.setdefault(fold(across), len(columns) + margin)
            if (i, j) in cells:
                raise BadInput(
                    f"The figure for {down} and {across} stands twice: at {origins[i, j]} and at "
                    f"{where}. Keep one line, with the right figure."
                )
            if i == len(row_numbers):
                row_numbers.append(grid.row_numbers[line])
                cells[i, margin - 1] = names.get(down) or None
            for place, value in (((i, 0), down), ((0, j), across)):
                if place not in origins:
                    cells[place], origins[place] = value, where
            cells[i, j], origins[i, j] = grid.rows[line][self.value], where
        # The corner keeps what the list says of the unit.
        units = [self.grid.text(lines[0], j) for j in self._headed(re.compile("unit"))]
        cells[0, 0] = (units or re.findall(r"\((.+)\)", self.headings[self.value]) or [None])[0]
        width = len(columns) + margin
        note = f"{grid.name} has one figure a line, and was turned into a table."
        return replace(
            grid,
            rows=[[cells.get((i, j)) for j in range(width)] for i in range(len(rows) + 1)],
            row_numbers=row_numbers,
            column_numbers=range(1, width + 1),
            notes=(*self.notes, note),
            part=title,
            origins=origins,
        )
