"""Add up a SAM's accounts, of any kind, as a user's mapping says."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

import numpy as np

from pysolver.common.paths import FilePath
from pysolver.common.wording import listed
from pysolver.errors import BadInput
from pysolver.tables import ReadOptions, fold
from workbook.accounts.mapping import Codes, read_mapping
from workbook.accounts.sam.kinds import FACTORS, INSTITUTIONS, AccountKind, K
from workbook.accounts.sam.ledger import SIDES, Ledger
from workbook.accounts.sam.prepared import Account

# Kinds that can be one account, and its kind. None: that of the largest member.
_MIXES: dict[frozenset[AccountKind], AccountKind | None] = {
    frozenset(FACTORS): None,
    frozenset(INSTITUTIONS): K.HOUSEHOLD,
    frozenset((K.SAVING, K.STOCKS)): K.SAVING,
    frozenset((K.MARGIN, K.MARGIN_DOMESTIC, K.MARGIN_IMPORT)): K.MARGIN,
    frozenset((K.TAX_ACTIVITY, K.TAX_VALUE_ADDED)): K.TAX_ACTIVITY,
    frozenset((K.TAX_SALES, K.TAX_IMPORT)): K.TAX_SALES,
}


class _AccountCodes(Codes):
    item, group = "account", "group"
    all_needed = False

    def __init__(self, accounts: Sequence[Account], spare: Sequence[str]) -> None:
        super().__init__([a.label for a in accounts], [a.name for a in accounts], spare)
        self._kinds = {account.label: account.kind for account in accounts}

    def fitting(self, pattern: str) -> list[str]:
        """A pattern takes one kind of account: a* leaves out atax."""
        labels = super().fitting(pattern)
        commonest = Counter(self._kinds[label] for label in labels).most_common(1)
        return [label for label in labels if self._kinds[label] is commonest[0][0]]


def aggregate(ledger: Ledger, path: FilePath, spare: Sequence[str], options: ReadOptions) -> None:
    """Accounts that the mapping lacks stay as they are. It may list `spare` labels in vain."""
    codes = _AccountCodes(ledger.accounts, spare)
    mapping = read_mapping(path, codes, options, ledger.remarks)
    spellings = {fold(group): group for group in mapping.sectors}
    members: dict[str, list[int]] = {}
    for at, account in enumerate(ledger.accounts):
        # An account that has a group's name belongs to it.
        if group := mapping.sector_of.get(account.label) or spellings.get(fold(account.label)):
            members.setdefault(group, []).append(at)
    groups = []
    for group, places in members.items():
        parts = {group: places}
        if {ledger.accounts[at].kind for at in places} == set(SIDES):
            parts = {
                prefix + group: [at for at in places if ledger.accounts[at].kind is kind]
                for kind, prefix in SIDES.items()
            }
        groups += [(_joined(ledger, label, each, path), each) for label, each in parts.items()]
    for account, places in groups:
        if len(places) > 1:
            what = f"{listed(map(ledger.label, places))} were added up to {account.label}."
            ledger.record("Mapping", what, ledger.values[places].sum())
    ledger.merge(groups)


def _joined(ledger: Ledger, label: str, places: list[int], path: FilePath) -> Account:
    largest = ledger.accounts[max(places, key=lambda at: np.abs(ledger.values[at]).sum())]
    if len(places) == 1:
        return Account(label, largest.kind, largest.name, largest.reason)
    examples = {ledger.accounts[at].kind: ledger.label(at) for at in reversed(places)}
    kind = largest.kind
    if len(examples) > 1:
        mixed = listed(f"{example} ({each})" for each, example in examples.items())
        mix = next((kinds for kinds in _MIXES if kinds >= set(examples)), None)
        if mix is None:
            raise BadInput(
                f"{path} puts accounts of different kinds in {label}: {mixed}. Give each kind a "
                "group of its own."
            )
        kind = _MIXES[mix] or kind
        ledger.remarks.append(f"{label} joins {mixed}, and counts as {kind}.")
    return Account(label, kind, listed(map(ledger.label, places)), "By the mapping")
