"""Find the part that each account plays in the circular flow, from who pays whom.

Every account is given the role that its flows contradict least. A name counts as evidence too.
"""

from __future__ import annotations

from collections.abc import Iterator
from enum import IntEnum

import numpy as np

from pysolver.common.arrays import Floats
from workbook.accounts.sam.kinds import FACTORS, MARGINS, TAXES, AccountKind, K


class Role(IntEnum):
    """Kinds that the flows alone can tell apart."""

    ACTIVITY = 0
    COMMODITY = 1
    SECTOR = 2
    MARGIN = 3
    FACTOR = 4
    ENTERPRISE = 5
    HOUSEHOLD = 6
    GOVERNMENT = 7
    TAX = 8
    SAVING = 9
    STOCKS = 10
    WORLD = 11


A, C, S, M, F, E, H, G, T, V, D, W = Role
ROLE_OF: dict[AccountKind, Role] = {
    **{AccountKind[role.name]: role for role in Role if role is not F},
    **dict.fromkeys(FACTORS, F),
    **dict.fromkeys(MARGINS, M),
    **dict.fromkeys(TAXES, T),
    K.EXPORT: C,
}

# How strange it is that a payer (first) pays a role: 0 is usual, and one not listed is _NEVER.
_PAYS: dict[Role, dict[Role, float]] = {
    A: {C: 0, F: 0, T: 0, G: 0.3, S: 0.6, W: 0.8},
    C: {A: 0, M: 0, T: 0, W: 0, G: 0.3, C: 0.4},
    S: {S: 0, F: 0, T: 0, W: 0, G: 0.3, M: 0.2, C: 0.3},
    M: {C: 0, S: 0},
    F: {E: 0, H: 0, T: 0, G: 0.1, W: 0.1, V: 0.8},
    E: {E: 0, H: 0, T: 0, V: 0, G: 0.1, W: 0.2},
    H: {C: 0, S: 0, T: 0, V: 0, G: 0.1, A: 0.2, E: 0.2, H: 0.2, W: 0.2},
    G: {C: 0, S: 0, H: 0, V: 0, E: 0.1, G: 0.1, W: 0.2, T: 0.8},
    T: {G: 0},
    V: {C: 0, S: 0, D: 0, W: 0.6, V: 0.6, T: 0.8, G: 1},
    D: {C: 0, S: 0},
    W: {C: 0, S: 0, V: 0, H: 0.1, G: 0.1, E: 0.2, F: 0.2, A: 0.8, T: 0.8},
}
_NEVER = 2.0
# What a role must do: the least share of its receipts, or of its payments, that some roles have.
_GETS, _SPENDS = 0, 1
_NEEDS: list[tuple[Role, int, tuple[Role, ...], float]] = [
    (A, _GETS, (C, H), 0.5),
    (A, _SPENDS, (F,), 0.01),
    (C, _SPENDS, (A, W), 0.2),
    (S, _GETS, (S, H, G, V, W), 0.5),
    (S, _SPENDS, (F,), 0.005),
    (M, _GETS, (C, S), 0.9),
    (F, _GETS, (A, S), 0.5),
    (F, _SPENDS, (E, H), 0.1),
    (E, _GETS, (F,), 0.2),
    (E, _SPENDS, (H, V, W), 0.05),
    (H, _GETS, (F,), 0.03),
    (H, _SPENDS, (C, S, A), 0.1),
    (G, _GETS, (T, A, C, S, H, E), 0.3),
    (G, _SPENDS, (C, S), 0.05),
    (T, _SPENDS, (G,), 0.95),
    (V, _GETS, (H, E, G, W), 0.7),
    (V, _SPENDS, (C, S, D), 0.7),
    (D, _GETS, (V,), 0.9),
    (W, _GETS, (C, S), 0.45),
    (W, _SPENDS, (C, S), 0.1),
]
_UNMET = 1.5
_SINGLE, _NONE_OR_SECOND = (G, V, W), 0.4
"""An economy mostly has one of each."""
_SEEDS, _ROUNDS, _HINT = 20, 12, 2.0
_STRANGE = np.array([[_PAYS[payer].get(payee, _NEVER) for payee in Role] for payer in Role])


