"""Notice that a workbook which is laid out from Algebra awaits figures, or a rebuild."""

from __future__ import annotations

import numpy as np

from pysolver.book.address import parse_area
from pysolver.book.algebra import AWAITED, SETTLED, has_changed, rebuild_advice
from pysolver.book.snapshot import DefinedName
from pysolver.common.wording import counted
from pysolver.engine.runtime.store import NUMBER
from pysolver.errors import ModelError
from pysolver.model.model import Model

_MOST_LISTED = 12


def changed_algebra(model: Model) -> list[str]:
    if not has_changed(model.snapshot):
        return []
    return [
        "Algebra has changed since the last rebuild, and these results are those of the model as "
        f"it was before. {rebuild_advice()} to bring the change into the sheets."
    ]


def require_laid_out(model: Model) -> None:
    """Refuse where the sheets are known not to be the model that the user means."""
    names = model.snapshot.names
    awaited = [each for each in names if each.name.startswith(AWAITED)]
    if empty := [cell for each in awaited for cell in _without_number(model, each)]:
        more = ", ..." if len(empty) > _MOST_LISTED else ""
        raise ModelError(
            f"The model lacks {counted(len(empty), 'figure')}. Type a number in each marked cell: "
            f"{', '.join(empty[:_MOST_LISTED])}{more}."
        )
    settled = model.snapshot.name(SETTLED)
    if area := settled and parse_area(settled.formula):
        nodes = model.calculator.cells.within(area)
        if any(model.value(node) is False for node in nodes.tolist()):
            raise ModelError(
                "The data have changed so that a Condition on Algebra comes out otherwise, as when "
                "a flow of 0 is given a figure. The sheets do not have the right unknowns for "
                "that. Make the change in the workbook, if it is not there yet. "
                f"{rebuild_advice()}."
            )


def _without_number(model: Model, defined: DefinedName) -> list[str]:
    calculator = model.calculator
    areas = calculator.compiler.areas(defined.formula, defined.sheet) or []
    cells = [cell for area in areas for cell in area.cells()]
    nodes = np.array([calculator.cells.node(cell) for cell in cells], np.intp)
    lacking = calculator.refresh().tags[nodes] != NUMBER
    return [str(cell) for cell, lacks in zip(cells, lacking.tolist(), strict=True) if lacks]
