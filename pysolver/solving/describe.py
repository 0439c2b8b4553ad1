"""Read a model's present state into a result for a person or a program."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from pysolver.common.arrays import Floats, Indices
from pysolver.common.wording import counted
from pysolver.diagnosis.checks import describe_failed_checks
from pysolver.diagnosis.hidden_errors import hidden_errors
from pysolver.diagnosis.loops import loop_warnings
from pysolver.diagnosis.slips import outside_the_names
from pysolver.engine.runtime.store import FIRST_TEXT
from pysolver.model.circular import Circle, circles, solved_cells
from pysolver.model.model import Model
from pysolver.model.system import System
from pysolver.solving.loops import message_on_loops
from pysolver.solving.results import Headline, Residual, Solution
from pysolver.solving.second_opinion import searched
from pysolver.solving.solve import Verdict

_MOST_WARNINGS = 12
_RECALIBRATED = (
    "No shock is set, so the model was recalibrated to Data and the solution is its benchmark. "
    "An edit on Data changes the base year; shocks go on ParSimu."
)


def describe_solution(model: Model, verdict: Verdict, show: Sequence[str] = ()) -> Solution:
    system = model.system()
    differences, errors = system.errors()
    size = counted(len(system.equations), "equation")
    size += " in " + counted(len(system.unknowns), "unknown")
    found = circles(model.calculator)
    in_loops, is_loops_alone = solved_cells(found), not len(system.unknowns)
    if is_loops_alone:
        message = message_on_loops(verdict, found)
    elif verdict.converged:
        steps = counted(verdict.iterations, "step")
        message = f"Solved {size} in {steps}; the largest error is {verdict.error:.0e}."
    else:
        message = f"No solution for {size}. {verdict.reason}"
    held = np.array([formula for formula, _ in system.held], np.intp)
    residuals = np.append(model.contract.main.residuals, held)
    asked = {name: value for key in show for name, value in _shown(model, key).items()}
    notes = [*verdict.notes, *model.contract.main.notes]
    notes += [_RECALIBRATED] if verdict.converged and _is_unshocked(model) else []
    return Solution(
        verdict.stop,
        message,
        len(in_loops if is_loops_alone else system.unknowns),
        len(in_loops if is_loops_alone else system.equations),
        verdict.iterations,
        verdict.error,
        _solved_values(model, in_loops) | asked,
        list(asked),
        warnings(model, system, found) if verdict.converged else [],
        notes,
        _headlines(model) if verdict.converged else [],
        {model.cell(node): model.value(node) for node in residuals.tolist()},
        model.changed_cells(since_file=True),
        lambda: list_residuals(model, system, differences, errors, range(len(errors))),
        searched=searched(model, residuals, in_loops),
    )


def list_residuals(
    model: Model, system: System, differences: Floats, errors: Floats, indices: Iterable[int]
) -> list[Residual]:
    cells, keys = system.equations.cells.tolist(), model.keys
    return [
        Residual(
            keys.key(cells[i]),
            model.cell(cells[i]),
            keys.label(cells[i]),
            float(differences[i]),
            float(errors[i]),
        )
        for i in indices
    ]


def _solved_values(model: Model, in_loops: Indices) -> dict[str, Any]:
    calibration = model.contract.calibration
    nodes = [*model.contract.main.unknowns.tolist(), *model.swaps.values()]
    nodes += calibration.unknowns.tolist() if calibration else []
    numbers: list[Any] = model.numbers(np.array(nodes, np.intp)).tolist()
    nodes += in_loops.tolist()
    numbers += map(model.value, in_loops.tolist())
    return dict(zip(model.keys.distinct(nodes), numbers, strict=True))


def _shown(model: Model, key: str) -> dict[str, Any]:
    """One cell goes by the key that was asked for; a sheet that was named stays in the keys."""
    nodes = model.find(key).tolist()
    names = model.keys.distinct(nodes)
    sheet, mark, _ = key.strip().rpartition("!")
    if len(nodes) == 1 and not names[0].startswith(key.strip().rpartition("!")[2] + "["):
        names = [key.strip()]
    return {
        name if "!" in name else sheet + mark + name: model.value(node)
        for name, node in zip(names, nodes, strict=True)
    }


def _headlines(model: Model) -> list[Headline]:
    nodes = model.contract.indicators
    if not len(nodes):
        return []
    columns = model.benchmark_numbers(nodes).tolist(), model.numbers(nodes).tolist()
    return [
        Headline(key, model.keys.label(node), benchmark, value)
        for key, node, benchmark, value in zip(
            model.keys.distinct(nodes.tolist()), nodes.tolist(), *columns, strict=True
        )
    ]


def warnings(model: Model, system: System, loops: list[Circle] | None = None) -> list[str]:
    found = loop_warnings(model, circles(model.calculator) if loops is None else loops)
    found += [*outside_the_names(model), *hidden_errors(system), *describe_failed_checks(model)]
    store, cells = model.calculator.refresh(), model.calculator.cells
    is_text = (store.tags[: cells.count] >= FIRST_TEXT) & ~cells.computed
    numeric = np.flatnonzero(is_text & np.isfinite(store.numbers[: cells.count]))
    found += [
        f"{model.keys.describe(node)} is a number stored as text, which SUM and its kind pass over."
        for node in numeric[system.problem.needed[numeric]][: _MOST_WARNINGS + 1].tolist()
    ]
    if len(found) > _MOST_WARNINGS:
        return [*found[:_MOST_WARNINGS], "There are more warnings like these."]
    return found


def _is_unshocked(model: Model) -> bool:
    if not (model.benchmark.exists and model.snapshot.sheet("Data")):
        return False
    nodes, bases = model.benchmark.unknowns
    if not np.allclose(model.numbers(nodes), model.numbers(bases), 1e-7, 1e-7):
        return False
    return set(model.benchmark.shocked().tolist()) <= set(model.switches.nodes)
