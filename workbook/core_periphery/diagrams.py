"""The wage gap curves and the bifurcation diagram, from sweeps that a user can repeat."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import pysolver
from pysolver.book.results import SIGNATURE, Series, Style
from pysolver.errors import NoSolution
from workbook.builder import Formula, Model
from workbook.builder.algebra.declarations import Entry
from workbook.builder.layout.free_sheet import ExtraSheet, Table
from workbook.builder.layout.page import Mark
from workbook.core_periphery.geography import Geography
from workbook.core_periphery.migration import TRANSPORT_COSTS

_BRANCH = "Watershed"
_BRANCH_SHARES = 1, 0.51, 50
"""From, to and points. At one half the real wages are equal whatever T is."""
_BRANCH_ROWS = 500


@dataclass(frozen=True)
class _Sweep:
    sheet: str
    purpose: str
    over: Sequence[str]
    of: str
    changes: Sequence[str] = ()
    swaps: Sequence[str] = ()

    @property
    def command(self) -> str:
        words = ["cgesheet sweep FILE.xlsx --over", *(f'"{each}"' for each in self.over)]
        words += [f"--swap {each}" for each in self.swaps]
        words += [f"--set {each}" for each in self.changes]
        return " ".join([*words, "--of", self.of, "--sheet", self.sheet])

    def declare(self, m: Model) -> None:
        # An empty sheet that the sweep may replace, so that Start and formulas can refer to it.
        m.sheet(self.sheet, SIGNATURE, self.purpose)
        m.finish(self._run)

    def _run(self, path: Path) -> None:
        result = pysolver.sweep(
            path,
            over=self.over,
            of=self.of,
            changes=self.changes,
            swaps=self.swaps,
            sheet=self.sheet,
        )
        if not result.solved:
            raise NoSolution(f"The sheet {self.sheet} could not be drawn. {result.summary()}")


def declare_diagrams(m: Model, geography: Geography) -> None:
    first = f"lambda[{geography.regions[0]}]"
    gap = _Sweep(
        "WageGap",
        "The real wage gap against the first region's share of workers",
        [f"{first}=0:1:41", f"T={','.join(map(str, TRANSPORT_COSTS))}"],
        "gap",
    )
    gap.declare(m)
    if geography.is_twins:
        branch = _Sweep(
            _BRANCH,
            "For each share of workers, the transport cost at which nobody moves",
            [f"{first}={':'.join(map(str, _BRANCH_SHARES))}"],
            "T",
            changes=["pull=0"],
            swaps=["pull=T"],
        )
        _bifurcation(m, [branch, gap])
        branch.declare(m)


def _bifurcation(m: Model, sweeps: Sequence[_Sweep]) -> None:
    sheet = m.sheet(
        "Bifurcation",
        "Bifurcation: where the workers end up",
        "The long-run equilibria of two equal regions, at each transport cost",
    )
    page = sheet.page
    status = page.area(page.row - 1, 1, 0, 6)
    points = sheet.table(
        "",
        ["Threshold", "T"],
        [["Break point", Formula("T_break")], ["Sustain point", Formula("T_sustain")]],
        number_format="0.0000",
    )
    chart_row = page.row
    page.row += 21
    sheet.text(
        "Workers move away from an unstable branch, towards a stable one. Below the break point "
        "they all gather in one region, and above the sustain point they spread evenly. Between "
        "the two, history decides: the curve is the watershed."
    )
    page.band(["After changing sigma or mu on Data, redraw with"], Style.SECTION, 8)
    sheet.text("\n".join(["cgesheet solve FILE.xlsx", *(each.command for each in sweeps)]))

    sustain = points.column("T")._replace(top=points.body.bottom).local("$")
    # The curve ends at the sustain point, if both were solved for the present parameters.
    meets = f"ABS({_swept('1')}/{sustain}-1)<0.000001"
    fresh = f"IFERROR(AND({meets},SUM(Calibration_Residuals)<1E-14),FALSE)"
    page.compute(
        status.top,
        1,
        f'IF({fresh},"Up to date.",IF(ISNUMBER({sustain}),"OUT OF DATE: the curve is left out. '
        'Redraw it as shown below, with farmers shared equally.","A black hole: the workers '
        'gather in one region at any transport cost."))',
        "General",
        Style.LABEL,
    )
    page.rules.append((status._replace(right=8), f'LEFT($A${status.top},3)="OUT"', Mark.BAD))
    stable, unstable = _stable(sheet), _unstable(sheet, f'$A${status.top}="Up to date."')
    sheet.chart(
        "curve",
        "Long-run equilibria",
        [
            Series("Stable", stable.column(1), stable.column(2)),
            Series("Unstable", unstable.column(1), unstable.column(2), dashed=True),
        ],
        anchor=(chart_row, 1),
        x_title="Transport cost (T)",
        y_title="First region's share of workers (lambda)",
        height=400,
        x_range=(1, math.inf),
        y_range=(0, 1),
    )


def _swept(share: str) -> str:
    """The T that the sweep found for a share. A point that failed is #N/A, and so not drawn."""
    shares, costs = (f"{_BRANCH}!${column}$1:${column}${_BRANCH_ROWS}" for column in "AC")
    return f"INDEX({costs},MATCH({share},{shares},0))"


def _until(threshold: str) -> Formula:
    """Where a line ends: at its threshold, or at the diagram's edge if there is none."""
    return Formula(f"IF(ISNUMBER({threshold}), {threshold}, 3)")


def _lines(sheet: ExtraSheet, title: str, rows: Sequence[Sequence[Entry]]) -> Table:
    """An empty row breaks the line."""
    return sheet.table(title, ["Branch", "lambda", "T"], rows, number_format="0.0000")


def _stable(sheet: ExtraSheet) -> Table:
    edge = Formula("IF(ISNUMBER(T_sustain), 1 + 1.5 * (T_sustain - 1), 3)")
    rows: list[Sequence[Entry]] = [["Core here", 1, 1], [None, 1, _until("T_sustain")], []]
    rows += [["Core there", 0, 1], [None, 0, _until("T_sustain")], []]
    rows += [["Even spread", 0.5, _until("T_break")], [None, 0.5, edge]]
    return _lines(sheet, "The stable branches", rows)


def _unstable(sheet: ExtraSheet, is_fresh: str) -> Table:
    upper = np.linspace(*_BRANCH_SHARES).round(12).tolist()
    rows: list[Sequence[Entry]] = [["Even spread", 0.5, 1], [None, 0.5, _until("T_break")], []]
    curve = len(rows)
    rows += [[None if place else "Watershed", share, None] for place, share in enumerate(upper)]
    rows += [[None, 0.5, _until("T_break")]]
    rows += [[None, round(1 - share, 12), None] for share in reversed(upper)]
    table = _lines(sheet, "The unstable branches", rows)
    for place in range(len(upper)):
        row, mirrored = table.body.top + curve + place, table.body.bottom - place
        found = _swept(f"B{row}")
        sheet.page.compute(row, 3, f"IF({is_fresh},IF({found}>1,{found},NA()),NA())", "0.0000")
        sheet.page.compute(mirrored, 3, f"C{row}", "0.0000")
    return table
