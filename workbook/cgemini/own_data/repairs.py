"""Change what CGEMini cannot take as it stands. Each step leaves the table balanced."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from pysolver.keys.vocabulary import RESERVED_HEADINGS
from workbook.accounts.io_table import EXPORTS, INVESTMENT, STOCKS, Accounts, Log
from workbook.accounts.repairs import mended, net_re_export
from workbook.cgemini.own_data.markets import by_market

_STOCK_FALL = (
    "Large falls in stocks",
    "The model sells stocks to sectors and government. What is left of a fall is netted against "
    "the product's investment, then its exports, then its consumption.",
)
_RE_EXPORTS = (
    "Exports above output",
    "Some must be re-exports, which are taken off exports and imports alike. Unless imports are "
    "given by use, they are assumed to be the same share of exports as imports are of supply.",
)


def with_safe_labels(a: Accounts, log: Log) -> Accounts:
    """A workbook's keys go by its headings, so no label may read like one of them."""
    labels = (*a.products, *a.groups)
    renamed = {label: f"{label}_" for label in labels if label.casefold() in RESERVED_HEADINGS}
    for old, new in renamed.items():
        log.reading.append(f"{old} is called {new} here, because {old} is a heading of the sheets.")
    products, energy, groups = (
        tuple(renamed.get(label, label) for label in each)
        for each in (a.products, a.energy, a.groups)
    )
    return replace(a, products=products, energy=energy, groups=groups)


def repaired(original: Accounts, log: Log) -> Accounts:
    a = mended(original, log)
    _net_stock_falls(a, log)
    _net_other_re_exports(a, log)
    return a


def _net_stock_falls(a: Accounts, log: Log) -> None:
    other_uses = by_market(a, a.uses)[:, 2]
    consumers = range(a.size, len(a.users) + INVESTMENT - 1)
    for i in np.flatnonzero(other_uses < -a.noise):
        excess, stocks = -other_uses[i], a.uses[i, STOCKS]
        log.change(_STOCK_FALL, a.products[i], "Change in stocks", stocks, stocks + excess)
        a.uses[i, STOCKS] += excess
        for columns in ([INVESTMENT], [EXPORTS], list(consumers)):
            total = a.uses[i, columns].sum()
            if (cut := min(excess, total)) > 0:
                figure = a.users[columns[0]] if len(columns) == 1 else "Consumption"
                log.change(_STOCK_FALL, a.products[i], figure, total, total - cut)
                a.uses[i, columns] *= 1 - cut / total
                excess -= cut


def _net_other_re_exports(a: Accounts, log: Log) -> None:
    for i in np.flatnonzero(a.uses[:, EXPORTS] > a.output + a.noise).tolist():
        exports, output = a.uses[i, EXPORTS], a.output[i]
        kept = exports * output / (output + a.imports[i]) if a.imported is None else output
        net_re_export(a, i, kept, _RE_EXPORTS, log)
