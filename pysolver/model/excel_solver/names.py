"""The hidden names in which Solver and OpenSolver keep a sheet's model, as text."""

from __future__ import annotations

import re
from collections.abc import Iterator
from enum import Enum

from pysolver.book.address import Area, parse_area
from pysolver.book.snapshot import Snapshot
from pysolver.errors import LimitError, ModelError

REPAIR = "Correct it in Data > Solver, and save the workbook."
_MOST_CELLS = 500_000
_AREA_IN_LIST = re.compile(r"(?:'[^']*'|[^,;~()'])+")
_PREFIX = "solver_"


class Aim(Enum):
    MAXIMISE = 1
    MINIMISE = 2
    REACH = 3


class Relation(Enum):
    AT_MOST = 1
    EQUAL = 2
    AT_LEAST = 3
    WHOLE = 4
    BINARY = 5
    DIFFERENT = 6

    @property
    def is_discrete(self) -> bool:
        return self.value > 3


def saved_models(snapshot: Snapshot) -> list[SavedNames]:
    """One for each sheet whose model has variables."""
    scopes = [each.sheet for each in snapshot.names if each.name.casefold() == "solver_adj"]
    return [SavedNames(snapshot, scope) for scope in scopes]


def require_small(area: Area) -> None:
    if area.height * area.width > _MOST_CELLS:
        raise LimitError(
            f"Solver's model names {area}, which is past the limit of {_MOST_CELLS:,} cells. "
            + REPAIR
        )


class SavedNames:
    """They are given without their prefix, as in "adj"."""

    def __init__(self, snapshot: Snapshot, scope: str | None) -> None:
        self._snapshot, self.scope = snapshot, scope
        own = {
            each.name.casefold().removeprefix(_PREFIX): (row, each.formula)
            for row, each in enumerate(snapshot.names, 1)
            if each.sheet == scope and each.name.casefold().startswith(_PREFIX)
        }
        self.rows = {name: row for name, (row, _) in own.items()}
        """Where each stands among the workbook's names, from 1."""
        self.formulas = {name: formula for name, (_, formula) in own.items()}
        self.sheet = scope or next((area.sheet for area in self.variable_areas()), "")
        self.title = f"The Solver model on sheet {scope}" if scope else "The Solver model"

    def code(self, name: str, default: int) -> int:
        text = self.formulas.get(name, "").strip('" ')
        return int(text) if text.isdecimal() and len(text) < 10 else default

    def text(self, name: str, part: str) -> str:
        """`part` says in a user's words what the name holds."""
        if name not in self.formulas:
            raise ModelError(f"{self.title} lacks a part of {part} (solver_{name}). {REPAIR}")
        if "#REF!" in self.formulas[name]:
            raise ModelError(
                f"{self.title} has #REF! in {part} (solver_{name}): the cells were deleted. "
                + REPAIR
            )
        return self.formulas[name]

    @property
    def aim(self) -> Aim:
        """Solver always saves it. OpenSolver may not, and then minimises."""
        return Aim(min(self.code("typ", 2) or 2, 3))

    @property
    def has_objective(self) -> bool:
        return bool(self.formulas.get("opt", "").strip('" '))

    def relations(self) -> Iterator[tuple[int, Relation]]:
        """By the constraint's number. Solver leaves deleted ones behind, past the count."""
        present = sum(bool(re.fullmatch(r"lhs\d+", name)) for name in self.formulas)
        for number in range(1, self.code("num", present) + 1):
            self.text(f"lhs{number}", f"constraint {number}")
            code = self.code(f"rel{number}", 0)
            if not 1 <= code <= len(Relation):
                raise ModelError(
                    f"{self.title} has no relation that cgesheet knows in constraint {number} "
                    f"(solver_rel{number}). {REPAIR}"
                )
            yield number, Relation(code)

    def damage(self) -> str | None:
        """What the names alone show to be wrong."""
        try:
            self.text("adj", "its variables")
            if self.has_objective:
                self.text("opt", "its objective")
            for number, relation in self.relations():
                if not relation.is_discrete:
                    self.text(f"rhs{number}", f"constraint {number}")
        except ModelError as error:
            return str(error)
        return None

    def variable_areas(self) -> Iterator[Area]:
        """With each defined name in the list replaced by its areas."""
        names = {
            each.name.casefold(): each.formula
            for scope in (None, self.scope)
            for each in self._snapshot.names
            if each.sheet == scope
        }
        for part in _AREA_IN_LIST.findall(self.formulas["adj"]):
            for text in _AREA_IN_LIST.findall(names.get(part.rpartition("!")[2].casefold(), part)):
                area = parse_area(text.strip(), self.scope or "")
                if area and (sheet := self._snapshot.sheet(area.sheet)):
                    yield area._replace(sheet=sheet.name)
