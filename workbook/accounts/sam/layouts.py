"""Bring the SAMs of other traditions to the standard model's accounts."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

import numpy as np

from pysolver.common.wording import joined
from pysolver.tables import fold
from workbook.accounts.sam.kinds import FACTORS, INSTITUTIONS, PAYEES, PRODUCERS, AccountKind, K
from workbook.accounts.sam.ledger import ADDED, SIDES, Ledger

_STEP = "Other layouts"
SINGLE = (K.GOVERNMENT, K.SAVING, K.WORLD)
_TAX_OF_PAYER: dict[AccountKind, AccountKind] = {
    **dict.fromkeys(PRODUCERS, K.TAX_ACTIVITY),
    K.COMMODITY: K.TAX_SALES,
    K.EXPORT: K.TAX_EXPORT,
}


def merge_singles(ledger: Ledger) -> None:
    """There is one government, one saving account and one world."""
    for kind in SINGLE:
        if len(members := ledger.of(kind)) > 1:
            largest = max(members, key=lambda at: np.abs(ledger.values[at]).sum())
            what = (
                f"{joined([ledger.label(at) for at in members])} were added up to one "
                f"{kind} account, {ledger.label(largest)}."
            )
            ledger.record(_STEP, what, ledger.values[members].sum())
            ledger.remarks.append(what)
            ledger.merge([(ledger.accounts[largest], members)])


def route_taxes(ledger: Ledger) -> None:
    """Taxes that go straight to the government, or share one account, get accounts by kind."""
    sent: dict[tuple[str, int], float] = defaultdict(float)
    for mixed, payer in ledger.cells([K.TAX], [*_TAX_OF_PAYER, *FACTORS, *INSTITUTIONS]):
        tax = ledger.first_or_new(_TAX_OF_PAYER.get(ledger.accounts[payer].kind, K.TAX_DIRECT))
        government, amount = ledger.first_or_new(K.GOVERNMENT), ledger.values[mixed, payer]
        ledger.values[[mixed, government], [payer, mixed]] -= amount
        ledger.values[[tax, government], [payer, tax]] += amount
        sent[ledger.label(mixed), tax] += amount
    for government, payer in ledger.cells([K.GOVERNMENT], _TAX_OF_PAYER):
        tax = ledger.first_or_new(_TAX_OF_PAYER[ledger.accounts[payer].kind])
        sent[ledger.label(government), tax] += ledger.route(government, payer, tax)
    for (payee, tax), amount in sent.items():
        kind = ledger.accounts[tax].kind
        payers = {K.TAX_ACTIVITY: "activities", K.TAX_SALES: "commodities", K.TAX_EXPORT: "exports"}
        what = f"What {payers.get(kind, 'institutions and factors')} pay {payee}"
        ledger.record(_STEP, f"{what} became {kind}, in {ledger.label(tax)}.", amount)
    ledger.drop(ledger.of(K.TAX))


def route_margins(ledger: Ledger) -> None:
    """What one commodity pays another is a margin."""
    for payer, kind in ((K.COMMODITY, K.MARGIN), (K.EXPORT, K.MARGIN_EXPORT)):
        if cells := ledger.cells([K.COMMODITY], [payer]):
            margin = ledger.open(ADDED[kind])
            amount = sum(ledger.route(row, column, margin) for row, column in cells)
            what = (
                f"What {payer} accounts pay commodities became {kind}, in {ledger.label(margin)}."
            )
            ledger.record(_STEP, what, amount)


def merge_exports(ledger: Ledger) -> None:
    """PEP's X.AGR joins I.AGR. Without such a partner it is a good that is only exported."""
    goods = {_own_part(ledger.label(at)): at for at in ledger.of(K.COMMODITY)}
    groups = []
    for at in ledger.of(K.EXPORT):
        ledger.accounts[at] = replace(ledger.accounts[at], kind=K.COMMODITY)
        if (good := goods.pop(_own_part(ledger.label(at)), None)) is not None:
            what = f"The exports {ledger.label(at)} were added to {ledger.label(good)}."
            ledger.record(_STEP, what, ledger.values[at].sum())
            groups.append((ledger.accounts[good], [good, at]))
    ledger.merge(groups)


def _own_part(label: str) -> str:
    """Without the group, or the letter, in front."""
    return fold(label.partition(".")[2] or label[1:]).strip(" -_")


def note_factor_taxes(ledger: Ledger) -> None:
    factors = {_own_part(ledger.label(at)) for at in ledger.of(*FACTORS) if "." in ledger.label(at)}
    taxes = [at for at in ledger.of(K.TAX_VALUE_ADDED) if _own_part(ledger.label(at)) in factors]
    if taxes:
        what = (
            f"The taxes on the use of factors, {joined([ledger.label(at) for at in taxes])}, count "
            "as value-added tax. That is an approximation: it falls on all factors alike."
        )
        ledger.assumptions.append(what)
        ledger.record(_STEP, what, ledger.values[taxes].sum())


def split_sectors(ledger: Ledger) -> None:
    """The activity pays the costs of making. The commodity gets all sales, and pays the rest."""
    for at in ledger.of(K.SECTOR):
        sector = ledger.accounts[at]
        made, sold = (
            ledger.open(replace(sector, label=prefix + sector.label, kind=kind))
            for kind, prefix in SIDES.items()
        )
        values, costs = ledger.values, ledger.of(*PAYEES[K.ACTIVITY], K.SECTOR)
        values[sold], values[at] = values[at], 0
        values[:, sold], values[costs, made] = values[:, at], values[costs, at]
        values[costs, sold], values[:, at] = 0, 0
        values[made, sold] = output = values[:, made].sum()
        what = f"{sector.label} was split into {ledger.label(made)} and {ledger.label(sold)}."
        ledger.record(_STEP, what, output)
    ledger.drop(ledger.of(K.SECTOR))
