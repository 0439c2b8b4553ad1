"""Read the model that Excel Solver or OpenSolver keeps in a workbook's `solver_*` names."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from enum import Enum

import numpy as np

from pysolver.book.address import Area, Cell, parse_area, quote_sheet
from pysolver.book.edits import Edits, edited
from pysolver.book.snapshot import DefinedName, Sheet, Snapshot
from pysolver.common.arrays import NO_INDICES, Indices, first
from pysolver.engine.calculator import Calculator
from pysolver.engine.runtime.cell_index import EMPTY
from pysolver.engine.runtime.store import NUMBER
from pysolver.errors import LimitError, ModelError

SCRATCH_SHEET = "(the constants of Solver's model)"
"""Gives a cell to each right side that has none. No workbook can have a name this long."""

_MOST_CELLS = 500_000
_CONTRACT_NAME = re.compile(r"(variables|residuals)(_.*)?", re.I)
_VALUE_NAME = re.compile(r"solver_(rhs\d+|val)", re.I)
_AREA_IN_LIST = re.compile(r"(?:'[^']*'|[^,()'])+")
_AT_MOST, _EQUAL, _AT_LEAST = 1, 2, 3
_DISCRETE = {4: "whole numbers", 5: "0 or 1", 6: "different whole numbers"}
_REPAIR = "Correct it in Data > Solver, and save the workbook."


class Aim(Enum):
    MAXIMISE = 1
    MINIMISE = 2
    REACH = 3


@dataclass(frozen=True)
class SolverModel:
    """The model of one sheet, as nodes."""

    sheet: str
    unknowns: Indices
    equalities: list[tuple[int, int]]
    """Left and right sides, a target value among them."""
    inequalities: list[tuple[int, int]]
    """The greater side and the lesser."""
    non_negative: Indices
    """The unknowns that only the option for unconstrained variables keeps from falling below 0."""
    objective: int | None
    aim: Aim


def with_solver_cells(snapshot: Snapshot) -> Snapshot:
    """If Solver's model is to be used: with 0 in its blank variables, and the scratch sheet."""
    variables = _variable_names(snapshot)
    if not variables or any(_CONTRACT_NAME.fullmatch(name.name) for name in snapshot.names):
        return snapshot
    zeros: dict[Cell, float] = {}
    for defined in variables:
        for text in _area_texts(snapshot, defined):
            area = parse_area(text, defined.sheet or "")
            sheet = area and snapshot.sheet(area.sheet)
            if area and sheet:
                _require_small(area)
                for cell in area._replace(sheet=sheet.name).cells():
                    if cell.position not in sheet.values and not sheet.is_computed(cell.position):
                        zeros[cell] = 0.0
    snapshot = edited(snapshot, Edits(dict(zeros)))
    scratch = Sheet(SCRATCH_SHEET)
    for row, defined in enumerate(snapshot.names, 1):
        if _VALUE_NAME.fullmatch(defined.name):
            scope = f"{quote_sheet(defined.sheet)}!" if defined.sheet else ""
            scratch.formulas[row, 1] = scope + defined.name
    return replace(snapshot, sheets=snapshot.sheets | {SCRATCH_SHEET: scratch})


def read_solver_models(calculator: Calculator) -> list[SolverModel]:
    """One for each sheet that has one."""
    names = _variable_names(calculator.snapshot)
    models = [_Names(calculator, defined.sheet).model() for defined in names]
    owners: dict[int, str] = {}
    for model in models:
        for node in model.unknowns.tolist():
            if owners.setdefault(node, model.sheet) != model.sheet:
                raise ModelError(
                    f"The Solver models on the sheets {owners[node]} and {model.sheet} both change "
                    f"{calculator.cells.cell(node)}. Remove one with Reset All in Data > Solver, "
                    "or define the names Variables and Residuals for the one to solve."
                )
    return models


def _variable_names(snapshot: Snapshot) -> list[DefinedName]:
    return [each for each in snapshot.names if each.name.casefold() == "solver_adj"]


def _area_texts(snapshot: Snapshot, variables: DefinedName) -> list[str]:
    """With each defined name in the list replaced by its areas."""
    names = {
        each.name.casefold(): each.formula
        for scope in (None, variables.sheet)
        for each in snapshot.names
        if each.sheet == scope
    }
    return [
        text
        for part in _AREA_IN_LIST.findall(variables.formula)
        for text in _AREA_IN_LIST.findall(names.get(part.rpartition("!")[2].casefold(), part))
    ]


def _require_small(area: Area) -> None:
    if area.height * area.width > _MOST_CELLS:
        raise LimitError(
            f"Solver's model names {area}, which is past the limit of {_MOST_CELLS:,} cells. "
            + _REPAIR
        )


