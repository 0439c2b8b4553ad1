"""During a study, recalculate only what has changed and is read.

Most formulas of a workbook calibrate it or present it, and a study has no use for either on each of
its hundreds of solves.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from pysolver.arrays import Flags, Indices
from pysolver.engine.calculator import Calculator
from pysolver.engine.foreign import FOREIGN
from pysolver.engine.plan import Overrides, Plan
from pysolver.engine.store import Store
from pysolver.model.model import Model
from pysolver.studies.inputs.dynamics import DYNAMICS, Dynamics
from pysolver.studies.inputs.scenarios import SCENARIOS

_MOST_PLANS = 4


def focus(model: Model, results: Sequence[Indices], dynamics: Dynamics | None) -> None:
    """From here on, other cells than these and what a study itself reads may be out of date.

    So the model must not be saved into its workbook afterwards.
    """
    calculator, contract = model.calculator, model.contract
    calculator.refresh()
    program, graph = calculator.program, calculator.graph
    systems = [each for each in (contract.main, contract.calibration) if each]
    read = [*results, contract.checks, *model.benchmark.unknowns, *model.benchmark.inputs]
    read += [nodes for each in systems for nodes in (each.unknowns, each.residuals)]
    read += [each.nodes for each in (*program.assumptions, *program.sizes)]
    read += [dynamics.next_period.sources, dynamics.from_baseline.sources] if dynamics else []
    for sheet in filter(None, map(calculator.cells.sheet, (SCENARIOS, DYNAMICS))):
        read.append(sheet.first_node + np.arange(len(sheet.keys) - 1))
    wanted = graph.arguments.reach(np.concatenate(read))
    is_plain = not any(each.solver_models for each in systems)
    if is_plain and not (graph.codes[wanted] == FOREIGN.code).any():
        calculator._plan = _Changed(calculator, wanted, contract.main.unknowns)  # type: ignore[assignment]


class _Changed:
    """Runs the smallest of a few plans that covers all that differs from its last run."""

    def __init__(self, calculator: Calculator, wanted: Flags, unknowns: Indices) -> None:
        self._calculator, self._wanted = calculator, wanted
        self._plans: list[tuple[Flags, Plan]] = []
        self._add_plan(unknowns)
        self._overrides = self._applied = calculator.overrides.copy()
        self._remember(calculator.store)

    def override(self, overrides: Overrides) -> None:
        self._overrides = overrides

    def run(self, store: Store) -> None:
        count = len(self._wanted)
        differs = store.numbers[:count].view(np.int64) != self._bits
        differs |= store.tags[:count] != self._tags
        for now, before in zip(
            vars(self._overrides).values(), vars(self._applied).values(), strict=True
        ):
            differs[[node for node, _ in now.items() ^ before.items()]] = True
        changed = np.flatnonzero(differs & self._wanted)
        if len(changed):
            fitting = (plan for covered, plan in self._plans if covered[changed].all())
            plan = next(fitting, None) or self._add_plan(changed)
            plan.override(self._overrides)
            plan.run(store)
            self._remember(store)
        self._applied = self._overrides.copy()

    def _add_plan(self, changed: Indices) -> Plan:
        covered = self._calculator.graph.readers.reach(changed) & self._wanted
        if self._plans:
            covered |= self._plans[0][0]
        if len(self._plans) == _MOST_PLANS:
            covered |= self._plans.pop()[0]
        plan = self._calculator.plan(covered)
        self._plans.append((covered, plan))
        self._plans.sort(key=lambda each: len(each[1].steps))
        return plan

    def _remember(self, store: Store) -> None:
        count = len(self._wanted)
        self._bits, self._tags = (
            store.numbers[:count].view(np.int64).copy(),
            store.tags[:count].copy(),
        )
