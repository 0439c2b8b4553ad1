"""The cells that might be a symbol's too, though its labels do not say so."""

from __future__ import annotations

from collections.abc import Iterator
from enum import Enum, auto

import numpy as np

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
    columns: dict[tuple[int, int], Run] = {}
    for run in runs:
        row, column = text.position(run.nodes[0])
        if column == run.label[1]:
            columns[run.label] = run
            continue
        yield from _in_the_row(text, run)
        if whole and row + 1 not in rows:
            yield from _in_rows_below(text, run)
    for run in columns.values() if whole else ():
        yield from _in_the_column(text, run)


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
        if not all(_heads_an_element(text, header, each) for each in between):
            yield node, run.nodes[0], Claim.REMOTE
        elif all(_lies_among_values(text, row, each) for each in between):
            yield node, run.nodes[0], Claim.STRONG
        else:
            yield node, run.nodes[0], Claim.WEAK


def _lies_among_values(text: SheetText, row: int, column: int) -> bool:
    beside = [text.number(row + step, column) for step in (-1, 1)]
    return text.word(row, column) in words.NOTHING or not np.isnan(beside).all()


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


def _in_the_column(text: SheetText, run: Run) -> Iterator[Neighbour]:
    """A word may stand in for a value. The table ends at a heading after an empty row."""
    top, column = run.label
    claim, last = Claim.STRONG, top
    for node in text.values_below(top, text.cells.last_row + 1, column):
        row = text.position(node)[0]
        has_gap = any(text.is_empty(each) for each in range(max(last, top + 1) + 1, row))
        word_row = text.row_above(row, column)
        if word_row > last and not run.indices:
            return
        if has_gap and word_row > last and not _stands_in(text, word_row, column, top):
            return
        if has_gap or word_row > last:
            claim = Claim.WEAK if run.indices else Claim.REMOTE
        is_of_table = bool(run.indices) and _fills_the_table(
            text, row, text.position(run.nodes[0])[0]
        )
        yield node, run.nodes[0], Claim.STRONG if is_of_table else claim
        last = row


def _fills_the_table(text: SheetText, row: int, row_of_table: int) -> bool:
    """Whether it is about as full as that row, or has no symbol of its own to go by."""
    labels = [label for _, label in text.in_row.get(row, [])]
    own, other = (len(text.values(each)[0]) for each in (row, row_of_table))
    return 1 < own >= other - 1 or (bool(labels) and not any(map(words.SYMBOL.fullmatch, labels)))


def _stands_in(text: SheetText, row: int, column: int, top: int) -> bool:
    """Whether the word stands in a row of the table, beside its values or its label alone."""
    words_in_row = [at for at, _ in text.in_row[row] if (top, at) in text.at]
    is_labelled = any(text.word(top, at) in words.SET_HEADINGS for at in words_in_row)
    is_heading = any(
        text.word(row, at) in words.LABEL_HEADINGS | words.SET_HEADINGS for at in words_in_row
    )
    return bool(text.values(row)[0]) or (is_labelled and not is_heading)
