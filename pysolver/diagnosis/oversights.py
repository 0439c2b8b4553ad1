"""Slips in a workbook that often lie behind a failure, though none of them proves one."""

from __future__ import annotations

from itertools import compress

import numpy as np

from pysolver.book.address import Cell
from pysolver.book.edits import Edits, edited
from pysolver.common.arrays import NO_INDICES, Indices
from pysolver.diagnosis import wording
from pysolver.diagnosis.hidden_errors import hidden_errors
from pysolver.diagnosis.slips import missed_unknowns, outside_the_names
from pysolver.engine.calculator import Calculator
from pysolver.engine.runtime.cell_index import EMPTY
from pysolver.engine.runtime.operations import rounding
from pysolver.engine.runtime.store import FIRST_TEXT, NUMBER
from pysolver.model import error_trace
from pysolver.model.contract import copied_names, named_areas
from pysolver.model.model import Model
from pysolver.model.system import System

_STAIRCASES = {
    each.code: each.name
    for each in (rounding.ROUND, rounding.ROUNDUP, rounding.ROUNDDOWN, rounding.INT)
}
_MOST_NAMED = 4
_MOST_EMPTY = 10_000


def oversights(model: Model, system: System) -> list[str]:
    """One line for each kind that is found."""
    prefix = "Calibration_" if system is model.calibration_system() else ""
    spare = len(system.equations) - len(system.unknowns)
    lines = _false_checks(model) + _staircase(system) + hidden_errors(system)
    if spare > 0:
        lines += _without_start(model, system, prefix + "Variables")
        lines += missed_unknowns(model, model.outsiders.numbers_read_by(system.residuals)[:spare])
        lines += _copies(model, prefix + "Residuals")
    if spare < 0:
        lines += _without_formula(model, prefix + "Residuals", -spare)
        lines += outside_the_names(model) + _copies(model, prefix + "Variables")
    return lines


def _copies(model: Model, stem: str) -> list[str]:
    return [
        f"The sheet {each.sheet} has its own name {each.name}, and its cells count too. If it is "
        "a copy of another sheet, delete that name."
        for each in copied_names(model.calculator, stem)[:_MOST_NAMED]
    ]


def _false_checks(model: Model) -> list[str]:
    """Those that no solution could mend."""
    checks, calibration = model.contract.checks, model.contract.calibration
    unknowns = np.append(model.unknowns, calibration.unknowns if calibration else NO_INDICES)
    moving = model.calculator.graph.readers.reach(unknowns)
    false = checks[(model.numbers(checks) == 0) & ~moving[checks]]
    return [wording.failed_check(model.keys, node) for node in false[:_MOST_NAMED].tolist()]


def _staircase(system: System) -> list[str]:
    graph, problem = system.calculator.graph, system.problem
    steps = np.flatnonzero(
        np.isin(graph.codes, list(_STAIRCASES)) & problem.moving & problem.needed
    )
    if not len(steps):
        return []
    node = error_trace.owner(system.calculator, int(steps[0]))
    return [
        f"{wording.named(system.keys, node)} applies {_STAIRCASES[graph.codes[steps[0]]]} to a "
        "value that depends on the unknowns, so the equations jump. Round by a number format."
    ]


def _without_start(model: Model, system: System, name: str) -> list[str]:
    """Cells that were meant as unknowns, since the equations read them."""
    nodes, empty = _covered(model, name)
    store, computed = model.calculator.refresh(), model.calculator.cells.computed
    is_typed_text = (store.tags[nodes] >= FIRST_TEXT) & ~computed[nodes]
    texts = nodes[is_typed_text & np.isfinite(store.numbers[nodes]) & system.problem.needed[nodes]]
    kinds = ("text", model.calculator.cells.cells(texts)), ("nothing", _read(system, empty))
    return [
        f"{name} has {kind} in {_some(cells)}, which the equations read. A cell is an unknown only "
        "if it holds a number: type a starting value."
        for kind, cells in kinds
        if cells
    ]


def _read(system: System, empty: list[Cell]) -> list[Cell]:
    """Empty cells are not in the graph, so this takes a copy of the workbook that fills them."""
    if not empty:
        return []
    own = system.calculator
    filled = Calculator(edited(own.snapshot, Edits(dict.fromkeys(empty, 0.0))))
    needed = filled.graph.arguments.reach(filled.cells.nodes(own.cells.cells(system.residuals)))
    return list(compress(empty, needed[filled.cells.nodes(empty)]))


def _without_formula(model: Model, name: str, missing: int) -> list[str]:
    nodes, empty = _covered(model, name)
    cells, is_number = model.calculator.cells, model.calculator.refresh().tags[nodes] == NUMBER
    lost = cells.cells(nodes[is_number & ~cells.computed[nodes]])
    # Other numbers of empty cells are likelier to be part of the layout.
    lost += empty if len(lost) + len(empty) == missing else []
    if not lost:
        return []
    return [f"{name} has no formula in {_some(lost)}. Put back any that was lost."]


def _covered(model: Model, name: str) -> tuple[Indices, list[Cell]]:
    """The cells of the name that hold something, and the empty ones."""
    cells, areas = model.calculator.cells, named_areas(model.calculator, name)
    nodes = np.concatenate([NO_INDICES, *map(cells.within, areas)])
    if not 0 < sum(area.height * area.width for area in areas) - len(nodes) <= _MOST_EMPTY:
        return nodes, []
    places = [cell for area in areas for cell in area.cells()]
    return nodes, list(compress(places, cells.nodes(places) == EMPTY))


def _some(cells: list[Cell]) -> str:
    rest = len(cells) - _MOST_NAMED
    return wording.joined(
        [*map(str, cells[:_MOST_NAMED]), *([f"{rest:,} more"] if rest > 0 else [])]
    )
