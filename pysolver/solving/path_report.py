"""Say how far a path got, and what was running away at its end."""

from __future__ import annotations

import numpy as np

from pysolver.common.arrays import Floats
from pysolver.diagnosis import wording
from pysolver.model.system import System
from pysolver.numerics.continuation import Path
from pysolver.solving.input_path import InputPath

_MOST_NAMED = 3


def describe_end(system: System, way: InputPath) -> list[str]:
    position, keys = way.path.positions[-1], system.keys
    moves = np.abs(way.after - way.before) / np.maximum(np.abs(way.before), np.abs(way.after))
    lead = int(moves.round(9).argmax())
    before, after = way.before[lead], way.after[lead]
    reached = before + position * (after - before)
    name = wording.named(keys, int(way.inputs[lead]))
    if way.from_benchmark and before * after > 0:
        state = f"{reached / before:.4g} times its benchmark, where {after / before:.4g} is asked"
    else:
        state = f"{reached:.4g}, on its way from {before:.4g} to {after:.4g}"
    if len(way.inputs) > 1:
        state += f" (with {len(way.inputs) - 1:,} more of the inputs moving in step)"
    origin = "the benchmark" if way.from_benchmark else "the workbook's own values"
    opening = (
        f"The path of solutions from {origin} ends {min(position, 0.99):.0%} of the way: it got as "
        f"far as {name} at {state}."
    )
    points = way.path.points
    if len(points) == 1:
        return [opening]
    return [
        opening,
        f"Running away there: {fastest(system, points[0], points[-2], points[-1])}.",
        *(wording.failed_check(keys, node, "there, ") for node in way.broken_checks),
        "There may be no solution beyond this. Try a smaller change, or another closure.",
    ]


def fastest(system: System, first: Floats, previous: Floats, last: Floats) -> str:
    """The unknowns that the last step changed most for their size, one for each symbol."""
    with np.errstate(all="ignore"):
        speeds = np.abs(last - previous) / np.maximum(np.abs(last), np.abs(previous))
    # What has been 0 all along is changed only by rounding.
    speeds[~(np.abs(last - first) > 1e-9 * np.maximum(np.abs(first), 1))] = 0
    order = np.argsort(-speeds.round(12), kind="stable")[:200]
    named: dict[str, str] = {}
    for index in order[speeds[order] >= speeds.max() / 4].tolist():
        node = int(system.unknowns[index])
        named.setdefault(
            system.keys.key(node).partition("[")[0],
            f"{wording.named(system.keys, node)} from {first[index]:.4g} to {last[index]:.4g}",
        )
    return wording.joined(list(named.values())[:_MOST_NAMED])


def describe_homotopy(system: System, path: Path) -> str | None:
    """None if it got nowhere."""
    furthest = int(np.argmax(path.positions))
    if path.positions[furthest] < 0.005:
        return None
    first, previous, last = (path.points[index] for index in (0, furthest - 1, furthest))
    return (
        f"A path from the start got {min(path.positions[furthest], 0.99):.0%} of the way to a "
        f"solution. Moving fastest at its end: {fastest(system, first, previous, last)}."
    )
