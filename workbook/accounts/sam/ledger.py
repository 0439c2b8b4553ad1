"""A SAM while it is being prepared, with the record of what is done to it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from pysolver.common.arrays import Floats
from pysolver.tables import fold
from workbook.accounts.sam.kinds import FACTORS, PRODUCERS, TAXES, AccountKind, K
from workbook.accounts.sam.prepared import Account, Adjustment

ADDED = {
    K.TAX_ACTIVITY: Account("ATAX", K.TAX_ACTIVITY, "Activity tax"),
    K.TAX_SALES: Account("STAX", K.TAX_SALES, "Sales tax"),
    K.TAX_EXPORT: Account("ETAX", K.TAX_EXPORT, "Export tax"),
    K.TAX_DIRECT: Account("DTAX", K.TAX_DIRECT, "Direct tax"),
    K.MARGIN: Account("MD", K.MARGIN, "Margins"),
    K.MARGIN_EXPORT: Account("ME", K.MARGIN_EXPORT, "Margins on exports"),
    K.GOVERNMENT: Account("GOV", K.GOVERNMENT, "Government"),
    K.SAVING: Account("S-I", K.SAVING, "Saving and investment"),
    K.STOCKS: Account("DSTK", K.STOCKS, "Change in stocks"),
    K.WORLD: Account("ROW", K.WORLD, "Rest of the world"),
}
"""The accounts that are opened where a SAM lacks them."""
SIDES = {K.ACTIVITY: "a_", K.COMMODITY: "c_"}
"""What a sector's label gains, as an activity and as a commodity."""


@dataclass
class Ledger:
    """`values[r, c]` is what account `c` pays account `r`."""

    accounts: list[Account]
    values: Floats
    source: str
    places: Callable[[str, str], str] = lambda row, column: ""
    """Where the user's table has the cell with these labels; empty if it has none."""
    adjustments: list[Adjustment] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)

    def of(self, *kinds: AccountKind) -> list[int]:
        return [at for at, account in enumerate(self.accounts) if account.kind in kinds]

    def label(self, at: int) -> str:
        return self.accounts[at].label

    def paid(self, payees: Iterable[AccountKind], payer: int) -> float:
        return float(self.values[self.of(*payees), payer].sum())

    def cells(
        self, payees: Iterable[AccountKind], payers: Iterable[AccountKind]
    ) -> list[tuple[int, int]]:
        """The filled ones."""
        rows, columns = self.of(*payees), self.of(*payers)
        found = np.argwhere(self.values[np.ix_(rows, columns)]).tolist()
        return [(rows[i], columns[j]) for i, j in found]

    def flow(self, row: int, column: int) -> str:
        """A cell in words."""
        place = self.places(self.label(row), self.label(column))
        text = f"{self.label(column)} pays {self.label(row)} {self.values[row, column]:,.10g}"
        return f"{text} ({place})" if place else text

    @property
    def gdp(self) -> float:
        """At market prices, from the incomes."""
        payees = self.of(*FACTORS, *TAXES, K.TAX, K.GOVERNMENT)
        return float(self.values[np.ix_(payees, self.of(*PRODUCERS, K.COMMODITY, K.EXPORT))].sum())

    def record(self, step: str, what: str, size: float) -> None:
        self.adjustments.append(Adjustment(step, what, float(size)))

    def open(self, account: Account) -> int:
        """Add an empty account, under a label that no other has."""
        label = free_label(account.label, {fold(each.label) for each in self.accounts})
        self.accounts.append(replace(account, label=label, reason=account.reason or "added"))
        self.values = np.pad(self.values, (0, 1))
        return len(self.accounts) - 1

    def first_or_new(self, kind: AccountKind) -> int:
        return (self.of(kind) or [self.open(ADDED[kind])])[0]

    def route(self, row: int, column: int, through: int) -> float:
        """Send a payment by way of another account. Gives its amount."""
        amount = float(self.values[row, column])
        self.values[row, column] = 0
        self.values[through, column] += amount
        self.values[row, through] += amount
        return amount

    def merge(self, groups: Sequence[tuple[Account, Sequence[int]]]) -> None:
        """Each group becomes one account, in the place of its first member."""
        gone = []
        for account, members in groups:
            first, *others = members
            sources = tuple(label for at in members for label in self.accounts[at].sources)
            self.values[first] += self.values[others].sum(axis=0)
            self.values[:, first] += self.values[:, others].sum(axis=1)
            self.accounts[first] = replace(account, sources=sources)
            gone += others
        self.drop(gone)

    def drop(self, gone: Iterable[int]) -> None:
        kept = sorted(set(range(len(self.accounts))) - set(gone))
        self.accounts = [self.accounts[at] for at in kept]
        self.values = self.values[np.ix_(kept, kept)]

    def empty(self) -> list[int]:
        return np.flatnonzero(~(self.values.any(axis=0) | self.values.any(axis=1))).tolist()


def free_label(wanted: str, taken: set[str]) -> str:
    """`taken` has the folded labels in use."""
    label, count = wanted, 1
    while fold(label) in taken:
        count += 1
        label = f"{wanted}_{count}"
    return label
