"""Refuse the flows that the standard model has no place for."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from pysolver.common.doors import option
from workbook.accounts.sam.given import how_to_give
from workbook.accounts.sam.kinds import FACTORS, PAYEES, PRODUCERS, TAXES, AccountKind, K
from workbook.accounts.sam.layouts import SINGLE
from workbook.accounts.sam.ledger import Ledger
from workbook.accounts.sam.netting import NO_HOME_SALES, trade_of
from workbook.accounts.sam.refusing import refuse

_NEVER_NEGATIVE = {
    "an input": ([K.COMMODITY], [K.ACTIVITY]),
    "a payment to a factor": (FACTORS, [K.ACTIVITY]),
    "a sale": ([K.ACTIVITY], [K.COMMODITY]),
    "consumption": ([K.COMMODITY, K.ACTIVITY], [K.HOUSEHOLD]),
    "an import": ([K.WORLD], [K.COMMODITY]),
    "an export": ([K.COMMODITY], [K.WORLD]),
}
_MAY_BE_NEGATIVE = (K.SAVING, K.GOVERNMENT, *TAXES, K.TAX)


def _may_pay(payer: AccountKind, payee: AccountKind) -> bool:
    """In a SAM as it is read, before other layouts are converted."""
    if payee is K.SECTOR:
        return payer not in (K.COMMODITY, K.EXPORT) and _may_pay(payer, K.COMMODITY)
    if payee is K.TAX:
        return any(_may_pay(payer, tax) for tax in TAXES)
    if payee is K.EXPORT:
        return payer is K.WORLD
    if payer is K.SECTOR:
        return payee is not K.ACTIVITY and any(
            _may_pay(k, payee) for k in (K.ACTIVITY, K.COMMODITY)
        )
    if payer is K.EXPORT:
        return payee in (K.ACTIVITY, K.COMMODITY, K.GOVERNMENT, K.TAX_EXPORT, K.MARGIN_EXPORT)
    if payer in (K.ACTIVITY, K.COMMODITY) and payee in (K.GOVERNMENT, K.COMMODITY):
        return True
    return payee in PAYEES.get(payer, (K.GOVERNMENT,)) or (payer is payee and payer in SINGLE)


def require_known_cells(ledger: Ledger) -> None:
    kinds = [account.kind for account in ledger.accounts]
    allowed = {(a, b): _may_pay(a, b) for a in set(kinds) for b in set(kinds)}
    strays = [
        (row, column)
        for row, column in np.argwhere(ledger.values).tolist()
        if not allowed[kinds[column], kinds[row]] and row != column
    ]
    strays.sort(key=lambda cell: -abs(ledger.values[cell]))

    def fault(row: int, column: int) -> str:
        text = f"{ledger.flow(row, column)}, but {kinds[column]} cannot pay {kinds[row]}"
        is_net = kinds[column] in _MAY_BE_NEGATIVE and kinds[row] not in (K.COMMODITY, K.SECTOR)
        if is_net and allowed[kinds[row], kinds[column]]:
            text += (
                f". If it is right, empty it and subtract it in the row {ledger.label(column)}, "
                f"column {ledger.label(row)}: the SAM stays balanced"
            )
        return text

    involved = dict.fromkeys(ledger.label(at) for cell in strays[:2] for at in cell)
    refuse(
        f"The model has no place for these cells of {ledger.source}, in which columns pay rows:",
        (fault(*cell) for cell in strays),
        "Move each figure to where it belongs, keeping the SAM balanced. Or an account may have "
        f"the wrong kind. {how_to_give(list(involved))}",
    )


def require_economy(ledger: Ledger) -> None:
    needed = {"activity": PRODUCERS, "labour, capital or land": FACTORS, "household": [K.HOUSEHOLD]}
    refuse(
        f"{ledger.source} is no whole economy:",
        (
            f"no account is of the kind {name}"
            for name, kinds in needed.items()
            if not ledger.of(*kinds)
        ),
        how_to_give(["LABEL"]),
    )


def require_signs(ledger: Ledger) -> None:
    refuse(
        f"These cells of {ledger.source} cannot be negative:",
        (
            f"{ledger.flow(*cell)}, which is {what}"
            for what, kinds in _NEVER_NEGATIVE.items()
            for cell in ledger.cells(*kinds)
            if ledger.values[cell] < 0
        ),
        f"Correct them, or aggregate their accounts with similar ones by {option('--mapping')}.",
    )


def require_supply(ledger: Ledger) -> None:
    """Exports may exceed output, but not output and imports together."""
    trades = {ledger.label(good): trade_of(ledger, good) for good in ledger.of(K.COMMODITY)}
    _refuse_flows(
        ledger,
        (
            f"{label} has exports of {exports:,.10g}, but output of only {made:,.10g} and imports "
            f"of {imports:,.10g}"
            for label, (made, imports, exports) in trades.items()
            if trades[label].exceeds_supply
        ),
    )


def require_bases(ledger: Ledger) -> None:
    """A tax or a margin is a rate, so it needs a flow to fall on."""
    kinds = f" Or a tax or a margin may have the wrong kind. {how_to_give(['LABEL'])}"
    _refuse_flows(ledger, _without_base(ledger), kinds)


def _without_base(ledger: Ledger) -> Iterator[str]:
    for good in ledger.of(K.COMMODITY):
        trade = trade_of(ledger, good)
        is_exported = trade.exports > NO_HOME_SALES * abs(ledger.values[good].sum()) / 1000
        for kinds, base, has_it in (
            ((K.TAX_IMPORT, K.MARGIN_IMPORT), "imports", trade.imports > 0),
            ((K.TAX_EXPORT, K.MARGIN_EXPORT), "exports of home output", is_exported),
            ((K.MARGIN_DOMESTIC,), "home sales", trade.home_sales > 0),
            (
                (K.TAX_SALES, K.MARGIN),
                "home sales or imports",
                trade.home_sales + trade.imports > 0,
            ),
        ):
            for row in () if has_it else ledger.of(*kinds):
                if ledger.values[row, good]:
                    kind = ledger.accounts[row].kind
                    yield f"{ledger.flow(row, good)} as {kind}, but has no {base}"
    goods = ledger.of(K.COMMODITY)
    for activity, household in ledger.cells([K.ACTIVITY], [K.HOUSEHOLD]):
        if not ledger.values[activity, goods].any():
            yield (
                f"{ledger.flow(activity, household)} for home consumption, but "
                f"{ledger.label(activity)} sells no commodity, so its product is not known"
            )


def _refuse_flows(ledger: Ledger, faults: Iterator[str], more_advice: str = "") -> None:
    refuse(
        f"The model cannot be calibrated to {ledger.source}:",
        faults,
        "Correct the figures, keeping the SAM balanced, or aggregate these accounts with similar "
        f"ones by {option('--mapping')}.{more_advice}",
    )