class _Names:
    """The names of one sheet's model."""

    def __init__(self, calculator: Calculator, scope: str | None) -> None:
        self._calculator, self._scope = calculator, scope
        self._title = f"The Solver model on sheet {scope}" if scope else "The Solver model"
        self._defined = {
            each.name.casefold().removeprefix("solver_"): (row, each.formula)
            for row, each in enumerate(calculator.snapshot.names, 1)
            if each.sheet == scope and each.name.casefold().startswith("solver_")
        }

    def model(self) -> SolverModel:
        unknowns = self._unknowns()
        equalities, inequalities = self._constraints()
        unknowns = self._without_gaps(unknowns, equalities)
        objective, aim = None, Aim(min(max(self._code("typ", 1), 1), 3))
        if self._defined.get("opt", (0, ""))[1].strip('" '):
            objective = int(self._cells("opt", "its objective")[0])
        if objective not in (None, EMPTY) and aim is Aim.REACH:
            target = self._scratch("val") if "val" in self._defined else EMPTY
            equalities, objective = [(objective or EMPTY, target), *equalities], None
        # As in both Solvers, the option is on unless it is off, and yields to a lower bound.
        non_negative = NO_INDICES
        if self._code("neg", 1) == 1:
            bounded = [greater for greater, lesser in inequalities if lesser not in unknowns]
            non_negative = np.array(sorted(unknowns.keys() - set(bounded)), np.intp)
        sheet = self._scope or self._calculator.cells.cell(next(iter(unknowns))).sheet
        nodes = np.array(list(unknowns))
        return SolverModel(
            sheet, nodes, equalities, inequalities, non_negative, objective or None, aim
        )

    def _unknowns(self) -> dict[int, None]:
        nodes, calculator = self._cells("adj", "its variables"), self._calculator
        nodes = nodes[nodes != EMPTY]
        unfit = calculator.cells.computed[nodes] | (calculator.refresh().tags[nodes] != NUMBER)
        if (node := first(nodes[unfit])) is not None:
            raise ModelError(
                f"{self._title} changes {calculator.cells.cell(node)}, which holds a formula or "
                "something else than a number. Type a starting value there."
            )
        if not len(nodes):
            raise ModelError(f"{self._title} has no variables. Type their starting values.")
        return dict.fromkeys(nodes.tolist())

    def _without_gaps(
        self, unknowns: dict[int, None], equalities: list[tuple[int, int]]
    ) -> dict[int, None]:
        """A block of variables may take in empty cells that nothing reads."""
        nodes, calculator = np.array(list(unknowns)), self._calculator
        is_gap = (calculator.graph.readers.counts(nodes) == 0) & ~np.isin(nodes, equalities)
        is_gap &= calculator.store.numbers[nodes] == 0
        return unknowns if is_gap.all() else dict.fromkeys(nodes[~is_gap].tolist())

    def _constraints(self) -> tuple[list[tuple[int, int]], list[tuple[int, int]]]:
        equalities: list[tuple[int, int]] = []
        inequalities: list[tuple[int, int]] = []
        # Solver leaves the names of deleted constraints behind, past the count.
        present = sum(bool(re.fullmatch(r"lhs\d+", name)) for name in self._defined)
        for number in range(1, self._code("num", present) + 1):
            part = f"constraint {number}"
            left, relation = self._cells(f"lhs{number}", part), self._code(f"rel{number}", 0)
            if relation in _DISCRETE:
                raise ModelError(
                    f"{self._title} wants {self._text(f'lhs{number}', part)} to be "
                    f"{_DISCRETE[relation]}. That is an integer optimisation problem, and cgesheet "
                    "solves only equations. Use Solver, or delete the constraint."
                )
            right = self._right_side(f"rhs{number}", part)
            if relation not in (_AT_MOST, _EQUAL, _AT_LEAST) or len(right) not in (1, len(left)):
                raise ModelError(
                    f"{self._title} has two sides that do not fit in {part}. {_REPAIR}"
                )
            pairs = zip(left.tolist(), np.broadcast_to(right, len(left)).tolist(), strict=True)
            sides = [(a, b) for a, b in pairs if a != EMPTY or len(right) > 1]
            if relation == _EQUAL:
                equalities += [(a, b) if a != EMPTY else (b, a) for a, b in sides if a or b]
            else:
                inequalities += [(b, a) if relation == _AT_MOST else (a, b) for a, b in sides]
        return equalities, inequalities

    def _code(self, name: str, default: int) -> int:
        text = self._defined.get(name, (0, ""))[1].strip()
        return int(text) if text.isdecimal() and len(text) < 10 else default

    def _text(self, name: str, part: str) -> str:
        if name not in self._defined:
            raise ModelError(f"{self._title} lacks a part of {part} (solver_{name}). {_REPAIR}")
        text = self._defined[name][1]
        if "#REF!" in text:
            raise ModelError(
                f"{self._title} has #REF! in {part} (solver_{name}): the cells were deleted. "
                + _REPAIR
            )
        return text

    def _cells(self, name: str, part: str) -> Indices:
        nodes = self._referred(self._text(name, part))
        if nodes is None:
            raise ModelError(
                f"{self._title} has {self._text(name, part)} in {part} (solver_{name}), which is "
                f"not a range of cells. {_REPAIR}"
            )
        return nodes

    def _right_side(self, name: str, part: str) -> Indices:
        nodes = self._referred(self._text(name, part))
        return np.array([self._scratch(name)]) if nodes is None else nodes

    def _scratch(self, name: str) -> int:
        return self._calculator.cells.node(Cell(SCRATCH_SHEET, self._defined[name][0], 1))

    def _referred(self, formula: str) -> Indices | None:
        """Row by row, with EMPTY for each blank."""
        areas = self._calculator.compiler.areas(formula, self._scope)
        if not areas:
            return None
        parts = []
        for area in areas:
            _require_small(area)
            rows, columns = np.mgrid[area.top : area.bottom + 1, area.left : area.right + 1]
            parts.append(self._calculator.cells.sheets[area.sheet].nodes(rows, columns).ravel())
        return np.concatenate(parts)
