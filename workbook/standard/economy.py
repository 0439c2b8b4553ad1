"""A prepared SAM in the model's own order, with one account for each kind of tax."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from pysolver.common.arrays import Floats
from pysolver.common.wording import joined
from pysolver.tables import fold
from workbook.accounts.sam import TAXES, Account, AccountKind, PreparedSam
from workbook.accounts.sam.ledger import free_label
from workbook.builder import quoted

K = AccountKind
_ONE_OF_EACH = {
    K.GOVERNMENT: ("gov", "Government"),
    K.TAX_ACTIVITY: ("atax", "Tax on activities"),
    K.TAX_VALUE_ADDED: ("vatax", "Tax on value added"),
    K.TAX_SALES: ("stax", "Sales tax"),
    K.TAX_IMPORT: ("mtax", "Tariffs"),
    K.TAX_EXPORT: ("etax", "Export tax"),
    K.TAX_DIRECT: ("dtax", "Direct tax"),
    K.SAVING: ("s-i", "Saving and investment"),
    K.STOCKS: ("dstk", "Change in stocks"),
    K.WORLD: ("row", "Rest of the world"),
}
"""A SAM that lacks one gets it empty, so that a scenario can bring in the tax."""


class Economy:
    def __init__(self, sam: PreparedSam) -> None:
        self.prepared = sam
        self.remarks = list(sam.remarks)
        self._taken = set(map(fold, sam.labels))
        parts = [part for kind in K for part in self._accounts_of(kind)]
        self.accounts = [account for account, _ in parts]
        self.labels = [account.label for account in self.accounts]
        self._places = {label: place for place, label in enumerate(self.labels)}
        rows = np.array([sam.values[members].sum(axis=0) for _, members in parts])
        self.values: Floats = np.array([rows[:, members].sum(axis=1) for _, members in parts]).T
        self.vat, self.carbon_tax = self._free_label("vat"), self._free_label("co2tax")
        """Accounts that only the SAM after a shock has."""

    def of(self, *kinds: AccountKind) -> list[str]:
        return [account.label for account in self.accounts if account.kind in kinds]

    def account(self, kind: AccountKind) -> str:
        """The one of its kind, as a formula spells it."""
        (label,) = self.of(kind)
        return quoted(label)

    def block(self, rows: Sequence[str], columns: Sequence[str]) -> Floats:
        down, across = ([self._places[label] for label in each] for each in (rows, columns))
        return self.values[down][:, across]

    def paid(self, payers: Sequence[str], *kinds: AccountKind) -> Floats:
        """What each of these accounts pays to all of those kinds."""
        return np.asarray(self.block(self.of(*kinds), payers).sum(axis=0))

    def received(self, receivers: Sequence[str], *kinds: AccountKind) -> Floats:
        return np.asarray(self.block(receivers, self.of(*kinds)).sum(axis=1))

    def collects(self, tax: AccountKind) -> bool:
        return bool(self.paid(self.labels, tax).any())

    @property
    def gdp(self) -> float:
        goods = self.of(K.COMMODITY)
        final = self.received(goods, K.HOUSEHOLD, K.GOVERNMENT, K.SAVING, K.STOCKS, K.WORLD)
        at_home = self.received(self.of(K.ACTIVITY), K.HOUSEHOLD)
        return float(final.sum() + at_home.sum() - self.paid(goods, K.WORLD).sum())

    @property
    def money_format(self) -> str:
        return "#,##0" if self.gdp >= 1e5 else "#,##0.0" if self.gdp >= 1e3 else "#,##0.000"

    def money(self, amount: float) -> str:
        return f"{amount:,.0f}" if abs(amount) >= 1e3 else f"{amount:.4g}"

    def _accounts_of(self, kind: AccountKind) -> list[tuple[Account, list[int]]]:
        """Each with the places, in the prepared SAM, of the accounts that it adds up."""
        places = self.prepared.positions(kind)
        own = [self.prepared.accounts[place] for place in places]
        if kind not in _ONE_OF_EACH:
            return [(account, [place]) for account, place in zip(own, places, strict=True)]
        label, name = _ONE_OF_EACH[kind]
        if len(own) == 1:
            return [(replace(own[0], name=name if kind in TAXES else own[0].name or name), places)]
        sources = tuple(source for account in own for source in account.sources)
        whole = Account(self._free_label(label), kind, name, sources=sources)
        if own:
            members = joined([account.label for account in own])
            self.remarks.append(f"{members} are the same kind of tax, added up as {whole.label}.")
        return [(whole, places)]

    def _free_label(self, label: str) -> str:
        """In the letter case of the SAM's own."""
        (government,) = self.prepared.positions(K.GOVERNMENT)
        is_upper = self.prepared.accounts[government].label.isupper()
        label = free_label(label.upper() if is_upper else label, self._taken)
        self._taken.add(fold(label))
        return label


def those(labels: Collection[str], flags: np.ndarray) -> list[str]:
    return [label for label, flag in zip(labels, flags.tolist(), strict=True) if flag]
