"""Net the flows that the standard model knows only in one direction."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from workbook.accounts.sam.kinds import FACTORS, INSTITUTIONS, K
from workbook.accounts.sam.ledger import Ledger

NO_HOME_SALES = 1e-6
"""Exports within this share of output are all of it."""


class Trade(NamedTuple):
    """Of one commodity. `exports` are at producers' prices: less export tax and margins."""

    made: float
    imports: float
    exports: float

    @property
    def home_sales(self) -> float:
        sold = self.made - self.exports
        return 0.0 if abs(sold) <= NO_HOME_SALES * self.made else sold


def trade_of(ledger: Ledger, good: int) -> Trade:
    sold_abroad = float(ledger.values[good, ledger.of(K.WORLD)].sum())
    charges = ledger.paid([K.TAX_EXPORT, K.MARGIN_EXPORT], good)
    return Trade(
        ledger.paid([K.ACTIVITY], good), ledger.paid([K.WORLD], good), sold_abroad - charges
    )


def net_transfers(ledger: Ledger) -> None:
    step, values = "Net transfers", ledger.values
    for payees, payers in (
        ([K.WORLD], [*INSTITUTIONS, K.GOVERNMENT]),
        (FACTORS, [K.WORLD]),
        ([K.GOVERNMENT], INSTITUTIONS),
    ):
        for row, column in ledger.cells(payees, payers):
            payer, payee, amount = ledger.label(column), ledger.label(row), values[row, column]
            values[column, row] -= amount
            values[row, column] = 0
            what = f"What {payer} pays {payee} was taken off what {payee} pays {payer}."
            ledger.record(step, what, amount)
    for at in np.flatnonzero(values.diagonal()).tolist():
        ledger.record(step, f"What {ledger.label(at)} pays itself was cleared.", values[at, at])
        values[at, at] = 0


def net_re_exports(ledger: Ledger) -> None:
    """Where exports exceed output, re-exports are the share of them that imports have in supply."""
    for good in ledger.of(K.COMMODITY):
        made, imports, exports = trade = trade_of(ledger, good)
        if trade.home_sales >= 0:
            continue
        (world,) = ledger.of(K.WORLD)
        amount = exports * imports / (made + imports)
        ledger.values[[good, world], [world, good]] -= amount
        what = f"{ledger.label(good)} exports more than is made, so re-exports were taken off "
        what += "its exports and imports."
        if tariff := ledger.paid([K.TAX_IMPORT], good):
            what += (
                f" Its tariff rate rises from {tariff / imports:.2%} to "
                f"{tariff / (imports - amount):.2%}."
            )
        ledger.record("Re-exports", what, amount)


def move_negative_investment(ledger: Ledger) -> None:
    for good, saving in ledger.cells([K.COMMODITY], [K.SAVING]):
        if ledger.values[good, saving] < 0:
            amount = ledger.route(good, saving, ledger.first_or_new(K.STOCKS))
            what = f"The negative investment in {ledger.label(good)} joined its change in stocks."
            ledger.record("Negative investment", what, amount)
