"""A SAM that is ready for a model, with the record of how it was made."""

from dataclasses import dataclass

import numpy as np

from workbook.accounts.sam.kinds import AccountKind


@dataclass(frozen=True)
class Account:
    """One account. `reason` says in words why it has this kind: "given" if the user said so.

    `sources` are the labels, in the user's table, of the accounts that it was made of.
    """

    label: str
    kind: AccountKind
    name: str = ""
    reason: str = ""
    sources: tuple[str, ...] = ()


@dataclass(frozen=True)
class Adjustment:
    """A change to the data: the step that made it, what changed, and its size in money."""

    step: str
    what: str
    size: float


@dataclass(frozen=True)
class PreparedSam:
    """A balanced SAM, in which `values[r, c]` is what account `c` pays account `r`.

    It has one government, one saving account and one world, and only the cells of
    `kinds.PAYEES`. Transfers are net, so some may be negative. The labels can stand in keys.
    `as_read` are the accounts of the user's table, under its own labels: a table of accounts
    corrects their kinds.
    """

    accounts: tuple[Account, ...]
    values: np.ndarray
    adjustments: list[Adjustment]
    assumptions: list[str]
    remarks: list[str]
    unit: str
    source: str
    as_read: tuple[Account, ...]

    @property
    def labels(self) -> list[str]:
        """The accounts' labels, in the order of the rows and columns."""
        return [account.label for account in self.accounts]

    def positions(self, *kinds: AccountKind) -> list[int]:
        """Where the accounts of these kinds stand."""
        return [at for at, account in enumerate(self.accounts) if account.kind in kinds]
