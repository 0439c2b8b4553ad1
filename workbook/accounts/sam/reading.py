"""Get a SAM's table from a user's file, for any model."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from pysolver.balancing.api import SAM_NAME
from pysolver.balancing.sheet import is_result, start_of, table_of
from pysolver.common.doors import option, remedy
from pysolver.common.paths import FilePath, quoted
from pysolver.errors import BadInput
from pysolver.tables import Labels, Matrix, ReadOptions, read_grids, read_square
from pysolver.tables.cells import Kind
from pysolver.tables.finder import Tables, find_tables
from pysolver.tables.grid import Guess
from pysolver.tables.labels import TARGET_LABELS, loose

_UNIT = re.compile(
    r"(?:\b(?-i:[A-Z]{3}|R) ?|[$€£] ?|\b)(?:(?:m|b|tr)illions?|thousands?|mln|bn|mio)(?:\b|_)"
    r"(?: of)?(?: ?(?-i:[A-Z]{3})\b| euros?| dollars| ?\$\w*)?",
    re.IGNORECASE,
)


def sam_tables(path: FilePath, options: ReadOptions) -> Tables:
    """The tables that may be the SAM."""
    tables = find_tables(path, replace(options, defined_name=SAM_NAME), is_result)
    if all(map(is_result, tables.chosen)):
        return replace(tables, chosen=[table_of(tables.chosen[-1])])
    return tables


def read_sam_table(path: FilePath, tables: Tables, options: ReadOptions) -> Matrix:
    """Or what `cgesheet balance` made of this very table, if its workbook has that on a sheet."""
    table = read_square(tables, options)
    if table.grid.sheet is None or options.sheet:
        return table
    is_named = len(tables.sheets) == 1  # a defined name hides the other sheets
    for result in filter(is_result, reversed(read_grids(path) if is_named else tables.sheets)):
        with suppress(BadInput):
            start, own = accounts_only(read_square(start_of(result))), accounts_only(table)
            if np.array_equal(start.values, own.values):
                balanced = read_square(table_of(result))
                note = Guess(f"The balanced SAM on {result.name} was read.")
                return replace(balanced, notes=(*balanced.notes, note))
    return table


def accounts_only(table: Matrix) -> Matrix:
    """Less its totals and targets."""
    table = table.without_totals()
    rows, columns = (
        [i for i, label in enumerate(labels) if loose(label) not in TARGET_LABELS]
        for labels in (table.row_labels, table.column_labels)
    )
    return table.take(rows, columns)


def names_in(tables: Tables, labels: list[str]) -> list[str]:
    """What another sheet calls the accounts, if it lists most of them with a name beside each."""
    own = Labels(labels)
    for grid in tables.sheets if len(tables.sheets) > 1 else ():
        texts = grid.kinds == Kind.TEXT
        pairs = texts[:, :-1] & texts[:, 1:]
        names = [""] * len(labels)
        for j in np.flatnonzero(pairs.sum(axis=0) > 1).tolist():
            for i in np.flatnonzero(pairs[:, j]).tolist():
                at, name = own.find(grid.text(i, j)), grid.text(i, j + 1)
                if at is not None and own.find(name) is None:
                    names[at] = name
        if sum(map(bool, names)) > 0.8 * len(labels):
            return names
    return [""] * len(labels)


def unit_in(tables: Tables, table: Matrix | None) -> str:
    """The unit of money, if the top of the table names one. Another table's may differ."""
    grids = list(tables.chosen) if table is None else [table.grid]
    if len(grids) > 1:
        return ""
    for grid in grids + [
        s for s in tables.sheets if grids[0].origins and s.sheet == grids[0].sheet
    ]:
        for cell in (cell for row in grid.rows[:4] for cell in row[:3]):
            if isinstance(cell, str) and (found := _UNIT.search(cell)):
                return found[0]
    return ""


def how_to_balance(file: FilePath, options: ReadOptions) -> str:
    """The command that writes a balanced copy, and what to do next."""
    path = Path(file)
    output = str(path.with_name(f"{path.stem}_balanced.csv"))
    names = ("sheet", "select", "encoding", "decimal")
    given = {name: value for name in names if (value := getattr(options, name))}
    arguments = "".join(f", {name}={value!r}" for name, value in given.items())
    how = remedy(
        command=f"cgesheet balance {quoted(path)} --sam"
        + "".join(f" --{name} {quoted(value)}" for name, value in given.items())
        + f" -o {quoted(output)}",
        python=f"pysolver.balance({str(path)!r}, sam=True{arguments}, output={output!r})",
        panel=f"Give it to the Balance form, tick {option('--sam')}, and save the result.",
    )
    return f"  {how}\nThen give that file to {option('--data')}."
