"""Goal seek: as a preview, or kept in the workbook."""

from __future__ import annotations

from pysolver.model.changed_cells import ChangedCell
from pysolver.model.model import Model
from pysolver.studies.outputs import meaning
from xladdin.resident.panel.fields import Options
from xladdin.resident.panel.report import Card, Report, Table
from xladdin.resident.workplace import Bench

_MOST_CARDS = 60


def seek(bench: Bench, options: Options) -> Report:
    write = options.pop("write", False)
    model = bench.model(any_book=True)
    solution = bench.session.seek(**options, dry_run=not write, progress=bench.progress)
    report = Report.of(solution.summary(), solution.converged)
    if not solution.converged:
        return report
    report.written = "The values that were found are now in the workbook." if write else ""
    report.compared_with = "the workbook as it was"
    # What was solved for is the answer, so it comes first.
    order = {key: place for place, key in enumerate(solution.shown)}
    changed = sorted(solution.changed, key=lambda each: order.get(each.key, len(order)))
    report.cards = [card for each in changed[:_MOST_CARDS] if (card := _card(model, each))]
    rows = [[each.key, str(each.cell), each.before, each.after] for each in changed]
    report.tables.append(Table("Cells changed", ["Key", "Cell", "From", "To"], rows))
    if solution.headlines:
        levels = [[each.key, each.label, each.benchmark, each.value] for each in solution.headlines]
        report.tables.append(Table("Indicators", ["Key", "Meaning", "Benchmark", "Result"], levels))
    if options.get("show"):
        shown = [[key, solution.values[key]] for key in solution.shown]
        report.tables.append(Table("Results", ["Key", "Result"], shown))
    return report


def _card(model: Model, changed: ChangedCell) -> Card | None:
    before, after = changed.before or 0.0, changed.after
    if not (isinstance(before, float) and isinstance(after, float)):
        return None
    node = model.calculator.cells.node(changed.cell)
    in_percent = before > 0 and after >= 0
    change = 100 * (after / before - 1) if in_percent else after - before
    words = (node and meaning(model, node)) or changed.key
    return Card(changed.key, words, before, after, change, in_percent)
