"""The cells that might be a symbol's too, though its labels do not say so."""

from __future__ import annotations

from collections.abc import Iterator
from enum import Enum, auto

from pysolver.keys import vocabulary as words
from pysolver.keys.labels import Run, SheetLabels
from pysolver.keys.sheet_text import SheetText


class Claim(Enum):
    """How strongly a cell's place suggests that it belongs to the symbol."""

    STRONG = auto()
    """No other label explains it."""
    WEAK = auto()
    """It lies in line with the symbol's values, but may be something of its own."""
    REMOTE = auto()
    """It has a label of its own, or lies far off."""


Neighbour = tuple[int, int, Claim]
"""A node, and the symbol's value that it lies in line with."""


def neighbours(labels: SheetLabels, runs: list[Run], whole: bool) -> Iterator[Neighbour]:
    """`runs` have one symbol. Unless the `whole` symbol is meant, only their own rows count."""
    text = labels.text
    rows = {text.position(run.nodes[0])[0] for run in runs}
    columns: dict[tuple[int, int], int] = {}
    for run in runs:
        row, column = text.position(run.nodes[0])
        if column == run.label[1]:
            columns[run.label] = run.nodes[0]
            continue
        yield from _in_the_row(text, run)
        if whole and row + 1 not in rows:
            yield from _in_rows_below(text, run)
    for (top, column), model in columns.items() if whole else ():
        yield from _in_the_column(text, top, column, model)


def _in_the_row(text: SheetText, run: Run) -> Iterator[Neighbour]:
    row, start = text.position(run.nodes[0])
    header = text.row_above(row, start)
    named = run.nodes[run.elements.index("")] if "" in run.elements else None
    if named and text.word(header, text.position(named)[1]) in words.VALUE_HEADINGS:
        return
    texts = [column for column, _ in text.in_row[row] if column > start]
    for column, node in zip(*text.values(row), strict=True):
        if column < start or text.described_from.get(column, row) < row:
            continue
        between = [each for each in texts if each < column]
        # A word under the heading of an element stands in for that element's value.
        is_filler = all(_heads_an_element(text, header, each) for each in between)
        yield (
            node,
            run.nodes[0],
            (Claim.WEAK if is_filler else Claim.REMOTE) if between else Claim.STRONG,
        )


def _heads_an_element(text: SheetText, header: int, column: int) -> bool:
    heading = text.word(header, column)
    return bool(heading) and heading not in words.LABEL_HEADINGS | words.SET_HEADINGS


def _in_rows_below(text: SheetText, run: Run) -> Iterator[Neighbour]:
    """As far as the next symbol. The rows of a matrix with its symbol in the corner have none."""
    row, start = text.position(run.nodes[0])
    top, side = run.label
    models = {text.position(node)[1]: node for node in run.nodes}
    in_corner = top < row and (row, side) in text.at
    end = text.row_below(row, start)
    claim = Claim.STRONG
    for below in range(row + 1, end if in_corner else min(end, text.row_below(row, side))):
        if text.is_empty(below):
            claim = Claim.WEAK if run.indices else Claim.REMOTE
        elif any(column < side for column, _ in text.in_row.get(below, [])):
            return
        for column, node in zip(*text.values(below), strict=True):
            if column in models:
                yield node, models[column], claim


def _in_the_column(text: SheetText, top: int, column: int, model: int) -> Iterator[Neighbour]:
    """A word in the column may stand in for a value, so the table ends only at an empty row."""
    claim, last = Claim.STRONG, top
    for node in text.values_below(top, text.cells.last_row + 1, column):
        row = text.position(node)[0]
        if any(text.is_empty(each) for each in range(max(last, top + 1) + 1, row)):
            if claim is Claim.REMOTE or text.row_above(row, column) > last:
                return
            claim = Claim.WEAK if text.position(model)[0] > top + 1 else Claim.REMOTE
        elif text.row_above(row, column) > last and claim is Claim.STRONG:
            claim = Claim.WEAK
        yield node, model, claim
        last = row
