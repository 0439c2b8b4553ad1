"""Net the flows that the standard model knows only in one direction, and explain exports."""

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

    @property
    def exceeds_supply(self) -> bool:
        """Whether not even re-exports can explain the exports."""
        supply = (self.made + self.imports) * (1 - NO_HOME_SALES)
        return self.home_sales < 0 and self.exports >= supply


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


def charge_exports(ledger: Ledger) -> None:
    """A good that is nearly all exported may owe its high price abroad to margins or sales tax.

    Only where nothing else explains its exports do they get their share of these charges.
    """
    for good in ledger.of(K.COMMODITY):
        if not (trade := trade_of(ledger, good)).exceeds_supply:
            continue
        sales = ledger.values[good].sum() - ledger.paid([K.TAX_EXPORT, K.MARGIN_EXPORT], good)
        share = min(trade.exports / sales, 1) if sales > 0 else 0
        for kind, on_exports in ((K.MARGIN, K.MARGIN_EXPORT), (K.TAX_SALES, K.TAX_EXPORT)):
            for charge in ledger.of(kind):
                if (amount := share * ledger.values[charge, good]) > 0:
                    target = ledger.first_or_new(on_exports)
                    values = ledger.values
                    spent = values[:, charge] * amount / values[:, charge].sum()
                    values[:, charge] -= spent
                    values[:, target] += spent
                    values[[charge, target], good] += -amount, amount
                    what = (
                        f"{ledger.label(good)} exports more than is made and imported, so "
                        f"{share:.1%} of what it pays {ledger.label(charge)} became {on_exports}."
                    )
                    ledger.record("Charges on exports", what, amount)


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
