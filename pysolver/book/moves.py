"""Where the cells went when sheets were laid out anew, and references that follow them."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from pysolver.book.address import (
    MAX_COLUMN,
    MAX_ROW,
    Area,
    Cell,
    Position,
    column_letters,
    parse_area,
    quote_sheet,
)

_CORNER = r"\$?[A-Z]{1,3}\$?\d+"
# Text, other workbooks, columns of tables and runs of sheets come first, to be passed over.
_REFERENCE = re.compile(
    r""""[^"]*"|\[[^\]]*\](?:[\w.]+![\w$:]+)?"""
    rf"|(?<![\w.$!])(?!{_CORNER}:)[\w.]+:[\w.]+![\w$:]+"
    r"|(?<![\w.$\\!])(?P<sheet>(?:'(?:[^']|'')+'|[\w.]+)!)?"
    rf"(?P<place>{_CORNER}(?::(?P=sheet)?{_CORNER})?|\$?[A-Z]{{1,3}}:\$?[A-Z]{{1,3}}|\$?\d+:\$?\d+)"
    r"(?![\w.(!\[])|'(?:[^']|'')*'",
    re.IGNORECASE,
)
_COORDINATE = re.compile(r"(\$?)([A-Z]+|\d+)", re.IGNORECASE)
_Move = tuple[Position, Position]


@dataclass
class Moves:
    cells: dict[str, dict[Position, Cell | None]] = field(default_factory=dict)
    """By sheet, the new place of each cell that was in use; None if it has none."""
    dropped: frozenset[str] = frozenset()
    """The sheets that go, in lower case."""
    _areas: dict[Area, Area | None] = field(default_factory=dict, compare=False, repr=False)

    def dropping(self, sheets: Iterable[str]) -> Moves:
        """With no place left for the unused cells of these sheets either."""
        return Moves(self.cells, self.dropped | {name.casefold() for name in sheets})

    def inverse(self, sheets: dict[str, list[Position]]) -> Moves:
        """The way back, given the cells that are in use afterwards."""
        back = Moves({name: dict.fromkeys(used) for name, used in sheets.items()})
        for name, moved in self.cells.items():
            for position, cell in moved.items():
                if cell and cell.sheet in back.cells:
                    back.cells[cell.sheet][cell.position] = Cell(name, *position)
        return back

    def within(self, area: Area) -> list[tuple[Position, Cell | None]]:
        """The cells of the area that were in use, row by row, each with its new place."""
        moved = self.cells.get(area.sheet) or next(
            (each for name, each in self.cells.items() if name.casefold() == area.sheet.casefold()),
            {},
        )
        if area.height * area.width <= len(moved):
            return [(c.position, moved[c.position]) for c in area.cells() if c.position in moved]
        return sorted((place, cell) for place, cell in moved.items() if area.holds(*place))

    def area(self, area: Area) -> Area | None:
        """The rectangle round what it held, with the same empty margins. None if all is gone."""
        if area not in self._areas:
            self._areas[area] = self._surrounding(area)
        return self._areas[area]

    def formula(self, text: str, sheet: str = "", home: str | None = None) -> str:
        """The formula, written for `sheet`, with each reference at its cells' new place.

        `home` is the sheet on which the formula will stand, if that is another.
        """

        def follow(match: re.Match[str]) -> str:
            old = _area_of(match, sheet)
            new = old and self.area(old)
            if old is None or (new == old and home in (None, sheet)):
                return match[0]
            if new is None:
                return "#REF!"
            named = match["sheet"] or new.sheet != (home or sheet)
            return (quote_sheet(new.sheet) + "!" if named else "") + _spelt(new, _place(match))

        return _REFERENCE.sub(follow, text)

    def name_formula(self, text: str, sheet: str = "") -> str:
        """A name's relative references stay: they mean other cells wherever the name is used."""

        def follow(match: re.Match[str]) -> str:
            is_fixed = match["place"] and all(d for d, _ in _COORDINATE.findall(_place(match)))
            return self.formula(match[0], sheet) if is_fixed else match[0]

        return _REFERENCE.sub(follow, text)

    def _surrounding(self, area: Area) -> Area | None:
        used = self.within(area)
        if not used:
            return None if area.sheet.casefold() in self.dropped else area
        sheets = Counter(cell.sheet for _, cell in used if cell)
        if not sheets:
            return None
        sheet = sheets.most_common(1)[0][0]
        kept = [(old, new.position) for old, new in used if new and new.sheet == sheet]
        if area.height == MAX_ROW or area.width == MAX_COLUMN:
            kept = _typical(kept, axis=int(area.height == MAX_ROW))
        rows, columns = zip(*(old for old, _ in used), strict=True)
        new_rows, new_columns = zip(*(new for _, new in kept), strict=True)
        top, bottom = _span(area.top, area.bottom, rows, new_rows, MAX_ROW)
        left, right = _span(area.left, area.right, columns, new_columns, MAX_COLUMN)
        return Area(sheet, top, left, bottom, right)


def references(text: str, sheet: str = "") -> Iterator[Area]:
    """The areas that a formula on this sheet names by address."""
    return filter(None, (_area_of(match, sheet) for match in _REFERENCE.finditer(text)))


def _place(match: re.Match[str]) -> str:
    return match["place"].replace(match["sheet"] or "!", "")


def _area_of(match: re.Match[str], sheet: str) -> Area | None:
    return parse_area((match["sheet"] or "") + _place(match), sheet) if match["place"] else None


def _typical(moved: list[_Move], axis: int) -> list[_Move]:
    """A whole column or row goes where most of its cells go, and is not widened by a few."""
    counts = Counter((old[axis], new[axis]) for old, new in moved)
    usual = {old: new for (old, new), _ in reversed(counts.most_common())}
    return [(old, new) for old, new in moved if usual[old[axis]] == new[axis]]


def _span(
    first: int, last: int, old: Sequence[int], new: Sequence[int], most: int
) -> tuple[int, int]:
    if (first, last) == (1, most):
        return first, last
    return max(1, min(new) - (min(old) - first)), min(most, max(new) + (last - max(old)))


def _spelt(area: Area, pattern: str) -> str:
    """With the dollar signs of the old address."""
    rows = iter((area.top, area.bottom))
    columns = iter((area.left, area.right))

    def coordinate(match: re.Match[str]) -> str:
        is_row = match[2].isdigit()
        return match[1] + (str(next(rows)) if is_row else column_letters(next(columns)))

    return _COORDINATE.sub(coordinate, pattern)
