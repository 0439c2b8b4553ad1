"""What a cell or a range is called in an explanation."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from pysolver.book.address import MAX_ROW, Area, Cell, a1, column_letters, quote_sheet
from pysolver.book.algebra import LAST_BUILD
from pysolver.engine.runtime.cell_index import CellIndex
from pysolver.errors import UnknownKey
from pysolver.explaining.parts import Kind, Part, words
from pysolver.explaining.writing import written
from pysolver.keys.lookup import Keys

_LONGEST_WORDS = 40


class Names:
    def __init__(self, cells: CellIndex, keys: Keys) -> None:
        self._cells, self._keys = cells, keys
        self._names: dict[int, Part] = {}
        self._owners: dict[Part, int] = {}
        self._is_meant: dict[tuple[str, str], bool] = {}

    def of(self, node: int) -> Part:
        """Its key; else the words beside and above it; else its address."""
        if node not in self._names:
            cell = self._cells.cell(node)
            name = self._by_key(node, cell) or self._by_words(cell)
            if name and self._owners.setdefault(name, node) != node:
                name = name.having([*name.args, words(a1(*cell.position))])
            self._names[node] = replace(name or by_address(cell), address=str(cell))
        return self._names[node]

    def text(self, node: int) -> str:
        return written(self.of(node))

    def is_unlabelled(self, node: int) -> bool:
        return self.of(node).text == self.of(node).address

    def is_on_acta(self, cell: Cell) -> bool:
        """Or on another sheet that has its layout, as that of the calibration does."""
        text = self._keys.labels(cell.sheet).text
        return any(text.word(row, column) == "side" for column, row in text.described_from.items())

    def meaning(self, node: int) -> str:
        label, name = " ".join(self._keys.label(node).lstrip("•").split()), self.of(node)
        return "" if label in (name.text, *(index.text for index in name.args)) else label

    def of_range(self, area: Area) -> Part:
        """As in `M[food..cloth,C]`, if its cells are all of one symbol."""
        nodes = self._cells.within(area).tolist()
        names = [self.of(node) for node in (nodes[:: max(1, len(nodes) // 50)] + nodes[-1:])]
        if len({(name.text, name.sheet, len(name.args)) for name in names}) != 1 or not nodes[1:]:
            return by_address(area)
        ends = zip(names[0].args, names[-1].args, strict=True)
        indices = [a if a == b else words(f"{a.text}..{b.text}") for a, b in ends]
        return replace(names[0].having(indices), address=str(area))

    def _by_key(self, node: int, cell: Cell) -> Part | None:
        if (key := self._keys.key(node)) == str(cell):
            return None
        for run in self._keys.labels(cell.sheet).runs(cell.row):
            if node in run.nodes and run.key(place := run.nodes.index(node)):
                sheet = "" if self._means_sheet(run.symbol, key, cell.sheet) else cell.sheet
                return Part(Kind.KEY, run.symbol, tuple(map(words, run.subscripts(place))), sheet)
        return Part(Kind.KEY, key)

    def _means_sheet(self, symbol: str, key: str, sheet: str) -> bool:
        if (symbol, sheet) not in self._is_meant:
            self._is_meant[symbol, sheet] = False
            with suppress(UnknownKey):
                meant = self._cells.cell(self._keys.first_cell(key))
                self._is_meant[symbol, sheet] = meant.sheet == sheet
        return self._is_meant[symbol, sheet]

    def _by_words(self, cell: Cell) -> Part | None:
        text, (row, column) = self._keys.labels(cell.sheet).text, cell.position
        # On Terms our own sentences say which sum a line belongs to, and name no cell.
        is_built_term = is_on_terms(cell) and self._cells.sheet(LAST_BUILD)
        if is_built_term or self.is_on_acta(cell) or cell.position in text.at:
            return None
        beside = [(at, t) for at, t in text.in_row.get(row, []) if at < column and _is_name(t)]
        top = text.row_above(row, column)
        heading = text.at.get((top, column), "")
        start, label = beside[-1] if beside else (column, "")
        after = [at for at in text.values(row)[0] if at > start]
        # A label with one value and then a gap has nothing to do with a table further right.
        is_apart = len(after) > 1 and after[0] + 1 < after[1] <= column
        if label and not is_apart:
            is_alone = len(after) < 2 or after[0] + 1 < after[1]
            index = heading if _is_name(heading) else a1(row, column)
            return Part(Kind.KEY, label.rstrip(" :="), () if is_alone else (words(index),))
        if _is_name(heading) and len(text.values_below(top, row, column)) == row - top - 1:
            is_alone = top == row - 1 and column not in text.values(row + 1)[0]
            return Part(Kind.KEY, heading.rstrip(" :="), () if is_alone else (words(str(row)),))
        return None


def by_address(place: Cell | Area) -> Part:
    text = str(place)
    if isinstance(place, Area) and place.height == MAX_ROW:
        text = (
            f"{quote_sheet(place.sheet)}!{column_letters(place.left)}:{column_letters(place.right)}"
        )
    return Part(Kind.KEY, text, address=text)


def is_on_terms(cell: Cell) -> bool:
    """The sheet on which a built model keeps the terms of its long sums."""
    return cell.sheet.casefold() == "terms"


def _is_name(text: str) -> bool:
    is_word = text[:1].isalnum() and any(map(str.isalpha, text))
    return len(text) <= _LONGEST_WORDS and "\n" not in text and is_word
