"""CGEMini on whole input-output tables: `python -m benchmarks.own_data TABLE...`.

Each table becomes a workbook, which must replicate its benchmark and solve a rise in import
prices. LibreOffice must then find the solved book's residuals at zero.
"""

from __future__ import annotations

import argparse
import tempfile
from pathlib import Path

import pysolver
from benchmarks.scale import CGESHEET
from benchmarks.timing import Timing, print_table, time_command, time_libreoffice
from harness.libreoffice import recalculate
from pysolver.book.address import Cell, parse_area
from pysolver.formats.xlsx.reader import read_snapshot

SHOCK = "PWM*=1.02"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.own_data", description=__doc__)
    parser.add_argument("tables", nargs="+", metavar="TABLE", type=Path)
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    for table in arguments.tables:
        with tempfile.TemporaryDirectory() as folder:
            _measure(table, Path(folder), arguments.repeats)


def _measure(table: Path, folder: Path, repeats: int) -> None:
    book, solved = folder / "book.xlsx", folder / "solved.xlsx"
    new = time_command([CGESHEET, "new", "cgemini", book, "--data", table], 1)
    report = pysolver.check(book)
    if not report.holds or report.warnings:
        raise RuntimeError(f"The book of {table} does not replicate its benchmark.")
    solve = time_command([CGESHEET, "solve", book, "--set", SHOCK, "-o", solved], repeats)
    libreoffice = time_libreoffice(book, repeats)

    def row(name: str, timing: Timing) -> list[object]:
        ratios = timing.seconds / libreoffice.seconds, timing.cpu_seconds / libreoffice.cpu_seconds
        return [name, timing.seconds, timing.cpu_seconds, timing.megabytes, *ratios]

    print_table(
        [table.name, "seconds", "CPU seconds", "MB", "times LibreOffice", "by CPU"],
        [
            row("`cgesheet new`, with its 24 scenarios", new),
            row("`cgesheet solve`, import prices +2%", solve),
            row("LibreOffice opens and recalculates once", libreoffice),
        ],
    )
    print(f"\nLibreOffice's sum of squared residuals when solved: {_residual(solved):.1e}.\n")


def _residual(solved: Path) -> float:
    (copy,) = recalculate([solved], solved.parent / "recalculated")
    book = read_snapshot(copy)
    name = book.name("TotalResidual")
    area = parse_area(name.formula) if name else None
    total = book.value(Cell(area.sheet, area.top, area.left)) if area else None
    if "Solved: every equation holds" not in book.sheets["Start"].values.values():
        raise RuntimeError(f"LibreOffice does not find the book solved: its residual is {total}.")
    assert isinstance(total, float)
    return total


if __name__ == "__main__":
    main()
