"""Which of a workbook's equations go on holding while other cells are solved for or chosen."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from pysolver.book.address import Cell, parse_area, quote_sheet
from pysolver.book.snapshot import Snapshot
from pysolver.errors import ModelError, UnknownKey
from pysolver.model.model import Model

Prepare = Callable[[Snapshot], Model]
_SOLVERS_MODEL_IDLE = (
    "The model saved by Solver played no part. It counts only if it is a system of equations in "
    "other cells."
)


def with_own_equations(
    snapshot: Snapshot, prepare: Prepare, changing: list[str]
) -> tuple[Model, list[str]]:
    """And a note, if Solver's model is left out. `changing` are the keys of the other cells."""
    snapshot = _with_room(snapshot, changing)
    plain = without_solver(snapshot)
    if plain.names == snapshot.names:
        return prepare(snapshot), []
    if model := _with_equations(snapshot, prepare, changing):
        return model, []
    model = prepare(plain)
    return model, [] if model.has_equations else [_SOLVERS_MODEL_IDLE]


def without_solver(snapshot: Snapshot) -> Snapshot:
    names = [each for each in snapshot.names if not each.name.casefold().startswith("solver_")]
    return replace(snapshot, names=names)


def _with_room(snapshot: Snapshot, changing: list[str]) -> Snapshot:
    """An empty cell has no node of its own, unless it counts as touched."""
    empty = set()
    for area in filter(None, (parse_area(key, _only_sheet(snapshot)) for key in changing)):
        sheet = snapshot.sheet(area.sheet)
        if sheet and area.height == area.width == 1:
            empty.add(Cell(sheet.name, area.top, area.left))
    empty = {cell for cell in empty if snapshot.value(cell) is None}
    return replace(snapshot, touched=snapshot.touched | empty)


def _with_equations(snapshot: Snapshot, prepare: Prepare, changing: list[str]) -> Model | None:
    """None unless Solver's model is an equilibrium that leaves the changing cells free."""
    try:
        model = prepare(snapshot)
        if not model.contract.main.solver_models:
            return model
        system = model.system()
    except ModelError:
        return None
    nodes = np.concatenate([model.keys.find(placed(model, key)) for key in changing])
    is_square = len(system.equations) >= len(system.unknowns) and not system.solver.squares
    return model if is_square and not np.isin(nodes, system.unknowns).any() else None


def _only_sheet(snapshot: Snapshot) -> str:
    """The one with formulas, or nothing if there are several."""
    names = [name for name, sheet in snapshot.sheets.items() if sheet.formulas]
    return names[0] if len(names) == 1 else ""


def placed(model: Model, key: str) -> str:
    """A bare address such as B4 gets its sheet, unless it is a key."""
    sheet = _only_sheet(model.snapshot)
    if sheet and "!" not in key and parse_area(key, sheet):
        try:
            model.keys.find(key)
        except UnknownKey:
            return f"{quote_sheet(sheet)}!{key}"
    return key
