"""The buttons that say what to solve: Mark as variables and Mark as residuals."""

from __future__ import annotations

from collections.abc import Iterator

from pysolver.book.address import Area, Position
from pysolver.book.edits import Edits
from pysolver.book.snapshot import Sheet, Snapshot
from pysolver.common.wording import counted
from pysolver.errors import BadInput
from xladdin.desk.protocol import Desk, Outcome

_LONGEST_NAME_FORMULA = 2000


def mark_variables(desk: Desk) -> Outcome:
    return _mark(desk, "Variables", formulas=False)


def mark_residuals(desk: Desk) -> Outcome:
    return _mark(desk, "Residuals", formulas=True)


def _mark(desk: Desk, stem: str, formulas: bool) -> Outcome:
    areas = desk.selection()
    if not areas:
        raise BadInput(f"Select the cells to mark as {stem.lower()} first.")
    book = desk.snapshot()
    kind = "formula" if formulas else "number"
    count = len({(a.sheet, p) for a in areas for p in _counting(book.sheets[a.sheet], a, formulas)})
    if not count:
        advice = (
            "Select the formulas that must become 0."
            if formulas
            else "Select the unknowns, with a starting value typed in each; formulas do not count."
        )
        raise BadInput(f"The selection holds no {kind}. {advice}")
    formula = ",".join(area.absolute() for area in areas)
    if len(formula) > _LONGEST_NAME_FORMULA:
        raise BadInput("The selection has too many separate pieces. Mark it in several goes.")
    names = _names_to_define(desk, book, stem)
    desk.apply(Edits(names=dict.fromkeys(names, formula)))
    place = str(areas[0]) + (f" and {len(areas) - 1} more" if len(areas) > 1 else "")
    return Outcome(f"{names[0]} is now {place}, with {counted(count, kind)}.")


def _counting(sheet: Sheet, area: Area, formulas: bool) -> Iterator[Position]:
    for position, value in sheet.values.items():
        fits = area.holds(*position) and sheet.is_computed(position) == formulas
        if fits and (formulas or isinstance(value, float)):
            yield position


def _names_to_define(desk: Desk, book: Snapshot, stem: str) -> list[str]:
    """The solver joins `stem` and every `stem_anything`, so replacing must move them all."""
    family = [each for each in book.names if f"{each.name}_".lower().startswith(f"{stem}_".lower())]
    if not family:
        return [stem]
    question = f"{stem} already covers {', '.join(each.formula for each in family)[:120]}."
    if desk.choose(question, ["Replace that by the selection", "Add the selection to it"]) == 0:
        if own := next((each for each in family if each.sheet), None):
            raise BadInput(f"{own.name} belongs to the sheet {own.sheet}. Delete that name first.")
        return [each.name for each in family]
    taken = {each.name.lower() for each in family}
    numbered = (f"{stem}_{number}" for number in range(2, len(taken) + 3))
    return [next(name for name in numbered if name.lower() not in taken)]
