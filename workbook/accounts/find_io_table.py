"""Find an input-output table and its imports in a user's files, and read them as sectors."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from pysolver.common.doors import remedy
from pysolver.common.paths import FilePath
from pysolver.errors import BadInput
from pysolver.tables import Grid, Matrix, ReadOptions, read_matrix, read_square
from pysolver.tables.finder import NotThisTable, SeveralTables, Tables, find_tables, place_of
from pysolver.tables.grid import Guess
from pysolver.tables.numbers import AmbiguousNumber, misfit
from workbook.accounts.aggregate import aggregate
from workbook.accounts.classify import (
    Side,
    one_sheet_only,
    product_lines,
    without_of_which,
    without_subtotals,
)
from workbook.accounts.eurostat_codes import COLUMN_WORDS, SUBTOTAL, has_costs
from workbook.accounts.io_table import Accounts, Log
from workbook.accounts.mapping import Codes, read_mapping
from workbook.accounts.oecd import in_usual_layout
from workbook.accounts.own_totals import compare_with_own_figures
from workbook.accounts.read_io_table import Reader, template_advice
from workbook.accounts.repairs import without_empty

_ROUNDING = 2e-3
_NOT_SYMMETRIC = re.compile(r"\b(use table|supply table|product by industry)", re.IGNORECASE)


def read_sectors(
    data: FilePath | Tables,
    mapping: FilePath | None,
    imports: FilePath | None,
    options: ReadOptions,
    log: Log,
) -> Accounts:
    """The table's products, less the empty ones, added up by `mapping`."""
    tables = data if isinstance(data, Tables) else find_tables(data, options)
    try:
        whole, spare = _read_accounts(tables, imports, options, log)
    except AmbiguousNumber as doubt:
        options = _with_balancing_mark(tables, imports, options, doubt, log)
        whole, spare = _read_accounts(tables, imports, options, log)
    except BadInput:
        _refuse_sam(tables, options)
        raise
    accounts = without_empty(whole, log)
    if mapping is None:
        return accounts
    spare += tuple(product for product in whole.products if product not in accounts.products)
    codes = Codes(accounts.products, accounts.descriptions, spare)
    return aggregate(accounts, read_mapping(mapping, codes, options, log.reading), log)


def _with_balancing_mark(
    tables: Tables, imports: FilePath | None, options: ReadOptions, doubt: BadInput, log: Log
) -> ReadOptions:
    """Of the two decimal marks, the only one with which the table can be read."""
    fitting = []
    for trial in (replace(options, decimal="."), replace(options, decimal=",")):
        with suppress(BadInput):
            _read_accounts(tables, imports, trial, Log())
            fitting.append(trial)
    if len(fitting) != 1:
        raise doubt
    mark = "point" if fitting[0].decimal == "." else "comma"
    log.guesses.append(f"The {mark} marks the decimals, because only so does the table balance.")
    return fitting[0]


def is_io_table(grid: Grid) -> bool:
    """Whether it has value added down the side, and final uses only across the top."""
    if not has_costs(grid):
        return False
    side = {value for row in grid.rows for value in row[:2]}
    top = {value for row in grid.rows[:20] for value in row[2:] if isinstance(value, str)}
    meanings = filter(None, map(COLUMN_WORDS.meaning, top - side))
    return len({code for code, _ in meanings} - {SUBTOTAL}) > 1


def is_nearly_balanced(square: Matrix) -> bool:
    """Whether it is a SAM, give or take a typing error."""
    table = square.without_totals()
    labels = [label for label in table.row_labels if table.columns.find(label) is not None]
    if len(labels) < max(4, len(table.column_labels) - 1):
        return False
    values = table.select(labels, labels).values
    even = np.isclose(values.sum(axis=0), values.sum(axis=1), rtol=0.2, atol=0)
    return bool(even.mean() > 0.6)


def _refuse_sam(tables: Tables, options: ReadOptions) -> None:
    try:
        table = read_square(tables, options)
    except BadInput:
        return
    if is_nearly_balanced(table):
        model = remedy(
            command="`cgesheet new standard`",
            python='workbook.new("standard", ...)',
            panel="the model standard",
        )
        raise BadInput(
            f"{table.grid.name} is a social accounting matrix (SAM), and this model needs an "
            f"input-output table. Give the SAM to {model}, which is built from one."
        ) from None


