"""Invented social accounting matrices of any size, with the awkward features of real ones."""

from __future__ import annotations

import csv
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from pysolver.common.arrays import Floats

_OTHERS = {
    "trc": "margin",
    "tcme": "margin_export",
    "ent": "enterprise",
    "atax": "tax_activity",
    "vattax": "tax_value_added",
    "stax": "tax_sales",
    "mtax": "tax_import",
    "etax": "tax_export",
    "dtax": "tax_direct",
    "gov": "government",
    "s-i": "saving",
    "dstk": "stocks",
    "row": "world",
}


@dataclass
class InventedSam:
    kinds: dict[str, str]
    """By account, in the matrix's order."""
    flows: Floats
    """Columns pay and rows receive."""

    def of(self, *kinds: str) -> list[str]:
        return [account for account, kind in self.kinds.items() if kind in kinds]

    def write(self, path: Path) -> Path:
        rows = zip(self.kinds, self.flows.tolist(), strict=True)
        lines = [[account, *(flow or "" for flow in row)] for account, row in rows]
        return write_csv(path, [["", *self.kinds], *lines])


def write_csv(path: Path, rows: Iterable[Sequence[object]]) -> Path:
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(rows)
    return path


def invented_sam(
    activities: int = 5, factors: int = 4, households: int = 3, seed: int = 1
) -> InventedSam:
    """Balanced, with one commodity more than activities, of which it needs five.

    a1 and a2 make joint products, and households consume some of those at home. c3 is only
    exported, c4 and c5 are margin services, c5 is not traded, and the last is only imported.
    """
    random = np.random.default_rng(seed)
    kinds = {f"a{n + 1}": "activity" for n in range(activities)}
    kinds |= {f"c{n + 1}": "commodity" for n in range(activities + 1)}
    kinds |= {f"flab{n + 1}": "labour" for n in range(factors - 2)}
    kinds |= {"fcap": "capital", "flnd": "land"}
    kinds |= {f"hhd{n + 1}": "household" for n in range(households)} | _OTHERS
    sam = InventedSam(kinds, np.zeros((len(kinds), len(kinds))))
    s, place = sam.flows, {account: n for n, account in enumerate(kinds)}
    a, c, f, h = (
        np.array([place[account] for account in sam.of(*each.split())])
        for each in ("activity", "commodity", "labour capital land", "household")
    )
    trc, tcme, ent, atax, vattax, stax, mtax, etax, dtax, gov, saving, dstk, row = (
        place[account] for account in _OTHERS
    )

    def around(size: float, *shape: int) -> Floats:
        return size * random.uniform(0.6, 1.4, shape)

    def shares(*shape: int, empty: float = 0.0) -> Floats:
        """Each column adds up to 1."""
        weights = around(1, *shape)
        weights[1:] *= random.random(weights[1:].shape) >= empty
        total: Floats = weights.sum(axis=0)
        return weights / total

    s[a, c[:-1]] = around(100, len(a))
    s[a[2], c[2]] *= 0.3
    s[a[0], c[1]], s[a[1], c[0]] = 20, 10
    s[np.ix_(a[:2], h[:2])] = around(8 / households, 2, 2)
    made = s[np.ix_(a, c)].sum(axis=0)
    imports, exports = around(0.3, len(c)) * made, around(0.2, len(c)) * made
    imports[[2, 4]], imports[-1], exports[4], exports[2] = 0, 30, 0, made[2]
    at_home = made - exports + imports
    goods = np.setdiff1d(np.arange(len(c)), [3, 4])
    s[trc, c[goods]] = 25 * at_home[goods] / at_home[goods].sum() * around(1, len(goods))
    s[tcme, c[goods]] = 4 * exports[goods] / exports[goods].sum()
    s[np.ix_(c[3:5], [trc, tcme])] = shares(2, 2) * s[[trc, tcme]].sum(axis=1)
    s[row, c], s[mtax, c] = imports, around(0.1, len(c)) * imports
    s[stax, c], s[etax, c[0]] = around(0.06, len(c)) * at_home, 0.05 * exports[0]
    s[stax, c[1]] *= -0.3
    s[c, row] = exports + s[etax, c] + s[tcme, c]

    def unsold() -> Floats:
        left: Floats = s[:, c].sum(axis=0) - s[c].sum(axis=1)
        return np.where(at_home > 0, left, 0)

    output = s[a].sum(axis=1)
    buyers = shares(len(a), len(c), empty=0.25) * output[:, None]
    buyers[0] *= min(1, 5 / len(a))
    s[np.ix_(c, a)] = (0.3 * unsold() * buyers / buyers.sum(axis=0)).T
    s[atax, a], s[vattax, a[1]] = (around(0.05, len(a)) - 0.045) * output, 0.03 * output[1]
    uses = shares(len(f), len(a), empty=0.3)
    uses[-2], uses[-1], uses[-1, :2] = around(0.5, len(a)), 0, 0.2
    uses[:-2, 0] += 0.01
    s[np.ix_(f, a)] = uses / uses.sum(axis=0) * (output - s[:, a].sum(axis=0))

    capital = f[-2]
    s[f[0], row] = 2
    s[[dtax, row, gov, ent], capital] = s[capital].sum() * np.array([0.04, 0.05, 0.03, 0.6])
    earned = s[f].sum(axis=1) - s[:, f].sum(axis=0)
    s[np.ix_(h, f)] = shares(len(h), len(f)) * earned
    s[h, gov], s[h, row] = around(12 / len(h), 2, len(h))
    s[ent, h[0]], s[h[1], h[0]], s[row, h[1]], s[gov, row], s[gov, ent] = 0.5, 0.4, 0.3, 3, 1
    s[dtax, ent] = 0.15 * s[ent].sum()
    s[h, ent] = 0.5 * s[ent].sum() * shares(len(h))
    income = s[h].sum(axis=1)
    s[dtax, h] = around(0.08, len(h)) * income
    final = unsold()
    s[c, gov], s[c, saving] = around(0.12, len(c)) * final, around(0.2, len(c)) * final
    s[c[:2], dstk] = 0.02 * final[0], -0.01 * final[1]
    buyers = shares(len(h), len(c), empty=0.1) * income[:, None]
    s[np.ix_(c, h)] = (unsold() * buyers / buyers.sum(axis=0)).T
    taxes = [atax, vattax, stax, mtax, etax, dtax]
    s[gov, taxes], s[dstk, saving] = s[taxes].sum(axis=1), s[:, dstk].sum()
    savers = [*h, ent, gov, row]
    s[saving, savers] = s[savers].sum(axis=1) - s[:, savers].sum(axis=0)
    return sam
