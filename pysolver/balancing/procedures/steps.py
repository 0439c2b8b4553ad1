"""What the procedures of several steps share."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from pysolver.balancing.frames import TableLike, as_frame, require_finite, split_targets
from pysolver.balancing.problem import Array, Frame, Problem, Settings
from pysolver.balancing.result import Balanced
from pysolver.balancing.run import run
from pysolver.common.wording import listed
from pysolver.errors import BadInput, CgesheetError, NoSolution


def targeted(table: TableLike | Problem, name: str) -> Problem:
    """A table that has a Target for every row and column."""
    if isinstance(table, Problem):
        frame, targets = table.start, table.targets
    else:
        frame, targets = split_targets(as_frame(table, name))
    missing = [
        frame.line(axis, int(i))
        for axis, t in enumerate(targets)
        for i in np.flatnonzero(np.isnan(t))
    ]
    if missing:
        raise BadInput(
            f"{frame.name} has no target for {listed(missing)}. Give the wanted totals in a last "
            "row and a last column labelled Target."
        )
    return Problem(require_finite(frame), targets)


def run_step(title: str, problem: Problem, settings: Settings) -> Balanced:
    """A failure says which step it was."""
    try:
        return run(problem, settings)
    except CgesheetError as error:
        kind = NoSolution if isinstance(error, NoSolution) else BadInput
        raise kind(f"{title}: {error}") from None


def scale_step(title: str, start: Frame, targets: tuple[Array, Array]) -> Balanced:
    """RAS, in its generalised form if stocks or subsidies make something negative."""
    signed = min(start.values.min(), *(each.min() for each in targets)) < 0
    result = run_step(title, Problem(start, targets), Settings("gras" if signed else "ras"))
    return replace(result, reason="RAS takes no negative cells") if signed else result
