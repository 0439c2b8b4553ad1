"""Optimal policy: as a preview, or kept in the workbook."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pysolver.errors import BadInput
from xladdin.resident.panel.fields import Options
from xladdin.resident.panel.report import Report
from xladdin.resident.panel.scenarios import solve_options
from xladdin.resident.panel.simulate import solution_report
from xladdin.resident.workplace import Bench

if TYPE_CHECKING:
    from pysolver import Solution


def optimise(bench: Bench, options: Options) -> Report:
    objective, *more = options["objective"]
    if more:
        raise BadInput('"Objective" takes one result.')
    asked = solve_options(options) | {options.get("aim", "maximise"): objective}
    asked |= {"over": options["over"], "subject_to": options.get("subject_to", [])}
    shown = options | {"show": [objective, *options.get("show", [])]}
    asked["show"] = shown["show"]

    def solve(dry_run: bool) -> Solution:
        return bench.session.optimise(**asked, dry_run=dry_run, progress=bench.progress)

    return solution_report(
        bench, shown, solve, [each.rpartition("=")[0] for each in options["over"]]
    )
