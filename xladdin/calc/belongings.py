"""The charts, rules, notes and links of a Calc document."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from pysolver.book.address import Area, Cell, parse_area
from pysolver.book.following import OUR_CHART
from xladdin.desk.belongings import ARRAY, NAME, Link, Reference, Thing


class CalcBelongings:
    def __init__(self, call: Callable[..., Any]) -> None:
        self._call = call

    def references(self, charts_only: Sequence[str]) -> list[Reference]:
        found = self._call("belongings", "references", charts_only, OUR_CHART)
        return [Reference(*each) for each in found]

    def repoint(self, references: Sequence[Reference]) -> None:
        for kind, sheet, key, text in references:
            if kind == ARRAY:
                self._call("cells", "write_array", parse_area(key, sheet), text)
            elif kind == NAME:
                self._call("cells", "define", key, text, sheet)
        if others := [each for each in references if each.kind not in (ARRAY, NAME)]:
            self._call("belongings", "repoint", others)

    def things(self, sheet: str) -> list[Thing]:
        return [Thing(*each) for each in self._call("belongings", "things", sheet)]

    def carry_notes(self, notes: Sequence[tuple[Cell, Cell]]) -> None:
        self._call("sheets", "carry_notes", [[*map(Area.of, pair)] for pair in notes])

    def link(self, links: Sequence[Link]) -> None:
        self._call("belongings", "link", [(Area.of(cell), *target) for cell, *target in links])

    def delete_our_charts(self, sheet: str, among_first: int) -> None:
        self._call("belongings", "delete_charts", sheet, among_first, OUR_CHART)
