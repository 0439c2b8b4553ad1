"""The steps from a user's table to a SAM that a model can take, in their order."""

from __future__ import annotations

import os
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from pysolver.common.doors import option
from pysolver.common.paths import FilePath
from pysolver.common.progress import Progress, quiet
from pysolver.common.wording import listed
from pysolver.errors import BadInput
from pysolver.tables import Matrix, ReadOptions, fold
from pysolver.tables.finder import NotThisTable, SeveralTables, Tables
from workbook.accounts.find_io_table import is_io_table, is_nearly_balanced, read_sectors
from workbook.accounts.io_table import Log
from workbook.accounts.labels import safe_label
from workbook.accounts.sam import checks, from_io_table, from_sam, layouts, netting
from workbook.accounts.sam.balancing import balance
from workbook.accounts.sam.given import read_kinds
from workbook.accounts.sam.grouping import aggregate
from workbook.accounts.sam.kinds import AccountKind
from workbook.accounts.sam.ledger import ADDED, Ledger, free_label
from workbook.accounts.sam.prepared import PreparedSam
from workbook.accounts.sam.reading import (
    how_to_balance,
    read_sam_table,
    sam_tables,
    unit_in,
)
from workbook.accounts.sam.recognise import GIVEN


def prepare_sam(
    data: FilePath,
    *,
    accounts: FilePath | None = None,
    mapping: FilePath | None = None,
    imports: FilePath | None = None,
    options: ReadOptions | None = None,
    progress: Progress = quiet,
) -> PreparedSam:
    """Read a SAM, or complete an input-output table to one, and prepare it for a model.

    `accounts` overrules the guesses at the accounts' kinds, and `mapping` aggregates them.
    `imports` goes with a domestic input-output table. Raises `BadInput` for what has no place.
    """
    options = options or ReadOptions()
    progress("Reading the table")
    tables = sam_tables(data, options)
    table = _sam_table(data, tables, options)
    if table is None:
        ledger = _from_io_table(data, tables, accounts, mapping, imports, options)
    else:
        _refuse_io_options(table, imports, options)
        progress("Recognising the accounts")
        ledger = from_sam.ledger_of(table, tables, accounts, options, how_to_balance(data, options))
    as_read = tuple(ledger.accounts)
    checks.require_economy(ledger)
    checks.require_known_cells(ledger)

    progress("Balancing the SAM")
    balance(ledger)
    _drop_empty(ledger)
    layouts.merge_singles(ledger)
    layouts.note_factor_taxes(ledger)
    layouts.route_taxes(ledger)
    layouts.route_margins(ledger)
    layouts.merge_exports(ledger)
    if mapping is not None and table is not None:
        aggregate(ledger, mapping, table.row_labels, options)
    layouts.split_sectors(ledger)
    ledger.drop(ledger.empty())

    checks.require_signs(ledger)
    netting.net_transfers(ledger)
    netting.charge_exports(ledger)
    checks.require_supply(ledger)
    netting.net_re_exports(ledger)
    checks.require_bases(ledger)
    netting.move_negative_investment(ledger)
    _complete(ledger)

    # The workbook may be passed on, and should not tell where its author keeps her files.
    source, remarks = ledger.source, ledger.remarks
    for path in (os.fspath(each) for each in (data, accounts, mapping, imports) if each):
        source, *remarks = (text.replace(path, Path(path).name) for text in (source, *remarks))
    return PreparedSam(
        tuple(ledger.accounts),
        ledger.values,
        ledger.adjustments,
        ledger.assumptions,
        remarks,
        unit_in(tables, table),
        source,
        as_read,
    )


def _sam_table(data: FilePath, tables: Tables, options: ReadOptions) -> Matrix | None:
    """None if the file holds an input-output table, and nothing that balances as a SAM does."""
    if not any(map(is_io_table, tables.chosen)):
        return read_sam_table(data, tables, options)
    with suppress(NotThisTable, SeveralTables):
        if is_nearly_balanced(table := read_sam_table(data, tables, options)):
            return table
    return None


def _from_io_table(
    data: FilePath,
    tables: Tables,
    accounts: FilePath | None,
    mapping: FilePath | None,
    imports: FilePath | None,
    options: ReadOptions,
) -> Ledger:
    log = Log()
    sectors = read_sectors(tables, mapping, imports, options, log)
    ledger = from_io_table.ledger_of(sectors, log, os.fspath(data))
    ledger.drop(ledger.empty())
    if accounts is not None:
        labels = [account.label for account in ledger.accounts]
        for at, kind in read_kinds(accounts, labels, options).items():
            ledger.accounts[at] = replace(ledger.accounts[at], kind=kind, reason=GIVEN)
    return ledger


def _refuse_io_options(table: Matrix, imports: FilePath | None, options: ReadOptions) -> None:
    for name, given in (
        (option("--imports"), imports),
        (option("--wage-share"), options.wage_share),
    ):
        if given is not None:
            raise BadInput(
                f"{table.grid.name} is a SAM, and {name} is for input-output tables. Leave it out."
            )


def _drop_empty(ledger: Ledger) -> None:
    if empty := ledger.empty():
        what = f"Left out as empty after balancing: {listed(map(ledger.label, empty), 50)}."
        ledger.record("Balance", what, 0)
        ledger.drop(empty)


def _complete(ledger: Ledger) -> None:
    """Add the accounts that every economy has, order all by kind, and make their labels safe."""
    for kind in layouts.SINGLE:
        if not ledger.of(kind):
            label = ledger.label(ledger.open(ADDED[kind]))
            ledger.remarks.append(f"The SAM has no {kind} account, so an empty {label} was added.")
    taken: set[str] = set()
    respelt = []
    for at, account in enumerate(ledger.accounts):
        label = free_label(safe_label(account.label), taken)
        taken.add(fold(label))
        if label != account.label:
            respelt.append(f"{account.label} as {label}")
            ledger.accounts[at] = replace(account, label=label, name=account.name or account.label)
    if respelt:
        ledger.remarks.append(
            f"Labels were respelt, so that keys can name them: {listed(respelt)}."
        )
    order = [at for kind in AccountKind for at in ledger.of(kind)]
    ledger.accounts = [ledger.accounts[at] for at in order]
    ledger.values = ledger.values[order][:, order]
