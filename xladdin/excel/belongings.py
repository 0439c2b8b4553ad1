"""The charts, rules, notes and links of an Excel workbook, by way of `vba/Following.bas`."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

from pysolver.book.address import Cell, a1, quote_sheet
from pysolver.book.algebra import ALGEBRA
from pysolver.book.following import OUR_CHART
from xladdin.desk.belongings import NAME, Link, Reference, Thing
from xladdin.excel.tasks import Tasks, as_typed

_LOST_PART = re.compile(r"(?<!SERIES)\(([^()]*)\)")


class ExcelBelongings:
    def __init__(self, tasks: Tasks, define: Callable[[str, str], None]) -> None:
        self._tasks, self._define = tasks, define

    def references(self, charts_only: Sequence[str]) -> list[Reference]:
        found = []
        for (sheet,) in self._tasks.records("Tabs"):
            but = OUR_CHART if sheet in (*charts_only, ALGEBRA) else ""
            for kind, key, text in self._tasks.records("References", "", sheet, but):
                found.append(Reference(kind, sheet, key, text))
        return found

    def repoint(self, references: Sequence[Reference]) -> None:
        for kind, sheet, key, text in references:
            if kind == NAME:
                self._define(f"{quote_sheet(sheet)}!{key}", text)
            else:
                spell = {"array formula": as_typed, "chart": _without_errors}.get(kind, str)
                self._tasks("Repoint", "", sheet, kind, key, spell(text))

    def things(self, sheet: str) -> list[Thing]:
        return [Thing(*each) for each in self._tasks.records("Things", sheet)]

    def carry_notes(self, notes: Sequence[tuple[Cell, Cell]]) -> None:
        for old, new in notes:
            self._tasks("CarryNote", new.sheet, a1(*new.position), old.sheet, a1(*old.position))

    def link(self, links: Sequence[Link]) -> None:
        for cell, address, location in links:
            self._tasks("Link", cell.sheet, a1(*cell.position), address, location)

    def delete_our_charts(self, sheet: str, among_first: int) -> None:
        self._tasks("DeleteOurCharts", sheet, among_first, OUR_CHART)


def _without_errors(formula: str) -> str:
    """Excel keeps #REF! in a chart, but does not take it."""

    def rest(union: re.Match[str]) -> str:
        parts = [part for part in union[1].split(",") if part != "#REF!"]
        return f"({','.join(parts)})" if parts else "#REF!"

    formula = re.sub(r"^(=(?:SERIES\()?)#REF!", r'\1"#REF!"', _LOST_PART.sub(rest, formula))
    return re.sub(r",#REF!", ',{"#REF!"}', formula)
