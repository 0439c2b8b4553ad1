"""Read one sheet's labels: which symbol and indices stand beside and above each value."""

from __future__ import annotations

import itertools
import re
from bisect import bisect_left
from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cached_property
from itertools import count

import numpy as np

from pysolver.common.arrays import Flags
from pysolver.engine.runtime.cell_index import SheetCells
from pysolver.engine.runtime.store import BLANK, FIRST_TEXT, Store

_SYMBOL = re.compile(r"([^\W\d][\w.']*)(?:\[([^\]]*)\])?\s*[:=]?")
_DESCRIPTIVE = {"meaning", "unit", "units", "origin", "description", "note", "notes", "source"}
_DESCRIPTIVE |= {"comment", "side"}
_VALUE_HEADINGS = {"value", "values", "level", "solution", "start"}
_LABEL_HEADINGS = {"symbol", "name", "key", "variable", "parameter", "sector", "index", "item"}
_SET_HEADINGS = {"sector", "industry", "good", "commodity", "product", "region", "country"}
_SET_HEADINGS |= {"household", "factor"}
_TIME_HEADINGS = {"t", "time", "year", "period"}
_YEARS = range(1800, 2201)
RESERVED_HEADINGS = frozenset(_DESCRIPTIVE | _VALUE_HEADINGS)
"""Above a column these words say what it holds, so they cannot be the elements of a set."""


@dataclass(frozen=True)
class Run:
    """Values side by side that share a symbol."""

    symbol: str
    indices: tuple[str, ...]
    nodes: list[int]
    elements: tuple[str | None, ...]
    """Each value's last index: "" if it needs none, None if the labels do not tell it apart."""

    def key(self, place: int) -> str | None:
        element = self.elements[place]
        if element is None:
            return None
        indices = (*self.indices, element) if element else self.indices
        return f"{self.symbol}[{','.join(indices)}]" if indices else self.symbol


_Label = tuple[int, str]
"""A column and its text."""


