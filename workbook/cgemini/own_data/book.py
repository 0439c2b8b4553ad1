"""The steps from a table to CGEMini, in their order."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from pysolver.common.paths import FilePath
from pysolver.common.progress import Progress, quiet
from pysolver.common.wording import counted, joined
from pysolver.tables import ReadOptions
from workbook.accounts.find_io_table import read_sectors
from workbook.accounts.io_table import Accounts, Log
from workbook.builder import Model
from workbook.cgemini.economy import Economy
from workbook.cgemini.model import model_of
from workbook.cgemini.own_data.assumptions import economy_of
from workbook.cgemini.own_data.notes_sheet import SHEET, declare_notes
from workbook.cgemini.own_data.repairs import repaired, with_safe_labels

ASSUMED = (
    "Product flows, wages, surpluses and indirect taxes come from the table. Elasticities, "
    f"capital, income taxes and transfers are assumed. The sheet {SHEET} lists every change and "
    "assumption: read it before you quote a result."
)


def from_table(
    data: FilePath,
    mapping: FilePath | None = None,
    imports: FilePath | None = None,
    options: ReadOptions | None = None,
    report: Progress = quiet,
) -> Model:
    log, name = Log(), Path(data).name
    accounts = read_table(data, mapping, imports, options or ReadOptions(), log)
    for note in log.guesses:
        report(note)
    # The workbook may be passed on, and should not tell where its author keeps her files.
    for path in filter(None, (data, mapping, imports)):
        log.reading = [note.replace(str(path), Path(path).name) for note in log.reading]
    final = repaired(accounts, log)
    economy = replace(
        economy_of(final, log, "table"),
        title="CGEMini on your own table",
        about=(f"This workbook was built from {name}, in that table's unit of money. {ASSUMED}",),
        sources=(f"Data: {name}.",),
    )
    report(_as_read(accounts))
    report(_summary(economy, log))
    return annotated_model(economy, accounts, final, log)


def read_table(
    data: FilePath,
    mapping: FilePath | None,
    imports: FilePath | None,
    options: ReadOptions,
    log: Log,
) -> Accounts:
    return with_safe_labels(read_sectors(data, mapping, imports, options, log), log)


def annotated_model(economy: Economy, table: Accounts, final: Accounts, log: Log) -> Model:
    m = model_of(economy)
    declare_notes(m, table, final, log)
    return m


def _as_read(a: Accounts) -> str:
    totals = {"output": a.output.sum(), "imports": a.imports.sum(), "GDP": a.gdp}
    figures = [
        f"{name} {amount:,.0f}" if a.gdp > 1e3 else f"{name} {amount:.4g}"
        for name, amount in totals.items()
    ]
    return f"The table was read with {joined(figures)}. Compare these with the published totals."


def _summary(economy: Economy, log: Log) -> str:
    counts = {"sector": economy.sectors, "energy good": economy.energy}
    counts["household group"] = economy.groups
    sizes = ", ".join(counted(len(each), what) for what, each in counts.items())
    kinds = "; ".join(
        f"{kind.lower()} ({len({change.item for change in changes})})"
        for (kind, _), changes in log.changes.items()
    )
    return (
        f"{sizes}. "
        + (f"Products changed for: {kinds}. " if kinds else "No figure was changed. ")
        + f"The sheet {SHEET} lists all changes and assumptions."
    )
