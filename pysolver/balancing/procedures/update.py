"""Update an input-output table in three steps when imports are known only in total.

From Révész (2017), section 5.
"""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from pysolver.balancing.frames import TableLike, aligned, as_frame, require_finite
from pysolver.balancing.obstacles import Infeasible
from pysolver.balancing.problem import COLUMNS, ROWS, Array, Frame, Problem, Settings, figure
from pysolver.balancing.procedures.steps import run_step, scale_step, targeted
from pysolver.balancing.result import Balanced, Estimate
from pysolver.balancing.review import review
from pysolver.common.doors import option
from pysolver.common.wording import listed
from pysolver.errors import BadInput
from pysolver.tables.labels import loose

_IMPORT_ROW = re.compile(r"imports?|imp|p7")
_STOCK_COLUMN = re.compile(r".*\b(stocks?|inventor(y|ies))\b.*|p52|p5m|p52 p53")


def update_table(
    domestic: TableLike, imported: TableLike, *, stocks: str | None = None, keep_signs: bool = False
) -> Estimate:
    """Gives the tables "A-type", "B-type", "Import matrix" and "Total flows".

    `domestic` is the old B-type table: domestic products, a row Imports, and rows such as net
    product taxes or tourism, by user. Its Target column holds the new outputs and those rows'
    totals; its Target row, each user's new total at purchasers' prices. `imported` is the old
    import matrix. `stocks` names the column of stock changes, and `keep_signs` stops step 1
    from changing any sign.
    """
    update = _Update(targeted(domestic, "The domestic table"), imported, stocks)
    a_type = update.a_type(keep_signs)
    by_product = update.imports_by_product(a_type)
    b_type = scale_step("Step 2, the B-type table", update.old, update.targets)
    start = update.import_start(by_product, b_type.values[update.import_row])
    matrix = scale_step(
        "Step 3, the import matrix", start, (by_product, b_type.values[update.import_row])
    )
    total = update.total(b_type, matrix)
    drift = np.abs(total.values - a_type.values[:, :-1]).max()
    notes = (
        "Total flows are the B-type table plus the import matrix. They differ from step 1's "
        f"A-type table by up to {drift:.6g} in a cell, and supersede it.",
        *update.notes,
    )
    tables = {"A-type": a_type, "B-type": b_type, "Import matrix": matrix, "Total flows": total}
    return Estimate(tables, notes)


class _Update:
    def __init__(self, problem: Problem, imported: TableLike, stocks: str | None) -> None:
        self.old, self.targets = problem.start, problem.targets
        old = self.old
        rows, self.users = old.labels
        matrix = as_frame(imported, "The import matrix")
        self.imported = require_finite(aligned(matrix, matrix.labels[ROWS], self.users))
        self.products = [old.finders[ROWS].index(p, "row", old.name) for p in matrix.labels[ROWS]]
        self.import_row = self._import_row()
        self.kept = [i for i in range(len(rows)) if i != self.import_row]
        self.places = [self.kept.index(i) for i in self.products]
        self.notes: list[str] = []
        self.stocks = self._stock_column(stocks)
        self._query_data()

    def a_type(self, keep_signs: bool) -> Balanced:
        imports = self._spread(self.imported.values).sum(axis=1)
        start = Frame(
            np.c_[self._combined(self.old.values, self.imported.values), -imports],
            (self._kept_labels(), (*self.users, self.old.labels[ROWS][self.import_row])),
            corner=self.old.corner,
        )
        across, down = self.targets
        problem = Problem(start, (across[self.kept], np.append(down, -across[self.import_row])))
        settings = Settings("additive-ras", keep_signs=keep_signs)
        return run_step("Step 1, the A-type table", problem, settings)

    def imports_by_product(self, a_type: Balanced) -> Array:
        imports = -a_type.values[self.places, -1]
        flipped = np.flatnonzero(imports * self.imported.values.sum(axis=1) < 0)
        if flipped.size:
            names = self.imported.labels[ROWS]
            raise Infeasible(
                "Step 1 turns the sign of the imports of "
                f"{listed(f'{names[i]} ({figure(imports[i])})' for i in flipped)}: output has "
                "outgrown use. Check those targets, or stop signs changing with "
                f"{option('--keep-signs', True)}."
            )
        return imports + 0.0

    def import_start(self, by_product: Array, by_user: Array) -> Frame:
        """Last time's stock changes say nothing about this time's, so they follow output."""
        if self.stocks is None:
            return self.imported
        values = self.imported.values.copy()
        stocked = (values[:, self.stocks] != 0) & (by_product != 0)
        outputs = np.where(stocked, self.targets[ROWS][self.products], 0)
        if not outputs.any():
            return self.imported
        values[:, self.stocks] = by_user[self.stocks] * outputs / outputs.sum()
        note = (
            f"The start's column {self.users[self.stocks]} was replaced by one in proportion to "
            "new output, among the products that had imported stock changes."
        )
        return replace(self.imported, values=values, notes=(*self.imported.notes, note))

    def total(self, b_type: Balanced, matrix: Balanced) -> Balanced:
        old = self._combined(self.old.values, self.imported.values)
        start = Frame(old, (self._kept_labels(), self.users), corner=self.old.corner)
        supply = self._combined(self.targets[ROWS], matrix.row_targets)
        problem = Problem(start, (supply, self.targets[COLUMNS]))
        values = self._combined(b_type.values, matrix.values)
        return review(problem, values, "sum of steps 2 and 3", 0, tolerance=2 * b_type.tolerance)

    def _kept_labels(self) -> tuple[str, ...]:
        return tuple(self.old.labels[ROWS][i] for i in self.kept)

    def _spread(self, by_product: Array) -> Array:
        rows = np.zeros((len(self.kept), *by_product.shape[1:]))
        rows[self.places] = by_product
        return rows

    def _combined(self, b_type: Array, by_product: Array) -> Array:
        return b_type[self.kept] + self._spread(by_product)

    def _import_row(self) -> int:
        labels = self.old.labels[ROWS]
        found = [i for i, label in enumerate(labels) if _IMPORT_ROW.fullmatch(loose(label))]
        if len(found) != 1 or found[0] in self.products:
            raise BadInput(
                f"{self.old.name} needs one row labelled Imports, with the old imports by user "
                "and the new total as its target. The import matrix has products only."
            )
        return found[0]

    def _stock_column(self, label: str | None) -> int | None:
        if label is not None:
            return self.old.finders[COLUMNS].index(label, "column", option("--stocks"))
        found = [
            j
            for j, user in enumerate(self.users)
            if _STOCK_COLUMN.fullmatch(loose(user)) and self.old.finders[ROWS].find(user) is None
        ]
        if len(found) == 1:
            return found[0]
        self.notes.append(
            f"No one column is plainly stock changes. Name it with {option('--stocks')}."
        )
        return None

    def _query_data(self) -> None:
        by_user, row = self.imported.values.sum(axis=0), self.old.values[self.import_row]
        if differ := [self.users[j] for j in np.flatnonzero(~np.isclose(by_user, row, rtol=1e-3))]:
            self.notes.append(
                f"The import matrix does not add up to the old Imports row for {listed(differ)}."
            )
        negatives = [
            frame.cell(i, j)
            for frame, rows in (
                (self.old, self.products),
                (self.imported, range(len(self.products))),
            )
            for i, j in np.argwhere(frame.values < 0)
            if i in rows and j != self.stocks
        ]
        if negatives:
            self.notes.append(f"Are these negative flows meant? {listed(negatives)}.")