class SheetLabels:
    def __init__(self, cells: SheetCells, store: Store, computed: Flags) -> None:
        self.cells, self._computed = cells, computed
        nodes = cells.first_node + np.arange(len(cells.keys) - 1)
        self._rows, self._columns = cells.positions(nodes)
        tags, self._numbers = store.tags[nodes], store.numbers[nodes]
        self._filled = tags != BLANK
        worded = np.flatnonzero(tags >= FIRST_TEXT)
        self._text: dict[tuple[int, int], str] = {}
        self._text_rows: dict[int, list[int]] = defaultdict(list)
        self._text_in_row: dict[int, list[_Label]] = defaultdict(list)
        places = (array[worded].tolist() for array in (self._rows, self._columns, tags))
        for index, row, column, tag in zip(worded.tolist(), *places, strict=True):
            text = store.texts[tag - FIRST_TEXT].strip()
            if text and not self._is_switch(row, column, text):
                self._add_text(row, column, text)
                self._filled[index] = False
            elif not text:
                self._filled[index] = False
        self._runs: dict[int, list[Run]] = {}
        self._headers: dict[tuple[int, tuple[int, ...]], tuple[str | None, ...]] = {}
        self._inherited: dict[int, list[_Label]] = {}

    def _is_switch(self, row: int, column: int, text: str) -> bool:
        """Text is a value where it stands under "Value", beside a symbol, without a neighbour."""
        heading, labels = self._text_above(row, column), self._text_in_row.get(row)
        if not heading or not labels or heading.casefold() not in _VALUE_HEADINGS:
            return False
        first = labels[0][1]
        is_heading = text.casefold() in _VALUE_HEADINGS or first.casefold() in _LABEL_HEADINGS
        return not is_heading and bool(_SYMBOL.fullmatch(first))

    def _add_text(self, row: int, column: int, text: str) -> None:
        self._text[row, column] = text
        self._text_rows[column].append(row)
        self._text_in_row[row].append((column, text))

    @cached_property
    def _described_from(self) -> dict[int, int]:
        """For each column of meanings, units and the like, the row of its heading."""
        starts: dict[int, int] = {}
        for row, texts in self._text_in_row.items():
            words = [text.casefold() for _, text in texts]
            if _DESCRIPTIVE.isdisjoint(words) or self._filled[self._places(row)].any():
                continue
            # A row that merely begins with "Source" or "Note" heads nothing.
            heads_table = not (_LABEL_HEADINGS | _VALUE_HEADINGS).isdisjoint(words)
            for place, (column, _) in enumerate(texts):
                if words[place] in _DESCRIPTIVE and (column > 1 or heads_table):
                    starts.setdefault(column, row)
        return starts

    def _places(self, row: int) -> slice:
        return slice(*self._rows.searchsorted((row, row + 1)))

    def _row_of_text_above(self, row: int, column: int) -> int:
        rows = self._text_rows.get(column, [])
        above = bisect_left(rows, row)
        return rows[above - 1] if above else 0

    def _text_above(self, row: int, column: int) -> str | None:
        return self._text.get((self._row_of_text_above(row, column), column))

    @cached_property
    def _repeats(self) -> Counter[_Label]:
        return Counter((column, text) for (_, column), text in self._text.items())

    def runs_of(self, symbol: str) -> list[Run]:
        """The runs of this symbol, in any letter case."""
        folded = symbol.casefold()
        found: dict[int, list[Run]] = {}
        for first in self._rows_by_word.get(folded, []):
            # A symbol may also head the rows below its own.
            for row in count(first):
                if found.get(row):
                    break
                found[row] = [run for run in self.runs(row) if run.symbol.casefold() == folded]
                if row > first and not found[row]:
                    break
        return [run for row in sorted(found) for run in found[row]]

    @cached_property
    def _rows_by_word(self) -> dict[str, list[int]]:
        words = {text: _SYMBOL.fullmatch(text) for text in set(self._text.values())}
        rows: dict[str, list[int]] = defaultdict(list)
        for (row, _), text in self._text.items():
            if match := words[text]:
                rows[match[1].casefold()].append(row)
        return rows

    def labelled_rows(self) -> list[int]:
        return sorted({*self._text_in_row, *(row + 1 for row in self._text_in_row)})

    def all_runs(self) -> list[Run]:
        return [run for row in self.labelled_rows() for run in self.runs(row)]

    def runs(self, row: int) -> list[Run]:
        if row not in self._runs:
            self._runs[row] = self._read_row(row)
        return self._runs[row]

    def _read_row(self, row: int) -> list[Run]:
        own = self._places(row)
        places = own.start + np.flatnonzero(self._filled[own])
        columns, nodes = self._columns[places].tolist(), (places + self.cells.first_node).tolist()
        texts = self._text_in_row.get(row, [])
        if not texts:
            return self._in_period(row, columns, nodes) or self._headed_values(row, columns, nodes)
        labels_before: dict[int, list[_Label]] = defaultdict(list)
        for label in texts:
            labels_before[bisect_left(columns, label[0])].append(label)
        bounds = [*labels_before, len(columns)]
        runs = [
            self._read_run(row, labels_before[first], columns[first:last], nodes[first:last])
            for first, last in itertools.pairwise(bounds)
            if first < last
        ]
        return [each for run in runs if run for each in self._by_columns(row, run, texts)]

    def _by_columns(self, row: int, run: Run, texts: list[_Label]) -> list[Run]:
        """Under a heading such as Sector stand the indices, and the symbols are above."""
        if run.indices or texts[0][1] != run.symbol or not all(run.elements):
            return [run]
        header_row = self._row_of_text_above(
            row, int(self._columns[run.nodes[0] - self.cells.first_node])
        )
        if self._text.get((header_row, texts[0][0]), "").casefold() not in _SET_HEADINGS:
            return [run]
        found = [_SYMBOL.fullmatch(element or "") for element in run.elements]
        return [
            Run(match[1], (*_split(match[2]), run.symbol), [node], ("",))
            if match
            else Run(run.symbol, (), [node], (element,))
            for match, node, element in zip(found, run.nodes, run.elements, strict=True)
        ]

    def _in_period(self, row: int, columns: list[int], nodes: list[int]) -> list[Run]:
        """Periods down the side, under a heading such as Year, and symbols above."""
        header_row = self._row_of_text_above(row, columns[0]) if columns else 0
        if not header_row or self._text[header_row, columns[0]].casefold() not in _TIME_HEADINGS:
            return []
        first, second, own = (
            self._number(each, columns[0]) for each in (header_row + 1, header_row + 2, row)
        )
        if not (second > first and first % 1 == second % 1 == own % 1 == 0):
            return []
        found = [_SYMBOL.fullmatch(self._text.get((header_row, column), "")) for column in columns]
        return [
            Run(match[1], (*_split(match[2]), f"{own:.0f}"), [node], ("",))
            for match, node in zip(found[1:], nodes[1:], strict=True)
            if match
        ]

    def _number(self, row: int, column: int) -> float:
        own = self._places(row)
        found = self._numbers[own][self._filled[own] & (self._columns[own] == column)]
        return float(found[0]) if len(found) else np.nan

    def _headed_values(self, row: int, columns: list[int], nodes: list[int]) -> list[Run]:
        """Symbols in one row, with their values just below."""
        if row - 1 not in self._text_in_row:
            return []
        below = self._places(row + 1)
        continued = set(self._columns[below][self._filled[below]].tolist())
        found = [_SYMBOL.fullmatch(self._text.get((row - 1, column), "")) for column in columns]
        return [
            Run(match[1], _split(match[2]), [node], ("",))
            for match, column, node in zip(found, columns, nodes, strict=True)
            if match and column not in continued and match[1].casefold() not in _VALUE_HEADINGS
        ]

    def _read_run(
        self, row: int, labels: list[_Label], columns: list[int], nodes: list[int]
    ) -> Run | None:
        labels = self._with_symbol_from_above(row, self._undescribed(row, labels))
        symbols = [(label, m) for label in labels if (m := _SYMBOL.fullmatch(label[1]))]
        if not symbols:
            return None
        label, match = symbols[
            len(symbols) > 1 and self._is_name(row, symbols[0][0], symbols[1][0])
        ]
        indices = _split(match[2]) + tuple(
            text
            for column, text in labels
            if column > label[0] and self._is_index(row, label, column)
        )
        header_row = self._row_of_text_above(row, columns[0])
        elements = self._elements(header_row, tuple(columns))
        if elements[0] is None:
            elements = self._periods(row, columns) or elements
        if elements[0] is None and (~self._computed[nodes[: len(elements)]]).sum() == 1:
            # A typed value with its formulas beside it.
            elements = (None if self._computed[nodes[0]] else "", *elements[1:])
        corner = self._text.get((header_row, label[0]), "")
        names_matrix = _SYMBOL.fullmatch(corner) and corner.casefold() not in _LABEL_HEADINGS
        if names_matrix and not indices and label[1] in elements:
            return Run(corner, (label[1],), nodes[: len(elements)], elements)
        return Run(match[1], indices, nodes[: len(elements)], elements)

    def _is_name(self, row: int, first: _Label, second: _Label) -> bool:
        """Whether the first of two words is a description, such as Wage before w."""
        if (row, first[0]) not in self._text or max(
            self._repeats[first], self._repeats[second]
        ) > 1:
            return False
        return len(second[1]) <= len(first[1]) and (first[0], second[0]) in self._named_symbols

    @cached_property
    def _named_symbols(self) -> set[tuple[int, int]]:
        """The columns of descriptions and of the symbols after them."""
        return {
            (texts[0][0], texts[1][0])
            for row, texts in self._text_in_row.items()
            if len(texts) > 1
            and (
                texts[1][1].casefold() == "symbol"
                or (
                    " " in texts[0][1]
                    and _SYMBOL.fullmatch(texts[1][1])
                    and self._repeats[texts[1]] == 1
                    and self._filled[self._places(row)].any()
                )
            )
        }

    def _periods(self, row: int, columns: list[int]) -> tuple[str, ...]:
        """Headings that are numbers; none unless every column has one."""
        above = bisect_left(self._period_rows, row, key=lambda each: each[0])
        headings = self._period_rows[above - 1][1] if above else {}
        return tuple(map(headings.__getitem__, columns)) if headings.keys() >= set(columns) else ()

    @cached_property
    def _period_rows(self) -> list[tuple[int, dict[int, str]]]:
        """Rows of rising whole numbers: years, or any that are labelled as time."""
        places = np.flatnonzero(self._filled)
        firsts = places[np.diff(self._rows[places], prepend=0) > 0]
        is_year = np.isin(self._numbers[firsts], _YEARS)
        found = []
        for row, has_years in zip(self._rows[firsts].tolist(), is_year.tolist(), strict=True):
            texts = self._text_in_row.get(row)
            if texts[0][1].casefold() in _TIME_HEADINGS if texts else has_years:
                own = self._places(row)
                numbers, columns = (
                    a[own][self._filled[own]] for a in (self._numbers, self._columns)
                )
                steps = np.diff(numbers)
                if len(steps) and (steps > 0).all() and (numbers % 1 == 0).all():
                    labels = (f"{number:.0f}" for number in numbers)
                    found.append((row, dict(zip(columns.tolist(), labels, strict=True))))
        return found

    def _undescribed(self, row: int, labels: list[_Label]) -> list[_Label]:
        return [label for label in labels if self._described_from.get(label[0], row) >= row]

    def _with_symbol_from_above(self, row: int, labels: list[_Label]) -> list[_Label]:
        """A matrix may give its symbol on its first row only."""
        if len(labels) != 1 or labels[0] != self._text_in_row[row][0]:
            return labels
        column, top = labels[0][0], row
        while top not in self._inherited and (top - 1, column) in self._text:
            if self._text_in_row[top][0][0] < column:
                break
            top -= 1
        found = self._inherited.get(top)
        if found is None:
            found = [label for label in self._text_in_row[top] if label[0] == column - 1]
            found = [label for label in found if label[1].casefold() not in _LABEL_HEADINGS]
        self._inherited[row] = found
        return found + labels

    def _is_index(self, row: int, symbol: _Label, column: int) -> bool:
        """A word after a symbol that stands once, with no column for meanings, is its meaning."""
        if any(
            described > column and start < row for described, start in self._described_from.items()
        ):
            return True
        if (row, symbol[0]) not in self._text or self._repeats[symbol] > 1:
            return " " not in self._text[row, column]
        return self._text_in_row.get(row + 1, [(0, "")])[0][0] == column

    def _elements(self, header_row: int, columns: tuple[int, ...]) -> tuple[str | None, ...]:
        if (header_row, columns) not in self._headers:
            self._headers[header_row, columns] = self._read_header(header_row, columns)
        return self._headers[header_row, columns]

    def _read_header(self, header_row: int, columns: tuple[int, ...]) -> tuple[str | None, ...]:
        """The run ends at a column that has neither a value nor a heading."""
        headings: list[str | None] = []
        for before, column in zip((columns[0] - 1, *columns), columns, strict=False):
            if any((header_row, gap) not in self._text for gap in range(before + 1, column)):
                break
            headings.append(self._text.get((header_row, column)))
        words = [(heading or "").casefold() for heading in headings]
        if len(headings) == 1 or words[0] in _VALUE_HEADINGS:
            return ("", *headings[1:])
        if sum(word in _VALUE_HEADINGS for word in words) == 1:
            return tuple(
                "" if w in _VALUE_HEADINGS else h for w, h in zip(words, headings, strict=True)
            )
        return tuple(headings)

    def text_beside(self, symbol: str) -> list[int]:
        """The nodes of texts that stand last in their row, just after this symbol."""
        places = [
            (row, texts[-1][0])
            for row, texts in self._text_in_row.items()
            if texts[-2:-1] == [(texts[-1][0] - 1, symbol)]
        ]
        return [int(self.cells.nodes(np.array(row), np.array(column))) for row, column in places]

    def description(self, row: int, column: int) -> str:
        """What a person would call this cell: its row's words, or on Acta its block's title."""
        for side, heading_row in self._described_from.items():
            if self._text[heading_row, side].casefold() == "side":
                title = self._text_in_row.get(self._row_of_text_above(row, side + 1), [])
                return " ".join(text for at, text in title if at <= side)
        own = [text for at, text in self._text_in_row.get(row, []) if at < column]
        prose = [text for text in own if " " in text]
        return self._meaning(row) or (prose or own[1:] or [""])[-1]

    def _meaning(self, row: int) -> str | None:
        """From the column so headed. A block of several rows may give it on its first only."""
        for column, heading_row in self._described_from.items():
            if self._text[heading_row, column].casefold() == "meaning":
                above = self._row_of_text_above(row + 1, column)
                if self._text_in_row.get(above, [0])[0] == self._text_in_row.get(row, [1])[0]:
                    return self._text[above, column]
        return None


def _split(indices: str | None) -> tuple[str, ...]:
    return tuple(index.strip() for index in indices.split(",")) if indices else ()
