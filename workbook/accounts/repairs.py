"""Change what no model can take from an input-output table. Each step leaves it balanced."""

from __future__ import annotations

from copy import deepcopy

import numpy as np

from pysolver.common.doors import option
from pysolver.errors import BadInput
from workbook.accounts.aggregate import aggregate
from workbook.accounts.io_table import EXPORTS, STOCKS, Accounts, Log
from workbook.accounts.mapping import Mapping

_USE_GAP = "Supply and use differ", "The gap is added to the product's change in stocks."
_COST_GAP = "Output and costs differ", "The gap is added to the sector's gross surplus."
_NEGATIVE_USE = (
    "Negative uses",
    "Moved to the change in stocks. Where the user is a sector, its surplus makes up for it.",
)
_NEGATIVE_COST = "Negative costs", "Set to zero. The sector's gross surplus stays in balance."
_NEGATIVE_IMPORTS = "Negative imports", "Counted as exports."
_NO_OUTPUT = "Costs without output", "Set to zero. The inputs go to the change in stocks."
_NO_WAGES = "Contributions without wages", "Counted as wages."
_KNOWN_RE_EXPORTS = "Re-exports", "Imports that go to exports are taken off both."


def without_empty(a: Accounts, log: Log) -> Accounts:
    """Less the products that nobody makes, imports or uses."""
    active = a.uses.any(axis=1) | a.uses[:, : a.size].any(axis=0) | a.wages.any(axis=0)
    active |= (a.output != 0) | (a.imports != 0)
    kept = tuple(p for p, is_active in zip(a.products, active, strict=True) if is_active)
    if not kept:
        raise BadInput("The table holds only zeros. Fill in its flows.")
    if len(kept) == a.size:
        return a
    log.reading.append(
        f"Empty products left out: {', '.join(p for p in a.products if p not in kept)}."
    )
    return aggregate(a, Mapping(kept, {p: p for p in kept}, None), log)


def mended(original: Accounts, log: Log) -> Accounts:
    a = deepcopy(original)
    for product, output in zip(a.products, a.output, strict=True):
        if output < -a.noise:
            raise BadInput(
                f"The output of {product} is negative: {output:,.10g}. Correct it, or join the "
                f"product to another with {option('--mapping')}."
            )
    a.output[a.output <= a.noise] = 0
    _close_gaps(a, log)
    _clear_idle_sectors(a, log)
    _move_negative_uses(a, log)
    _mend_costs(a, log)
    _net_known_re_exports(a, log)
    return a


def _close_gaps(a: Accounts, log: Log) -> None:
    for kind, gaps, figure, cells in (
        (_USE_GAP, a.use_gaps, "Change in stocks", a.uses[:, STOCKS]),
        (_COST_GAP, a.cost_gaps, "Gross surplus", a.surplus),
    ):
        for i in np.flatnonzero(np.abs(gaps) > a.noise):
            log.change(kind, a.products[i], figure, cells[i], cells[i] + gaps[i])
            cells[i] += gaps[i]


def _move_to_stocks(a: Accounts, product: int, user: int) -> None:
    amount = a.uses[product, user]
    a.uses[product, STOCKS] += amount
    a.uses[product, user] = 0
    if user < a.size:
        a.surplus[user] += amount


def _clear_idle_sectors(a: Accounts, log: Log) -> None:
    for j in np.flatnonzero(a.output == 0).tolist():
        for i in np.flatnonzero(a.uses[:, j]).tolist():
            log.change(_NO_OUTPUT, a.products[j], f"Use of {a.products[i]}", a.uses[i, j], 0)
            _move_to_stocks(a, i, j)
        costs = {f"Wages of {group}": line for group, line in zip(a.groups, a.wages, strict=True)}
        costs |= {"Contributions": a.contributions, "Taxes on products": a.product_taxes}
        costs |= {"Taxes on production": a.production_taxes, "Gross surplus": a.surplus}
        optional = {"Depreciation": a.depreciation, "Employment": a.employment}
        for figure, line in (costs | optional | {"Capital stock": a.capital}).items():
            if line is not None and line[j]:
                log.change(_NO_OUTPUT, a.products[j], figure, line[j], 0)
                line[j] = 0


def _move_negative_uses(a: Accounts, log: Log) -> None:
    for i, j in np.argwhere(a.uses < 0).tolist():
        if j - len(a.users) != STOCKS:
            log.change(_NEGATIVE_USE, a.products[i], f"Use by {a.users[j]}", a.uses[i, j], 0)
            _move_to_stocks(a, i, j)
    for i in np.flatnonzero(a.imports < 0).tolist():
        log.change(_NEGATIVE_IMPORTS, a.products[i], "Imports", a.imports[i], 0)
        a.uses[i, EXPORTS] -= a.imports[i]
        a.imports[i] = 0


def _mend_costs(a: Accounts, log: Log) -> None:
    labour = {f"Wages of {group}": line for group, line in zip(a.groups, a.wages, strict=True)}
    labour["Contributions"] = a.contributions
    others = {
        "Depreciation": a.depreciation,
        "Employment": a.employment,
        "Capital stock": a.capital,
    }
    for figure, line in (labour | others).items():
        if line is None:
            continue
        for j in np.flatnonzero(line < 0):
            log.change(_NEGATIVE_COST, a.products[j], figure, line[j], 0)
            a.surplus[j] += line[j] if figure in labour else 0
            line[j] = 0
    for j in np.flatnonzero((a.contributions > 0) & ~a.wages.any(axis=0)):
        log.change(_NO_WAGES, a.products[j], "Wages", 0, a.contributions[j])
        a.wages[:, j], a.contributions[j] = a.contributions[j] / len(a.groups), 0


def net_re_export(a: Accounts, i: int, kept: float, kind: tuple[str, str], log: Log) -> None:
    exports = a.uses[i, EXPORTS]
    log.change(kind, a.products[i], "Exports", exports, kept)
    a.uses[i, EXPORTS], a.imports[i] = kept, max(a.imports[i] - (exports - kept), 0)
    if a.imports[i] <= a.noise:
        a.imports[i] = 0


def _net_known_re_exports(a: Accounts, log: Log) -> None:
    if a.imported is not None:
        amounts = np.min([a.imported[:, EXPORTS], a.uses[:, EXPORTS], a.imports], axis=0)
        for i in np.flatnonzero(amounts > a.noise).tolist():
            net_re_export(a, i, a.uses[i, EXPORTS] - amounts[i], _KNOWN_RE_EXPORTS, log)
