"""Read a user's SAM, and refuse one that the model cannot reproduce."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from difflib import get_close_matches

import numpy as np

from pysolver.common.doors import remedy
from pysolver.common.paths import FilePath
from pysolver.common.wording import listed
from pysolver.tables import Labels, Matrix, ReadOptions
from workbook.accounts.sam.reading import accounts_only, how_to_balance, read_sam_table, sam_tables
from workbook.accounts.sam.refusing import refuse
from workbook.czech.accounts import (
    ACCOUNTS,
    AGRICULTURE,
    BALANCE_TOLERANCE,
    FARMS,
    HOUSEHOLDS,
    PAYS,
    REGIONS,
    SECTORS,
    Sam,
    activities,
    commodities,
)

_LEVIED_ON = {"tax_labour": "labour", "tax_capital": "capital", "depreciation": "capital"}
_LEVIED_ON |= {"tax_land": "land", "area_payments": "land", "tariff_EU": "EU", "tariff_ROW": "ROW"}


def read_sam(path: FilePath, options: ReadOptions | None = None) -> Sam:
    options = options or ReadOptions()
    table = _in_model_order(accounts_only(read_sam_table(path, sam_tables(path, options), options)))
    sam = Sam(table.values, remarks=(f"The SAM was read from {table.grid.name}.", *table.notes))
    refuse(
        "The model has no place for these flows:",
        list(_strays(table)),
        f"Move each to a cell that is not grey, and mind that columns pay rows. {_layout()}",
    )
    _require_balance(sam, path, options)
    refuse(
        f"The model cannot be calibrated to {table.grid.name}:",
        list(_faults(sam)),
        "Change these figures, keeping the SAM balanced.",
    )
    return sam


def _in_model_order(table: Matrix) -> Matrix:
    known, faults = Labels(ACCOUNTS), []
    for kind, own in (("row", table.rows), ("column", table.columns)):
        missing = [account for account in ACCOUNTS if own.find(account) is None]
        used = {own.find(account) for account in ACCOUNTS}
        for label in (label for i, label in enumerate(own.labels) if i not in used):
            near = get_close_matches(label.casefold(), missing, n=1)
            fault = "is not an account" if known.find(label) is None else "repeats an account"
            faults.append(
                f"the {kind} {label!r} {fault}" + (f"; is it {listed(near)}?" if near else "")
            )
        if missing:
            faults.insert(0, f"there is no {kind} for {listed(missing, len(ACCOUNTS))}")
    refuse(
        f"{table.grid.name} does not have the model's {len(ACCOUNTS)} accounts:",
        faults,
        f"Rename or merge accounts, and add any that you do not use with empty cells. {_layout()}",
    )
    ordered = table.select(ACCOUNTS, ACCOUNTS)
    return replace(ordered, row_labels=ACCOUNTS, column_labels=ACCOUNTS)


def _strays(table: Matrix) -> Iterator[str]:
    for i, j in np.argwhere(table.values).tolist():
        if ACCOUNTS[i] not in PAYS[ACCOUNTS[j]]:
            flow = f"{ACCOUNTS[j]} pays {ACCOUNTS[i]} {table.values[i, j]:,.10g}"
            yield f"{flow} ({table.where(i, j)})"


def _require_balance(sam: Sam, path: FilePath, options: ReadOptions) -> None:
    rows, columns = sam.values.sum(axis=1), sam.values.sum(axis=0)
    unbalanced = np.flatnonzero(sam.relative_gaps() > BALANCE_TOLERANCE)
    gaps = [
        f"{ACCOUNTS[i]}: row {rows[i]:,.10g}, column {columns[i]:,.10g}, "
        f"gap {rows[i] - columns[i]:+,.6g}"
        for i in sorted(unbalanced, key=lambda i: -round(abs(rows[i] - columns[i]), 6))
    ]
    refuse(
        f"The SAM in {path} does not balance in these accounts:",
        gaps,
        "Correct the figures, or let cgesheet move them as little as possible:\n"
        + how_to_balance(path, options),
    )


def _layout() -> str:
    book = remedy(
        command="`cgesheet new czech-agriculture FILE.xlsx`",
        python='workbook.new("czech-agriculture", "FILE.xlsx")',
        panel="a new czech-agriculture model, made without a table,",
    )
    return f"The Data sheet of {book} shows the layout."


def _faults(sam: Sam) -> Iterator[str]:
    goods, makers = commodities(), activities()
    never_negative = [(row, a) for row in ("labour", "capital", "land") for a in makers]
    never_negative += [(row, c) for row in (*makers, *REGIONS) for c in goods]
    never_negative += [(c, column) for column in (*HOUSEHOLDS, *REGIONS) for c in goods]
    for row, column in never_negative:
        if sam[row, column] < 0:
            yield f"{column} pays {row} {sam[row, column]:,.10g}, which may not be negative"
    for column in (*makers, *goods):
        for levy, base in _LEVIED_ON.items():
            if sam[levy, column] and not sam[base, column]:
                yield f"{column} has {levy} but pays nothing to {base}"
    for column in activities(FARMS):
        paid, rent = -sam["area_payments", column], sam["land", column] + sam["tax_land", column]
        if paid >= rent > 0:
            yield f"{column}'s area payments, {paid:,.10g}, are not below its rent, {rent:,.10g}"
    for sector, good in zip(SECTORS, goods, strict=True):
        made, exported = sum(sam[a, good] for a in makers), sum(sam[good, r] for r in REGIONS)
        if exported > made * (1 + 1e-12):
            yield (
                f"exports of {sector}, {exported:,.10g}, exceed production, {made:,.10g}: "
                "take re-exports out of both exports and imports"
            )
        tax = sam["tax_consumption", good]
        if tax and tax >= sum(sam[good, h] for h in HOUSEHOLDS):
            yield f"tax_consumption on {good} is not below households' purchases, which include it"
    for factor in ("labour", "capital"):
        if sam["farm", factor] and not any(sam[factor, a] for a in activities(AGRICULTURE)):
            yield f"{factor} pays farm, but no sector of farming or forestry pays {factor}"
    if not any(sam["labour", a] for a in makers):
        yield "no sector pays wages"
    if not any(sam[good, h] for good in goods for h in HOUSEHOLDS):
        yield "households buy nothing"
