"""Read a list whose columns have names, such as a mapping of codes or data by region."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches

from pysolver.common.wording import listed
from pysolver.errors import BadInput
from pysolver.tables.cells import Kind, kind_of
from pysolver.tables.finder import NotThisTable, read_one
from pysolver.tables.grid import Grid, ReadOptions
from pysolver.tables.labels import Labels, fold, is_footnote, is_total, is_units, label_text, loose
from pysolver.tables.numbers import NumberReader, marks_shown
from pysolver.tables.sources import Source

Columns = Sequence[str] | Mapping[str, Sequence[str]]
"""Column names, or each name with the other headings that may stand for it."""


@dataclass(frozen=True)
class Record:
    table: Records
    grid_row: int

    def text(self, column: str) -> str:
        """Empty for an empty cell, and for an optional column that is absent."""
        if not self.table.has(column):
            return ""
        return label_text(self.table.grid.rows[self.grid_row][self.table.position(column)])

    def optional_number(self, column: str) -> float | None:
        if not self.table.has(column):
            return None
        position = self.table.position(column)
        return self.table.number_reader(position).read(self.grid_row, position)

    def number(self, column: str) -> float:
        value = self.optional_number(column)
        if value is None:
            raise BadInput(f"{self.where(column)} has no number for {column}. Fill it in.")
        return value

    def where(self, column: str | None = None) -> str:
        if column is None or not self.table.has(column):
            return self.table.grid.where_row(self.grid_row)
        return self.table.grid.where(self.grid_row, self.table.position(column))


class Records:
    """The lines below the header, less empty ones, totals and footnotes."""

    def __init__(
        self, grid: Grid, header: int, positions: dict[str, int], options: ReadOptions
    ) -> None:
        self.grid = grid
        self.notes = list(grid.notes)
        """What was skipped or assumed. Reading numbers can add to it."""
        self._headings = Labels([label_text(value) for value in grid.rows[header]])
        self._positions = positions
        self._decimal = options.decimal
        self._readers: dict[int, NumberReader] = {}
        self._rows = self._body(header)

    @property
    def headings(self) -> tuple[str, ...]:
        """All the columns, as the file spells them. Each can be read from a record."""
        return tuple(heading for heading in self._headings.labels if heading)

    def __iter__(self) -> Iterator[Record]:
        return (Record(self, row) for row in self._rows)

    def __len__(self) -> int:
        return len(self._rows)

    def has(self, column: str) -> bool:
        return column in self._positions or self._headings.find(column) is not None

    def position(self, column: str) -> int:
        if column not in self._positions:
            self._positions[column] = self._headings.index(column, "column", self.grid.name)
        return self._positions[column]

    def keyed(self, *columns: str) -> dict[tuple[str, ...], Record]:
        """By the `fold`ed text of these columns. An empty or repeated key is bad input."""
        found: dict[tuple[str, ...], Record] = {}
        for record in self:
            for column in columns:
                if not record.text(column):
                    raise BadInput(f"{record.where(column)} has no {column}. Fill it in.")
            key = tuple(fold(record.text(column)) for column in columns)
            if key in found:
                raise BadInput(
                    f"{', '.join(map(record.text, columns))} stands twice: at "
                    f"{found[key].where()} and at {record.where()}. Keep one."
                )
            found[key] = record
        return found

    def refuse_other_figures(self, columns: Columns) -> None:
        """For a list in which every figure matters. Remarks and leading serial numbers may stay."""
        for j, heading in enumerate(self._headings.labels):
            kinds = {kind_of(self.grid.rows[i][j]) for i in self._rows}
            if j not in self._positions.values() and Kind.NUMBER in kinds and j > 0:
                raise BadInput(
                    f"{self.grid.name} has figures under {heading!r}, which would be ignored. "
                    f"Head that column one of {listed(columns)}, or delete it."
                )

    def number_reader(self, position: int) -> NumberReader:
        """The column's own cells settle the decimal mark; failing that, the other numbers do."""
        if position not in self._readers:
            columns = [list(c) for c in zip(*(self.grid.rows[i] for i in self._rows), strict=True)]
            # The first column is left out because codes such as 10.1 look like numbers.
            numeric = (c for c in columns[1:] if Kind.TEXT not in map(kind_of, c))
            marks: set[str] = (
                {self._decimal}
                if self._decimal
                else marks_shown(columns[position]) or marks_shown(v for c in numeric for v in c)
            )
            self._readers[position] = NumberReader(self.grid, marks, self.notes)
        return self._readers[position]

    def _body(self, header: int) -> list[int]:
        grid, headings = self.grid, self._headings.labels
        last_column = max(j for j, heading in enumerate(headings) if heading)
        rows: list[int] = []
        for i in range(header + 1, len(grid.rows)):
            texts = [label_text(value) for value in grid.rows[i]]
            if not any(texts) or tuple(texts) == headings:
                continue
            if role := self._other_role(i, rows[-1] if rows else header, header):
                self.notes.append(f"{grid.where_row(i)} was taken for {role} and skipped.")
            elif grid.separator == "," and any(texts[last_column + 1 :]):
                raise BadInput(
                    f"{grid.where_row(i)} has more fields than the header. Put quotation marks "
                    "round a label or number that holds a comma."
                )
            else:
                rows.append(i)
        return rows

    def _other_role(self, row: int, previous: int, header: int) -> str | None:
        """What the row is, if it is not a record. `previous` is the last record or the header."""
        grid = self.grid
        filled = [text for text in map(label_text, grid.rows[row]) if text]
        alone = len(filled) == 1 < len(self.headings)
        if is_total(filled[0]):
            return "a total"
        if is_footnote(filled[0], alone=alone):
            return "a footnote"
        if row == header + 1 and is_units(filled):
            return "units"
        set_apart = grid.row_numbers[row] > grid.row_numbers[previous] + 1
        if alone and set_apart and " " in filled[0]:
            later = ([label_text(v) for v in each if v is not None] for each in grid.rows[row:])
            at_end = all(len(texts) < 2 or is_footnote(texts[0], alone=False) for texts in later)
            return "a footnote" if at_end else None
        return None


