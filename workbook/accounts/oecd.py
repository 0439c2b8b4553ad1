"""Bring a table in the OECD's layout to the usual one."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from pysolver.tables import Labels, Matrix
from workbook.accounts.io_table import ratio, shares

_PRODUCT_ROW = re.compile(r"(TTL|DOM|IMP)_(\w+)", re.IGNORECASE)
_CODE_AND_NAME = re.compile(r"([A-Z0-9_][\w-]*): ?(.+)")
_TAX_ABROAD = "TXS_IMP_FNL"


def in_usual_layout(table: Matrix) -> Matrix:
    """A table in any other layout stays as it is, but for labels such as "D01: Farming"."""
    table = _without_names(table)
    products: dict[int, list[int]] = {}
    for row, label in enumerate(table.row_labels):
        if code := _PRODUCT_ROW.fullmatch(label):
            found = [
                table.columns.find(each) for each in (f"D{code[2]:0>2}", code[2], f"C{code[2]}")
            ]
            if (column := next((j for j in found if j is not None), None)) is not None:
                products.setdefault(column, []).append(row)
    if not products:
        return table
    # Home and imported goods may have a row each.
    values, labels, names = table.values.copy(), list(table.row_labels), list(table.row_names)
    spare = [row for rows in products.values() for row in rows[1:]]
    for column, (first, *others) in products.items():
        values[first] += values[others].sum(axis=0)
        labels[first], names[first] = table.column_labels[column], names[first] or labels[first]
    notes = list(table.notes)
    taxes, imports = table.rows.find(_TAX_ABROAD), table.columns.find("IMPO")
    if taxes is not None and imports is not None:
        paid = _add_to_imports(values, [rows[0] for rows in products.values()], taxes, imports)
        spare.append(taxes)
        notes.append(
            f"{_TAX_ABROAD} is tax paid abroad, so its {paid:,.6g} were added to each user's "
            "imported goods."
        )
    table = replace(
        table, values=values, row_labels=tuple(labels), row_names=tuple(names), notes=tuple(notes)
    )
    rows = [row for row in range(len(labels)) if row not in spare]
    return table.take(rows, range(len(table.column_labels)))


def _add_to_imports(values: np.ndarray, products: list[int], taxes: int, imports: int) -> float:
    """In place. The column of imports is negative."""
    users = [j for j in range(values.shape[1]) if j != imports]
    bought = values[np.ix_(products, users)].clip(min=0)
    imported = ratio(np.abs(values[products, imports]), bought.sum(axis=1))
    added = shares(bought * imported[:, None]) * values[taxes, users]
    values[np.ix_(products, users)] += added
    values[products, imports] -= added.sum(axis=1)
    return float(added.sum())


def _without_names(table: Matrix) -> Matrix:
    down, across = (
        [_CODE_AND_NAME.fullmatch(label) for label in labels]
        for labels in (table.row_labels, table.column_labels)
    )
    if not (all(down) and all(across)):
        return table
    codes = [tuple(match[1] for match in side if match) for side in (down, across)]
    if any(Labels(side).find(code) != at for side in codes for at, code in enumerate(side)):
        return table
    names = tuple(match[2] for match in down if match)
    return replace(table, row_labels=codes[0], column_labels=codes[1], row_names=names)
