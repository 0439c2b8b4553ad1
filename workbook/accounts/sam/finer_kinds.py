"""Tell one kind of factor, tax or margin from another, once each account's role is known."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from pysolver.common.arrays import Floats
from pysolver.common.wording import listed
from workbook.accounts.sam.kinds import AccountKind, K
from workbook.accounts.sam.roles import Role

_ON_GOODS = (K.TAX_SALES, K.TAX_IMPORT, K.TAX_EXPORT)
_TAXES_OF_PAYER: dict[int, tuple[AccountKind, ...]] = {
    Role.ACTIVITY: (K.TAX_ACTIVITY, K.TAX_VALUE_ADDED),
    Role.COMMODITY: _ON_GOODS,
    Role.SECTOR: (K.TAX_ACTIVITY, *_ON_GOODS, K.TAX_VALUE_ADDED),
    **dict.fromkeys((Role.FACTOR, Role.ENTERPRISE, Role.HOUSEHOLD), (K.TAX_DIRECT,)),
}


class FinerKinds:
    """`named` has, for each account, the kinds in its role that its name allows."""

    def __init__(
        self,
        labels: Sequence[str],
        values: Floats,
        roles: np.ndarray,
        named: Sequence[Sequence[AccountKind]],
        given: Mapping[int, AccountKind],
    ) -> None:
        self._labels, self._sizes, self._roles, self._named = labels, np.abs(values), roles, named
        self._known = {at: kind for at in range(len(labels)) if (kind := self._by_name(at))}
        self._known |= given
        self.remarks: list[str] = []
        self._tell_factors()
        self._tell_taxes()
        self._tell_margins()
        self.kinds = [
            self._known.get(at) or AccountKind[Role(role).name] for at, role in enumerate(roles)
        ]

    def _having(self, *roles: Role) -> list[int]:
        return np.flatnonzero(np.isin(self._roles, roles)).tolist()

    def _untold(self, role: Role) -> list[int]:
        return [at for at in self._having(role) if at not in self._known]

    def _taxes_of_payers(self, tax: int) -> list[tuple[AccountKind, ...]]:
        return [_TAXES_OF_PAYER.get(role, ()) for role in self._roles[self._sizes[tax] > 0]]

    def _by_name(self, at: int) -> AccountKind | None:
        named = [kind for kind in self._named[at] if kind is not K.TAX]
        if len(named) > 2:
            return None
        if self._roles[at] == Role.TAX:
            named = [k for k in named if any(k in each for each in self._taxes_of_payers(at))]
        return named[0] if named else None

    def _ask_to_check(self, doubt: str, guessed: list[int]) -> None:
        if guessed:
            guesses = listed(f"{self._labels[at]} is {self._known[at]}" for at in guessed)
            self.remarks.append(f"Flows do not tell {doubt} for sure. Check that {guesses}.")

    def _tell_factors(self) -> None:
        """Capital is what pays enterprises, or is left when labour is known."""
        untold, known = self._untold(Role.FACTOR), self._known
        incomes, firms = self._sizes.sum(axis=0), self._having(Role.ENTERPRISE)
        has_labour = K.LABOUR in known.values()
        for at in untold:
            if has_labour or self._sizes[firms, at].sum() > 0.05 * incomes[at]:
                known[at] = K.CAPITAL
        has_capital = K.CAPITAL in known.values()
        for rank, at in enumerate(sorted(self._untold(Role.FACTOR), key=lambda at: -incomes[at])):
            known[at] = K.LABOUR if has_capital or rank == 0 else K.CAPITAL
        self._ask_to_check("labour from capital or land", untold)

    def _tell_taxes(self) -> None:
        """By who pays. A tax with payers of several sorts is split later."""
        on_goods = {}
        for at in self._untold(Role.TAX):
            first, *others = self._taxes_of_payers(at) or [()]
            fitting = [kind for kind in first if all(kind in each for each in others)]
            if K.TAX_SALES in fitting:
                on_goods[at] = fitting[0]
            else:
                self._known[at] = fitting[0] if fitting else K.TAX
        unnamed = [at for at in on_goods if not self._named[at]]
        if len(on_goods) + (K.TAX_SALES in self._known.values()) > 1:
            self._tell_trade(unnamed)
        for at, kind in on_goods.items():
            is_second = K.TAX_ACTIVITY in self._known.values()
            self._known.setdefault(at, K.TAX_SALES if is_second else kind)
        self._ask_to_check("one tax on goods from another", list(on_goods))

    def _tell_margins(self) -> None:
        untold = self._untold(Role.MARGIN)
        self._known |= dict.fromkeys(untold, K.MARGIN)
        if len(self._having(Role.MARGIN)) > 1:
            self._ask_to_check("one margin from another", untold)

    def _tell_trade(self, taxes: list[int]) -> None:
        """The tax that follows a trade best falls on it, unless it follows home use better."""
        goods, world = self._having(Role.COMMODITY, Role.SECTOR), self._having(Role.WORLD)
        sales = self._sizes[goods]
        exports, imports = sales[:, world].sum(axis=1), self._sizes[world][:, goods].sum(axis=0)

        def likeness(at: int, base: Floats) -> float:
            charged = self._sizes[at, goods]
            if not (charged.any() and base[charged > 0].all()):
                return 0.0
            return float(np.sqrt(charged * base).sum() / np.sqrt(charged.sum() * base.sum()))

        at_home = (sales.sum(axis=1) - exports).clip(min=0)
        leads = [
            (likeness(at, base) - likeness(at, at_home), at, kind)
            for at in taxes
            for kind, base in ((K.TAX_IMPORT, imports), (K.TAX_EXPORT, exports))
        ]
        for lead, at, kind in sorted(leads, reverse=True):
            if lead > 0 and at not in self._known and kind not in self._known.values():
                self._known[at] = kind
