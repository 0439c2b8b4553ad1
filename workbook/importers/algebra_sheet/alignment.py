"""Find the laid-out cells on sheets in which the user may have inserted rows and columns."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from difflib import SequenceMatcher

from pysolver.book.address import Area, Cell, Position
from pysolver.book.moves import Moves
from pysolver.book.snapshot import Sheet
from workbook.builder.layout.page import Page

_Texts = dict[int, dict[int, str]]
_Line = dict[int, int | None]
"""The present number of each row, or column; None for one that was deleted."""


@dataclass
class Alignment(Moves):
    """From the places that a layout gave to those in the workbook now."""

    lines: dict[str, tuple[_Line, _Line]] = field(default_factory=dict)
    """Only for the sheets on which something has shifted."""

    def add(self, page: Page, sheet: Sheet) -> None:
        laid_out = _texts((p, c.value) for p, c in page.cells.items() if not c.formula)
        found = _texts((p, v) for p, v in sheet.values.items() if not sheet.is_computed(p))
        height, width = (max(numbers) + 1 for numbers in zip(*page.cells, strict=True))
        height, width = max(height, page.row), max([width, *page.widths])
        rows = _rows(laid_out, found, height)
        columns = _columns(laid_out, found, rows, width)
        if any(old != now for line in (rows, columns) for old, now in line.items()):
            self.lines[page.name] = rows, columns
        self.cells[page.name] = {
            (row, column): Cell(sheet.name, now, across)
            if (now := rows[row]) and (across := columns[column])
            else None
            for row, column in page.cells
        }

    def area(self, area: Area) -> Area | None:
        """As a spreadsheet stretches a range: by its corners."""
        if area.sheet not in self.lines:
            return area
        rows, columns = self.lines[area.sheet]
        down = [row for row in map(rows.get, range(area.top, area.bottom + 1)) if row]
        across = [each for each in map(columns.get, range(area.left, area.right + 1)) if each]
        return (
            Area(area.sheet, down[0], across[0], down[-1], across[-1]) if down and across else None
        )


def _texts(cells: Iterable[tuple[Position, object]]) -> _Texts:
    rows: _Texts = defaultdict(dict)
    for (row, column), text in sorted(each for each in cells if isinstance(each[1], str)):
        rows[row][column] = str(text).strip()
    return rows


def _rows(laid_out: _Texts, found: _Texts, height: int) -> _Line:
    """A row is known by its first two texts. One whose texts were edited is known by its place."""

    def signatures(texts: _Texts, count: int) -> list[tuple[str, ...]]:
        return [tuple(texts.get(row, {}).values())[:2] for row in range(1, count + 1)]

    old, now = signatures(laid_out, height), signatures(found, max([height, *found]) + 1)
    if all(not a or a == b for a, b in zip(old, now, strict=False)):
        return {row: row for row in range(1, height + 1)}
    last = max(laid_out)
    rows: _Line = {}
    matcher = SequenceMatcher(None, old[:last], now[: max(found, default=0)], autojunk=False)
    for _, start, end, first, after in matcher.get_opcodes():
        rows |= {
            start + k + 1: first + k + 1 if first + k < after else None for k in range(end - start)
        }
    shift = next((place - row for row, place in reversed(rows.items()) if place), 0)
    return rows | {row: row + shift for row in range(last + 1, height + 1)}


def _columns(laid_out: _Texts, found: _Texts, rows: Mapping[int, int | None], width: int) -> _Line:
    """A column goes where most of its texts have gone, and one without any follows the last."""
    votes: dict[int, Counter[int]] = defaultdict(Counter)
    for row, texts in laid_out.items():
        places = defaultdict(list)
        for column, text in found.get(rows[row] or 0, {}).items():
            places[text].append(column)
        for column, text in texts.items():
            if places[text]:
                votes[column][places[text].pop(0)] += 1
    voted = {column: counts.most_common(1)[0][0] for column, counts in votes.items()}
    columns: _Line = {}
    last = 0
    for column in range(1, width + 1):
        following = next((voted[each] for each in range(column, width + 1) if each in voted), None)
        place = voted.get(column, last + 1)
        is_gone = place <= last or (column not in voted and following == place)
        columns[column] = None if is_gone else place
        last = last if is_gone else place
    return columns
