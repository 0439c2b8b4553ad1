"""Read base-year emissions: commodities down, and their users or one total across."""

from __future__ import annotations

import numpy as np

from pysolver.common.arrays import Floats
from pysolver.common.paths import FilePath
from pysolver.errors import BadInput
from pysolver.tables import Labels, Matrix, ReadOptions, read_matrix
from pysolver.tables.matrix import not_totals
from workbook.standard.economy import Economy, K
from workbook.standard.inputs import Inputs

FUEL_SAVING = 0.5
"""SIGMAVE and SIGMAEN with a table of emissions, unless they are given."""


def read_emissions(path: FilePath, options: ReadOptions, inputs: Inputs) -> list[str]:
    """Put the figures into `inputs`, and give the notes on the reading."""
    economy = inputs.economy
    goods, users = _Names(economy, K.COMMODITY), _Names(economy, K.ACTIVITY, K.HOUSEHOLD)
    table = read_matrix(path, options, expect=goods.spellings.labels)
    _refuse_lost_lines(table, goods)
    _refuse_lost_users(table, goods, users)
    if len(table.column_labels) > 1:
        table = table.without_totals()
    else:
        table = table.take(not_totals(table.row_labels, table.values), [0])
    _refuse_negative(table)
    rows = [goods.place(label, "commodity", table) for label in table.row_labels]
    bought = economy.block(goods.labels, users.labels)
    emitted, notes = np.zeros_like(bought), list(table.notes)
    if len(table.column_labels) == 1 and _Names(economy, *K).lacks(table.column_labels[0]):
        np.add.at(emitted, rows, table.values * _shares(bought[rows], table))
        notes.append(
            f"The column {table.column_labels[0]} was taken for each good's total emissions, and "
            "shared among activities and households as their purchases are."
        )
    else:
        columns = [users.place(x, "activity or household", table) for x in table.column_labels]
        np.add.at(emitted, np.ix_(rows, columns), table.values)
    count = len(economy.of(K.ACTIVITY))
    inputs["CO2A"].put((), emitted[:, :count])
    inputs["CO2H"].put((), emitted[:, count:])
    # A row of zeros, as for electricity, names an energy good, unless every good has a row.
    if len(set(rows)) < len(goods.labels):
        for row in rows:
            inputs["ENERGY"].put((row,), 1)
    inputs["SIGMAVE"].values[:] = inputs["SIGMAEN"].values[:] = FUEL_SAVING
    return notes


def refuse_unbought(inputs: Inputs) -> None:
    """Emissions go with a purchase, whichever table gave them."""
    for name in ("CO2A", "CO2H"):
        figures = inputs[name]
        unbought = np.argwhere((figures.values > 0) & (inputs.purchases(name) <= 0)).tolist()
        if unbought:
            good, user = (
                axis[place] for axis, place in zip(figures.axes, unbought[0], strict=True)
            )
            more = f" There are {len(unbought) - 1} more like it." if unbought[1:] else ""
            raise BadInput(
                f"{name}[{good},{user}] has emissions, but in the SAM {user} buys no {good}. "
                f"Move them to a good that it buys, or set them to 0.{more}"
            )
    goods = inputs["ENERGY"].axes[0]
    for good in inputs.fuels:
        if not any(inputs.purchases(name)[goods.index(good)].any() for name in ("CO2A", "CO2H")):
            raise BadInput(
                f"{good} is named as an energy good, but no activity or household buys it. "
                "Leave it out."
            )


class _Names:
    """Finds an account by its label, or by that of an account that was added to it."""

    def __init__(self, economy: Economy, *kinds: K) -> None:
        self.labels = economy.of(*kinds)
        own = [account for account in economy.accounts if account.kind in kinds]
        places = {source: n for n, account in enumerate(own) for source in account.sources}
        places |= {label: n for n, label in enumerate(self.labels)}
        self.spellings, self._places = Labels(list(places)), list(places.values())

    def lacks(self, label: str) -> bool:
        return self.spellings.find(label) is None

    def place(self, label: str, kind: str, table: Matrix) -> int:
        return self._places[self.spellings.index(label, kind, table.grid.name)]


def _refuse_lost_lines(table: Matrix, goods: _Names) -> None:
    """In a single column, a first line without a number looks like the header."""
    grid = table.grid
    for row in range(table.grid_rows[0]):
        if not goods.lacks(label := grid.text(row, 0)):
            raise BadInput(
                f"{grid.where_row(row)} was taken for a heading, but {label} is a commodity. Give "
                "it a number, and put a header above it, such as commodity,emissions."
            )


def _refuse_lost_users(table: Matrix, goods: _Names, users: _Names) -> None:
    """With one figure a line, the column of users looks like the commodities' names."""
    grid = table.grid
    for row in table.grid_rows if len(table.column_labels) == 1 else ():
        for column in range(len(grid.column_numbers)):
            text = grid.text(row, column)
            is_label = text and column not in table.grid_columns
            if is_label and goods.lacks(text) and not users.lacks(text):
                raise BadInput(
                    f"{grid.where(row, column)}: {text} is an activity or a household. Put the "
                    "commodities down, and give each of their users a column."
                )


def _refuse_negative(table: Matrix) -> None:
    if (table.values < 0).any():
        where = table.where(*np.argwhere(table.values < 0)[0])
        raise BadInput(f"{where}: emissions cannot be negative. Correct the figure.")
    if not table.values.any():
        raise BadInput(f"{table.grid.name} has no emissions above 0. Fill it in, or leave it out.")


def _shares(bought: Floats, table: Matrix) -> Floats:
    totals = bought.sum(axis=1, keepdims=True)
    unbought = np.flatnonzero((totals <= 0) & (table.values > 0))
    if len(unbought):
        row = int(unbought[0])
        raise BadInput(
            f"{table.where(row, 0)}: {table.row_labels[row]} has emissions, but no activity or "
            "household buys it. Move them to another good."
        )
    return np.asarray(bought / np.where(totals > 0, totals, 1))
