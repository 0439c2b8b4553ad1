"""Rebuild, and Undo."""

from __future__ import annotations

import workbook
from xladdin.actions.rebuilding import show_first
from xladdin.actions.undoing import undo_solve
from xladdin.resident.bench import LiveBench
from xladdin.resident.panel.fields import Options
from xladdin.resident.panel.report import Report
from xladdin.resident.workplace import Bench


def rebuild(bench: Bench, options: Options) -> Report:
    force = "drops_work" in options
    try:
        done = workbook.rebuild_book(bench.host(), force=force, progress=bench.progress)
    except (workbook.NotationError, workbook.WorkAtRisk) as refusal:
        show_first(refusal.cells, bench.select)
        first, *rest = str(refusal).splitlines()
        return Report(first, ok=False, warnings=[line.strip() for line in rest if line.strip()])
    show_first(done.missing, bench.select)
    report = Report.of(done.summary())
    report.warnings += bench.desk.warnings if isinstance(bench, LiveBench) else []
    report.written = "Undo takes this back."
    return report


def undo(bench: Bench, _options: Options) -> Report:
    outcome = undo_solve(bench.recorder())
    if not outcome.ok:
        return Report(outcome.message, ok=False)
    undone, _, what = outcome.message.partition(" ")
    return Report(undone, written=what)