def read_records(
    source: Source,
    columns: Columns = (),
    options: ReadOptions | None = None,
    *,
    optional: Columns = (),
) -> Records:
    """The header is the first row with all of `columns`, in any case and order.

    With no `columns` it is the first row that spans most of the table.
    """
    chosen = options or ReadOptions()
    required, extra = _spellings(columns), _spellings(optional)

    def read(grid: Grid) -> Records:
        header = _header(grid, required)
        headings = [loose(label_text(value)) for value in grid.rows[header]]
        positions = {}
        for name, spellings in (required | extra).items():
            spelling = next((each for each in spellings if each in headings), None)
            if spelling is None:
                continue
            if headings.count(spelling) > 1:
                raise BadInput(f"{grid.where_row(header)} has two columns {name!r}. Rename one.")
            positions[name] = headings.index(spelling)
        _refuse_misspelt(grid, header, [name for name in extra if name not in positions], positions)
        return Records(grid, header, positions, chosen)

    return read_one(source, chosen, read)


def _refuse_misspelt(grid: Grid, header: int, absent: list[str], taken: dict[str, int]) -> None:
    """An optional column with a slip in its heading would be ignored without a word."""
    names = {loose(name): name for name in absent}
    for j, heading in enumerate(map(label_text, grid.rows[header])):
        if j not in taken.values() and (near := get_close_matches(loose(heading), names, 1, 0.8)):
            raise BadInput(
                f"{grid.where_row(header)} has a column {heading!r}. Did you mean "
                f"{names[near[0]]!r}? Correct the heading, or delete the column."
            )


def _spellings(columns: Columns) -> dict[str, list[str]]:
    others = columns if isinstance(columns, Mapping) else {}
    return {name: [loose(each) for each in (name, *others.get(name, ()))] for name in columns}


def _header(grid: Grid, required: dict[str, list[str]]) -> int:
    widths = [sum(value is not None for value in row) for row in grid.rows]
    widest = next(i for i, width in enumerate(widths) if width > max(widths) * 2 / 3)
    if not required:
        return widest
    nearest, fewest = widest, list(required)
    for i, row in enumerate(grid.rows):
        headings = {loose(value) for value in row if isinstance(value, str)}
        missing = [name for name, spellings in required.items() if headings.isdisjoint(spellings)]
        if not missing:
            return i
        if len(missing) < len(fewest):
            nearest, fewest = i, missing
    found = listed(label_text(value) for value in grid.rows[nearest] if value is not None)
    raise NotThisTable(
        f"{grid.where_row(nearest)} has no column headed {' or '.join(map(repr, fewest))}; it has "
        f"{found}. The header needs {listed(required)}."
    )
