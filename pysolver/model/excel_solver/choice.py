"""Which of a workbook's saved models to solve."""

from __future__ import annotations

import re

from pysolver.book.snapshot import Snapshot
from pysolver.common.doors import remedy
from pysolver.common.wording import joined, suggestion
from pysolver.errors import BadInput, ModelError
from pysolver.model.excel_solver.names import Aim, Relation, SavedNames, saved_models

_CONTRACT_NAME = re.compile(r"(variables|residuals)(_.*)?", re.I)
_MOST_LISTED = 12


def chosen_models(snapshot: Snapshot, sheet: str | None) -> list[SavedNames]:
    """None if the names Variables and Residuals decide. Several if all may be equations."""
    models = saved_models(snapshot)
    if sheet is not None:
        return [_on_sheet(snapshot, models, sheet)]
    if any(_CONTRACT_NAME.fullmatch(each.name) for each in snapshot.names):
        return []
    if len(models) < 2 or all(map(_may_be_equations, models)):
        return models
    return [_on_sheet(snapshot, models, single_sheet(snapshot))]


def single_sheet(snapshot: Snapshot) -> str:
    """The active sheet if it has a model; else the only sheet whose model is undamaged."""
    models = saved_models(snapshot)
    if active := next((each for each in models if each.sheet == snapshot.active_sheet), None):
        return active.sheet
    intact = [each.sheet for each in models if each.damage() is None]
    if len(intact) > 1:
        raise ModelError(_ask_for_sheet(snapshot, models, intact[0]))
    return intact[0] if intact else models[0].sheet


def remark_on_choice(snapshot: Snapshot, solved: list[str]) -> list[str]:
    """A note, if the workbook has other models than the one that was solved."""
    others = [each.sheet for each in saved_models(snapshot) if each.sheet not in solved]
    if len(solved) != 1 or not others:
        return []
    rest = "The sheet" if len(others) == 1 else "The sheets"
    verb = "has a model of its own" if len(others) == 1 else "have models of their own"
    return [f"This is the Solver model on sheet {solved[0]}. {rest} {_some(others)} {verb}."]


def _ask_for_sheet(snapshot: Snapshot, models: list[SavedNames], example: str) -> str:
    how = remedy(
        command=f'Pick one, as in --sheet "{example}".',
        python=f'Pick one, as in sheet="{example}".',
        panel="Select a cell on the sheet whose model you want. If the workbook is not "
        "open in Excel or Calc, save it with that sheet in front.",
        ribbon="Select a cell on the sheet whose model you want, and click again.",
    )
    active = f", {snapshot.active_sheet}," if snapshot.active_sheet else ""
    return f"The active sheet{active} has no Solver model. {_listed(models)} {how}"


def _on_sheet(snapshot: Snapshot, models: list[SavedNames], name: str) -> SavedNames:
    sheet = snapshot.sheet(name) or snapshot.sheet(name.strip().strip("'"))
    # A sheet's own names come before those of the whole workbook.
    for model in sorted(models, key=lambda each: each.scope is None):
        if model.sheet == (sheet.name if sheet else name):
            return model
    if sheet is None:
        problem = f"The workbook has no sheet {name}.{suggestion(name, snapshot.sheets)}"
    else:
        problem = f"The sheet {sheet.name} has no Solver model."
    raise BadInput(f"{problem} {_listed(models)}")


def _listed(models: list[SavedNames]) -> str:
    sheets = [each.sheet for each in models]
    if not sheets:
        return "No sheet has a Solver model, so leave the sheet out."
    return f"{'These sheets have' if len(sheets) > 1 else 'This sheet has'} one: {_some(sheets)}."


def _some(sheets: list[str]) -> str:
    rest = len(sheets) - _MOST_LISTED
    return joined([*sheets[:_MOST_LISTED], f"{rest} more"] if rest > 1 else sheets)


def _may_be_equations(model: SavedNames) -> bool:
    if model.damage():
        return False
    relations = {relation for _, relation in model.relations()}
    if any(relation.is_discrete for relation in relations):
        return False
    return Relation.EQUAL in relations or (model.has_objective and model.aim is not Aim.MAXIMISE)
