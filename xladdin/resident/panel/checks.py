"""The equations and checks that fail, and the way to their cells."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from pysolver.book.address import Cell, parse_area
from pysolver.common.wording import counted
from pysolver.errors import BadInput
from pysolver.solving.results import Residual
from xladdin.resident.panel.fields import Options
from xladdin.resident.panel.report import Report, Table
from xladdin.resident.workplace import Bench


def check(bench: Bench, _options: Options) -> Report:
    bench.progress("Checking the equations")
    found = bench.session.check()
    equations = counted(found.equations, found.kind)
    message = f"Every {found.kind} holds ({found.equations:,} in all)."
    if found.failing:
        verb = "does" if len(found.failing) == 1 else "do"
        message = f"{len(found.failing):,} of {equations} {verb} not hold."
    if found.failed_checks:
        message += f" {counted(found.failed_checks, 'check')} of the workbook's own failed."
    ok = found.holds and not found.failed_checks
    report = Report(message, ok, [*found.findings, *found.warnings], list(found.notes))
    if found.failing:
        report.tables.append(
            equation_table(f"{found.kind.capitalize()}s that do not hold", found.failing)
        )
    return report


def equation_table(title: str, residuals: Sequence[Residual]) -> Table:
    rows = [[str(r.cell), r.label, r.key, r.value, r.error] for r in residuals]
    return Table(title, ["Cell", "Equation", "Key", "Off by", "Relative error"], rows)


def go_to(bench: Bench, options: Options) -> dict[str, Any]:
    """Excel and Calc show the cell. For a file, the page shows what it holds."""
    area = parse_area(options["address"])
    if area is not None and area.sheet and bench.select(area):
        return {"shown": True}
    snapshot = bench.model(any_book=True).snapshot
    sheet = area and snapshot.sheet(area.sheet)
    if area is None or sheet is None:
        raise BadInput(f"The workbook has no cell {options['address']}.")
    cell = Cell(sheet.name, area.top, area.left)
    return {"shown": False, "formula": snapshot.formula(cell), "value": snapshot.value(cell)}
