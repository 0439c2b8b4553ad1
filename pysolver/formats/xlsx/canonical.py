"""Respell any well-formed worksheet in the one way that the fast reader and patcher expect.

That is: no prefix, comments or padding; double quotes; and the address first on every row and cell.
"""

from __future__ import annotations

import io

from pysolver.book.address import MAX_COLUMN, MAX_ROW, a1, parse_area
from pysolver.formats.xlsx import limits, markup
from pysolver.formats.xlsx.markup import Damaged

_CHILDREN = {"sheetData": ("row",), "row": ("c",), "c": ("f", "v", "is")}
_HOLDS_TEXT = ("f", "v", "t")


def canonical(text: str) -> str:
    writer = _Writer()
    markup.stream(text, writer.start, writer.end, writer.data)
    return writer.output.getvalue()


class _Writer:
    def __init__(self) -> None:
        self.output = io.StringIO()
        self._path: list[str] = []
        self._skipped_depth = 0
        self._row = self._column = self._tags = 0
        self._children: dict[str, list[str]] = {}
        self._write = self.output.write

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        parent = self._path[-1] if self._in_cells() else ""
        self._tags += tag not in _CHILDREN.get(parent, ()) and "is" not in self._path
        if self._tags > limits.MAX_XML_TAGS:
            limits.require_within(limits.MAX_XML_TAGS, self._tags, "XML tags in one part")
        if self._skipped_depth or (parent in _CHILDREN and tag not in _CHILDREN[parent]):
            self._skipped_depth += 1
            return
        self._path.append(tag)
        if parent == "sheetData":
            attributes = {"r": self._row_address(attributes.pop("r", None)), **attributes}
        elif parent == "row":
            attributes = {"r": self._cell_address(attributes.pop("r", None)), **attributes}
        elif parent == "c":
            self._collect(tag)
            attributes = attributes if tag == "f" else {}
        elif tag == "sheetData":
            attributes = {}
        spelt = "".join([f" {key}={markup.quote(value)}" for key, value in attributes.items()])
        self._write(f"<{tag}{spelt}>")

    def end(self, tag: str) -> None:
        if self._skipped_depth:
            self._skipped_depth -= 1
            return
        if tag == "c" and self._in_cells():
            self._write = self.output.write
            for name in ("f", "is" if "is" in self._children else "v"):
                self._write("".join(self._children.get(name, ())))
            self._children.clear()
        self._path.pop()
        self._write(f"</{tag}>")

    def data(self, characters: str) -> None:
        if not self._skipped_depth and (self._path[-1] in _HOLDS_TEXT or not self._in_cells()):
            self._write(markup.escape(characters).replace("\r", "&#13;"))

    def _in_cells(self) -> bool:
        return len(self._path) > 1 and self._path[1] == "sheetData"

    def _collect(self, tag: str) -> None:
        """A cell's children are held back, to be written in the standard order."""
        pieces = self._children[tag] = []

        def write(piece: str, /) -> int:
            pieces.append(piece)
            return len(piece)

        self._write = write

    def _row_address(self, given: str | None) -> str:
        if given is not None and not (given.strip().isdecimal() and len(given) < 20):
            raise Damaged(f"{given[:40]!r} is not a row's number")
        self._row, self._column = self._row + 1 if given is None else int(given), 0
        if not 1 <= self._row <= MAX_ROW:
            raise Damaged(f"row {self._row} is outside the sheet")
        return str(self._row)

    def _cell_address(self, given: str | None) -> str:
        row, self._column = self._row, self._column + 1
        if given is not None and given != a1(row, self._column):
            area = parse_area(given[:40])
            if area is None:
                raise Damaged(f"{given[:40]!r} is not a cell's address")
            row, self._column = area.top, area.left
        if self._column > MAX_COLUMN:
            raise Damaged(f"row {row} has more cells than a sheet has columns")
        return a1(row, self._column)
