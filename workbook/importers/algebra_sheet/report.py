"""What a rebuild tells the user."""

from __future__ import annotations

from dataclasses import dataclass

from pysolver.book.address import Cell
from pysolver.common.display import Displayed
from pysolver.common.wording import counted, remarks


@dataclass(repr=False)
class RebuildReport(Displayed):
    sheets: list[str]
    """Those that were laid out."""
    unknowns: int
    equations: int
    missing: list[Cell]
    """The data cells that await a figure. The model cannot be solved until they have one."""
    warnings: list[str]
    notes: list[str]

    def summary(self) -> str:
        sizes = f"{counted(self.equations, 'equation')} in {counted(self.unknowns, 'unknown')}"
        headline = f"Laid out {counted(len(self.sheets), 'sheet')} from Algebra, with {sizes}."
        return "\n".join([headline, *remarks(self.warnings, self.notes)])

    def to_json(self) -> dict[str, object]:
        return {**vars(self), "missing": list(map(str, self.missing))}
