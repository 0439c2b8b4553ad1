"""What every host decides alike when things other than cells follow the moves."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from pysolver.book.address import Area, Cell
from pysolver.book.moves import Moves, references
from pysolver.book.results import ResultSheet
from pysolver.book.snapshot import DefinedName, Snapshot
from pysolver.errors import BadInput

OUR_CHART = "cgesheet"
"""How the name of a chart starts if we drew it. Any other chart is the user's."""


class Follower:
    def __init__(self, moves: Moves, sheets: Sequence[ResultSheet], dropped: Iterable[str]) -> None:
        self._results = {sheet.name.casefold(): sheet for sheet in sheets}
        self.moves = moves.dropping(dropped)
        self.losses: list[str] = []
        """A sentence for each thing so far that has lost its cells."""

    def is_laid_out(self, sheet: str) -> bool:
        """Whether the sheet is replaced or deleted."""
        return sheet.casefold() in self._results or self.is_dropped(sheet)

    def is_dropped(self, sheet: str) -> bool:
        return sheet.casefold() in self.moves.dropped

    def formula(self, text: str, sheet: str, owner: str) -> str:
        """`owner` is what holds the formula, as the subject of a sentence."""
        return self._noted(text, self.moves.formula(text, sheet), sheet, owner)

    def name_formula(self, text: str, sheet: str, owner: str) -> str:
        return self._noted(text, self.moves.name_formula(text, sheet), sheet, owner)

    def arrays(self, book: Snapshot) -> dict[Area, str]:
        """The array formulas that change."""
        changed = {}
        for sheet in book.sheets.values():
            for first, area in () if self.is_laid_out(sheet.name) else sheet.arrays.items():
                old = sheet.formulas[first]
                if (new := self.formula(old, sheet.name, f"The array formula in {area}")) != old:
                    changed[area] = new
        return changed

    def names(self, book: Snapshot) -> dict[DefinedName, str]:
        """The names of single sheets that change."""
        changed = {}
        for name in book.names:
            if name.sheet and not self.is_dropped(name.sheet):
                owner = f"The name {name.name} on {name.sheet}"
                if (new := self.name_formula(name.formula, name.sheet, owner)) != name.formula:
                    changed[name] = new
        return changed

    def followed(self, book: Snapshot) -> Snapshot:
        """With those arrays and names changed, and without the names of deleted sheets."""
        sheets, touched, names = dict(book.sheets), set(book.touched), self.names(book)
        for area, text in self.arrays(book).items():
            old = sheets[area.sheet]
            sheets[old.name] = replace(old, formulas=old.formulas | {(area.top, area.left): text})
            touched.update(area.cells())
        kept = [each for each in book.names if not self.is_dropped(each.sheet or "")]
        kept = [replace(each, formula=names.get(each, each.formula)) for each in kept]
        return replace(book, sheets=sheets, names=kept, touched=frozenset(touched))

    def places(self, cells: Iterable[Cell], kind: str) -> dict[Cell, Cell]:
        """Where the things go that belong to these cells, such as notes: never two to a cell.

        One whose cell is gone is put at the end of its old row.
        """
        wanted = {cell: self.moves.area(Area.of(cell)) for cell in cells}
        owners: dict[Cell, Cell] = {}
        # What stays where it was may lie outside the layout, and so gives way.
        for cell, area in sorted(wanted.items(), key=lambda item: item[1] == Area.of(item[0])):
            if area:
                owners.setdefault(Cell(area.sheet, area.top, area.left), cell)
        for cell in sorted(wanted.keys() - owners.values()):
            if self.is_dropped(cell.sheet):
                raise in_the_way(f"the {kind} on {cell}", cell.sheet, deleted=True)
            result = self._results.get(cell.sheet.casefold(), ResultSheet(cell.sheet))
            spare = cell._replace(column=max((c for _, c in result.cells), default=0) + 1)
            while spare in owners:
                spare = spare._replace(column=spare.column + 1)
            owners[spare] = cell
            self.losses.append(f"The {kind} on {cell} loses its cell, and goes to {spare}.")
        return {old: new for new, old in owners.items()}

    def _noted(self, old: str, new: str, sheet: str, owner: str) -> str:
        if new.count("#REF!") > old.count("#REF!"):
            lost = next(a for a in references(old, sheet) if self.moves.area(a) is None)
            sentence = f"{owner} reads {lost}, which has no place left."
            if sentence not in self.losses:
                self.losses.append(sentence)
        return new


def is_our_link(location: str) -> bool:
    """Ours lead to the top of a sheet."""
    return location.endswith("!A1")


def in_the_way(thing: str, sheet: str, deleted: bool = False) -> BadInput:
    fate = "deleted" if deleted else "laid out anew"
    return BadInput(
        f"The sheet {sheet} must be {fate}, and {thing} would be lost. Move it to a sheet of your "
        "own, or remove it, and try again. Nothing was changed."
    )
