"""Get grids from a file or from a workbook's cells, and choose the one that holds the table."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from pysolver.book.address import Area, Position, parse_area
from pysolver.book.snapshot import Snapshot, Value
from pysolver.common.doors import option
from pysolver.common.paths import FilePath
from pysolver.errors import BadInput, FileError, LimitError
from pysolver.tables.delimited import parse_csv
from pysolver.tables.grid import Grid, ReadOptions
from pysolver.tables.labels import Labels, listed

Source = FilePath | Grid
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm")
_MOST_CELLS = 50_000_000
_Table = TypeVar("_Table")


def read_grids(path: FilePath, options: ReadOptions | None = None) -> list[Grid]:
    """The one grid of a CSV file; of a workbook, the chosen sheet or all that are not empty."""
    options = options or ReadOptions()
    file = os.fspath(path)
    try:
        data = Path(path).read_bytes()
    except OSError as error:
        raise FileError(f"Cannot read {file}: {error.strerror}. Check the path.") from None
    if data.startswith(b"\xd0\xcf\x11\xe0") or b"opendocument" in data[:100]:
        raise FileError(
            f"{file} is an .xls, .ods or password-protected workbook. Save it as .xlsx or CSV."
        )
    if not data.startswith(b"PK\x03\x04") and Path(path).suffix.lower() not in WORKBOOK_SUFFIXES:
        return [parse_csv(data, file, options.encoding)]
    from pysolver.formats.xlsx.reader import read_snapshot

    snapshot = read_snapshot(path)
    names = list(snapshot.sheets)
    if options.sheet is not None:
        names = [names[Labels(names).index(options.sheet, "sheet", file)]]
    defined = snapshot.name(options.defined_name) if options.defined_name else None
    if defined and (area := parse_area(defined.formula)) and area.sheet in names:
        return [grid_of(snapshot, area, file)]
    grids = [grid_of(snapshot, name, file) for name in names]
    return [grid for grid in grids if grid.rows] or grids[:1]


def grid_of(snapshot: Snapshot, place: Area | str, file: str = "") -> Grid:
    """The cells of an area, or of the whole sheet of this name, less empty rows and columns."""
    name = place if isinstance(place, str) else place.sheet
    values = _values(snapshot, name)
    if isinstance(place, Area):
        values = {position: value for position, value in values.items() if place.holds(*position)}
    rows = sorted({row for row, _ in values})
    columns = sorted({column for _, column in values})
    if len(rows) * len(columns) > _MOST_CELLS:
        raise LimitError(f"Sheet {name} spans more than {_MOST_CELLS:,} cells. Copy the table out.")
    cells = [[values.get((row, column)) for column in columns] for row in rows]
    return Grid(cells, rows, columns, file, name)


def read_one(
    source: Source,
    options: ReadOptions,
    read: Callable[[Grid], _Table],
    ignore: Callable[[Grid], bool] | None = None,
) -> _Table:
    """What `read` makes of the source: in a workbook, of the only sheet that it accepts."""
    grids = [source] if isinstance(source, Grid) else read_grids(source, options)
    if not any(grid.rows for grid in grids):
        raise BadInput(f"{grids[0].name if grids else source} is empty. There is no table to read.")
    if ignore:
        grids = [grid for grid in grids if not ignore(grid)] or grids
    if len(grids) == 1:
        return read(grids[0])
    return _only_table(grids, read)


class NotThisTable(BadInput):
    """The grid holds no table of the kind wanted, as opposed to one with a mistake in it."""


class SeveralSheets(BadInput):
    def __init__(self, file: str, sheets: Sequence[str]) -> None:
        super().__init__(
            f"{file} has several sheets that could hold the table: {listed(sheets)}. "
            f"Choose one with {option('--sheet')}."
        )
        self.file, self.sheets = file, tuple(sheets)


def _only_table(grids: Sequence[Grid], read: Callable[[Grid], _Table]) -> _Table:
    outcomes: dict[str, _Table | BadInput] = {}
    misses = []
    for grid in grids:
        note = f"The table was taken from {grid.name}."
        try:
            outcomes[str(grid.sheet)] = read(replace(grid, notes=(*grid.notes, note)))
        except NotThisTable as miss:
            misses.append((len(grid.rows) * len(grid.column_numbers), str(miss)))
        except BadInput as mistake:
            outcomes[str(grid.sheet)] = mistake
    if not outcomes:
        sheets = listed(str(grid.sheet) for grid in grids)
        raise BadInput(f"{max(misses)[1]} No other sheet fits either (the sheets are {sheets}).")
    if len(outcomes) > 1:
        raise SeveralSheets(grids[0].file, list(outcomes))
    (outcome,) = outcomes.values()
    if isinstance(outcome, BadInput):
        raise outcome
    return outcome


def _values(snapshot: Snapshot, name: str) -> dict[Position, Value]:
    """A formula saved without its value is computed; failing that, it shows as its text."""
    sheet = snapshot.sheets[name]
    computed = [*sheet.formulas, *sheet.copies]
    # Programs that write formulas without computing them leave no value, or 0 for every one.
    if any(sheet.values.get(position) for position in computed):
        computed = [position for position in computed if position not in sheet.values]
    if not computed:
        return sheet.values
    from pysolver.engine.calculator import recalculate

    fresh = recalculate(snapshot).get(name, {})
    values = dict(sheet.values)
    for position in computed:
        value = fresh.get(position, values.get(position))
        values[position] = f"={sheet.formula(position)}" if value is None else value
    return values
