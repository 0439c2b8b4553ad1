"""Read a user's SAM, and refuse one that the model cannot reproduce."""

from __future__ import annotations

import os
import shlex
import subprocess
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path

import numpy as np

from pysolver.balancing.api import SAM_NAME
from pysolver.balancing.frames import TARGET_LABELS
from pysolver.balancing.sheet import is_result, start_of, table_of
from pysolver.common.doors import option, remedy
from pysolver.common.paths import FilePath
from pysolver.errors import BadInput
from pysolver.tables import Grid, Labels, Matrix, ReadOptions, Source, read_grids, read_matrix
from pysolver.tables.labels import listed, loose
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

_MOST_NAMED = 12
_LEVIED_ON = {"tax_labour": "labour", "tax_capital": "capital", "depreciation": "capital"}
_LEVIED_ON |= {"tax_land": "land", "area_payments": "land", "tariff_EU": "EU", "tariff_ROW": "ROW"}


def read_sam(path: FilePath, options: ReadOptions | None = None) -> Sam:
    options = replace(options or ReadOptions(), defined_name=SAM_NAME)
    table = _table(path, options)
    if table.grid.sheet and not options.sheet:
        table = _balanced_if_current(table, path)
    sam = Sam(table.values, remarks=(f"The SAM was read from {table.grid.name}.", *table.notes))
    _refuse(
        "The model has no place for these flows:",
        list(_strays(table)),
        f"Move each to a cell that is not grey, and mind that columns pay rows. {_layout()}",
    )
    _require_balance(sam, path, options)
    _refuse(
        f"The model cannot be calibrated to {table.grid.name}:",
        list(_faults(sam)),
        "Change these figures, keeping the SAM balanced.",
    )
    return sam


def _refuse(heading: str, faults: list[str], advice: str) -> None:
    if len(faults) > _MOST_NAMED:
        faults[_MOST_NAMED:] = [f"and {len(faults) - _MOST_NAMED} more"]
    if faults:
        raise BadInput("\n".join([heading, *(f"  {fault}" for fault in faults), advice]))


def _balanced_if_current(table: Matrix, path: FilePath) -> Matrix:
    """What `cgesheet balance` made of this very table, if its workbook has that on a sheet."""
    for result in filter(is_result, reversed(read_grids(path))):
        with suppress(BadInput):
            if np.array_equal(_table(start_of(result), ReadOptions()).values, table.values):
                return _table(table_of(result), ReadOptions())
    return table


def _table(source: Source, options: ReadOptions) -> Matrix:
    if not isinstance(source, Grid):
        grids = read_grids(source, options)
        if all(map(is_result, grids)):
            source = table_of(grids[-1])
    table = read_matrix(source, options, expect=ACCOUNTS, ignore=is_result).without_totals()
    rows, columns = (
        [i for i, label in enumerate(labels) if loose(label) not in TARGET_LABELS]
        for labels in (table.row_labels, table.column_labels)
    )
    return _in_model_order(table.take(rows, columns))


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
    _refuse(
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
    _refuse(
        f"The SAM in {path} does not balance in these accounts:",
        gaps,
        "Correct the figures, or let cgesheet move them as little as possible:\n"
        f"  {_how_to_balance(Path(path), options)}\n"
        f"Then give that file to {option('--data')}.",
    )


def _how_to_balance(path: Path, options: ReadOptions) -> str:
    output = str(path.with_name(f"{path.stem}_balanced.csv"))
    names = ("sheet", "encoding", "decimal")
    given = {name: value for name in names if (value := getattr(options, name))}
    arguments = "".join(f", {name}={value!r}" for name, value in given.items())
    quoted = subprocess.list2cmdline if os.name == "nt" else shlex.join
    return remedy(
        command=quoted(
            ["cgesheet", "balance", str(path), "--sam"]
            + [word for name, value in given.items() for word in (f"--{name}", value)]
            + ["-o", output]
        ),
        python=f"pysolver.balance({str(path)!r}, sam=True{arguments}, output={output!r})",
        panel=f"Give it to the Balance form, tick {option('--sam')}, and save the result.",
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
