"""The user's table of accounts, which overrules the guesses at their kinds."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from pysolver.common.doors import option
from pysolver.common.paths import FilePath
from pysolver.common.wording import suggestion
from pysolver.errors import BadInput
from pysolver.tables import Grid, Labels, ReadOptions, Record, read_grids, read_records
from pysolver.tables.delimited import format_csv
from pysolver.tables.finder import Tables
from pysolver.tables.labels import loose
from workbook.accounts.labels import safe_label
from workbook.accounts.sam.kinds import AccountKind, K
from workbook.accounts.sam.ledger import ADDED, SIDES

_COLUMNS = {"account": ("accounts", "label", "code"), "kind": ("kinds", "type")}
_SPELLINGS = {loose(kind): kind for kind in AccountKind} | {
    "labor": K.LABOUR,
    "activities": K.ACTIVITY,
    "commodities": K.COMMODITY,
    "households": K.HOUSEHOLD,
    "enterprises": K.ENTERPRISE,
    "savings": K.SAVING,
    "investment": K.SAVING,
    "tariff": K.TAX_IMPORT,
    "rest of the world": K.WORLD,
    "rest of world": K.WORLD,
}
_MOST_LISTED = 12


def read_kinds(
    path: FilePath, labels: Sequence[str], options: ReadOptions
) -> dict[int, AccountKind]:
    """By the accounts' places. The table may leave any account out, or its kind empty."""
    grids = [
        _with_header(grid) for grid in read_grids(path, options.for_other_files()) if grid.rows
    ]
    if not grids:
        raise BadInput(f"{path} is empty. It needs the columns account and kind.")
    grids = [grid for grid in grids if loose(grid.sheet or "") == "accounts"] or grids
    records = Tables(grids, grids, grids).pick(lambda grid: read_records(grid, _COLUMNS))
    own, safe = Labels(labels), Labels([safe_label(label) for label in labels])
    kinds: dict[int, AccountKind] = {}
    for record in records:
        label = record.text("account")
        if not record.text("kind"):
            continue
        kind = _kind(record)
        at = own.find(label)
        at = safe.find(label) if at is None else at
        if at is None and not _is_added(label, kind, safe):
            raise BadInput(
                f"{record.where('account')}: the SAM has no account {label!r}."
                f"{suggestion(label, labels)} Use the labels of its rows."
            )
        if at is not None and kinds.setdefault(at, kind) != kind:
            raise BadInput(
                f"{record.where()} makes {label} {kind}, but an earlier line made it {kinds[at]}. "
                "Keep one."
            )
    return kinds


def how_to_give(labels: Sequence[str]) -> str:
    """Advice with a table to copy."""
    rows = [("account", "kind"), *((label, "KIND") for label in labels[:_MOST_LISTED])]
    lines = format_csv(rows).decode("utf-8-sig").splitlines()
    return (
        f"To set the kind of an account, save these lines as a CSV file with a kind in the place "
        f"of KIND, and give it as {option('--accounts')}. Other accounts need no line.\n"
        + "".join(f"  {line}\n" for line in lines)
        + f"The kinds are {', '.join(AccountKind)}."
    )


def _kind(record: Record) -> AccountKind:
    text = record.text("kind")
    if loose(text) in ("factor", "factors"):
        raise BadInput(f"{record.where('kind')}: say which factor it is: labour, capital or land.")
    if loose(text) not in _SPELLINGS:
        raise BadInput(
            f"{record.where('kind')}: {text!r} is no kind of account."
            f"{suggestion(text, AccountKind)} The kinds are {', '.join(AccountKind)}."
        )
    return _SPELLINGS[loose(text)]


def _with_header(grid: Grid) -> Grid:
    """Two columns need no headings."""
    if len(grid.column_numbers) != 2 or loose(grid.text(0, 1)) not in _SPELLINGS:
        return grid
    return replace(grid, rows=[list(_COLUMNS), *grid.rows], row_numbers=[0, *grid.row_numbers])


def _is_added(label: str, kind: AccountKind, own: Labels) -> bool:
    """Whether preparing the SAM makes this very account, so that a full list may have it."""
    if kind in SIDES:
        return label.startswith(SIDES[kind]) and own.find(label[len(SIDES[kind]) :]) is not None
    return kind in ADDED and re.sub(r"_\d+$", "", label.upper()) == ADDED[kind].label
