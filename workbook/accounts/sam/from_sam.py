"""Turn a SAM's table into a ledger whose accounts have their kinds."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from pysolver.balancing.frames import take
from pysolver.balancing.problem import Frame
from pysolver.balancing.reading import with_targets
from pysolver.balancing.task import account_columns
from pysolver.common.paths import FilePath
from pysolver.common.wording import listed
from pysolver.errors import BadInput
from pysolver.tables import Matrix, ReadOptions
from pysolver.tables.finder import Tables
from workbook.accounts.sam.balancing import require_small_gaps
from workbook.accounts.sam.given import read_kinds
from workbook.accounts.sam.ledger import Ledger
from workbook.accounts.sam.names import clues
from workbook.accounts.sam.prepared import Account
from workbook.accounts.sam.reading import names_in
from workbook.accounts.sam.recognise import Recognition


def ledger_of(
    table: Matrix, tables: Tables, accounts: FilePath | None, options: ReadOptions, advice: str
) -> Ledger:
    """Without the empty accounts. `advice` says how to balance this table."""
    whole = _square_frame(table)
    is_used = np.abs(whole.values).sum(axis=0) + np.abs(whole.values).sum(axis=1) > 0
    if not is_used.any():
        raise BadInput(f"{whole.name} holds only zeros. Fill in its flows.")
    used = np.flatnonzero(is_used).tolist()
    frame = _taken(whole, used, used)
    labels = list(frame.labels[0])
    rows = [table.row_labels.index(label) for label in labels]
    names = [table.row_names[row] for row in rows]
    names = names if any(names) else names_in(tables, labels)
    given = {} if accounts is None else read_kinds(accounts, whole.labels[0], options)
    given = {new: given[old] for new, old in enumerate(used) if old in given}
    found = clues(labels, [table.row_texts(row) for row in rows])

    reading, is_turned = Recognition(labels, frame.values, found, given), False
    if not reading.fits_well:
        turned = Recognition(labels, frame.values.T, found, given)
        if is_turned := turned.cost < reading.cost / 3:
            reading = turned

    def place(row: str, column: str) -> str:
        if row not in labels or column not in labels or frame.locate is None:
            return ""
        i, j = labels.index(row), labels.index(column)
        return frame.locate(j, i) if is_turned else frame.locate(i, j)

    kinds = zip(labels, reading.kinds(), names, strict=True)
    ledger = Ledger(
        [Account(label, kind, name, why, (label,)) for label, (kind, why), name in kinds],
        reading.values.copy(),
        frame.name,
        place,
        remarks=[*table.without_totals().notes, *reading.remarks],
    )
    require_small_gaps(frame, ledger.gdp, advice)
    reading.require_placed(frame.name)
    if is_turned:
        ledger.remarks.append("In this table rows pay columns, so it was transposed.")
    if empty := [label for at, label in enumerate(whole.labels[0]) if not is_used[at]]:
        ledger.record("Balance", f"Empty accounts were left out: {listed(empty, 50)}.", 0)
    return ledger


def _square_frame(table: Matrix) -> Frame:
    """With each account's column in the place of its row."""
    frame, _ = with_targets(table, sam=True)
    return _taken(frame, list(range(len(frame.labels[0]))), account_columns(frame).tolist())


def _taken(frame: Frame, rows: list[int], columns: list[int]) -> Frame:
    totals = frame.stated_totals
    stated = None if totals is None else (totals[0][rows], totals[1][columns])
    return replace(take(frame, rows, columns), stated_totals=stated)
