"""Read the model that Excel Solver or OpenSolver keeps in a workbook's `solver_*` names."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pysolver.book.address import Cell
from pysolver.common.arrays import NO_INDICES, Flags, Indices, first
from pysolver.engine.calculator import Calculator
from pysolver.engine.runtime.cell_index import EMPTY
from pysolver.engine.runtime.store import FIRST_TEXT, NUMBER
from pysolver.errors import ModelError
from pysolver.model.excel_solver.cells import SCRATCH_SHEET
from pysolver.model.excel_solver.names import REPAIR, Aim, Relation, SavedNames, require_small
from pysolver.model.programme import AT_LEAST, AT_MOST, EQUAL, Constraints, Programme
from pysolver.numerics.bounds import Box

_RELATIONS = {Relation.AT_MOST: AT_MOST, Relation.EQUAL: EQUAL, Relation.AT_LEAST: AT_LEAST}


@dataclass(frozen=True)
class SolverModel:
    """The model of one sheet. A target value is its first constraint."""

    sheet: str
    programme: Programme
    is_non_negative: bool
    """The option Make Unconstrained Variables Non-Negative is on."""
    objective_cell: int
    """Also of a target; EMPTY if there is none."""
    notes: tuple[str, ...] = ()

    @cached_property
    def equalities(self) -> list[tuple[int, int]]:
        """Left and right sides."""
        return [(a, b) if a != EMPTY else (b, a) for a, kind, b in self._rows if kind == EQUAL]

    @cached_property
    def inequalities(self) -> list[tuple[int, int]]:
        """The greater side and the lesser."""
        return [(b, a) if kind == AT_MOST else (a, b) for a, kind, b in self._rows if kind != EQUAL]

    @property
    def non_negative(self) -> list[int]:
        """Among the roots of equations, a lower limit on either side lifts the sign option."""
        unknowns = set(self.programme.variables.tolist() if self.is_non_negative else ())
        return sorted(unknowns - {a for a, lesser in self.inequalities if lesser not in unknowns})

    @property
    def _rows(self) -> list[list[int]]:
        stated = self.programme.constraints
        return np.column_stack([stated.left, stated.relations, stated.right]).tolist()


def read_solver_models(calculator: Calculator, chosen: Sequence[SavedNames]) -> list[SolverModel]:
    models = [_Reader(calculator, names).model() for names in chosen]
    owners: dict[int, str] = {}
    for model in models:
        for node in model.programme.variables.tolist():
            if owners.setdefault(node, model.sheet) != model.sheet:
                raise ModelError(
                    f"The Solver models on the sheets {owners[node]} and {model.sheet} both change "
                    f"{calculator.cells.cell(node)}, so they cannot be solved together."
                )
    return models


class _Reader:
    def __init__(self, calculator: Calculator, names: SavedNames) -> None:
        self._calculator, self._names = calculator, names
        self._variables = self._variable_cells()
        self._moving = calculator.graph.readers.reach(self._variables)
        self._notes: list[str] = []

    def model(self) -> SolverModel:
        names = self._names
        cell = int(self._cells("opt", "its objective")[0]) if names.has_objective else EMPTY
        rows, objective = self._comparisons(), cell
        if cell != EMPTY and names.aim is Aim.REACH:
            target = self._scratch("val") if "val" in names.rows else EMPTY
            rows, objective = [(cell, EQUAL, target), *rows], EMPTY
        constraints, discrete = Constraints.of(rows), self._discrete()
        variables = self._without_gaps(constraints, [np.array([cell]), *(d[1] for d in discrete)])
        place = np.full(self._calculator.cells.count, -1)
        place[variables] = np.arange(len(variables))

        def groups(*kinds: Relation) -> list[Indices]:
            return [place[nodes] for kind, nodes in discrete if kind in kinds]

        # As in both Solvers, the option is on unless it is off.
        is_non_negative = names.code("neg", 1) == 1
        programme = Programme(
            variables,
            objective,
            names.aim is Aim.MAXIMISE,
            constraints,
            self._signs(variables, constraints) if is_non_negative else Box.open(len(variables)),
            np.unique(np.concatenate([NO_INDICES, *groups(*Relation)])),
            np.unique(np.concatenate([NO_INDICES, *groups(Relation.BINARY)])),
            tuple(groups(Relation.DIFFERENT)),
        )
        if any(re.fullmatch(r"adj\d+", name) for name in names.rows):
            self._notes.append(
                "The model has further blocks of variables, which only Frontline's Premium Solver "
                "changes. They stay as they are, as with Excel's own Solver."
            )
        return SolverModel(names.sheet, programme, is_non_negative, cell, tuple(self._notes))

    def _variable_cells(self) -> Indices:
        nodes, calculator = self._cells("adj", "its variables"), self._calculator
        nodes = nodes[nodes != EMPTY]
        unfit = calculator.cells.computed[nodes] | (calculator.refresh().tags[nodes] != NUMBER)
        if (node := first(nodes[unfit])) is not None:
            raise ModelError(
                f"{self._names.title} changes {calculator.cells.cell(node)}, which holds a formula "
                "or something else than a number. Type a starting value there."
            )
        if not len(nodes):
            raise ModelError(f"{self._names.title} has no variables. Type their starting values.")
        return np.array(list(dict.fromkeys(nodes.tolist())))

    def _without_gaps(self, constraints: Constraints, named: list[Indices]) -> Indices:
        """A block of variables may take in empty cells that nothing reads, and that may stay 0."""
        nodes, numbers = self._variables, self._calculator.store.numbers
        left, relations, right = constraints.left, constraints.relations, constraints.right
        is_idle = (relations != EQUAL) & ~(self._moving[left] & self._moving[right])
        is_idle &= relations * (numbers[left] - numbers[right]) >= 0
        is_gap = ~np.isin(nodes, np.concatenate([left[~is_idle], right[~is_idle], *named]))
        is_gap &= (self._calculator.graph.readers.counts(nodes) == 0) & (numbers[nodes] == 0)
        return nodes if is_gap.all() else nodes[~is_gap]

    def _signs(self, variables: Indices, constraints: Constraints) -> Box:
        """Only a constraint "variable >= constant" lifts the option, in Solver as in OpenSolver."""
        is_floor = (constraints.relations == AT_LEAST) & ~self._moving[constraints.right]
        is_free: Flags = np.isin(variables, constraints.left[is_floor])
        return Box(np.where(is_free, -np.inf, 0.0), np.full(len(variables), np.inf))

    def _comparisons(self) -> list[tuple[int, int, int]]:
        rows: list[tuple[int, int, int]] = []
        for number, relation in self._names.relations():
            if relation.is_discrete:
                continue
            part = f"constraint {number}"
            left, right = self._cells(f"lhs{number}", part), self._right_side(f"rhs{number}", part)
            if len(left) != len(right) and 1 not in (len(left), len(right)):
                raise ModelError(
                    f"{self._names.title} has two sides that do not fit in {part}: {len(left):,} "
                    f"cells against {len(right):,}. {REPAIR}"
                )
            # A range may take in gaps and captions. A single blank cell counts as 0.
            may_be_gap = len(right) == 1 and (len(left) > 1 or relation is Relation.EQUAL)
            left, right = np.broadcast_arrays(left, right)
            skipped = (left == EMPTY) & ((right == EMPTY) | may_be_gap)
            if len(left) > 1:
                skipped |= self._is_caption(left)
            pairs = zip(left[~skipped].tolist(), right[~skipped].tolist(), strict=True)
            rows += [(a, _RELATIONS[relation], b) for a, b in pairs]
        return rows

    def _is_caption(self, nodes: Indices) -> Flags:
        store = self._calculator.store
        is_word = (store.tags[nodes] >= FIRST_TEXT) & np.isnan(store.numbers[nodes])
        return is_word & ~self._moving[nodes]

    def _discrete(self) -> list[tuple[Relation, Indices]]:
        found = []
        for number, relation in self._names.relations():
            if relation.is_discrete:
                nodes = self._cells(f"lhs{number}", f"constraint {number}")
                nodes = nodes[nodes != EMPTY]
                if (node := first(nodes[~np.isin(nodes, self._variables)])) is not None:
                    raise ModelError(
                        f"{self._names.title} wants {self._calculator.cells.cell(node)} to be a "
                        f"whole number in constraint {number}, but only a variable can be made "
                        f"one. {REPAIR}"
                    )
                found.append((relation, nodes))
        if found and self._names.code("rlx", 2) == 1:
            self._notes.append(
                "Solver's option Ignore Integer Constraints is on. cgesheet keeps those "
                "constraints all the same; to do without them, delete them in Data > Solver."
            )
        return found

    def _cells(self, name: str, part: str) -> Indices:
        text = self._names.text(name, part)
        nodes = self._referred(text)
        if nodes is None:
            raise ModelError(
                f"{self._names.title} has {text} in {part} (solver_{name}), which is not a range "
                f"of cells. {REPAIR}"
            )
        return nodes

    def _right_side(self, name: str, part: str) -> Indices:
        nodes = self._referred(self._names.text(name, part))
        return np.array([self._scratch(name)]) if nodes is None else nodes

    def _scratch(self, name: str) -> int:
        return self._calculator.cells.node(Cell(SCRATCH_SHEET, self._names.rows[name], 1))

    def _referred(self, formula: str) -> Indices | None:
        """Row by row, with EMPTY for each blank."""
        areas = self._calculator.compiler.areas(formula, self._names.scope)
        if not areas:
            return None
        parts = []
        for area in areas:
            require_small(area)
            rows, columns = np.mgrid[area.top : area.bottom + 1, area.left : area.right + 1]
            parts.append(self._calculator.cells.sheets[area.sheet].nodes(rows, columns).ravel())
        return np.concatenate(parts)
