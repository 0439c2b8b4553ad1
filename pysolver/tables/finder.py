"""Find the tables that a file holds, and pick the one that is wanted."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from pysolver.book.address import parse_area
from pysolver.common.doors import option
from pysolver.common.wording import listed
from pysolver.errors import BadInput
from pysolver.tables.blocks import blocks
from pysolver.tables.grid import Grid, Guess, ReadOptions
from pysolver.tables.labels import fold
from pysolver.tables.long_form import pivoted
from pysolver.tables.sources import Source, read_grids

_Table = TypeVar("_Table")
_MOST_LISTED = 12
_RANGE = re.compile(r"\$?[A-Za-z]{1,3}\$?\d+:\$?[A-Za-z]{1,3}\$?\d+")


class NotThisTable(BadInput):
    """The grid holds no table of the kind wanted, as opposed to one with a mistake in it."""


class SeveralTables(BadInput):
    """More than one table fits. `places` names them."""

    def __init__(self, message: str, file: str, places: Sequence[str]) -> None:
        super().__init__(message)
        self.file, self.places = file, tuple(places)


@dataclass(frozen=True)
class Tables:
    """The tables of a file, each as a grid of its own."""

    sheets: Sequence[Grid]
    """The whole sheets, as they were read."""
    found: Sequence[Grid]
    chosen: Sequence[Grid]
    """Those of `found` that the options leave in question."""

    def pick(self, read: Callable[[Grid], _Table], *, largest: bool = False) -> _Table:
        """What `read` makes of the only table for which it does not raise `NotThisTable`.

        With `largest`, tables of under half the size of another count as its summaries.
        """
        if len(self.chosen) == 1:
            return read(self.chosen[0])
        fitting: list[tuple[Grid, _Table | BadInput]] = []
        misses = []
        for grid in sorted(self.chosen, key=_size, reverse=True) if largest else self.chosen:
            if largest and fitting and 2 * _size(grid) < _size(fitting[0][0]):
                break
            try:
                fitting.append((grid, read(self._with_note(grid, largest))))
            except NotThisTable as miss:
                misses.append((len(grid.rows) * len(grid.column_numbers), str(miss)))
            except BadInput as mistake:
                fitting.append((grid, mistake))
        if not fitting:
            sheets = listed(dict.fromkeys(grid.sheet for grid in self.chosen if grid.sheet))
            others = f"sheet fits either (the sheets are {sheets})" if sheets else "table fits"
            raise NotThisTable(f"{max(misses)[1]} No other {others}.")
        if len(fitting) > 1:
            raise self._several([grid for grid, _ in fitting])
        ((_, outcome),) = fitting
        if isinstance(outcome, BadInput):
            raise outcome
        return outcome

    def listing(self, grids: Sequence[Grid]) -> str:
        """A line for each, with the number by which the user can select it."""
        lines = [
            f"  {number}. {place_of(grid)}"
            for number, grid in enumerate(self.found, 1)
            if any(grid is each for each in grids)
        ]
        if len(lines) > _MOST_LISTED:
            lines[_MOST_LISTED:] = [f"  and {len(lines) - _MOST_LISTED} more"]
        return "\n".join(lines)

    def _with_note(self, grid: Grid, largest: bool) -> Grid:
        note = f"The table was taken from {grid.name}."
        if grid.part:
            note = Guess(
                f"{grid.name} holds several tables, of which this one was read: {grid.part}. "
                f"{option('--select')} chooses another."
            )
        elif largest:
            note = Guess(f"{note} {option('--sheet')} chooses another.")
        return replace(grid, notes=(*grid.notes, note))

    def _several(self, grids: Sequence[Grid]) -> SeveralTables:
        file, places = grids[0].file, [place_of(grid) for grid in grids]
        if any(grid.part for grid in grids):
            message = (
                f"{file} holds several tables that could be meant:\n{self.listing(grids)}\n"
                f"Choose one with {option('--select')}, by its number or by words of its line here."
            )
        else:
            message = (
                f"{file} has several sheets that could hold the table: {listed(places)}. "
                f"Choose one with {option('--sheet')}."
            )
        return SeveralTables(message, file, places)


def find_tables(
    source: Source, options: ReadOptions, ignore: Callable[[Grid], bool] | None = None
) -> Tables:
    """A sheet may hold several tables, and so may a list with one figure a line.

    A `Grid` is one table. `ignore` marks sheets that are read only if there is no other.
    """
    sheets = _sheets(source, options)
    if isinstance(source, Grid):
        return Tables(sheets, sheets, sheets)
    wanted = [sheet for sheet in sheets if not (ignore and ignore(sheet))]
    choice = (options.select or "").strip()
    if _RANGE.fullmatch(choice):
        found = [part for sheet in wanted or sheets if (part := _cropped(sheet, choice)).rows]
        if not found:
            raise BadInput(f"{sheets[0].name} has nothing in {choice}. Check the range.")
        return Tables(sheets, found, found)
    found = [table for sheet in wanted for table in pivoted(sheet) or blocks(sheet)] or sheets
    tables = Tables(sheets, found, found)
    return replace(tables, chosen=_selected(tables, choice)) if choice else tables


def read_one(
    source: Source,
    options: ReadOptions,
    read: Callable[[Grid], _Table],
    ignore: Callable[[Grid], bool] | None = None,
) -> _Table:
    """For a list, which has a sheet to itself: what `read` makes of the only one that fits."""
    sheets = _sheets(source, options)
    wanted = [sheet for sheet in sheets if not (ignore and ignore(sheet))] or sheets
    return Tables(sheets, wanted, wanted).pick(read)


def place_of(grid: Grid) -> str:
    """Where a table is in its file."""
    return ", ".join(filter(None, (grid.sheet, grid.part))) or grid.file


def _sheets(source: Source, options: ReadOptions) -> list[Grid]:
    grids = [source] if isinstance(source, Grid) else read_grids(source, options)
    if not any(grid.rows for grid in grids):
        raise BadInput(f"{grids[0].name if grids else source} is empty. There is no table to read.")
    return grids


def _size(grid: Grid) -> int:
    return min(len(grid.rows), len(grid.column_numbers))


def _cropped(grid: Grid, cells: str) -> Grid:
    area = parse_area(f"S!{cells.upper()}")
    rows = [i for i, n in enumerate(grid.row_numbers) if area and area.top <= n <= area.bottom]
    columns = [
        j for j, n in enumerate(grid.column_numbers) if area and area.left <= n <= area.right
    ]
    return grid.take(rows, columns)


def _selected(tables: Tables, choice: str) -> list[Grid]:
    if choice.isdecimal() and 0 < int(choice) <= len(tables.found):
        return [tables.found[int(choice) - 1]]
    words = [re.escape(fold(word)) for word in choice.split(",") if word.strip()]
    chosen = [
        grid
        for grid in tables.found
        if all(re.search(rf"(?<!\w){word}(?!\w)", fold(place_of(grid))) for word in words)
    ]
    if not chosen:
        raise BadInput(
            f"{tables.found[0].file} has no table {choice!r}. It holds:\n"
            f"{tables.listing(tables.found)}\nGive {option('--select')} a number or words from "
            "this list, or a range such as B3:Q19."
        )
    return chosen