def _read_accounts(
    tables: Tables, imports: FilePath | None, options: ReadOptions, log: Log
) -> tuple[Accounts, tuple[str, ...]]:
    """The accounts, and the labels of the table's other rows and columns."""
    table = tables.pick(lambda grid: _symmetric(grid, options, tables.chosen, with_costs=True))
    if imports is None:
        second = _own_imports(table, tables.found, options)
        if second is not None:
            log.guesses.append(f"The imports by product were taken from {place_of(second.grid)}.")
    else:
        second = _given_imports(table, imports, options.for_other_files())
    reader = _best_reading(table, second, options.wage_share)
    reader.require_understood()
    reader.require_balance()
    reader.log.guesses += compare_with_own_figures(reader.rows.axis, reader.across, reader.accounts)
    log.reading += [*table.notes, *(second.notes if second else ()), *reader.notes()]
    log.guesses[:0] = [note for note in table.notes if isinstance(note, Guess)]
    log.guesses += reader.log.guesses
    log.assumptions += reader.log.assumptions
    labels = (*table.row_labels, *table.column_labels)
    return reader.accounts, tuple(x for x in labels if x not in reader.accounts.products)


def _symmetric(
    grid: Grid, options: ReadOptions, rivals: Sequence[Grid], *, with_costs: bool
) -> Matrix:
    """Among `rivals`, a table counts only if it has final uses, and costs as asked."""
    is_alone = len(rivals) == 1
    if not is_alone and has_costs(grid) != with_costs:
        what = "no row of wages or value added" if with_costs else "wages, so it holds no imports"
        raise NotThisTable(f"{grid.name} has {what}.")
    if not is_alone and with_costs and not _may_be_meant(grid) and any(map(_may_be_meant, rivals)):
        raise NotThisTable(f"{grid.name} is no symmetric table with final uses.")
    table = in_usual_layout(read_matrix(grid, options))
    if not product_lines(table):
        raise NotThisTable(
            f"{table.grid.name} is not a symmetric input-output table: no product heads both a "
            f"row and a column. {template_advice()}"
        )
    return table


def _may_be_meant(grid: Grid) -> bool:
    titles = (grid.text(i, 0) for i in range(min(len(grid.rows), 4)))
    return is_io_table(grid) and not any(map(_NOT_SYMMETRIC.search, titles))


def _given_imports(table: Matrix, path: FilePath, options: ReadOptions) -> Matrix:
    tables = find_tables(path, options)
    if len(tables.found) > 1 and (fitting := _own_imports(table, tables.found, options)):
        return fitting
    try:
        return tables.pick(lambda grid: _symmetric(grid, options, tables.chosen, with_costs=False))
    except SeveralTables as doubt:
        raise one_sheet_only(doubt, "imports") from None


def _own_imports(table: Matrix, grids: Sequence[Grid], options: ReadOptions) -> Matrix | None:
    """The table whose columns add up to the domestic table's row of imported inputs."""
    pairs = product_lines(table)
    lines = Side(table, "row", [row for row, _ in pairs]).lines("IMP")
    wanted = table.values[lines].sum(axis=0)[[column for _, column in pairs]]
    labels = [table.column_labels[column] for _, column in pairs]
    for grid in grids if wanted.any() else ():
        if len(grid.rows) <= len(pairs) or len(grid.column_numbers) <= len(pairs) + 1:
            continue
        with suppress(BadInput):
            other = _symmetric(grid, options, grids, with_costs=False)
            rows = [other.row_labels[row] for row, _ in product_lines(other)]
            if misfit(other.select(rows, labels).values.sum(axis=0), wanted) <= _ROUNDING:
                return other
    return None


def _best_reading(table: Matrix, second: Matrix | None, wage_share: float | None) -> Reader:
    """Where the labels leave a doubt, the balance settles it."""
    pairs = product_lines(table)
    subtotals: list[tuple[int, int]] = []
    reader = Reader(table, pairs, second, wage_share=wage_share)
    # A product can equal its neighbours' sum by chance. A true subtotal upsets the balance.
    for without in (without_subtotals, without_of_which):
        if (fewer := without(table, pairs)) == pairs:
            continue
        dropped = subtotals + [pair for pair in pairs if pair not in fewer]
        other = Reader(table, fewer, second, dropped, wage_share=wage_share)
        if other.imbalance < reader.imbalance:
            reader, pairs, subtotals = other, fewer, dropped
    # A row called Imports is by product in some offices' tables, and by user in others'.
    if reader.imbalance > 5 * _ROUNDING * np.abs(reader.accounts.output).sum():
        other = Reader(table, pairs, second, subtotals, wage_share=wage_share, swap_imports=True)
        if other.imbalance < reader.imbalance / 10:
            return other
    return reader
