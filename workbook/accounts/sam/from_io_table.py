"""Complete an input-output table to a SAM, by stated assumptions."""

from __future__ import annotations

from dataclasses import replace
from itertools import compress

import numpy as np

from pysolver.common.arrays import Floats
from pysolver.common.wording import counted
from workbook.accounts.eurostat_codes import bare
from workbook.accounts.io_table import (
    EXPORTS,
    GOVERNMENT,
    INVESTMENT,
    STOCKS,
    TOURISTS,
    Accounts,
    Log,
    shares,
)
from workbook.accounts.repairs import mended, net_re_export
from workbook.accounts.sam.kinds import K
from workbook.accounts.sam.ledger import ADDED, SIDES, Ledger
from workbook.accounts.sam.prepared import Account

_ROUNDING = 1e-6
_REASON = "From the input-output table"
_LOSS = "Negative surplus", "Set to zero. The loss counts as a subsidy on production."
_NO_HOME_USE = (
    "Exports that leave nothing for home use",
    "Cut to the output: against imports as re-exports, and beyond that against the fall in stocks.",
)
_ASSUMED = (
    "The data are an input-output table, which has no income accounts. The rest is assumed.",
    "Households receive all wages, contributions and gross surplus. There are no enterprises, and "
    "no incomes or transfers cross the border.",
    "The government's budget balances. A direct tax on households pays for what indirect taxes "
    "leave of its consumption, or a transfer hands back what they exceed it by.",
    "Foreign saving is the trade deficit, and households save the rest of investment.",
    "Each user's taxes on products are spread over its purchases at one rate. They become each "
    "commodity's sales tax, or its export tax. The table shows no tariffs and no margins.",
    "Each product is made by one activity, and has the same share of imports in all its uses.",
)
_OF_CGEMINI = ("Energy goods (EN)", "Energy sectors")


def ledger_of(table: Accounts, log: Log, source: str) -> Ledger:
    a = mended(table, log)
    a.uses[:, EXPORTS] += a.uses[:, TOURISTS]
    a.product_taxes[EXPORTS] += a.product_taxes[TOURISTS]
    assumed = ["Foreign tourists' purchases count as exports."] if a.uses[:, TOURISTS].any() else []
    a.uses[:, TOURISTS] = a.product_taxes[TOURISTS] = 0
    _cover_losses(a, log)
    _limit_exports(a, log)
    ledger = _flows(a, source)
    ledger.remarks += log.guesses
    ledger.remarks += [note for note in log.reading if note not in log.guesses]
    own = [f"{about}: {text}" for about, text in log.assumptions if about not in _OF_CGEMINI]
    ledger.assumptions += [*_ASSUMED, *assumed, *own]
    for (step, how), changes in log.changes.items():
        sizes = np.abs([change.after - change.before for change in changes])
        is_rounding = sizes < _ROUNDING * a.gdp
        if is_rounding.any():
            what = f"Tiny changes to {counted(int(is_rounding.sum()), 'figure')}, in all. {how}"
            ledger.record(step, what, sizes[is_rounding].sum())
        for item, figure, before, after in compress(changes, ~is_rounding):
            what = f"{item}: {figure} went from {before:,.6g} to {after:,.6g}. {how}"
            ledger.record(step, what, after - before)
    return ledger


def _cover_losses(a: Accounts, log: Log) -> None:
    for j in np.flatnonzero(a.surplus < 0):
        log.change(_LOSS, a.products[j], "Gross surplus", a.surplus[j], 0)
        a.production_taxes[j] += a.surplus[j]
        a.surplus[j] = 0


def _limit_exports(a: Accounts, log: Log) -> None:
    exports = a.uses[:, EXPORTS]
    too_much = (exports > a.output) & (exports >= 0.999 * (a.output + a.imports))
    for i in np.flatnonzero(too_much).tolist():
        a.uses[i, STOCKS] += max(exports[i] - a.output[i] - a.imports[i], 0)
        net_re_export(a, i, a.output[i], _NO_HOME_USE, log)


def _product_taxes(a: Accounts) -> Floats:
    """What each user (across) pays on each product (down)."""
    weights = np.abs(a.uses)
    weights[:, EXPORTS] = np.minimum(weights[:, EXPORTS], a.output)
    # A good with nothing left for the home market has no price there to be taxed.
    at_home = a.output + a.imports - a.uses[:, EXPORTS]
    weights[at_home <= 1e-5 * a.output, :EXPORTS] = 0
    weights = np.where(weights.any(axis=0), weights, at_home.clip(min=0)[:, None])
    return shares(weights) * a.product_taxes


def _flows(a: Accounts, source: str) -> Ledger:
    accounts: list[Account] = []

    def opened(*new: Account) -> list[int]:
        accounts.extend(replace(each, reason=_REASON) for each in new)
        return list(range(len(accounts) - len(new), len(accounts)))

    made, sold = (
        opened(
            *(
                Account(prefix + bare(product), kind, name, sources=(product,))
                for product, name in zip(a.products, a.descriptions, strict=True)
            )
        )
        for kind, prefix in SIDES.items()
    )
    groups = [f"_{group}" for group in a.groups] if len(a.groups) > 1 else [""]
    labour = opened(*(Account(f"LAB{group}", K.LABOUR, "Labour") for group in groups))
    (capital,) = opened(Account("CAP", K.CAPITAL, "Capital"))
    households = opened(*(Account(f"HH{group}", K.HOUSEHOLD, "Households") for group in groups))
    kinds = (K.TAX_ACTIVITY, K.TAX_SALES, K.TAX_EXPORT, K.TAX_DIRECT)
    activity_tax, sales_tax, export_tax, direct_tax = taxes = opened(*(ADDED[k] for k in kinds))
    kinds = (K.GOVERNMENT, K.SAVING, K.STOCKS, K.WORLD)
    government, saving, stocks, world = opened(*(ADDED[kind] for kind in kinds))

    values, taxed = np.zeros((len(accounts), len(accounts))), _product_taxes(a)
    bought = a.uses + taxed
    values[np.ix_(sold, made + households)] = bought[:, :TOURISTS]
    values[np.ix_(sold, [government, saving, stocks, world])] = bought[
        :, [GOVERNMENT, INVESTMENT, STOCKS, EXPORTS]
    ]
    values[made, sold], values[world, sold] = a.output, a.imports
    values[sales_tax, sold], values[export_tax, sold] = (
        taxed[:, :EXPORTS].sum(axis=1),
        taxed[:, EXPORTS],
    )
    values[np.ix_(labour, made)] = a.wages + shares(a.wages) * a.contributions
    values[capital, made], values[activity_tax, made] = a.surplus, a.production_taxes

    weights = shares(values[:, households].sum(axis=0))
    values[households, labour] = values[labour].sum(axis=1)
    values[households, capital] = weights * values[capital].sum()
    deficit = values[:, government].sum() - values[taxes].sum()
    values[direct_tax, households] = max(deficit, 0) * shares(values[households].sum(axis=1))
    values[households, government] = max(-deficit, 0) * weights
    values[government, taxes] = values[taxes].sum(axis=1)
    values[stocks, saving] = values[:, stocks].sum()
    savers = [*households, world]
    values[saving, savers] = values[savers].sum(axis=1) - values[:, savers].sum(axis=0)
    return Ledger(accounts, values, source)
