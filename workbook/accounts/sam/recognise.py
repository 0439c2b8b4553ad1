"""Give each account of a SAM its kind: as the user says, or else by its name and its flows."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from pysolver.common.arrays import Floats
from pysolver.common.wording import joined
from workbook.accounts.sam.finer_kinds import FinerKinds
from workbook.accounts.sam.given import how_to_give
from workbook.accounts.sam.kinds import AccountKind
from workbook.accounts.sam.names import CODE, PREFIX, Clue
from workbook.accounts.sam.refusing import refuse
from workbook.accounts.sam.roles import ROLE_OF, Flows, Role

GIVEN = "given"
# An account is placed if its flows fit its role this well, and any other role this much worse.
_FITS, _CLEARLY_WORSE = 0.9, 0.15
_FEW = 3
_PLURALS = {
    Role.ACTIVITY: "activities",
    Role.COMMODITY: "commodities",
    Role.TAX: "taxes",
    Role.GOVERNMENT: "the government",
    Role.SAVING: "saving",
    Role.STOCKS: "stocks",
    Role.WORLD: "the world",
}


class Recognition:
    """None of the accounts may be empty."""

    def __init__(
        self,
        labels: Sequence[str],
        values: Floats,
        clues: Sequence[Clue | None],
        given: Mapping[int, AccountKind],
    ) -> None:
        self.labels, self.values, self.clues, self.given = labels, values, clues, given
        self.remarks: list[str] = []
        self.doubts: dict[int, Role] = {}
        """For an account that could as well play another role, that role."""
        self._flows = flows = Flows(values, self._priors())
        self._open = [at for at in range(len(labels)) if at not in given and not self._sure(at)]
        self._take(flows.best(search=False))
        if any(not self._is_as_named(at) or self._misfit(at) > _FITS / 2 for at in self._open):
            self._take(flows.best(search=True))
        while self._improved():
            pass
        self.cost = flows.cost(self.roles)

    @property
    def fits_well(self) -> bool:
        return self.cost < 0.5 + 0.1 * len(self.labels) and not self._unplaced()

    def require_placed(self, source: str) -> None:
        unplaced = self._unplaced()
        unnamed = [at for at in self._open if not self._is_as_named(at)]
        if unplaced and len(unnamed) <= _FEW:
            unplaced = sorted({*unplaced, *unnamed})  # one of them may have upset the others
        refuse(
            f"Neither its name nor its flows tell what kind of account this is in {source}:",
            (f"{self.labels[at]}: {self._flows_in_words(at, by_label=True)}" for at in unplaced),
            how_to_give([self.labels[at] for at in unplaced]),
        )

    def kinds(self) -> list[tuple[AccountKind, str]]:
        """Each account's kind, and the reason for it."""
        named = [
            [k for k in (clue.kinds if clue else ()) if ROLE_OF[k] == role]
            for clue, role in zip(self.clues, self.roles, strict=True)
        ]
        finer = FinerKinds(self.labels, self.values, self.roles, named, self.given)
        self.remarks += finer.remarks
        return [(kind, self._reason(at)) for at, kind in enumerate(finer.kinds)]

    def _priors(self) -> Floats:
        priors = np.zeros((len(self.labels), len(Role)))
        for at, clue in enumerate(self.clues):
            if at in self.given:
                priors[at] = np.inf
                priors[at, ROLE_OF[self.given[at]]] = 0
            elif clue is not None:
                priors[at] = clue.weight
                priors[at, [ROLE_OF[kind] for kind in clue.kinds]] = 0
        return priors

    def _sure(self, at: int) -> bool:
        clue = self.clues[at]
        return (
            clue is not None and clue.weight == CODE and len({ROLE_OF[k] for k in clue.kinds}) == 1
        )

    def _is_as_named(self, at: int) -> bool:
        clue = self.clues[at]
        return clue is not None and any(ROLE_OF[kind] == self.roles[at] for kind in clue.kinds)

    def _misfit(self, at: int) -> float:
        return float(self._misfits[at, self.roles[at]])

    def _take(self, roles: np.ndarray) -> None:
        self.roles, self._misfits = roles, self._flows.misfits(roles)

    def _improved(self) -> bool:
        """Take a better reading if one is near. Otherwise note those that are as good."""
        cost, self.doubts = self._flows.cost(self.roles), {}
        for at in self._open:
            if self._is_as_named(at) and self._misfit(at) < _FITS / 2:
                continue
            for other, roles in self._flows.rivals(self.roles, at):
                if other < cost - 1e-9:
                    self._take(roles)
                    return True
                if other < cost + _CLEARLY_WORSE:
                    self.doubts[at] = Role(roles[at])
        return False

    def _unplaced(self) -> list[int]:
        return [
            at
            for at in range(len(self.labels))
            if at not in self.given
            and not self._is_as_named(at)
            # Balancing empties an account that rounding has left with one side.
            and self.values[at].any()
            and self.values[:, at].any()
            and (
                at in self.doubts
                or self._misfit(at) > _FITS
                or Flows.is_one_too_many(self.roles, at)
            )
        ]

    def _reason(self, at: int) -> str:
        if at in self.given:
            return GIVEN
        clue, flows = self.clues[at], self._flows_in_words(at)
        if clue is None:
            return f"By its flows: {flows}"
        if not self._is_as_named(at):
            return f"By its flows, and in spite of its name: {flows}"
        name = f'"{clue.words}"' if clue.weight > PREFIX else f'its first letter, "{clue.words}",'
        return f"By {name} and its flows: {flows}"

    def _flows_in_words(self, at: int, *, by_label: bool = False) -> str:
        def main(amounts: Floats) -> str:
            sizes = np.abs(amounts)
            sizes[at] = 0
            names = self.labels
            if not by_label:
                sizes = np.bincount(self.roles, sizes, len(Role))
                names = [_PLURALS.get(role, f"{role.name.lower()}s") for role in Role]
            largest = [j for j in np.argsort(-sizes)[:3] if sizes[j] > 0.05 * sizes.max()]
            return joined([names[j] for j in largest] or ["nobody"])

        return f"it is paid by {main(self.values[at])}, and pays {main(self.values[:, at])}"
