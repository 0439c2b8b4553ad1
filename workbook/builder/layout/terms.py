"""Helper cells for sums that are too long to be written out in one formula."""

from __future__ import annotations

from collections.abc import Hashable, Sequence

from pysolver.book.address import Area
from pysolver.book.results import Style
from workbook.builder.layout.page import MEANING_WIDTH, VALUE_WIDTH, Page

TERMS = "Terms"
_ACROSS = 200


class Terms:
    def __init__(self) -> None:
        self.page = Page(TERMS, purpose="The terms of long sums", widths={1: MEANING_WIDTH})
        self.page.title("Terms: helper cells", "Each line holds the terms of one long sum.")
        self.page.row += 1
        self.page.freeze = self.page.row, 2
        self.known: dict[Hashable, Area] = {}

    def add(self, key: Hashable, label: str, formulas: Sequence[str], wraps: bool = True) -> Area:
        """The label is a sentence, so that the cells have no key."""
        page, top = self.page, self.page.row
        width = min(len(formulas), _ACROSS) if wraps else len(formulas)
        page.put(top, 1, label, Style.NOTE)
        for place, formula in enumerate(formulas):
            page.compute(top + place // width, 2 + place % width, formula, "General")
        for column in range(len(page.widths) + 1, width + 2):
            page.widths[column] = VALUE_WIDTH
        page.row += -(-len(formulas) // width)
        self.known[key] = page.area(top, 2, page.row - 1, width + 1)
        return self.known[key]
