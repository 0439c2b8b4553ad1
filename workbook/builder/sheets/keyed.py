"""The layout from which the engine reads keys: symbol, indices, meaning, then the values."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from pysolver.book.address import MAX_COLUMN
from pysolver.book.results import Style
from pysolver.errors import LimitError
from workbook.builder.algebra.declarations import Elements, Symbol
from workbook.builder.layout.page import MEANING_WIDTH, VALUE_WIDTH, Page, width_for
from workbook.builder.layout.placement import VALUE, Placement


class KeyedSheet:
    """Sets out the labels and headers of its symbols; their values are filled in later."""

    def __init__(
        self,
        page: Page,
        symbols: Mapping[Symbol, Placement],
        *,
        described: Sequence[str] = (),
        beside: Sequence[str] = (),
    ) -> None:
        """`described` heads columns before the values, `beside` copies of the block after them."""
        self.page, self.beside = page, beside
        self.left = 4 + len(described)
        unplaced = {
            s: replace(each, sheet=page.name, left=self.left) for s, each in symbols.items()
        }
        widest = max(block.area.width for block in unplaced.values())
        self.last = self.left + (widest + 1) * (len(beside) + 1) - 2
        if self.last > MAX_COLUMN:
            raise LimitError(
                f"{page.name} would need {self.last:,} columns, and a sheet has {MAX_COLUMN:,}. "
                "Make the largest set an earlier index, or aggregate it."
            )
        self.blocks: dict[Symbol, Placement] = {}
        self._header: Elements | None = None
        self._header_row = 0
        self._set_widths(unplaced, described)
        page.row += 1
        top = page.band(["Symbol", "Index", "Meaning", *described], Style.HEADING, self.last)
        page.freeze = top + 1, 3
        section = ""
        for symbol in symbols:
            if symbol.section != section:
                section = symbol.section
                self.section(section)
            self._place(symbol, unplaced[symbol])
        headers = {block.header for block in self.blocks.values()}
        if len(headers) == 1 and widest > 1:
            page.freeze = headers.pop() + 1, 3

    def section(self, title: str) -> None:
        self.page.row += 1
        self.page.band([title], Style.SECTION, self.last)
        self._header = None

    def copy_of(self, block: Placement, number: int) -> Placement:
        """The place of the `number`th thing beside a block, after an empty column."""
        step = block.area.width + 1
        return replace(block, left=block.left + number * step)

    def _set_widths(self, blocks: Mapping[Symbol, Placement], described: Sequence[str]) -> None:
        widths = self.page.widths
        labels = (label for block in blocks.values() for label in block.across)
        widths |= dict.fromkeys(range(self.left, self.last + 1), width_for(labels, VALUE_WIDTH, 22))
        widths[1] = width_for((symbol.name for symbol in blocks), 10, 30)
        widths[2] = width_for((r for block in blocks.values() for r in block.labels()), 8, 60)
        widths[3] = MEANING_WIDTH
        widths |= dict.fromkeys(range(4, 4 + len(described)), 17)

    def _place(self, symbol: Symbol, block: Placement) -> None:
        page, header = self.page, block.across
        if header != self._header:
            self._write_header(header, block)
        block = self.blocks[symbol] = replace(block, top=page.row, header=self._header_row)
        for label in block.labels():
            page.put(page.row, 1, symbol.name, Style.LABEL)
            page.put(page.row, 2, label)
            page.row += 1
        page.same_decimals(block.top, block.area.bottom)
        page.paragraph(
            page.area(block.top, 3, min(block.top + 2, block.area.bottom)), symbol.meaning
        )
        for explanation in (f"{code}:  {text}".rstrip(": ") for code, text in symbol.codes.items()):
            page.paragraph(page.area(page.row, 3), explanation, Style.NOTE)
            page.row += 1
        # A switch may hold text, which would be read as the header of the next row.
        self._header = None if symbol.codes else header

    def _write_header(self, header: Elements, block: Placement) -> None:
        page = self.page
        row = self._header_row = page.band([], Style.PLAIN)
        page.headings(row, self.left, header, Style.COLUMN_HEADING)
        for number, label in enumerate(self.beside, 1):
            named = [label] if header is VALUE else [f"{label} {each}" for each in header]
            page.headings(row, self.copy_of(block, number).left, named, Style.COLUMN_HEADING)
