"""The work that a rebuild would drop, and the refusal that names it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from enum import Enum

from pysolver.book.address import Cell
from pysolver.common.doors import remedy
from pysolver.common.wording import listed
from pysolver.errors import BadInput

_MOST_NAMED = 10


class WorkAtRisk(BadInput):
    """A rebuild would drop what the user has typed in `cells`."""

    def __init__(self, message: str, cells: Sequence[Cell] = ()) -> None:
        super().__init__(message)
        self.cells = list(cells)


class Loss(Enum):
    """What the cells hold, and how to save it."""

    SHEET = "Laid-out sheets that were renamed", "Give them their names back."
    FORMULA = "Laid-out formulas that were edited by hand", "Make the same edit on Algebra."
    TEXT = "Laid-out text that was edited by hand", "Make the same edit on Algebra."
    FIGURE = (
        "Figures that have no place left",
        "If you have renamed a symbol or an element, replace its label on this sheet too.",
    )
    CHANGE = "Changes to inputs that have no place left", "Reset takes them back."
    ADDED = "Cells that you have added to laid-out sheets", "Move them to a sheet of your own."
    REFERENCE = "Formulas that read cells which have no place left", "They would show #REF!."
    KEY = "Scenarios and paths that name what is no longer there", "Edit or clear their keys."
    OTHER = "Names, charts, rules and notes that cannot be kept", ""


class Risks:
    def __init__(self) -> None:
        self._found: dict[Loss, dict[str, Cell | None]] = defaultdict(dict)

    def __bool__(self) -> bool:
        return bool(self._found)

    def add(self, loss: Loss, cell: Cell | None, key: str = "") -> None:
        self._found[loss][f"{key} ({cell})" if key and cell else key or str(cell)] = cell

    def lines(self, with_advice: bool = False) -> list[str]:
        lines = []
        for loss in (each for each in Loss if each in self._found):
            what, advice = loss.value
            line = f"{what}: {listed(self._found[loss], _MOST_NAMED)}."
            lines.append(f"{line} {advice}".strip() if with_advice else line)
        return lines

    def refuse(self) -> None:
        if not self:
            return
        force = remedy(
            command="add --force", python="pass force=True", panel="choose to rebuild anyway"
        )
        lines = ["A rebuild would drop some of your work, so nothing was written."]
        lines += [*self.lines(with_advice=True), f"To go on without these, {force}."]
        cells = [cell for loss in Loss for cell in self._found.get(loss, {}).values() if cell]
        raise WorkAtRisk("\n".join(lines), cells)