class Flows:
    """`priors[account, role]` is what names hold against a role. Infinity rules it out."""

    def __init__(self, values: Floats, priors: Floats) -> None:
        self.priors = priors
        self._sizes = sizes = np.abs(values)
        # What an account pays itself tells only of a sector, and would hide its other flows.
        np.fill_diagonal(sizes, 0)
        self._shares = [_shares(sizes), _shares(sizes.T)]
        self._weights = [_shares(np.sqrt(sizes)), _shares(np.sqrt(sizes.T))]

    def misfits(self, roles: np.ndarray) -> Floats:
        """How much each account's flows contradict each role, if the others have these."""
        return self._misfits(np.eye(len(Role))[roles])

    def cost(self, roles: np.ndarray) -> float:
        own = (self.misfits(roles) + self.priors)[np.arange(len(roles)), roles].sum()
        odd = sum(abs((roles == role).sum() - 1) for role in _SINGLE)
        # Taxes reach the government as incomes reach households, but they are the smaller flow.
        costs = self._sizes[:, (roles == A) | (roles == S)].sum(axis=1)
        is_overtaxed = costs[roles == T].sum() > costs[roles == F].sum()
        return float(own + _NONE_OR_SECOND * odd + _UNMET * is_overtaxed)

    @staticmethod
    def is_one_too_many(roles: np.ndarray, account: int) -> bool:
        return roles[account] in _SINGLE and bool((roles == roles[account]).sum() > 1)

    def best(self, *, search: bool) -> np.ndarray:
        """Starting from the names; with `search`, also from each large account as a factor."""
        readings = [self._settled(np.zeros(self.priors.shape))]
        for hints in self._hints() if search else ():
            readings.append(self._settled(hints))
            if self.cost(readings[-1]) < _NONE_OR_SECOND + 0.002 * len(hints):
                break
        return min(readings, key=self.cost)

    def rivals(self, roles: np.ndarray, account: int) -> Iterator[tuple[float, np.ndarray]]:
        """The readings in which this account plays its next best roles, each with its cost."""
        own = (self.misfits(roles) + self.priors)[account]
        for role in np.argsort(own, kind="stable")[:4]:
            if role != roles[account] and own[role] < own[roles[account]] + _UNMET:
                other = roles.copy()
                other[account] = role
                yield from self._followed(other, [account])
                for holder in np.flatnonzero(roles == role)[:1] if role in _SINGLE else ():
                    swapped = other.copy()
                    swapped[holder] = roles[account]
                    yield from self._followed(swapped, [account, holder])

    def _followed(self, roles: np.ndarray, held: list[int]) -> Iterator[tuple[float, np.ndarray]]:
        """A reading, and what it becomes when the accounts that are not `held` adapt to it."""
        yield self.cost(roles), roles
        adapted = self._costs(np.eye(len(Role))[roles]).argmin(axis=1)
        adapted[held] = roles[held]
        if (adapted != roles).any():
            yield self.cost(adapted), adapted

    def _hints(self) -> Iterator[Floats]:
        """If an account is a factor, its payers produce, and those that it pays do not."""
        pays = self._sizes > 0
        for factor in np.argsort(-self._sizes.sum(axis=1), kind="stable")[:_SEEDS]:
            owners = pays[:, factor]
            producers = pays[factor] & ~owners
            if (pays[factor] & owners).sum() > 1 or not np.isfinite(self.priors[factor, F]):
                continue
            buyers = pays[producers].any(axis=0) & ~owners & ~producers
            for producer, buyer in ((A, (C,)), (S, (S, H, G, V, D, W, M))):
                hints = np.zeros(self.priors.shape)
                for accounts, roles in (
                    (buyers, buyer),
                    (producers, (producer,)),
                    (owners, (E, H, G, T, W)),
                    (factor, (F,)),
                ):
                    hints[accounts] = _only(*roles)
                yield hints
                # The government is the only one whom taxes pay.
                lone = (pays.sum(axis=0) == 1) & ~(producers | buyers)
                counts = pays[:, lone].sum(axis=1) * ~producers
                for government in np.argsort(-counts, kind="stable")[:2]:
                    if counts[government]:
                        taxed = hints.copy()
                        taxed[lone & pays[government]] = _only(T)
                        taxed[[government, factor]] = _only(G), _only(F)
                        yield taxed

    def _settled(self, hints: Floats) -> np.ndarray:
        """Beliefs spread along the flows. They harden from round to round, as the hints fade."""
        beliefs = _beliefs(self.priors + hints, 3)
        for done in np.linspace(0, 1, _ROUNDS):
            costs = self._costs(beliefs) + (1 - done) * hints
            beliefs = 0.3 * beliefs + 0.7 * _beliefs(costs, 2 * 10**done)
        return np.asarray(beliefs.argmax(axis=1))

    def _costs(self, beliefs: Floats) -> Floats:
        """To each account of each role, also for being a second government or the like."""
        others = (beliefs.sum(axis=0) - beliefs).clip(max=2) * np.isin(list(Role), _SINGLE)
        return self._misfits(beliefs) + self.priors + _NONE_OR_SECOND / 2 * others

    def _misfits(self, beliefs: Floats) -> Floats:
        receipts, payments = (weights @ beliefs for weights in self._weights)
        misfits = receipts @ _STRANGE + payments @ _STRANGE.T
        shares = [each @ beliefs for each in self._shares]
        for role, side, others, least in _NEEDS:
            share = shares[side][:, others].sum(axis=1)
            misfits[:, role] += _UNMET * (1 - share / least).clip(min=0)
        return np.asarray(misfits)


def _only(*roles: Role) -> Floats:
    return np.where(np.isin(list(Role), roles), 0, _HINT)


def _shares(sizes: Floats) -> Floats:
    totals = sizes.sum(axis=1, keepdims=True)
    return np.asarray(sizes / np.where(totals == 0, 1, totals))


def _beliefs(costs: Floats, sharpness: float) -> Floats:
    return _shares(np.exp(-sharpness * (costs - costs.min(axis=1, keepdims=True))))
