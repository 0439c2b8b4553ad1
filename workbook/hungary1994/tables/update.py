"""Solve the runs behind the paper's tables, and write the sheet."""

from __future__ import annotations

from dataclasses import dataclass

from pysolver.book.host import Book
from pysolver.book.results import SIGNATURE
from pysolver.common.doors import remedy
from pysolver.common.paths import FilePath
from pysolver.common.progress import Progress, quiet
from pysolver.errors import BadInput, UnknownKey
from pysolver.formats.opening import open_host
from pysolver.model.compilations import Compilations
from pysolver.reports.canvas import require_replaceable
from workbook.builder import Model
from workbook.hungary1994.tables.printed import Agreement, Cells, agreements, printed_tables
from workbook.hungary1994.tables.responses import compute_tables
from workbook.hungary1994.tables.sheet import COMMAND, SHEET, TITLE, sheet_edits


@dataclass(frozen=True)
class PaperTables:
    ours: dict[str, Cells]
    """By table number, then by row and column: `ours["3"]["GDP", "KU"]`."""
    printed: dict[str, Cells]
    agreement: list[Agreement]


def declare_tables(m: Model) -> None:
    sheet = m.sheet(SHEET, TITLE, "The paper's Tables 3 to 6, 8 and 10: ours beside the printed")
    sheet.text(f"To fill in this sheet, run:  {COMMAND}")
    sheet.text(SIGNATURE)
    m.finish(update_tables)


def update_tables(
    book: Book,
    *,
    output: FilePath | None = None,
    dry_run: bool = False,
    progress: Progress = quiet,
) -> PaperTables:
    """Every run starts from the benchmark, whatever ParSimu holds. No other sheet changes."""
    host = open_host(book, output)
    snapshot = host.snapshot()
    require_replaceable(snapshot, SHEET)
    model = Compilations().at_benchmark(snapshot)
    printed = printed_tables()
    rows = list(dict.fromkeys(row for cells in printed.values() for row, _ in cells))
    try:
        tables = compute_tables(model, rows, progress)
    except UnknownKey as error:
        maker = remedy(
            command="`cgesheet new hungary1994`",
            python='workbook.new("hungary1994", FILE)',
            panel="New model, as hungary1994",
        )
        raise BadInput(f"These tables need a workbook made by {maker}. {error}") from None
    ours = {number: table.cells() for number, table in tables.items()}
    result = PaperTables(ours, printed, agreements(ours, printed))
    if not dry_run:
        host.apply(sheet_edits(tables, printed, result.agreement, model, snapshot))
    return result
