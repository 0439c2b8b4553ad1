"""Compare the accounts that were read with the table's own totals, value added and GDP."""

from __future__ import annotations

import numpy as np

from pysolver.common.arrays import Floats
from pysolver.errors import BadInput
from workbook.accounts.classify import Side, adds_up
from workbook.accounts.io_table import EXPORTS, GOVERNMENT, INVESTMENT, Accounts

# As shares of the whole: what published tables miss by rounding, and what is too much for a note.
_ROUNDING, _TOO_MUCH = 2e-3, 0.02


def unexplained(side: Side, products: list[int], a: Accounts) -> list[int]:
    """The lines that are not known, and those called totals that add up nothing that was read.

    `products` are the places of the products along each line.
    """
    sums = _cost_totals(a) if side.kind == "row" else _use_totals(a)
    parts = [line for line in range(len(side.labels)) if line not in side.totals]
    found = []
    for line in sorted([*side.unknown, *side.totals]):
        values = side.values[line, products]
        misses = np.abs(np.array(sums) - values).sum(axis=1)
        is_sum = misses.min() <= _ROUNDING * np.abs(values).sum()
        if not (is_sum or (line in side.totals and adds_up(side.values[:, products], line, parts))):
            found.append(line)
    return [line for line in found if side.values[line, products].any()]


def _cost_totals(a: Accounts) -> list[Floats]:
    bought, taxes = a.uses[:, : a.size].sum(axis=0), a.product_taxes[: a.size]
    imported = 0 * bought if a.imported is None else a.imported[:, : a.size].sum(axis=0)
    home, added = bought - imported, a.value_added
    return [
        *(home, bought, bought + taxes, home + taxes),
        *(added, added + taxes, added + taxes + imported, added - a.production_taxes),
        *(a.output, a.output + a.imports),
    ]


def _use_totals(a: Accounts) -> list[Floats]:
    parts = [(0, a.size), (a.size, None), (0, None), (0, EXPORTS), (a.size, EXPORTS)]
    parts += [(a.size, GOVERNMENT), (a.size, INVESTMENT), (INVESTMENT, EXPORTS)]
    tables = [a.uses] if a.imported is None else [a.uses, a.uses - a.imported]
    sums = [uses[:, start:end].sum(axis=1) for uses in tables for start, end in parts]
    return [*sums, a.uses[:, a.size :].sum(axis=1) - a.imports, a.output, a.output + a.imports]


def compare_with_own_figures(rows: Side, products: list[int], a: Accounts) -> list[str]:
    """Refuses a large difference, and gives a note for a small one."""
    notes = []
    if (line := rows.known.get("B1G")) is not None:
        stated = rows.values[line, products]
        misses = np.abs(a.value_added - stated)
        worst = int(misses.argmax())
        notes += _judged(
            misses.sum() / np.abs(stated).sum() if stated.any() else 0,
            f"{rows.where(line)}: the table gives {stated[worst]:,.10g} as the value added of "
            f"{a.products[worst]}, but wages, surplus and taxes on production were read as "
            f"{a.value_added[worst]:,.10g}.",
        )
    if (line := rows.known.get("B1GQ")) is not None and a.gdp:
        # It may be one figure, or a row of them with or without their total.
        row = rows.values[line]
        stated_gdp = min([*row[row != 0], row.sum(), row.sum() / 2], key=lambda x: abs(x - a.gdp))
        notes += _judged(
            min(abs(stated_gdp / a.gdp - 1), abs(row[products].sum() / a.value_added.sum() - 1)),
            f"{rows.where(line)}: the table gives a GDP of {stated_gdp:,.10g}, but value added and "
            f"taxes on products were read as {a.gdp:,.10g}.",
        )
    return notes


def _judged(share: float, finding: str) -> list[str]:
    advice = "Look for a typo, or for a row that is missing or has a label that is not known."
    if share > _TOO_MUCH:
        raise BadInput(f"{finding} {advice}")
    return [f"{finding} {advice}"] if share > _ROUNDING else []
